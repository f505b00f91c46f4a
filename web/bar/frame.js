import { h } from "./dom.js";
import { takeLongPastes } from "./pasted.js";

/** Below this width there is no room for the preview beside the list. */
const TWO_COLUMNS_PX = 820;
const STYLES = ["../theme.css", "bar.css", "list.css", "preview.css", "tools.css"];

/** The bar's skeleton: the search box, the panel under it, and which of their parts are showing. */
export class Frame {
  input = h("input", {
    type: "text",
    role: "combobox",
    "aria-label": "Search",
    "aria-controls": "results",
    "aria-autocomplete": "list",
    "aria-expanded": "false",
    placeholder: "Search, or ask for “my overdue RFIs”",
    maxlength: "500",
    autocomplete: "off",
    autocapitalize: "off",
    autocorrect: "off",
    spellcheck: "false",
    enterkeyhint: "search",
  });
  #box = h("label", { class: "box" }, this.input, h("kbd", { "aria-hidden": "true" }, "/"));
  /** Whether the panel is showing. */
  open = false;
  narrow = false;
  #parts;

  /** @param {ShadowRoot} root @param {Record<"filters" | "tools" | "chart" | "list" | "notes" | "preview", HTMLElement>} parts @param {() => void} onResize */
  constructor(root, parts, onResize) {
    const { filters, tools, chart, list, notes, preview } = parts;
    const column = h("div", { class: "column" }, tools, chart, list, notes);
    const panel = h(
      "div",
      { class: "panel", hidden: true },
      filters,
      h("div", { class: "columns" }, column, preview),
    );
    this.#parts = { ...parts, column, panel };
    takeLongPastes(this.input);
    this.node = h("div", { class: "bar", hidden: true }, this.#box, panel);

    const links = STYLES.map((name) =>
      h("link", { rel: "stylesheet", href: new URL(name, import.meta.url).href }),
    );
    const loads = links.map(
      (link) => new Promise((settle) => (link.onload = link.onerror = settle)),
    );
    /** Nothing is shown, or can take focus, before its styles are there. */
    this.styled = Promise.all(loads).then(() => void (this.node.hidden = false));
    root.append(...links, this.node);

    new ResizeObserver(([{ contentRect }]) => {
      if (!contentRect.width) return;
      this.narrow = contentRect.width < TWO_COLUMNS_PX;
      this.node.classList.toggle("narrow", this.narrow);
      onResize();
    }).observe(this.node);
  }

  /** @param {HTMLElement | undefined} active @param {boolean} reading Whether a record is open. */
  show(active, reading) {
    const { filters, list, preview, column, panel } = this.#parts;
    const covered = this.open && this.narrow && reading;
    const previewHadFocus = preview.matches(":focus-within");
    const newlyCovered = covered && !column.inert;
    panel.hidden = !this.open;
    this.node.classList.toggle("open", this.open);
    this.input.ariaHasPopup = list.role;
    preview.hidden = !reading && (this.narrow || list.hidden || list.role === "grid");
    this.#box.inert = filters.inert = column.inert = covered;
    this.input.ariaExpanded = String(this.open && !list.hidden);
    if (active && this.open) this.input.setAttribute("aria-activedescendant", active.id);
    else this.input.removeAttribute("aria-activedescendant");
    if (newlyCovered) preview.focus();
    else if (previewHadFocus && preview.hidden) this.returnFocus();
  }

  /** On a touch screen, focusing the box would raise the keyboard over the results. */
  returnFocus() {
    (matchMedia("(pointer: coarse)").matches && !this.#parts.list.hidden
      ? this.#parts.list
      : this.input
    ).focus({ preventScroll: true });
  }
}
