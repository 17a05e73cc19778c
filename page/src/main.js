// Joins the state to the views.

import { byId, inputById, setText } from "./dom.js";
import { plural, searchable } from "./format.js";
import { Configurator } from "./state/configurator.js";
import { selectionInAddress, showInAddress } from "./state/link.js";
import { watchServer } from "./state/watch.js";
import { chosenView } from "./views/chosen.js";
import { controlsView } from "./views/controls.js";
import { explanationView } from "./views/explanation.js";
import { renderNotices } from "./views/notices.js";
import { optionsView } from "./views/options.js";
import { ownerView } from "./views/owner.js";
import { totalsView } from "./views/totals.js";
import { treeView } from "./views/tree.js";

/** @import {Catalog} from "./state/catalog.js" */
/** @import {Health} from "./state/watch.js" */
/** @import {Selection} from "./types.js" */

/** @type {ReturnType<typeof start> | null} */
let page = null;
/** @type {Health} */
let health = { away: null, brokenEdit: null };
let renderIsDue = false;

/** Many changes in one turn of the event loop cost one rendering. */
function scheduleRender() {
  if (renderIsDue) return;
  renderIsDue = true;
  queueMicrotask(() => {
    renderIsDue = false;
    renderNotices(health, page?.configurator);
    page?.render();
  });
}

/** @param {Catalog} catalog */
function start(catalog) {
  const configurator = new Configurator(catalog, selectionInAddress(), scheduleRender);
  const options = optionsView(configurator);
  const tree = treeView(configurator);
  const panels = [totalsView, controlsView, chosenView, ownerView, explanationView].map((view) => view(configurator));
  const search = inputById("search");
  /** @type {Selection | null} */
  let addressed = null;

  function render() {
    const { catalog, selection } = configurator;
    const query = searchable(search.value.trim());
    const found = options(query) + tree(query);
    for (const renderPanel of panels) renderPanel();
    setText(byId("matches"), query ? `${plural(found, "result")} for “${search.value.trim()}”` : "");
    setText(byId("title"), catalog.name);
    document.title = `${catalog.name} · Configurator`;
    search.placeholder = `Search ${plural(catalog.byName.size, catalog.hasOnlyFeatures ? "feature" : "option")}`;
    document.body.dataset.busy = String(configurator.busy);
    document.body.classList.toggle("awaits-price", configurator.answers.price.pending);
    if (selection !== addressed) showInAddress(selection);
    addressed = selection;
  }

  search.addEventListener("input", scheduleRender);
  addEventListener("hashchange", () => configurator.restore(selectionInAddress()));
  byId("loading").hidden = true;
  byId("configure").hidden = false;
  return { configurator, render };
}

watchServer({
  onCatalog(catalog) {
    if (page) page.configurator.follow(catalog);
    else page = start(catalog);
  },
  onReturn: () => page?.configurator.refresh(),
  onHealth(latest) {
    health = latest;
    scheduleRender();
  },
});
