import { fill, h, say } from "./dom.js";
import { TYPES } from "./labels.js";
import { row } from "./row.js";
import { TableHead, tableRow } from "./table.js";

/** @import {Counts, Done, Page, Result, State} from "./types.js" */
/** @typedef {{id: string, type: string, node: HTMLElement, result?: Result, filter?: Partial<State>}} Choice A result, or else "Show more", or "Show all" with its filter. */
/** @typedef {Page & {filter?: Partial<State>}} Rows */
/** @typedef {(result: Result) => Node | false} Pictures */

/** The groups that come before the types: the best hit, and the empty page's lists. */
const LEADING = ["best", "overdue", "due"];
const NO_ROWS = { results: [], more: false };

/** One type's rows. They stay until that type's next answer, so that nothing flashes. */
class Group {
  /** @type {Choice[]} */
  choices = [];
  /** @type {Rows} */
  page = NO_ROWS;
  #drawn = "";
  title = h("span");
  count = h("span", { class: "count" });
  heading = h("div", { class: "heading", "aria-hidden": "true" }, this.title, this.count);
  node = h("div", { role: "group", hidden: true });

  /** @param {string} type */
  constructor(type) {
    this.type = type;
  }

  get stale() {
    return this.node.classList.contains("stale");
  }

  /** @param {Rows} page @param {string} title */
  take(page, title) {
    this.page = page;
    this.node.classList.remove("stale");
    this.node.ariaLabel = title;
    say(this.title, title);
  }

  /** @param {Set<string>} above The ids that earlier groups show. @param {boolean} asTable @param {Pictures} pictureOf */
  draw(above, asTable, pictureOf) {
    const { type, node } = this;
    const { more, filter, total } = this.page;
    const results = this.page.results.filter(({ id }) => !above.has(id));
    const drawn = JSON.stringify([results, more, filter, total, asTable]);
    // A click that began on a row is lost if the row is replaced.
    if (drawn === this.#drawn) return;
    this.#drawn = drawn;
    node.role = asTable ? "rowgroup" : "group";
    this.choices = results.map((result) => ({
      id: result.id,
      type,
      result,
      node: asTable ? tableRow(result) : row(result, pictureOf(result)),
    }));
    if (more) {
      const label = filter ? `Show all ${total?.toLocaleString()}` : `Show more ${type}`;
      const cell = h("div", { role: asTable && "gridcell" }, label);
      this.choices.push({
        id: `more-${type}`,
        type,
        filter,
        node: h("div", { class: "row more" }, cell),
      });
    }
    for (const [at, choice] of this.choices.entries()) {
      Object.assign(choice.node, {
        id: `${type}-${at}-${choice.id}`,
        role: asTable ? "row" : "option",
        ariaSelected: "false",
      });
    }
    node.hidden = !this.choices.length;
    fill(node, !node.hidden && this.heading, ...this.choices.map((choice) => choice.node));
  }
}

/** The listbox, or the table: groups in a fixed order, and one active option. */
export class List {
  #groups = [...LEADING, ...TYPES].map((type) => new Group(type));
  node = h(
    "div",
    { id: "results", role: "listbox", "aria-label": "Results", tabindex: "-1", hidden: true },
    ...this.#groups.map((group) => group.node),
  );
  /** @type {Choice | undefined} */
  active;
  /** The id that the person moved to. Until they move, the first option is active. */
  chosen = "";

  /** @param {{onChange: () => void, onPick: (choice: Choice) => void, onSort: (sort: string) => void, pictureOf: Pictures}} listeners */
  constructor({ onChange, onPick, onSort, pictureOf }) {
    this.pictureOf = pictureOf;
    this.head = new TableHead(onSort);
    this.node.prepend(this.head.node);
    this.onChange = onChange;
    // Focus stays in the search box.
    this.node.addEventListener("mousedown", (event) => event.preventDefault());
    this.node.addEventListener("click", (event) => {
      const choice = this.choices.find(({ node }) => event.composedPath().includes(node));
      if (choice) onPick(choice);
    });
  }

  get choices() {
    return this.#groups.flatMap((group) => group.choices);
  }

  get results() {
    return this.choices.flatMap(({ result }) => result ?? []);
  }

  /** @param {State} state */
  arrange({ layout, sort }) {
    const role = layout ? "grid" : "listbox";
    this.head.show(sort);
    if (role === this.node.role) return;
    this.node.role = role;
    this.head.node.hidden = !layout;
    this.#redraw();
  }

  /** @param {?Counts} counts */
  showCounts(counts) {
    for (const { type, page, count } of this.#groups)
      say(count, (page.total ?? counts?.totals[type])?.toLocaleString() ?? "");
  }

  /** Marks every group as waiting for a new answer. */
  expect() {
    for (const group of this.#groups) group.node.classList.add("stale");
    this.node.ariaBusy = "true";
  }

  /** Empties the groups that got no answer, and lifts the best hit unless it leads already. @param {Done["best"]} [best] */
  settle(best) {
    for (const group of this.#groups) if (group.stale) group.take(NO_ROWS, "");
    const results = this.#groups.flatMap((group) => group.page.results);
    const hit = results.find(({ id }) => id === best?.id);
    if (hit && hit !== results[0])
      this.#groups[0].take({ results: [hit], more: false }, "Best match");
    this.node.ariaBusy = "false";
    this.#redraw();
  }

  /** @param {string} type @param {Rows} page @param {string} title */
  show(type, page, title) {
    const group = this.#group(type);
    const wasEmpty = !group?.choices.length;
    group?.take(page, title);
    if (!wasEmpty || page.results.length) this.#redraw();
  }

  /** @param {string} type @param {Page} page */
  extend(type, { results, more }) {
    const group = this.#group(type);
    if (!group) return;
    // A sync between two pages can move a result from one to the other.
    const added = results.filter(
      ({ id }) => !group.page.results.some((result) => result.id === id),
    );
    const { scrollTop } = this.node;
    if (this.chosen === `more-${type}`) this.chosen = (added[0] ?? group.page.results.at(-1)).id;
    group.take({ results: [...group.page.results, ...added], more }, group.node.ariaLabel ?? "");
    this.#redraw();
    this.node.scrollTop = scrollTop;
  }

  /** @param {string} type */
  countOf(type) {
    return this.#group(type)?.page.results.length ?? 0;
  }

  /** @param {string} id */
  choose(id) {
    this.chosen = id;
    this.#update();
    if (id) this.active?.node.scrollIntoView({ block: "nearest" });
    else this.node.scrollTop = 0;
  }

  /** The id of the option `step` away from the active one, wrapping round. @param {1 | -1} step */
  neighbour(step) {
    const { choices, active } = this;
    return (
      choices.at(active ? (choices.indexOf(active) + step) % choices.length : Math.min(step, 0))
        ?.id ?? ""
    );
  }

  /** @param {string} type */
  #group(type) {
    return this.#groups.find((group) => group.type === type);
  }

  #redraw() {
    const above = new Set();
    for (const group of this.#groups) {
      group.draw(above, this.node.role === "grid", this.pictureOf);
      for (const { id } of group.choices) above.add(id);
    }
    this.#update();
  }

  #update() {
    const { choices } = this;
    if (this.active) this.active.node.ariaSelected = "false";
    this.active = this.chosen ? choices.find(({ id }) => id === this.chosen) : choices[0];
    if (this.active) this.active.node.ariaSelected = "true";
    this.node.hidden = !choices.length;
    this.onChange();
  }
}
