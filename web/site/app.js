import { fill, h } from "../bar/dom.js";
import { OmniSearch } from "../bar/element.js";
import { followAddress } from "./address.js";
import { Outcome } from "./controls.js";
import { signOut } from "./session.js";
import { noProjects, syncLine, syncNotice } from "./sync-status.js";
import { SyncWatch } from "./sync.js";

/** @import {Api} from "../bar/api.js" */
/** @import {Info, Me} from "./types.js" */

function keyHints() {
  const hints = [
    ["↑↓", "move"],
    ["Enter", "read"],
    [/Mac/.test(navigator.platform) ? "⌘ Enter" : "Ctrl Enter", "open original"],
    ["Esc", "back"],
  ];
  return h(
    "div",
    { class: "hints" },
    ...hints.flatMap(([key, meaning]) => [h("kbd", {}, key), h("span", {}, meaning)]),
  );
}

/** The page for someone who is signed in. @param {Api} api @param {Info} info @param {Me} me */
export function startApp(api, info, me) {
  const watch = new SyncWatch(api, me);
  const search = new OmniSearch();
  search.toggleAttribute("inline");
  search.getToken = api.getToken ?? null;
  search.append(noProjects(watch, info));

  /** @param {string} view @returns {(event: MouseEvent) => void} */
  const visit = (view) => (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    go(view);
  };
  const leaving = new Outcome();
  const hints = keyHints();
  const settingsLink = h(
    "a",
    { class: "plain", href: "/?view=settings", onclick: visit("settings") },
    "Settings",
  );
  const searchView = h("main", { class: "search" }, syncNotice(watch), search);
  const settingsView = h("main", { class: "settings", tabindex: "-1", hidden: true });
  document.body.append(
    h(
      "header",
      { class: "top" },
      h(
        "h1",
        {},
        h(
          "a",
          { href: "/", onclick: visit("") },
          h("img", { src: "/icon.svg", alt: "", width: "20", height: "20" }),
          "omnisearch",
        ),
      ),
      leaving.node,
      h("span", { class: "name" }, me.name),
      settingsLink,
      h(
        "button",
        { type: "button", class: "plain", onclick: () => leaving.run(() => signOut(api)) },
        "Sign out",
      ),
    ),
    searchView,
    settingsView,
    h("footer", { class: "bottom" }, ...syncLine(watch), hints),
  );

  let visiting = new AbortController();
  /** @param {string} view */
  async function showView(view) {
    const wasInSettings = searchView.hidden;
    const inSettings = view === "settings";
    visiting.abort();
    const { signal } = (visiting = new AbortController());
    searchView.hidden = hints.hidden = inSettings;
    settingsView.hidden = !inSettings;
    settingsLink.ariaCurrent = inSettings ? "page" : null;
    fill(settingsView);
    if (inSettings) {
      settingsView.focus();
      // Search does not wait for this code.
      const { settings } = await import("./settings.js");
      const back = h("a", { href: "/", onclick: visit("") }, "Back to search");
      if (!signal.aborted) fill(settingsView, back, ...settings(watch, info, signal));
    } else if (wasInSettings) {
      search.refresh();
      search.focus();
    }
  }
  const go = followAddress(search, showView);

  // Once the sign-in has ended, reloading shows the way back in and keeps the address.
  search.addEventListener("unauthorized", () => watch.look());
  search.addEventListener("statechange", () =>
    searchView.classList.toggle("unscoped", !search.state.org),
  );
  watch.addEventListener("change", () => watch.failure?.status === 401 && location.reload());
  watch.addEventListener("records", () => search.refresh());
  watch.look();
  if (!searchView.hidden) search.focus();
}
