// Which log a table is a version of, and what becomes of the rows that it lacks.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { NativeOrg } from "../support/native.js";
import { root, scratch } from "../support/process.js";
import { run, startProduct } from "../support/product.js";
import { zip } from "../support/xlsx.js";

const product = await startProduct();
after(product.stop);
const [admin, kim] = [await product.key("--admin"), await product.key("--user", "kim@example.com")];

let orgs = 0;
async function newOrg() {
  const org = new NativeOrg(product, admin, `org-${++orgs}`);
  await org.setMembers("p", ["kim@example.com"]);
  org.titles = async (caller = admin) => (await org.found(caller)).map(({ title }) => title).sort();
  org.load = async (name, text, ...options) =>
    (await org.import("p", name, text, ...options)).stdout;
  return org;
}
const table = (header, ...rows) => [header, ...rows].join("\n");
const punch = (...rows) => table("No,Room,Description,Status", ...rows);
const LOBBY = [
  "1,Lobby,Scuffed skirting,Open",
  "2,Lobby,Loose handrail,Open",
  "3,Hall,Cracked tile,Open",
];
const ROOF = ["1,Roof,Ponding at drain,Open", "2,Roof,Torn flashing,Open"];

test("two logs that number from 1 stay two, and each is updated under any name", async () => {
  for (const second of ["punch roof.csv", "punch.csv"]) {
    const org = await newOrg();
    await org.load("punch.csv", punch(...LOBBY));
    assert.match(
      await org.load(second, punch(...ROOF)),
      /is a new issue log .*"punch" has other rows/,
    );
    const later = (rows) =>
      punch(...rows.map((row) => row.replace("Open", "Closed")), "4,Yard,Bent gate,Open");
    assert.match(
      await org.load("snags 2.csv", later(ROOF)),
      /1 added, 2 changed[^]*version of the issue log "punch (roof|\(2\))"/,
    );
    assert.match(
      await org.load("snags 3.csv", later(LOBBY)),
      /1 added, 3 changed[^]*version of the issue log "punch":/,
    );
    assert.equal((await org.titles()).length, 7);
  }
});

test("lists that are worded alike are told apart by their rooms", async () => {
  const org = await newOrg();
  const level = (floor) =>
    punch(`1,${floor}01,Touch up paint,Open`, `2,${floor}02,Adjust closer,Open`);
  await org.load("punch.csv", level(1));
  assert.match(await org.load("punch.csv", level(2)), /2 added, 0 changed/);
  assert.match(await org.load("punch.csv", level(2)), /0 added, 0 changed, 2 unchanged/);
});

test("a reworded row is updated, and an unrelated one with its number is kept beside it", async () => {
  const org = await newOrg();
  await org.load("punch.csv", punch(...LOBBY, "4,Hall,Dented door,Open"));
  const later = punch(
    LOBBY[0],
    "2,Lobby,Handrail is loose at top,Open",
    LOBBY[2],
    "4,Yard,Bent gate,Open",
  );
  assert.match(
    await org.load("punch.csv", later),
    /1 added, 1 changed[^]*both are kept: 4 "Bent gate"/,
  );
  assert.match(
    await org.load("punch.csv", later, "--prune"),
    /0 added, 0 changed, 4 unchanged.*, 1 removed/,
  );
  assert.match(await org.load("punch.csv", later), /0 added, 0 changed, 4 unchanged/);
  assert.deepEqual(await org.titles(), [
    "Bent gate",
    "Cracked tile",
    "Handrail is loose at top",
    "Scuffed skirting",
  ]);
});

test("--log joins what content would part, and parts what it would join", async () => {
  const org = await newOrg();
  await org.load("punch.csv", punch(...LOBBY), "--log", "Tower A");
  assert.match(await org.load("punch.csv", punch(...LOBBY), "--log", "Tower B"), /3 added/);
  assert.equal(
    (await org.upload("p", "punch.csv", punch(...ROOF), "log=tower b&prune=true")).removed,
    1,
  );
  assert.deepEqual(await org.titles(), [
    "Cracked tile",
    "Loose handrail",
    "Ponding at drain",
    "Scuffed skirting",
    "Torn flashing",
  ]);
});

