// What the server says of the selection, and what that means for each value.

import * as api from "../api.js";
import { hasValue, own } from "./catalog.js";
import { without } from "./choices.js";
import { Question } from "./question.js";

/** @import {Catalog} from "./catalog.js" */
/** @import {PriceAnswer, Selection, Value, Values} from "../types.js" */

/** @typedef {"chosen" | "forced" | "open" | "over-budget" | "ruled-out"} State */
/** @typedef {{state: State, extra?: number}} Standing `extra` is what the value would add to the least price. */
/** @typedef {{valid: Values, prices?: PriceAnswer["values"][string]}} Outlook What is left of one option. */

// Each chosen option costs a request. Past this many, a click on another of its values finds out.
const MOST_ALTERNATIVES = 32;

export class Answers {
  /** For a chosen option, what would be left of it without that choice. @type {Map<string, Outlook>} */
  #alternatives = new Map();
  #alternativesController = new AbortController();
  #alternativesPending = false;
  /** @type {Selection | null} */
  #selection = null;
  #catalog;
  #onChange;

  /**
   * @param {Catalog} catalog
   * @param {() => void} onChange
   */
  constructor(catalog, onChange) {
    this.#catalog = catalog;
    this.#onChange = onChange;
    this.values = new Question((s, signal) => api.values(s.choices, s.budget, signal), onChange, { mayBeSlow: false });
    this.count = new Question((s, signal) => api.count(s.choices, signal), onChange, { mayBeSlow: true });
    this.price = new Question((s, signal) => api.price(s.choices, signal), onChange, { mayBeSlow: true });
  }

  get pending() {
    return this.values.pending || this.count.pending || this.price.pending || this.#alternativesPending;
  }

  /** @param {Selection} selection */
  ask(selection) {
    const sameChoices = selection.choices === this.#selection?.choices;
    this.#selection = selection;
    this.#carryAlternatives(selection);
    this.values.ask(selection);
    // Neither of these depends on the budget.
    if (!sameChoices || this.count.error) this.count.ask(selection);
    if (this.#catalog.hasPrices && (!sameChoices || this.price.error)) this.price.ask(selection);
    this.#askAlternatives(selection);
  }

  /** Asks even what took too long before. */
  insist() {
    for (const question of [this.count, this.price]) if (question.error) question.forget();
    const selection = this.#selection;
    this.#selection = null;
    if (selection) this.ask(selection);
    this.#onChange();
  }

  close() {
    for (const question of [this.values, this.count, this.price]) question.forget();
    this.#alternativesController.abort();
  }

  /**
   * @param {string} name
   * @returns {Outlook | undefined} Nothing, if the answers say nothing of the option's values.
   */
  outlook(name) {
    const { answer, answered } = this.values;
    if (!answer || this.#selection?.choices.has(name) || answered?.choices.has(name)) {
      return this.#alternatives.get(name);
    }
    const priced = this.price.answered?.choices.has(name) ? undefined : this.price.answer;
    // Under a conflict nothing is left, and to strike out everything would tell nobody anything.
    if (!answer.possible && (priced?.least ?? null) === null) return undefined;
    return { valid: own(answer.values, name) ?? [], prices: own(priced?.values, name) };
  }

  /**
   * @param {string} name
   * @param {Value} value
   * @returns {Standing}
   */
  standing(name, value) {
    const chosen = this.#selection?.choices.get(name);
    if (chosen === value) return { state: "chosen" };
    const outlook = this.outlook(name);
    if (!outlook) return { state: "open" };
    const least = own(outlook.prices, value)?.[0];
    const base = this.price.answer?.least ?? undefined;
    const extra = least === undefined || base === undefined ? undefined : least - base;
    if (!hasValue(outlook.valid, value)) {
      const budget = this.#selection?.budget ?? Infinity;
      return least !== undefined && least > budget ? { state: "over-budget", extra } : { state: "ruled-out" };
    }
    const isAlone = chosen === undefined && Array.isArray(outlook.valid) && outlook.valid.length === 1;
    return isAlone ? { state: "forced" } : { state: "open", extra };
  }

  /**
   * Until the new ones arrive, an option that was just chosen keeps the look it had.
   * @param {Selection} selection
   */
  #carryAlternatives({ choices }) {
    const { answer, answered } = this.values;
    for (const name of this.#alternatives.keys()) {
      if (!choices.has(name) && !answered?.choices.has(name)) this.#alternatives.delete(name);
    }
    if (!answer?.possible) return;
    for (const name of choices.keys()) {
      if (answered?.choices.has(name) || this.#catalog.isFeature(name)) continue;
      const prices = own(this.price.answer?.values, name);
      this.#alternatives.set(name, { valid: own(answer.values, name) ?? [], prices });
    }
  }

  /** @param {Selection} selection */
  async #askAlternatives({ choices, budget }) {
    this.#alternativesController.abort();
    const { signal } = (this.#alternativesController = new AbortController());
    const names = [...choices.keys()].filter((name) => !this.#catalog.isFeature(name));
    const found = new Map();
    this.#alternativesPending = true;
    // One at a time and after the main answers, which matter more.
    await Promise.all([this.values.settled, this.price.settled]);
    try {
      for (const name of names.length <= MOST_ALTERNATIVES && this.values.answer ? names : []) {
        const others = without(choices, name);
        const [left, priced] = await Promise.all([
          api.values(others, budget, signal),
          this.price.answer && api.price(others, signal),
        ]);
        if (!left.possible && (priced?.least ?? null) === null) continue;
        found.set(name, { valid: own(left.values, name) ?? [], prices: own(priced?.values, name) });
      }
    } catch {
      // They only add detail: without them the other values look open.
    }
    if (signal.aborted) return;
    this.#alternatives = found;
    this.#alternativesPending = false;
    this.#onChange();
  }
}
