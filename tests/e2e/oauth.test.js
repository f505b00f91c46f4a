import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { after, test } from "node:test";
import { approve } from "../support/oauth.js";
import { startProduct } from "../support/product.js";
import { ORG, scenario } from "../support/scenario.js";

const product = await startProduct({
  scenario: scenario(),
  env: { OMNISEARCH_ADMINS: "ann@example.com", OMNISEARCH_OAUTH__REFRESH_GRACE: "1h" },
});
after(product.stop);
const VERIFIER = "v".repeat(50);
const REDIRECT = "http://localhost:6000/cb";

const register = (body) => product.anonymous().send("POST", "/oauth/register", body);
const { client_id } = await (
  await register({
    client_name: "<b>Helper</b>",
    redirect_uris: ["cursor://app/cb", "http://localhost:1/cb"],
  })
).json();
const post = async (path, fields) => {
  const response = await fetch(product.url + path, {
    method: "POST",
    body: new URLSearchParams({ client_id, ...fields }),
  });
  return { status: response.status, ...JSON.parse((await response.text()) || "{}") };
};
const authorizeUrl = (changes) => {
  const code_challenge = createHash("sha256").update(VERIFIER).digest("base64url");
  const fields = {
    response_type: "code",
    client_id,
    redirect_uri: REDIRECT,
    state: "s 1",
    code_challenge,
    code_challenge_method: "S256",
  };
  return `/oauth/authorize?${new URLSearchParams({ ...fields, resource: `${product.url}/mcp`, ...changes })}`;
};
const newCode = async () =>
  (await approve(product, authorizeUrl(), "ANN")).searchParams.get("code");
const exchange = (code, changes) =>
  post("/oauth/token", {
    grant_type: "authorization_code",
    code,
    code_verifier: VERIFIER,
    redirect_uri: REDIRECT,
    ...changes,
  });
const refresh = ({ refresh_token }) =>
  post("/oauth/token", { grant_type: "refresh_token", refresh_token });
const bearer = ({ access_token }) => product.anonymous().withToken(access_token);
const works = async (tokens) => (await bearer(tokens).fetch("/organizations")).ok;

test("a 401 points at the metadata, and an Autodesk token is no good here", async () => {
  const { status, headers } = await fetch(`${product.url}/mcp`, { method: "POST" });
  const metadata = `${product.url}/.well-known/oauth-protected-resource/mcp`;
  assert.deepEqual(
    [status, headers.get("www-authenticate")],
    [401, `Bearer resource_metadata="${metadata}", scope="search"`],
  );
  await product.signIn("BO");
  for (const access_token of Object.values(await product.sim.tokens()).flat())
    assert.ok(!(await works({ access_token })));
});

test("consent names the client and where it redirects, and can be denied", async () => {
  const denied = await approve(
    product,
    authorizeUrl({ redirect_uri: "cursor://app/cb" }),
    "BO",
    "deny",
  );
  assert.match(denied.page, /&lt;b&gt;Helper[^]*cursor:\/\/app/);
  assert.deepEqual(
    [denied.protocol, Object.fromEntries(denied.searchParams)],
    ["cursor:", { error: "access_denied", state: "s 1", iss: product.url }],
  );
});

test("an unregistered redirect is never followed, and other faults go back to the client only after a sign-in", async () => {
  for (const redirect_uri of ["http://localhost:6000/other", "https://other.invalid/cb"]) {
    const response = await product.anonymous().fetch(authorizeUrl({ redirect_uri }));
    assert.deepEqual([response.status, response.headers.get("location")], [400, null]);
  }
  const [ann, key] = [await product.signIn("ANN"), await product.key("--admin")];
  for (const [changes, error] of [
    [{ code_challenge_method: "plain" }, "invalid_request"],
    [{ resource: "https://other.invalid/mcp" }, "invalid_target"],
    [{ response_type: "token" }, "unsupported_response_type"],
  ]) {
    for (const stranger of [product.anonymous(), key.withToken("made-up"), key]) {
      const response = await stranger.fetch(authorizeUrl(changes));
      assert.deepEqual(
        [
          response.status,
          response.headers.get("location"),
          (await response.text()).includes(error),
        ],
        [400, null, true],
      );
    }
    assert.equal(
      new URL((await ann.fetch(authorizeUrl(changes))).headers.get("location")).searchParams.get(
        "error",
      ),
      error,
    );
  }
  assert.equal((await register({ redirect_uris: ["javascript:1"] })).status, 400);
});

