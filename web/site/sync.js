import { failureOf } from "../bar/api.js";

/** @import {Api, Failure} from "../bar/api.js" */
/** @import {Me, SyncStatus} from "./types.js" */

const BUSY_POLL_MS = 700;
const FAILED_POLL_MS = 5000;
const IDLE_POLL_MS = 30_000;

/** Follows the caller's sync. It sends `change` after each look, and `records` when results may differ. */
export class SyncWatch extends EventTarget {
  /** @type {?SyncStatus} */
  status = null;
  /** @type {?Failure} */
  failure = null;
  #looking = new AbortController();
  #timer = 0;

  /** @param {Api} api @param {Me} me */
  constructor(api, me) {
    super();
    this.api = api;
    this.me = me;
    document.addEventListener("visibilitychange", () => document.hidden || this.look());
    window.addEventListener("online", () => this.look());
  }

  async look() {
    clearTimeout(this.#timer);
    this.#looking.abort();
    const { signal } = (this.#looking = new AbortController());
    const before = this.#fingerprint();
    try {
      [this.status, this.me] = await Promise.all([
        this.api.get("/api/sync", signal),
        this.api.get("/api/me", signal),
      ]);
      this.failure = null;
      if (this.#fingerprint() !== before) this.dispatchEvent(new Event("records"));
    } catch (error) {
      if (signal.aborted) return;
      this.failure = failureOf(error);
    }
    this.dispatchEvent(new Event("change"));
    const wait = this.failure ? FAILED_POLL_MS : this.status?.busy ? BUSY_POLL_MS : IDLE_POLL_MS;
    this.#timer = setTimeout(() => document.hidden || this.look(), wait);
  }

  async syncNow() {
    try {
      await this.api.send("POST", "/api/sync");
    } catch (error) {
      this.failure = failureOf(error);
      this.dispatchEvent(new Event("change"));
      return;
    }
    await this.look();
  }

  #fingerprint() {
    const { status, failure } = this;
    return JSON.stringify([
      failure?.message,
      status?.busy,
      status?.projects.map((row) => [
        row.projectId,
        row.items,
        row.awaitingDetails,
        row.lastSuccessAt,
      ]),
    ]);
  }
}
