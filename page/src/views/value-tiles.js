// The values of one option as buttons, folded if they are many.

import { button, cached, element, setChildren, setText } from "../dom.js";
import { partInExplanation, standingText } from "./standing.js";

/** @import {Configurator} from "../state/configurator.js" */
/** @import {Value} from "../types.js" */

const MOST_UNFOLDED = 16;
const SHOWN_WHEN_FOLDED = 12;
const PRECEDENCE = { chosen: 0, forced: 0, open: 1, "over-budget": 2, "ruled-out": 3 };

/**
 * @param {Configurator} configurator
 * @param {string} name
 */
export function valueTiles(configurator, name) {
  /** @type {Map<Value, {node: HTMLButtonElement, note: HTMLElement}>} */
  const tiles = new Map();
  const grid = element("div", { class: "tiles" });
  /** @type {Value[]} */
  let offered = [];
  let unfolded = false;
  const fold = button({ class: "link" }, () => {
    unfolded = !unfolded;
    render(offered);
  });

  /** @param {Value} value */
  function createTile(value) {
    const label = element("span", { class: "tile-label" }, String(value));
    const note = element("span", { class: "tile-note" });
    return { node: button({ class: "tile" }, () => configurator.toggle({ name, value }), label, " ", note), note };
  }

  /** @param {Value[]} values */
  function render(values) {
    offered = values;
    let shown = values.map((value) => ({ value, standing: configurator.answers.standing(name, value) }));
    const folds = values.length > MOST_UNFOLDED;
    if (folds && !unfolded) {
      // What can still be had comes before the fold, and so does the tile under the focus.
      /** @param {typeof shown[number]} entry */
      const rank = ({ value, standing }) =>
        tiles.get(value)?.node === document.activeElement ? -1 : PRECEDENCE[standing.state];
      const best = new Set([...shown].sort((a, b) => rank(a) - rank(b)).slice(0, SHOWN_WHEN_FOLDED));
      shown = shown.filter((entry) => best.has(entry));
    }
    const part = partInExplanation(configurator, name);
    const involved = part === "wish" ? configurator.explanation?.wish?.value : configurator.selection.choices.get(name);
    const nodes = shown.map(({ value, standing }) => {
      const { node, note } = cached(tiles, value, () => createTile(value));
      node.dataset.state = standing.state;
      node.dataset.part = value === involved ? part : "";
      node.setAttribute("aria-pressed", String(standing.state === "chosen"));
      setText(note, standingText(configurator.catalog, standing));
      return node;
    });
    setChildren(grid, nodes);
    fold.hidden = !folds;
    fold.setAttribute("aria-expanded", String(unfolded));
    setText(fold, unfolded ? "Show fewer" : `Show all ${values.length} values`);
  }

  return { node: element("div", {}, grid, fold), render };
}
