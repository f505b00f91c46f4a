import { failureOf } from "../bar/api.js";
import { fill, h, quietButton } from "../bar/dom.js";

/** @import {Child} from "../bar/dom.js" */

const COPIED_MS = 2000;

/** @param {string} label @param {HTMLElement} control */
export const field = (label, control) =>
  h("label", { class: "field" }, h("span", {}, label), control);

/** @param {...Child} children */
export const muted = (...children) => h("p", { class: "muted" }, ...children);

/** @param {string} title @param {...Child} children */
export const section = (title, ...children) =>
  h("section", { "aria-label": title }, h("h3", {}, title), ...children);

/** A line that runs one task at a time, and says how it went. */
export class Outcome {
  node = h("p", { role: "status" });
  #running = false;

  get isRunning() {
    return this.#running;
  }

  /** @param {() => Promise<string | void>} task May give a sentence to show. */
  async run(task, meanwhile = "") {
    if (this.#running) return;
    this.#running = true;
    this.#show("muted", meanwhile);
    try {
      this.#show("muted", (await task()) ?? "");
    } catch (error) {
      this.#show("error", failureOf(error).message);
    }
    this.#running = false;
  }

  /** @param {string} className @param {string} textContent */
  #show(className, textContent) {
    Object.assign(this.node, { className, textContent });
  }
}

/** @param {() => Promise<string | void>} submit @param {...Child} children */
export function form(submit, ...children) {
  const outcome = new Outcome();
  /** @param {SubmitEvent} event */
  const onsubmit = (event) => {
    event.preventDefault();
    outcome.run(submit);
  };
  return h("form", { class: "stack", onsubmit }, ...children, outcome.node);
}

/** A button for what cannot be undone: it asks once more, in place. @param {string} label @param {() => unknown} act */
export function confirmButton(label, act) {
  const holder = h("div", { class: "across actions" });
  const start = quietButton(label, () => {
    fill(
      holder,
      h("button", { type: "button", class: "button", onclick: act }, `Yes, ${label.toLowerCase()}`),
      cancel,
    );
    cancel.focus();
  });
  const cancel = quietButton("Cancel", () => {
    fill(holder, start);
    start.focus();
  });
  holder.append(start);
  return holder;
}

/** @param {string} name @param {string} text */
export function copyable(name, text) {
  const code = h("code", {}, text);
  const button = quietButton("Copy", async () => {
    try {
      await navigator.clipboard.writeText(text);
      button.textContent = "Copied";
    } catch {
      // The clipboard is closed to plain http, so the person copies the selection.
      getSelection()?.selectAllChildren(code);
      button.textContent = "Selected";
    }
    setTimeout(() => (button.textContent = "Copy"), COPIED_MS);
  });
  button.ariaLive = "polite";
  return h("div", { class: "copyable", role: "group", "aria-label": name }, code, button);
}
