import assert from "node:assert/strict";
import { once } from "node:events";
import { connect } from "node:net";
import { after, test } from "node:test";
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

test("a caller over the limit is told how long to wait, and no one else is", async () => {
  const [kim, lee] = [await product.key("--user", "kim@example.com"), await product.key("--user", "lee@example.com")];
  for (const path of ["/api/me", "/organizations", "/api/keys"]) await kim.get(path);
  const refused = await kim.fetch("/api/sync");
  assert.deepEqual([refused.status, (await refused.json()).error.code], [429, "rate_limited"]);
  assert.ok(refused.headers.get("retry-after") >= 1);
  assert.equal((await kim.fetch("/search?orgId=none&q=leak")).status, 403, "search has a limit of its own");
  await lee.get("/api/me");
});

test("clients that stall, trickle or send too much are cut off, while others are answered", async () => {
  const admin = await product.key("--admin");
  const put = `PUT /organizations/acme HTTP/1.1\r\nHost: a\r\nAuthorization: Bearer ${admin.token}\r\nConnection: close\r\n`;
  const replies = Promise.all([stall(put), stall(`${put}Content-Length: 999\r\n\r\n{`, " "), stall(`${put}X: ${"x".repeat(70_000)}`)]);
  const silent = Array.from({ length: 200 }, () => connect(new URL(product.url).port, "127.0.0.1"));
  await Promise.all(silent.map((socket) => once(socket, "connect")));
  assert.equal((await fetch(`${product.url}/health/ready`)).status, 200);

  const [head, body, large] = await replies;
  assert.equal(head, "");
  assert.match(body, /^HTTP\/1.1 400[^]*too slowly/);
  assert.match(large, /^(HTTP\/1.1 431|$)/);
  for (const socket of silent) socket.destroy();
});
