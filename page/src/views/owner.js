// The view for whoever keeps the catalog: warnings, the audit and samples.

import { byId, element, growingList } from "../dom.js";
import { auditView } from "./audit.js";
import { offerSamples } from "./sample.js";

/** @import {Catalog} from "../state/catalog.js" */
/** @import {Configurator} from "../state/configurator.js" */

const WARNINGS_AT_FIRST = 20;

/** @param {string[]} warnings */
function renderWarnings(warnings) {
  const list = growingList(warnings, (warning) => element("li", {}, warning), "warnings", WARNINGS_AT_FIRST);
  const none = element("p", { class: "muted" }, "The files were read with no warning.");
  byId("warnings").replaceChildren(warnings.length > 0 ? list : none);
  byId("warning-count").hidden = warnings.length === 0;
  byId("warning-count").replaceChildren(String(warnings.length), element("span", { class: "unseen" }, " warnings"));
}

/** @param {Configurator} configurator */
export function ownerView(configurator) {
  const audit = auditView();
  /** @type {Catalog | null} */
  let warned = null;

  function render() {
    const { catalog } = configurator;
    if (catalog !== warned) renderWarnings(catalog.warnings);
    warned = catalog;
    // An audit is costly, so customers never start one.
    if (!byId("owner").hidden) audit(catalog);
  }

  const views = ["configure", "owner"];
  for (const wanted of views) {
    byId(`show-${wanted}`).addEventListener("click", () => {
      for (const view of views) {
        byId(view).hidden = view !== wanted;
        byId(`show-${view}`).setAttribute("aria-current", view === wanted ? "page" : "false");
      }
      render();
    });
  }
  offerSamples(configurator);
  return render;
}
