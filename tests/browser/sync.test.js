import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launchBrowser } from "../support/browser.js";
import { startProduct } from "../support/product.js";
import { OTHER_ORG, scenario } from "../support/scenario.js";
import { assertAccessible, becomes, newPage } from "./page.js";
import { startRelay } from "./relay.js";

let autodesk;
const via = async (url) => (autodesk = await startRelay(url)).url;
const [product, browser] = await Promise.all([
  startProduct({ scenario: scenario(), via }),
  launchBrowser(),
]);
after(() => Promise.all([browser.close(), product.stop(), autodesk.stop()]));

async function open(t, user, query = "") {
  const client = await product.signIn(user);
  const view = await newPage(t, browser, client);
  await view.page.goto(`${product.url}/${query}`);
  return { ...view, client };
}

test("the first sync shows progress while what has arrived is searchable, and Sync now brings a change", async (t) => {
  const held = [];
  autodesk.intercept = (url, _, pass) =>
    url.pathname.includes("/submittals/") ? held.push(pass) : pass();
  const { page, titles } = await open(t, "BO", "?q=curtain");
  await becomes(titles, ["Curtain wall anchors"]);
  await page.getByText("Syncing: 2 items already searchable.").waitFor();
  const progress = await page.getByRole("progressbar").evaluate((bar) => bar.value);
  assert.ok(progress > 0 && progress < 1, String(progress));

  autodesk.intercept = null;
  for (const pass of held) pass();
  await page.getByText(/^Last synced/).waitFor();
  await becomes(
    async () => (await titles()).sort(),
    ["Curtain wall anchors", "Curtain wall shop drawings"],
  );

  await product.sim.command({ op: "editItem", id: "rfi-3", set: { title: "Curtain wall embeds" } });
  await page.getByRole("button", { name: "Sync now" }).click();
  await becomes(
    async () => (await titles()).sort(),
    ["Curtain wall embeds", "Curtain wall shop drawings"],
  );
});

test("someone who must reconnect is told, can still search, and returns to their search", async (t) => {
  const { page, box, client, titles } = await open(t, "ANN");
  await client.idle();
  await product.sim.command({ op: "revokeUser", user: "ANN" });
  await page.getByRole("button", { name: "Sync now" }).click();
  await page.getByRole("alert").getByText("Autodesk needs you to sign in again").waitFor();
  await box.fill("roof");
  await becomes(titles, ["Roof leak over wash bay"]);
  await page.getByRole("link", { name: "Reconnect" }).click();
  await page.getByRole("button", { name: "Ann Okafor" }).click();
  await page.getByRole("button", { name: "Sync now" }).waitFor();
  assert.deepEqual(
    [await box.inputValue(), await page.getByRole("link", { name: "Reconnect" }).count()],
    ["roof", 0],
  );
});

test("with no projects, the remedy is given, and Sync now finds them once it is applied", async (t) => {
  await product.sim.command({ op: "setHub", hub: OTHER_ORG, provisioned: false });
  const { page, titles } = await open(t, "CY");
  await page.getByRole("heading", { name: "No projects yet" }).waitFor();
  await becomes(
    () => page.getByText("Account Admin > Custom Integrations").filter({ visible: true }).count(),
    1,
  );
  await assertAccessible(page);
  await product.sim.command({ op: "setHub", hub: OTHER_ORG, provisioned: true });
  await page.getByRole("button", { name: "Sync now" }).click();
  await becomes(titles, ["Joint leak at pier 3"]);
});

test("a sign-in that has ended leads back to the sign-in page, keeping the search", async (t) => {
  const { page, box, client, options } = await open(t, "BO", "?q=stair");
  await client.idle();
  await page.getByRole("button", { name: "Sync now" }).waitFor();
  await options.first().waitFor();
  await box.press("End");
  await client.send("POST", "/auth/logout");
  await page.keyboard.type("s");
  const link = page.getByRole("link", { name: "Sign in with Autodesk" });
  assert.match(
    new URL(await link.getAttribute("href"), product.url).searchParams.get("next"),
    /^\/\?q=stair/,
  );
  await assertAccessible(page);
});
