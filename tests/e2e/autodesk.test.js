// What an admin does with Autodesk: the service account, webhooks, status and doctor.
import assert from "node:assert/strict";
import { createHmac } from "node:crypto";
import { test } from "node:test";
import { keyPair } from "../support/keys.js";
import { until } from "../support/process.js";
import { startFor as start } from "../support/product.js";
import { ORG, TOWER, issue } from "../support/scenario.js";

test("search works while ACC is down, until grants expire, and then says why", async (t) => {
  const product = await start(t);
  const bo = await product.signIn("BO");
  await bo.idle();
  await product.sim.command({ op: "setDown", down: true });
  assert.ok((await bo.sync()).projects.every(({ state }) => state === "failed"));
  await product.restart();
  assert.deepEqual(await bo.ids({ orgId: ORG, q: "leak" }), ["issue-1", "rfi-3"]);

  await product.restart({ OMNISEARCH_SYNC__GRANT_TTL: "1ms" });
  const { documents, done } = await bo.search({ orgId: ORG, projectId: TOWER, q: "leak" });
  assert.deepEqual(documents.results, []);
  assert.match(done.notice, /expired/);
});

test("responses are narrow until a setting opens them, and drafts never show", async (t) => {
  const product = await start(t);
  const respond = (text, draft) => ({ op: "respond", id: "rfi-3", by: "ANN", text, draft });
  await product.sim.command(respond("Use epoxy here", false), respond("Perhaps mortar", true));
  const [ann, bo] = [await product.signIn("ANN"), await product.signIn("BO")];
  await Promise.all([ann.idle(), bo.idle()]);
  const finds = (q) =>
    Promise.all([ann, bo].map(async (person) => (await person.ids({ orgId: ORG, q })).length));
  assert.deepEqual(
    [await finds("epoxy"), await finds("anchors"), await finds("mortar")],
    [
      [1, 0],
      [1, 1],
      [0, 0],
    ],
  );
  await product.restart({ OMNISEARCH_SYNC__OPEN_RESPONSES: "true" });
  assert.deepEqual(
    [await finds("epoxy"), await finds("mortar")],
    [
      [1, 1],
      [0, 0],
    ],
  );
});

test("a key acts as its person until they disconnect or it is revoked", async (t) => {
  const product = await start(t);
  const key = (await product.run(["token", "create", "--user", "Bo@Example.com"])).stdout;
  assert.match(key, /^\S+\n$/);
  const program = product.anonymous().withToken(key.trim());
  assert.equal((await program.get("/api/me")).acc, "none");
  const bo = await product.signIn("BO");
  await bo.idle();
  assert.deepEqual(await program.ids({ orgId: ORG, q: "leak" }), ["issue-1", "rfi-3"]);
  const status = await product.run(["status"], { OMNISEARCH_TOKEN: key });
  assert.match(status.stdout, /Harbour Tower +rfis +ok +1 +0/);

  assert.equal((await bo.send("DELETE", "/api/connection")).status, 204);
  assert.deepEqual(
    [(await bo.get("/api/me")).acc, await program.get("/organizations")],
    ["none", []],
  );
  const list = (await product.run(["token", "list"])).stdout;
  assert.ok(!list.includes(key.trim()));
  assert.equal((await product.run(["token", "revoke", list.split(" ")[0]])).code, 0);
  assert.equal((await program.fetch("/api/me")).status, 401);
});

