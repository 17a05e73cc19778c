// Undo, reset, the budget, completion and the link.

import { byId, inputById, setEnabled, setText } from "../dom.js";
import { linkTo, parseBudget } from "../state/link.js";

/** @import {Configurator} from "../state/configurator.js" */

const COPIED_MS = 2000;

/** @param {Configurator} configurator */
async function share(configurator) {
  const link = linkTo(configurator.selection);
  try {
    await navigator.clipboard.writeText(link);
    setText(byId("share"), "Copied");
    setText(byId("announcer"), "The link is copied.");
    setTimeout(() => setText(byId("share"), "Copy link"), COPIED_MS);
  } catch {
    // Over plain HTTP there is no clipboard, so the link is shown to copy by hand.
    const field = inputById("link");
    field.hidden = false;
    field.value = link;
    field.focus();
    field.select();
  }
}

/** @param {Configurator} configurator */
export function controlsView(configurator) {
  const budget = inputById("budget");
  /** @type {number | null} */
  let shownBudget = null;
  let shownSelection = configurator.selection;
  const canComplete = () => configurator.answers.values.answer?.possible !== false && !configurator.completing;

  /** @param {Event} event */
  function applyBudget(event) {
    event.preventDefault();
    if (budget.reportValidity()) configurator.setBudget(parseBudget(budget.value));
  }
  budget.addEventListener("change", applyBudget);
  byId("budget-form").addEventListener("submit", applyBudget);
  byId("undo").addEventListener("click", () => configurator.undo());
  byId("reset").addEventListener("click", () => configurator.reset());
  byId("complete").addEventListener("click", () => canComplete() && configurator.complete());
  byId("share").addEventListener("click", () => share(configurator));
  for (const id of ["skip", "review"]) byId(id).addEventListener("click", () => byId("summary").focus());
  addEventListener("keydown", (event) => {
    const isUndo = (event.ctrlKey || event.metaKey) && !event.shiftKey && event.key === "z";
    // A field has an undo of its own.
    if (!isUndo || event.target instanceof HTMLInputElement || byId("configure").hidden) return;
    event.preventDefault();
    configurator.undo();
  });

  return () => {
    const { catalog, selection } = configurator;
    byId("budget-form").hidden = !catalog.hasPrices;
    setText(byId("currency"), catalog.currency ? `(${catalog.currency})` : "");
    // Answers arrive while a budget is being typed, and must not wipe it.
    if (selection.budget !== shownBudget) budget.value = String(selection.budget ?? "");
    if (selection !== shownSelection) byId("link").hidden = true;
    shownBudget = selection.budget;
    shownSelection = selection;
    setEnabled(byId("undo"), configurator.canUndo);
    setEnabled(byId("reset"), selection.choices.size > 0 || selection.budget !== null);
    setEnabled(byId("complete"), canComplete());
    setText(byId("complete"), catalog.hasPrices ? "Complete with the cheapest" : "Complete the product");
  };
}
