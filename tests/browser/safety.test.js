import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { gzipSync } from "node:zlib";
import { launchBrowser } from "../support/browser.js";
import { root } from "../support/process.js";
import { startProduct } from "../support/product.js";
import { ORG, TOWER, rfi, scenario } from "../support/scenario.js";
import { addRecords, becomes, newPage } from "./page.js";

// The tags of rich text are dropped when a record is stored. These are not, so they reach the page.
const markup = (field) => `<video src=x onerror=alert(1)><q>zinc</q> ${field}`;
const fields = (...names) => Object.fromEntries(names.map((name) => [name, markup(name)]));
const world = scenario({
  ...fields("name"),
  rfis: [rfi(3, markup("title"), fields("question", "officialResponse", "customIdentifier"))],
});
world.hubs[0].name = markup("account");
world.users[0].name = markup("person");
const [product, browser] = await Promise.all([startProduct({ scenario: world }), launchBrowser()]);
after(() => Promise.all([browser.close(), product.stop()]));
await product.sim.command(
  { op: "comment", id: "rfi-3", body: markup("comment"), by: "ANN" },
  { op: "attach", id: "rfi-3", name: markup("attachment") },
);
const [ann, admin] = await Promise.all([product.signIn("ANN"), product.key("--admin")]);
await ann.idle();

test("markup in every field is shown as text", async (t) => {
  const metas = {
    document: fields("documentId", "status", "type", markup("label")),
    contact: fields("email", "phone", "title", "company"),
    drawing: fields("drawingNumber"),
    spec: { divisionCode: "05", ...fields("divisionTitle", "sectionCodeTail") },
    report: fields("reportType"),
    file: {},
  };
  const record = ([type, meta]) => ({
    id: markup(type),
    type,
    meta,
    ...fields("title", "text"),
    comments: [markup("comment")],
    pages: [markup("page")],
  });
  await addRecords(admin, ORG, TOWER, Object.entries(metas).map(record));
  const { page, box, options, preview } = await newPage(t, browser, ann);
  const assertOnlyText = async () => assert.equal(await page.locator("b, q, video").count(), 0);
  await page.goto(`${product.url}/?q=zinc`);
  await becomes(() => options.count(), 9);
  for (const option of await options.all()) {
    await option.click();
    await page.locator(".preview[aria-busy=false]").waitFor();
    assert.match(
      await preview.getByRole("heading", { level: 2 }).textContent(),
      /^<video src=x onerror=alert\(1\)><q>zinc<\/q> /,
    );
    await assertOnlyText();
  }
  await options.filter({ hasText: "customIdentifier" }).click();
  await preview.getByText(markup("question")).waitFor();
  await box.fill("<b>qqqqq</b>");
  await page.getByText("No results for “<b>qqqqq</b>”.").waitFor();
  await ann.send("POST", "/api/keys", { label: markup("key") });
  await page.getByRole("link", { name: "Settings" }).click();
  await page.getByText(markup("key")).waitFor();
  await page.getByRole("rowheader", { name: markup("name") }).waitFor();
  await assertOnlyText();
});

test("a record's url is linked only if it is http or https", async (t) => {
  const links = {
    "https://example.com/a": 1,
    "HTTP://example.com": 1,
    " javascript:alert(1)": 0,
    "data:text/html,x": 0,
    "//example.com": 0,
  };
  const results = Object.keys(links).map((url, at) => ({
    type: "report",
    id: `r${at}`,
    title: url,
    meta: { url },
    parts: [],
  }));
  const { page, options, preview } = await newPage(t, browser, ann);
  // The page must not rely on the server to have refused these.
  const body = `event: reports\ndata: ${JSON.stringify({ results })}\n\nevent: done\ndata: {"errors":[]}\n\n`;
  await page.route("**/search?*", (route) => route.fulfill({ body }));
  await page.route("**/records/*", (route) =>
    route.fulfill({
      json: results.find(({ id }) => route.request().url().includes(`/records/${id}`)),
    }),
  );
  await page.goto(`${product.url}/?q=links`);
  for (const [at, [url, expected]] of Object.entries(links).entries()) {
    await options.nth(at).click();
    await preview.getByRole("heading", { name: url.trim(), exact: true }).waitFor();
    assert.equal(await preview.getByRole("link").count(), expected, url);
  }
});

test("the script and styles that the page loads total under 60 KB gzipped", async (t) => {
  const { page, options } = await newPage(t, browser, ann);
  const files = new Set(["/widget.js"]);
  page.on(
    "request",
    (request) => /\.(js|css)$/.test(request.url()) && files.add(new URL(request.url()).pathname),
  );
  await page.goto(`${product.url}/?q=zinc`);
  await options.first().waitFor();
  const bytes = [...files].reduce(
    (sum, name) => sum + gzipSync(readFileSync(join(root, "web", name))).length,
    0,
  );
  t.diagnostic(`${bytes} bytes in ${files.size} files`);
  assert.ok(files.has("/bar/bar.js") && bytes < 60_000, `${bytes} bytes`);
});

test("pages carry a strict policy, and HSTS on https", async () => {
  const headersOf = async (path) => Object.fromEntries((await fetch(product.url + path)).headers);
  for (const headers of [await headersOf("/"), await headersOf("/widget.js")]) {
    assert.equal(
      headers["content-security-policy"],
      "default-src 'self'; base-uri 'none'; object-src 'none'; form-action 'self'; frame-ancestors 'none'",
    );
    assert.match(headers["permissions-policy"], /camera=\(\)/);
    assert.deepEqual(
      [headers["x-content-type-options"], headers["strict-transport-security"]],
      ["nosniff", undefined],
    );
  }
  await product.restart({ OMNISEARCH_PUBLIC_URL: product.url.replace("http:", "https:") });
  assert.match((await headersOf("/"))["strict-transport-security"], /^max-age=[1-9]\d{6,}/);
});
