// The demo's folders, as the admin and as the subcontractor meet them.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launchBrowser } from "../support/browser.js";
import { startDemo } from "../support/product.js";
import { PHONE, assertAccessible, becomes, hasInk, newPage } from "./page.js";

const NAME_ONLY = "You can search only this file’s name, folder and attributes.";

const [demo, browser] = await Promise.all([startDemo(), launchBrowser()]);
after(() => Promise.all([browser.close(), demo.stop()]));
const [dana, tom] = [await demo.signIn("DANA"), await demo.signIn("TOM")];
await Promise.all([dana.idle(), tom.idle()]);

async function open(t, person, device) {
  const view = await newPage(t, browser, person, device);
  const search = (q, type = "") =>
    view.page.goto(`${demo.url}/?${new URLSearchParams({ q, type })}`);
  return { ...view, search };
}

const KEPT_FROM_TOM = {
  vermiculite: "GYPSUM BOARD",
  stopple: "MSK-07 Chilled Water Tie-in.pdf",
  subrogation: "Northfork Subcontract Agreement.pdf",
  Kestrel: "Level 3 Hanger Layout.pdf",
};

test("Dana finds the text of every file, and every folder's name", async (t) => {
  const { search, options } = await open(t, dana);
  for (const [word, title] of Object.entries(KEPT_FROM_TOM)) {
    await search(word);
    await options.filter({ hasText: title }).first().waitFor();
  }
});

test("Tom finds none of those words", async (t) => {
  const { page, search, titles } = await open(t, tom);
  for (const word of Object.keys(KEPT_FROM_TOM)) {
    await search(word);
    await page
      .getByText(/^No results/)
      .first()
      .waitFor();
    assert.deepEqual(await titles(), [], word);
  }
});

test("a section names its file, shows its page, and opens in ACC", async (t) => {
  const { search, options, preview } = await open(t, dana);
  await search("vermiculite", "specs");
  await options.getByText("Project Manual.pdf").waitFor();
  await preview
    .getByText("From Project Manual.pdf in Project Files / Specifications · Version 1")
    .waitFor();
  await becomes(() => hasInk(preview.getByRole("img", { name: "Page 7" })), true);
  assert.deepEqual(await preview.getByRole("link").allTextContents(), ["Open in ACC"]);
  assert.match(await preview.getByRole("link").getAttribute("href"), /lineage%3Aproject-manual$/);
});

test("Tom reads a file that he may download, under his own top folder", async (t) => {
  const { page, search, options, preview } = await open(t, tom);
  await search("turnbuckle");
  await options.getByText(/^Northfork Mechanical · V\d$/).waitFor();
  await preview.getByText(/^Northfork Mechanical · Version \d/).waitFor();
  await becomes(() => hasInk(preview.getByRole("img", { name: /^Page/ })), true);
  await preview.getByRole("button", { name: /No access to VAV 3-14/ }).waitFor();
  assert.deepEqual(await preview.getByRole("link").allTextContents(), ["Open in ACC"]);
  assert.equal(await page.getByText(/Kestrel|Trade Partners|You can search only/).count(), 0);
  await assertAccessible(page);
});

test("a file that is no PDF has its text, and is not said to lack it", async (t) => {
  const { search, preview } = await open(t, tom);
  await search("dunnage");
  await preview.locator("mark", { hasText: "dunnage" }).waitFor();
  assert.equal(await preview.getByText(NAME_ONLY).count(), 0);
});

test("on a phone, a file that Tom may only view says what he can search of it", async (t) => {
  const { page, search, options, preview } = await open(t, tom, PHONE);
  await search("project manual", "files");
  await options.filter({ hasText: "Specifications · V1" }).click();
  await preview.getByText(NAME_ONLY).waitFor();
  await preview.getByText("Issued for Construction").waitFor();
  assert.equal(await preview.locator("canvas, .section.page").count(), 0);
  await assertAccessible(page);
});

test("an attached PDF shows the page that matched", async (t) => {
  const { search, preview } = await open(t, tom);
  await search("borosilicate");
  await becomes(() => hasInk(preview.getByRole("img", { name: "Page 3" })), true);
  await preview.getByRole("button", { name: "1 match" }).waitFor();
});
