import { loadAgenda } from "./agenda.js";
import { TYPES, words } from "./labels.js";
import { ROWS_OF_ONE_TYPE, isHome, isNarrowed, queryOf, searchPath, typeOf } from "./state.js";

/** @import {Api} from "./api.js" */
/** @import {List} from "./list.js" */
/** @import {Notes} from "./notes.js" */
/** @import {Agenda} from "./agenda.js" */
/** @import {Counts, State, Understood} from "./types.js" */

/** Counting costs more than searching, so it waits for a pause in the typing. */
const COUNT_AFTER_MS = 200;

/** @param {string} type @param {State} state */
function titleOf(type, state) {
  if (isHome(state)) return "Recently changed";
  const isNewest = !queryOf(state) && !isNarrowed({ ...state, type: "" });
  return isNewest ? `Recent ${type}` : words(type);
}

/** Streams searches into the list. Each one aborts the last, so an old reply is never drawn. */
export class Searcher {
  #running = new AbortController();
  #path = "";
  /** The types whose next page is on its way. @type {Set<string>} */
  #paging = new Set();
  /** Whether "Show more" has added rows, which searching again would take away. */
  extended = false;
  /** Resolves when the latest search has ended, in any way. */
  ended = Promise.resolve();
  /** @type {Understood[]} */
  understood = [];
  /** @type {?Counts} */
  counts = null;
  /** What is showing of the empty page's lists. @type {?Agenda} */
  agenda = null;
  /** Agendas by their search, kept so that emptying the box costs one request. @type {Map<string, Promise<?Agenda>>} */
  agendas = new Map();

  /** @param {List} list @param {Notes} notes */
  constructor(list, notes) {
    this.list = list;
    this.notes = notes;
  }

  /** @param {Api} api @param {State} state @param {boolean} filtered */
  search(api, state, filtered) {
    const { counts } = this;
    this.stop();
    // A sync repeats the search often, and its counts must not blink.
    if (searchPath(state) === this.#path) this.counts = counts;
    this.#path = searchPath(state);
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
      const events = await api.allEvents(path, signal);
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
    this.counts = null;
  }

  clear() {
    this.stop();
    this.understood = [];
    this.agenda = null;
    this.list.expect();
    this.list.settle();
  }

  /** @param {Api} api @param {State} state @param {boolean} filtered @param {AbortSignal} signal */
  async #stream(api, state, filtered, signal) {
    const { list, notes } = this;
    const loading = isHome(state) ? this.#agendaFor(api, state) : null;
    try {
      for await (const { event, data } of api.events(searchPath(state), signal)) {
        if (event === "documents") {
          const agenda = loading && (await loading);
          signal.throwIfAborted();
          this.agenda = agenda;
          for (const name of /** @type {const} */ (["overdue", "due"]))
            if (agenda) list.show(name, agenda[name], agenda[name].title);
        }
        if (event !== "done") {
          list.show(event, data, titleOf(event, state));
          continue;
        }
        this.understood = data.understood ?? [];
        if (!loading) this.agenda = null;
        list.settle(loading ? null : data.best);
        notes.finished(state, data, list.results.length, filtered);
        setTimeout(() => signal.aborted || this.#count(api, state, signal), COUNT_AFTER_MS);
      }
    } catch (error) {
      if (signal.aborted) return;
      this.understood = [];
      this.agenda = null;
      list.settle();
      notes.fail(error);
    }
  }

  /** Null if it fails: the newest documents are still shown, and the next visit asks again. @param {Api} api @param {State} state */
  #agendaFor(api, state) {
    const key = searchPath(state) + new Date().toDateString();
    const agenda =
      this.agendas.get(key) ??
      loadAgenda(api, state).catch(() => {
        this.agendas.delete(key);
        return null;
      });
    this.agendas.set(key, agenda);
    return agenda;
  }

  /** The results stand without their counts, so a failure says nothing. @param {Api} api @param {State} state @param {AbortSignal} signal */
  async #count(api, state, signal) {
    // Leaving out `documents` counts them the same, and counts the other types for their picker.
    const type = typeOf(state).replace("documents", "");
    const path = searchPath(state, { type, counts: "true", limit: 1 });
    const events = await api.allEvents(path, signal).catch(() => null);
    if (signal.aborted) return;
    const counted = TYPES.filter((name) => events?.[name]?.total >= 0);
    this.counts = {
      totals: Object.fromEntries(counted.map((name) => [name, events?.[name].total])),
      facets: events?.documents?.facets ?? {},
    };
    this.list.onChange();
  }
}
