import assert from "node:assert/strict";
import { once } from "node:events";
import { connect } from "node:net";
import { after, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { startProduct } from "../support/product.js";

const product = await startProduct({ env: { OMNISEARCH_REQUEST_LIMIT: "3" } });
after(product.stop);

/** Sends `text` and then only `drip` each second, and gives what came back before the server hung up. */
async function stall(text, drip = "") {
  const socket = connect(new URL(product.url).port, "127.0.0.1").setEncoding("utf8");
  let reply = "";
  socket.on("data", (chunk) => (reply += chunk)).on("error", () => {});
  socket.write(text);
  const dripping = setInterval(() => reply || socket.write(drip), 1000);
  await new Promise((closed) => socket.on("close", closed));
  clearInterval(dripping);
  return reply;
}

/** Asks for a file that no socket's buffers can hold, reads nothing for a while, and gives the share that arrives. */
async function neglectDownload() {
  const [own, size] = [await startProduct(), 24 << 20];
  const [admin, form] = [await own.key("--admin"), new FormData()];
  form.append("file", new Blob([Buffer.alloc(size)]), "model.bin");
  await admin.send("PUT", "/organizations/acme", { name: "Acme" });
  await admin.send("PUT", "/organizations/acme/projects/yard", { name: "Yard" });
  await admin.send("POST", "/organizations/acme/projects/yard/files", form);
  const [{ meta }] = await admin.all({ orgId: "acme", type: "files" });
  const socket = connect(new URL(own.url).port, "127.0.0.1").on("error", () => {});
  socket.write(
    `GET ${new URL(meta.url).pathname} HTTP/1.1\r\nHost: a\r\nAuthorization: Bearer ${admin.token}\r\nConnection: close\r\n\r\n`,
  );
  await sleep(40_000);
  await new Promise((closed) => socket.resume().on("close", closed));
  await own.stop();
  return socket.bytesRead / size;
}

test("a caller over the limit is told how long to wait, and no one else is", async () => {
  const [kim, lee] = [
    await product.key("--user", "kim@example.com"),
    await product.key("--user", "lee@example.com"),
  ];
  for (const path of ["/api/me", "/organizations", "/api/keys"]) await kim.get(path);
  const refused = await kim.fetch("/api/sync");
  assert.deepEqual([refused.status, (await refused.json()).error.code], [429, "rate_limited"]);
  assert.ok(refused.headers.get("retry-after") >= 1);
  assert.equal(
    (await kim.fetch("/search?orgId=none&q=leak")).status,
    403,
    "search has a limit of its own",
  );
  await lee.get("/api/me");
});

test("clients that stall, trickle, stop reading or send too much are cut off, while others are answered", async () => {
  const admin = await product.key("--admin");
  const put = `PUT /organizations/acme HTTP/1.1\r\nHost: a\r\nAuthorization: Bearer ${admin.token}\r\nConnection: close\r\n`;
  const replies = Promise.all([
    stall(put),
    stall(`${put}Content-Length: 999\r\n\r\n{`, " "),
    stall(`${put}X: ${"x".repeat(70_000)}`),
    neglectDownload(),
  ]);
  const silent = Array.from({ length: 200 }, () => connect(new URL(product.url).port, "127.0.0.1"));
  await Promise.all(silent.map((socket) => once(socket, "connect")));
  assert.equal((await fetch(`${product.url}/health/ready`)).status, 200);

  const [head, body, large, downloaded] = await replies;
  assert.equal(head, "");
  assert.match(body, /^HTTP\/1.1 400[^]*too slowly/);
  assert.match(large, /^(HTTP\/1.1 431|$)/);
  assert.ok(downloaded > 0.01 && downloaded < 1, String(downloaded));
  for (const socket of silent) socket.destroy();
});
