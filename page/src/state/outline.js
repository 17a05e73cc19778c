// The feature tree as a flat list of the rows that folding and search leave.

import { searchable } from "../format.js";

/** @import {Option} from "../types.js" */

/**
 * @typedef {object} TreeNode
 * @property {Option} option
 * @property {string} searchText
 * @property {TreeNode | undefined} parent
 * @property {TreeNode[]} children
 * @property {number} depth
 */
/** @typedef {{node: TreeNode, expanded: boolean, matches: boolean, position: number, siblings: number}} Row */

// A tree up to this size starts unfolded.
const SMALL_TREE = 150;

export class Outline {
  /** @type {Row[]} */
  rows = [];
  /** @type {Set<TreeNode>} */
  matches = new Set();
  /** @type {TreeNode[]} */
  #roots = [];
  /** @type {Map<string, TreeNode>} */
  #nodes = new Map();
  /** By name, so that it outlasts an edit. @type {Map<string, boolean>} */
  #unfolded = new Map();
  /** A search folds on its own, and the tree is as it was afterwards. @type {Map<string, boolean>} */
  #unfoldedInSearch = new Map();
  /** The matches and their ancestors. @type {Set<TreeNode>} */
  #found = new Set();
  #query = "";

  get isFlat() {
    return this.#roots.length === this.#nodes.size;
  }

  get #folds() {
    return this.#query ? this.#unfoldedInSearch : this.#unfolded;
  }

  /** @param {Option[]} features Parents come first. */
  load(features) {
    this.#roots = [];
    this.#nodes.clear();
    for (const option of features) {
      const parentName = option.feature?.parent ?? null;
      const parent = parentName === null ? undefined : this.#nodes.get(parentName);
      const depth = parent ? parent.depth + 1 : 0;
      const node = { option, searchText: searchable(option.name), parent, children: [], depth };
      (parent?.children ?? this.#roots).push(node);
      this.#nodes.set(option.name, node);
    }
    this.search(this.#query);
  }

  /** @param {string} query As `searchable` leaves it. */
  search(query) {
    this.#query = query;
    this.#unfoldedInSearch.clear();
    this.matches.clear();
    this.#found.clear();
    for (const node of query ? this.#nodes.values() : []) {
      if (!node.searchText.includes(query)) continue;
      this.matches.add(node);
      /** @type {TreeNode | undefined} */
      let above = node;
      for (; above && !this.#found.has(above); above = above.parent) this.#found.add(above);
    }
    this.#flatten();
  }

  /**
   * @param {TreeNode} node
   * @param {boolean} unfolded
   */
  setUnfolded(node, unfolded) {
    this.#folds.set(node.option.name, unfolded);
    this.#flatten();
  }

  /** @param {boolean} unfolded */
  setAllUnfolded(unfolded) {
    this.#folds.clear();
    for (const [name, node] of this.#nodes) {
      // In a search, "all" means all that it found.
      if (this.#query && unfolded && !this.matches.has(node)) continue;
      this.#folds.set(name, unfolded || (node.depth === 0 && !this.#query));
    }
    this.#flatten();
  }

  /** @param {TreeNode} node */
  #shownChildren(node) {
    const unfolded = this.#folds.get(node.option.name);
    if (unfolded === undefined && this.#query) return node.children.filter((child) => this.#found.has(child));
    return (unfolded ?? (node.depth === 0 || this.#nodes.size <= SMALL_TREE)) ? node.children : [];
  }

  #flatten() {
    /** @type {Row[]} */
    const stack = [];
    /** @param {TreeNode[]} nodes */
    const push = (nodes) => {
      for (let position = nodes.length; position > 0; position -= 1) {
        const node = nodes[position - 1];
        stack.push({ node, expanded: false, matches: this.matches.has(node), position, siblings: nodes.length });
      }
    };
    push(this.#query ? this.#roots.filter((root) => this.#found.has(root)) : this.#roots);
    this.rows = [];
    for (let row = stack.pop(); row; row = stack.pop()) {
      const children = this.#shownChildren(row.node);
      row.expanded = children.length > 0;
      this.rows.push(row);
      push(children);
    }
  }
}
