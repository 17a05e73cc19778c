// The few DOM tools that the views share. Strings only ever become text nodes.

/** @typedef {Node | string | false | null | undefined} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} [attributes]
 * @param {Child[]} children
 */
export function element(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  for (const child of children) if (child) node.append(child);
  return node;
}

/**
 * @param {Record<string, string>} attributes
 * @param {() => void} onClick
 * @param {Child[]} children
 */
export function button(attributes, onClick, ...children) {
  const node = element("button", { type: "button", ...attributes }, ...children);
  node.addEventListener("click", onClick);
  return node;
}

/** @param {string} id */
export function byId(id) {
  const node = document.getElementById(id);
  if (!node) throw new Error(`index.html lacks #${id}`);
  return node;
}

/** @param {string} id */
export const inputById = (id) => /** @type {HTMLInputElement} */ (byId(id));

/**
 * Leaves equal text alone, which a live region would read out again.
 * @param {Node} node
 * @param {string} text
 */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/**
 * Like `replaceChildren`, but a node that stays is not moved, so it keeps the focus.
 * @param {Element} parent
 * @param {Element[]} children
 */
export function setChildren(parent, children) {
  const staying = new Set(children);
  for (const child of [...parent.children]) if (!staying.has(child)) child.remove();
  let next = parent.firstElementChild;
  for (const child of children) {
    if (child === next) next = child.nextElementSibling;
    else parent.insertBefore(child, next);
  }
}

/**
 * Unlike `disabled`, this does not throw the focus off a button that was just pressed.
 * @param {Element} node
 * @param {boolean} enabled
 */
export function setEnabled(node, enabled) {
  node.setAttribute("aria-disabled", String(!enabled));
}

/**
 * @template Key, Item
 * @param {Map<Key, Item>} cache
 * @param {Key} key
 * @param {() => Item} create
 */
export function cached(cache, key, create) {
  const item = cache.get(key) ?? create();
  cache.set(key, item);
  return item;
}

/**
 * A list that grows on request, since a large model has thousands of findings.
 * @template Item
 * @param {Item[]} items
 * @param {(item: Item) => HTMLLIElement} render
 * @param {string} className
 * @param {number} firstBatch
 */
export function growingList(items, render, className, firstBatch) {
  const list = element("ul", { class: className });
  /** @param {number} batch */
  const grow = (batch) => {
    const added = items.slice(list.children.length, list.children.length + batch).map(render);
    list.append(...added);
    more.textContent = `Show more (${items.length - list.children.length} left)`;
    more.hidden = list.children.length === items.length;
    return added;
  };
  const more = button({ class: "link" }, () => {
    const [first] = grow(100);
    first.tabIndex = -1;
    first.focus();
  });
  grow(firstBatch);
  return element("div", {}, list, more);
}
