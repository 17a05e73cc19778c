// One feature: its place in the tree, where it stands, and the buttons to select and to exclude it.

import { button, element, setText } from "../dom.js";
import { extraText, partInExplanation } from "./standing.js";

/** @import {Standing} from "../state/answers.js" */
/** @import {Configurator} from "../state/configurator.js" */
/** @import {Row, TreeNode} from "../state/outline.js" */

const GROUP_WORDS = new Map([
  ["or", "one or more"],
  ["alternative", "exactly one"],
]);
const FREE_GROUPS = ["mandatory", "optional"];

/** @param {TreeNode} node */
function groupText({ option: { feature }, parent }) {
  if (!feature || !parent) return "";
  if (FREE_GROUPS.includes(feature.group)) return feature.group;
  const words =
    GROUP_WORDS.get(feature.group) ??
    feature.group.replace(/[[\]]/g, "").replace("..*", " or more").replace("..", " to ");
  // Two such groups under one parent would look like one.
  const groups = new Set();
  for (const { option } of parent.children) {
    if (option.feature && !FREE_GROUPS.includes(option.feature.group)) groups.add(option.feature.first_in_group);
  }
  return groups.size > 1 ? `${words} of group ${[...groups].indexOf(feature.first_in_group) + 1}` : words;
}

/**
 * @param {Standing} selected
 * @param {Standing} excluded
 * @returns {[state: string, text: string]}
 */
function featureState(selected, excluded) {
  if (selected.state === "chosen") return ["selected", "Selected"];
  if (excluded.state === "chosen") return ["excluded", "Excluded"];
  if (selected.state === "forced") return ["forced", "Included"];
  if (selected.state === "ruled-out") return ["ruled-out", "Ruled out"];
  if (selected.state === "over-budget") return ["over-budget", "Over budget"];
  return ["open", ""];
}

/**
 * @param {Configurator} configurator
 * @param {TreeNode} treeNode
 * @param {{onFold: () => void, onFocus: () => void}} listeners
 */
export function treeRow(configurator, treeNode, { onFold, onFocus }) {
  const { name, feature } = treeNode.option;
  const isParent = treeNode.children.length > 0;
  const group = groupText(treeNode);
  /** @type {(value: string, verb: string, icon: string) => HTMLButtonElement} */
  const valueButton = (value, verb, icon) =>
    button({ class: `icon-button ${icon}`, "aria-label": `${verb} ${name}`, title: verb }, () =>
      configurator.toggle({ name, value }),
    );
  const select = valueButton("true", "Select", "icon-check");
  const exclude = valueButton("false", "Exclude", "icon-cross");
  const twisty = isParent
    ? button({ class: "twisty icon-chevron", tabindex: "-1" }, onFold)
    : element("span", { class: "twisty" });
  const label = element("span", { class: "feature-name", title: name }, name);
  label.classList.toggle("abstract", feature?.abstract ?? false);
  if (isParent) label.addEventListener("click", onFold);
  const note = element("span", { class: "feature-note" });
  const badge = group && element("span", { class: "group" }, group);
  const text = element("span", { class: "feature-text" }, label, " ", badge, " ", note);
  const node = element(
    "div",
    { role: "treeitem", "aria-level": String(treeNode.depth + 1) },
    twisty,
    text,
    select,
    exclude,
  );
  node.style.setProperty("--depth", String(treeNode.depth));
  node.addEventListener("focusin", onFocus);

  /**
   * @param {Row} row
   * @param {number} index
   * @param {boolean} isActive
   */
  function render(row, index, isActive) {
    const [selected, excluded] = ["true", "false"].map((value) => configurator.answers.standing(name, value));
    const [state, words] = featureState(selected, excluded);
    const noteText = words || extraText(configurator.catalog, selected.extra);
    setText(note, noteText);
    node.style.setProperty("--index", String(index));
    node.dataset.state = state;
    node.dataset.part = partInExplanation(configurator, name);
    node.classList.toggle("match", row.matches);
    node.setAttribute("aria-label", [name, group, noteText].filter(Boolean).join(" "));
    node.setAttribute("aria-posinset", String(row.position));
    node.setAttribute("aria-setsize", String(row.siblings));
    if (isParent) {
      node.setAttribute("aria-expanded", String(row.expanded));
      twisty.setAttribute("aria-label", `${row.expanded ? "Collapse" : "Expand"} ${name}`);
    }
    node.tabIndex = select.tabIndex = exclude.tabIndex = isActive ? 0 : -1;
    showStanding(select, selected);
    showStanding(exclude, excluded);
  }

  return { node, render };
}

/**
 * @param {HTMLButtonElement} valueButton
 * @param {Standing} standing
 */
function showStanding(valueButton, { state }) {
  valueButton.dataset.state = state;
  valueButton.setAttribute("aria-pressed", String(state === "chosen"));
}
