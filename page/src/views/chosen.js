// The choices so far, each with a button to withdraw it.

import { button, byId, element, setText } from "../dom.js";
import { plural, valueText } from "../format.js";

/** @import {Configurator} from "../state/configurator.js" */
/** @import {Choice, Choices} from "../types.js" */

// Completing a large model makes thousands.
const MOST_LISTED = 40;

/** @param {Configurator} configurator */
export function chosenView(configurator) {
  const list = byId("chosen-list");
  /** @type {Choices | null} */
  let shown = null;

  /** @param {Choice} choice */
  function item(choice) {
    const { name } = choice;
    return element(
      "li",
      {},
      element("span", { class: "muted" }, name),
      element("strong", {}, valueText(configurator.catalog, choice)),
      button({ class: "icon-button icon-cross", "aria-label": `Withdraw ${name}` }, () => configurator.withdraw(name)),
    );
  }

  return () => {
    const { choices } = configurator.selection;
    if (choices === shown) return;
    shown = choices;
    const focused = [...list.children].findIndex((child) => child.contains(document.activeElement));
    list.replaceChildren(...[...choices].slice(-MOST_LISTED).map(([name, value]) => item({ name, value })));
    if (focused >= 0) {
      const neighbour = list.children[focused] ?? list.lastElementChild;
      (neighbour?.querySelector("button") ?? byId("summary")).focus();
    }
    const unlisted = choices.size > MOST_LISTED ? `And ${plural(choices.size - MOST_LISTED, "earlier choice")}.` : "";
    setText(byId("chosen-note"), choices.size === 0 ? "None yet. Start wherever you like." : unlisted);
  };
}
