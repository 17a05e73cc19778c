// The form that downloads a sample.

import * as api from "../api.js";
import { byId, element, inputById, setText } from "../dom.js";

/** @import {Configurator} from "../state/configurator.js" */

// The browser reads the file after the click has returned.
const RELEASE_AFTER_MS = 60_000;

/**
 * @param {Blob} content
 * @param {string} fileName
 */
function download(content, fileName) {
  const href = URL.createObjectURL(content);
  element("a", { href, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), RELEASE_AFTER_MS);
}

/** @param {Configurator} configurator */
export function offerSamples(configurator) {
  const [kind, size, seed, chosen] = ["kind", "size", "seed", "chosen"].map((field) => inputById(`sample-${field}`));
  const status = byId("sample-status");
  let drawing = false;

  kind.addEventListener("change", () => (size.disabled = kind.value !== "0"));
  byId("sample-form").addEventListener("submit", async (event) => {
    event.preventDefault();
    if (drawing) return;
    const { catalog, selection, conflict } = configurator;
    if (conflict && (chosen.checked || selection.choices.size === 0)) {
      setText(status, "There is no product to draw.");
      return;
    }
    const cover = Number(kind.value);
    const how = { seed: seed.valueAsNumber, ...(cover > 0 ? { cover } : { n: size.valueAsNumber }) };
    const fileName = `${catalog.name.replace(/[^\p{L}\p{N}]+/gu, "-")}-sample.csv`;
    drawing = true;
    setText(status, "Drawing the sample…");
    try {
      download(await api.sampleCsv(chosen.checked ? selection.choices : new Map(), how), fileName);
      setText(status, `Downloaded ${fileName}.`);
    } catch (error) {
      setText(status, `No sample: ${api.asApiError(error).message}`);
    }
    drawing = false;
  });
}
