import { ZONE } from "./days.js";

/** @import {State} from "./types.js" */

/** The filters that only documents can pass. The search route has the same names for them. */
export const OF_DOCUMENTS = {
  format: "",
  state: "",
  assignee: "",
  overdue: "",
  dueFrom: "",
  dueTo: "",
  createdFrom: "",
  createdTo: "",
};
export const UNFILTERED = { type: "", ...OF_DOCUMENTS, status: "", sort: "" };

/** @type {Readonly<State>} */
export const BLANK = {
  q: "",
  org: "",
  project: "",
  ...UNFILTERED,
  asText: "",
  layout: "",
  open: "",
};

const SHORTEST_QUERY = 2;
const ROWS_AMONG_TYPES = 8;
export const ROWS_OF_ONE_TYPE = 25;

/** @param {Record<string, string>} state @param {object} keys */
const only = (state, keys) => Object.fromEntries(Object.keys(keys).map((key) => [key, state[key]]));
/** @param {State} state @param {object} keys */
const hasAny = (state, keys) => Object.values(only(state, keys)).some(Boolean);

/** The text to search for, or "" while there is too little of it. @param {{q: string}} state */
export function queryOf({ q }) {
  return [...q.trim()].length < SHORTEST_QUERY ? "" : q.trim();
}

/** The only type to ask for, or "" for all. @param {State} state */
export function typeOf(state) {
  const wantsDocuments = state.layout || hasAny(state, OF_DOCUMENTS) || !queryOf(state);
  return state.type || (wantsDocuments ? "documents" : "");
}

/** Whether anything but the words and the project shapes the results. @param {State} state */
export const isNarrowed = (state) => hasAny(state, UNFILTERED);

/** Whether nothing has been asked yet. @param {State} state */
export const isHome = (state) => !queryOf(state) && !isNarrowed(state) && !state.layout;

/** @param {Record<string, string | number>} values */
export function queryString(values) {
  const set = Object.entries(values).filter(([, value]) => value);
  return new URLSearchParams(set.map(([key, value]) => [key, String(value)])).toString();
}

/** @param {string} query @returns {State} */
export function stateOf(query) {
  return {
    ...BLANK,
    ...only({ ...BLANK, ...Object.fromEntries(new URLSearchParams(query)) }, BLANK),
  };
}

/** @param {State} state @param {Record<string, string | number>} [changes] */
export function searchPath(state, changes, route = "/search") {
  const { org: orgId, project: projectId, asText } = state;
  const type = typeOf(state);
  const limit = type ? ROWS_OF_ONE_TYPE : ROWS_AMONG_TYPES;
  const asked = { orgId, projectId, q: queryOf(state), ...only(state, UNFILTERED), type, asText };
  return `${route}?${queryString({ ...asked, tz: ZONE, limit, ...changes })}`;
}

/** @param {string} org @param {...string} rest */
export function orgPath(org, ...rest) {
  return `/organizations/${[org, ...rest].map(encodeURIComponent).join("/")}`;
}
