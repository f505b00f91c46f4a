import { h, offer } from "./dom.js";
import { FORMATS, TYPES, words } from "./labels.js";

/** @import {Scope} from "./scope.js" */
/** @import {Named, Result, State} from "./types.js" */

const COMMON_STATUSES = [
  "open",
  "answered",
  "closed",
  "draft",
  "submitted",
  "pending",
  "in_progress",
  "in_review",
  "completed",
  "required",
  "void",
];
const MOST_STATUSES = 40;

/** @param {Named[]} [listed] */
const byName = (listed = []) => listed.map(({ id, name }) => [id, name]);
/** @param {Iterable<string>} names */
const inWords = (names) => [...names].map((name) => [name, words(name)]);

/** The pickers for organization, project, type, format and status. */
export class Filters {
  #statuses = new Set(COMMON_STATUSES);
  /** @type {Named[]} */
  #orgs = [];
  #selects;

  /** @param {(changes: Partial<State>) => void} onChange */
  constructor(onChange) {
    /** @param {string} label @param {(value: string) => Partial<State>} changes */
    const select = (label, changes) =>
      h("select", {
        "aria-label": label,
        onchange: (event) => onChange(changes(event.target.value)),
      });
    this.#selects = {
      org: select("Organization", (org) => ({ org, project: "" })),
      project: select("Project", (project) => ({ project })),
      type: select("Type", (type) => (type === "documents" ? { type } : { type, format: "" })),
      format: select("Format", (format) => (format ? { format, type: "documents" } : { format })),
      status: select("Status", (status) => ({ status })),
    };
    this.node = h("div", { class: "filters waiting" }, ...Object.values(this.#selects));
  }

  /** Imported logs have statuses of their own, which are offered once they have been seen. @param {Result[]} results */
  #learn(results) {
    for (const { meta } of results) {
      // The API reads a comma as "or".
      if (meta.status && !meta.status.includes(",") && this.#statuses.size < MOST_STATUSES)
        this.#statuses.add(meta.status.toLowerCase());
    }
  }

  /**
   * @param {State} state @param {?Scope} scope
   * @param {Partial<State>} fixed What the page has set, and so is not offered.
   * @param {Result[]} results
   */
  show(state, scope, fixed, results) {
    this.#learn(results);
    this.#orgs = scope?.orgs ?? this.#orgs;
    const choices = {
      org: byName(this.#orgs),
      project: [["", "All projects"], ...byName(scope?.projects)],
      type: [["", "All types"], ...inWords(TYPES)],
      format: [["", "Any format"], ...inWords(FORMATS)],
      status: [["", "Any status"], ...inWords(this.#statuses)],
    };
    for (const key of /** @type {(keyof typeof choices)[]} */ (Object.keys(choices))) {
      const [select, value] = [this.#selects[key], state[key]];
      const isPlace = key === "org" || key === "project";
      if (value && !choices[key].some(([id]) => id === value))
        choices[key].push([value, isPlace ? "Not available" : words(value)]);
      offer(select, choices[key], value);
      select.hidden = key in fixed;
      select.classList.toggle("set", key !== "org" && value !== "");
      select.classList.toggle("only", key === "org" && choices.org.length < 2);
    }
    // They stay while another organization loads, because one of them has the focus.
    if (scope) this.node.classList.toggle("waiting", !scope.orgs.length);
  }
}
