import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, openSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { startPostgres } from "../support/postgres.js";
import { scratch, until } from "../support/process.js";
import { binary, omnisearch, run, startDemo, startProduct } from "../support/product.js";
import { DEPOT, ORG, TOWER, issue, scenario } from "../support/scenario.js";

test("the demo needs no set-up, says what it is, and touches no real data folder", async (t) => {
  const real = join(scratch(), "real");
  const demo = await startDemo([], { OMNISEARCH_DATA_DIR: real });
  t.after(demo.stop);
  const dana = await demo.signIn("DANA");
  await dana.idle();
  const [org] = await dana.get("/organizations");
  assert.match(org.name, /sample data/);
  assert.equal((await dana.get(`/organizations/${org.id}/projects`)).length, 4);
  assert.equal((await dana.ids({ orgId: org.id, source: "acc" })).length, 248 + 14);
  for (const type of [
    "projects",
    "documents",
    "contacts",
    "drawings",
    "specs",
    "reports",
    "files",
  ]) {
    assert.ok(
      (await dana.ids({ orgId: org.id, type, q: type === "projects" ? "stetson" : "elevator" }))
        .length,
      type,
    );
  }
  assert.equal(await demo.stop(), 0);
  assert.ok(!existsSync(real));
});

test("serve without an Autodesk app is healthy and offers no sign-in", async (t) => {
  const running = omnisearch(["serve", "--listen", "127.0.0.1:0"]);
  t.after(() => running.stop());
  const [url] = await running.printed(/http\S+/);
  await until("readiness", async () => (await fetch(`${url}/health/ready`)).ok);
  assert.equal((await fetch(`${url}/health`)).status, 200);
  for (const path of [
    "/auth/login",
    "/auth/callback?code=a&state=b",
    "/authentication/v2/authorize",
  ]) {
    assert.equal((await fetch(url + path, { redirect: "manual" })).status, 404);
  }
});

test("sync runs on a schedule and survives a restart, and a second server is refused", async (t) => {
  const product = await startProduct({
    scenario: scenario(),
    env: { OMNISEARCH_SYNC__INTERVAL: "200ms" },
  });
  t.after(product.stop);
  const bo = await product.signIn("BO");
  const status = (await bo.idle()).projects
    .filter((row) => row.items > 0)
    .map((row) => [row.orgId, row.projectId, row.module, row.state, row.items, row.error]);
  assert.deepEqual(
    status,
    ["issues", "rfis", "submittals"].map((module) => [ORG, TOWER, module, "ok", 1, null]),
  );

  await product.sim.command({
    op: "putItem",
    project: TOWER,
    module: "issues",
    item: issue(9, "Cracked paver"),
  });
  await until("the new issue", async () => (await bo.ids({ orgId: ORG, q: "paver" })).length);
  const before = await bo.all({ orgId: ORG });

  await product.restart();
  assert.deepEqual(await bo.all({ orgId: ORG }), before);
  const second = await product.run(["serve"], { OMNISEARCH_LISTEN: "127.0.0.1:0" });
  assert.deepEqual([second.code, /another omnisearch server/.test(second.stderr)], [1, true]);
});

test("sync can be restricted to named accounts and projects", async (t) => {
  const product = await startProduct({
    scenario: scenario(),
    env: { OMNISEARCH_SYNC__ACCOUNTS: "alder builders" },
  });
  t.after(product.stop);
  const [ann, cy] = [await product.signIn("ANN"), await product.signIn("CY")];
  assert.deepEqual((await cy.idle()).projects, []);
  assert.deepEqual(
    new Set((await ann.idle()).projects.map((row) => row.projectId)),
    new Set([TOWER, DEPOT]),
  );
  await product.restart({ OMNISEARCH_SYNC__PROJECTS: `b.${DEPOT}` });
  await ann.sync();
  assert.deepEqual(await ann.ids({ orgId: ORG }), ["issue-5"]);
});

