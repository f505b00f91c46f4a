// Tokens from a real OpenID provider, and calls from other origins.
import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { after, test } from "node:test";
import { SignJWT, UnsecuredJWT, decodeJwt, exportJWK, generateKeyPair } from "jose";
import Provider from "oidc-provider";
import { startProduct } from "../support/product.js";
import { ORG, scenario } from "../support/scenario.js";

const AUDIENCE = "urn:omnisearch";
const server = createServer();
await once(server.listen(0, "127.0.0.1"), "listening");
const issuer = `http://127.0.0.1:${server.address().port}`;

/** Starts the provider again with a new signing key, and gives that key. */
async function rotate(kid) {
  const { privateKey } = await generateKeyPair("RS256", { extractable: true });
  const client = (id) => ({
    client_id: id,
    client_secret: "s",
    grant_types: ["client_credentials"],
    redirect_uris: [],
    response_types: [],
  });
  const provider = new Provider(issuer, {
    jwks: { keys: [{ ...(await exportJWK(privateKey)), kid }] },
    clients: ["verified", "unverified"].map(client),
    cookies: { keys: ["k"] },
    ttl: { ClientCredentials: 600 },
    extraTokenClaims: (_, token) => ({
      email: "Bo@example.com",
      email_verified: token.clientId === "verified",
    }),
    features: {
      devInteractions: { enabled: false },
      clientCredentials: { enabled: true },
      resourceIndicators: {
        getResourceServerInfo: (_, audience) => ({
          audience,
          scope: "search",
          accessTokenFormat: "jwt",
        }),
      },
    },
  });
  server.removeAllListeners("request").on("request", provider.callback());
  return privateKey;
}

async function issue(client, resource = AUDIENCE, scope = "search") {
  const body = new URLSearchParams({ grant_type: "client_credentials", resource, scope });
  return (
    await (
      await fetch(`${issuer}/token`, {
        method: "POST",
        headers: { authorization: `Basic ${btoa(`${client}:s`)}` },
        body,
      })
    ).json()
  ).access_token;
}

const key = await rotate("first");
const issuers = (more) => JSON.stringify([{ issuer, audience: AUDIENCE, ...more }]);
const env = {
  OMNISEARCH_ISSUERS: issuers({ trust_email: true, scope: "search" }),
  OMNISEARCH_CORS_ORIGINS: "https://app.invalid",
};
const product = await startProduct({ scenario: scenario(), env });
after(() => {
  server.close().closeAllConnections();
  return product.stop();
});
await (await product.signIn("BO")).idle();
const status = async (token) =>
  (await product.anonymous().withToken(token).fetch(`/search?orgId=${ORG}&q=leak`)).status;

test("a verified address from a trusted issuer searches as that person", async () => {
  assert.deepEqual(
    await product
      .anonymous()
      .withToken(await issue("verified"))
      .ids({ orgId: ORG, q: "leak" }),
    ["issue-1", "rfi-3"],
  );
});

test("every other token finds nothing", async () => {
  const claims = decodeJwt(await issue("verified"));
  const sign = (changes, secret = key, alg = "RS256") =>
    new SignJWT({ ...claims, ...changes }).setProtectedHeader({ alg, kid: "first" }).sign(secret);
  const tokens = {
    "signed again, unchanged": [await sign({}), 200],
    expired: [await sign({ exp: claims.iat - 30 }), 401],
    "without an expiry": [await sign({ exp: undefined }), 401],
    "for another audience": [await issue("verified", "urn:other"), 401],
    "from another issuer": [await sign({ iss: `${issuer}/other` }), 401],
    unsigned: [new UnsecuredJWT(claims).encode(), 401],
    "signed with another key": [await sign({}, (await generateKeyPair("RS256")).privateKey), 401],
    "signed with a shared secret": [await sign({}, Buffer.alloc(32), "HS256"), 401],
    "with an unverified address": [await issue("unverified"), 403],
    "without the scope": [await sign({ scope: "other" }), 403],
  };
  for (const [name, [token, expected]] of Object.entries(tokens))
    assert.equal(await status(token), expected, name);
});

test("keys can rotate, and an issuer that is not trusted for addresses joins no one", async () => {
  const old = await issue("verified");
  await rotate("second");
  assert.deepEqual([await status(await issue("verified")), await status(old)], [200, 401]);
  await product.restart({ OMNISEARCH_ISSUERS: issuers() });
  assert.equal(await status(await issue("verified")), 403);
});

test("a listed origin is echoed with credentials, and no other", async () => {
  for (const [origin, expected] of [
    ["https://app.invalid", ["https://app.invalid", "true"]],
    ["https://app.invalid.other", [null, null]],
    ["null", [null, null]],
  ]) {
    for (const method of ["GET", "OPTIONS"]) {
      const { headers } = await fetch(`${product.url}/search`, {
        method,
        headers: { origin, "access-control-request-method": "GET" },
      });
      assert.deepEqual(
        ["origin", "credentials"].map((name) => headers.get(`access-control-allow-${name}`)),
        expected,
      );
    }
  }
});
