import assert from "node:assert/strict";
import { readFileSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { startProduct } from "../support/product.js";
import { ORG, scenario } from "../support/scenario.js";

const product = await startProduct({
  scenario: scenario(),
  env: { OMNISEARCH_LOG__LEVEL: "trace" },
});
after(product.stop);

async function assertDetour(response, words, link) {
  const page = await response.text();
  assert.match(response.headers.get("content-type"), /text\/html/);
  assert.ok(response.status >= 400);
  assert.match(page, words);
  assert.ok(page.includes(`href="${link}"`), page);
}

/** Bo is no project admin, and may not list the members. */
const isSynced = ({ module, state }) => state === (module === "members" ? "unavailable" : "ok");

test("sign-in uses PKCE, changes the cookie and returns to next", async () => {
  const ann = product.anonymous();
  const authorize = new URL((await ann.fetch("/auth/login")).headers.get("location"));
  assert.equal(authorize.searchParams.get("code_challenge_method"), "S256");
  const early = Object.assign(product.anonymous(), { cookie: ann.cookie });

  const response = await ann.fetch(
    await ann.visitAutodesk("user=ANN", "/auth/login?next=/%3Fq%3Dleak"),
  );
  assert.equal(response.headers.get("location"), "/?q=leak");
  assert.match(
    response.headers.get("set-cookie"),
    /HttpOnly; SameSite=Lax; Path=\/; Max-Age=25\d{5}$/,
  );
  const me = await ann.get("/api/me");
  assert.deepEqual(me, {
    id: "ANN",
    name: "Ann Okafor",
    email: "ann@example.com",
    role: "member",
    acc: "connected",
  });
  assert.equal((await early.fetch("/api/me")).status, 401);
});

test("next cannot leave the site", async () => {
  const ann = product.anonymous();
  const response = await ann.fetch(
    await ann.visitAutodesk("user=ANN", "/auth/login?next=//elsewhere.invalid"),
  );
  assert.equal(response.headers.get("location"), "/");
});

test("two tabs can each finish their sign-in", async () => {
  const ann = product.anonymous();
  for (const callback of [
    await ann.visitAutodesk("user=ANN"),
    await ann.visitAutodesk("user=ANN"),
  ]) {
    assert.equal((await ann.fetch(callback)).status, 303);
  }
});

test("refused consent, a stale code and a reloaded callback each get a page with a way on", async () => {
  const bo = product.anonymous();
  await assertDetour(
    await bo.fetch(await bo.visitAutodesk("deny=1")),
    /needs your permission/,
    "/auth/login?next=%2F",
  );
  const stale = (await bo.visitAutodesk("user=BO")).replace(/code=[^&]+/, "code=spent");
  await assertDetour(await bo.fetch(stale), /has expired/, "/auth/login?next=%2F");
  assert.equal((await bo.fetch("/api/me")).status, 401);

  const callback = await bo.visitAutodesk("user=BO");
  await bo.fetch(callback);
  await assertDetour(await bo.fetch(callback), /already signed in/, "/");
  assert.doesNotMatch(
    await (await bo.fetch("/auth/callback?error=<b>call+us</b>")).text(),
    /call us/,
  );
});

test("a callback works only in the browser that began it", async () => {
  const [bo, other] = [product.anonymous(), product.anonymous()];
  const callback = await bo.visitAutodesk("user=BO");
  await other.fetch("/auth/login");
  await assertDetour(await other.fetch(callback), /another browser/, "/auth/login?next=%2F");
  assert.equal((await other.fetch("/api/me")).status, 401);
  assert.equal((await bo.fetch(callback)).status, 303);
});

test("a change needs our own Origin, and signing out ends the cookie for good", async () => {
  const ann = await product.signIn("ANN");
  for (const path of ["/auth/logout", "/api/sync"]) {
    for (const headers of [{}, { origin: "null" }, { origin: `${product.url}.invalid` }]) {
      assert.equal((await ann.fetch(path, { method: "POST", headers })).status, 403);
    }
  }
  assert.equal(
    (await ann.fetch("/api/me", { headers: { authorization: "Bearer wrong" } })).status,
    401,
  );
  const copy = Object.assign(product.anonymous(), { cookie: ann.cookie });
  assert.equal((await ann.send("POST", "/auth/logout")).status, 204);
  assert.equal((await copy.fetch("/api/me")).status, 401);
});

test("a 5xx on refresh keeps the connection, and invalid_grant asks for a new sign-in", async () => {
  const bo = await product.signIn("BO");
  await bo.idle();
  const outage = {
    op: "fault",
    route: "token.refresh",
    times: 1000,
    kind: { type: "status", status: 503 },
  };
  await product.sim.command({ op: "expireAccessTokens" }, outage);
  assert.ok(
    (await bo.sync()).projects.every(
      ({ module, state }) => state === "failed" || module === "members",
    ),
  );
  assert.equal((await bo.get("/api/me")).acc, "connected");

  await product.sim.command({ op: "clearFaults" });
  assert.ok((await bo.sync()).projects.every(isSynced));

  await product.sim.command({ op: "revokeUser", user: "BO" });
  assert.match((await bo.sync()).notice, /Sign in again/);
  assert.equal((await bo.get("/api/me")).acc, "reconnect");
  await bo.signIn("BO");
  assert.equal((await bo.get("/api/me")).acc, "connected");
});

test("no token or cookie is in the data folder or the log", async () => {
  const ann = await product.signIn("ANN");
  await ann.idle();
  const folder = product.env.OMNISEARCH_DATA_DIR;
  const files = readdirSync(folder).filter((name) => name.startsWith("omnisearch.db"));
  const written =
    files.map((name) => readFileSync(join(folder, name), "latin1")).join() + product.running.stderr;
  const tokens = Object.values(await product.sim.tokens()).flat();
  assert.ok(tokens.length > 2 && written.includes("Ann Okafor"));
  for (const secret of [...tokens, ann.cookie.split("=")[1], "sim-secret"])
    assert.ok(!written.includes(secret));
  assert.equal(statSync(join(folder, "secret.key")).mode & 0o777, 0o600);
});

test("a public client behind https signs in and refreshes, with a Secure cookie", async (t) => {
  const env = { OMNISEARCH_PUBLIC_URL: "https://search.invalid" };
  const open = await startProduct({ scenario: scenario(), env, simulator: { clientSecret: null } });
  t.after(open.stop);
  const bo = open.anonymous();
  assert.match(
    (await bo.fetch(await bo.visitAutodesk("user=BO"))).headers.get("set-cookie"),
    /; Secure/,
  );
  await open.sim.command({ op: "expireAccessTokens" });
  assert.ok((await bo.sync()).projects.every(isSynced));
  assert.deepEqual(await bo.ids({ orgId: ORG, q: "stair" }), ["issue-1"]);
});
