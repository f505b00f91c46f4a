// Works out from a crate's source text which of its top-level modules import which.

const ROOT_FILES = ["lib.rs", "main.rs"];
const COMMENT_OR_LITERAL = new RegExp(
  [
    /\/\/.*/,
    /\/\*[^]*?\*\//,
    /\b[bc]?r(#*)"[^]*?"\1/,
    /"(?:\\[^]|[^"\\])*"/,
    /'(?:\\.[^']*|[^'\\])'/,
  ]
    .map((pattern) => pattern.source)
    .join("|"),
  "g",
);

/**
 * Takes the text of each file by its path under src/. Gives each top-level module, as `folder/` or
 * `file.rs`, with the set of those that it imports. Unit tests do not count.
 */
export function importGraph(sources) {
  const files = Object.keys(sources).filter((file) => !ROOT_FILES.includes(file));
  const modules = new Map();
  for (const file of files) {
    const [name] = modulePath(file);
    const isFolder = files.some((other) => other.startsWith(`${name}/`));
    modules.set(name, isFolder ? `${name}/` : file);
  }
  const root = rootNames(tokenize(sources["lib.rs"] ?? sources["main.rs"] ?? ""), modules);

  const graph = new Map([...modules.values()].map((module) => [module, new Set()]));
  for (const file of files) {
    const path = modulePath(file);
    const own = modules.get(path[0]);
    const tokens = tokenize(sources[file]);
    for (const name of takenFromRoot(tokens, path)) {
      // A glob takes whichever of the root's names the file goes on to use.
      const names = name === "*" ? tokens.filter((token) => root.origins.has(token)) : [name];
      const imported = names.flatMap((each) => root.origins.get(each) ?? root.globbed);
      imported.filter((other) => other !== own).forEach((other) => graph.get(own).add(other));
    }
  }
  return graph;
}

function tokenize(source) {
  return source.replace(COMMENT_OR_LITERAL, " ").match(/\w+|::|\S/g) ?? [];
}

function modulePath(file) {
  return file.replace(/(\/mod)?\.rs$/, "").split("/");
}

/** The module behind each `crate::Name`, and the modules that the root re-exports by glob. */
function rootNames(tokens, modules) {
  const origins = new Map(modules);
  const globbed = [];
  for (const [at, token] of tokens.entries()) {
    if (token !== "use") continue;
    for (const { segments, name } of readPaths(tokens, at + 1).paths) {
      const origin = modules.get(segments.find((each) => each !== "crate" && each !== "self"));
      if (origin && name === "*") globbed.push(origin);
      else if (origin && !modules.has(name)) origins.set(name, origin);
    }
  }
  return { origins, globbed };
}

/** The first segment of each path that goes through the crate's root, by `crate` or by `super`. */
function takenFromRoot(tokens, path) {
  const names = [];
  // One entry for each brace that is open, which says whether it began a module or a test module.
  const braces = [];
  for (const [at, token] of tokens.entries()) {
    if (token === "{") {
      const isModule = tokens[at - 2] === "mod";
      const before = tokens.slice(Math.max(0, at - 9), at - 2).join("");
      braces.push({ isModule, isTest: isModule && before === "#[cfg(test)]" });
    } else if (token === "}") {
      braces.pop();
    } else if (["crate", "super"].includes(token) && tokens[at - 1] !== "::") {
      if (braces.some((brace) => brace.isTest)) continue;
      const depth = path.length + braces.filter((brace) => brace.isModule).length;
      for (const { segments } of readPaths(tokens, at).paths) {
        const climbed = segments.filter((each) => each === "super").length;
        const name = segments.find((each) => !["crate", "super", "self"].includes(each));
        if (name && (token === "crate" || climbed === depth)) names.push(name);
      }
    }
  }
  return names;
}

/** Spells out the path or tree of paths at `start`, each with the name that it goes by. */
function readPaths(tokens, start, prefix = []) {
  if (tokens[start] === "{") {
    const paths = [];
    let at = start + 1;
    while (at < tokens.length && tokens[at] !== "}") {
      const branch = readPaths(tokens, at, prefix);
      paths.push(...branch.paths);
      at = tokens[branch.end] === "," ? branch.end + 1 : branch.end;
    }
    return { paths, end: at + 1 };
  }
  const segments = [...prefix, tokens[start]];
  if (tokens[start + 1] === "::") return readPaths(tokens, start + 2, segments);
  if (tokens[start + 1] === "as") {
    return { paths: [{ segments, name: tokens[start + 2] }], end: start + 3 };
  }
  const name = segments.findLast((each) => each !== "self");
  return { paths: [{ segments, name }], end: start + 1 };
}
