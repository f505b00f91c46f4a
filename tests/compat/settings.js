// The binary lists no settings, so each is put to it: as a line of TOML, and by its variable.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratch } from "../support/process.js";
import { run } from "../support/product.js";

/** This command reads the settings and then touches nothing. */
const HARMLESS = ["completions", "bash"];

/** Each setting of an example file, as a pair of its variable and a line of TOML. */
export function settingsIn(example) {
  const listsInline = example.replace(
    /^#~ \[\[(\w+)\]\]\n((?:#~ .*\n)+)/gm,
    (_, name, keys) => `#~ ${name} = [{ ${keys.match(/(?<=#~ ).*/g).join(", ")} }]\n`,
  );
  const settings = [];
  let table = "";
  for (const line of listsInline.split("\n")) {
    table = line.match(/^\[(\w+)\]/)?.[1] ?? table;
    const [, key, value] = line.match(/^#~ (\w+) = (.*)/) ?? [];
    if (!key) continue;
    const path = [table, key].filter(Boolean);
    const isShort = ["aps", "ssa"].includes(table);
    const variable = isShort ? path.join("_") : `omnisearch_${path.join("__")}`;
    settings.push([variable.toUpperCase(), `${path.join(".")} = ${value}`]);
  }
  return settings;
}

/** Those of `settings` that the binary refuses or does not read. */
export async function unreadSettings(settings) {
  const unread = [];
  const file = join(scratch(), "omnisearch.toml");
  for (const [variable, line] of settings) {
    writeFileSync(file, line);
    if ((await run([...HARMLESS, "--config", file])).code !== 0) unread.push(line);
    // An unknown APS_ variable is ignored, so only a complaint about its value shows it is read.
    const { stderr } = await run(HARMLESS, { [variable]: "\ufffd" });
    if (!stderr.includes(`${variable} in the environment has characters`)) unread.push(variable);
  }
  return unread;
}
