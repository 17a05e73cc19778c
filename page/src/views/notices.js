// The banners above the page: what is wrong with the server, the source or the selection.

import { button, byId, element, setChildren } from "../dom.js";

/** @import {Configurator} from "../state/configurator.js" */
/** @import {Health} from "../state/watch.js" */

/** @typedef {{title: string, text: string, detail?: string, action?: [label: string, act: () => void]}} Notice */

const MOST_DROPPED_NAMED = 8;

/** By their words: one that is built again would be read out again. @type {Map<string, HTMLElement>} */
let shown = new Map();

// They stick to the top, so the sidebar and the focus must keep clear of them.
new ResizeObserver(([{ contentRect }]) => {
  document.documentElement.style.setProperty("--notices-height", `${contentRect.height}px`);
}).observe(byId("notices"));

/**
 * @param {Health} health
 * @returns {Generator<Notice>}
 */
function* serverNotices({ away, brokenEdit }) {
  if (away !== null)
    yield { title: "No connection.", text: `${away} Your choices are kept, and the page keeps trying.` };
  if (brokenEdit !== null) {
    yield {
      title: "The last edit has an error.",
      text: "The catalog from before it is still in use.",
      detail: brokenEdit,
    };
  }
}

/**
 * @param {Configurator} configurator
 * @param {Health} health
 * @returns {Generator<Notice>}
 */
function* selectionNotices(configurator, health) {
  const { answers, catalog, conflict, dropped, failure, selection } = configurator;
  /** @type {Notice["action"]} */
  const dismiss = ["Dismiss", () => configurator.dismissNotices()];
  if (dropped.length > 0) {
    const rest = dropped.length > MOST_DROPPED_NAMED ? ` and ${dropped.length - MOST_DROPPED_NAMED} more` : "";
    const text = `Dropped ${dropped.slice(0, MOST_DROPPED_NAMED).join(", ")}${rest}.`;
    yield { title: "Not in the catalog.", text, action: dismiss };
  }
  if (failure !== null && health.away === null) yield { title: "That did not work.", text: failure, action: dismiss };
  if (answers.values.error && health.away === null) {
    const text = answers.values.error.message;
    yield { title: "The values could not be checked.", text, action: ["Try again", () => configurator.refresh()] };
  }
  if (conflict) {
    const text = selection.choices.size > 0 ? "These choices do not go together." : "The rules contradict each other.";
    yield { title: "No product is left.", text, action: ["Show why", () => configurator.explain(conflict)] };
  }
  const least = answers.price.fresh?.least ?? null;
  if (least !== null && selection.budget !== null && least > selection.budget) {
    const text = `The cheapest product with your choices costs ${catalog.money(least)}.`;
    yield { title: "Over budget.", text, action: ["Raise the budget", () => configurator.setBudget(least)] };
  }
}

/** @param {Notice} notice */
function banner({ title, text, detail, action }) {
  const words = element("div", {}, element("strong", {}, title), ` ${text}`, detail && element("pre", {}, detail));
  return element("div", { class: "notice" }, words, action && button({ class: "button" }, action[1], action[0]));
}

/**
 * @param {Health} health
 * @param {Configurator | undefined} configurator Nothing until the first catalog has come.
 */
export function renderNotices(health, configurator) {
  const notices = [...serverNotices(health), ...(configurator ? selectionNotices(configurator, health) : [])];
  const before = shown;
  shown = new Map();
  for (const notice of notices) {
    const words = JSON.stringify(notice);
    shown.set(words, before.get(words) ?? banner(notice));
  }
  setChildren(byId("notices"), [...shown.values()]);
}
