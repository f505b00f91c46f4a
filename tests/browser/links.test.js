import assert from "node:assert/strict";
import { test } from "node:test";
import { PHONE, assertAccessible, becomes, hasFocus } from "./page.js";
import { nativeRfi, startWith } from "./work.js";

const TITLES = ["Ramp", "Lintel", "Curb", "Soffit", "Louver", "Hatch", "&lt;b&gt;Sump&lt;/b&gt;"];
const open = await startWith([
  { id: "sheet", type: "drawing", title: "Floor plan", meta: { drawingNumber: "A-101" } },
  nativeRfi(20, "Door swing", { text: "The door on sheet A-101 hits the column." }),
  ...TITLES.map((title, at) => nativeRfi(at + 1, title, { text: `${title}: see sheet A-101.` })),
]);
const heading = (preview) => () => preview.locator("h2").allTextContents();

test("links are followed by keyboard, and Esc and Back retrace them", async (t) => {
  const { page, box, button, options, preview } = await open(t, "?q=door+swing");
  const links = preview.getByRole("navigation", { name: "Linked records" });
  const sheet = links.getByRole("button", { name: "Floor plan" });
  await box.press("Enter");
  await sheet.waitFor();
  await page.keyboard.press("Tab");
  await hasFocus(sheet);
  await page.keyboard.press("Enter");
  await hasFocus(preview);
  await links.getByRole("heading", { name: /Referred to by ?8/ }).waitFor();
  await button("Back to RFI 20").waitFor();
  await assertAccessible(page);

  await button("Show 2 more").press("Enter");
  assert.equal(await links.getByRole("button").count(), 8);
  const sump = links.getByRole("button", { name: "<b>Sump</b>" });
  await sump.press("Enter");
  await becomes(heading(preview), ["<b>Sump</b>"]);
  await page.goBack();
  await becomes(heading(preview), ["Floor plan"]);
  await page.keyboard.press("Escape");
  await becomes(heading(preview), ["Door swing"]);
  await page.keyboard.press("Escape");
  await hasFocus(box);
  assert.equal(await options.first().getAttribute("aria-selected"), "true");
});

test("on a phone, the way back leads through each record to the results", async (t) => {
  const { button, options, preview } = await open(t, "?q=door+swing", { device: PHONE });
  await options.first().tap();
  await preview.getByRole("button", { name: "Floor plan" }).tap();
  await becomes(heading(preview), ["Floor plan"]);
  await button("Back to RFI 20").tap();
  await becomes(heading(preview), ["Door swing"]);
  await button("Back to results").tap();
  await preview.waitFor({ state: "hidden" });
});

test("links that fail to load can be asked for again", async (t) => {
  const { page, box, button, preview } = await open(t, "?q=zzzz");
  await page.route("**/related", (route) => route.abort());
  await box.fill("door swing");
  // A preview may be drawn more than once, so every request fails until the failure shows.
  await button("Load links again").waitFor();
  await page.unroute("**/related");
  await button("Load links again").click();
  await preview.getByRole("button", { name: "Floor plan" }).waitFor();
});