test("a service account warms content, has its own key, and grants nothing to anyone", async (t) => {
  const product = await start(t);
  const { path, publicKeyPem } = keyPair();
  await product.sim.command(
    { op: "addServiceAccount", id: "ROBOT", keyId: "k1", publicKeyPem },
    { op: "setMembers", project: TOWER, admins: ["ANN", "ROBOT"] },
    { op: "setVisibleTo", id: "issue-2", users: ["ROBOT"] },
  );
  await product.restart({ SSA_ID: "ROBOT", SSA_KEY_ID: "k1", SSA_KEY_PATH: path });
  const [robot, admin] = [await product.key("--service-account"), await product.key("--admin")];
  await robot.idle();
  assert.deepEqual(await robot.ids({ orgId: ORG, q: "leak" }), ["issue-1", "issue-2", "rfi-3"]);
  assert.deepEqual(await admin.get("/organizations"), []);
  assert.match(
    (await product.run(["status"], { OMNISEARCH_TOKEN: admin.token })).stdout,
    /issues +ok +2/,
  );

  await product.sim.requests();
  const bo = await product.signIn("BO");
  await bo.idle();
  assert.deepEqual(await bo.ids({ orgId: ORG, q: "leak" }), ["issue-1", "rfi-3"]);
  assert.deepEqual(
    (await product.sim.requests()).filter(({ item }) => item),
    [],
  );

  const wrong = await product.run(["doctor"], { SSA_KEY_PATH: keyPair().path });
  assert.deepEqual(
    [wrong.code, /FAIL +service account key: .*SSA_KEY_ID/.test(wrong.stdout)],
    [1, true],
  );
  await product.restart({ SSA_ID: "", SSA_KEY_ID: "", SSA_KEY_PATH: "" });
  await until("its grants to go", async () => (await robot.get("/organizations")).length === 0);
});

test("webhooks are off by default; when on, a signed delivery is a hint and no more", async (t) => {
  const product = await start(t, { env: { OMNISEARCH_SYNC__INTERVAL: "1h" } });
  const body = JSON.stringify({
    hook: { event: "issue.deleted-1.0" },
    payload: { projectId: TOWER, id: "issue-1" },
  });
  const deliver = async (secret, sent = body) => {
    const headers = {
      "x-adsk-signature": `sha1hash=${createHmac("sha1", secret).update(body).digest("hex")}`,
    };
    return (
      await fetch(`${product.url}/webhooks/autodesk`, { method: "POST", headers, body: sent })
    ).status;
  };
  assert.equal(await deliver("shared"), 404);

  await product.restart({
    OMNISEARCH_WEBHOOKS__ENABLED: "true",
    OMNISEARCH_WEBHOOKS__SECRET: "shared",
  });
  const [ann, bo] = [await product.signIn("ANN"), await product.signIn("BO")];
  await Promise.all([ann.idle(), bo.idle()]);
  let hooks = 0;
  await until(
    "registration",
    async () =>
      (hooks += (await product.sim.requests()).filter(
        ({ route }) => route === "webhooks.create",
      ).length) >= 7,
  );
  assert.deepEqual(
    [await deliver("other"), await deliver("shared", `${body} `), await deliver("shared")],
    [401, 401, 200],
  );

  await product.sim.command({
    op: "putItem",
    project: TOWER,
    module: "issues",
    item: issue(9, "Fresh leak"),
  });
  await until("the new issue", async () => (await bo.ids({ orgId: ORG, q: "fresh" })).length);
  assert.deepEqual(await bo.ids({ orgId: ORG, q: "leak" }), ["issue-1", "issue-9", "rfi-3"]);
});

test("each hook carries the secret, and gets a new one; no secret of the app or a person is touched", async (t) => {
  const env = {
    OMNISEARCH_SYNC__INTERVAL: "1h",
    OMNISEARCH_WEBHOOKS__ENABLED: "true",
    OMNISEARCH_WEBHOOKS__SECRET: "first",
  };
  const product = await start(t, { env });
  const routes = [];
  const sent = (wanted, count) =>
    until(wanted, async () => {
      routes.push(...(await product.sim.requests()).map(({ route }) => route));
      assert.ok(!routes.includes("webhooks.secret"));
      return routes.filter((route) => route === wanted).length >= count;
    });
  const ann = await product.signIn("ANN");
  await ann.idle();
  await sent("webhooks.create", 7);
  await product.restart({ OMNISEARCH_WEBHOOKS__SECRET: "second" });
  await sent("webhooks.update", 7);
  await product.sim.command({
    op: "putItem",
    project: TOWER,
    module: "issues",
    item: issue(9, "Fresh leak"),
  });
  await until("the new issue", async () => (await ann.ids({ orgId: ORG, q: "fresh" })).length);

  assert.match((await product.run(["doctor"])).stdout, /ok +webhooks/);
  await product.sim.command({ op: "setSwitches", switches: { hasWebhooksApi: false } });
  assert.match((await product.run(["doctor"])).stdout, /FAIL +webhooks: .*Add the Webhooks API/);
});

