// Backlogs of OCR and embedding that are the same each time that they are laid out.
import { ROOT, found, pdfFile, withFolders } from "../../support/folders.js";
import { SECRET_KEY } from "../../support/keys.js";
import { NativeOrg } from "../../support/native.js";
import { pdf } from "../../support/pdf.js";
import { until } from "../../support/process.js";
import { WITH_MODEL, startProduct } from "../../support/product.js";
import { scansOf, sql } from "../../support/workers.js";
import { sourceText } from "../speed/text.js";

const { titles, bodies } = sourceText();
let wordsUsed = 0;
const words = (count) => bodies.slice(wordsUsed, (wordsUsed += count)).join(" ");
const page = () => Array.from({ length: 24 }, () => words(10));

let databases = 0;
async function newDatabase(postgres, template = "template1") {
  const name = `run_${databases++}`;
  await sql(postgres.url, `CREATE DATABASE ${name} TEMPLATE ${template}`);
  return { name, url: postgres.url.replace(/\w+$/, name) };
}

const serverWithoutSlowWork = (url, scenario) =>
  startProduct({
    scenario,
    env: {
      ...WITH_MODEL,
      OMNISEARCH_DATABASE_URL: url,
      OMNISEARCH_SECRET_KEY: SECRET_KEY,
      OMNISEARCH_WORK__WHILE_SERVING: "false",
    },
  });

/** Each backlog's `layOut` gives the URL of a database in which it waits, and a way to `stop` its server. */
export async function backlogs(postgres, { pages, records }) {
  const template = await newDatabase(postgres);
  const product = await serverWithoutSlowWork(template.url);
  const org = new NativeOrg(product, await product.key("--admin"), "acme");
  await org.setMembers("p", []);
  const scans = await scansOf(org, pdf(Array.from({ length: pages }, page)), pages);
  for (const [at, bytes] of scans.entries()) await org.upload("p", `Scan ${at}.pdf`, bytes);
  const record = (_, at) => ({
    id: String(at),
    type: "document",
    projectId: "p",
    title: titles.slice(6 * at, 6 * at + 6).join(" "),
    text: words(50),
  });
  await org.upsert(...Array.from({ length: records }, record));
  await product.running.stop();
  await product.stop();

  // A typed file has about as many passages as twenty records.
  const typed = Array.from({ length: Math.ceil(records / 20) }, () =>
    pdf(Array.from({ length: 6 }, page)),
  );
  const files = [...scans, ...typed].map((bytes, at) =>
    pdfFile(`file${at}`, "root", `File ${at}.pdf`, bytes),
  );
  return [
    {
      name: `Imported: ${pages} scans and ${records} records`,
      layOut: async () => ({ ...(await newDatabase(postgres, template.name)), stop() {} }),
    },
    {
      name: `In ACC: ${pages} scans and ${typed.length} typed files`,
      async layOut() {
        const { url } = await newDatabase(postgres);
        const scenario = withFolders({ folders: [ROOT], files, relationships: [] });
        const server = await serverWithoutSlowWork(url, scenario);
        const ann = await server.signIn("ANN");
        await until(
          "the names",
          async () => (await found(ann).catch(() => [])).length === files.length,
        );
        return { url, stop: server.stop };
      },
    },
  ];
}
