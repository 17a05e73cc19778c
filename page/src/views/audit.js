// The audit's findings, each with the rules that cause it.

import * as api from "../api.js";
import { byId, element, growingList, setText } from "../dom.js";
import { choiceText, plural } from "../format.js";
import { ruleList, ruleParts } from "./rules.js";

/** @import {Catalog} from "../state/catalog.js" */
/** @import {AuditAnswer, Finding, Rule} from "../types.js" */

const FINDINGS_AT_FIRST = 15;

/**
 * @param {Node[]} subject
 * @param {Rule[]} causes
 */
function findingItem(subject, causes) {
  const summary = element("summary", {}, `Because of ${plural(causes.length, "rule")}`);
  return element("li", {}, ...subject, causes.length > 0 && element("details", {}, summary, ruleList(causes)));
}

/**
 * @template Item
 * @param {string} title
 * @param {string} meaning
 * @param {Item[]} items
 * @param {(item: Item) => HTMLLIElement} render
 */
function section(title, meaning, items, render) {
  const heading = element("h3", {}, `${title} `, element("span", { class: "badge" }, items.length.toLocaleString()));
  const list = items.length > 0 && growingList(items, render, "findings", FINDINGS_AT_FIRST);
  return element("div", { class: "audit-section" }, heading, element("p", { class: "muted" }, meaning), list);
}

/**
 * @param {Catalog} catalog
 * @param {AuditAnswer} audit
 */
function sections(catalog, { contradiction, dead, forced, redundant, unused }) {
  /** @param {Rule & {rules?: Rule[]}} rule */
  const ofRule = (rule) => findingItem(ruleParts(rule), rule.rules ?? []);
  /** @param {Finding} finding */
  const ofValue = (finding) => {
    const text = choiceText(catalog, finding) + (finding.through === undefined ? "" : ` to ${finding.through}`);
    return findingItem([element("p", { class: "rule-text" }, text)], finding.rules);
  };
  if (contradiction) return [section("No product", "These rules contradict each other.", contradiction, ofRule)];
  return [
    section("Dead values", "No product has them.", dead, ofValue),
    section("Forced values", "Every product has them.", forced, ofValue),
    section("Redundant rules", "Dropping any one of them changes nothing.", redundant, ofRule),
    section("Unused rows", "Allowed rows that match no product.", unused, ofRule),
  ];
}

/** @returns {(catalog: Catalog) => void} Audits each revision once. */
export function auditView() {
  const [status, again, findings] = [byId("audit-status"), byId("audit-again"), byId("audit")];
  /** @type {Catalog | null} */
  let audited = null;
  let controller = new AbortController();

  /** @param {Catalog} catalog */
  async function run(catalog) {
    audited = catalog;
    controller.abort();
    const { signal } = (controller = new AbortController());
    again.hidden = true;
    findings.replaceChildren();
    setText(status, "Auditing…");
    try {
      const audit = await api.audit(signal);
      const lists = [audit.contradiction ?? [], audit.dead, audit.forced, audit.redundant, audit.unused];
      findings.replaceChildren(...sections(catalog, audit));
      setText(status, `${plural(lists.flat().length, "finding")} in the whole catalog.`);
    } catch (error) {
      if (signal.aborted) return;
      setText(status, `The audit did not finish: ${api.asApiError(error).message}`);
      again.hidden = false;
    }
  }

  again.addEventListener("click", () => audited && run(audited));
  return (catalog) => void (catalog === audited || run(catalog));
}