test("missing rows are named, and only --prune removes them, from their own log", async () => {
  const org = await newOrg();
  await org.load("punch.csv", punch(...LOBBY));
  await org.load("roof punch.csv", punch(...ROOF, "3,Roof,Rusty ladder,Open"));
  const shorter = punch(LOBBY[0], LOBBY[1]);
  assert.match(
    await org.load("punch.csv", shorter),
    /1 stored row.*--prune removes them:\n +3 "Cracked tile"/,
  );
  assert.match(await org.load("punch.csv", shorter, "--prune", "--dry-run"), /to be removed/);
  assert.match(
    await org.load("punch.csv", `${shorter}\n3,Hall,"Cracked`, "--prune"),
    /kept, because .*rejected/,
  );
  assert.match(
    await org.load("punch.csv", punch(), "--prune", "--log", "punch"),
    /kept, because .*no rows/,
  );

  const halves = [LOBBY.slice(0, 2), LOBBY.slice(2)].map((rows, at) => {
    const path = join(scratch(), `punch ${at}.csv`);
    writeFileSync(path, punch(...rows));
    return path;
  });
  await product.run(["import", "--org", org.id, "--project", "p", "--prune", ...halves]);
  assert.equal((await org.titles()).length, 6);
  await org.load("punch.csv", shorter, "--prune");
  assert.deepEqual(await org.titles(), [
    "Loose handrail",
    "Ponding at drain",
    "Rusty ladder",
    "Scuffed skirting",
    "Torn flashing",
  ]);
});

test("one person in two lists of contacts does not make them one log", async () => {
  const org = await newOrg();
  const people = (...names) =>
    table("Name,Email", ...names.map((name) => `${name},${name}@example.com`));
  await org.load("trades.csv", people("ann", "bo", "cy", "di"));
  assert.match(
    await org.load("designers.csv", people("di", "ed", "flo", "gus"), "--prune"),
    /3 added/,
  );
  assert.equal((await org.titles()).length, 7);
  assert.match(await org.load("latest.csv", people("ann", "bo"), "--prune"), /"cy"[^]*1 removed/);
});

test("a row that is marked as deleted removes nothing from another log", async () => {
  const org = await newOrg();
  await org.load("punch.csv", punch(...LOBBY));
  await org.load("roof punch.csv", punch(...ROOF, "3,Roof,Rusty ladder,Deleted"));
  await org.load("roof punch.csv", punch(ROOF[0], ROOF[1].replace("Open", "Deleted")));
  assert.deepEqual(await org.titles(), [
    "Cracked tile",
    "Loose handrail",
    "Ponding at drain",
    "Scuffed skirting",
  ]);
});

test("rewriting a restricted row past recognition does not open it", async () => {
  const org = await newOrg();
  await org.load(
    "punch.csv",
    table("No,Room,Description,Allow", "1,Vault,Weak door,boss@example.com"),
  );
  await org.load("punch.csv", punch("1,Basement,Safe can be forced,Open"));
  assert.deepEqual([(await org.titles()).length, await org.titles(kim)], [2, []]);
});

// The backup was made by the first release, from these three files and a fourth RFI.
test("rows from before logs had names keep their ids, and join the log of their next import", async () => {
  const env = { OMNISEARCH_DATA_DIR: scratch() };
  assert.equal(
    (await run(["restore", join(root, "tests/fixtures/unnamed-logs/backup")], env)).code,
    0,
  );
  const load = async (name, text, ...options) => {
    const path = join(scratch(), name);
    writeFileSync(path, text);
    return (await run(["import", "--org", "acme", "--project", "p", ...options, path], env)).stdout;
  };
  const rfis = table(
    "RFI No,Subject,Status",
    "1,Lintel bearing,Closed",
    "2,Sump depth,Closed",
    "3,Gutter outlet,Closed",
  );
  assert.match(
    await load("latest rfis.csv", rfis),
    /0 added, 3 changed[^]*1 stored row[^]*4 "Kerb height"/,
  );
  assert.match(
    await load("latest rfis.csv", rfis, "--prune"),
    /3 unchanged, 0 rejected, 1 removed/,
  );
  // That release did not take this Item for the number, so it knew these rows by their content.
  const items = table(
    "Room,Item,Description,Status",
    "Pantry,41,Dripping tap,Closed",
    "Pantry,42,Chipped worktop,Open",
  );
  assert.match(await load("snags.csv", items), /0 added, 2 changed/);
  assert.match(await load("roof punch.csv", punch(...ROOF)), /2 added, 0 changed/);
  assert.match(await load("punch.csv", punch(...LOBBY)), /0 added, 0 changed, 3 unchanged/);
});

