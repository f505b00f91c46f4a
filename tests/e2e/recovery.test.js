// Backup, restore, reindex, and data written by released versions.
import assert from "node:assert/strict";
import { readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { startPostgres } from "../support/postgres.js";
import { scratch } from "../support/process.js";
import { startProduct } from "../support/product.js";
import { ORG, scenario } from "../support/scenario.js";

const BO_SEES = ["issue-1", "rfi-3", "submittal-4"];

async function synced(t) {
  const product = await startProduct({ scenario: scenario() });
  t.after(product.stop);
  const bo = await product.signIn("BO");
  await bo.idle();
  return { product, bo };
}

async function succeeds(product, args, env) {
  const { code, stdout, stderr } = await product.run(args, env);
  assert.equal(code, 0, stderr);
  return stdout;
}

test("a backup made while serving restores into PostgreSQL, sign-ins and all", async (t) => {
  const [{ product, bo }, postgres] = [await synced(t), await startPostgres({ fsync: "off" })];
  t.after(postgres.stop);
  const file = join(scratch(), "backup");
  assert.match(await succeeds(product, ["backup", file]), /secret key is not in it/);
  await product.running.stop();
  const moved = {
    OMNISEARCH_DATABASE_URL: postgres.url,
    OMNISEARCH_SECRET_KEY: readFileSync(
      join(product.env.OMNISEARCH_DATA_DIR, "secret.key"),
      "utf8",
    ).trim(),
  };
  await succeeds(product, ["restore", file], moved);
  await product.start(moved);
  await bo.sync();
  assert.deepEqual(
    [(await bo.get("/api/me")).acc, await bo.ids({ orgId: ORG })],
    ["connected", BO_SEES],
  );
  const underIt = await product.run(["restore", file, "--force"], {
    OMNISEARCH_DATA_DIR: scratch(),
  });
  assert.match(underIt.stderr, /Stop every server first/);
});

test("without the key, records restore and people sign in again", async (t) => {
  const { product, bo } = await synced(t);
  const file = join(scratch(), "backup");
  await succeeds(product, ["backup", file]);
  await product.running.stop();
  const elsewhere = { OMNISEARCH_DATA_DIR: scratch() };
  await succeeds(product, ["restore", file], elsewhere);
  await product.start(elsewhere);
  assert.deepEqual(await bo.ids({ orgId: ORG }), BO_SEES);
  await bo.sync();
  assert.equal((await bo.get("/api/me")).acc, "reconnect");
  await bo.signIn("BO");
  assert.equal((await bo.get("/api/me")).acc, "connected");
});

test("a restore that is unforced, cut short or no backup loses nothing", async (t) => {
  const { product, bo } = await synced(t);
  const [whole, cut, other] = ["whole", "cut", "other"].map((name) => join(scratch(), name));
  await succeeds(product, ["backup", whole]);
  writeFileSync(cut, readFileSync(whole).subarray(0, -200));
  writeFileSync(other, "Number,Title\n");
  await product.running.stop();
  for (const [args, cause] of [
    [[whole], /--force/],
    [[cut, "--force"], /nothing was restored/],
    [[other, "--force"], /nothing was restored/],
  ]) {
    const { code, stderr } = await product.run(["restore", ...args]);
    assert.notEqual(code, 0);
    assert.match(stderr, cause);
  }
  await product.start();
  assert.deepEqual(await bo.ids({ orgId: ORG }), BO_SEES);
});

test("a restore says which keys and people it has let back in, and how to end them", async (t) => {
  const { product, bo } = await synced(t);
  const [file, admin] = [
    join(scratch(), "backup"),
    await product.key("--admin", "--label", "leaked"),
  ];
  const own = await (await bo.send("POST", "/api/keys", {})).json();
  const id = admin.token.split("_")[1];
  await succeeds(product, ["backup", file]);
  await succeeds(product, ["token", "revoke", id]);
  await product.running.stop();
  const said = await succeeds(product, ["restore", file, "--force"]);
  assert.match(
    said,
    new RegExp(
      `had been revoked.*token revoke ID.*\\n +${id} .* admin +leaked\\n +${own.id} .* user:bo@example.com\\n`,
    ),
  );
  assert.match(
    said,
    /person remove EMAIL.*\n +bo@example.com +1 browser sign-in.*0 OAuth consent.*Autodesk tokens\n/,
  );
  assert.ok(!said.includes(admin.token));
  await product.start();
  assert.equal((await admin.get("/api/me")).role, "admin");
});

test("a backup refuses to come from the wrong folder or to replace the database", async (t) => {
  const { product } = await synced(t);
  const wrong = await product.run(["backup", join(scratch(), "backup")], {
    OMNISEARCH_DATA_DIR: scratch(),
  });
  const onto = await product.run([
    "backup",
    join(product.env.OMNISEARCH_DATA_DIR, "omnisearch.db"),
  ]);
  assert.deepEqual([wrong.code, onto.code], [1, 1]);
  assert.match(wrong.stderr + onto.stderr, /there is no database[^]*server's own file/);
});

test("a forced restore replaces a database that no longer opens, and keeps it aside", async (t) => {
  const { product, bo } = await synced(t);
  const [file, data] = [join(scratch(), "backup"), product.env.OMNISEARCH_DATA_DIR];
  await succeeds(product, ["backup", file]);
  await product.running.stop("SIGKILL");
  writeFileSync(join(data, "omnisearch.db"), "noise");
  const [, aside] = (await succeeds(product, ["restore", file, "--force"])).match(
    /old database is in (.+);/,
  );
  assert.equal(readFileSync(join(aside, "omnisearch.db"), "utf8"), "noise");
  await product.start();
  assert.deepEqual(await bo.ids({ orgId: ORG }), BO_SEES);
});

test("search answers in full throughout a reindex", async (t) => {
  const { product, bo } = await synced(t);
  let isDone = false;
  const reindex = succeeds(product, ["reindex"]).finally(() => (isDone = true));
  while (!isDone) assert.deepEqual(await bo.ids({ orgId: ORG }), BO_SEES);
  await reindex;
  assert.match(product.running.stderr, /rebuilding the search index/);
});

test("an index that is lost or damaged rebuilds itself", async (t) => {
  const { product, bo } = await synced(t);
  const [index, before] = [
    join(product.env.OMNISEARCH_DATA_DIR, "index"),
    await bo.all({ orgId: ORG }),
  ];
  const scramble = (ending) => () => {
    const names = readdirSync(index).filter((name) => name.endsWith(ending));
    assert.ok(names.length);
    for (const name of names) writeFileSync(join(index, name), "noise");
  };
  for (const harm of [
    () => rmSync(index, { recursive: true }),
    scramble(".term"),
    scramble(".idx"),
    scramble("meta.json"),
  ]) {
    await product.running.stop();
    harm();
    await product.start();
    assert.deepEqual(await bo.all({ orgId: ORG }), before);
  }
});
