import { ROWS_OF_ONE_TYPE, queryOf, searchPath } from "./state.js";

/** @import {Api} from "./api.js" */
/** @import {List} from "./list.js" */
/** @import {Notes} from "./notes.js" */
/** @import {State} from "./types.js" */

/** Streams searches into the list. Each one aborts the last, so an old reply is never drawn. */
export class Searcher {
  #running = new AbortController();
  /** The types whose next page is on its way. @type {Set<string>} */
  #paging = new Set();
  /** Whether "Show more" has added rows, which searching again would take away. */
  extended = false;
  /** Resolves when the latest search has ended, in any way. */
  ended = Promise.resolve();

  /** @param {List} list @param {Notes} notes */
  constructor(list, notes) {
    this.list = list;
    this.notes = notes;
  }

  /** @param {Api} api @param {State} state @param {boolean} filtered */
  search(api, state, filtered) {
    this.stop();
    this.list.expect();
    this.ended = this.#stream(api, state, filtered, this.#running.signal);
  }

  /** @param {Api} api @param {State} state @param {string} type */
  async showMore(api, state, type) {
    const [{ signal }, paging] = [this.#running, this.#paging];
    if (paging.has(type)) return;
    paging.add(type);
    try {
      // Until then, the rows that give the offset may be an earlier search's.
      await this.ended;
      const path = searchPath(state, {
        type,
        offset: this.list.countOf(type),
        limit: ROWS_OF_ONE_TYPE,
      });
      /** @type {Record<string, any>} */
      const events = {};
      for await (const { event, data } of api.events(path, signal)) events[event] = data;
      if (events.done.errors.length)
        return this.notes.finished(state, events.done, this.list.results.length, false);
      this.extended = true;
      this.list.extend(type, events[type]);
    } catch (error) {
      if (!signal.aborted) this.notes.fail(error);
    } finally {
      paging.delete(type);
    }
  }

  stop() {
    this.#running.abort();
    this.#running = new AbortController();
    this.#paging = new Set();
    this.extended = false;
  }

  clear() {
    this.stop();
    this.list.expect();
    this.list.settle();
  }

  /** @param {Api} api @param {State} state @param {boolean} filtered @param {AbortSignal} signal */
  async #stream(api, state, filtered, signal) {
    const { list, notes } = this;
    try {
      for await (const { event, data } of api.events(searchPath(state), signal)) {
        if (event !== "done") {
          list.show(event, data, !queryOf(state));
          continue;
        }
        list.settle();
        notes.finished(state, data, list.results.length, filtered);
      }
    } catch (error) {
      if (signal.aborted) return;
      list.settle();
      notes.fail(error);
    }
  }
}
