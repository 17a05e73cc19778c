// New sets of choices from old ones. None is changed in place, since undo keeps them.

import { own } from "./catalog.js";

/** @import {Catalog} from "./catalog.js" */
/** @import {Choice, Choices, PriceAnswer} from "../types.js" */

/**
 * @param {Choices} choices
 * @param {Choice[]} added
 * @returns {Choices}
 */
export function including(choices, added) {
  const result = new Map(choices);
  for (const { name, value } of added) result.set(name, value);
  return result;
}

/**
 * @param {Choices} choices
 * @param {string[]} names
 * @returns {Choices}
 */
export function without(choices, ...names) {
  const result = new Map(choices);
  for (const name of names) result.delete(name);
  return result;
}

/**
 * The choices that leave only the cheapest product. Features that follow from others are left out, which keeps
 * the link and the requests of a large model short.
 * @param {Catalog} catalog
 * @param {Choices} choices
 * @param {PriceAnswer} price
 */
export function completed(catalog, choices, { cheapest, values }) {
  const product = new Map(Object.entries(cheapest ?? {}));
  const settledAlternatives = new Set();
  const parentsOfSelected = new Set();
  for (const { name, feature } of catalog.features) {
    if (!feature || product.get(name) !== "true") continue;
    parentsOfSelected.add(feature.parent);
    if (feature.group === "alternative") settledAlternatives.add(feature.first_in_group);
  }

  /** @param {Choice} choice */
  const follows = ({ name, value }) => {
    if (!catalog.isFeature(name)) return false;
    if (Object.keys(own(values, name) ?? {}).length === 1) return true;
    const feature = catalog.byName.get(name)?.feature;
    if (!feature || feature.parent === null) return false;
    if (value === "true") return parentsOfSelected.has(name);
    return product.get(feature.parent) === "false" || settledAlternatives.has(feature.first_in_group);
  };
  const all = Array.from(product, ([name, value]) => ({ name, value }));
  return including(
    choices,
    all.filter((choice) => catalog.byName.has(choice.name) && !follows(choice)),
  );
}