test("a module that answers 401 to a good token is unavailable, and costs no refresh", async (t) => {
  const product = await start(t, { simulator: { switches: { missingModuleIs401: true } } });
  const bo = await product.signIn("BO");
  await bo.idle();
  const states = async () => {
    const { projects } = await bo.sync();
    return ["issues", "rfis", "forms"].map(
      (name) => projects.find(({ module }) => module === name).state,
    );
  };
  const refreshes = async () =>
    (await product.sim.requests()).filter(({ route }) => route === "token.refresh").length;
  await product.sim.command({
    op: "setProject",
    project: TOWER,
    modules: ["issues", "submittals"],
  });
  assert.deepEqual([await states(), await refreshes()], [["ok", "unavailable", "unavailable"], 0]);
  assert.deepEqual(await bo.ids({ orgId: ORG, q: "leak" }), ["issue-1"]);
  assert.match((await product.run(["doctor"])).stdout, /warn +forms of .*Unavailable/);

  await product.sim.command({
    op: "fault",
    route: "issues.list",
    kind: { type: "run", commands: [{ op: "expireAccessTokens" }] },
  });
  assert.deepEqual([await states(), await refreshes()], [["ok", "unavailable", "unavailable"], 1]);
});

test("doctor reports an item that differs by reader, without its text", async (t) => {
  const product = await start(t);
  await (await product.signIn("ANN")).idle();
  assert.doesNotMatch((await product.run(["doctor"])).stdout, /different fields/);
  const kind = { type: "mangleRow", id: "rfi-3", set: { question: "Withheld" } };
  await product.sim.command({ op: "fault", route: "rfis.list", user: "BO", times: 100, kind });
  await (await product.signIn("BO")).idle();
  const { stdout } = await product.run(["doctor"]);
  assert.match(stdout, /warn +rfis of .*different fields .*: question, as in item rfi-3/);
  assert.doesNotMatch(stdout, /Withheld|canopy/);
});

test("doctor names the fix for each fault, and odd shapes without their content", async (t) => {
  const product = await start(t, { env: { OMNISEARCH_SIGN_IN__DOMAINS: "example.com" } });
  const doctor = async (code, pattern, env) => {
    const { stdout, ...ended } = await product.run(["doctor"], env);
    assert.match(stdout, pattern);
    assert.equal(ended.code, code, stdout);
    return stdout;
  };
  await doctor(0, /ok +provisioning[^]*warn +modules: .*Sign in once/);
  await doctor(1, /FAIL +credentials: .*APS_CLIENT_SECRET/, { APS_CLIENT_SECRET: "wrong" });
  await doctor(1, /FAIL +callback URL: .*http:\/\/localhost:1\/auth\/callback/, {
    OMNISEARCH_PUBLIC_URL: "http://localhost:1",
  });

  await (await product.signIn("BO")).idle();
  assert.doesNotMatch(await doctor(0, /ok +submittals of/), /warn +(?! |members|model)/);
  await doctor(1, /FAIL +secret key/, {
    OMNISEARCH_SECRET_KEY: Buffer.alloc(32, 1).toString("base64"),
  });
  await product.sim.command(
    { op: "editItem", id: "rfi-3", set: { question: { text: "confidential" } } },
    { op: "setProject", project: TOWER, modules: ["issues", "rfis"] },
  );
  assert.doesNotMatch(
    await doctor(0, /rfis of .*the field question[^]*submittals of .*Unavailable/),
    /confidential|Curtain/,
  );
  await product.sim.command({ op: "setHub", hub: ORG, provisioned: false });
  await doctor(1, /FAIL +provisioning: .*Custom Integrations/);
});
