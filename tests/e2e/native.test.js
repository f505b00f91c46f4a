import assert from "node:assert/strict";
import { request } from "node:http";
import { after, test } from "node:test";
import { startProduct } from "../support/product.js";
import { ORG, TOWER, scenario } from "../support/scenario.js";

const product = await startProduct({
  scenario: scenario(),
  env: { OMNISEARCH_ADMINS: "Di@example.com" },
});
after(product.stop);
const admin = await product.key("--admin");
const [kim, lee] = [
  await product.key("--user", "kim@example.com"),
  await product.key("--user", "lee@example.com"),
];
const put = async (path, body) =>
  assert.equal((await admin.send("PUT", `/organizations/${path}`, body)).status, 200);
const post = async (org, ...lines) => {
  const body = lines.map((line) =>
    typeof line === "string"
      ? line
      : JSON.stringify({ projectId: "yard", type: "document", ...line }),
  );
  return (await admin.send("POST", `/organizations/${org}/records`, body.join("\r\n"))).json();
};
await put("acme", { name: "Acme" });
await put("acme/projects/yard", {
  name: "Rail Yard",
  members: ["KIM@example.com", "lee@example.com"],
});

test("all seven types are real, each with its own keys", async () => {
  const outcome = await post(
    "acme",
    {
      id: "d",
      title: "Bulletin",
      attachments: ["Rail%20plan.pdf"],
      meta: { format: "bulletin", documentId: 12, status: "issued" },
    },
    {
      id: "c",
      type: "contact",
      title: "Pat Ng",
      meta: { company: "Rail Co", phone: "555-010-2233", email: "pat@example.com" },
    },
    {
      id: "w",
      type: "drawing",
      title: "Sections",
      pages: ["", "rail"],
      meta: { drawingNumber: "C-301" },
    },
    {
      id: "s",
      type: "spec",
      title: "Rail fabrications",
      meta: { divisionCode: "05", sectionCodeTail: "50 00" },
    },
    { id: "r", type: "report", title: "Monday", text: "Laid rail", meta: { reportType: "daily" } },
    { id: "f", type: "file", title: "Notes.pdf", pages: ["one", "two", "the rail"] },
  );
  assert.deepEqual(outcome, { accepted: 6, rejected: [], rejectedCount: 0 });
  const events = await kim.search({ orgId: "acme", q: "rail" });
  const expected = {
    projects: { archived: "false", source: "native" },
    documents: {
      documentId: "12",
      format: "bulletin",
      status: "issued",
      matchedField: "attachment",
      matchedValue: "Rail plan.pdf",
    },
    contacts: { company: "Rail Co", phone: "555-010-2233", title: null },
    drawings: { drawingNumber: "C-301", matchedField: "pdfContent" },
    specs: {
      divisionCode: "05",
      divisionTitle: "Metals",
      sectionCodeTail: "50 00",
      matchedField: "title",
    },
    reports: { reportType: "daily", sourceId: "r" },
    files: { fileClass: "other", matchedField: "pdfContent", pageNumber: "3", specSectionId: null },
  };
  for (const [type, keys] of Object.entries(expected)) {
    const [{ id, meta }] = events[type].results;
    assert.deepEqual(meta, { ...meta, ...keys }, type);
    assert.equal((await kim.get(`/organizations/acme/records/${id}`)).id, id);
  }
  assert.deepEqual(await kim.ids({ orgId: "acme", type: "contacts", q: "010 2233" }), ["c"]);
});

test("a bad line costs only itself and says why", async () => {
  const { accepted, rejected } = await post(
    "acme",
    `\ufeff${JSON.stringify({ id: "ok", type: "report", projectId: "yard", title: "Fine" })}`,
    "",
    "{broken",
    { id: "a", title: "T", allowed: [] },
    { id: "b", title: "T", projectId: TOWER },
    { id: "c", title: "T", allow: ["kim"] },
    { id: "d", title: "T", text: "x".repeat(8 << 20) },
  );
  assert.equal(accepted, 1);
  const reasons = [
    /key must be a string/,
    /unknown field `allowed`/,
    /not a project of this organization/,
    /allow\[0\]/,
    /8 MiB/,
  ];
  assert.deepEqual(
    rejected.map(({ line }) => line),
    [3, 4, 5, 6, 7],
  );
  reasons.forEach((reason, at) => assert.match(rejected[at].error, reason));
});

