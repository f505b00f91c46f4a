// A contractor with a thousand people: the corpus, with each project behind one of the three sorts of
// access, on a server of its own.
import { spawn } from "node:child_process";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { binary } from "../../support/product.js";
import { PROJECTS, batches, records } from "./corpus.js";
import { untilIdle } from "./measure.js";
import { seeded } from "./random.js";
import { startServer } from "./server.js";

/**
 * @typedef {object} Person
 * @property {string} name
 * @property {number[]} projects
 * @property {boolean} [seesAll] Whether they see every record of their projects.
 * @property {Person} [peer] The one of the three callers who sees as much as they do.
 */

const SORTS = ["ACC grants", "native membership", "allow lists"];
/** How many people are in how many projects of each sort. */
const RANKS = [
  { people: 100, projects: 60 },
  { people: 300, projects: 10 },
  { people: 600, projects: 2 },
];
const GRANTED_PERCENT = 80;
const NAMES_ON_A_LIST = 6;

const ALL_PROJECTS = Array.from({ length: PROJECTS }, (_, project) => project);
const sortOf = (project) => SORTS[project % SORTS.length];
const projectsOf = (sort) => ALL_PROJECTS.filter((project) => sortOf(project) === sort);
const isInAcc = (project) => sortOf(project) === "ACC grants";
const address = ({ name }) => `${name}@example.com`;

/** @returns {Person[]} */
function makeStaff() {
  const [random, staff] = [seeded(5), []];
  const draw = (from, count) =>
    Array.from({ length: count }, () => from.splice(random.below(from.length), 1)[0]);
  for (const rank of RANKS) {
    const first = staff.length;
    while (staff.length < first + rank.people) {
      const projects = SORTS.flatMap((sort) => draw(projectsOf(sort), rank.projects));
      staff.push({ name: `person${staff.length}`, projects });
      staff.at(-1).peer = staff[first];
    }
  }
  return staff;
}

export const STAFF = makeStaff();
/** @type {Record<string, Person>} Each sees as much as one sort of access can show, or all three. */
export const OVERSEERS = Object.fromEntries([
  ...SORTS.map((sort, at) => [
    sort,
    { name: `overseer${at}`, projects: projectsOf(sort), seesAll: true },
  ]),
  ["all three", { name: "overseer", projects: ALL_PROJECTS, seesAll: true }],
]);
const EVERYONE = [...STAFF, ...Object.values(OVERSEERS)];
const MEMBERS = ALL_PROJECTS.map((project) =>
  EVERYONE.filter(({ projects }) => projects.includes(project)),
);
const OVERSEEING = MEMBERS.map((members) => members.filter(({ seesAll }) => seesAll));

/** One of the corpus's records as the store keeps it, with its project's id. */
function stored({ id, type, project, format, number, title, text, facts }, random) {
  const { status, assignee, ...others } = facts;
  const hasPages = ["drawing", "spec", "file"].includes(type);
  const record = {
    id: `r${String(id).padStart(8, "0")}`,
    kind: type,
    source: isInAcc(project) ? "acc" : "native",
    sourceId: String(id),
    title,
    number: number || undefined,
    updatedAt: `${facts.createdAt}T12:00:00Z`,
    parts: hasPages
      ? text.match(/.{1,600}(\s|$)/g).map((text, at) => ({ place: "page", text, page: at + 1 }))
      : [{ place: "description", text }],
  };
  if (type === "document") {
    const meta = { ...others, _assignees: `email:${assignee}\t${assignee}\n` };
    Object.assign(record, { format, status, meta });
  }
  if (sortOf(project) === "allow lists") {
    const named = Array.from({ length: NAMES_ON_A_LIST }, () => random.pick(MEMBERS[project]));
    record.allow = [...new Set([...named, ...OVERSEEING[project]])].map(address);
  }
  return [`p${project}`, record];
}

/** Starts the program that writes to the store what only sync could. */
function startStandIn(folder) {
  const program = join(dirname(binary), "examples/sync_stand_in");
  const child = spawn(program, [folder], { stdio: ["pipe", "pipe", "inherit"] });
  const replies = createInterface(child.stdout)[Symbol.asyncIterator]();
  async function order(orders) {
    child.stdin.write(`${JSON.stringify(orders)}\n`);
    const { value, done } = await replies.next();
    if (done) throw new Error("sync_stand_in has failed");
    return JSON.parse(value);
  }
  return { order, stop: () => child.stdin.end() };
}

async function fill(order, count) {
  const random = seeded(6);
  for (const batch of batches(records(count), 10_000))
    await order([{ put: batch.map((record) => stored(record, random)) }]);
  for (const project of ALL_PROJECTS.filter(isInAcc)) {
    const grant = (person) => ({
      email: address(person),
      project: `p${project}`,
      percent: person.seesAll ? 100 : GRANTED_PERCENT,
    });
    await order(MEMBERS[project].map((person) => ({ grant: grant(person) })));
  }
}

/**
 * @param {{ count: number, folder?: string }} options `folder` keeps the data for another run.
 */
export async function startCompany({ count, folder }) {
  // Nothing confirms the grants again, and a kept folder must outlast them.
  const server = await startServer({ folder, settings: { OMNISEARCH_SYNC__GRANT_TTL: "3650d" } });
  const listMembers = (project, without) =>
    server.putProject(
      project,
      MEMBERS[project]
        .filter((own) => !isInAcc(project) && own !== without)
        .map(({ name }) => name),
    );
  await server.write("PUT", "", JSON.stringify({ name: "Builders" }));
  for (const project of ALL_PROJECTS) await listMembers(project);
  const { order, stop } = startStandIn(server.folder);
  if (!server.isLoaded) await fill(order, count);
  const keys = await order(EVERYONE.map((person) => ({ key: { email: address(person) } })));
  EVERYONE.forEach(({ name }, at) => server.useKey(name, keys[at]));
  await untilIdle(server.pid());

  const random = seeded(7);
  /** @type {Map<Person, number>} The native project that each has been taken out of. */
  const absences = new Map();

  /**
   * Revokes one of their ACC items, or takes them out of a native project, or puts them back.
   * @param {Person} person
   */
  async function changeAccess(person) {
    const project = absences.get(person) ?? random.pick(person.projects);
    if (isInAcc(project))
      return order([{ revoke: { email: address(person), project: `p${project}` } }]);
    if (absences.delete(person)) return listMembers(project);
    absences.set(person, project);
    return listMembers(project, person);
  }

  return {
    server,
    changeAccess,
    /** Whoever is out of a project, and so should have the next change. */
    absent: () => [...absences.keys()][0],
    stop: () => Promise.all([stop(), server.stop()]),
  };
}
