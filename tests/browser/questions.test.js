import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { PHONE, assertAccessible, becomes, hasFocus } from "./page.js";
import { inDays, nativeRfi, startWith } from "./work.js";

const MARKUP = "<b>Kim</b>";
const assignee = "ann@example.com";
const open = await startWith([
  nativeRfi(2, "Slab edge", { assignee, due: -3, created: -10, text: "Which edge governs?" }),
  nativeRfi(10, "Door swing", { assignee, due: 0, created: -2, text: "See A-101." }),
  nativeRfi(1, "Open riser", { status: "closed", due: -20, created: -10 }),
  ...[3, 4, 5, 6].map((number) =>
    nativeRfi(number, `Café duct ${number}`, { assignee: MARKUP, due: -number - 1, created: -100 }),
  ),
  { id: "sheet", type: "drawing", title: "Floor plan", meta: { drawingNumber: "A-101" } },
]);
const chipsOf = (page) => () => page.locator(".chip.set").allTextContents();
const titlesIn = (page, name) => () =>
  page.getByRole("group", { name, exact: true }).locator(".title").allTextContents();

test("filters in words are chips, and one click turns a chip back into words", async (t) => {
  const { page, box, button, options, titles, parameter } = await open(t);
  await box.fill("my overdue RFIs");
  await becomes(chipsOf(page), ["Assigned to you", "Overdue", "RFIs"]);
  assert.deepEqual(await titles(), ["Slab edge"]);
  assert.match(await options.first().textContent(), /3 days overdue.*Which edge governs\?/);
  await assertAccessible(page);

  await box.fill("open RFIs");
  await page.locator(".total").getByText("6 results").waitFor();
  await button("Open").click();
  await hasFocus(box);
  await becomes(async () => (await titles())[0], "Open riser");
  assert.deepEqual([parameter("asText"), await box.inputValue()], ["state", "open RFIs"]);
  await button("Read filters again").click();
  await becomes(chipsOf(page), ["Open", "RFIs"]);

  await box.fill("RFIs due today");
  await becomes(titles, ["Door swing"]);
  await page.getByRole("button", { name: /^Due / }).click();
  await becomes(() => parameter("asText"), "dueFrom,dueTo");
  await box.fill("slab");
  await becomes(() => parameter("asText"), null);
});

test("the pickers show counts, and filter by state and assignee", async (t) => {
  const { page, button, titles } = await open(t);
  const picker = (label) => page.getByLabel(label, { exact: true });
  await becomes(
    () => page.locator("option", { hasText: /^(Drawings|RFI|Harbour Tower) / }).allTextContents(),
    ["Harbour Tower (7)", "Drawings (1)", "RFI (7)"],
  );
  await picker("Status").selectOption({ label: "All closed (1)" });
  await becomes(titles, ["Open riser"]);
  await button("Reset").click();
  await picker("Assignee").selectOption({ label: `${MARKUP} (4)` });
  await becomes(async () => (await titles()).length, 4);
});

test("the best hit leads whatever its type, once, and Enter opens it", async (t) => {
  const { page, box, preview, titles } = await open(t);
  await box.fill("A-101");
  await box.press("Enter");
  await hasFocus(preview);
  await preview.getByRole("heading", { name: "Floor plan" }).waitFor();
  assert.deepEqual(await titles(), ["Floor plan", "Door swing"]);
  assert.deepEqual(await titlesIn(page, "Best match")(), ["Floor plan"]);
});

test("the empty page opens on what needs me, and its chart filters", async (t) => {
  const { page, button, titles, parameter } = await open(t);
  await becomes(titlesIn(page, "Overdue, assigned to you"), ["Slab edge"]);
  await becomes(titlesIn(page, "Due this week, assigned to you"), ["Door swing"]);
  await becomes(async () => (await titlesIn(page, "Recently changed")()).length, 5);
  const chart = page.getByRole("group", { name: "Open items by age" });
  assert.deepEqual(
    await chart.getByRole("button").evaluateAll((bars) => bars.map((bar) => bar.firstChild.data)),
    ["1", "1", "0", "0", "4"],
  );
  await assertAccessible(page);
  await button("8–14 days old: 1 item").press("Enter");
  await becomes(titles, ["Slab edge"]);
  assert.deepEqual(["createdFrom", "createdTo"].map(parameter), [inDays(-14), inDays(-8)]);
  await page.getByRole("button", { name: /^Created / }).click();
  await becomes(async () => (await titles()).length, 6);
  await page.goBack();
  await page.goBack();
  await chart.waitFor();
});

