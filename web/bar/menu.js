import { failureOf } from "./api.js";
import { h, say } from "./dom.js";

/** A button with a small sheet under it, which closes on Esc or when the focus leaves. */
export class Menu {
  #problem = h("p", { role: "alert" });

  /** @param {string} label @param {...Node} content */
  constructor(label, ...content) {
    this.button = h("summary", { class: "tool" }, label);
    // Safari does not focus a clicked button, so the sheet takes the focus instead.
    this.sheet = h("div", { class: "sheet", tabindex: "-1" }, ...content, this.#problem);
    this.node = h("details", {}, this.button, this.sheet);
    this.node.addEventListener("focusout", ({ relatedTarget }) => {
      if (!this.node.contains(/** @type {?Node} */ (relatedTarget))) this.node.open = false;
    });
    this.node.addEventListener("keydown", (event) => {
      if (event.key !== "Escape" || !this.node.open) return;
      event.stopPropagation();
      this.close();
    });
    this.node.addEventListener("toggle", () => this.node.open || say(this.#problem, ""));
  }

  close() {
    if (this.node.open) this.button.focus();
    this.node.open = false;
  }

  /** Runs one task at a time, and shows why it failed. @param {() => Promise<unknown>} task */
  async run(task) {
    if (this.sheet.ariaBusy === "true") return;
    this.sheet.ariaBusy = "true";
    say(this.#problem, "");
    await task().catch((error) => {
      this.node.open = true;
      say(this.#problem, failureOf(error).message);
    });
    this.sheet.ariaBusy = "false";
  }
}
