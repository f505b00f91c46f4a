import { h } from "./dom.js";
import { day, words } from "./labels.js";

/** @import {State, Understood} from "./types.js" */

/** The filters that no picker shows, each by its parameters. @type {(keyof State)[][]} */
const UNPICKED = [["overdue"], ["dueFrom", "dueTo"], ["createdFrom", "createdTo"], ["sort"]];
/** @type {Record<string, string>} */
const ORDERS = { updated: "Newest first", due: "Soonest due first", number: "By number" };

/** Says what a filter does, or nothing if it is not known. @param {Record<string, string>} values */
function describe(values) {
  const [[parameter, value]] = Object.entries(values);
  const date = parameter.match(/^(.+)(From|To)$/)?.[1];
  if (date) {
    const [from, to] = [day(values[`${date}From`]), day(values[`${date}To`])];
    const days = from === to ? to : !from ? `by ${to}` : to ? `${from} – ${to}` : `from ${from}`;
    return `${words(date)} ${days}`;
  }
  return {
    assignee: `Assigned to ${value === "me" ? "you" : value}`,
    format: `${words(value)}s`,
    overdue: "Overdue",
    priority: `${words(value)} priority`,
    section: `${value.length > 2 ? "Section" : "Division"} ${value}`,
    sort: ORDERS[value],
    state: words(value),
  }[parameter];
}

/**
 * A chip for each filter that was read out of the words, and for each that no picker shows.
 * @param {State} state @param {Understood[]} understood
 * @param {(changes: (now: State) => Partial<State>) => void} onChange
 */
export function chips(state, understood, onChange) {
  /** @param {string} label @param {string} title @param {(now: State) => Partial<State>} changes */
  const chip = (label, title, changes) =>
    h("button", { class: "chip set", title, onclick: () => onChange(changes) }, label);
  const read = [...new Set(understood.map(({ text }) => text))].map((text) => {
    const entries = understood.filter((entry) => entry.text === text);
    const values = Object.fromEntries(entries.map(({ parameter, value }) => [parameter, value]));
    return chip(describe(values) ?? text, `Search for “${text}” as words instead`, (now) => ({
      asText: [now.asText, ...Object.keys(values)].filter(Boolean).join(),
    }));
  });
  const given = UNPICKED.flatMap((keys) => {
    if (!keys.some((key) => state[key]) || (state.layout && keys[0] === "sort")) return [];
    const label = describe(Object.fromEntries(keys.map((key) => [key, state[key]])));
    const cleared = Object.fromEntries(keys.map((key) => [key, ""]));
    return chip(label ?? words(keys[0]), "Remove this filter", () => cleared);
  });
  return [...read, ...given];
}
