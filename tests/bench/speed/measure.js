import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { Agent, request } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";

const agent = new Agent({ keepAlive: true });

/** The leanest client that Node has, so that the generator costs little. */
export function http(url, { method = "GET", headers, body } = {}) {
  return new Promise((done, fail) => {
    const read = (reply) => {
      const chunks = [];
      reply
        .on("data", (chunk) => chunks.push(chunk))
        .on("end", () => {
          const text = Buffer.concat(chunks).toString();
          return reply.statusCode < 300
            ? done(text)
            : fail(new Error(`${reply.statusCode} from ${url}: ${text.slice(0, 200)}`));
        });
    };
    // A server closes a connection that sat idle while a corpus was being generated.
    const sent = request(url, { agent, method, headers }, read);
    sent
      .on("error", (error) =>
        sent.reusedSocket ? done(http(url, { method, headers, body })) : fail(error),
      )
      .end(body);
  });
}

export async function seconds(work) {
  const began = performance.now();
  await work();
  return (performance.now() - began) / 1000;
}

/** One query at a time, after a warm-up. `search` gives a function that counts its hits, off the clock. */
export async function latencies(search, queries, warmUp = queries.slice(-30)) {
  for (const query of warmUp) await search(query);
  const timed = [];
  for (const query of queries) {
    let hits;
    const ms = 1000 * (await seconds(async () => (hits = await search(query))));
    timed.push({ ...query, ms, hits: hits() });
  }
  return timed;
}

/** Each engine in turn on a few queries at a time, so that a slow minute of the machine hits all alike. */
export async function inTurns(searches, queries, turn = 50) {
  const timed = searches.map(() => []);
  for (let at = 0; at < queries.length; at += turn) {
    for (const [which, search] of searches.entries())
      timed[which].push(
        ...(await latencies(search, queries.slice(at, at + turn), at ? [] : queries.slice(-30))),
      );
  }
  return timed;
}

export const percentile = (timed, percent) =>
  timed.map(({ ms }) => ms).sort((a, b) => a - b)[Math.ceil((timed.length * percent) / 100) - 1];
export const meanMs = (timed) => timed.reduce((sum, { ms }) => sum + ms, 0) / timed.length;
export const meanHits = (timed) => timed.reduce((sum, { hits }) => sum + hits, 0) / timed.length;

/** Queries a second from 16 clients, and the share of one core that the generator used. */
export async function throughput(search, queries, duration = 20_000) {
  const [end, before] = [performance.now() + duration, process.cpuUsage()];
  let sent = 0;
  const client = async () => {
    while (performance.now() < end) await search(queries[sent++ % queries.length]);
  };
  const took = await seconds(() => Promise.all(Array.from({ length: 16 }, client)));
  const { user, system } = process.cpuUsage(before);
  return { perSecond: sent / took, generator: (user + system) / 1e6 / took };
}

export function memory(pid) {
  const megabytes = (name) =>
    Number(readFileSync(`/proc/${pid}/status`, "utf8").match(new RegExp(`${name}:\\s+(\\d+)`))[1]) /
    1024;
  return { anonymous: megabytes("RssAnon"), mapped: megabytes("RssFile") };
}

/** Waits for background merges, as every engine is given time to. */
export async function untilIdle(pid) {
  const ticks = () =>
    execFileSync("awk", ["{print $14 + $15}", `/proc/${pid}/stat`], { encoding: "utf8" });
  for (let before = -Infinity; ticks() - before > 20; await sleep(4000)) before = ticks();
}
