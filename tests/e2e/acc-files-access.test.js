// What an admin, someone who may only view, and someone with a deep top folder get of ACC's files.
import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import {
  FILE_TYPES,
  downloads,
  found,
  hits,
  shortId,
  synced,
  withFolders,
} from "../support/folders.js";
import { SECRET_KEY } from "../support/keys.js";
import { startPostgres } from "../support/postgres.js";
import { WITH_MODEL, embedded, startProduct } from "../support/product.js";
import { ORG } from "../support/scenario.js";

const SECTIONS = ["manual#03 30 00", "manual#08 44 13"];
const ROOF = "water coming through the roof";
/** Words of the folders above their top folders, and of files that they may not download. */
const KEPT_FROM = {
  BO: /Peregrine|Project Files|indemnity|Bid\.pdf|torque|slab|skylight|A-310|GLAZED|hasPictures/i,
  CY: /Peregrine|Project Files|indemnity|Bid\.pdf|torque|Manual\.pdf|Specifications|GLAZED/i,
};
const OUR_OWN = /"_\w+\\?":|wip\.dm\.prod|os\.object/;
const QUERIES = ["peregrine", "project files", "indemnity", "torque", "anchor", "pdf", ROOF];

const DATABASES = {
  SQLite: () => undefined,
  PostgreSQL: () => startPostgres({ fsync: "off" }),
};