test("a request past its limit is refused before its body is sent", async () => {
  for (const [path, size, limit] of [
    ["records", 65 << 20, /64 MiB/],
    ["projects/yard/files", 2 ** 31, /1 GiB/],
  ]) {
    const headers = { authorization: `Bearer ${admin.token}`, "content-length": size };
    const sending = request(`${product.url}/organizations/acme/${path}`, {
      method: "POST",
      headers,
    });
    const response = await new Promise((done) =>
      sending.on("response", done).on("error", done).flushHeaders(),
    );
    assert.equal(response.statusCode, 413);
    assert.match((await response.toArray()).join(""), limit);
    sending.destroy();
  }
});

test("an upsert is idempotent and durable, allow narrows it, and delete ends it", async () => {
  const line = {
    id: "bid",
    title: "Sealed bid",
    allow: ["kim@example.com", "stranger@example.com"],
  };
  await post("acme", line);
  const first = await kim.all({ orgId: "acme", q: "sealed" });
  await post("acme", line);
  await product.restart({}, "SIGKILL");
  assert.deepEqual(await kim.all({ orgId: "acme", q: "sealed" }), first);
  assert.deepEqual(
    [
      await lee.ids({ orgId: "acme", q: "sealed" }),
      await admin.ids({ orgId: "acme", q: "sealed" }),
    ],
    [[], ["bid"]],
  );

  const path = `/organizations/acme/records/${first[0].id}`;
  const stranger = await product.key("--user", "stranger@example.com");
  assert.deepEqual(
    [(await lee.fetch(path)).status, (await stranger.fetch(path)).status],
    [404, 404],
  );
  assert.equal((await admin.send("DELETE", path)).status, 204);
  assert.deepEqual(
    [await kim.ids({ orgId: "acme", q: "sealed" }), (await kim.fetch(path)).status],
    [[], 404],
  );
});

test("a member list counts from the next request", async () => {
  await put("acme/projects/yard", { name: "Rail Yard", archived: true });
  assert.equal((await lee.all({ orgId: "acme", type: "projects" }))[0].meta.archived, "true");
  await put("acme/projects/yard", { name: "Rail Yard", members: ["kim@example.com"] });
  assert.equal((await lee.fetch("/search?orgId=acme&q=rail")).status, 403);
});

test("in an ACC project, its members see native records and an admin sees no ACC item", async () => {
  const [bo, di] = [await product.signIn("BO"), await product.signIn("DI")];
  await bo.idle();
  assert.deepEqual(await di.ids({ orgId: ORG, q: "leak" }), []);
  await post(ORG, { id: "memo", projectId: `b.${TOWER}`, title: "Leak memo" });
  await put(`${ORG}/projects/${TOWER}`, { name: "Ignored", members: ["lee@example.com"] });
  assert.deepEqual(await bo.ids({ orgId: ORG, q: "leak" }), ["issue-1", "memo", "rfi-3"]);
  const [item] = await bo.all({ orgId: ORG, q: "canopy" });
  assert.equal(item.projectName, "Harbour Tower");
  for (const outsider of [admin, di, lee]) {
    assert.deepEqual(await outsider.ids({ orgId: ORG, q: "leak" }), ["memo"]);
    assert.equal((await outsider.fetch(`/organizations/${ORG}/records/${item.id}`)).status, 404);
  }
  const { parts } = await bo.get(`/organizations/${ORG}/records/${item.id}?q=anchors`);
  assert.deepEqual([parts[0].in, parts[0].ranges], ["question", [[25, 31]]]);
});
