// Today's binary offers all that each release did, and requires nothing new.
import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { addInput, addOutput } from "./schemas.js";
import { unreadSettings } from "./settings.js";
import { breaks, readSurface } from "./surface.js";

const folder = join(import.meta.dirname, "releases");
const snapshots = readdirSync(folder);
assert.ok(snapshots.length, "there is no snapshot to compare with");
const today = await readSurface();

for (const name of snapshots) {
  const release = JSON.parse(readFileSync(join(folder, name), "utf8"));

  test(`the routes, tools and commands in ${name} are still offered`, () => {
    assert.deepEqual(breaks(release, today), []);
  });

  test(`the settings in ${name} are still read`, async () => {
    assert.deepEqual(await unreadSettings(release.settings), []);
  });
}

test("a lost route, tool or flag is noticed, and so is a new requirement", () => {
  const lost = ["command omnisearch status --json", "route GET /health", "tool record_get"];
  const changed = {
    offers: today.offers.filter((line) => !lost.includes(line)),
    requires: [...today.requires, ["route GET /search", "query q"], ["route GET /new", "query q"]],
  };
  assert.deepEqual(breaks(today, changed), [
    ...lost.map((line) => `gone: ${line}`),
    "new: route GET /search requires query q",
  ]);
});

test("a schema may be rewritten or widened, but not narrowed", () => {
  function changes(add, before, after) {
    const [release, changed] = [before, after].map((schema) => {
      const surface = { offers: [], requires: [] };
      add(surface, "it", schema, schema);
      return surface;
    });
    return breaks(release, changed);
  }
  const object = (kind, more) => ({ type: "object", properties: { kind }, ...more });
  const text = { type: "string" };
  const oneOf = (...values) => ({ ...text, enum: values });
  const required = { required: ["kind"] };
  const referred = object(
    { anyOf: [{ $ref: "#/$defs/Kind" }, { type: "null" }] },
    { $defs: { Kind: oneOf("a", "b") } },
  );

  for (const [add, before, after, expected] of [
    [addInput, object(oneOf("a")), referred, []],
    [addInput, object(oneOf("a", "b")), object(oneOf("a")), ['gone: it .kind: takes "b"']],
    [addInput, object(text), object(oneOf("a")), ["new: it .kind requires a value from a list"]],
    [addInput, object(text), object({ type: "integer" }), ["gone: it .kind: takes string"]],
    [addInput, object(text), object(text, required), ["new: it requires .kind"]],
    [addOutput, object(text), object(text, required), []],
    [addOutput, object(text, required), object(text), ["gone: it .kind: always there"]],
    [addOutput, object({}), { type: "object" }, ["gone: it .kind"]],
  ]) {
    assert.deepEqual(changes(add, before, after), expected);
  }
});

test("a setting or variable that the binary does not know is noticed", async () => {
  const unknown = [
    ["APS_ANOTHER_PROGRAMS_NAME", "aps.colour = 1"],
    ["OMNISEARCH_SYNC__PACE", 'sync.interval = "soon"'],
  ];
  assert.deepEqual((await unreadSettings(unknown)).sort(), unknown.flat().sort());
});
