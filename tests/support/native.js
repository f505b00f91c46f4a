import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { scratch } from "./process.js";

export const jsonLines = (...lines) => lines.map((line) => JSON.stringify(line)).join("\n");

/** What an admin does to the native records of one organization. */
export class NativeOrg {
  constructor(product, admin, id) {
    Object.assign(this, { product, admin, id, path: `/organizations/${id}` });
  }

  /** Creates the organization and the project if need be. */
  async setMembers(project, members) {
    assert.equal((await this.admin.send("PUT", this.path, { name: this.id })).status, 200);
    assert.equal(
      (await this.admin.send("PUT", `${this.path}/projects/${project}`, { name: project, members }))
        .status,
      200,
    );
  }

  /** Gives the file's report. */
  async upload(project, name, bytes, options = "") {
    const form = new FormData();
    form.append("file", new Blob([bytes]), name);
    const response = await this.admin.send(
      "POST",
      `${this.path}/projects/${project}/files?${options}`,
      form,
    );
    assert.equal(response.status, 200);
    return (await response.json()).files[0];
  }

  /** The same through the command line. */
  import(project, name, bytes, ...options) {
    const path = join(scratch(), name);
    writeFileSync(path, bytes);
    return this.product.run(["import", "--org", this.id, "--project", project, ...options, path]);
  }

  async upsert(...lines) {
    return (await this.admin.send("POST", `${this.path}/records`, jsonLines(...lines))).json();
  }

  async delete(sourceId) {
    const { id } = (await this.found(this.admin)).find(({ meta }) => meta.sourceId === sourceId);
    assert.equal((await this.admin.send("DELETE", `${this.path}/records/${id}`)).status, 204);
  }

  /** Every record but the projects that `caller` finds, by `q` or else by browsing. */
  async found(caller, q) {
    const types = ["documents", "contacts", "drawings", "specs", "reports", "files"];
    return (
      await Promise.all(types.map((type) => caller.all({ orgId: this.id, type, ...(q && { q }) })))
    ).flat();
  }

  async ids(caller, q) {
    return (await this.found(caller, q)).map(({ meta }) => meta.sourceId).sort();
  }
}

/** The rows of one table, as a backup shows them. */
export async function storedRows(run, name) {
  const path = join(scratch(), "backup");
  assert.equal((await run(["backup", path])).code, 0);
  const rows = [];
  let table;
  for (const text of gunzipSync(readFileSync(path)).toString().trim().split("\n")) {
    const line = JSON.parse(text);
    table = line.table?.name ?? table;
    if (line.row && table === name) rows.push(line.row);
  }
  return rows;
}

/** How many files have their bytes in the database. */
export async function storedFiles(run) {
  return new Set((await storedRows(run, "original_chunks")).map(([hash]) => hash)).size;
}
