// The second app that owns a service account, and the account's key.
import assert from "node:assert/strict";
import { generateKeyPairSync } from "node:crypto";
import { test } from "node:test";
import { keyPair, saved } from "../support/keys.js";
import { startFor } from "../support/product.js";
import { ORG, TOWER } from "../support/scenario.js";

const SECOND_APP = { SSA_CLIENT_ID: "sim-service", SSA_CLIENT_SECRET: "sim-service-secret" };
const key = keyPair();
const account = { SSA_ID: "ROBOT", SSA_KEY_ID: "k1", SSA_KEY_PATH: key.path };

async function start(t, simulator = {}) {
  const product = await startFor(t, {
    simulator: { switches: { serviceAccountsNeedOwnApp: true }, ...simulator },
  });
  await product.sim.command(
    { op: "addServiceAccount", id: "ROBOT", keyId: "k1", publicKeyPem: key.publicKeyPem },
    { op: "setMembers", project: TOWER, admins: ["ANN", "ROBOT"] },
  );
  return product;
}

test("a service account syncs through its own app, even beside a public client", async (t) => {
  const product = await start(t, { clientSecret: null });
  await product.restart({ ...account, ...SECOND_APP });
  const robot = await product.key("--service-account");
  await robot.idle();
  assert.deepEqual(await robot.ids({ orgId: ORG, q: "leak" }), ["issue-1", "rfi-3"]);
});

test("doctor asks for the second app, and never lends it the first one's secret", async (t) => {
  const product = await start(t);
  const doctor = async (env) => (await product.run(["doctor"], { ...account, ...env })).stdout;
  assert.match(await doctor({}), /FAIL +service account key: .*SSA_CLIENT_ID/);
  await product.sim.requests();
  assert.match(
    await doctor({ SSA_CLIENT_ID: "sim-service" }),
    /FAIL +service account key: .*SSA_CLIENT_SECRET/,
  );
  assert.ok((await product.sim.requests()).every(({ route }) => route !== "token.assertion"));
  assert.match(await doctor(SECOND_APP), /ok +service account key/);
});

test("a key is read however it was saved, and a bad one is told what is wrong with it", async (t) => {
  const product = await start(t);
  const doctor = async (text) =>
    (await product.run(["doctor"], { ...account, ...SECOND_APP, SSA_KEY_PATH: saved(text) }))
      .stdout;
  const pem = (type, more) => key.privateKey.export({ type, format: "pem", ...more });
  const good = [
    pem("pkcs8"),
    `\ufeff${pem("pkcs1").replaceAll("\n", "\r\n")}`,
    Buffer.from(`\ufeff${pem("pkcs1")}`, "utf16le"),
    pem("pkcs1").replaceAll("\n", " "),
    JSON.stringify({ kid: "k1", privateKey: pem("pkcs1") }).replaceAll("/", "\\/"),
    key.publicKeyPem + pem("pkcs8"),
  ];
  for (const text of good) assert.match(await doctor(text), /ok +service account key/);

  const locked = { cipher: "aes-256-cbc", passphrase: "open sesame" };
  const curve = generateKeyPairSync("ec", { namedCurve: "P-256" }).privateKey;
  for (const [text, reason] of [
    [key.publicKeyPem, /public key/],
    [pem("pkcs8", locked), /encrypted/],
    [pem("pkcs1", locked), /encrypted/],
    [
      keyPair(1024).privateKey.export({ type: "pkcs1", format: "pem" }),
      /too short: it has 1024 bits/,
    ],
    [curve.export({ type: "pkcs8", format: "pem" }), /another kind/],
    [curve.export({ type: "sec1", format: "pem" }), /another kind/],
    [pem("pkcs1").slice(0, 900), /cut short/],
    ["k1", /not PEM/],
  ]) {
    const line = (await doctor(text)).match(/FAIL +service account key: .*/)[0];
    assert.match(line, reason);
    assert.doesNotMatch(line, /[A-Za-z0-9+/]{40}/);
  }
});
