// The selection, its history, and everything that a customer can do to it.

import * as api from "../api.js";
import { Answers } from "./answers.js";
import { hasValue, own } from "./catalog.js";
import { completed, including, without } from "./choices.js";
import { obstacle } from "./obstacle.js";

/** @import {Catalog} from "./catalog.js" */
/** @import {Explanation} from "./obstacle.js" */
/** @import {Choice, Selection} from "../types.js" */

const UNDO_DEPTH = 200;
// How long later clicks wait for the verdict on a wish, before they overtake it.
const WISH_PATIENCE_MS = 400;

export class Configurator {
  /** @type {Selection} */
  selection = { choices: new Map(), budget: null };
  /** @type {Explanation | null} */
  explanation = null;
  /** Why the choices leave no product, whether or not that is on show. @type {Explanation | null} */
  conflict = null;
  /** Choices that the catalog lacks. @type {string[]} */
  dropped = [];
  /** Why the last action failed. @type {string | null} */
  failure = null;
  completing = false;

  /** @type {Selection[]} */
  #history = [];
  #queue = Promise.resolve();
  #queued = 0;
  #inquiry = new AbortController();
  #onChange;

  /**
   * @param {Catalog} catalog
   * @param {Selection} selection
   * @param {() => void} onChange
   */
  constructor(catalog, selection, onChange) {
    this.catalog = catalog;
    this.#onChange = onChange;
    this.answers = new Answers(catalog, onChange);
    this.#admit(selection);
  }

  get canUndo() {
    return this.#history.length > 0;
  }

  get busy() {
    return this.#queued > 0 || this.completing || this.answers.pending || this.explanation?.kind === "waiting";
  }

