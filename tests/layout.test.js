// A listing of any crate's src/ shows its design: there are few loose files, and no folders import
// each other in a circle. This reads the sources, so it needs no build.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join, sep } from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { importGraph } from "./support/rust-imports.js";

const CRATES = fileURLToPath(new URL("../crates", import.meta.url));
const MOST_LOOSE_FILES = 8;
// Released types sit on top of their successors, whose modules still export them at the old paths.
const MAY_IMPORT_ANYTHING = "released.rs";

/** What is wrong with a crate, given the text of each file by its path under src/. */
function faults(sources) {
  const found = [];
  const loose = Object.keys(sources).filter((path) => !path.includes("/"));
  if (loose.length > MOST_LOOSE_FILES) {
    found.push(`${loose.length} loose files, of at most ${MOST_LOOSE_FILES}`);
  }
  const graph = importGraph(sources);
  graph.delete(MAY_IMPORT_ANYTHING);
  const folders = [...graph.keys()].filter((name) => name.endsWith("/")).sort();
  const reported = new Set();
  for (const [at, first] of folders.entries()) {
    for (const second of folders.slice(at + 1)) {
      const there = shortestWay(graph, first, second);
      const back = shortestWay(graph, second, first);
      if (there && back && !reported.has(second)) {
        const circle = [...there, ...back.slice(1)];
        circle.forEach((name) => reported.add(name));
        found.push(circle.join(" -> "));
      }
    }
  }
  return found;
}

/** The modules from `start` to `goal`, each of which imports the next, or undefined. */
function shortestWay(graph, start, goal) {
  const ways = new Map([[start, [start]]]);
  for (const [name, way] of ways) {
    for (const next of graph.get(name) ?? []) {
      if (!ways.has(next)) ways.set(next, [...way, next]);
    }
  }
  return ways.get(goal);
}

function sourcesOf(crate) {
  const src = join(CRATES, crate, "src");
  const paths = readdirSync(src, { recursive: true }).filter((path) => path.endsWith(".rs"));
  return Object.fromEntries(
    paths.map((path) => [path.replaceAll(sep, "/"), readFileSync(join(src, path), "utf8")]),
  );
}

for (const entry of readdirSync(CRATES, { withFileTypes: true })) {
  if (!entry.isDirectory()) continue;
  test(`${entry.name} has few loose files and no circle of folders`, () => {
    assert.deepEqual(faults(sourcesOf(entry.name)), []);
  });
}

// In this crate `b` imports `a`. Each case below adds files, most of them to import `b` from `a`.
const MADE_UP = {
  "lib.rs": "mod a; mod b; pub use a::A; pub use b::{inner, inner::Deep as Renamed, B};",
  "a/mod.rs": "pub struct A;",
  "b/mod.rs": "use crate::a::A;",
};
const CIRCLE = ["a/ -> b/ -> a/"];
const looseFiles = (count) =>
  Object.fromEntries(Array.from({ length: count }, (_, at) => [`file${at}.rs`, ""]));

const CASES = [
  ["imports that go one way", {}, []],
  ["eight loose files", looseFiles(7), []],
  ["nine loose files", looseFiles(8), ["9 loose files, of at most 8"]],
  ["a direct import", { "a/x.rs": "use crate::b::B;" }, CIRCLE],
  ["a nested list", { "a/x.rs": "use crate::{\n a::{self, A},\n b::{B},\n};" }, CIRCLE],
  ["a path in an expression", { "a/x.rs": "fn f() { crate::b::g::<u8>() }" }, CIRCLE],
  ["a re-exported name", { "a/x.rs": "use crate::{A, B};" }, CIRCLE],
  ["a renamed re-export", { "a/x.rs": "use crate::Renamed;" }, CIRCLE],
  ["a re-exported module", { "a/x.rs": "use crate::inner::Deep;" }, CIRCLE],
  ["a re-export by glob", { "lib.rs": "pub use self::b::*;", "a/x.rs": "use crate::B;" }, CIRCLE],
  ["a name taken by glob", { "a/x.rs": "use crate::*; fn f(_: B) {}" }, CIRCLE],
  ["a glob that takes nothing from the other", { "a/x.rs": "use crate::*; fn f(_: A) {}" }, []],
  ["super from mod.rs", { "a/mod.rs": "use super::b::B;" }, CIRCLE],
  ["super twice", { "a/x.rs": "use super::super::B;" }, CIRCLE],
  ["super that stays in its folder", { "a/x.rs": "use super::b::B;" }, []],
  ["super in an inline module", { "a/mod.rs": "mod m { use super::b::B; }" }, []],
  ["super after an inline module", { "a/mod.rs": "mod m { fn f() {} } use super::B;" }, CIRCLE],
  ["a folder whose own file lies beside it", { "a.rs": "use crate::b::B;" }, CIRCLE],
  [
    "a longer circle",
    { "a/x.rs": "use crate::c::C;", "c/mod.rs": "use crate::b::B;" },
    ["a/ -> c/ -> b/ -> a/"],
  ],
  [
    "a circle through a loose file",
    { "a/x.rs": "use crate::state::State;", "state.rs": "use crate::B;" },
    ["a/ -> state.rs -> b/ -> a/"],
  ],
  ["released.rs", { "a/x.rs": "use crate::released::Old;", "released.rs": "use crate::B;" }, []],
  ["a unit test", { "a/x.rs": "#[cfg(test)] mod tests { use crate::B; }" }, []],
  ["code after a unit test", { "a/x.rs": "#[cfg(test)] mod tests {} use crate::B;" }, CIRCLE],
  [
    "comments and strings",
    { "a/x.rs": '/// [crate::B]\n/* crate::B */ f("\\" crate::B", r#"" crate::B"#);' },
    [],
  ],
  [
    "code between quotes and slashes",
    { "a/x.rs": `fn f<'a>() { g('"', "http://x", crate::B, "", 'b') }` },
    CIRCLE,
  ],
];

for (const [name, files, expected] of CASES) {
  test(`the check ${expected.length > 0 ? "refuses" : "allows"} ${name}`, () => {
    assert.deepEqual(faults({ ...MADE_UP, ...files }), expected);
  });
}
