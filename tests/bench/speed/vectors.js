// Gives a benchmark's corpus synthetic vectors, since the model would take hours over it.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { scratch } from "../../support/process.js";
import { binary, MODEL, WITH_MODEL } from "../../support/product.js";
import { records } from "./corpus.js";

/** The real model reads this many records, and the synthetic vectors are blends of theirs. */
const ANCHORS = 1500;

function synthetic(command, queries, last) {
  const anchors = [...records(ANCHORS + 200)].slice(200).map((own) => `${own.title} ${own.text}`);
  const file = join(scratch(), "texts.json");
  writeFileSync(file, JSON.stringify({ anchors, queries }));
  const program = join(dirname(binary), "examples/synthetic_vectors");
  execFileSync(program, [command, MODEL, file, last], { stdio: "inherit" });
}

export const printRecall = (queries, count) => synthetic("recall", queries, String(count));

/** The server must be stopped. */
export const fillVectors = (server) => synthetic("fill", [], server.folder);

export async function untilEmbedded(server) {
  while ((await server.backlog()) > 0) await sleep(250);
}

/** Ends when its vectors are loaded. */
export async function startWithModel(server) {
  await server.start(WITH_MODEL);
  await untilEmbedded(server);
}
