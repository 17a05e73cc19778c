// Follows the server: its revisions, a broken edit, and its absence.

import * as api from "../api.js";
import { Catalog } from "./catalog.js";

/** @typedef {{away: string | null, brokenEdit: string | null}} Health */

const POLL_MS = 1000;

/**
 * @param {object} listeners
 * @param {(catalog: Catalog) => void} listeners.onCatalog The first revision, and each new one.
 * @param {() => void} listeners.onReturn The server is back, with the same revision.
 * @param {(health: Health) => void} listeners.onHealth
 */
export async function watchServer({ onCatalog, onReturn, onHealth }) {
  /** @type {string | null} */
  let revision = null;
  /** @type {Health} */
  let health = { away: null, brokenEdit: null };
  for (;;) {
    const before = health;
    let answer = null;
    try {
      const status = await api.status();
      if (status.revision !== revision) answer = await api.catalog();
      health = { away: null, brokenEdit: status.error };
    } catch (error) {
      health = { ...health, away: api.asApiError(error).message };
    }
    if (answer) {
      revision = answer.revision;
      onCatalog(new Catalog(answer));
    } else if (before.away !== null && health.away === null) {
      onReturn();
    }
    if (health.away !== before.away || health.brokenEdit !== before.brokenEdit) onHealth(health);
    await new Promise((resume) => setTimeout(resume, POLL_MS));
  }
}
