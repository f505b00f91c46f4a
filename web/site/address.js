import { BLANK, queryString } from "../bar/state.js";

/** @import {Cause} from "../bar/bar.js" */
/** @import {OmniSearch} from "../bar/element.js" */

/**
 * Keeps the search and the view in the query string, so that links and Back work.
 * @param {OmniSearch} search @param {(view: string) => void} showView
 * @returns {(view: string) => void} Goes to a view.
 */
export function followAddress(search, showView) {
  let view = "";
  let typing = false;

  function read() {
    const parameters = new URLSearchParams(location.search);
    search.state = Object.fromEntries(Object.keys(BLANK).map((key) => [key, parameters.get(key) ?? ""]));
    view = parameters.get("view") ?? "";
    typing = false;
    entitle();
    showView(view);
  }

  function entitle() {
    document.title = [view === "settings" ? "Settings" : search.state.q.trim(), "omnisearch"].filter(Boolean).join(" · ");
  }

  /** A run of keystrokes makes one entry. @param {Cause} cause */
  function write(cause) {
    const query = queryString({ ...search.state, view });
    if (query === location.search.slice(1)) return;
    const isNew = cause === "step" || (cause === "typing" && !typing);
    try {
      history[isNew ? "pushState" : "replaceState"](null, "", query ? `/?${query}` : "/");
    } catch {
      // Safari limits how often the address may change. The next change catches up.
    }
    if (cause !== "detail") typing = cause === "typing";
    entitle();
  }

  search.addEventListener("statechange", (event) => write(/** @type {CustomEvent} */ (event).detail.cause));
  window.addEventListener("popstate", read);
  read();
  return (next) => {
    view = next;
    write("step");
    showView(view);
  };
}
