// Sign-in under both generations of Autodesk's profile API, and who may sign in at all.
import assert from "node:assert/strict";
import { test } from "node:test";
import { until } from "../support/process.js";
import { startFor } from "../support/product.js";
import { ORG, OTHER_ORG, scenario } from "../support/scenario.js";

const ADMINS = { OMNISEARCH_ADMINS: "ann@example.com" };
const ANN = {
  id: "ANN",
  name: "Ann Okafor",
  email: "ann@example.com",
  role: "admin",
  acc: "connected",
};
const scopesOf = (response) => new URL(response.headers.get("location")).searchParams.get("scope");

for (const switches of [
  { userinfoNeedsProfileScope: true },
  { currentProfileApi: true },
  { profileScopeAllowed: false },
  { profileScopeAllowed: false, scopeErrorsRedirect: false },
]) {
  test(`sign-in gives a name and a verified address under ${JSON.stringify(switches)}`, async (t) => {
    const product = await startFor(t, { simulator: { switches }, env: ADMINS });
    assert.deepEqual(await (await product.signIn("ANN")).get("/api/me"), ANN);
    const { stdout, code } = await product.run(["doctor"]);
    assert.deepEqual(
      [code, /ok +profile/.test(stdout), /warn +scopes/.test(stdout)],
      [0, true, switches.profileScopeAllowed === false],
    );
  });
}

test("with the scope refused, the older API fills in; without it, the ID token gives no verified address", async (t) => {
  const product = await startFor(t, {
    simulator: { switches: { currentProfileApi: true, profileScopeAllowed: false } },
    env: ADMINS,
  });
  assert.deepEqual(await (await product.signIn("ANN")).get("/api/me"), { ...ANN, role: "member" });
  assert.match((await product.run(["doctor"])).stdout, /warn +profile: .*no verified address/);
  await product.restart({ APS_SECOND_USERINFO_URL: `${product.sim.url}/older/userinfo` });
  assert.deepEqual(await (await product.signIn("ANN")).get("/api/me"), ANN);
  await product.sim.command({
    op: "fault",
    route: "userinfo",
    kind: { type: "status", status: 404 },
  });
  assert.deepEqual(await (await product.signIn("ANN")).get("/api/me"), ANN);
});

test("a refusal at the callback begins that sign-in again, once, and changes no one else's", async (t) => {
  const product = await startFor(t);
  const bo = await product.signIn("BO");
  await product.sim.command({ op: "setSwitches", switches: { profileScopeAllowed: false } });
  const ann = product.anonymous();
  const again = await ann.fetch(
    await ann.visitAutodesk("user=ANN", "/auth/login?next=/%3Fq%3Dleak"),
  );
  assert.doesNotMatch(scopesOf(again), /profapi/);
  const back = new URL(
    (await fetch(`${again.headers.get("location")}&user=ANN`, { redirect: "manual" })).headers.get(
      "location",
    ),
  );
  assert.equal((await ann.fetch(back.pathname + back.search)).headers.get("location"), "/?q=leak");

  const second = await bo.fetch(await bo.visitAutodesk("user=BO"));
  const state = new URL(second.headers.get("location")).searchParams.get("state");
  assert.equal((await bo.fetch(`/auth/callback?error=invalid_scope&state=${state}`)).status, 400);
  assert.match(scopesOf(await product.anonymous().fetch("/auth/login")), /profapi/);
});

test("scopes are a setting, and people who signed in under other ones stay connected", async (t) => {
  const product = await startFor(t, { env: { APS_SCOPES: "data:read, user-profile:read" } });
  assert.equal(
    scopesOf(await product.anonymous().fetch("/auth/login")),
    "data:read user-profile:read",
  );
  const bo = await product.signIn("BO");
  await bo.idle();
  await product.sim.command(
    { op: "setSwitches", switches: { currentProfileApi: true } },
    { op: "expireAccessTokens" },
  );
  await product.restart({ APS_SCOPES: "" });
  await bo.sync();
  assert.deepEqual(
    [(await bo.get("/api/me")).acc, await bo.ids({ orgId: ORG, q: "stair" })],
    ["connected", ["issue-1"]],
  );
  const { stdout, code } = await product.run(["doctor"]);
  assert.deepEqual([code, /warn +profile: .*sign in again/.test(stdout)], [0, true]);
  assert.match(
    (await product.run(["doctor"], { APS_SCOPES: "openid" })).stderr,
    /APS_SCOPES.*data:read/,
  );
});

function strangers() {
  const world = scenario();
  Object.assign(world.users[2], { email: "cy@notexample.com" });
  Object.assign(world.users[3], { emailUnverified: true });
  world.users.push({ id: "ED", name: "Ed Vance", email: "Ed@Sub.Example.com" });
  world.hubs[1].projects[0].members.push("BO");
  return world;
}

async function admitted(product) {
  const users = [];
  for (const user of ["ANN", "BO", "CY", "DI", "ED"]) {
    const browser = product.anonymous();
    const { status } = await browser.fetch(await browser.visitAutodesk(`user=${user}`));
    assert.deepEqual(
      [status, (await browser.fetch("/api/me")).status],
      status === 303 ? [303, 200] : [403, 401],
    );
    if (status === 303) users.push(user);
  }
  return users;
}

test("sign-in can be limited by verified domain, address or ACC account, and a stranger costs no sync", async (t) => {
  const product = await startFor(t, {
    scenario: strangers(),
    env: { OMNISEARCH_SIGN_IN__DOMAINS: "@Example.com" },
  });
  assert.deepEqual(await admitted(product), ["ANN", "BO"]);
  const ofCy = (await product.sim.requests()).filter(({ user }) => user === "CY");
  assert.deepEqual(
    ofCy.map(({ route }) => route),
    ["token.code", "userinfo", "revoke", "revoke"],
  );
  assert.match((await product.run(["doctor"])).stdout, /ok +sign-in/);

  await product.restart({
    OMNISEARCH_SIGN_IN__DOMAINS: "",
    OMNISEARCH_SIGN_IN__ACCOUNTS: `b.${OTHER_ORG.toUpperCase()}`,
  });
  assert.deepEqual(await admitted(product), ["BO", "CY"]);
  const bo = await product.signIn("BO");
  await bo.idle();
  assert.deepEqual(
    (await bo.get("/organizations")).map(({ id }) => id),
    [OTHER_ORG],
  );

  await product.restart({
    OMNISEARCH_SIGN_IN__ACCOUNTS: "",
    OMNISEARCH_SIGN_IN__ADDRESSES: "ed@sub.example.com, di@example.com",
    ...ADMINS,
  });
  assert.deepEqual(await admitted(product), ["ANN", "ED"]);
});

test("doctor warns while anyone may sign in, and closing the door stops the sync of those left out", async (t) => {
  const product = await startFor(t, { scenario: strangers(), env: ADMINS });
  assert.match((await product.run(["doctor"])).stdout, /warn +sign-in: Anyone/);
  const [bo, cy] = [await product.signIn("BO"), await product.signIn("CY")];
  await Promise.all([bo.idle(), cy.idle()]);
  assert.equal((await cy.get("/organizations")).length, 1);
  await product.restart({ OMNISEARCH_SIGN_IN__DOMAINS: "example.com" });
  await until("Cy's grants to go", async () => (await cy.get("/organizations")).length === 0);
  assert.match((await cy.sync()).notice, /not open to you/);
  assert.equal((await bo.get("/organizations")).length, 2);
});
