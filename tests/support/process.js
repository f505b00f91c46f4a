import { spawn } from "node:child_process";
import { randomInt } from "node:crypto";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

export const root = resolve(import.meta.dirname, "../..");
export const target = resolve(root, process.env.CARGO_TARGET_DIR ?? "target");

const children = new Set();
const folders = [];
process.on("exit", () => {
  for (const child of children) child.kill("SIGKILL");
  for (const folder of folders) rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
});

/** A new folder that goes away with the test process. */
export function scratch() {
  folders.push(mkdtempSync(join(tmpdir(), "omnisearch-test-")));
  return folders.at(-1);
}

/** The system never picks these by itself, for a listener on port 0 or an outgoing connection. */
const OWN_PORTS = [20_000, 32_768];

const opens = (socket) =>
  once(socket, "listening").then(
    () => true,
    () => false,
  );

/**
 * A TCP port that no other test gets while this process lives, even while its server restarts.
 * The UDP port of the same number is held as the claim, since it ends with the process.
 */
export async function freePort() {
  for (let tries = 0; tries < 100; tries++) {
    const port = randomInt(...OWN_PORTS);
    const claim = createSocket("udp4").unref();
    if (await opens(claim.bind({ port, address: "127.0.0.1", exclusive: true }))) {
      const trial = createServer().listen(port, "127.0.0.1");
      if (await opens(trial)) {
        await once(trial.close(), "close");
        return port;
      }
    }
    claim.close();
  }
  throw new Error("found no free port");
}

/** Polls until `probe` gives something truthy. The limit only ends a test that has hung. */
export async function until(what, probe, limitMs = 120_000) {
  const deadline = Date.now() + limitMs;
  for (;;) {
    const value = await probe();
    if (value) return value;
    if (Date.now() > deadline) throw new Error(`gave up waiting for ${what}`);
    await sleep(20);
  }
}

/** Starts a program and gathers what it prints. */
export function launch(program, args, options = {}) {
  const child = spawn(program, args, options);
  children.add(child);
  const running = { child, stdout: "", stderr: "", ended: false };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].setEncoding("utf8").on("data", (text) => (running[stream] += text));
  }
  running.exited = once(child, "close").then(([code]) => {
    running.ended = true;
    children.delete(child);
    return code;
  });
  running.printed = (pattern) =>
    until(`${program} to print ${pattern}`, () => {
      const match = running.stdout.match(pattern);
      if (!match && running.ended) throw new Error(`${program} ended early:\n${running.stderr}`);
      return match;
    });
  running.stop = (signal = "SIGTERM") => {
    child.kill(signal);
    return running.exited;
  };
  return running;
}