test("someone with nothing assigned sees everyone's, on a phone too", async (t) => {
  const { page, options, titles } = await open(t, "", { user: "BO", device: PHONE });
  await options.getByText("Show all 5").waitFor();
  await assertAccessible(page);
  await options.getByText("Show all 5").tap();
  await becomes(titles, ["Café duct 6", "Café duct 5", "Café duct 4", "Café duct 3", "Slab edge"]);
  assert.deepEqual(await chipsOf(page)(), ["Overdue", "Soonest due first"]);
});

test("the table sorts by a column, keeps the keys, and survives a reload", async (t) => {
  const { page, box, button, preview } = await open(t, "?q=open+RFIs");
  const column = (name) => page.locator(`[role=gridcell][data-column=${name}]`).allTextContents();
  const numbers = async () => (await column("Number")).map((text) => Number(text.slice(4)));
  await button("Table").click();
  await button("Number").click();
  await becomes(numbers, [2, 3, 4, 5, 6, 10]);
  await button("Due").press("Enter");
  await page.reload();
  await becomes(numbers, [6, 5, 4, 3, 2, 10]);
  assert.equal(await page.locator("[aria-sort=ascending]").textContent(), "Due");
  assert.equal((await column("Assignee"))[0], MARKUP);
  await assertAccessible(page);
  await box.press("ArrowDown");
  await box.press("Enter");
  await preview.getByRole("heading", { name: "Café duct 5" }).waitFor();
});

test("a search is saved by name, opens from the empty page, and can be deleted", async (t) => {
  const { page, box, button, titles } = await open(t, "?q=overdue+RFIs&assignee=me");
  const menu = page.getByText("Saved", { exact: true });
  await becomes(titles, ["Slab edge"]);
  await menu.press("Enter");
  await page.getByLabel("Name this search").fill(MARKUP);
  await page.keyboard.press("Enter");
  await button(`Delete ${MARKUP}`).waitFor();
  await assertAccessible(page);
  await page.keyboard.press("Escape");
  await hasFocus(menu);

  await page.goto(new URL("/", page.url()).href);
  await button(MARKUP).click();
  await becomes(titles, ["Slab edge"]);
  assert.equal(await box.inputValue(), "overdue RFIs");
  await menu.click();
  await button(`Delete ${MARKUP}`).click();
  await becomes(() => page.getByText(MARKUP, { exact: true }).count(), 0);
});

test("export downloads the search that is showing, and a refusal is shown", async (t) => {
  const { page, button } = await open(t, "?q=overdue+RFIs&sort=due");
  const menu = page.getByText("Export", { exact: true });
  async function download(name) {
    await menu.click();
    await page.getByText("Download 5 documents as").waitFor();
    const [file] = await Promise.all([page.waitForEvent("download"), button(name).click()]);
    await hasFocus(menu);
    return [file.suggestedFilename(), readFileSync(await file.path(), "utf8")];
  }
  const [csvName, csv] = await download("CSV");
  assert.equal(csvName, `documents-${inDays(0)}.csv`);
  const rows = csv.trim().split("\n").slice(1);
  assert.deepEqual(
    rows.map((row) => row.match(/Café duct \d|Slab edge/)?.[0]),
    ["Café duct 6", "Café duct 5", "Café duct 4", "Café duct 3", "Slab edge"],
  );
  const [workbookName, workbook] = await download("Excel workbook");
  assert.deepEqual([workbookName.slice(-5), workbook.slice(0, 2)], [".xlsx", "PK"]);

  const error = { message: "That is too many rows. Narrow the search." };
  await page.route("**/search/export?*", (route) =>
    route.fulfill({ status: 413, json: { error } }),
  );
  await menu.click();
  await button("CSV").click();
  await page.getByRole("alert").getByText(error.message).waitFor();
  await assertAccessible(page);
});
