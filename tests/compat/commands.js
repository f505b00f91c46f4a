// Commands, flags and arguments, read from the binary's own help.
import assert from "node:assert/strict";
import { run } from "../support/product.js";

/** The entries under a heading. A description on lines of its own is joined to its entry. */
function entries(help, heading) {
  const [, section = ""] = help.match(new RegExp(`^${heading}:\\n((?: .*\\n)+)`, "m")) ?? [];
  const lines = section.replace(/\n {8,}/g, "  ").split("\n");
  return lines.map((line) => line.trim()).filter(Boolean);
}

const possibleValues = (entry) => entry.match(/\[possible values: (.*?)\]/)?.[1].split(", ") ?? [];

/** Adds the command that `words` name, and every command under it. */
export async function addCommand(surface, words) {
  const { offers, requires } = surface;
  const command = ["command omnisearch", ...words].join(" ");
  const { code, stdout: help, stderr } = await run([...words, "-h"]);
  assert.equal(code, 0, stderr);
  offers.push(command);

  function addValues(subject, entry) {
    for (const value of possibleValues(entry)) offers.push(`${subject}: takes "${value}"`);
    if (possibleValues(entry).length) requires.push([subject, "a value from a list"]);
  }
  for (const entry of entries(help, "Options")) {
    const [, short, long, value] = entry.match(/^(?:(-\w), )?(--[\w-]+)( <)?/);
    for (const flag of [short, long].filter(Boolean)) {
      offers.push(`${command} ${flag}`, `${command} ${flag}: takes ${value ? "a" : "no"} value`);
    }
    addValues(`${command} ${long}`, entry);
  }
  for (const [at, entry] of entries(help, "Arguments").entries()) {
    const argument = `argument ${at + 1}`;
    offers.push(`${command} ${argument}`);
    if (/^\S+\.\.\./.test(entry)) offers.push(`${command} ${argument}: may be repeated`);
    if (entry.startsWith("<")) requires.push([command, argument]);
    addValues(`${command} ${argument}`, entry);
  }

  // The usage line names only the flags that are required, and a choice of them as <--a|--b>.
  const [usage] = help.match(/^Usage: .*/m);
  for (const [, flag] of usage.matchAll(/ (--[\w-]+)/g)) requires.push([command, flag]);
  for (const [, first] of usage.matchAll(/<(--[\w-]+)/g)) {
    requires.push([command, `${first} or an alternative`]);
  }
  if (usage.includes("<COMMAND>")) requires.push([command, "a subcommand"]);

  for (const [name] of entries(help, "Commands").map((entry) => entry.split(" "))) {
    if (name !== "help") await addCommand(surface, [...words, name]);
  }
}
