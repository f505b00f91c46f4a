import { failureOf } from "./api.js";
import { fill, h, marked, quietButton, say } from "./dom.js";
import { day, pathOf, reference, sourceOf } from "./labels.js";
import { Links } from "./links.js";
import { originalLink } from "./original.js";
import { recordBody } from "./parts.js";
import { dueBadge, statusBadge } from "./row.js";
import { orgPath, queryString } from "./state.js";
import { Viewer } from "./viewer.js";

/** @import {Api} from "./api.js" */
/** @import {Result, WholeRecord} from "./types.js" */
/** @typedef {{api: Api, org: string, id: string, q: string, hit?: Result}} Subject `hit` is its row, if it is listed. */

/** Typing or a held arrow key passes over rows faster than this, and fetches none of them. */
const REST_MS = 70;
/** The last record stays this long while the next one loads, so that a quick change does not flash. */
const PATIENCE_MS = 250;
const PAGES_AT_ONCE = 5;

/** Where in ACC's folders a file is, or the file that a section or sheet was read from. @param {Result} result */
function whereabouts(result) {
  const { parentTitle, version, updatedBy } = result.meta;
  const path = pathOf(result).join(" / ");
  const facts = [
    parentTitle ? `From ${parentTitle} in ${path}` : path,
    version && `Version ${version}${updatedBy ? ` by ${updatedBy}` : ""}`,
  ];
  return path && h("p", { class: "byline" }, facts.filter(Boolean).join(" · "));
}

/** One whole record, beside the list or over it. */
export class Preview {
  #head = h("header");
  #problem = h("div", { class: "problem", role: "alert" });
  #body = h("div", { class: "body" });
  #viewer = new Viewer();
  #loading = new AbortController();
  /** @type {?Subject} */
  #subject = null;
  #shownId = "";
  /** @type {?Result} */
  #shown = null;
  /** The answer that is drawn. Drawing it again would undo a selection. */
  #shownRecord = "";
  /** Where the person has turned to in a file, or 0. */
  #turnedTo = 0;

