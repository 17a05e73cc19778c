// Rules in the catalog's own words, with where to find them.

import { element, growingList } from "../dom.js";

/** @import {Rule} from "../types.js" */

const SPREADSHEET = /\.(csv|tsv|xlsx|xlsm|xls|ods)(\.\w+)?$/i;
const RULES_AT_FIRST = 5;

/** @param {Rule} rule */
function source({ file, sheet, row, rows }) {
  const unit = sheet !== null || SPREADSHEET.test(file ?? "") ? "row" : "line";
  const place = rows.length > 0 ? rows : row === null ? [] : [row];
  const numbers = place.length > 0 && `${unit}${place.length > 1 ? "s" : ""} ${place.join(", ")}`;
  return [file, sheet !== null && `sheet ${sheet}`, numbers].filter(Boolean).join(" · ");
}

/** @param {Rule} rule */
export const ruleParts = (rule) => [
  element("p", { class: "rule-text" }, rule.text),
  element("p", { class: "rule-source" }, source(rule)),
];

/** @param {Rule[]} rules */
export const ruleList = (rules) =>
  growingList(rules, (rule) => element("li", {}, ...ruleParts(rule)), "rules", RULES_AT_FIRST);
