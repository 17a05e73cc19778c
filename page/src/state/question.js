// One question that is asked anew for each selection.

import { asApiError } from "../api.js";

/** @import {ApiError} from "../api.js" */
/** @import {Selection} from "../types.js" */

const BUSY_PAUSE_MS = 1000;
const HOPELESS_KINDS = ["timeout", "stopped", "limit", "unsupported"];

/** @template Answer */
export class Question {
  /** The last answer stays while the next is pending, so that the page does not flash. @type {Answer | null} */
  answer = null;
  /** What that answer is about. @type {Selection | null} */
  answered = null;
  /** @type {ApiError | null} */
  error = null;
  pending = false;
  /** Resolves when the request under way has ended. @type {Promise<void>} */
  settled = Promise.resolve();

  /** @type {Selection | null} */
  #wanted = null;
  #controller = new AbortController();
  #send;
  #onChange;
  #mayBeSlow;

  /**
   * @param {(selection: Selection, signal: AbortSignal) => Promise<Answer>} send
   * @param {() => void} onChange
   * @param {{mayBeSlow: boolean}} manner A slow one is never aborted for a newer one: it would not reach the time
   *   limit, and each click would start it again. Once it has reached the limit it rests until `forget`.
   */
  constructor(send, onChange, { mayBeSlow }) {
    this.#send = send;
    this.#onChange = onChange;
    this.#mayBeSlow = mayBeSlow;
  }

  get gaveUp() {
    return this.#mayBeSlow && this.error !== null && HOPELESS_KINDS.includes(this.error.kind);
  }

  /** The answer, if it is about the latest selection. */
  get fresh() {
    return this.pending ? null : this.answer;
  }

  /** @param {Selection} selection */
  ask(selection) {
    this.#wanted = selection;
    if (this.gaveUp || (this.pending && this.#mayBeSlow)) return;
    this.#controller.abort();
    this.#controller = new AbortController();
    this.pending = true;
    this.settled = this.#pursue(this.#controller.signal);
  }

  forget() {
    this.#controller.abort();
    this.answer = this.answered = this.error = this.#wanted = null;
    this.pending = false;
  }

  /** @param {AbortSignal} signal */
  async #pursue(signal) {
    while (this.#wanted && !signal.aborted) {
      const selection = this.#wanted;
      const outcome = await this.#send(selection, signal).then(
        (answer) => ({ answer, error: null }),
        (error) => ({ answer: null, error: asApiError(error) }),
      );
      if (signal.aborted) return;
      if (outcome.error?.kind === "busy") {
        await new Promise((resume) => setTimeout(resume, BUSY_PAUSE_MS));
        continue;
      }
      this.error = outcome.error;
      if (selection !== this.#wanted && !this.gaveUp) continue;
      this.answer = outcome.answer;
      this.answered = selection;
      this.pending = false;
      this.#onChange();
      return;
    }
  }
}
