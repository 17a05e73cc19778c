// An option with too many integers to list.

import { button, element, setText } from "../dom.js";
import { findValue } from "../state/catalog.js";

/** @import {Configurator} from "../state/configurator.js" */
/** @import {Values} from "../types.js" */

const MOST_RANGES = 6;

/** @param {Values} values */
function rangesOf(values) {
  if (!Array.isArray(values)) return values.ranges;
  /** @type {[number, number][]} */
  const ranges = [];
  for (const value of values.map(Number).sort((a, b) => a - b)) {
    const last = ranges.at(-1);
    if (last?.[1] === value - 1) last[1] = value;
    else ranges.push([value, value]);
  }
  return ranges;
}

/** @param {[number, number][]} ranges */
function rangesText(ranges) {
  const texts = ranges.map(([low, high]) => (low === high ? `${low}` : `${low} to ${high}`));
  return (texts.length > MOST_RANGES ? [...texts.slice(0, MOST_RANGES - 1), "…", texts.at(-1)] : texts).join(", ");
}

/**
 * @param {Configurator} configurator
 * @param {string} name
 * @param {Values} domain
 */
export function numberField(configurator, name, domain) {
  const input = element("input", { type: "number", step: "1", "aria-label": name });
  const hint = element("p", { class: "muted" });
  const withdraw = button({ class: "button" }, () => {
    input.focus();
    configurator.withdraw(name);
  });
  withdraw.append("Withdraw");
  const node = element("form", { class: "number-field" }, input, element("button", { class: "button" }, "Choose"));
  node.append(withdraw, hint);
  let shownChoice = "";

  input.addEventListener("input", () => input.setCustomValidity(""));
  node.addEventListener("submit", (event) => {
    event.preventDefault();
    const value = findValue(domain, input.valueAsNumber);
    if (value === undefined) {
      input.setCustomValidity(`The values are ${rangesText(rangesOf(domain))}.`);
      input.reportValidity();
    } else if (value !== configurator.selection.choices.get(name)) {
      configurator.toggle({ name, value });
    }
  });

  function render() {
    const chosen = String(configurator.selection.choices.get(name) ?? "");
    // Answers arrive while a number is being typed, and must not wipe it.
    if (chosen !== shownChoice) input.value = shownChoice = chosen;
    withdraw.hidden = chosen === "";
    const left = rangesOf(configurator.answers.outlook(name)?.valid ?? domain);
    const isForced = chosen === "" && left.length === 1 && left[0][0] === left[0][1];
    setText(hint, `${isForced ? "Required" : "Possible"}: ${rangesText(left) || "none"}`);
  }

  return { node, render };
}
