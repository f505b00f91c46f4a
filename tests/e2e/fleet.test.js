// Two servers on one PostgreSQL, behind nginx.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { Client } from "../support/client.js";
import { SECRET_KEY } from "../support/keys.js";
import { startNginx } from "../support/nginx.js";
import { startPostgres } from "../support/postgres.js";
import { freePort, launch, scratch, until } from "../support/process.js";
import { omnisearch, startProduct } from "../support/product.js";
import { ORG, TOWER, issue, scenario } from "../support/scenario.js";

const [postgres, port] = [await startPostgres({ fsync: "off" }), await freePort()];
const publicUrl = `http://127.0.0.1:${port}`;
const env = {
  OMNISEARCH_DATABASE_URL: postgres.url,
  OMNISEARCH_PUBLIC_URL: publicUrl,
  OMNISEARCH_SECRET_KEY: SECRET_KEY,
};
// It starts alone, so it is the one that syncs.
const first = await startProduct({ scenario: scenario(), env });
const bo = await first.signIn("BO");
await bo.idle();
const secondUrl = `http://127.0.0.1:${await freePort()}`;
const second = omnisearch(["serve"], {
  ...first.env,
  OMNISEARCH_LISTEN: new URL(secondUrl).host,
  OMNISEARCH_DATA_DIR: scratch(),
});
await second.printed(/running at/);
await until("readiness", async () => (await fetch(`${secondUrl}/health/ready`)).ok);
const nginx = await startNginx(port, [first.url, secondUrl]);
after(() => Promise.all([nginx.stop(), second.stop("SIGKILL"), first.stop()]).then(postgres.stop));

const boAt = (url) => Object.assign(new Client(url, publicUrl), { cookie: bo.cookie });
const finds = (url, expected) => async () =>
  String(
    await boAt(url)
      .ids({ orgId: ORG })
      .catch(() => []),
  ) === String(expected);

async function timed(t, what, probe) {
  const began = performance.now();
  await until(what, probe);
  t.diagnostic(`${what}: ${Math.round(performance.now() - began)} ms`);
}

test("a sign-in on one server searches on the other, and through nginx", async () => {
  for (const url of [secondUrl, publicUrl])
    assert.deepEqual(await boAt(url).ids({ orgId: ORG }), ["issue-1", "rfi-3", "submittal-4"]);
  const ann = await new Client(publicUrl).signIn("ANN");
  await ann.idle();
  assert.equal((await ann.ids({ orgId: ORG })).length, 5);
});

test("through nginx, the other types arrive while a slow one is still running", async () => {
  const admin = await first.key("--admin");
  await admin.send("PUT", "/organizations/slow", { name: "Slow" });
  await admin.send("PUT", "/organizations/slow/projects/p", { name: "P" });
  // The phrase below is ruled out only by its last word, after the others were tried at every place.
  const spec = {
    id: "1",
    type: "spec",
    projectId: "p",
    title: "Echo",
    text: `cd ${"ab ".repeat(1_000_000)}`,
  };
  assert.equal(
    (await admin.send("POST", "/organizations/slow/records", JSON.stringify(spec))).status,
    200,
  );
  const at = (url) => new Client(url).withToken(admin.token);
  await until(
    "the other server",
    async () => (await at(secondUrl).all({ orgId: "slow", type: "specs" })).length,
  );

  const response = await at(publicUrl).fetch(
    `/search?${new URLSearchParams({ orgId: "slow", q: `"${"ab ".repeat(160)}cd"` })}`,
  );
  let [text, events] = ["", []];
  for await (const chunk of response.body.pipeThrough(new TextDecoderStream())) {
    events = (text += chunk).match(/(?<=^event: )\w+/gm) ?? [];
    if (events.length >= 6) break;
  }
  assert.deepEqual(events.sort(), [
    "contacts",
    "documents",
    "drawings",
    "files",
    "projects",
    "reports",
  ]);
});

