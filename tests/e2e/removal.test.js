// Removing projects, organizations and people.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { startRelay } from "../browser/relay.js";
import { approve } from "../support/oauth.js";
import { scratch, until } from "../support/process.js";
import { startProduct } from "../support/product.js";
import { ORG, TOWER, scenario } from "../support/scenario.js";

async function start(t, options) {
  const product = await startProduct({ scenario: scenario(), ...options });
  t.after(product.stop);
  return { product, admin: await product.key("--admin") };
}

const status = async (caller, method, path) => (await caller.send(method, path)).status;
const audited = async (admin, action) =>
  (await admin.get("/api/admin/audit"))
    .filter((entry) => entry.action === action)
    .map((entry) => entry.target);

/** Gives the project a record named `note` and a file, and makes Kim a member. */
async function fill(admin, org, project, note) {
  const path = `/organizations/${org}/projects/${project}`;
  assert.equal(
    (await admin.send("PUT", path, { name: project, members: ["kim@example.com"] })).status,
    200,
  );
  await admin.send(
    "POST",
    `/organizations/${org}/records`,
    JSON.stringify({ id: note, type: "document", projectId: project, title: "Crane plan" }),
  );
  const form = new FormData();
  form.append("file", new Blob(["crane notes"]), "notes.txt");
  assert.equal((await admin.send("POST", `${path}/files`, form)).status, 200);
  const [file] = await admin.all({ orgId: org, projectId: project, type: "files" });
  return `/organizations/${org}/records/${file.id}/file`;
}

test("a removed project is gone for everyone, and one made under its id inherits nothing", async (t) => {
  const { product, admin } = await start(t);
  const kim = await product.key("--user", "kim@example.com");
  await admin.send("PUT", "/organizations/acme", { name: "Acme" });
  const [yardFile, depotFile] = [
    await fill(admin, "acme", "yard", "a"),
    await fill(admin, "acme", "depot", "b"),
  ];
  assert.deepEqual(await kim.ids({ orgId: "acme", q: "crane" }), ["a", "b"]);

  assert.equal(await status(admin, "DELETE", "/organizations/acme/projects/yard"), 204);
  for (const caller of [kim, admin]) {
    assert.deepEqual(await caller.ids({ orgId: "acme", q: "crane" }), ["b"]);
    assert.deepEqual(await caller.ids({ orgId: "acme", type: "projects" }), ["depot"]);
    assert.equal(await status(caller, "GET", yardFile), 404);
    assert.equal(await (await caller.fetch(depotFile)).text(), "crane notes");
  }
  for (const unknown of [
    "acme/projects/yard",
    "other/projects/depot",
    "other",
    "%20removed",
    "%20removed/projects/%20removed",
  ]) {
    assert.equal(await status(admin, "DELETE", `/organizations/${unknown}`), 404, unknown);
  }
  assert.deepEqual(await audited(admin, "project.delete"), ["acme/yard"]);

  assert.deepEqual(
    (await (await admin.send("PUT", "/organizations/acme/projects/yard", { name: "Yard" })).json())
      .members,
    [],
  );
  assert.equal((await product.run(["reindex"])).code, 0);
  assert.deepEqual(await admin.ids({ orgId: "acme", q: "crane" }), ["b"]);
  assert.deepEqual(await kim.get("/organizations/acme/projects"), [{ id: "depot", name: "depot" }]);

  assert.equal(await status(admin, "DELETE", "/organizations/acme"), 204);
  for (const caller of [kim, admin]) {
    assert.deepEqual(await caller.get("/organizations"), []);
    assert.equal(await status(caller, "GET", "/search?orgId=acme&q=crane"), 403);
  }
  assert.deepEqual(await audited(admin, "organization.delete"), ["acme"]);
  await admin.send("PUT", "/organizations/acme", { name: "Acme" });
  assert.deepEqual(
    [await admin.get("/organizations/acme/projects"), await kim.get("/organizations")],
    [[], []],
  );
  assert.equal(await fill(admin, "acme", "yard", "a"), yardFile);
  assert.deepEqual(await kim.ids({ orgId: "acme", q: "crane" }), ["a"]);
});

test("of an ACC project or account, only what is native goes", async (t) => {
  const { product, admin } = await start(t);
  const [bo, kim] = [await product.signIn("BO"), await product.key("--user", "kim@example.com")];
  await bo.idle();
  const seen = () =>
    Promise.all(
      ["documents", "projects", "files", "contacts"].map((type) => bo.ids({ orgId: ORG, type })),
    );
  const fromAcc = await seen();
  for (const path of [
    `/organizations/${ORG}/projects/b.${TOWER.toUpperCase()}`,
    `/organizations/b.${ORG}`,
  ]) {
    await fill(admin, ORG, TOWER, "a");
    assert.deepEqual(await bo.ids({ orgId: ORG, q: "crane" }), ["a"]);
    assert.equal(await status(admin, "DELETE", path), 204);
    assert.deepEqual(await seen(), fromAcc);
    assert.deepEqual(
      [await kim.get("/organizations"), await admin.get("/organizations")],
      [[], []],
    );
  }
  await bo.sync();
  assert.deepEqual(await seen(), fromAcc);
});

