import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launchBrowser } from "../support/browser.js";
import { startProduct } from "../support/product.js";
import { scenario } from "../support/scenario.js";

const product = await startProduct({ scenario: scenario(), host: "localhost" });
const browser = await launchBrowser();
after(() => Promise.all([browser.close(), product.stop()]));

for (const start of [product.url, product.url.replace("localhost", "127.0.0.1")]) {
  test(`from ${new URL(start).hostname}, a browser signs in across sites and searches`, async () => {
    const page = await browser.newPage();
    await page.goto(start);
    await page.getByRole("link", { name: "Sign in with Autodesk" }).click();
    await page.waitForURL(`${product.sim.url}/**`);
    await page.getByRole("button", { name: "Bo Lindqvist" }).click();
    await page.getByLabel("Search", { exact: true }).fill("leak");
    await page.getByText("Curtain wall anchors").first().waitFor();
    await page.getByText("at stair 2").first().waitFor();
    assert.equal(new URL(page.url()).hostname, "localhost");
    assert.equal(await page.getByText("Back charge").count(), 0);
  });
}
