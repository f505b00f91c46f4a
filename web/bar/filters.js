import { h, offer } from "./dom.js";
import { FORMATS, TYPES, words } from "./labels.js";
import { OF_DOCUMENTS } from "./state.js";

/** @import {Scope} from "./scope.js" */
/** @import {Counts, Facet, Named, Result, State} from "./types.js" */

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
/** Marks the choices of the status picker that set `state`, which spans every source's words. */
const STATE = "state:";

/** @param {Named[]} [listed] */
const byName = (listed = []) => listed.map(({ id, name }) => [id, name]);
/** @param {Iterable<string>} names */
const inWords = (names) => [...names].map((name) => [name, words(name)]);

/** The pickers for organization, project, type, format, status and assignee, with their counts. */
export class Filters {
  #statuses = new Set(COMMON_STATUSES);
  /** @type {Named[]} */
  #orgs = [];
  /** They outlast their counts, so that the picker does not empty at each key. @type {Facet[]} */
  #assignees = [];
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
      type: select("Type", (type) =>
        type === "documents" ? { type } : { type, ...OF_DOCUMENTS, layout: "" },
      ),
      format: select("Format", (format) => (format ? { format, type: "documents" } : { format })),
      status: select("Status", (value) =>
        value.startsWith(STATE)
          ? { state: value.slice(STATE.length), status: "", type: "" }
          : { state: "", status: value },
      ),
      assignee: select("Assignee", (assignee) => ({ assignee, ...(assignee && { type: "" }) })),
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
   * @param {Result[]} results @param {?Counts} counts
   */
  show(state, scope, fixed, results, counts) {
    this.#learn(results);
    this.#orgs = scope?.orgs ?? this.#orgs;
    this.#assignees = scope ? (counts?.facets.assignee ?? this.#assignees) : [];
    /** @param {string} label @param {number} [count] */
    const withCount = (label, count) => (count ? `${label} (${count.toLocaleString()})` : label);
    /** @param {string} facet @param {string[][]} listed */
    const counted = (facet, listed, prefix = "") => {
      const found = new Map(counts?.facets[facet]?.map(({ value, count }) => [value, count]));
      return listed.map(([id, label]) => [prefix + id, withCount(label, found.get(id))]);
    };
    const states = ["open", "closed"].map((name) => [name, `All ${name}`]);
    const assignees = this.#assignees.map(({ value, label }) => [value, label]);
    const choices = {
      org: byName(this.#orgs),
      project: [["", "All projects"], ...counted("project", byName(scope?.projects))],
      type: [
        ["", "All types"],
        ...TYPES.map((type) => [type, withCount(words(type), counts?.totals[type])]),
      ],
      format: [["", "Any format"], ...counted("format", inWords(FORMATS))],
      status: [["", "Any status"], ...counted("state", states, STATE), ...inWords(this.#statuses)],
      assignee: [
        ["", "Any assignee"],
        ["me", "Assigned to you"],
        ...counted("assignee", assignees),
      ],
    };
    const values = { ...state, status: state.state ? STATE + state.state : state.status };
    for (const key of /** @type {(keyof typeof choices)[]} */ (Object.keys(choices))) {
      const [select, value] = [this.#selects[key], values[key]];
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
