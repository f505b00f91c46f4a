// One omnisearch server, as the benchmarks load and search it.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { freePort, scratch, until } from "../../support/process.js";
import { omnisearch, run } from "../../support/product.js";
import { CALLERS, PROJECTS, batches, records } from "./corpus.js";
import { http, seconds, untilIdle } from "./measure.js";

export function line({ id, type, project, format, number, title, text, viewers, facts }) {
  const meta = {
    document: { format, documentId: number, ...facts },
    drawing: { drawingNumber: number },
    spec: { divisionCode: number.slice(0, 2), sectionCodeTail: number.slice(2) },
  }[type];
  const body = ["drawing", "spec", "file"].includes(type)
    ? { pages: text.match(/.{1,600}(\s|$)/g) }
    : { text };
  return JSON.stringify({
    id: String(id),
    type,
    projectId: `p${project}`,
    title,
    meta,
    allow: viewers.map((caller) => `${caller}@example.com`),
    ...body,
  });
}

export const membersOf = (project) => CALLERS.filter((caller) => caller !== "five" || project < 5);

/** `program` is the binary, by default the one under test. `settings` are more of its environment. */
export async function startServer({ folder = scratch(), program, settings } = {}) {
  const url = `http://127.0.0.1:${await freePort()}`;
  const isLoaded = existsSync(join(folder, "index"));
  const env = {
    OMNISEARCH_DATA_DIR: folder,
    OMNISEARCH_LISTEN: url.slice(7),
    OMNISEARCH_SEARCH__CACHE: "false",
    OMNISEARCH_SEARCH__RATE_LIMIT: "0",
    OMNISEARCH_LOG__LEVEL: "warn",
    ...settings,
  };
  const headers = {};
  const useKey = (caller, key) => (headers[caller] = { authorization: `Bearer ${key}` });
  for (const caller of ["admin", ...CALLERS]) {
    const holder = caller === "admin" ? ["--admin"] : ["--user", `${caller}@example.com`];
    const { stdout } = await run(["token", "create", ...holder], env, { program });
    useKey(caller, stdout.trim());
  }
  let running;

  function start(changes) {
    running = omnisearch(["serve"], { ...env, ...changes }, { program });
    return until("readiness", () => http(`${url}/health/ready`).catch(() => false));
  }

  const write = (method, path, body) =>
    http(`${url}/organizations/o${path}`, { method, headers: headers.admin, body });
  const putProject = (project, callers) =>
    write(
      "PUT",
      `/projects/p${project}`,
      JSON.stringify({
        name: `Job ${project}`,
        members: callers.map((caller) => `${caller}@example.com`),
      }),
    );

  /** Gives the seconds until the records are searchable, and from then until the server is idle. */
  async function load(count) {
    await write("PUT", "", JSON.stringify({ name: "Builders" }));
    for (let project = 0; project < PROJECTS; project++)
      await putProject(project, membersOf(project));
    const bodies = Array.from(batches(records(count), 20_000), (batch) =>
      Buffer.from(batch.map(line).join("\n")),
    );
    async function send() {
      while (bodies.length) {
        const { rejectedCount } = JSON.parse(await write("POST", "/records", bodies.shift()));
        if (rejectedCount) throw new Error("lines were rejected");
      }
    }
    const ingest = await seconds(() => Promise.all([send(), send()]));
    return { ingest, merging: await seconds(() => untilIdle(running.child.pid)) };
  }

  async function search({ q, caller }, type, others) {
    const query = new URLSearchParams({
      orgId: "o",
      ...(type && { type }),
      ...(q && { q }),
      ...others,
    });
    const stream = await http(`${url}/search?${query}`, { headers: headers[caller] });
    if (!stream.includes('"errors":[]')) throw new Error(`${query} failed`);
    return () => stream.split('"sourceId"').length - 1;
  }

  async function documentsSeenBy(caller) {
    const list = `${url}/search?orgId=o&type=documents&counts=true`;
    return Number((await http(list, { headers: headers[caller] })).match(/"total":(\d+)/)[1]);
  }

  await start();
  return {
    folder,
    isLoaded,
    backlog: async () =>
      JSON.parse(await http(`${url}/api/admin/backlog`, { headers: headers.admin })).meaning,
    start,
    write,
    putProject,
    load,
    search,
    useKey,
    documentsSeenBy,
    pid: () => running.child.pid,
    stop: () => running.stop(),
  };
}