  /** @param {Catalog} catalog A new revision. */
  follow(catalog) {
    this.answers.close();
    this.catalog = catalog;
    this.answers = new Answers(catalog, this.#onChange);
    this.#admit(this.selection);
  }

  /** Asks again after the server was away. */
  refresh() {
    this.#show(this.selection);
  }

  /** @param {Selection} selection That of a link. */
  restore(selection) {
    this.#history.push(this.selection);
    this.#admit(selection);
  }

  /** @param {Choice} choice Withdrawn if it is chosen, else chosen or explained. */
  toggle(choice) {
    this.#inTurn(() => {
      const { choices } = this.selection;
      if (choices.get(choice.name) !== choice.value) return this.#wish(choice);
      return this.#commit({ choices: without(choices, choice.name) });
    });
  }

  /** @param {string} name */
  withdraw(name) {
    this.#inTurn(() => this.#commit({ choices: without(this.selection.choices, name) }));
  }

  /** @param {number | null} budget */
  setBudget(budget) {
    this.#inTurn(() => (budget === this.selection.budget ? undefined : this.#commit({ budget })));
  }

  reset() {
    this.#inTurn(() => {
      const { choices, budget } = this.selection;
      if (choices.size > 0 || budget !== null) this.#commit({ choices: new Map(), budget: null });
    });
  }

  undo() {
    this.#inTurn(() => {
      const previous = this.#history.pop();
      if (previous) this.#admit(previous);
    });
  }

  complete() {
    this.#inTurn(() => {
      const { selection, catalog } = this;
      if (this.completing) return;
      this.completing = true;
      const done = Promise.resolve(this.answers.price.fresh ?? api.price(selection.choices))
        .then((price) => {
          if (selection !== this.selection) return;
          const choices = completed(catalog, selection.choices, price);
          if (choices.size === selection.choices.size) return;
          // One product is quick to count, however hopeless the count was before.
          if (!this.answers.count.fresh) this.answers.count.forget();
          this.#commit({ choices });
        })
        .catch((error) => this.#fail(error))
        .finally(() => {
          this.completing = false;
          this.#onChange();
        });
      return Promise.race([done, pause(WISH_PATIENCE_MS)]);
    });
  }

  /** Takes the way out that the explanation offers. */
  acceptRepair() {
    const { explanation } = this;
    if (!explanation || explanation.kind === "waiting") return;
    const wishes = explanation.wish ? [explanation.wish] : [];
    const { choices } = this.selection;
    if (explanation.kind === "budget") {
      this.#commit({ choices: including(choices, wishes), budget: explanation.least });
    } else if (explanation.why.repair) {
      const changes = explanation.why.repair.map(({ name, to }) => ({ name, value: to }));
      this.#commit({ choices: including(choices, [...changes, ...wishes]) });
    } else {
      // Other choices may stand in the way too, so the wish is put again.
      this.#commit({ choices: without(choices, ...explanation.why.choices.map(({ name }) => name)) });
      for (const wish of wishes) this.toggle(wish);
    }
  }

  /** @param {Explanation | null} explanation */
  explain(explanation) {
    this.#inquiry.abort();
    this.explanation = explanation;
    this.#onChange();
  }

  dismissNotices() {
    this.dropped = [];
    this.failure = null;
    this.#onChange();
  }

  /**
   * Clicks can come faster than answers, and each must be judged by the state that the one before left.
   * @param {() => void | Promise<void>} action
   */
  #inTurn(action) {
    this.#queued += 1;
    this.#onChange();
    this.#queue = this.#queue
      .then(action)
      .catch(reportError)
      .then(() => {
        this.#queued -= 1;
        this.#onChange();
      });
  }

  /** @param {Choice} wish */
  async #wish(wish) {
    await this.answers.values.settled;
    const valid = own(this.answers.values.fresh?.values, wish.name);
    if (hasValue(valid, wish.value)) {
      this.#commit({ choices: including(this.selection.choices, [wish]) });
      return;
    }
    this.#inquiry.abort();
    const { signal } = (this.#inquiry = new AbortController());
    const { choices, budget } = this.selection;
    const verdict = obstacle(choices, budget, wish, signal).then(
      (explanation) => {
        if (signal.aborted) return;
        if (explanation) this.explain(explanation);
        else this.#commit({ choices: including(choices, [wish]) });
      },
      (error) => void (signal.aborted || this.#fail(error)),
    );
    await Promise.race([verdict, pause(WISH_PATIENCE_MS)]);
    // Each outcome ends the inquiry, so one that still runs is slow.
    if (!signal.aborted) this.explanation = { kind: "waiting", wish };
  }

  /** @param {Partial<Selection>} change */
  #commit(change) {
    this.#history = [...this.#history.slice(1 - UNDO_DEPTH), this.selection];
    this.#show({ ...this.selection, ...change });
  }

  /** @param {Selection} selection */
  #admit(selection) {
    const { kept, dropped } = this.catalog.admit(selection);
    if (dropped.length > 0) this.dropped = dropped;
    this.#show(kept);
  }

  /** @param {Selection} selection */
  #show(selection) {
    this.selection = selection;
    this.conflict = this.failure = null;
    this.answers.ask(selection);
    this.explain(null);
    this.#explainConflict(selection);
  }

  /**
   * A link or an edit can bring choices that no click would have allowed.
   * @param {Selection} selection
   */
  async #explainConflict(selection) {
    await this.answers.values.settled;
    if (selection !== this.selection || this.answers.values.fresh?.possible !== false) return;
    try {
      const why = await api.why(selection.choices, undefined);
      // If the rules allow a product, the budget is at fault, and the price tells by how much.
      if (selection !== this.selection || why.possible) return;
      this.conflict = { kind: "rules", why };
      this.explain(this.conflict);
    } catch (error) {
      if (selection === this.selection) this.#fail(error);
    }
  }

  /** @param {unknown} error */
  #fail(error) {
    this.failure = api.asApiError(error).message;
    this.explain(null);
  }
}

/** @type {(milliseconds: number) => Promise<void>} */
const pause = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds));
