// One revision of the catalog, indexed by name.

import { moneyFormat } from "../format.js";

/** @import {CatalogAnswer, Option, Selection, Value, Values} from "../types.js" */

/**
 * Reads a member of an answer, where a name such as `constructor` must not reach the prototype.
 * @template Member
 * @param {Record<string, Member> | undefined} record
 * @param {Value} key
 */
export const own = (record, key) => (record && Object.hasOwn(record, key) ? record[key] : undefined);

/**
 * The value as the catalog types it. A link has only text.
 * @param {Values | undefined} values
 * @param {Value} wanted
 * @returns {Value | undefined}
 */
export function findValue(values, wanted) {
  const text = String(wanted);
  if (!values || Array.isArray(values)) return values?.find((value) => String(value) === text);
  if (!/^-?\d+$/.test(text)) return undefined;
  const number = Number(text);
  return values.ranges.some(([low, high]) => low <= number && number <= high) ? number : undefined;
}

/**
 * @param {Values | undefined} values
 * @param {Value} value As the catalog types it.
 */
export const hasValue = (values, value) =>
  Array.isArray(values) ? values.includes(value) : findValue(values, value) !== undefined;

/** @param {Option} option */
const isYesOrNo = ({ values }) => Array.isArray(values) && values.every((v) => v === "false" || v === "true");

export class Catalog {
  /** @param {CatalogAnswer} answer */
  constructor(answer) {
    this.revision = answer.revision;
    this.name = answer.name;
    this.hasPrices = answer.has_prices;
    this.currency = answer.currency;
    this.warnings = answer.warnings;
    this.money = moneyFormat(answer.currency);
    this.byName = new Map(answer.options.map((option) => [option.name, option]));
    // DIMACS has features and no tree.
    this.hasOnlyFeatures = answer.options.every(isYesOrNo);
    this.features = answer.options.filter((option) => this.isFeature(option.name));
    this.plainOptions = answer.options.filter((option) => !this.isFeature(option.name));
  }

  /** @param {string} name */
  isFeature(name) {
    const option = this.byName.get(name);
    return option !== undefined && (this.hasOnlyFeatures || (option.feature !== undefined && isYesOrNo(option)));
  }

  /**
   * Fits a link, or a selection from an older revision, to this one, so that the server is asked nothing it lacks.
   * @param {Selection} selection
   * @returns {{kept: Selection, dropped: string[]}}
   */
  admit({ choices, budget }) {
    const kept = new Map();
    const dropped = [];
    for (const [name, wanted] of choices) {
      const value = findValue(this.byName.get(name)?.values, wanted);
      if (value === undefined) dropped.push(`${name}: ${wanted}`);
      else kept.set(name, value);
    }
    if (budget !== null && !this.hasPrices) dropped.push("the budget");
    return { kept: { choices: kept, budget: this.hasPrices ? budget : null }, dropped };
  }
}
