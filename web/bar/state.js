/** @import {State} from "./types.js" */

/** @type {Readonly<State>} */
export const BLANK = { q: "", org: "", project: "", type: "", format: "", status: "", open: "" };

const SHORTEST_QUERY = 2;
const ROWS_AMONG_TYPES = 8;
export const ROWS_OF_ONE_TYPE = 25;

/** The text to search for, or "" while there is too little of it. @param {State} state */
export function queryOf({ q }) {
  return [...q.trim()].length < SHORTEST_QUERY ? "" : q.trim();
}

/** The only type to ask for, or "" for all. Only documents have a format. @param {State} state */
export function typeOf(state) {
  return state.type || (state.format || !queryOf(state) ? "documents" : "");
}

/** @param {Record<string, string | number>} values */
export function queryString(values) {
  const set = Object.entries(values).filter(([, value]) => value);
  return new URLSearchParams(set.map(([key, value]) => [key, String(value)])).toString();
}

/** @param {State} state @param {Record<string, string | number>} [paging] */
export function searchPath(state, paging) {
  const { org: orgId, project: projectId, format, status } = state;
  const type = typeOf(state);
  const limit = type ? ROWS_OF_ONE_TYPE : ROWS_AMONG_TYPES;
  return `/search?${queryString({ orgId, projectId, q: queryOf(state), type, format, status, limit, ...paging })}`;
}

/** @param {string} org @param {...string} rest */
export function orgPath(org, ...rest) {
  return `/organizations/${[org, ...rest].map(encodeURIComponent).join("/")}`;
}