const OWNED = "bim360_account_id,bim360_project_id";
const EXTRACT = {
  "issues_issues.csv": table(
    `issue_id,${OWNED},display_id,title,type_id,assignee_id,status`,
    "i1,a,p,1,Duct clash,t1,U1,open",
    "i2,a,other,1,Foreign matter,t1,,open",
  ),
  "issues_comments.csv": table(
    `comment_id,${OWNED},issue_id,comment_body`,
    "c1,a,p,i1,Reroute by the bulkhead",
  ),
  "issues_attachments.csv": table(
    `${OWNED},issue_id,display_name,deleted_at`,
    "a,p,i1,sketch.pdf,",
    "a,p,i1,withdrawn.pdf,2025-01-01",
  ),
  "issues_issue_types.csv": table(`issue_type_id,${OWNED},issue_type`, "t1,a,p,Coordination"),
  "issues_custom_attributes.csv": table(
    `issue_id,${OWNED},attribute_title,attribute_value`,
    "i1,a,p,Status,123e4567-e89b-12d3-a456-426614174000",
  ),
  "issues_custom_attribute_list_values.csv": table(
    `${OWNED},list_id,list_value`,
    "a,p,123e4567-e89b-12d3-a456-426614174000,Backcharge",
  ),
  "admin_users.csv": table("bim360_account_id,autodesk_id,name", "a,U1,Bo Wu"),
  "rfis_rfis.csv": table(
    `id,${OWNED},custom_identifier,title,question,status`,
    "r1,a,p,12,Slab edge,How far?,open",
  ),
  "rfis_rfi_responses.csv": table(
    `${OWNED},rfi_id,content,state`,
    "a,p,r1,Two inches,submitted",
    "a,p,r1,Unsent musing,draft",
  ),
  "submittalsacc_items.csv": table(
    `id,${OWNED},identifier,spec_identifier,title,status_id,status_value`,
    "s1,a,p,4,033000,Mix design,2,Open",
  ),
  "submittalsacc_comments.csv": table(`${OWNED},item_id,body`, "a,p,s1,Needs fly ash"),
  "cost_budgets.csv": table(`id,${OWNED},name`, "b1,a,p,Contingency"),
};

test("a Data Connector extract is joined, and gives this project's items and nothing else", async () => {
  const org = await newOrg();
  const { code, stdout } = await org.import("p", "extract.zip", zip(EXTRACT), "--as", "issue");
  assert.equal(code, 0);
  assert.match(stdout, /carries no permissions/);
  assert.deepEqual(await org.ids(kim), ["p:issue:1", "p:rfi:12", "p:submittal:033000-4"]);
  for (const q of ["bulkhead", "sketch", "coordination", "backcharge"])
    assert.deepEqual(await org.ids(kim, q), ["p:issue:1"], q);
  const [{ meta }] = await org.found(kim, "duct");
  assert.deepEqual([meta.type, meta.status, meta.assignee], ["Coordination", "open", "Bo Wu"]);
  assert.deepEqual(
    [await org.ids(kim, "inches"), await org.ids(kim, "fly ash")],
    [["p:rfi:12"], ["p:submittal:033000-4"]],
  );
  for (const q of ["withdrawn.pdf", "musing", "foreign"])
    assert.deepEqual(await org.ids(kim, `"${q}"`), [], q);

  const alone = await org.upload(
    "p",
    "issues_comments.csv",
    EXTRACT["issues_comments.csv"],
    "as=issue",
  );
  assert.match(alone.error, /together with issues_issues.csv/);
});
