// The feature tree. Only the rows in sight are in the document, so its size does not matter.

import { byId, cached, setChildren } from "../dom.js";
import { Outline } from "../state/outline.js";
import { treeRow } from "./tree-row.js";

/** @import {Catalog} from "../state/catalog.js" */
/** @import {Configurator} from "../state/configurator.js" */
/** @import {TreeNode} from "../state/outline.js" */

// Rows kept beyond each edge, so that a quick scroll shows no gap.
const SPARE_ROWS = 6;
const ROW_REMS = 3;

/**
 * @param {Configurator} configurator
 * @returns {(query: string) => number} Renders, and tells how many features match.
 */
export function treeView(configurator) {
  const viewport = byId("tree-window");
  const tree = byId("tree");
  const outline = new Outline();
  const rowHeight = ROW_REMS * parseFloat(getComputedStyle(document.documentElement).fontSize);
  /** @type {Map<TreeNode, ReturnType<typeof treeRow>>} */
  let drawn = new Map();
  /** @type {Catalog | null} */
  let catalog = null;
  let query = "";
  // The row that Tab reaches. It stays in the document when it is scrolled away, to keep the focus.
  let active = 0;
  tree.style.setProperty("--row-height", `${rowHeight}px`);

  function draw() {
    const { rows } = outline;
    const first = Math.max(0, Math.floor(viewport.scrollTop / rowHeight) - SPARE_ROWS);
    const end = Math.min(rows.length, first + Math.ceil(innerHeight / rowHeight) + 2 * SPARE_ROWS);
    const indices = Array.from({ length: Math.max(0, end - first) }, (_, offset) => first + offset);
    if (active < first) indices.unshift(active);
    if (active >= end && active < rows.length) indices.push(active);
    const before = drawn;
    drawn = new Map();
    const nodes = indices.map((index) => {
      const { node } = rows[index];
      const view = cached(drawn, node, () => before.get(node) ?? treeRow(configurator, node, rowListeners(node)));
      view.render(rows[index], index, index === active);
      return view.node;
    });
    setChildren(tree, nodes);
  }

  /** @param {TreeNode | undefined} node */
  const indexOf = (node) => outline.rows.findIndex((row) => row.node.option.name === node?.option.name);

  /** @param {() => void} change Something that alters the rows. */
  function reshape(change) {
    const activeNode = outline.rows[active]?.node;
    change();
    active = Math.max(0, indexOf(activeNode));
    tree.style.height = `${outline.rows.length * rowHeight}px`;
    byId("features").hidden = outline.rows.length === 0;
    byId("unfold-all").hidden = byId("fold-all").hidden = outline.isFlat;
  }

  /**
   * @param {TreeNode} node
   * @param {boolean} unfolded
   */
  function setUnfolded(node, unfolded) {
    active = indexOf(node);
    reshape(() => outline.setUnfolded(node, unfolded));
    draw();
  }

  /** @param {TreeNode} node */
  function rowListeners(node) {
    return {
      onFold: () => setUnfolded(node, !outline.rows[indexOf(node)].expanded),
      onFocus() {
        if (outline.rows[active]?.node === node) return;
        active = indexOf(node);
        draw();
      },
    };
  }

  /** @param {number} index */
  function moveTo(index) {
    active = Math.min(Math.max(index, 0), outline.rows.length - 1);
    const top = active * rowHeight;
    viewport.scrollTop = Math.min(top, Math.max(viewport.scrollTop, top + rowHeight - viewport.clientHeight));
    draw();
    drawn.get(outline.rows[active].node)?.node.focus();
  }

  tree.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    // A focused button answers these itself.
    if (event.target instanceof HTMLButtonElement && [" ", "Enter"].includes(event.key)) return;
    const { node, expanded } = outline.rows[active];
    const rowsInSight = Math.max(1, Math.floor(viewport.clientHeight / rowHeight) - 1);
    /** @param {string} value */
    const toggle = (value) => () => configurator.toggle({ name: node.option.name, value });
    /** @type {Record<string, (() => unknown) | undefined>} */
    const actions = {
      ArrowDown: () => moveTo(active + 1),
      ArrowUp: () => moveTo(active - 1),
      PageDown: () => moveTo(active + rowsInSight),
      PageUp: () => moveTo(active - rowsInSight),
      Home: () => moveTo(0),
      End: () => moveTo(Infinity),
      ArrowRight: () => (expanded ? moveTo(active + 1) : setUnfolded(node, true)),
      ArrowLeft: () => (expanded ? setUnfolded(node, false) : node.parent && moveTo(indexOf(node.parent))),
      " ": toggle("true"),
      Enter: toggle("true"),
      x: toggle("false"),
      X: toggle("false"),
    };
    if (!actions[event.key]) return;
    event.preventDefault();
    actions[event.key]?.();
  });
  viewport.addEventListener("scroll", draw, { passive: true });
  new ResizeObserver(draw).observe(viewport);
  for (const id of ["unfold-all", "fold-all"]) {
    byId(id).addEventListener("click", () => {
      reshape(() => outline.setAllUnfolded(id === "unfold-all"));
      draw();
    });
  }

  return (latestQuery) => {
    if (catalog !== configurator.catalog) {
      catalog = configurator.catalog;
      reshape(() => outline.load(configurator.catalog.features));
    }
    if (query !== latestQuery) {
      query = latestQuery;
      reshape(() => outline.search(query));
      if (query)
        active = Math.max(
          0,
          outline.rows.findIndex((row) => row.matches),
        );
      viewport.scrollTop = (active + 1) * rowHeight - viewport.clientHeight / 2;
    }
    draw();
    return outline.matches.size;
  };
}
