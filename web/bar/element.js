import { Api } from "./api.js";
import { Bar } from "./bar.js";
import { asksForSearch } from "./keys.js";

/** @import {GetToken, State} from "./types.js" */

const SPELLINGS = {
  server: ["server", "server-url", "url"],
  org: ["org", "org-id"],
  project: ["project", "project-id"],
};

/** `<omni-search>`: the search bar's face to the page that holds it. See docs/web.md. */
export class OmniSearch extends HTMLElement {
  static observedAttributes = [...Object.values(SPELLINGS).flat(), "inline"];

  /** @type {?GetToken} */
  #getToken = null;
  #connection = new AbortController();
  #configuring = false;
  #bar;

  constructor() {
    super();
    const root = this.attachShadow({ mode: "open" });
    this.#bar = new Bar(root, this.#setup(), (name, detail) =>
      this.dispatchEvent(new CustomEvent(name, { detail })),
    );
    // A property that was set before the upgrade hides its accessor.
    for (const name of ["getToken", "state"].filter((name) => Object.hasOwn(this, name))) {
      const value = Reflect.get(this, name);
      Reflect.deleteProperty(this, name);
      Reflect.set(this, name, value);
    }
  }

  get getToken() {
    return this.#getToken;
  }

  set getToken(getToken) {
    const replaced = this.#getToken && getToken;
    this.#getToken = getToken;
    // A framework may set a new function at every render, which must not restart the search.
    if (!replaced) this.#configure();
  }

  /** @returns {State} */
  get state() {
    return { ...this.#bar.state };
  }

  /** @param {Partial<State>} state */
  set state(state) {
    this.#bar.restore(state);
  }

  refresh() {
    return this.#bar.refresh();
  }

  focus() {
    this.#bar.focus();
  }

  connectedCallback() {
    const { signal } = (this.#connection = new AbortController());
    const bar = this.#bar;
    /** @param {Event} event */
    const closeFromOutside = (event) => event.composedPath().includes(this) || bar.setOpen(false);
    document.addEventListener("pointerdown", closeFromOutside, { signal });
    document.addEventListener("focusin", closeFromOutside, { signal });
    document.addEventListener("keydown", (event) => this.#shortcut(event), { signal });
    window.addEventListener("online", () => bar.retryIfFailed(), { signal });
    this.#configure();
  }

  disconnectedCallback() {
    this.#connection.abort();
    this.#bar.stop();
  }

  /** @param {string} _name @param {?string} before @param {?string} after */
  attributeChangedCallback(_name, before, after) {
    if (before !== after) this.#configure();
  }

  /** @param {KeyboardEvent} event */
  #shortcut(event) {
    if (!asksForSearch(event) || this.hasAttribute("no-shortcuts") || !this.getClientRects().length)
      return;
    event.preventDefault();
    this.focus();
  }

  /** Waits for the rest of the changes that the page is making now. */
  async #configure() {
    if (this.#configuring) return;
    this.#configuring = true;
    await Promise.resolve();
    this.#configuring = false;
    if (this.isConnected) this.#bar.configure(this.#setup());
  }

  #setup() {
    const [server, org, project] = Object.values(SPELLINGS).map((names) =>
      names.map((name) => this.getAttribute(name)).find(Boolean),
    );
    const api = new Api(
      server ?? new URL(import.meta.url).origin,
      this.#getToken && (() => this.#getToken?.()),
    );
    return {
      api,
      fixed: { ...(org && { org }), ...(project && { project }) },
      inline: this.hasAttribute("inline"),
    };
  }
}

if (!customElements.get("omni-search")) customElements.define("omni-search", OmniSearch);
