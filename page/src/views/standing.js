// The words for where a value stands, shared by the options and the tree.

import { roundAmount } from "../format.js";

/** @import {Standing} from "../state/answers.js" */
/** @import {Catalog} from "../state/catalog.js" */
/** @import {Configurator} from "../state/configurator.js" */

/**
 * @param {Catalog} catalog
 * @param {number | undefined} extra
 */
export function extraText(catalog, extra) {
  if (extra === undefined) return "";
  return (roundAmount(extra) < 0 ? "" : "+") + catalog.money(extra);
}

/**
 * @param {Catalog} catalog
 * @param {Standing} standing
 */
export function standingText(catalog, { state, extra }) {
  if (state === "open") return extraText(catalog, extra);
  return { chosen: "Chosen", forced: "Required", "over-budget": "Over budget", "ruled-out": "Ruled out" }[state];
}

/**
 * The part that an option plays in the explanation on show.
 * @param {Configurator} configurator
 * @param {string} name
 * @returns {"wish" | "culprit" | ""}
 */
export function partInExplanation({ explanation }, name) {
  if (explanation?.wish?.name === name) return "wish";
  return explanation?.kind === "rules" && explanation.why.choices.some((choice) => choice.name === name)
    ? "culprit"
    : "";
}
