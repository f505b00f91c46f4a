import { fill, h } from "./dom.js";
import { Menu } from "./menu.js";
import { queryString, stateOf } from "./state.js";

/** @import {Api} from "./api.js" */
/** @import {State} from "./types.js" */
/** @typedef {{id: string, name: string, orgId: string, query: string}} Search */

const PATH = "/api/searches";

/** The person's saved searches: a menu that keeps them, and shortcuts for the empty page. */
export class Saved {
  #name = h("input", {
    "aria-label": "Name this search",
    placeholder: "Name this search",
    maxlength: "100",
    required: true,
  });
  #list = h("div");
  #form = h("form", {}, this.#name, h("button", { class: "button" }, "Save"));
  menu = new Menu("Saved", this.#form, this.#list);
  shortcuts = h("div", { class: "chips", role: "group", "aria-label": "Saved searches" });
  #drawn = "";

  /** @param {() => {api: Api, state: State}} current @param {(state: State) => void} onOpen */
  constructor(current, onOpen) {
    this.current = current;
    this.onOpen = onOpen;
    this.#form.addEventListener("submit", (event) => {
      event.preventDefault();
      this.menu.run(() => this.#save());
    });
    this.menu.button.addEventListener("click", () => {
      if (this.menu.node.open) return;
      this.#name.value = current().state.q.trim().slice(0, this.#name.maxLength);
      this.load();
    });
  }

  /** Search works without the list, so a failure only leaves it empty. */
  async load() {
    const { api, state } = this.current();
    /** @type {Search[]} */
    const all = await api.get(PATH).catch(() => []);
    if (state.org !== this.current().state.org) return;
    const searches = all.filter(({ orgId }) => orgId === state.org);
    if (JSON.stringify(searches) === this.#drawn) return;
    this.#drawn = JSON.stringify(searches);
    fill(this.shortcuts, ...searches.map((search) => this.#opener(search, "chip")));
    fill(this.#list, ...searches.map((search) => this.#entry(search)));
  }

  async #save() {
    const { api, state } = this.current();
    const query = queryString({ ...state, org: "", open: "" });
    await api.send("POST", PATH, { name: this.#name.value.trim(), orgId: state.org, query });
    this.#name.value = "";
    await this.load();
  }

  /** @param {Search} search @param {string} look */
  #opener({ name, orgId, query }, look) {
    const onclick = () => this.onOpen({ ...stateOf(query), org: orgId });
    return h("button", { class: look, onclick }, name);
  }

  /** @param {Search} search */
  #entry(search) {
    const remove = async () => {
      await this.current().api.send("DELETE", `${PATH}/${encodeURIComponent(search.id)}`);
      this.menu.sheet.focus();
      await this.load();
    };
    const label = `Delete ${search.name}`;
    return h(
      "div",
      { class: "line" },
      this.#opener(search, "tool"),
      h(
        "button",
        { class: "tool", "aria-label": label, onclick: () => this.menu.run(remove) },
        "×",
      ),
    );
  }
}
