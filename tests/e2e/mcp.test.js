// The official TypeScript SDK as the client.
import assert from "node:assert/strict";
import { request } from "node:http";
import { after, test } from "node:test";
import { UnauthorizedError } from "@modelcontextprotocol/sdk/client/auth.js";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { approve } from "../support/oauth.js";
import { scratch } from "../support/process.js";
import { binary, startProduct } from "../support/product.js";
import { ORG, TOWER, scenario } from "../support/scenario.js";

const product = await startProduct({ scenario: scenario() });
const clients = [];
after(() => Promise.all([...clients.map((client) => client.close()), product.stop()]));
const people = { ANN: await product.signIn("ANN"), BO: await product.signIn("BO") };
await Promise.all(Object.values(people).map((person) => person.idle()));

async function open(transport) {
  const client = new Client({ name: "test", version: "1" });
  await client.connect(transport);
  clients.push(client);
  // Listing makes the SDK check each later result against its tool's output schema.
  const { tools } = await client.listTools();
  async function call(name, given = {}) {
    const result = await client.callTool({ name, arguments: given });
    return result.isError ? { error: result.content[0].text } : result.structuredContent;
  }
  return { tools, call };
}

/** Given only the URL: discovers, registers, and signs in as `user`. */
async function connect(user) {
  const saved = {};
  const redirectUrl = "http://localhost:7777/callback";
  const authProvider = {
    redirectUrl,
    clientMetadata: {
      client_name: "Test assistant",
      redirect_uris: [redirectUrl],
      token_endpoint_auth_method: "none",
    },
    clientInformation: () => saved.client,
    saveClientInformation: (client) => void (saved.client = client),
    tokens: () => saved.tokens,
    saveTokens: (tokens) => void (saved.tokens = tokens),
    codeVerifier: () => saved.verifier,
    saveCodeVerifier: (verifier) => void (saved.verifier = verifier),
    redirectToAuthorization: (url) => void (saved.authorize = url),
  };
  const transport = () =>
    new StreamableHTTPClientTransport(new URL(`${product.url}/mcp`), { authProvider });
  const first = transport();
  await assert.rejects(open(first), UnauthorizedError);
  await first.finishAuth((await approve(product, saved.authorize, user)).searchParams.get("code"));
  await people[user].idle();
  return { ...(await open(transport())), saved };
}

async function callEveryTool({ tools, call }) {
  assert.ok(
    tools.every((tool) => tool.annotations.readOnlyHint && tool.outputSchema && tool.description),
  );
  const [hit] = (await call("omnisearch", { orgId: ORG, q: "RFI 3" })).documents;
  const results = {
    omnisearch: hit.url,
    organizations_list: (await call("organizations_list")).organizations,
    projects_list: (await call("projects_list", { orgId: ORG })).projects,
    documents_list: await call("documents_list", { orgId: ORG, status: "open", limit: 1 }).then(
      (page) => [page.documents[0].meta.sourceId, page.nextOffset],
    ),
    record_get: (await call("record_get", { orgId: ORG, id: hit.id })).parts[0].in,
    record_related: (await call("record_related", { orgId: ORG, id: hit.id })).more,
    sync_status: (await call("sync_status")).projects.filter(({ items }) => items > 0).length,
    search: (await call("search", { query: "RFI 3" })).results[0].id,
    fetch: (await call("fetch", { id: `${ORG}/${hit.id}` })).text.split(":")[0],
  };
  assert.deepEqual(
    Object.keys(results),
    tools.map((tool) => tool.name),
  );
  assert.deepEqual(Object.values(results), [
    `https://acc.autodesk.eu/build/rfis/projects/${TOWER}?preview=rfi-3`,
    [{ id: ORG, name: "Alder Builders" }],
    [{ id: TOWER, name: "Harbour Tower" }],
    ["submittal-4", 1],
    "question",
    { references: false, referencedBy: false },
    3,
    `${ORG}/${hit.id}`,
    "question",
  ]);
}

test("a client signs in from the URL alone, calls every tool, and refreshes", async () => {
  const bo = await connect("BO");
  await callEveryTool(bo);
  const { refresh_token } = Object.assign(bo.saved.tokens, { access_token: "expired" });
  assert.equal((await bo.call("organizations_list")).organizations.length, 1);
  assert.notEqual(bo.saved.tokens.refresh_token, refresh_token);
});

