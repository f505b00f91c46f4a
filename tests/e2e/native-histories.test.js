// Random histories of native writes. After every step, each person's search, record route and file
// route equal the model's. `NATIVE_SEEDS=50` runs more of them, and `NATIVE_FIRST_SEED=7` others.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { inspect } from "node:util";
import { Model } from "../support/native-model.js";
import { NativeOrg, jsonLines } from "../support/native.js";
import { pdf } from "../support/pdf.js";
import { startProduct } from "../support/product.js";

const [FIRST_SEED, SEEDS, STEPS] = [
  Number(process.env.NATIVE_FIRST_SEED ?? 1),
  Number(process.env.NATIVE_SEEDS ?? 2),
  60,
];
const LEAST_OF_EACH_KIND = 2;
const PEOPLE = ["ann@example.com", "bo@example.com"];
const PROJECTS = ["a", "b"];
/** Too unlike for one to match as a misspelling of another. A section has its own, so each page differs. */
const ROW_WORDS = ["walnut", "giraffe"];
const SECTIONS = {
  "03 30 00": ["trombone", "lavender"],
  "08 44 13": ["pumpkin"],
  "09 91 00": ["saxophone"],
};
const WORDS = [...ROW_WORDS, ...Object.values(SECTIONS).flat()];

const product = await startProduct({ env: { OMNISEARCH_REQUEST_LIMIT: "0" } });
after(product.stop);
const callers = { admin: await product.key("--admin") };
for (const person of PEOPLE) callers[person] = await product.key("--user", person);

class History {
  model = new Model();
  /** The result id of each record there has been, and the type of each. */
  known = new Map();
  imports = [];

  constructor(seed) {
    this.state = seed;
    this.org = new NativeOrg(product, callers.admin, `org-${seed}`);
  }

  /** Mulberry32. */
  random() {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let bits = Math.imul(this.state ^ (this.state >>> 15), 1 | this.state);
    bits = (bits + Math.imul(bits ^ (bits >>> 7), 61 | bits)) ^ bits;
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  }

  pick = (choices) => choices[Math.floor(this.random() * choices.length)];
  some = (choices) => choices.filter(() => this.random() < 0.7);
  project = () => this.pick([...this.model.projects.keys()]);
  record = () => this.pick([...this.model.records.keys()]) ?? "x";

  async setMembers(project, members) {
    await this.org.setMembers(project, members);
    this.model.projects.set(project, members);
  }

  async import(name, bytes, apply) {
    const project = this.project();
    // The rows here say too little for their log to be told from them.
    const run = async () => {
      if (!this.model.projects.has(project)) return;
      await (this.random() < 0.2
        ? this.org.import(project, name, bytes(project), "--log", "rfis")
        : this.org.upload(project, name, bytes(project), "log=rfis"));
      apply(project);
    };
    this.imports.push(run);
    await run();
  }

  importTable() {
    const hasAllow = this.random() < 0.5;
    const rows = this.some([1, 2, 3]).map((number) => ({
      number,
      words: [this.pick(ROW_WORDS)],
      isDeleted: this.random() < 0.25,
      allow: hasAllow
        ? this.pick([[this.pick(PEOPLE)], PEOPLE, "emptied", "unreadable"])
        : undefined,
    }));
    const cell = (allow) => ({ emptied: "", unreadable: "Owner team" })[allow] ?? allow.join(";");
    const objects = rows.map((row) => ({
      No: row.number,
      Title: "Query",
      Question: row.words[0],
      Deleted: row.isDeleted,
      ...(hasAllow && { Allow: cell(row.allow) }),
    }));
    const csv = [Object.keys(objects[0] ?? {}), ...objects.map(Object.values)].join("\n");
    const [name, text] = this.pick([
      ["rfis.csv", csv],
      ["rfis.jsonl", jsonLines(...objects)],
    ]);
    return this.import(
      name,
      () => text,
      (project) =>
        rows.forEach((row) => this.model.importRow(project, `${project}:rfi:${row.number}`, row)),
    );
  }

  importLines() {
    const [id, words, allow] = [
      this.pick(["x", "y", this.record()]),
      [this.pick(ROW_WORDS)],
      this.pick([undefined, [this.pick(PEOPLE)]]),
    ];
    const line = this.line(id, { project: this.pick(PROJECTS), words, allow });
    return this.import(
      "lines.jsonl",
      () => jsonLines(line),
      (project) => this.model.importRow(project, id, { words, allow }),
    );
  }

  importFile() {
    const codes = ["03 30 00", ...this.some(["08 44 13", "09 91 00"])];
    const pages = codes.map((code) => [code, this.pick(SECTIONS[code])]);
    const bytes = pdf(
      pages.map(([code, word]) => [`SECTION ${code} - WORK`, "PART 1 - GENERAL", word]),
    );
    return this.import(
      "manual.pdf",
      () => bytes,
      (project) => {
        const file = `${project}:file:manual.pdf`;
        this.model.importFile(
          project,
          file,
          pages.map(([code, word]) => [`${file}#${code}`, word]),
          bytes.toString(),
        );
      },
    );
  }

  line(id, { project, words, allow }) {
    return {
      id,
      type: this.known.get(id)?.type ?? "document",
      projectId: project,
      title: "Note",
      text: words[0],
      allow,
    };
  }

  async upsert(id, change) {
    assert.equal((await this.org.upsert(this.line(id, change))).accepted, 1);
    this.model.upsert(id, change);
  }

