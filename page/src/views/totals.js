// The price and the number of products, on screen and for a screen reader.

import { byId, setText } from "../dom.js";
import { isAbridged, plural, productCount } from "../format.js";

/** @import {Configurator} from "../state/configurator.js" */

// Answers come one by one, and should be read out once.
const ANNOUNCE_AFTER_MS = 500;

/** @param {Configurator} configurator */
function priceText({ catalog, answers: { price } }) {
  if (!catalog.hasPrices) return "";
  if (!price.answer) return price.error ? "Price not known" : "Pricing…";
  const { least, greatest } = price.answer;
  if (least === null || greatest === null) return "No price";
  return least === greatest ? catalog.money(least) : `${catalog.money(least)} – ${catalog.money(greatest)}`;
}

/** @param {Configurator} configurator */
function countText({ selection, answers: { count } }) {
  if (count.gaveUp) return "Too many to count";
  if (!count.answer) return count.error ? "Number of products not known" : "Counting…";
  return productCount(count.answer.count) + (selection.budget === null ? "" : ", ignoring the budget");
}

/** @param {Configurator} configurator */
export function totalsView(configurator) {
  const [price, count] = [byId("price"), byId("count")];
  let announcement = 0;
  byId("ask-again").addEventListener("click", () => {
    byId("summary").focus();
    configurator.answers.insist();
  });

  return () => {
    const { answers, catalog, selection } = configurator;
    setText(price, priceText(configurator));
    setText(count, countText(configurator));
    price.hidden = !catalog.hasPrices;
    count.classList.toggle("price", !catalog.hasPrices);
    price.classList.toggle("stale", answers.price.pending && answers.price.answer !== null);
    count.classList.toggle("stale", answers.count.pending && answers.count.answer !== null);
    byId("ask-again").hidden = !answers.count.error && !answers.price.error;

    const digits = answers.count.answer?.count ?? "";
    byId("exact-count").hidden = !isAbridged(digits);
    setText(byId("exact-digits"), digits);

    clearTimeout(announcement);
    const parts = [
      plural(selection.choices.size, "choice"),
      !answers.count.pending && count.textContent,
      !answers.price.pending && price.textContent,
    ];
    announcement = setTimeout(() => setText(byId("announcer"), parts.filter(Boolean).join(". ")), ANNOUNCE_AFTER_MS);
  };
}
