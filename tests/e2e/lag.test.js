// A server whose index has fallen behind the database.
import assert from "node:assert/strict";
import { renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Client } from "../support/client.js";
import { SECRET_KEY } from "../support/keys.js";
import { startPostgres } from "../support/postgres.js";
import { scratch, until } from "../support/process.js";
import { omnisearch, run } from "../support/product.js";

const CRANE = { orgId: "acme", q: "crane" };
const line = (id, more) =>
  JSON.stringify({ id, type: "document", projectId: "yard", title: "Crane plan", ...more });
const upsert = (admin, ...lines) =>
  admin.send("POST", "/organizations/acme/records", lines.join("\n"));

async function serve(t, shared) {
  const env = { OMNISEARCH_DATA_DIR: scratch(), OMNISEARCH_SEARCH__RATE_LIMIT: "0", ...shared };
  const running = omnisearch(["serve", "--listen", "127.0.0.1:0"], env);
  t.after(() => running.stop("SIGKILL"));
  const [url] = await running.printed(/http\S+/);
  const isReady = async () => (await fetch(`${url}/health/ready`)).ok;
  await until("readiness", isReady);
  const [index, aside] = ["index", "aside"].map((name) => join(env.OMNISEARCH_DATA_DIR, name));
  return {
    env,
    key: async (...holder) =>
      new Client(url).withToken((await run(["token", "create", ...holder], env)).stdout.trim()),
    /** The files that are open go on answering, and nothing more can be committed. */
    stall() {
      renameSync(index, aside);
      writeFileSync(index, "");
    },
    resume() {
      rmSync(index);
      renameSync(aside, index);
      return until("recovery", isReady);
    },
  };
}

async function fleet(t) {
  const postgres = await startPostgres({ fsync: "off" });
  const shared = {
    OMNISEARCH_DATABASE_URL: postgres.url,
    OMNISEARCH_SECRET_KEY: SECRET_KEY,
  };
  const servers = [await serve(t, shared), await serve(t, shared)];
  t.after(postgres.stop);
  return servers;
}

async function fill(writer, reader, ids) {
  const [admin, kim] = [await writer.key("--admin"), await reader.key("--user", "kim@example.com")];
  await admin.send("PUT", "/organizations/acme", { name: "Acme" });
  await admin.send("PUT", "/organizations/acme/projects/yard", {
    name: "Yard",
    members: ["kim@example.com"],
  });
  await upsert(admin, ...ids.map((id) => line(id)));
  await until("the records", async () => (await kim.ids(CRANE)).length === ids.length);
  return { admin, kim };
}

async function throughMcp(caller, name, args) {
  const headers = {
    "content-type": "application/json",
    accept: "application/json, text/event-stream",
  };
  const body = JSON.stringify({
    jsonrpc: "2.0",
    id: 1,
    method: "tools/call",
    params: { name, arguments: args },
  });
  const text = await (await caller.fetch("/mcp", { method: "POST", headers, body })).text();
  const { documents } = JSON.parse(text.match(/{.*}/)[0]).result.structuredContent;
  return documents.map((result) => result.meta.sourceId).sort();
}

for (const [setting, start] of [
  ["a server of a fleet", fleet],
  ["a lone server", async (t) => Array(2).fill(await serve(t))],
]) {
  test(`${setting} that lags hides what has been withdrawn, and serves the rest`, async (t) => {
    const [writer, reader] = await start(t);
    const { admin, kim } = await fill(writer, reader, [
      "deleted",
      "kept",
      "restricted",
      "reworded",
    ]);
    const { id } = (await kim.all(CRANE)).find((result) => result.meta.sourceId === "deleted");
    reader.stall();

    await admin.send("DELETE", `/organizations/acme/records/${id}`);
    assert.deepEqual(await kim.ids(CRANE), ["kept", "restricted", "reworded"]);
    assert.equal((await kim.search(CRANE)).done.notice, undefined);
    await upsert(
      admin,
      line("restricted", { allow: ["boss@example.com"] }),
      line("reworded", { title: "Lift plan" }),
    );
    assert.deepEqual(await kim.ids(CRANE), ["kept"]);
    const { documents, done } = await kim.search({ ...CRANE, limit: 1 });
    assert.deepEqual([documents.results.length, documents.more], [1, false]);
    assert.match(done.notice, /just changed/);
    assert.deepEqual(await throughMcp(kim, "omnisearch", CRANE), ["kept"]);
    assert.deepEqual(await throughMcp(kim, "documents_list", { orgId: "acme" }), ["kept"]);

    await reader.resume();
    assert.deepEqual(await kim.ids({ orgId: "acme" }), ["kept", "reworded"]);
  });
}

test("an index answers while a reindex is pending, and not once the database is restored", async (t) => {
  const [writer, reader] = await fleet(t);
  const { kim } = await fill(writer, reader, ["a"]);
  const file = join(scratch(), "backup");
  reader.stall();
  assert.equal((await run(["reindex"], writer.env)).code, 0);
  assert.deepEqual(await kim.ids(CRANE), ["a"]);

  assert.equal((await run(["backup", file], writer.env)).code, 0);
  assert.equal(
    (await run(["restore", file, "--force"], { ...writer.env, OMNISEARCH_DATA_DIR: scratch() }))
      .code,
    0,
  );
  const refusal = await kim.fetch(`/search?${new URLSearchParams(CRANE)}`);
  assert.deepEqual([refusal.status, refusal.headers.has("retry-after")], [503, true]);
  assert.equal((await kim.fetch("/health/ready")).status, 503);
  await reader.resume();
  assert.deepEqual(await kim.ids(CRANE), ["a"]);
});
