// What the demo does to welcome someone: searches to try, and a browser.
import assert from "node:assert/strict";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { launch, scratch, until } from "../support/process.js";
import { NO_HUB, binary, startDemo } from "../support/product.js";

test("each search that the demo suggests finds something, and stdout has only the URL", async (t) => {
  const demo = await startDemo();
  t.after(demo.stop);
  const [, list] = await until("suggestions", () =>
    demo.running.stderr.match(/Sign in as Dana.*\n((?: {2}.*\n)+)\n/),
  );
  const queries = list.match(/(?<=^ {2}).+?(?= {2})/gm);
  assert.ok(queries.length >= 3, list);

  const dana = await demo.signIn("DANA");
  await dana.idle();
  const [{ id: orgId }] = await dana.get("/organizations");
  for (const q of queries) {
    const finds = async () =>
      Object.values(await dana.search({ orgId, q })).some(({ results }) => results?.length);
    // The text of attachments is read after the sync reports that it is done.
    await until(`a hit for ${q}`, finds, 60_000);
  }
  assert.equal(demo.running.stdout, `omnisearch is running at ${demo.url}\n`);
});

/** Runs the demo until it is ready. The only browser on its path is a script that notes the URL. */
async function opened({ flags = "", env = { DISPLAY: ":0" }, onTerminal = true }) {
  const folder = scratch();
  const note = join(folder, "opened");
  writeFileSync(join(folder, "xdg-open"), `#!/bin/sh\necho "$1" >"${note}"\n`, { mode: 0o755 });
  writeFileSync(join(folder, "empty.json"), '{"users": [], "hubs": []}');
  const command = `echo $$ >pid; exec "${binary}" demo --scenario empty.json --listen 127.0.0.1:0 ${flags}`;
  const options = {
    cwd: folder,
    env: { PATH: folder, HOME: folder, TMPDIR: folder, ...NO_HUB, ...env },
  };
  const running = onTerminal
    ? launch("/usr/bin/script", ["-qc", command, "/dev/null"], options)
    : launch("/bin/sh", ["-c", command], options);
  const [, url] = await running.printed(/running at (\S+)\s/);
  await until("readiness", async () => (await fetch(`${url}/health/ready`)).ok);
  process.kill(Number(readFileSync(join(folder, "pid"), "utf8")));
  await running.exited;
  return { url, noted: () => existsSync(note) && readFileSync(note, "utf8").trim() };
}

test(
  "the demo opens a browser only on a terminal with a desktop",
  { skip: process.platform !== "linux" },
  async () => {
    const closed = [];
    for (const how of [
      { flags: "--no-open" },
      { onTerminal: false },
      { env: {} },
      { env: { DISPLAY: ":0", SSH_CONNECTION: "127.0.0.1 50000 127.0.0.1 22" } },
    ]) {
      closed.push([how, await opened(how)]);
    }
    // This goes last, so that by the time its browser has run, any of the others' would have too.
    const { url, noted } = await opened({});
    assert.equal(await until("the browser", noted), url);
    for (const [how, { noted }] of closed) assert.equal(noted(), false, JSON.stringify(how));
  },
);