test("a forged consent is refused", async () => {
  const [ann, bo] = [await product.signIn("ANN"), await product.signIn("BO")];
  const ticketOf = async (person) =>
    (await (await person.fetch(authorizeUrl())).text()).match(/name="ticket" value="([^"]+)"/)[1];
  const send = async (ticket, origin = product.url) =>
    (
      await ann.fetch("/oauth/consent", {
        method: "POST",
        headers: { origin },
        body: new URLSearchParams({ ticket, decision: "allow" }),
      })
    ).status;
  const own = await ticketOf(ann);
  const statuses = [
    await send("made-up"),
    await send(await ticketOf(bo)),
    await send(own, "https://other.invalid"),
    await send(own),
    await send(own),
  ];
  assert.deepEqual(statuses, [403, 403, 403, 303, 403]);
});

test("a wrong verifier, redirect or resource gets no token, and a replayed code ends its tokens", async () => {
  for (const changes of [
    { code_verifier: "w".repeat(50) },
    { code_verifier: "" },
    { redirect_uri: "http://localhost:6001/cb" },
    { resource: "https://other.invalid" },
  ]) {
    assert.equal((await exchange(await newCode(), changes)).status, 400);
  }
  const code = await newCode();
  const tokens = await exchange(code);
  assert.ok(await works(tokens));
  assert.deepEqual([(await exchange(code)).error, await works(tokens)], ["invalid_grant", false]);
});

test("a token only reads, even an admin's, and can be revoked by its client or its person", async () => {
  const [first, second] = [await exchange(await newCode()), await exchange(await newCode())];
  const refused = await bearer(first).send("PUT", "/organizations/acme", { name: "Acme" });
  assert.deepEqual(
    [refused.status, refused.headers.get("www-authenticate")],
    [403, 'Bearer error="insufficient_scope"'],
  );
  assert.equal((await post("/oauth/revoke", { token: first.refresh_token })).status, 200);
  assert.deepEqual([await works(first), await works(second)], [false, true]);

  const ann = await product.signIn("ANN");
  const [connected, ...others] = await ann.get("/api/clients");
  assert.deepEqual([connected.name, others], ["<b>Helper</b>", []]);
  assert.equal((await ann.send("DELETE", `/api/clients/${connected.id}`)).status, 204);
  assert.deepEqual([await works(second), (await refresh(second)).error], [false, "invalid_grant"]);
});

test("an API key serves as client credentials, until it is revoked", async () => {
  const { token } = await product.key("--user", "bo@example.com");
  const ask = (client_secret) =>
    post("/oauth/token", {
      grant_type: "client_credentials",
      client_id: token.split("_")[1],
      client_secret,
    });
  const tokens = await ask(token);
  assert.deepEqual(await bearer(tokens).ids({ orgId: ORG, q: "leak" }), ["issue-1", "rfi-3"]);
  assert.equal((await ask("wrong")).status, 401);
  await product.run(["token", "revoke", token]);
  assert.ok(!(await works(tokens)));
});

test("two refreshes at once both work; reuse after the grace ends the grant", async () => {
  const old = await exchange(await newCode());
  const both = await Promise.all([refresh(old), refresh(old)]);
  assert.deepEqual(await Promise.all(both.map(works)), [true, true]);
  await product.restart({ OMNISEARCH_OAUTH__REFRESH_GRACE: "1ms" });
  assert.equal((await refresh(old)).error, "invalid_grant");
  assert.deepEqual(await Promise.all(both.map(works)), [false, false]);
});

test("a token made for another resource is refused, and registration is rate-limited", async () => {
  const tokens = await exchange(await newCode());
  await product.restart({ OMNISEARCH_PUBLIC_URL: "https://moved.invalid" });
  assert.ok(!(await works(tokens)));
  const replies = await Promise.all(Array.from({ length: 150 }, () => register({})));
  assert.ok(replies.some((reply) => reply.status === 429 && reply.headers.has("retry-after")));
});
