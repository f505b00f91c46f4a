import assert from "node:assert/strict";
import { after, test } from "node:test";
import { until } from "../support/process.js";
import { startProduct } from "../support/product.js";
import { ORG, scenario } from "../support/scenario.js";

const product = await startProduct({ scenario: scenario(), env: { OMNISEARCH_DRAIN: "2s" } });
after(product.stop);
const [admin, bo] = [await product.key("--admin"), await product.signIn("BO")];
await bo.idle();
await bo.search({ orgId: ORG, q: "confidential" });

test("metrics cover latency, sync, budgets, the index and reconnects", async () => {
  const text = await (await admin.fetch("/metrics")).text();
  for (const name of [
    "search_seconds",
    "request_seconds",
    "sync_lag_seconds",
    "budget_used_ratio",
    "index_lag_changes",
    "people_needing_reconnect",
  ]) {
    assert.match(text, new RegExp(`^omnisearch_${name}\\S* [\\d.]+`, "m"));
  }
});

test("logs are JSON with the request's id, and hold no query", async () => {
  await bo.fetch("/api/me", { headers: { "x-request-id": "from-the-proxy" } });
  await until("the log line", () => product.running.stderr.includes("from-the-proxy"));
  for (const line of product.running.stderr.split("\n").slice(0, -1))
    assert.ok(JSON.parse(line).level);
  assert.doesNotMatch(product.running.stderr, /confidential/);
});

test("the audit log has sign-ins, keys and admins' writes, newest first", async () => {
  await admin.send("PUT", "/organizations/acme", { name: "Acme" });
  assert.deepEqual(
    (await admin.get("/api/admin/audit")).map(({ action }) => action),
    ["organization.put", "sign-in", "key.create"],
  );
});

test("Autodesk being down leaves the server ready, and SIGTERM does not", async () => {
  await product.sim.command({ op: "setDown", down: true });
  await bo.send("POST", "/api/sync");
  assert.equal((await bo.get("/health/ready")).status, "ok");
  const stopped = product.running.stop();
  await until("the drain", async () => (await bo.fetch("/health/ready")).status === 503);
  assert.equal(await stopped, 0);
});
