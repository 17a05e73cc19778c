// The server's routes. Addresses are relative, so the page works behind a path prefix.

/** @import {AuditAnswer, CatalogAnswer, Choice, Choices, CountAnswer} from "./types.js" */
/** @import {PriceAnswer, Status, ValuesAnswer, WhyAnswer} from "./types.js" */

const STATUS_PATIENCE_MS = 15_000;

export class ApiError extends Error {
  /**
   * @param {string} kind One of the API's kinds, or `away` if it did not answer.
   * @param {string} message
   */
  constructor(kind, message) {
    super(message);
    this.kind = kind;
  }
}

/** @param {unknown} error */
export function asApiError(error) {
  return error instanceof ApiError ? error : new ApiError("away", "The server did not answer.");
}

/**
 * @param {string} route
 * @param {object} [body]
 * @param {AbortSignal} [signal]
 */
async function send(route, body, signal) {
  const post = body && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const response = await fetch(`api/v1/${route}`, { ...post, signal, cache: "no-store" });
  if (response.ok) return response;
  // A proxy in front of an absent server answers in its own words.
  const error = (await response.json().catch(() => null))?.error;
  throw new ApiError(error?.kind ?? "away", error?.message ?? `The server answered ${response.status}.`);
}

/** @param {Parameters<typeof send>} request */
const ask = async (...request) => (await send(...request)).json();

/** @param {Choices} choices */
const listed = (choices) => Array.from(choices, ([name, value]) => ({ name, value }));

/** @type {() => Promise<Status>} */
export const status = () => ask("status", undefined, AbortSignal.timeout(STATUS_PATIENCE_MS));

/** @type {() => Promise<CatalogAnswer>} */
export const catalog = () => ask("catalog");

/** @type {(choices: Choices, budget: number | null, signal?: AbortSignal) => Promise<ValuesAnswer>} */
export const values = (choices, budget, signal) =>
  ask("values", { choices: listed(choices), max_price: budget ?? undefined }, signal);

/** @type {(choices: Choices, signal?: AbortSignal) => Promise<CountAnswer>} */
export const count = (choices, signal) => ask("count", { choices: listed(choices) }, signal);

/** @type {(choices: Choices, signal?: AbortSignal) => Promise<PriceAnswer>} */
export const price = (choices, signal) => ask("price", { choices: listed(choices) }, signal);

/** @type {(choices: Choices, wish: Choice | undefined, signal?: AbortSignal) => Promise<WhyAnswer>} */
export const why = (choices, wish, signal) => ask("why", { choices: listed(choices), wish }, signal);

/** @type {(signal: AbortSignal) => Promise<AuditAnswer>} */
export const audit = (signal) => ask("audit", {}, signal);

/** @type {(choices: Choices, how: {n?: number, cover?: number, seed: number}) => Promise<Blob>} */
export const sampleCsv = async (choices, how) =>
  (await send("sample", { choices: listed(choices), ...how, format: "csv" })).blob();