for (const [database, startDatabase] of Object.entries(DATABASES)) {
  describe(`on ${database}`, () => {
    let postgres, product, ann, bo, cy, ids;
    const path = (id, rest = "") => `/organizations/${ORG}/records/${ids[id]}${rest}`;
    const statuses = (request) =>
      Promise.all([ann, bo, cy].map(async (person) => (await person.fetch(request)).status));
    const each = (ask) => Promise.all([ann, bo, cy].map(ask));

    before(async () => {
      postgres = await startDatabase();
      const shared = postgres && {
        OMNISEARCH_DATABASE_URL: postgres.url,
        OMNISEARCH_SECRET_KEY: SECRET_KEY,
      };
      product = await startProduct({ scenario: withFolders(), env: { ...WITH_MODEL, ...shared } });
      // The viewer comes first, so that the tree is walked before anyone may read it.
      [bo] = await synced(product, "BO");
      [cy, ann] = await synced(product, "CY", "ANN");
      await embedded(await product.key("--admin"));
      const all = [...(await hits(ann)), ...(await ann.all({ orgId: ORG }))];
      ids = Object.fromEntries(all.map((hit) => [shortId(hit), hit.id]));
    });
    after(async () => {
      await product?.stop();
      await postgres?.stop();
    });

    test("each file is downloaded once, by someone who may", async () => {
      const requests = await product.sim.requests();
      assert.deepEqual(
        downloads(requests).sort(),
        ["bid", "manual", "set", "sketch"].map((id) => `${id}-v1.pdf`),
      );
      const signed = requests.filter(({ route }) => route === "oss.sign");
      assert.deepEqual(
        signed.filter(({ user, status }) => user === "BO" || status !== 200),
        [],
      );
    });

    test("a viewer gets files without their sections and sheets", async () => {
      assert.deepEqual(await each((person) => found(person)), [
        ["bid", "manual", ...SECTIONS, "set", "set#A-310", "sketch"],
        ["manual", "set", "sketch"],
        ["set", "set#A-310", "sketch"],
      ]);
      const rows = await each(async (person) =>
        (await person.get("/api/sync")).projects.find(
          (row) => row.module === "files" && row.projectName === "Harbour Tower",
        ),
      );
      assert.deepEqual(
        rows.map(({ state, items, awaitingDetails }) => [state, items, awaitingDetails]),
        [4, 3, 2].map((items) => ["ok", items, 0]),
      );
    });

    test("a path begins at the reader's own top folder", async () => {
      const whole = "Project Files/Peregrine Buyout/Glazing/Sketches";
      const sketches = await each(async (person) => (await hits(person, "SK-1"))[0]);
      assert.deepEqual(
        sketches.map(({ subtitle, meta }) => [subtitle, meta.folder, meta.version]),
        [whole, "Glazing/Sketches", "Glazing/Sketches"].map((folder) => [folder, folder, "1"]),
      );
      assert.match(sketches[0].meta.url, /^https:\/\/acc\.autodesk\.com\/.*lineage%3Asketch/);
    });

    test("words find only the names, paths and text that a person may read", async () => {
      for (const [q, ...expected] of [
        ["manual", ["manual"], ["manual"], []],
        ["conformed", ["manual"], ["manual"], []],
        ["architectural", ["manual"], ["manual"], []],
        ["sketches", ["sketch"], ["sketch"], ["sketch"]],
        ["peregrine", ["bid", "set", "sketch"], [], []],
        ["indemnity", ["bid"], [], []],
        ["torque", ["manual", SECTIONS[1]], [], []],
        ["skylight", ["sketch"], [], ["sketch"]],
        ["skylihgt", ["sketch"], [], ["sketch"]],
        ['"slab edge"', ["set", "set#A-310"], [], ["set", "set#A-310"]],
      ]) {
        assert.deepEqual(await each((person) => found(person, q)), expected, q);
      }
    });

    test("meaning finds a file's text only for those who may download it", async () => {
      const matches = await each(async (person) => {
        const files = await person.all({ orgId: ORG, type: "files", q: ROOF });
        return files.find((hit) => shortId(hit) === "sketch")?.meta.matchedBy;
      });
      assert.deepEqual(matches, ["meaning", undefined, "meaning"]);
    });

    test("counts and exports hold what paging gives", async () => {
      const exported = async (person, search) => {
        const reply = await person.fetch(`/search/export?${new URLSearchParams(search)}`);
        const [, ...rows] = (await reply.text()).trim().split("\r\n");
        return rows.map((row) => row.split(",").at(-1)).sort();
      };
      for (const person of [ann, bo, cy])
        for (const type of FILE_TYPES)
          for (const words of [{}, { q: "anchor" }, { q: "peregrine" }]) {
            const search = { orgId: ORG, type, ...words };
            const paged = (await person.all(search)).map(({ id }) => id).sort();
            const { total } = (await person.search({ ...search, counts: true }))[type];
            assert.deepEqual([total, await exported(person, search)], [paged.length, paged]);
          }
    });

    test("a record has pages only for those who may download it, and no file to fetch", async () => {
      const places = async (person) =>
        (await person.get(path("manual"))).parts.map((part) => part.label ?? part.in);
      const named = ["Folder", "Description", "Discipline"];
      assert.deepEqual(await places(ann), [...named, "page", "page", "page"]);
      assert.deepEqual(await places(bo), named);
      assert.equal((await bo.get(path("manual"))).lastPage, null);
      assert.deepEqual(await statuses(path("manual")), [200, 200, 404]);
      assert.deepEqual(await statuses(path(SECTIONS[0])), [200, 404, 404]);
      assert.deepEqual(await statuses(path("set", "/file")), [404, 404, 404]);

      const { meta } = await cy.get(path("set#A-310"));
      assert.deepEqual(
        [meta.parentId, meta.parentTitle, meta.folder, meta.pageNumber],
        [ids.set, "Set.pdf", "Glazing", "1"],
      );
    });

    test("an RFI refers to a file under the file's own rights", async () => {
      const linked = (id) => async (person) =>
        (await person.get(path(id, "/related"))).references.map(shortId).sort();
      assert.deepEqual(await each(linked("rfi-3")), [["bid", "sketch"], ["sketch"], ["sketch"]]);
      assert.deepEqual(await each(linked("sketch")), Array(3).fill(["rfi-3"]));
      assert.deepEqual(await statuses(path("bid", "/related")), [200, 404, 404]);
    });

    test("pictures and marks are for those who may download", async () => {
      for (const id of ["set", "set#A-310"])
        for (const rest of ["/pages/1.png?width=200", "/pages/1/marks?q=anchor"])
          assert.deepEqual(await statuses(path(id, rest)), [200, 404, 200], id + rest);
      assert.equal((await cy.get(path("set", "/pages/1/marks?q=anchor"))).marks.length, 1);
    });

    /** All that the HTTP API says to `person` about files, asked in every way. */
    async function repliesTo(person) {
      const requests = ["/api/sync"];
      for (const type of FILE_TYPES)
        for (const q of [undefined, ...QUERIES]) {
          const search = new URLSearchParams({ orgId: ORG, type, ...(q && { q }) });
          requests.push(`/search?${search}&counts=true&limit=50`, `/search/export?${search}`);
        }
      for (const id of Object.keys(ids))
        for (const rest of ["", "?q=torque", "/related", "/file", "/pages/1/marks?q=anchor"])
          requests.push(path(id, rest));
      const replies = [];
      for (const request of requests) replies.push(await (await person.fetch(request)).text());
      return replies;
    }

    /** The same through MCP. */
    async function toolRepliesTo(person) {
      const { key } = await (await person.send("POST", "/api/keys", {})).json();
      const client = new Client({ name: "test", version: "1" });
      const requestInit = { headers: { authorization: `Bearer ${key}` } };
      await client.connect(
        new StreamableHTTPClientTransport(new URL(`${product.url}/mcp`), { requestInit }),
      );
      // Listing makes the SDK check each later result against its tool's output schema.
      await client.listTools();
      const calls = [
        ["sync_status", {}],
        ...QUERIES.flatMap((q) => [
          ["omnisearch", { orgId: ORG, q, counts: true }],
          ["search", { query: q }],
        ]),
        ...Object.values(ids).flatMap((id) => [
          ["record_get", { orgId: ORG, id }],
          ["record_related", { orgId: ORG, id }],
          ["fetch", { id: `${ORG}/${id}` }],
        ]),
      ];
      const replies = [];
      for (const [name, given] of calls)
        replies.push(JSON.stringify(await client.callTool({ name, arguments: given })));
      await client.close();
      return replies;
    }

    for (const [way, ask] of Object.entries({ HTTP: repliesTo, MCP: toolRepliesTo })) {
      test(`no reply over ${way} holds what is kept from its reader`, async () => {
        // A partial match repeats the words of the query that it lacks.
        const said = async (person) =>
          (await ask(person)).join("\n").replace(/missing\\?":\[[^\]]*\]/g, "");
        const [toAnn, toBo, toCy] = await each(said);
        for (const word of [KEPT_FROM.BO, KEPT_FROM.CY].flatMap((it) => it.source.split("|")))
          assert.ok(new RegExp(word, "i").test(toAnn), `the admin was never sent ${word}`);
        assert.ok(toBo.includes("Conformed for tender") && toCy.includes("skylight curb"));
        const leak = (text, words) =>
          text.match(new RegExp(`.{0,200}(${words.source}).{0,80}`, "i"))?.[0];
        assert.equal(leak(toBo, KEPT_FROM.BO), undefined);
        assert.equal(leak(toCy, KEPT_FROM.CY), undefined);
        assert.equal(leak(toAnn + toBo + toCy, OUR_OWN), undefined);
      });
    }

    test("each picture is asked of ACC as its reader, so a lost right counts before any sync", async () => {
      const [picture, marks] = ["1.png?width=200", "1/marks?q=anchor"].map((rest) =>
        path("set", `/pages/${rest}`),
      );
      await product.sim.requests();
      const headers = { "if-none-match": (await cy.fetch(picture)).headers.get("etag") };
      await ann.fetch(picture);
      const signed = (await product.sim.requests()).filter(({ route }) => route === "oss.sign");
      assert.deepEqual(
        signed.map(({ user }) => user),
        ["CY", "ANN"],
      );

      const kind = { type: "status", status: 503 };
      await product.sim.command({ op: "fault", route: "oss.sign", times: 100, kind });
      assert.equal((await cy.fetch(picture)).status, 503);
      await product.sim.command({ op: "clearFaults" });
      assert.equal((await cy.fetch(picture, { headers })).status, 304);

      await product.sim.command({ op: "setRights", id: "glazing", user: "CY", right: "view" });
      assert.deepEqual(await found(cy, "skylight"), ["sketch"], "a sync came first");
      assert.deepEqual(await statuses(picture), [200, 404, 404]);
      assert.deepEqual(await statuses(marks), [200, 404, 404]);
      assert.equal((await cy.fetch(picture, { headers })).status, 404);
    });

    test("a sync takes away and gives text as rights change, with no new download", async () => {
      await product.sim.requests();
      await product.sim.command(
        { op: "setRights", id: "glazing", user: "CY", right: "view" },
        { op: "setRights", id: "glazing", user: "BO", right: null },
        { op: "setRights", id: "specs", user: "BO", right: "download" },
      );
      await Promise.all([bo.sync(), cy.sync()]);
      assert.deepEqual(await found(bo), ["manual", ...SECTIONS]);
      assert.deepEqual([await found(cy), await found(cy, "skylight")], [["set", "sketch"], []]);
      assert.deepEqual(downloads(await product.sim.requests()), []);
    });
  });
}
