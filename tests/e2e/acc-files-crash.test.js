// The server is killed while a request of Files hangs, so each kill comes at a known point.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { ROOT, downloads, found, pdfFile, withFolders } from "../support/folders.js";
import { specBook } from "../support/pdf.js";
import { until } from "../support/process.js";
import { startFor } from "../support/product.js";

const folders = Array.from({ length: 8 }, (_, at) => ({
  id: `area${at}`,
  name: `Area ${at}`,
  parent: at === 0 ? "root" : "area0",
}));
const files = folders.flatMap(({ id }) =>
  [1, 2].map((at) => pdfFile(`${id}-book${at}`, id, `Book ${at}.pdf`, specBook())),
);
const withSections = (...codes) =>
  files.flatMap(({ id }) => [id, ...codes.map((code) => `${id}#${code}`)]).sort();

/** Kills a first sync once `route` has answered `skip` times, and lets it finish. Gives every request. */
async function killedDuring(t, route, skip, hasStored) {
  const scenario = withFolders({ folders: [ROOT, ...folders], files, relationships: [] });
  const product = await startFor(t, { scenario });
  const hang = { op: "fault", times: 1000, kind: { type: "hang" } };
  await product.sim.command({ ...hang, route, skip });
  // Otherwise the kill could fall between a download and the storing of its text.
  if (route !== "oss.download") await product.sim.command({ ...hang, route: "oss.download" });
  const [admin, ann] = [await product.key("--admin"), await product.signIn("ANN")];
  const before = [];
  await until(`${route} to hang`, async () => {
    before.push(...(await product.sim.requests()));
    return before.some((request) => request.route === route && request.status === 0);
  });
  await until("what was answered to be stored", () => hasStored({ ann, admin }));
  assert.ok((await ann.get("/api/sync")).busy);
  await product.running.stop("SIGKILL");
  await product.sim.command({ op: "clearFaults" });
  before.push(...(await product.sim.requests()));

  await product.start();
  const { projects } = await ann.idle();
  assert.deepEqual(
    projects.filter(({ state, awaitingDetails }) => state === "failed" || awaitingDetails),
    [],
  );
  assert.deepEqual(await found(ann), withSections("03 30 00", "08 44 13"));
  assert.deepEqual(await found(ann, "torque"), withSections("08 44 13"));
  assert.deepEqual(readdirSync(join(product.env.OMNISEARCH_DATA_DIR, "uploads")), []);
  const requests = [...before, ...(await product.sim.requests())];
  assert.deepEqual(downloads(requests).sort(), files.map(({ id }) => `${id}-v1.pdf`).sort());
  return requests;
}

test("a walk that is killed goes on from the folders that it had not listed", async (t) => {
  const stored = async ({ admin }) =>
    /^Files in ACC: 6\..* Folders still to list.*: 5\.$/.test(
      (await admin.get("/api/admin/backlog")).accFiles.message,
    );
  const requests = await killedDuring(t, "dm.contents", 4, stored);
  const listed = requests.filter(({ route, status }) => route === "dm.contents" && status === 200);
  assert.deepEqual(
    listed.map(({ item }) => item).sort(),
    [ROOT, ...folders].map(({ id }) => id).sort(),
  );
});

test("a download that is killed is made again, and no finished one is", async (t) => {
  const isRead = async ({ ann }) => (await found(ann, "torque")).length === 2 * 5;
  const requests = await killedDuring(t, "oss.download", 5, isRead);
  assert.ok(requests.filter(({ route }) => route === "oss.download").length > files.length);
});
