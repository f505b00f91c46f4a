import { failureOf } from "./api.js";
import { fill, h, quietButton, say } from "./dom.js";
import { count } from "./labels.js";
import { queryOf, typeOf } from "./state.js";

/** @import {Done, State} from "./types.js" */

/** Says why results are missing. It sits under the list, so no row moves when it speaks. */
export class Notes {
  #message = h("div", { class: "note", hidden: true });
  #tally = h("div", { class: "unseen" });
  node = h("div", { class: "notes", role: "status" }, this.#message, this.#tally);
  /** Whether trying again could help. */
  failed = false;

  /** @param {{onRetry: () => void, onWiden: () => void, onUnauthorized: () => void}} listeners */
  constructor({ onRetry, onWiden, onUnauthorized }) {
    this.retry = quietButton("Try again", onRetry);
    this.widen = quietButton("Clear filters", onWiden);
    this.onUnauthorized = onUnauthorized;
  }

  /** @param {State} state @param {Done} done @param {number} shown @param {boolean} filtered */
  finished(state, { errors, notice, understood }, shown, filtered) {
    const query = queryOf(state);
    const partial = errors.length > 0;
    const nothing = query
      ? `No results for “${query}”${understood?.length ? " with the filters above" : ""}.`
      : `No ${typeOf(state)} ${filtered ? "match these filters" : "yet"}.`;
    const sentences = [
      partial ? `Could not search ${new Intl.ListFormat("en").format(errors)}.` : !shown && nothing,
      notice,
      !query && state.q.trim() && "Type at least 2 characters to search.",
    ].filter(Boolean);
    const action = partial ? this.retry : !shown && filtered && this.widen;
    this.#show(partial, ...sentences.map((sentence) => h("p", {}, sentence)), action);
    say(this.#tally, shown ? count(shown, "result") : "");
  }

  /** The page that holds the element may know more, and say it in the `empty` slot. */
  noProjects() {
    this.#show(
      false,
      h("slot", { name: "empty" }, h("p", {}, "You have no projects to search yet.")),
    );
  }

  /** @param {unknown} error */
  fail(error) {
    const { message, status } = failureOf(error);
    this.#show(true, h("p", {}, message), this.retry);
    if (status === 401) this.onUnauthorized();
  }

  /** @param {boolean} failed @param {...(Node | false)} content */
  #show(failed, ...content) {
    this.failed = failed;
    say(this.#tally, "");
    const shown = [...this.#message.childNodes];
    const wanted = content.filter((node) => node !== false);
    if (shown.length !== wanted.length || wanted.some((node, at) => !node.isEqualNode(shown[at])))
      fill(this.#message, ...wanted);
    this.#message.hidden = !wanted.length;
    this.#message.classList.toggle("failed", failed);
  }
}