test("every tool works over stdio", async () => {
  const { token } = await product.key("--user", "bo@example.com");
  const env = {
    OMNISEARCH_URL: product.url,
    OMNISEARCH_TOKEN: token,
    OMNISEARCH_LOG__LEVEL: "debug",
  };
  await callEveryTool(
    await open(new StdioClientTransport({ command: binary, args: ["mcp"], env, cwd: scratch() })),
  );
});

test("MCP and SSE give each person the same ids, and a hidden record looks missing", async () => {
  const assistants = { ANN: await connect("ANN"), BO: await connect("BO") };
  const counts = [];
  for (const [user, { call }] of Object.entries(assistants)) {
    const [tool, stream] = [
      await call("omnisearch", { orgId: ORG, q: "leak" }),
      await people[user].search({ orgId: ORG, q: "leak" }),
    ];
    assert.deepEqual(
      tool.documents.map(({ id }) => id),
      stream.documents.results.map(({ id }) => id),
    );
    counts.push(tool.documents.length);
  }
  assert.deepEqual(counts, [4, 2]);
  const [{ id }] = await people.ANN.all({ orgId: ORG, q: "back charge" });
  const hidden = await assistants.BO.call("record_get", { orgId: ORG, id });
  assert.deepEqual(
    [hidden, "error" in hidden],
    [await assistants.BO.call("record_get", { orgId: ORG, id: "missing" }), true],
  );
});

test("a bad argument says how to correct it, and long output says that it was cut", async () => {
  const admin = await product.key("--admin");
  const requestInit = { headers: { authorization: `Bearer ${admin.token}` } };
  const { call } = await open(
    new StreamableHTTPClientTransport(new URL(`${product.url}/mcp`), { requestInit }),
  );
  for (const [given, remedy] of [
    [{ q: "leak" }, /orgId is required.*organizations_list/],
    [{ orgId: "nowhere", q: "leak" }, /organizations_list lists yours/],
    [{ orgId: ORG, query: "leak" }, /takes only these arguments: .*\bq\b/],
    [{ orgId: ORG, q: "leak", type: "rfi" }, /type must be one of .*documents/],
    [{ orgId: ORG, q: "x" }, /2 to 500/],
  ]) {
    assert.match((await call("omnisearch", given)).error, remedy);
  }

  const pages = Array.from({ length: 30 }, (_, at) => `Page ${at + 1} é ${"word ".repeat(900)}`);
  const lines = [
    { id: "long", type: "file", pages },
    ...pages.flatMap((_, at) =>
      ["document", "report"].map((type) => ({ id: type + at, type, text: pages[0] })),
    ),
  ];
  await admin.send(
    "POST",
    `/organizations/${ORG}/records`,
    lines
      .map((line) => JSON.stringify({ projectId: TOWER, title: "Long ".repeat(400), ...line }))
      .join("\n"),
  );
  const found = await call("omnisearch", { orgId: ORG, q: "long", limit: 50 });
  assert.ok(JSON.stringify(found).length < 50_000 && found.cut && found.more.includes("documents"));
  const [{ id }] = found.files;
  assert.deepEqual(
    (await call("record_get", { orgId: ORG, id, pages: "7-8" })).parts.map(({ text }) => text),
    pages.slice(6, 8),
  );
  let [text, calls] = ["", 0];
  for (let offset = 0; offset !== null; calls++) {
    const { parts, nextOffset } = await call("record_get", { orgId: ORG, id, offset });
    [text, offset] = [text + parts.map((part) => part.text).join(""), nextOffset];
  }
  assert.deepEqual([text, calls], [pages.join(""), 4]);
});

test("another Host or Origin is refused", async () => {
  const { token } = await product.key("--admin");
  const status = (more) =>
    new Promise((done) => {
      const headers = {
        authorization: `Bearer ${token}`,
        accept: "application/json, text/event-stream",
        "content-type": "application/json",
        ...more,
      };
      request(`${product.url}/mcp`, { method: "POST", headers }, (reply) =>
        done(reply.resume().statusCode),
      ).end('{"jsonrpc":"2.0","id":1,"method":"ping"}');
    });
  assert.deepEqual(
    [
      await status({ origin: product.url }),
      await status({ host: "other.invalid" }),
      await status({ origin: "http://other.invalid" }),
    ],
    [200, 403, 403],
  );
});
