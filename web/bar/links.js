import { failureOf } from "./api.js";
import { fill, h, quietButton } from "./dom.js";
import { reference } from "./labels.js";
import { dueBadge, statusBadge } from "./row.js";

/** @import {Api} from "./api.js" */
/** @import {Result} from "./types.js" */

const HEADINGS = { references: "Refers to", referencedBy: "Referred to by", similar: "Similar" };
const ROWS_AT_FIRST = 6;

/** The records that the previewed one cites, is cited by, or resembles. */
export class Links {
  node = h("nav", { class: "links", "aria-label": "Linked records", hidden: true });
  #drawn = "";

  /** @param {(result: Result) => void} onFollow */
  constructor(onFollow) {
    this.onFollow = onFollow;
  }

  /** @param {Api} api @param {string} recordPath @param {AbortSignal} signal */
  async load(api, recordPath, signal) {
    try {
      const related = await api.get(`${recordPath}/related`, signal);
      if (JSON.stringify(related) === this.#drawn) return;
      const parts = Object.entries(HEADINGS).flatMap(([key, name]) =>
        this.#part(name, related[key], related.more?.[key]),
      );
      this.show(related.notice ? [...parts, h("p", { class: "byline" }, related.notice)] : parts);
      this.#drawn = JSON.stringify(related);
    } catch (error) {
      if (signal.aborted) return;
      const retry = quietButton("Load links again", () => {
        this.node.closest("section")?.focus();
        this.load(api, recordPath, signal);
      });
      this.show(failureOf(error).status === 404 ? [] : [retry]);
    }
  }

  /** @param {Node[]} content */
  show(content) {
    this.#drawn = "";
    this.node.hidden = !content.length;
    fill(this.node, ...content);
  }

  /** @param {string} name @param {Result[]} results @param {boolean} [isCut] Whether the server left some out. */
  #part(name, results, isCut) {
    if (!results.length) return [];
    const links = results.map((result) =>
      h(
        "button",
        { class: "line", onclick: () => this.onFollow(result) },
        h("span", { class: "reference" }, reference(result)),
        h("span", { class: "name", dir: "auto" }, result.title),
        dueBadge(result) || statusBadge(result),
      ),
    );
    const rest = links.splice(ROWS_AT_FIRST);
    const more = h("button", { class: "line more" }, `Show ${rest.length} more`);
    more.onclick = () => {
      more.replaceWith(...rest);
      rest[0].focus();
    };
    const heading = h(
      "h3",
      {},
      name,
      h("span", { class: "count" }, `${results.length}${isCut ? "+" : ""}`),
    );
    return [heading, h("div", {}, ...links, rest.length > 0 && more)];
  }
}