  /** @param {() => void} onBack @param {(to: Result, from: Result) => void} onFollow */
  constructor(onBack, onFollow) {
    this.back = h("button", { type: "button", class: "back", onclick: onBack });
    this.links = new Links((to) => this.#shown && onFollow(to, this.#shown));
    this.node = h(
      "section",
      { class: "preview", "aria-label": "Preview", tabindex: "-1" },
      this.back,
      this.#head,
      this.#problem,
      this.#body,
    );
  }

  /** @param {?Subject} subject @param {boolean} atOnce Whether the person asked for it. @param {Result} [from] The record whose link led here. */
  show(subject, atOnce, from) {
    say(this.back, `Back to ${from ? reference(from) : "results"}`);
    this.back.classList.toggle("followed", from !== undefined);
    const key = (/** @type {?Subject} */ of) => JSON.stringify(of && [of.org, of.id, of.q, of.hit]);
    const changed = key(subject) !== key(this.#subject);
    this.#subject = subject;
    this.node.tabIndex = subject ? 0 : -1;
    if (atOnce || !subject) this.#introduce();
    if (!changed) return;
    this.#turnedTo = 0;
    this.#load(atOnce ? 0 : REST_MS);
  }

  reload() {
    this.#load(0);
  }

  /** Follows the link of the record that was last asked for. */
  openOriginal() {
    this.#introduce();
    this.#head.querySelector("a")?.click();
  }

  /** Puts away another record's text, and shows what the row already says. */
  #introduce() {
    const subject = this.#subject;
    if ((subject?.id ?? "") === this.#shownId) return;
    this.#shownId = subject?.id ?? "";
    this.#shownRecord = "";
    for (const part of [this.#head, this.#problem, this.#body]) fill(part);
    this.links.show([]);
    this.#viewer.show(null);
    if (subject?.hit) this.#showHead(subject, subject.hit);
  }

  /** @param {number} delay */
  #load(delay) {
    this.#loading.abort();
    const { signal } = (this.#loading = new AbortController());
    const subject = this.#subject;
    this.node.ariaBusy = String(subject !== null);
    if (!subject) return;
    setTimeout(() => signal.aborted || this.#introduce(), PATIENCE_MS);
    setTimeout(() => signal.aborted || this.#fetch(subject, signal), delay);
  }

  /** @param {Subject} subject @param {AbortSignal} signal */
  async #fetch(subject, signal) {
    const { api, org, id, q, hit } = subject;
    // A project manual has thousands of pages.
    const from =
      this.#turnedTo || (!hit || hit.type === "file" ? Number(hit?.meta.pageNumber) || 1 : 0);
    const pages = from && `${from}-${from + PAGES_AT_ONCE - 1}`;
    try {
      /** @type {WholeRecord} */
      const record = await api.get(
        `${orgPath(org, "records", id)}?${queryString({ q, pages })}`,
        signal,
      );
      this.#introduce();
      // Only the hit's address names the page that matched.
      this.#showRecord(
        subject,
        { ...record, meta: { ...record.meta, url: hit?.meta.url ?? record.meta.url } },
        record.lastPage ? from : 0,
      );
      this.links.load(api, orgPath(org, "records", id), signal);
    } catch (error) {
      if (signal.aborted) return;
      this.#introduce();
      this.#shownRecord = "";
      fill(this.#body);
      this.#fail(error, () => this.reload());
    }
    this.node.ariaBusy = "false";
  }

  /** @param {Subject} subject @param {WholeRecord} record @param {number} from The first page, of a file. */
  #showRecord(subject, record, from) {
    const before = this.#shownRecord;
    this.#shownRecord = JSON.stringify([record, from]);
    if (this.#shownRecord === before) return;
    this.#showHead(subject, record);
    fill(this.#problem);
    fill(
      this.#body,
      record.meta.hasPictures && this.#viewer.node,
      ...recordBody(record, this.links.node),
      from > 0 && this.#pager(from, record.lastPage ?? 0),
    );
    if (record.meta.hasPictures) this.#showPicture(subject, record);
    else if (!before || from) this.#scrollToMatch(subject.hit?.meta.pageNumber);
  }

  /** @param {Subject} subject @param {WholeRecord} record */
  #showPicture({ api, org, id, q, hit }, { type, meta, lastPage }) {
    const first = (type !== "file" && Number(meta.pageNumber)) || 1;
    const page = this.#turnedTo || Number(hit?.meta.pageNumber) || first;
    this.node.scrollTop = 0;
    this.#viewer.show({ api, org, id, q, page, first, last: Math.max(lastPage ?? 0, page) });
  }

  /** @param {Subject} subject @param {Result} result */
  #showHead({ api, org }, result) {
    this.#shown = result;
    const updated = result.meta.updatedAt && `Updated ${day(result.meta.updatedAt)}`;
    const link = originalLink(api, org, result, (error) =>
      this.#fail(error, () => this.openOriginal()),
    );
    const hadFocus = this.#head.matches(":focus-within");
    fill(
      this.#head,
      h(
        "div",
        { class: "line" },
        h("span", { class: "reference" }, reference(result)),
        statusBadge(result),
        dueBadge(result),
        link,
      ),
      h("h2", { dir: "auto" }, marked(result.title, result.titleRanges)),
      h(
        "p",
        { class: "byline" },
        [result.projectName, sourceOf(result), updated].filter(Boolean).join(" · "),
      ),
      whereabouts(result),
    );
    if (hadFocus) link?.focus();
  }

  /** @param {number} from @param {number} lastPage */
  #pager(from, lastPage) {
    /** @param {string} label @param {number} page */
    const turn = (label, page) =>
      quietButton(label, () => {
        this.node.focus();
        this.#turnedTo = page;
        this.reload();
      });
    const next = from + PAGES_AT_ONCE;
    return h(
      "div",
      { class: "pager" },
      from > 1 && turn("Earlier pages", Math.max(1, from - PAGES_AT_ONCE)),
      next <= lastPage && turn("Later pages", next),
    );
  }

  /** @param {string | null | undefined} page */
  #scrollToMatch(page) {
    this.node.scrollTop = 0;
    const mark = this.#body.querySelector(`[data-page="${Number(page)}"] mark`);
    const below = mark
      ? mark.getBoundingClientRect().bottom - this.node.getBoundingClientRect().bottom
      : 0;
    if (below > 0) this.node.scrollTop = below + this.node.clientHeight / 2;
  }

  /** @param {unknown} error @param {() => void} retry */
  #fail(error, retry) {
    const { message, status } = failureOf(error);
    if (status === 404)
      fill(this.#problem, h("p", {}, "This record is gone, or you may not see it."));
    else fill(this.#problem, h("p", {}, message), quietButton("Try again", retry));
  }
}
