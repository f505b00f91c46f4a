import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { root } from "../support/process.js";
import { startDemo } from "../support/product.js";

const path = join(root, "../shared/data/acc-scenario/renovation.json");
const { users, hubs } = JSON.parse(readFileSync(path, "utf8"));
const orgId = hubs[0].id;
const items = hubs[0].projects.flatMap(({ issues, rfis, submittals }) => [
  ...issues,
  ...rfis,
  ...submittals,
]);
const demo = await startDemo(["--scenario", path]);
after(demo.stop);
const people = {};

for (const user of users) {
  test(`${user.name} finds exactly the items that the scenario gives them`, async (t) => {
    const person = (people[user.name] = await demo.signIn(user.id));
    await person.idle();
    const expected = items
      .filter((item) => item._visibleTo.includes(user.id))
      .map((item) => item.id);
    t.diagnostic(`${expected.length} of ${items.length}`);
    if (expected.length) assert.deepEqual(await person.ids({ orgId }), expected.sort());
    else assert.equal((await person.fetch(`/search?orgId=${orgId}&type=documents`)).status, 403);
  });
}

test("an RFI is found by number and by word, by those who may see it", async () => {
  const { id } = hubs[0].projects[0].rfis.find((rfi) => rfi.customIdentifier === "397");
  for (const q of ["RFI 397", "micropiles"]) {
    const { results } = (await people.Manager.search({ orgId, q })).documents;
    assert.ok(
      results.some((result) => result.meta.sourceId === id),
      q,
    );
    assert.ok(!(await people.Subcontractor.ids({ orgId, q })).includes(id), q);
  }
});
