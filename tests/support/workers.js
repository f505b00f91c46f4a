// Workers on a PostgreSQL, and a look at what they store.
import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { SECRET_KEY } from "./keys.js";
import { scan } from "./pdf.js";
import { scratch } from "./process.js";
import { binary, omnisearch } from "./product.js";

/** Runs SQL in the database at `url`, and gives what it prints. */
export async function sql(url, statements) {
  const psql = process.env.POSTGRES_BIN ? join(process.env.POSTGRES_BIN, "psql") : "psql";
  const { stdout } = await promisify(execFile)(psql, ["-XAtq", "-d", url, "-c", statements]);
  return stdout.trim();
}

/** `omnisearch work` on the database at `url`. With `core`, it and its children have only that one. */
export async function startWorker(url, env = {}, core = undefined) {
  const settings = {
    OMNISEARCH_DATABASE_URL: url,
    OMNISEARCH_SECRET_KEY: SECRET_KEY,
    OMNISEARCH_DATA_DIR: scratch(),
    ...env,
  };
  const running =
    core === undefined
      ? omnisearch(["work"], settings)
      : omnisearch(["-c", String(core), binary, "work"], settings, { program: "taskset" });
  const [, health] = await running.printed(/taking slow work(?:.* at (\S+)\/health)?\n/);
  return Object.assign(running, { url: health, folder: settings.OMNISEARCH_DATA_DIR });
}

/** Has the database itself note each result that is committed, in the table `results`. */
export const noteResults = (url) =>
  sql(
    url,
    `CREATE TABLE results (kind text, name text);
     CREATE FUNCTION note_page() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
       INSERT INTO results VALUES ('page', NEW.original || ' ' || NEW.page); RETURN NULL; END $$;
     CREATE FUNCTION note_embedding() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
       INSERT INTO results VALUES ('embedding', NEW.record || ' ' || md5(NEW.outline)); RETURN NULL; END $$;
     CREATE FUNCTION note_outcome() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
       INSERT INTO results VALUES (CASE NEW.is_scan WHEN 1 THEN 'scan' ELSE 'text' END, NEW.record || NEW.version);
       RETURN NULL; END $$;
     CREATE TRIGGER noting AFTER UPDATE OF outcome ON readings FOR EACH ROW
       WHEN (NEW.outcome IS NOT NULL) EXECUTE FUNCTION note_outcome();
     CREATE TRIGGER noting AFTER UPDATE ON scans FOR EACH ROW EXECUTE FUNCTION note_page();
     CREATE TRIGGER noting AFTER INSERT OR UPDATE ON embeddings FOR EACH ROW EXECUTE FUNCTION note_embedding();`,
  );

/** How many results have been stored again since `noteResults`. */
export const doubled = async (url) =>
  Number(await sql(url, "SELECT COUNT(*) - COUNT(DISTINCT (kind, name)) FROM results"));

/** Scans of the first `count` pages of a PDF, which the product draws in the project `p` of `org`. */
export async function scansOf(org, bytes, count) {
  await org.upload("p", "source.pdf", bytes, "as=file");
  const { id } = (await org.found(org.admin)).find(({ title }) => title === "source.pdf");
  const scans = [];
  for (let page = 1; page <= count; page++) {
    const png = await org.admin.fetch(`${org.path}/records/${id}/pages/${page}.png?width=1700`);
    scans.push(scan(Buffer.from(await png.arrayBuffer())));
  }
  await org.delete("p:file:source.pdf");
  return scans;
}
