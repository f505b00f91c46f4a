import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launchBrowser } from "../support/browser.js";
import { NativeOrg } from "../support/native.js";
import { drawingSet, specBook } from "../support/pdf.js";
import { startProduct } from "../support/product.js";
import { ORG, TOWER, scenario } from "../support/scenario.js";
import { PHONE, assertAccessible, becomes, hasInk, newPage } from "./page.js";

const [product, browser] = await Promise.all([
  startProduct({ scenario: scenario() }),
  launchBrowser(),
]);
after(() => Promise.all([browser.close(), product.stop()]));
const bo = await product.signIn("BO");
await bo.idle();
const org = new NativeOrg(product, await product.key("--admin"), ORG);
await org.upload(TOWER, "set.pdf", drawingSet());
await org.upload(TOWER, "manual.pdf", specBook());

test("a sheet has a thumbnail, and its preview zooms to a marked match", async (t) => {
  const { page, options, preview } = await newPage(t, browser, bo);
  await page.goto(`${product.url}/?q=slab+edge&type=drawings`);
  await becomes(() => hasInk(options.first().locator(".thumbnail")), true);
  await becomes(() => hasInk(preview.getByRole("img", { name: "Page 1" })), true);
  await preview.getByRole("button", { name: "2 matches" }).click();
  const [mark, frame] = await Promise.all(
    [".marks span", ".frame"].map((it) => preview.locator(it).first().boundingBox()),
  );
  assert.ok(mark.height >= 10 && mark.x > frame.x && mark.x < frame.x + frame.width);
  await becomes(() => preview.locator("canvas").evaluate((node) => node.width > 800), true);
  await assertAccessible(page);
});

test("on a phone, a section opens at the page that matched, and turns only its own pages", async (t) => {
  const { page, options, preview } = await newPage(t, browser, bo, PHONE);
  await page.goto(`${product.url}/?q=torque&type=specs`);
  await options.first().click();
  await preview.getByRole("button", { name: "1 match" }).waitFor();
  await becomes(() => hasInk(preview.getByRole("img", { name: "Page 3" })), true);
  await assertAccessible(page);
  await preview.getByRole("button", { name: "Previous page" }).click();
  await becomes(() => hasInk(preview.getByRole("img", { name: "Page 2" })), true);
  assert.ok(await preview.getByRole("button", { name: "Previous page" }).isDisabled());
  assert.equal(await preview.locator(".marks span").count(), 0);
});
