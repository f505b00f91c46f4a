// Records what the real client sends to the simulator, and puts each kind of request to Prism.
import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer, request } from "node:http";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { after, test } from "node:test";
import { freePort, launch, root } from "../support/process.js";
import { startProduct } from "../support/product.js";
import { ROOT } from "../support/folders.js";
import { issue, scenario } from "../support/scenario.js";

const SPECS = {
  "Issues.yaml": /^\/construction\/issues\//,
  "accountadmin.yaml": /^\/construction\/admin\//,
  "authentication.yaml": /^\/(authentication|userinfo)/,
  "datamanagement.yaml": /^\/(project|data)\//,
  "oss.yaml": /^\/oss\//,
};

/** The requests of Files, each of which this scenario must cause. */
const OF_FILES = {
  topFolders: /\/topFolders$/,
  contents: /\/folders\/[^/]+\/contents\?/,
  folder: /\/folders\/[^/]+$/,
  item: /\/items\/[^/]+$/,
  CheckPermission: /\/commands$/,
  signeds3download: /\/signeds3download/,
};

/** Where the spec refuses what Autodesk's reference documents, and the request as the spec has it. */
const DISAGREEMENTS = [
  {
    about: "sortBy: the schema has no minus sign and no comma list",
    from: /sortBy=-(\w+),/,
    to: "sortBy=$1&sortBy=",
  },
  {
    about: "scope: the schema takes one, the reference a space-separated list",
    from: /(scope=[^+&]+)[^&]*/,
    to: "$1",
  },
];

const sent = new Map();
const recorder = createServer();
async function record(simulator) {
  recorder.on("request", async (incoming, outgoing) => {
    const { method, url, headers } = incoming;
    const body = await buffer(incoming);
    const kind =
      url.replace(/=[^&]*/g, "").replace(/(issue-\d+|[0-9a-f-]{36})/g, "ID") +
      body.toString().split("&")[0].slice(0, 30);
    sent.set(kind, { method, url, headers, body });
    const forward = request(simulator + url, { method, headers }, (reply) =>
      reply.pipe(outgoing.writeHead(reply.statusCode, reply.headers)),
    );
    forward.on("error", () => outgoing.destroy()).end(body);
  });
  await once(recorder.listen(0, "127.0.0.1"), "listening");
  return `http://127.0.0.1:${recorder.address().port}`;
}

const guid = (digit) => `${digit.repeat(8)}-0000-4000-8000-000000000000`;
const busy = {
  id: guid("1"),
  commentCount: 1,
  _comments: [{ id: guid("2"), body: "Seen", createdBy: "BO" }],
  issueTypeId: guid("3"),
  rootCauseId: guid("4"),
  customAttributes: [{ type: "list", value: guid("5") }],
};
const issues = [issue(1, "Loose rail", busy), issue(2, "Bent door", { id: guid("6") })];
const folders = [ROOT, { id: "old", name: "Superseded", parent: "root" }];
const files = ["kept", "hidden"].map((id) => ({
  id,
  folder: "root",
  name: `${id}.pdf`,
  pages: [id],
}));
const product = await startProduct({ scenario: scenario({ issues, folders, files }), via: record });
after(() => {
  recorder.close().closeAllConnections();
  return product.stop();
});
const ann = await product.signIn("ANN");
await ann.idle();
await product.sim.command({ op: "deleteItem", id: guid("6") }, { op: "expireAccessTokens" });
// What is missing from a folder's list is asked about by its id.
await product.sim.command({ op: "hideFile", id: "hidden" }, { op: "hideFolder", id: "old" });
await ann.sync();
await ann.send("DELETE", "/api/connection");

test("each request of Files was sent, and falls under a spec", () => {
  const checked = [...sent.values()].filter(({ url }) =>
    Object.values(SPECS).some((paths) => paths.test(url)),
  );
  assert.deepEqual(
    Object.keys(OF_FILES).filter((name) => !checked.some(({ url }) => OF_FILES[name].test(url))),
    [],
  );
});

for (const [spec, paths] of Object.entries(SPECS)) {
  test(`Prism accepts our requests under ${spec}`, async (t) => {
    const port = await freePort();
    const file = join(root, "../shared/aps/openapi", spec);
    const prism = launch(join(root, "node_modules/.bin/prism"), [
      "mock",
      "-h",
      "127.0.0.1",
      "-p",
      port,
      file,
    ]);
    t.after(() => prism.stop("SIGKILL"));
    await prism.printed(/Prism is listening/);

    async function objection({ method, url, headers, body }) {
      const own = Object.entries(headers).filter(
        ([name]) => !["host", "connection", "content-length"].includes(name),
      );
      const reply = await fetch(`http://127.0.0.1:${port}${url}`, {
        method,
        headers: own,
        body: body.length ? body : undefined,
        redirect: "manual",
      });
      const violations = JSON.parse(reply.headers.get("sl-violations") ?? "[]").filter(
        ({ location }) => location?.[0] !== "response",
      );
      return reply.status >= 400 || violations.length
        ? `${reply.status} ${JSON.stringify(violations)} ${await reply.text()}`
        : null;
    }

    const requests = [...sent.values()].filter(({ url }) => paths.test(url));
    assert.ok(requests.length);
    const objections = [];
    for (const asSent of requests) {
      let why = await objection(asSent);
      const known =
        why && DISAGREEMENTS.find(({ from }) => from.test(`${asSent.url} ${asSent.body}`));
      if (known) {
        t.diagnostic(`spec and reference disagree: ${known.about}`);
        const asInSpec = (text) => String(text).replace(known.from, known.to);
        why = await objection({
          ...asSent,
          url: asInSpec(asSent.url),
          body: asInSpec(asSent.body),
        });
      }
      if (why) objections.push(`${asSent.method} ${asSent.url}: ${why}`);
    }
    assert.deepEqual(objections, []);
    t.diagnostic(`${requests.length} kinds of request`);
    assert.ok(
      await objection({ ...requests[0], url: "/no/such/route" }),
      "Prism objects to nothing",
    );
  });
}
