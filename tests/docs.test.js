// The manual names only pages, headings, paths and error codes that exist.
import assert from "node:assert/strict";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { test } from "node:test";
import { root } from "./support/process.js";

const read = (path) => readFileSync(resolve(root, path), "utf8");
const captured = (text, pattern) => Array.from(text.matchAll(pattern), ([, first]) => first);
const docs = readdirSync(join(root, "docs")).filter((name) => name.endsWith(".md"));
const pages = ["README.md", ...docs.map((name) => `docs/${name}`)];

function leadsSomewhere(page, link) {
  const [file, anchor] = link.split("#");
  const path = resolve(root, file ? join(dirname(page), file) : page);
  if (!existsSync(path)) return false;
  const anchorOf = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-");
  return (
    !anchor ||
    captured(read(path), /^#+ (.*)/gm)
      .map(anchorOf)
      .includes(anchor)
  );
}

for (const page of pages) {
  test(`the links and paths in ${page} lead somewhere`, () => {
    const links = captured(read(page), /\]\((?!https?:)([^)]+)\)/g);
    const paths = captured(read(page), /`((?:config|crates|deploy|docs|tests|web)\/[\w./-]*)`/g);
    const broken = [
      ...links.filter((link) => !leadsSomewhere(page, link)),
      ...paths.filter((path) => !existsSync(join(root, path))),
    ];
    assert.deepEqual(broken, []);
  });
}

test("the README lists every page", () => {
  assert.deepEqual(
    docs.filter((name) => !read("README.md").includes(`(docs/${name})`)),
    [],
  );
});

test("the page of errors has each code with its status", () => {
  const codes = (text, pattern) =>
    Array.from(text.matchAll(pattern), ([, code, status]) => `${code} ${status}`).sort();
  const defined = codes(read("crates/core/src/error.rs"), /"(\w+)" +(\d{3}),/g);
  assert.ok(defined.length);
  assert.deepEqual(codes(read("docs/errors.md"), /^\| `(\w+)` \| (\d{3}) \|/gm), defined);
});
