// Why a value cannot be had, and the way to have it.

import { button, byId, element, growingList, setText } from "../dom.js";
import { choiceText, plural, valueText } from "../format.js";
import { ruleList } from "./rules.js";

/** @import {Child} from "../dom.js" */
/** @import {Catalog} from "../state/catalog.js" */
/** @import {Configurator} from "../state/configurator.js" */
/** @import {Explanation} from "../state/obstacle.js" */
/** @import {Change, Choice, WhyAnswer} from "../types.js" */

const ITEMS_AT_FIRST = 12;

/**
 * @param {Catalog} catalog
 * @param {Explanation} explanation
 */
function title(catalog, { kind, wish }) {
  if (!wish) return "No product has all these choices";
  const isFeature = catalog.isFeature(wish.name);
  const subject = isFeature ? `${wish.value === "true" ? "" : "Excluding "}${wish.name}` : choiceText(catalog, wish);
  if (kind === "waiting") return subject;
  return `${subject} is ${kind === "budget" ? "over budget" : "ruled out"}`;
}

/**
 * @param {Catalog} catalog
 * @param {Change} change
 */
function changeItem(catalog, { name, value, to }) {
  const [before, after] = [value, to].map((each) => valueText(catalog, { name, value: each }));
  return element("li", {}, `${name}: from ${before} to `, element("strong", {}, after));
}

/**
 * @param {Configurator} configurator
 * @param {string} label
 */
const repairButton = (configurator, label) =>
  button({ class: "button primary" }, () => configurator.acceptRepair(), label);

/**
 * @param {Configurator} configurator
 * @param {WhyAnswer} why
 * @param {Choice | undefined} wish
 * @returns {Child[]}
 */
function wayOut(configurator, { choices, repair }, wish) {
  const { catalog } = configurator;
  if (choices.length === 0) return [];
  if (!repair) return [repairButton(configurator, `Withdraw ${plural(choices.length, "choice")}`)];
  const wanted =
    wish &&
    (catalog.isFeature(wish.name)
      ? `${wish.value === "true" ? "select" : "exclude"} ${wish.name}`
      : `choose ${wish.value}`);
  const apply = repair.length === 1 ? "Apply the change" : "Apply the changes";
  return [
    element("h3", {}, "The smallest change"),
    growingList(repair, (change) => changeItem(catalog, change), "changes", ITEMS_AT_FIRST),
    repairButton(configurator, wanted ? `Change and ${wanted}` : apply),
  ];
}

/**
 * @param {Configurator} configurator
 * @param {Explanation} explanation
 * @returns {Child[]}
 */
function body(configurator, explanation) {
  const { catalog, selection } = configurator;
  if (explanation.kind === "waiting") return [element("p", { class: "muted" }, "Checking the rules…")];
  if (explanation.kind === "budget") {
    const least = catalog.money(explanation.least);
    const excess = catalog.money(explanation.least - (selection.budget ?? 0));
    return [
      element("p", {}, `With your choices it costs at least ${least}, which is ${excess} over your budget.`),
      repairButton(configurator, `Raise the budget to ${least}`),
    ];
  }
  const { why, wish } = explanation;
  /** @param {Choice} choice */
  const culprit = (choice) => element("li", {}, choiceText(catalog, choice));
  const hopeless = wish ? "No product allows it, whatever else you choose." : "The catalog’s rules allow no product.";
  return [
    why.choices.length === 0 && element("p", {}, hopeless),
    why.choices.length > 0 && element("h3", {}, "Because you chose"),
    growingList(why.choices, culprit, "culprits", ITEMS_AT_FIRST),
    why.rules?.length !== 0 && element("h3", {}, "The catalog says"),
    why.rules ? ruleList(why.rules) : element("p", { class: "muted" }, "The rules took too long to find."),
    ...wayOut(configurator, why, wish),
  ];
}

/** @param {Configurator} configurator */
export function explanationView(configurator) {
  const panel = byId("explanation");
  /** @type {Explanation | null} */
  let shown = null;
  /** Where the focus goes back to. @type {Element | null} */
  let opener = null;

  byId("close-explanation").addEventListener("click", () => configurator.explain(null));
  addEventListener("keydown", (event) => event.key === "Escape" && shown && configurator.explain(null));

  return () => {
    const { explanation, catalog } = configurator;
    if (explanation === shown) return;
    shown = explanation;
    const hadFocus = panel.contains(document.activeElement);
    panel.hidden = !explanation;
    byId("chosen").hidden = !panel.hidden;
    if (explanation) {
      if (!hadFocus) opener = document.activeElement;
      setText(byId("explanation-title"), title(catalog, explanation));
      byId("explanation-body").replaceChildren(element("div", {}, ...body(configurator, explanation)));
      panel.focus({ preventScroll: true });
      // Only the sidebar scrolls, so the value that was asked for stays in sight.
      panel.parentElement?.scrollTo({ top: panel.offsetTop });
    } else if (hadFocus) {
      const canReturn = opener instanceof HTMLElement && opener.isConnected && opener !== document.body;
      (canReturn ? /** @type {HTMLElement} */ (opener) : byId("summary")).focus({ preventScroll: true });
    }
  };
}
