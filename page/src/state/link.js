// The selection as the hash of an address: `#set.Model=Pro+14&budget=2000`.

import { roundAmount } from "../format.js";

/** @import {Selection} from "../types.js" */

// It keeps an option called `budget` apart from the budget.
const CHOICE_PREFIX = "set.";
const GREATEST_BUDGET = 1e12;

/** @param {string | null} text */
export function parseBudget(text) {
  const amount = text?.trim() ? Number(text) : NaN;
  return Math.abs(amount) <= GREATEST_BUDGET ? roundAmount(amount) : null;
}

/** @returns {Selection} */
export function selectionInAddress() {
  const members = new URLSearchParams(location.hash.slice(1));
  const choices = new Map();
  for (const [key, value] of members) {
    if (key.startsWith(CHOICE_PREFIX)) choices.set(key.slice(CHOICE_PREFIX.length), value);
  }
  return { choices, budget: parseBudget(members.get("budget")) };
}

/** @param {Selection} selection */
export function linkTo({ choices, budget }) {
  const members = Array.from(choices, ([name, value]) => [CHOICE_PREFIX + name, String(value)]);
  if (budget !== null) members.push(["budget", String(budget)]);
  const link = new URL(location.href);
  link.hash = new URLSearchParams(members).toString();
  return link.href;
}

/** @param {Selection} selection */
export function showInAddress(selection) {
  try {
    history.replaceState(null, "", linkTo(selection));
  } catch {
    // Safari refuses a burst of changes. The next one catches up.
  }
}
