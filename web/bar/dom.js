/** @import {Ranges} from "./types.js" */
/** @typedef {Node | string | false | null | undefined} Child */

/** @param {Child[]} children */
const present = (children) => /** @type {(Node | string)[]} */ (children.filter(Boolean));

/**
 * Makes an element. A string child is always text, and a function is a listener.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | boolean | ((event: any) => unknown)>} [attributes]
 * @param {...Child} children
 */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.replace(/^on/, ""), value);
    else if (value !== false) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...present(children));
  return element;
}

/** @param {Element} element @param {...Child} children */
export function fill(element, ...children) {
  element.replaceChildren(...present(children));
}

/** Leaves equal text alone, so that a screen reader does not repeat it. @param {Element} element @param {string} text */
export function say(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** @param {string} label @param {(event: MouseEvent) => unknown} onclick */
export function quietButton(label, onclick) {
  return h("button", { type: "button", class: "button quiet", onclick }, label);
}

/**
 * Leaves equal choices alone, so that an open menu stays open.
 * @param {HTMLSelectElement} select @param {string[][]} choices Values with their labels. @param {string} value
 */
export function offer(select, choices, value) {
  const shown = [...select.options].map((option) => [option.value, option.textContent]);
  if (JSON.stringify(shown) !== JSON.stringify(choices))
    fill(select, ...choices.map(([id, label]) => new Option(label, id)));
  if (select.value !== value) select.value = value;
}

/** Text with its matches marked, from the offset `from`. @param {string} text @param {Ranges} [ranges] */
export function marked(text, ranges = [], from = 0) {
  const fragment = document.createDocumentFragment();
  for (const [start, end] of ranges) {
    if (end <= from) continue;
    fragment.append(text.slice(from, start), h("mark", {}, text.slice(Math.max(start, from), end)));
    from = end;
  }
  fragment.append(text.slice(from));
  return fragment;
}
