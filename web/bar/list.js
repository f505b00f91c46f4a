import { fill, h, say } from "./dom.js";
import { TYPES, words } from "./labels.js";
import { row } from "./row.js";

/** @import {Page, Result} from "./types.js" */
/** @typedef {{id: string, type: string, node: HTMLElement, result?: Result}} Choice A result, or else "Show more". */

/** One type's rows. They stay until that type's next answer, so that nothing flashes. */
class Group {
  /** @type {Choice[]} */
  choices = [];
  /** @type {Page} */
  page = { results: [], more: false };
  heading = h("div", { class: "heading", "aria-hidden": "true" });
  node = h("div", { role: "group", hidden: true });

  /** @param {string} type */
  constructor(type) {
    this.type = type;
  }

  get stale() {
    return this.node.classList.contains("stale");
  }

  /** @param {Page} page @param {string} title */
  show(page, title) {
    const { type, node } = this;
    node.classList.remove("stale");
    node.ariaLabel = title;
    say(this.heading, title);
    // A click that began on a row is lost if the row is replaced.
    if (
      JSON.stringify([page.results, page.more]) ===
      JSON.stringify([this.page.results, this.page.more])
    )
      return;
    this.page = page;
    this.choices = page.results.map((result) => ({
      id: result.id,
      type,
      result,
      node: row(result),
    }));
    if (page.more)
      this.choices.push({
        id: `more-${type}`,
        type,
        node: h("div", { class: "row more" }, `Show more ${type}`),
      });
    for (const [at, choice] of this.choices.entries()) {
      Object.assign(choice.node, {
        id: `${type}-${at}-${choice.id}`,
        role: "option",
        ariaSelected: "false",
      });
    }
    node.hidden = !this.choices.length;
    fill(node, !node.hidden && this.heading, ...this.choices.map((choice) => choice.node));
  }
}

/** The listbox: groups in a fixed order, and one active option. */
export class List {
  #groups = TYPES.map((type) => new Group(type));
  node = h(
    "div",
    { id: "results", role: "listbox", "aria-label": "Results", tabindex: "-1", hidden: true },
    ...this.#groups.map((group) => group.node),
  );
  /** @type {Choice | undefined} */
  active;
  /** The id that the person moved to. Until they move, the first option is active. */
  chosen = "";

  /** @param {{onChange: () => void, onPick: (choice: Choice) => void}} listeners */
  constructor({ onChange, onPick }) {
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
    return this.#groups.flatMap((group) => group.page.results);
  }

  /** Whether an answer that is still to come could change which option is first. */
  get awaitsFirst() {
    const deciding = this.#groups.find((group) => group.stale || group.choices.length);
    return deciding?.stale ?? false;
  }

  /** Marks every group as waiting for a new answer. */
  expect() {
    for (const group of this.#groups) group.node.classList.add("stale");
    this.node.ariaBusy = "true";
  }

  /** Empties the groups that got no answer. */
  settle() {
    for (const group of this.#groups) {
      if (group.stale) group.show({ results: [], more: false }, "");
    }
    this.node.ariaBusy = "false";
    this.#update();
  }

  /** @param {string} type @param {Page} page @param {boolean} browsing */
  show(type, page, browsing) {
    const group = this.#group(type);
    const before = group?.choices;
    group?.show(page, browsing ? `Recent ${type}` : words(type));
    if (group?.choices !== before) this.#update();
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
    group.show({ results: [...group.page.results, ...added], more }, group.node.ariaLabel ?? "");
    this.node.scrollTop = scrollTop;
    this.#update();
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

  #update() {
    const { choices } = this;
    if (this.active) this.active.node.ariaSelected = "false";
    this.active = this.chosen ? choices.find(({ id }) => id === this.chosen) : choices[0];
    if (this.active) this.active.node.ariaSelected = "true";
    this.node.hidden = !choices.length;
    this.onChange();
  }
}
