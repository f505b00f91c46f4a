// Writes the snapshot of a release. Usage: TEST_BINARY=ITS_BINARY node record.js ITS_COMMIT_OR_TAG
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../support/process.js";
import { settingsIn, unreadSettings } from "./settings.js";
import { readSurface } from "./surface.js";

const [release] = process.argv.slice(2);
assert.ok(
  release && process.env.TEST_BINARY,
  "Name the release, and set TEST_BINARY to its binary.",
);

const example = execFileSync("git", ["show", `${release}:config/omnisearch.example.toml`], {
  cwd: root,
  encoding: "utf8",
});
const settings = settingsIn(example);
assert.deepEqual(await unreadSettings(settings), [], "The binary is not of that release.");

const lists = Object.entries({ ...(await readSurface()), settings }).map(
  ([name, list]) => `"${name}": [\n${list.map((line) => JSON.stringify(line)).join(",\n")}\n]`,
);
const path = join(import.meta.dirname, "releases", `${release}.json`);
// A release's snapshot is a promise, so it is never written over.
writeFileSync(path, `{\n${lists.join(",\n")}\n}\n`, { flag: "wx" });
console.log(`Wrote ${path}`);
