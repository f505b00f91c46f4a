import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { launchBrowser } from "../support/browser.js";
import { specBook } from "../support/pdf.js";
import { startProduct } from "../support/product.js";
import { DEPOT, ORG, TOWER, scenario } from "../support/scenario.js";
import { assertAccessible, becomes, hasFocus, newPage } from "./page.js";
import { startServer } from "./relay.js";

let body = "";
const host = await startServer((_, response) => {
  const head =
    '<!doctype html><html lang="en"><title>Host</title><meta name="color-scheme" content="light dark">';
  response
    .writeHead(200, { "content-type": "text/html; charset=utf-8" })
    .end(`${head}<main><h1>Host</h1>${body}</main>`);
});
const origin = host.url.replace("127.0.0.1", "localhost");
const [product, browser] = await Promise.all([
  startProduct({ scenario: scenario(), env: { OMNISEARCH_CORS_ORIGINS: origin } }),
  launchBrowser(),
]);
after(() => Promise.all([browser.close(), product.stop(), host.stop()]));
await (await product.signIn("ANN")).idle();
const [admin, ann] = [await product.key("--admin"), await product.key("--user", "ann@example.com")];

const classic = `<script src="${product.url}/widget.js"></script>`;
const giveToken = `document.querySelector("omni-search").getToken = async () => (window.calls = (window.calls ?? 0) + 1, "${ann.token}")`;

async function open(t, html) {
  const view = await newPage(t, browser);
  body = html;
  await view.page.goto(origin);
  return view;
}

test("as a classic script on another origin, it asks for a token at each request", async (t) => {
  const { page, box, list, preview, titles } = await open(
    t,
    `<omni-search></omni-search><script>${giveToken}</script>${classic}`,
  );
  await page.evaluate(() => {
    const send = window.fetch;
    window.fetch = (...given) => ((window.requests = (window.requests ?? 0) + 1), send(...given));
  });
  await box.waitFor();
  assert.equal(await box.getAttribute("aria-expanded"), "false");
  await page.keyboard.press("/");
  await hasFocus(box);
  await page.keyboard.type("canopy");
  await becomes(titles, ["Curtain wall anchors"]);
  await preview.getByText("will the anchor leak?").waitFor();
  const [calls, requests] = await page.evaluate(() => [window.calls, window.requests]);
  assert.ok(calls >= 4 && calls === requests, `${calls} tokens for ${requests} requests`);
  assert.equal(page.url(), `${origin}/`);
  await assertAccessible(page);

  await page.getByRole("heading", { name: "Host" }).click();
  await list.waitFor({ state: "hidden" });
  await box.click();
  await list.waitFor();
  await box.press("Escape");
  await box.press("Escape");
  await becomes(() => box.getAttribute("aria-expanded"), "false");
});

test("as a module, it takes a late getToken, other spellings and a change of project", async (t) => {
  const element = `<omni-search inline server-url="${product.url}/" org-id="b.${ORG.toUpperCase()}" project-id="${DEPOT}"></omni-search>`;
  const { page, box, titles } = await open(
    t,
    `<script type="module" src="${product.url}/widget.js"></script>${element}`,
  );
  await page
    .getByText((await (await product.anonymous().fetch("/organizations")).json()).error.message)
    .waitFor();
  await page.evaluate(`void (${giveToken})`);
  await becomes(titles, ["Roof leak over wash bay"]);
  assert.equal(await page.getByRole("combobox", { name: /Organization|Project/ }).count(), 0);
  await page
    .locator("omni-search")
    .evaluate((search, id) => search.setAttribute("project", id), TOWER);
  await box.fill("stair");
  await becomes(titles, ["Water leak at stair 2"]);

  await page
    .locator("omni-search")
    .evaluate((search) => void (search.getToken = () => Promise.reject(new Error("signed out"))));
  await box.fill("leak");
  await page.getByRole("status").getByText("This page could not prove who you are.").waitFor();
  assert.deepEqual(await titles(), []);
});

test("on another origin, it exports and saves a search with the token", async (t) => {
  const { page, box, titles } = await open(
    t,
    `${classic}<omni-search></omni-search><script>${giveToken}</script>`,
  );
  await box.fill("closed RFIs");
  await becomes(titles, ["Curtain wall anchors"]);
  await page.getByText("Export", { exact: true }).click();
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name: "CSV" }).click(),
  ]);
  assert.match(readFileSync(await download.path(), "utf8"), /Curtain wall anchors/);
  await page.getByText("Saved", { exact: true }).click();
  await page.getByRole("button", { name: "Save", exact: true }).click();
  await page.getByRole("button", { name: "Delete closed RFIs" }).waitFor();
});

test("a stored file is fetched with the token: a PDF opens at its page, and anything else downloads", async (t) => {
  const files = new FormData();
  files.append("file", new Blob([specBook()]), "Manual.pdf");
  files.append("file", new Blob(["<h1>Minutes</h1>"]), "Minutes.html");
  assert.equal(
    (await admin.send("POST", `/organizations/${ORG}/projects/${TOWER}/files`, files)).status,
    200,
  );
  const { page, box, preview, titles } = await open(
    t,
    `${classic}<omni-search url="${product.url}"></omni-search><script>${giveToken}</script>`,
  );
  // Whether a tab displays a PDF depends on the browser's build, so the test reads what it is given.
  await page.evaluate(
    () =>
      void (window.open = () => ({ location: { replace: (address) => (window.shown = address) } })),
  );
  await box.fill("torque");
  await preview.getByRole("link", { name: "Open PDF at page 3" }).click();
  await becomes(() => page.evaluate(() => /^blob:.*#page=3$/.test(window.shown)), true);
  assert.equal(
    await page.evaluate(async () => (await fetch(window.shown)).text()),
    specBook().toString(),
  );

  await box.fill("minutes");
  await becomes(titles, ["Minutes.html"]);
  const [download] = await Promise.all([page.waitForEvent("download"), box.press("Control+Enter")]);
  assert.equal(download.suggestedFilename(), "Minutes.html");
});
