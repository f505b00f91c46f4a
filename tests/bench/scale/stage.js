// What the load and sizing benchmarks share.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { constants, setPriority } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { ORG } from "../../support/scenario.js";
import { http } from "../speed/measure.js";

/** How often the site asks while a sync is under way. */
export const POLL_MS = 700;

/** Every search does its work, and nothing is logged for it. */
export const MEASURED = { OMNISEARCH_SEARCH__CACHE: "false", OMNISEARCH_LOG__LEVEL: "warn" };

export const headersOf = ({ cookie, token }) =>
  token ? { authorization: `Bearer ${token}` } : { cookie };

/** For a process that stands in for another machine. On Linux each thread has a priority of its own. */
export function giveWay(pid) {
  for (const thread of readdirSync(`/proc/${pid}/task`))
    setPriority(Number(thread), constants.priority.PRIORITY_LOW);
}

/** Gives the status once `caller`'s sync is no longer busy, however long that takes. */
export async function untilSynced(caller) {
  for (; ; await sleep(POLL_MS)) {
    const status = await caller.get("/api/sync");
    if (!status.busy) return status;
  }
}

export async function syncNow(caller) {
  assert.equal((await caller.send("POST", "/api/sync")).status, 202);
  return untilSynced(caller);
}

/** Of all seven types. */
export async function search(caller, q) {
  const url = `${caller.url}/search?${new URLSearchParams({ orgId: ORG, q })}`;
  const stream = await http(url, { headers: headersOf(caller) });
  assert.ok(stream.includes('"errors":[]'), `a type failed for ${q}`);
  return stream;
}
