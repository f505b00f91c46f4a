// The data folder is a small file system, mounted in a namespace that this file makes for itself.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { rmSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { scratch, until } from "../support/process.js";
import { startProduct } from "../support/product.js";

const unshare = (...command) =>
  spawnSync("unshare", ["--map-root-user", "--mount", ...command], {
    encoding: "utf8",
    env: { ...process.env, NODE_TEST_CONTEXT: undefined },
  });

async function fillAndFree(folder) {
  const product = await startProduct({ env: { OMNISEARCH_DATA_DIR: folder } });
  const admin = await product.key("--admin");
  await admin.send("PUT", "/organizations/acme", { name: "Acme" });
  await admin.send("PUT", "/organizations/acme/projects/yard", { name: "Yard" });
  const acknowledged = [];
  async function write(id) {
    const line = JSON.stringify({
      id,
      type: "document",
      projectId: "yard",
      title: "Crane",
      text: "lift plan ".repeat(3000),
    });
    const response = await admin.send("POST", "/organizations/acme/records", line);
    if (response.ok) acknowledged.push(id);
    return [response.status, (await response.json()).error?.message];
  }
  async function nothingIsLost() {
    const found = await admin.ids({ orgId: "acme", q: "crane" });
    assert.deepEqual(
      acknowledged.filter((id) => !found.includes(id)),
      [],
    );
  }
  const ballast = join(folder, "ballast");
  function leave(bytes) {
    assert.throws(() => writeFileSync(ballast, Buffer.alloc(16 << 20)), { code: "ENOSPC" });
    truncateSync(ballast, statSync(ballast).size - bytes);
  }

  assert.equal((await write("first"))[0], 200);
  // With a little room the database takes a write and the index does not.
  for (const room of [0, 60_000, 90_000, 200_000]) {
    leave(room);
    const [status, message] = await until("a refusal", async () =>
      [await write(`${room}-${acknowledged.length}`)].find(([status]) => status !== 200),
    );
    assert.ok(status === 507 || (room > 0 && status === 503), `${status} ${message}`);
    assert.match(message, /disk (is|may be) full/);
    await nothingIsLost();
    rmSync(ballast);
    await until("recovery", async () => (await write(`after-${room}`))[0] === 200);
  }

  leave(0);
  const form = new FormData();
  form.append("file", new Blob(["crane notes"]), "notes.txt");
  assert.equal(
    (await admin.send("POST", "/organizations/acme/projects/yard/files", form)).status,
    507,
  );
  await product.running.stop("SIGKILL");
  rmSync(ballast);
  await product.start();
  await nothingIsLost();
  await product.stop();
}

if (process.argv[2] === "inside") {
  execFileSync("mount", ["-t", "tmpfs", "-o", "size=16m", "small", process.argv[3]]);
  await fillAndFree(process.argv[3]);
} else {
  const skip =
    unshare("mount", "-t", "tmpfs", "small", scratch()).status !== 0 &&
    "this system cannot mount in a user namespace";
  test(
    "a full disk refuses writes clearly, goes on answering, and loses nothing acknowledged",
    { skip },
    () => {
      const { status, stderr } = unshare(
        process.execPath,
        import.meta.filename,
        "inside",
        scratch(),
      );
      assert.equal(status, 0, stderr);
    },
  );
}
