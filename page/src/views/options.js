// The list of the options that are not features.

import { byId, cached, element, setChildren } from "../dom.js";
import { searchable } from "../format.js";
import { numberField } from "./number-field.js";
import { valueTiles } from "./value-tiles.js";

/** @import {Configurator} from "../state/configurator.js" */
/** @import {Option, Value} from "../types.js" */

// The list grows by this many as its end comes into sight.
const BATCH = 40;

let headings = 0;

/**
 * @param {Configurator} configurator
 * @param {Option} option
 */
function optionGroup(configurator, { name, values }) {
  const control = Array.isArray(values) ? valueTiles(configurator, name) : numberField(configurator, name, values);
  const id = `option-${(headings += 1)}`;
  const heading = element("h2", { id }, name);
  const node = element("div", { class: "option", role: "group", "aria-labelledby": id }, heading, control.node);
  return { node, render: control.render };
}

/**
 * The options that a search finds, each with the values to show: all of them if its own name matches.
 * @param {Option[]} options
 * @param {string} query
 * @returns {{option: Option, values: Value[]}[]}
 */
function matching(options, query) {
  return options.flatMap((option) => {
    const all = Array.isArray(option.values) ? option.values : [];
    if (searchable(option.name).includes(query)) return [{ option, values: all }];
    const values = all.filter((value) => searchable(String(value)).includes(query));
    return values.length > 0 ? [{ option, values }] : [];
  });
}

/**
 * @param {Configurator} configurator
 * @returns {(query: string) => number} Renders, and tells how many options match.
 */
export function optionsView(configurator) {
  const list = byId("options");
  const more = byId("more-options");
  /** @type {Map<Option, ReturnType<typeof optionGroup>>} */
  const groups = new Map();
  let { catalog } = configurator;
  let query = "";
  let found = matching(catalog.plainOptions, query);
  let limit = BATCH;

  function draw() {
    const nodes = found.slice(0, limit).map(({ option, values }) => {
      const group = cached(groups, option, () => optionGroup(configurator, option));
      group.render(values);
      return group.node;
    });
    setChildren(list, nodes);
    list.hidden = found.length === 0;
    more.hidden = found.length <= limit;
  }

  function grow() {
    limit += BATCH;
    draw();
  }
  more.addEventListener("click", grow);
  new IntersectionObserver((entries) => entries.at(-1)?.isIntersecting && grow(), { rootMargin: "400px" }).observe(
    more,
  );

  return (latestQuery) => {
    if (catalog !== configurator.catalog || query !== latestQuery) {
      if (catalog !== configurator.catalog) groups.clear();
      if (query !== latestQuery) limit = BATCH;
      catalog = configurator.catalog;
      query = latestQuery;
      found = matching(catalog.plainOptions, query);
    }
    draw();
    return found.length;
  };
}
