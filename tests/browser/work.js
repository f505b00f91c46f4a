import { after } from "node:test";
import { launchBrowser } from "../support/browser.js";
import { embedded, startProduct } from "../support/product.js";
import { ORG, TOWER, scenario } from "../support/scenario.js";
import { addRecords, newPage } from "./page.js";

/** The day that is `days` from today in the browser's zone. */
export function inDays(days) {
  const today = new Date().toLocaleDateString("en-CA", { timeZone: "America/Denver" });
  return new Date(Date.parse(today) + days * 86_400_000).toISOString().slice(0, 10);
}

/** A native RFI. `due` and `created` count days from today. */
export const nativeRfi = (number, title, { due, created, text, allow, ...meta } = {}) => ({
  id: `rfi-${number}`,
  title,
  text,
  allow,
  meta: {
    format: "rfi",
    documentId: String(number),
    status: "open",
    ...(due !== undefined && { dueDate: inDays(due) }),
    ...(created !== undefined && { createdAt: inDays(created) }),
    ...meta,
  },
});

/** A product whose tower holds only `records`, and a browser. Both stop with the test file. */
export async function startWith(records, env) {
  const world = scenario({ issues: [], rfis: [], submittals: [] });
  world.hubs[0].projects[1].issues = [];
  const [product, browser] = await Promise.all([
    startProduct({ scenario: world, env }),
    launchBrowser(),
  ]);
  after(() => Promise.all([browser.close(), product.stop()]));
  const people = { ANN: await product.signIn("ANN"), BO: await product.signIn("BO") };
  await Promise.all([people.ANN.idle(), people.BO.idle()]);
  const admin = await product.key("--admin");
  await addRecords(admin, ORG, TOWER, records);
  await embedded(admin);
  return async function open(t, query = "", { device, user = "ANN" } = {}) {
    const view = await newPage(t, browser, people[user], device);
    await view.page.goto(`${product.url}/${query}`);
    const button = (name) => view.page.getByRole("button", { name, exact: true });
    return { ...view, button };
  };
}
