// Finds out what stands between a customer and a value.

import * as api from "../api.js";
import { including, without } from "./choices.js";

/** @import {Choice, Choices, WhyAnswer} from "../types.js" */

/**
 * Why a wish was refused, or with no wish why there is no product.
 * @typedef {{wish?: Choice} & (
 *   {kind: "waiting"} | {kind: "rules", why: WhyAnswer} | {kind: "budget", least: number}
 * )} Explanation
 */

/**
 * What keeps a wish from replacing its option's own choice, if anything does.
 * @param {Choices} choices
 * @param {number | null} budget
 * @param {Choice} wish
 * @param {AbortSignal} signal
 * @returns {Promise<Explanation | null>}
 */
export async function obstacle(choices, budget, wish, signal) {
  const why = await api.why(without(choices, wish.name), wish, signal);
  if (!why.possible) return { kind: "rules", wish, why };
  if (budget === null) return null;
  const { least } = await api.price(including(choices, [wish]), signal);
  return least !== null && least > budget ? { kind: "budget", wish, least } : null;
}