test("a wrong or unknown setting stops start-up with its name and the remedy", async () => {
  const cases = [
    [{ OMNISEARCH_SYNC__INTERVAL: "60" }, {}, /OMNISEARCH_SYNC__INTERVAL .* such as 90s/],
    [{ OMNISEARCH_SYNC_INTERVAL: "60s" }, {}, /Did you mean OMNISEARCH_SYNC__INTERVAL/],
    [{ APS_CLIENTID: "x" }, {}, /Did you mean APS_CLIENT_ID/],
    [{ APS_CLIENT_SECRET: "hush" }, {}, /without APS_CLIENT_ID/],
    [{ OMNISEARCH_SECRET_KEY: "hush" }, {}, /OMNISEARCH_SECRET_KEY .* 32 bytes/],
    [{ OMNISEARCH_PUBLIC_URL: "https://a.invalid/b" }, {}, /OMNISEARCH_PUBLIC_URL .* no path/],
    [
      {},
      { "omnisearch.toml": "[sync]\nintervall = '1m'" },
      /sync.intervall in omnisearch.toml .* sync.interval/,
    ],
    [{}, { "omnisearch.toml": "[aps]\nclient_secret = hush" }, /line 2 of omnisearch.toml/],
    [
      {},
      { ".env": "# limits\nOMNISEARCH_RATE_LIMITS__RFIS=0" },
      /RFIS in line 2 of .env .* from 1 up/,
    ],
  ];
  for (const [env, files, expected] of cases) {
    const cwd = scratch();
    for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
    const { code, stderr } = await run(["serve", "--listen", "127.0.0.1:0"], env, { cwd });
    assert.equal(code, 1);
    assert.match(stderr, expected);
    assert.doesNotMatch(stderr, /hush/);
  }
  assert.equal((await run(["serve", "--no-such-flag"])).code, 2);
});

test("later sources win, however their files were saved", async () => {
  const cwd = scratch();
  const publicUrl = async (env = {}, flags = []) => {
    const running = omnisearch(["serve", "--listen", "127.0.0.1:0", ...flags], env, { cwd });
    const [, url] = await running.printed(/running at (\S+)\n/);
    await running.stop();
    return url;
  };
  writeFileSync(join(cwd, "omnisearch.toml"), '\ufeffpublic_url\u00a0= "http://file.invalid"\r\n');
  assert.equal(await publicUrl(), "http://file.invalid");
  writeFileSync(
    join(cwd, ".env"),
    "\ufeffexport OMNISEARCH_PUBLIC_URL = 'http://dot.invalid' # ours\r\n",
    "utf16le",
  );
  assert.equal(await publicUrl(), "http://dot.invalid");
  const fromKubernetes = {
    OMNISEARCH_PORT: "tcp://10.0.0.1:80",
    OMNISEARCH_SERVICE_HOST: "10.0.0.1",
    OMNISEARCH_PORT_80_TCP_PROTO: "tcp",
  };
  const env = { OMNISEARCH_PUBLIC_URL: "http://env.invalid", ...fromKubernetes };
  assert.equal(await publicUrl(env), "http://env.invalid");
  assert.equal(
    await publicUrl(env, ["--public-url", "http://flag.invalid"]),
    "http://flag.invalid",
  );
});

test("a command that makes a database says so once, and where", async () => {
  const notes = join(scratch(), "notes.txt");
  writeFileSync(notes, "crane");
  for (const command of [
    ["token", "create", "--admin"],
    ["token", "list"],
    ["import", "--org", "o", "--project", "p", notes],
    ["doctor"],
  ]) {
    const env = { OMNISEARCH_DATA_DIR: scratch() };
    const [first, second] = [await run(command, env), await run(command, env)];
    assert.ok(
      first.stderr.includes(
        `Made a new database in ${join(env.OMNISEARCH_DATA_DIR, "omnisearch.db")}.`,
      ),
      first.stderr,
    );
    assert.doesNotMatch(first.stdout + second.stderr, /new database/);
  }
  const server = omnisearch(["serve", "--listen", "127.0.0.1:0"], { OMNISEARCH_DRAIN: "1ms" });
  await server.printed(/running at/);
  await server.stop();
  assert.match(server.stderr, /"made a new database","location":"[^"]+omnisearch.db"/);
});

test("an empty PostgreSQL is named without its password, and is not backed up", async (t) => {
  const postgres = await startPostgres({ fsync: "off" });
  t.after(postgres.stop);
  const env = { OMNISEARCH_DATABASE_URL: `${postgres.url.replace("@", ":hush@")}?password=hush` };
  const [backup, create] = [
    await run(["backup", "file"], env),
    await run(["token", "create", "--admin"], env),
  ];
  const place = `PostgreSQL at ${new URL(postgres.url).host}/postgres.`;
  assert.ok(backup.stderr.includes(`there is no database in ${place}`), backup.stderr);
  assert.ok(create.stderr.includes(`Made a new database in ${place}`), create.stderr);
  assert.match(create.stdout, /^osk_\w+\n$/);
  assert.doesNotMatch(backup.stderr + create.stderr, /hush/);
  assert.equal((await run(["backup", "file"], env)).code, 0);
});

test("a key that cannot be printed is a failure", () => {
  const stdio = ["ignore", openSync("/dev/full", "w"), "pipe"];
  const { status, stderr } = spawnSync(
    binary,
    ["token", "create", "--admin", "--data-dir", scratch()],
    { stdio, env: {}, cwd: scratch(), encoding: "utf8" },
  );
  assert.deepEqual([status, /could not be written/.test(stderr)], [1, true]);
});
