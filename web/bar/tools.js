import { chips } from "./chips.js";
import { inDays } from "./days.js";
import { fill, h, say } from "./dom.js";
import { count } from "./labels.js";
import { Menu } from "./menu.js";
import { download } from "./original.js";
import { Saved } from "./saved.js";
import { UNFILTERED, isHome, isNarrowed, searchPath, typeOf } from "./state.js";

/** @import {Api} from "./api.js" */
/** @import {Counts, State, Understood} from "./types.js" */

/** The line above the results: chips and the total, then the table, export and saved searches. */
export class Tools {
  #chips = h("div", { class: "chips", role: "group", "aria-label": "Filters in use" });
  #total = h("span", { class: "total" });
  #scope = h("p");
  #exportedType = "";
  #drawn = "";

  /** @param {() => {api: Api, state: State}} current @param {(changes: Partial<State>) => void} onChange */
  constructor(current, onChange) {
    this.current = current;
    this.onChange = onChange;
    this.saved = new Saved(current, onChange);
    this.table = this.#tool("Table", () =>
      onChange({ layout: current().state.layout ? "" : "table" }),
    );
    this.export = new Menu(
      "Export",
      this.#scope,
      this.#tool("Excel workbook", () => this.#download("xlsx")),
      this.#tool("CSV", () => this.#download("csv")),
    );
    this.node = h(
      "div",
      { class: "tools" },
      this.saved.shortcuts,
      this.#chips,
      this.#total,
      this.table,
      this.export.node,
      this.saved.menu.node,
    );
  }

  /** @param {Understood[]} understood @param {?Counts} counts */
  show(understood, counts) {
    const { state } = this.current();
    const only = typeOf(state);
    const totals = Object.entries(counts?.totals ?? {}).filter(([type]) => !only || type === only);
    const sum = totals.reduce((all, [, total]) => all + total, 0);
    const open = counts?.facets.state?.find(({ value }) => value === "open")?.count ?? 0;
    const overview = `${open.toLocaleString()} open of ${count(sum, "document")}`;
    say(this.#total, !sum ? "" : isHome(state) ? overview : count(sum, "result"));
    this.#exportedType = only || (totals.find(([, total]) => total)?.[0] ?? "documents");
    const exported = counts?.totals[this.#exportedType];
    say(
      this.#scope,
      `Download ${exported ? count(exported, this.#exportedType.slice(0, -1)) : this.#exportedType} as`,
    );
    this.saved.shortcuts.hidden = !isHome(state);
    this.table.hidden = !state.layout && only !== "" && only !== "documents";
    this.table.ariaPressed = String(state.layout !== "");

    const drawn = JSON.stringify([understood, { ...state, q: "", open: "" }]);
    if (drawn === this.#drawn) return;
    this.#drawn = drawn;
    fill(
      this.#chips,
      ...chips(state, understood, (changes) => this.onChange(changes(this.current().state))),
      state.asText && this.#tool("Read filters again", () => this.onChange({ asText: "" })),
      isNarrowed(state) && this.#tool("Reset", () => this.onChange(UNFILTERED)),
    );
  }

  /** @param {string} label @param {() => void} onclick */
  #tool(label, onclick) {
    return h("button", { class: "tool", onclick }, label);
  }

  /** It is fetched, because a link could neither carry a token nor show a refusal. @param {string} as */
  #download(as) {
    const { api, state } = this.current();
    const type = this.#exportedType;
    this.export.run(async () => {
      const response = await api.fetch(searchPath(state, { as, type, limit: 0 }, "/search/export"));
      download(await response.blob(), `${type}-${inDays(0)}.${as}`);
      this.export.close();
    });
  }
}