  /** Each kind of step, with how often it is taken. */
  steps = {
    "import a table": [4, () => this.importTable()],
    "import lines": [2, () => this.importLines()],
    "import a file": [5, () => this.importFile()],
    "import again": [4, () => this.pick(this.imports)?.()],
    upsert: [
      4,
      () =>
        this.upsert(this.pick(["x", this.record(), this.record()]), {
          project: this.project(),
          words: this.pick([[], [this.pick(ROW_WORDS)]]),
        }),
    ],
    restrict: [
      4,
      () => {
        const id = this.record();
        return this.upsert(id, {
          project: this.model.records.get(id)?.project ?? this.project(),
          words: [],
          allow: [this.pick(PEOPLE)],
        });
      },
    ],
    delete: [
      3,
      async () => {
        const id = this.record();
        if (this.model.records.has(id)) await this.org.delete(id);
        this.model.delete(id);
      },
    ],
    "change members": [3, () => this.setMembers(this.pick(PROJECTS), this.some(PEOPLE))],
    "remove a project": [
      1,
      async () => {
        const project = this.project();
        assert.equal(
          (await callers.admin.send("DELETE", `${this.org.path}/projects/${project}`)).status,
          204,
        );
        this.model.removeProject(project);
      },
    ],
    "remove the organization": [
      1,
      async () => {
        assert.equal((await callers.admin.send("DELETE", this.org.path)).status, 204);
        PROJECTS.forEach((project) => this.model.removeProject(project));
      },
    ],
    "remove a person": [
      1,
      async () => {
        const person = this.pick(PEOPLE);
        assert.equal((await product.run(["person", "remove", person])).code, 0);
        assert.equal((await callers[person].fetch("/api/me")).status, 401);
        callers[person] = await product.key("--user", person);
        this.model.removePerson(person);
      },
    ],
  };

  /** Gives its kind if it changed the model. */
  async step() {
    if (this.model.projects.size === 0) {
      for (const project of PROJECTS) await this.setMembers(project, PEOPLE);
    }
    const snapshot = () => inspect(this.model, { depth: null, sorted: true });
    const before = snapshot();
    this.kind = this.pick(
      Object.entries(this.steps).flatMap(([kind, [weight]]) => Array(weight).fill(kind)),
    );
    await this.steps[this.kind][1]();
    return snapshot() === before ? undefined : this.kind;
  }

  /** None for someone who may not search the organization. */
  async search(caller, parameters) {
    const query = { orgId: this.org.id, limit: 50, ...parameters };
    const response = await caller.fetch(`/search?${new URLSearchParams(query)}`);
    const text = await response.text();
    if (response.status === 403) return [];
    assert.equal(response.status, 200, text);
    const events = text.match(/(?<=^data: ).*/gm).map((data) => JSON.parse(data));
    return events.flatMap(({ results }) => results ?? []).filter(({ type }) => type !== "project");
  }

  async check(person, where) {
    const [caller, visible] = [callers[person], this.model.visibleTo(person)];
    const listed = (
      await Promise.all(
        ["documents", "specs", "files"].map((type) => this.search(caller, { type })),
      )
    ).flat();
    listed.forEach(({ id, type, meta }) => this.known.set(meta.sourceId, { id, type }));
    assert.deepEqual(
      Object.fromEntries(
        listed.map(({ projectId, meta }) => [meta.sourceId, [projectId, meta.url !== null]]),
      ),
      Object.fromEntries(
        [...visible].map(([id, { project, original }]) => [id, [project, original !== undefined]]),
      ),
      `${where}: what ${person} can browse`,
    );
    const searches = WORDS.map(async (word) => {
      const found = (await this.search(caller, { q: word })).map(({ meta }) => meta.sourceId);
      const expected = [...visible]
        .filter(([, { words }]) => words.includes(word))
        .map(([id]) => id);
      assert.deepEqual(found.sort(), expected.sort(), `${where}: ${person} searching for ${word}`);
    });
    const readings = [...this.known].map(async ([sourceId, { id }]) => {
      const read = async (ending) => {
        const response = await caller.fetch(`${this.org.path}/records/${id}${ending}`);
        const text = await response.text();
        assert.ok([200, 404].includes(response.status), text);
        return response.ok ? text : undefined;
      };
      const [whole, file, expected] = [await read(""), await read("/file"), visible.get(sourceId)];
      const wordsIn = (text) => text && WORDS.filter((word) => text.includes(word));
      assert.deepEqual(
        [wordsIn(whole), file],
        [wordsIn(expected?.words), expected?.original],
        `${where}: ${person} reading ${sourceId}`,
      );
    });
    await Promise.all([...searches, ...readings]);
  }
}

test("after any history of native writes, everyone sees what the model says", async (t) => {
  const effective = Object.fromEntries(Object.keys(new History(0).steps).map((kind) => [kind, 0]));
  for (let seed = FIRST_SEED; seed < FIRST_SEED + SEEDS; seed++) {
    const history = new History(seed);
    for (let step = 1; step <= STEPS; step++) {
      const kind = await history.step();
      if (kind) effective[kind]++;
      // The admin goes first, and so learns the ids that the others must be refused.
      for (const person of ["admin", ...PEOPLE])
        await history.check(person, `seed ${seed}, step ${step} (${history.kind})`);
    }
  }
  t.diagnostic(JSON.stringify(effective));
  assert.deepEqual(
    Object.entries(effective).filter(([, count]) => count < LEAST_OF_EACH_KIND),
    [],
    "too few steps took effect",
  );
});
