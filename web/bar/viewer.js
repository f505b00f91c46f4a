import { failureOf } from "./api.js";
import { fill, h, say } from "./dom.js";
import { fetchPicture, pagePath, paint } from "./pictures.js";
import { queryString } from "./state.js";

/** @import {Api} from "./api.js" */
/** @typedef {{api: Api, org: string, id: string, q: string, page: number, first: number, last: number}} Pages `first` and `last` are the record's own. */

const ZOOMS = [1, 2, 4, 8];
/** Few sizes, so that the server's cache serves many screens. A phone cannot paint a wider canvas. */
const WIDTHS = [800, 1600, 2800, 4400];

/** The picture of one page, with the matches marked. It zooms, and is panned by dragging or scrolling. */
export class Viewer {
  #canvas = h("canvas", { role: "img" });
  #marks = h("div", { class: "marks", "aria-hidden": "true" });
  #paper = h("div", { class: "paper" }, this.#canvas, this.#marks);
  #frame = h(
    "div",
    { class: "frame", tabindex: "0", role: "group", "aria-label": "Picture of the page" },
    this.#paper,
  );
  #caption = h("span", { role: "status" });
  #earlier = this.#button("Previous page", "‹", () => this.#turn(-1));
  #later = this.#button("Next page", "›", () => this.#turn(1));
  #next = this.#button("Go to the next match", "", () => this.#toNextMatch());
  #out = this.#button("Zoom out", "−", () => this.#zoomBy(-1));
  #in = this.#button("Zoom in", "+", () => this.#zoomBy(1));
  #loading = new AbortController();
  /** @type {?Pages} */
  #pages = null;
  #zoom = 0;
  #match = -1;
  /** The page that is painted, and how wide. */
  #painted = { path: "", width: 0 };

  constructor() {
    const tools = [
      this.#earlier,
      this.#caption,
      this.#later,
      h("span", { class: "apart" }),
      this.#next,
      this.#out,
      this.#in,
    ];
    this.node = h(
      "figure",
      { class: "viewer" },
      h("div", { class: "controls" }, ...tools),
      this.#frame,
    );
    this.#frame.onpointermove = ({ buttons, pointerType, movementX, movementY }) => {
      if (buttons === 1 && pointerType === "mouse") this.#frame.scrollBy(-movementX, -movementY);
    };
    this.#frame.ondblclick = (event) => this.#zoomBy(this.#in.disabled ? -this.#zoom : 1, event);
    this.#frame.onkeydown = (event) => {
      const steps = { "+": 1, "=": 1, "-": -1 }[event.key];
      if (!event.ctrlKey && !event.metaKey && steps) this.#zoomBy(steps);
    };
  }

  /** @param {?Pages} pages */
  show(pages) {
    this.#loading.abort();
    const { signal } = (this.#loading = new AbortController());
    this.#pages = pages;
    this.#match = -1;
    this.#next.hidden = true;
    fill(this.#marks);
    const path = pages ? pagePath(pages.org, pages.id, pages.page) : "";
    if (path !== this.#painted.path) {
      this.#painted = { path, width: 0 };
      this.#canvas.width = 0;
      this.#paper.classList.add("blank");
      this.#zoomTo(0);
    }
    if (!pages) return;
    say(this.#caption, `Page ${pages.page}`);
    this.#canvas.ariaLabel = `Page ${pages.page}`;
    this.#earlier.hidden = this.#later.hidden = pages.first >= pages.last;
    this.#earlier.disabled = pages.page <= pages.first;
    this.#later.disabled = pages.page >= pages.last;
    this.#draw(pages, signal).then(() => this.#mark(pages, signal));
  }

  /** @param {string} name @param {string} text @param {() => void} onclick */
  #button(name, text, onclick) {
    return h(
      "button",
      { type: "button", class: "button quiet", "aria-label": name, title: name, onclick },
      text,
    );
  }

  /** @param {Pages} pages @param {AbortSignal} signal */
  async #draw({ api }, signal) {
    const needed = this.#frame.clientWidth * devicePixelRatio * (ZOOMS[this.#zoom] ?? 1);
    const width = WIDTHS.find((width) => width >= needed) ?? Math.max(...WIDTHS);
    if (width <= this.#painted.width) return;
    try {
      const picture = await fetchPicture(api, this.#painted.path, width, signal);
      if (signal.aborted || width <= this.#painted.width) return;
      this.#painted.width = width;
      paint(this.#canvas, picture);
      picture.close();
      this.#paper.classList.remove("blank");
    } catch (error) {
      if (!signal.aborted) say(this.#caption, failureOf(error).message);
    }
  }

  /** @param {Pages} pages @param {AbortSignal} signal */
  async #mark({ api, q }, signal) {
    if (!q || signal.aborted) return;
    // The text below has the same marks, so their failure needs no words of its own.
    /** @type {{marks: number[][]}} */
    const { marks } = await api
      .get(`${this.#painted.path}/marks?${queryString({ q })}`, signal)
      .catch(() => ({ marks: [] }));
    if (signal.aborted) return;
    const box = (/** @type {number[]} */ [left = 0, top = 0, right = 0, bottom = 0]) => {
      const node = h("span");
      node.style.inset = [top, 1 - right, 1 - bottom, left]
        .map((share) => `${share * 100}%`)
        .join(" ");
      return node;
    };
    fill(this.#marks, ...marks.map(box));
    this.#next.hidden = marks.length === 0;
    this.#next.textContent = `${marks.length} ${marks.length === 1 ? "match" : "matches"}`;
    this.#next.ariaLabel = `${this.#next.textContent}: go to the next`;
    this.#centre(this.#marks.firstElementChild?.getBoundingClientRect());
  }

  /** @param {number} step */
  #turn(step) {
    this.#frame.focus({ preventScroll: true });
    if (this.#pages) this.show({ ...this.#pages, page: this.#pages.page + step });
  }

  #toNextMatch() {
    const mark = this.#marks.children[++this.#match % this.#marks.children.length];
    if (!mark) return;
    // A word on a whole sheet is a few pixels high.
    while (mark.getBoundingClientRect().height < 10 && !this.#in.disabled)
      this.#zoomTo(this.#zoom + 1);
    this.#centre(mark.getBoundingClientRect());
    if (this.#pages) this.#draw(this.#pages, this.#loading.signal);
  }

  /** Keeps the point under the pointer, or else the middle, where it is. @param {number} steps @param {MouseEvent} [pointer] */
  #zoomBy(steps, pointer) {
    const [frame, before] = [
      this.#frame.getBoundingClientRect(),
      this.#paper.getBoundingClientRect(),
    ];
    const x = pointer?.clientX ?? frame.x + frame.width / 2;
    const y = pointer?.clientY ?? frame.y + frame.height / 2;
    this.#zoomTo(this.#zoom + steps);
    const after = this.#paper.getBoundingClientRect();
    const scale = after.width / before.width;
    this.#frame.scrollBy(
      after.x + (x - before.x) * scale - x,
      after.y + (y - before.y) * scale - y,
    );
    if (this.#in.disabled || this.#out.disabled) this.#frame.focus({ preventScroll: true });
    if (this.#pages) this.#draw(this.#pages, this.#loading.signal);
  }

  /** @param {number} zoom */
  #zoomTo(zoom) {
    this.#zoom = Math.max(0, Math.min(ZOOMS.length - 1, zoom));
    this.#paper.style.width = `${(ZOOMS[this.#zoom] ?? 1) * 100}%`;
    this.#out.disabled = this.#zoom === 0;
    this.#in.disabled = this.#zoom === ZOOMS.length - 1;
  }

  /** @param {DOMRect} [box] */
  #centre(box) {
    const frame = this.#frame.getBoundingClientRect();
    if (!box) return;
    this.#frame.scrollBy(
      box.x + box.width / 2 - frame.x - frame.width / 2,
      box.y + box.height / 2 - frame.y - frame.height / 2,
    );
  }
}
