import { Chart } from "./chart.js";
import { Filters } from "./filters.js";
import { Frame } from "./frame.js";
import { isComposing } from "./keys.js";
import { List } from "./list.js";
import { Notes } from "./notes.js";
import { thumbnail } from "./pictures.js";
import { Preview } from "./preview.js";
import { listedId, loadScope, remember } from "./scope.js";
import { Searcher } from "./searcher.js";
import { BLANK, UNFILTERED, isNarrowed, queryOf, searchPath } from "./state.js";
import { Tools } from "./tools.js";

/** @import {Api} from "./api.js" */
/** @import {Choice} from "./list.js" */
/** @import {Scope} from "./scope.js" */
/** @import {Result, State} from "./types.js" */
/** @typedef {"typing" | "step" | "detail"} Cause A step deserves an entry in the browser's history. */
/** @typedef {{api: Api, fixed: Partial<State>, inline: boolean}} Setup */

/** Holds the state, and turns what the person does into searches and previews. */
export class Bar {
  /** @type {State} */
  state = BLANK;
  /** @type {?Scope} */
  #scope = null;
  /** @type {?AbortController} */
  #loading = null;
  #loaded = Promise.resolve();
  #refreshWaiting = false;
  #filters = new Filters((changes) => this.#filter(changes));
  /** The links that were followed to reach the open record. @type {{from: Result, to: Result}[]} */
  #trail = [];
  #tools = new Tools(
    () => ({ api: this.setup.api, state: this.state }),
    (changes) => this.#refine(changes),
  );
  #chart = new Chart((filter) => this.#refine(filter));
  #list = new List({
    onChange: () => this.#draw(),
    onPick: (choice) => this.#pick(choice),
    onSort: (sort) => this.#filter({ sort }),
    pictureOf: (result) => thumbnail({ api: this.setup.api, org: this.state.org }, result),
  });
  #preview = new Preview(
    () => this.#goBack(),
    (to, from) => this.#followLink(to, from),
  );
  #notes = new Notes({
    onRetry: () => this.refresh(),
    onWiden: () => this.#filter({ project: "", ...UNFILTERED }),
    onUnauthorized: () => this.emit("unauthorized"),
  });
  #searcher = new Searcher(this.#list, this.#notes);

  /** @param {ShadowRoot} root @param {Setup} setup @param {(name: string, detail?: object) => void} emit */
  constructor(root, setup, emit) {
    this.setup = setup;
    this.emit = emit;
    const parts = {
      filters: this.#filters.node,
      tools: this.#tools.node,
      chart: this.#chart.node,
      list: this.#list.node,
      notes: this.#notes.node,
      preview: this.#preview.node,
    };
    this.frame = new Frame(root, parts, () => this.#draw());
    const { input, node } = this.frame;
    for (const name of ["focus", "click"]) input.addEventListener(name, () => this.setOpen(true));
    // Composed text is searched too: Android's keyboards compose every word.
    input.addEventListener("input", () => this.#type(input.value));
    node.addEventListener("keydown", (event) => isComposing(event) || this.#press(event));
    // A note's button goes away once it has worked, and must not take the focus with it.
    parts.notes.addEventListener(
      "click",
      ({ target }) => target instanceof HTMLButtonElement && this.frame.returnFocus(),
      true,
    );
  }

  /** Starts afresh, because the server, the caller or the scope may be another. @param {Setup} setup */
  configure(setup) {
    const released = Object.fromEntries(Object.keys(this.setup.fixed).map((key) => [key, ""]));
    const elsewhere =
      setup.api.server !== this.setup.api.server || setup.fixed.org !== this.setup.fixed.org;
    const moved = elsewhere && this.#scope && { org: "", project: "", open: "" };
    this.stop();
    this.setup = setup;
    this.state = { ...this.state, ...released, ...moved, ...setup.fixed };
    this.setOpen(setup.inline || this.frame.node.matches(":focus-within"));
  }

  stop() {
    this.#loading?.abort();
    this.#loading = this.#scope = null;
    this.#searcher.clear();
  }

  /** Shows a state that comes from outside, such as a link. @param {Partial<State>} state */
  restore(state) {
    const before = this.state;
    this.state = { ...BLANK, ...state, ...this.setup.fixed };
    this.frame.input.value = this.state.q;
    this.#follow(before);
  }

  /** Reads the projects, the results and the open record again, and keeps the person's place. */
  async refresh() {
    if (this.#refreshWaiting) return;
    // On a slow network, interrupting what is under way would never let anything finish.
    this.#refreshWaiting = true;
    await this.#loaded;
    await this.#searcher.ended;
    this.#refreshWaiting = false;
    if (this.frame.open) await this.#load();
    this.#preview.reload();
  }

  retryIfFailed() {
    if (this.#notes.failed) this.refresh();
  }

  /** @param {boolean} open */
  setOpen(open) {
    const opening = open && !this.frame.open;
    this.frame.open = open || this.setup.inline;
    if (this.frame.open && !this.#loading && (opening || !this.#scope)) this.#load();
    this.#draw();
  }

  async focus() {
    await this.frame.styled;
    if (this.frame.narrow && this.state.open) return this.#preview.node.focus();
    this.frame.input.focus();
    this.frame.input.select();
  }

  #load() {
    this.#loading?.abort();
    this.#loading = new AbortController();
    return (this.#loaded = this.#loadAndSearch(this.#loading.signal));
  }

  /** @param {AbortSignal} signal */
  async #loadAndSearch(signal) {
    try {
      const scope = (this.#scope = await loadScope(this.setup.api, this.state.org, signal));
      const project =
        listedId(scope.projects, this.state.project) ??
        (this.state.project || scope.rememberedProject);
      this.state = { ...this.state, org: scope.org, project };
      this.#loading = null;
      this.emit("statechange", { state: this.state, cause: "detail" });
      this.#searcher.agendas.clear();
      if (scope.orgs.length) this.#tools.saved.load();
      if (!this.#searcher.extended || this.#notes.failed) this.#search();
      this.#draw();
    } catch (error) {
      if (signal.aborted) return;
      this.stop();
      this.#notes.fail(error);
    }
  }

  #search() {
    const { state, setup } = this;
    const filtered = Boolean(state.project && !setup.fixed.project) || isNarrowed(state);
    if (this.#scope?.orgs.length) {
      this.#searcher.search(setup.api, state, filtered);
    } else if (this.#scope) {
      this.#searcher.clear();
      this.#notes.noProjects();
    } else if (this.frame.open && !this.#loading) {
      this.#load();
    }
  }

  /** @param {Partial<State>} changes @param {Cause} cause */
  #change(changes, cause) {
    const before = this.state;
    this.state = { ...before, ...changes };
    this.#follow(before);
    this.emit("statechange", { state: this.state, cause });
  }

  /** Brings the page up to date with the state. @param {State} before */
  #follow(before) {
    const { state } = this;
    // Going back, by any means, shortens the trail to the record that is open.
    const step = this.#trail.map(({ to }) => to.id).lastIndexOf(state.open);
    this.#trail.length = step + 1;
    if (state.org !== before.org) this.stop();
    this.#list.arrange(state);
    const newSearch =
      state.q !== before.q ||
      state.layout !== before.layout ||
      searchPath(state) !== searchPath(before);
    if (newSearch || !this.#scope) this.#search();
    this.#list.choose(
      this.#trail[0]?.from.id || state.open || (newSearch ? "" : this.#list.chosen),
    );
  }

  /** @param {string} q */
  #type(q) {
    this.frame.open = true;
    // Words stay words while the same text is added to or cut short.
    const isSameText = q && (q.startsWith(this.state.q) || this.state.q.startsWith(q));
    this.#change({ q, open: "", ...(!isSameText && { asText: "" }) }, "typing");
  }

  /** @param {Partial<State>} changes */
  #filter(changes) {
    this.#change({ ...changes, ...this.setup.fixed, open: "" }, "step");
    if ("project" in changes) remember(this.setup.api, this.state);
  }

  /** For a control that goes away once it has worked. @param {Partial<State>} changes */
  #refine(changes) {
    this.#filter(changes);
    this.frame.input.value = this.state.q;
    this.frame.returnFocus();
  }

  /** @param {Result} to @param {Result} from */
  #followLink(to, from) {
    this.#trail.push({ from, to });
    this.#change({ open: to.id }, "step");
    this.#preview.node.focus();
  }

  /** @param {Choice} choice */
  #pick({ id, type, result, filter }) {
    if (filter) return this.#filter(filter);
    this.#trail = [];
    if (result) return this.#change({ open: id }, "step");
    this.#moveTo(id);
    this.#searcher.showMore(this.setup.api, this.state, type);
  }

  /** @param {string} id */
  #moveTo(id) {
    if (this.state.open) this.#change({ open: "" }, "detail");
    this.#list.choose(id);
  }

  /** To the record whose link was followed, or else to the list. */
  #goBack() {
    const open = this.#trail.pop()?.from.id ?? "";
    this.#change({ open }, "detail");
    if (open) this.#preview.node.focus();
    else this.frame.returnFocus();
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const inList = event.target === this.frame.input || event.target === this.#list.node;
    if (event.key === "Escape" && this.frame.open) {
      this.#escape(inList);
    } else if (event.key === "Enter" && (inList || event.target === this.#preview.node)) {
      this.#enter(event.ctrlKey || event.metaKey || !inList);
    } else if (inList && (event.key === "ArrowDown" || event.key === "ArrowUp")) {
      if (this.frame.open) this.#moveTo(this.#list.neighbour(event.key === "ArrowDown" ? 1 : -1));
      else this.setOpen(true);
    } else {
      return;
    }
    event.preventDefault();
  }

  /** Undoes one thing at a time: a link, the open record, the text, the panel. @param {boolean} inList */
  #escape(inList) {
    if (this.state.open || !inList) return this.#goBack();
    if (!this.state.q) return this.setOpen(false);
    this.frame.input.value = "";
    this.#change({ q: "", asText: "" }, "step");
  }

  /** @param {boolean} toOriginal */
  async #enter(toOriginal) {
    if (!this.frame.open) return this.setOpen(true);
    const { q } = this.state;
    if (!this.#scope) await this.#loaded;
    // A fast typist means the best result for what they typed, not the row that is still showing.
    if (!this.#list.chosen) await this.#searcher.ended;
    const { active } = this.#list;
    if (q !== this.state.q) return;
    if (toOriginal) return this.#preview.openOriginal();
    if (active) this.#pick(active);
    if (active?.result) this.#preview.node.focus();
  }

  #draw() {
    const { state, frame } = this;
    const { active, results } = this.#list;
    const id = this.#scope && frame.open && (state.open || (!frame.narrow && active?.result?.id));
    const { understood, counts, agenda } = this.#searcher;
    const link = this.#trail.at(-1);
    const hit = results.find((result) => result.id === id) ?? link?.to;
    // The words that became filters are not what matched.
    const q = queryOf({
      q: understood.reduce((rest, { text }) => rest.replace(text, ""), state.q),
    });
    this.#filters.show(state, this.#scope, this.setup.fixed, results, counts);
    this.#tools.node.hidden = !this.#scope?.orgs.length;
    this.#tools.show(understood, counts);
    this.#chart.show(agenda?.ages);
    this.#list.showCounts(agenda ? null : counts);
    frame.show(active?.node, state.open !== "");
    this.#preview.show(
      id ? { api: this.setup.api, org: state.org, id, q, hit } : null,
      state.open !== "",
      link?.from,
    );
  }
}
