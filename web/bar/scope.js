import { orgPath } from "./state.js";

/** @import {Api} from "./api.js" */
/** @import {Named, State} from "./types.js" */
/** @typedef {{orgs: Named[], projects: Named[], org: string, rememberedProject: string}} Scope */

/** @param {Api} api */
const storageKey = (api) => `omnisearch:scope:${api.server}`;

/** @param {Api} api @returns {Partial<State>} */
function recall(api) {
  try {
    return JSON.parse(localStorage.getItem(storageKey(api)) ?? "") ?? {};
  } catch {
    return {};
  }
}

/** @param {Api} api @param {State} state */
export function remember(api, { org, project }) {
  try {
    localStorage.setItem(storageKey(api), JSON.stringify({ org, project }));
  } catch {
    // Storage can be blocked or full. The choice then lasts as long as the page.
  }
}

/** Spells an id as the server does, if it is listed. @param {Named[]} listed @param {string} [wanted] */
export function listedId(listed, wanted = "") {
  return listed.find(({ id }) => id === wanted || id === wanted.toLowerCase().replace(/^b\./, ""))
    ?.id;
}

/**
 * Lists what may be searched. An organization that was asked for is kept even if it is not listed,
 * so that the server says why it is closed. A remembered one is dropped.
 * @param {Api} api @param {string} asked @param {AbortSignal} signal
 * @returns {Promise<Scope>}
 */
export async function loadScope(api, asked, signal) {
  /** @type {Named[]} */
  const orgs = await api.get("/organizations", signal);
  const remembered = asked ? {} : recall(api);
  const org = listedId(orgs, asked || remembered.org) ?? (asked || (orgs[0]?.id ?? ""));
  const projects = listedId(orgs, org) ? await api.get(orgPath(org, "projects"), signal) : [];
  return { orgs, projects, org, rememberedProject: listedId(projects, remembered.project) ?? "" };
}
