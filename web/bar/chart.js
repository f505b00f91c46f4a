import { fill, h } from "./dom.js";
import { count } from "./labels.js";

/** @import {Slice} from "./agenda.js" */
/** @import {State} from "./types.js" */

const TITLE = "Open items by age";

/** Each bar is a button that lists what it counts. */
export class Chart {
  node = h("div", { class: "chart", role: "group", "aria-label": TITLE, hidden: true });
  #drawn = "";

  /** @param {(filter: Partial<State>) => void} onFilter */
  constructor(onFilter) {
    this.onFilter = onFilter;
  }

  /** @param {Slice[]} [ages] */
  show(ages = []) {
    const most = Math.max(0, ...ages.map(({ total = 0 }) => total));
    const drawn = JSON.stringify(ages.map(({ total, filter }) => [total, filter]));
    this.node.hidden = !most;
    if (!most || drawn === this.#drawn) return;
    this.#drawn = drawn;
    const bars = ages.map(({ title, filter, total = 0 }) => {
      const bar = h("span", { class: "amount" });
      bar.style.setProperty("--share", String(total / most));
      const label = `${title.replace(" days", "")} days old: ${count(total, "item")}`;
      return h(
        "button",
        { "aria-label": label, disabled: !total, onclick: () => this.onFilter(filter) },
        total.toLocaleString(),
        bar,
        h("small", {}, title),
      );
    });
    fill(this.node, h("span", {}, TITLE), ...bars);
  }
}
