import { endOfWeek, inDays } from "./days.js";
import { searchPath } from "./state.js";

/** @import {Api} from "./api.js" */
/** @import {Page, State} from "./types.js" */
/** @typedef {Page & {title: string, filter: Partial<State>}} Slice A search with its first rows. */
/** @typedef {{overdue: Slice, due: Slice, ages: Slice[]}} Agenda */

const ROWS = 3;
/** Each bar of the chart, with its least and greatest age in days. @type {[string, number, number?][]} */
const AGES = [
  ["0–7 days", 0, 7],
  ["8–14", 8, 14],
  ["15–30", 15, 30],
  ["31–90", 31, 90],
  ["Over 90", 91],
];

/**
 * What the empty box opens on. Someone with nothing of their own due is shown everyone's.
 * @param {Api} api @param {State} state @returns {Promise<Agenda>}
 */
export async function loadAgenda(api, state) {
  /** @param {string} title @param {Partial<State>} filter @returns {Promise<Slice>} */
  async function slice(title, filter, limit = ROWS) {
    const path = searchPath({ ...state, ...filter }, { counts: "true", limit });
    const { documents, done } = await api.allEvents(path);
    if (done.errors.length) throw new Error(`Could not list: ${title}`);
    return { ...documents, title, filter };
  }
  const thisWeek = { state: "open", dueFrom: inDays(0), dueTo: endOfWeek() };
  /** @param {string} assignee @param {string} whose */
  const pressing = (assignee, whose) =>
    Promise.all([
      slice(`Overdue${whose}`, { assignee, overdue: "true", sort: "due" }),
      slice(`Due this week${whose}`, { assignee, ...thisWeek, sort: "due" }),
    ]);
  const [[overdue, due], ...ages] = await Promise.all([
    pressing("me", ", assigned to you").then((mine) =>
      mine.some(({ total }) => total) ? mine : pressing("", ""),
    ),
    ...AGES.map(([title, least, most]) => {
      const days = { createdFrom: most ? inDays(-most) : "", createdTo: inDays(-least) };
      return slice(title, { state: "open", ...days }, 1);
    }),
  ]);
  return { overdue, due, ages };
}
