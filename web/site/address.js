import { queryString, stateOf } from "../bar/state.js";

/** @import {Cause} from "../bar/bar.js" */
/** @import {OmniSearch} from "../bar/element.js" */

/** While typing, the address waits for a pause: changing it is slow, and Safari limits how often. */
const PAUSE_MS = 250;

/**
 * Keeps the search and the view in the query string, so that links and Back work.
 * @param {OmniSearch} search @param {(view: string) => void} showView
 * @returns {(view: string) => void} Goes to a view.
 */
export function followAddress(search, showView) {
  let view = "";
  let typing = false;
  /** @type {?string} */
  let unwritten = null;
  let timer = 0;

  function read() {
    unwritten = null;
    search.state = stateOf(location.search);
    view = new URLSearchParams(location.search).get("view") ?? "";
    typing = false;
    entitle();
    showView(view);
  }

  function entitle() {
    document.title = [view === "settings" ? "Settings" : search.state.q.trim(), "omnisearch"]
      .filter(Boolean)
      .join(" · ");
  }

  /** @param {"pushState" | "replaceState"} method @param {string} query */
  function commit(method, query) {
    if (query !== location.search.slice(1)) history[method](null, "", query ? `/?${query}` : "/");
    entitle();
  }

  function flush() {
    clearTimeout(timer);
    if (unwritten !== null) commit("replaceState", unwritten);
    unwritten = null;
  }

  /** A run of keystrokes makes one entry. @param {Cause} cause */
  function write(cause) {
    const query = queryString({ ...search.state, view });
    if (cause === "typing" && typing) {
      unwritten = query;
      clearTimeout(timer);
      timer = setTimeout(flush, PAUSE_MS);
      return;
    }
    flush();
    commit(cause === "detail" ? "replaceState" : "pushState", query);
    if (cause !== "detail") typing = cause === "typing";
  }

  search.addEventListener("statechange", (event) =>
    write(/** @type {CustomEvent} */ (event).detail.cause),
  );
  window.addEventListener("popstate", read);
  read();
  return (next) => {
    view = next;
    write("step");
    showView(view);
  };
}