async function connectClient(product, user) {
  const [redirect_uri, code_verifier] = ["http://localhost:1/cb", "v".repeat(50)];
  const { client_id } = await (
    await product.anonymous().send("POST", "/oauth/register", { redirect_uris: [redirect_uri] })
  ).json();
  const code_challenge = createHash("sha256").update(code_verifier).digest("base64url");
  const asked = new URLSearchParams({
    response_type: "code",
    client_id,
    code_challenge,
    code_challenge_method: "S256",
  });
  const { searchParams, browser } = await approve(product, `/oauth/authorize?${asked}`, user);
  const ask = (fields) =>
    product.anonymous().send("POST", "/oauth/token", new URLSearchParams({ client_id, ...fields }));
  const tokens = await (
    await ask({ grant_type: "authorization_code", code: searchParams.get("code"), code_verifier })
  ).json();
  const refresh = () => ask({ grant_type: "refresh_token", refresh_token: tokens.refresh_token });
  return { browser, client: browser.withToken(tokens.access_token), refresh };
}

test("a removed person loses every way in at once, and no one else does", async (t) => {
  const { product, admin } = await start(t);
  await admin.send("PUT", "/organizations/acme", { name: "Acme" });
  await admin.send("PUT", "/organizations/acme/projects/yard", {
    name: "Yard",
    members: ["bo@example.com", "ann@example.com"],
  });
  const givenKey = await product.key("--user", "bo@example.com");
  const [{ browser, client, refresh }, ann] = [
    await connectClient(product, "BO"),
    await product.signIn("ANN"),
  ];
  const ownKey = browser.withToken(
    (await (await browser.send("POST", "/api/keys", {})).json()).key,
  );
  await Promise.all([browser.idle(), ann.idle()]);
  const ways = () =>
    Promise.all(
      [browser, client, givenKey, ownKey].map((way) =>
        status(way, "GET", `/search?orgId=${ORG}&q=leak`),
      ),
    );
  assert.deepEqual(await ways(), [200, 200, 200, 200]);

  const { code, stdout, stderr } = await product.run(["person", "remove", "Bo@Example.COM"]);
  assert.deepEqual([code, stderr], [0, ""]);
  assert.match(
    stdout,
    /sign-ins +1\n.*keys +2\n.*consents +1\n.*connections +1\n.*items +[1-9]\d*\n.*memberships +1\n.*memberships +1\nAutodesk has revoked/,
  );
  assert.deepEqual([...(await ways()), (await refresh()).status], [401, 401, 401, 401, 400]);
  assert.equal(
    (await product.sim.requests()).filter(
      ({ route, status }) => route === "revoke" && status === 200,
    ).length,
    2,
  );
  assert.deepEqual((await admin.get("/organizations/acme/projects/yard")).members, [
    "ann@example.com",
  ]);
  assert.deepEqual(await audited(admin, "person.remove"), ["bo@example.com"]);
  await ann.sync();
  assert.equal((await ann.ids({ orgId: ORG })).length, 5);

  assert.deepEqual(await (await product.key("--user", "bo@example.com")).get("/organizations"), []);
  const back = await product.signIn("BO");
  await back.idle();
  assert.deepEqual(
    (await back.get("/organizations")).map(({ id }) => id),
    [ORG],
  );
  assert.deepEqual(await ways(), [401, 401, 401, 401]);
});

test("a sync job in flight does not bring a removed person back", async (t) => {
  let autodesk, release;
  const { product, admin } = await start(t, {
    via: async (url) => (autodesk = await startRelay(url)).url,
  });
  t.after(autodesk.stop);
  autodesk.intercept = (url, _, pass) =>
    url.pathname.endsWith("/issues") && !release ? (release = pass) : pass();
  await product.signIn("BO");
  await until("the listing", () => release);
  // Without an app nothing is revoked, so Autodesk still answers the job.
  const { code, stderr } = await product.run(["person", "remove", "bo@example.com"], {
    APS_CLIENT_ID: "",
    APS_CLIENT_SECRET: "",
  });
  assert.deepEqual([code, /not revoked: APS_CLIENT_ID/.test(stderr)], [0, true]);
  release();
  await until("its answer", async () =>
    (await product.sim.requests()).some(({ route, rows }) => route === "issues.list" && rows > 0),
  );
  await (await product.signIn("ANN")).idle();
  const bo = await product.key("--user", "bo@example.com");
  assert.deepEqual([await bo.get("/organizations"), (await bo.get("/api/me")).acc], [[], "none"]);
  assert.match(await (await admin.fetch("/metrics")).text(), /people_needing_reconnect 0/);
});

test("a person is removed while the server is stopped and Autodesk is down", async (t) => {
  const { product } = await start(t, { env: { OMNISEARCH_ADMINS: "bo@example.com" } });
  const bo = await product.signIn("BO");
  await product.running.stop();
  await product.sim.command({ op: "setDown", down: true });
  const { code, stderr } = await product.run(["person", "remove", "bo@example.com"]);
  assert.equal(code, 0);
  assert.match(stderr, /dropped here, but not revoked[^]*still in the admins setting/);
  await product.start();
  assert.equal(await status(bo, "GET", "/api/me"), 401);
});

test("removing no one is an error that makes no database", async (t) => {
  const { product } = await start(t);
  const empty = scratch();
  for (const [address, env, expectedCode, cause] of [
    ["nobody@example.com", {}, 1, /has the address nobody@example.com/],
    ["nobody", {}, 2, /give one address/],
    ["bo@example.com", { OMNISEARCH_DATA_DIR: empty }, 1, /there is no database/],
    [
      "bo@example.com",
      { OMNISEARCH_DATABASE_URL: `sqlite:${join(empty, "other.db")}` },
      1,
      /there is no database in .*other.db/,
    ],
  ]) {
    const { code, stderr } = await product.run(["person", "remove", address], env);
    assert.equal(code, expectedCode);
    assert.match(stderr, cause);
  }
  assert.deepEqual(readdirSync(empty), []);
});