test("a file uploaded to one server is served by the other", async () => {
  const admin = await first.key("--admin");
  const form = new FormData();
  form.append("file", new Blob(["crane notes"]), "notes.txt");
  assert.equal(
    (await admin.send("POST", `/organizations/${ORG}/projects/${TOWER}/files`, form)).status,
    200,
  );
  const [{ id }] = await until("the file", async () => {
    const files = await boAt(secondUrl).all({ orgId: ORG, type: "files" });
    return files.length && files;
  });
  assert.equal(
    await (await boAt(secondUrl).fetch(`/organizations/${ORG}/records/${id}/file`)).text(),
    "crane notes",
  );
});

test("a project removed on one server is gone from the other", async () => {
  const admin = await first.key("--admin");
  const elsewhere = new Client(secondUrl).withToken(admin.token);
  assert.equal((await admin.send("DELETE", "/organizations/slow/projects/p")).status, 204);
  assert.equal(
    (await elsewhere.send("PUT", "/organizations/slow/projects/p", { name: "P" })).status,
    200,
  );
  for (const server of [elsewhere, admin])
    assert.deepEqual(await server.ids({ orgId: "slow", type: "specs" }), []);
});

test("made-up tokens, codes and cookies are answered while another server holds the write lock", async (t) => {
  const stranger = first.anonymous();
  const { client_id } = await (
    await stranger.send("POST", "/oauth/register", { redirect_uris: ["http://localhost:1/cb"] })
  ).json();
  const writer = launch("psql", ["--no-psqlrc", postgres.url]);
  t.after(() => writer.stop());
  writer.child.stdin.write("SELECT 'locked' FROM pg_advisory_lock(1869442665, 1);\n");
  await writer.printed(/locked/);
  const token = `ost_${"0".repeat(64)}`;
  stranger.cookie = `omnisearch=${"A".repeat(22)}`;
  const statuses = [];
  for (const [path, fields] of [
    ["/oauth/token", { grant_type: "authorization_code", code: token }],
    ["/oauth/token", { grant_type: "refresh_token", refresh_token: token }],
    ["/oauth/token", { grant_type: "client_credentials", client_secret: "osk_0" }],
    ["/oauth/revoke", { token }],
    ["/auth/logout", {}],
  ]) {
    const sent = stranger.send("POST", path, new URLSearchParams({ client_id, ...fields }));
    sent.then(
      ({ status }) => statuses.push(status),
      () => {},
    );
  }
  await until("every answer", () => statuses.length === 5, 20_000);
  assert.deepEqual(statuses.sort(), [200, 204, 400, 400, 401]);
});

test("a lost item goes from both", async (t) => {
  await first.sim.command({ op: "setVisibleTo", id: "rfi-3", users: ["ANN"] });
  await boAt(secondUrl).sync();
  for (const url of [first.url, secondUrl])
    await timed(t, "revocation", finds(url, ["issue-1", "submittal-4"]));
});

test("neither answers while PostgreSQL is down, and both recover", async (t) => {
  await postgres.stop();
  for (const url of [first.url, secondUrl]) {
    assert.equal((await fetch(`${url}/health/ready`)).status, 503);
    assert.equal((await boAt(url).fetch(`/search?orgId=${ORG}&q=leak`)).status, 503);
  }
  await postgres.start();
  for (const url of [first.url, secondUrl])
    await timed(t, "recovery", finds(url, ["issue-1", "submittal-4"]));
});

test("when the one that syncs is killed, the other takes over and no one is signed out", async (t) => {
  await boAt(publicUrl).sync();
  const tookLead = (running) =>
    running.stderr.match(
      /"timestamp":"([^"]+)"[^\n]*this server syncs(?![^]*this server syncs)/,
    )?.[1] ?? "";
  const [leader, survivor] =
    tookLead(first.running) > tookLead(second) ? [first.running, secondUrl] : [second, first.url];
  assert.ok(tookLead(leader));
  await leader.stop("SIGKILL");
  await first.sim.command(
    { op: "expireAccessTokens" },
    { op: "putItem", project: TOWER, module: "issues", item: issue(9, "Cracked kerb") },
  );
  assert.equal((await boAt(survivor).send("POST", "/api/sync")).status, 202);
  await timed(t, "takeover", finds(publicUrl, ["issue-1", "issue-9", "submittal-4"]));
  assert.equal((await boAt(publicUrl).get("/api/me")).acc, "connected");
});
