import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launchBrowser } from "../support/browser.js";
import { startProduct } from "../support/product.js";
import { scenario } from "../support/scenario.js";
import { assertAccessible, becomes, newPage } from "./page.js";
import { startRelay } from "./relay.js";

const [product, browser] = await Promise.all([
  startProduct({ scenario: scenario() }),
  launchBrowser(),
]);
const relay = await startRelay(product.url);
after(() => Promise.all([browser.close(), product.stop(), relay.stop()]));
const ann = await product.signIn("ANN");
await ann.idle();

const frame = (event, data) => `event: ${event}\ndata: ${JSON.stringify(data)}\n\n`;
const hits = (event, title) =>
  frame(event, {
    results: [{ type: event.slice(0, -1), id: event, title, meta: {} }],
    more: false,
  });
const done = (errors = [], notice) => frame("done", { elapsed: 1, errors, notice });

/** Gives the next search for `q` to the test to answer. */
function takeSearch(q) {
  return new Promise((give) => {
    relay.intercept = (url, response, pass) => {
      if (url.pathname !== "/search" || url.searchParams.get("q") !== q) return pass();
      relay.intercept = null;
      response.writeHead(200, { "content-type": "text/event-stream" }).write(":ok\n\n");
      give(response);
    };
  });
}

async function open(t, prepare) {
  const view = await newPage(t, browser, ann);
  // A change in the sync status would search again, behind the test's back.
  await view.page.route("**/api/sync", () => {});
  if (prepare) await view.page.addInitScript(prepare);
  await view.page.goto(`${relay.url}/?q=stair`);
  await becomes(view.titles, ["Water leak at stair 2"]);
  const ask = async (q) => (await Promise.all([takeSearch(q), view.box.fill(q)]))[0];
  return { ...view, ask };
}

test("each event is drawn as it arrives, in a fixed order, and old rows stay until theirs does", async (t) => {
  const { ask, titles, list } = await open(t);
  const reply = await ask("slow");
  reply.write(hits("contacts", "A contact"));
  await becomes(titles, ["Water leak at stair 2", "A contact"]);
  reply.write(hits("specs", "A spec"));
  await becomes(titles, ["Water leak at stair 2", "A spec", "A contact"]);
  reply.end(hits("documents", "A document") + done());
  await becomes(() => list.getAttribute("aria-busy"), "false");
  assert.deepEqual(await titles(), ["A document", "A spec", "A contact"]);
});

test("an old reply never overwrites a newer one, even if it cannot be cancelled", async (t) => {
  const { page, box, ask, titles } = await open(t, () => {
    const send = window.fetch;
    window.fetch = (url, init) => send(url, { ...init, signal: null });
    window.read = "";
    const { decode } = TextDecoder.prototype;
    TextDecoder.prototype.decode = function (...given) {
      const text = decode.apply(this, given);
      window.read += text;
      return text;
    };
  });
  const old = await ask("old");
  await box.fill("roof");
  await becomes(titles, ["Roof leak over wash bay"]);
  await page.locator("[role=listbox][aria-busy=false]").waitFor();
  old.end(hits("documents", "Late") + done());
  await becomes(() => page.evaluate(() => window.read.includes("Late")), true);
  assert.deepEqual(await titles(), ["Roof leak over wash bay"]);
});

test("Enter, pressed before the answer, opens the new first result", async (t) => {
  const { box, ask, parameter } = await open(t);
  const reply = await ask("quick");
  await box.press("Enter");
  assert.equal(parameter("open"), null);
  reply.end(hits("reports", "A report") + done());
  await becomes(() => parameter("open"), "reports");
});

test("a stream that is split inside a character is read whole", async (t) => {
  const { ask, titles } = await open(t);
  const reply = await ask("split");
  const bytes = Buffer.from(hits("documents", "First") + hits("specs", "Café 😀 canopy") + done());
  const middle = bytes.indexOf("😀") + 2;
  reply.write(bytes.subarray(0, middle));
  await becomes(titles, ["First"]);
  reply.end(bytes.subarray(middle));
  await becomes(titles, ["First", "Café 😀 canopy"]);
});

test("a type that failed is named, and is not called empty", async (t) => {
  const { page, ask, titles } = await open(t);
  (await ask("roof")).end(
    hits("contacts", "A contact") +
      frame("documents", { results: [], more: false }) +
      done(["documents"], "Some access has expired."),
  );
  await page.getByText("Could not search documents.").waitFor();
  await page.getByText("Some access has expired.").waitFor();
  assert.deepEqual(await titles(), ["A contact"]);
  await assertAccessible(page);
  await page.getByRole("status").getByRole("button", { name: "Try again" }).click();
  await becomes(titles, ["Roof leak over wash bay"]);
  await page.getByText("Could not search").waitFor({ state: "hidden" });
});

test("a lost connection says so, shows no other search's rows, and recovers", async (t) => {
  const { page, box, ask, titles } = await open(t);
  (await ask("cut")).end(hits("contacts", "A contact"));
  await page.getByText("Connection lost. The results are incomplete.").waitFor();
  assert.deepEqual(await titles(), ["A contact"]);

  await page.context().setOffline(true);
  await box.fill("roof");
  await page
    .getByRole("status")
    .getByText("Connection lost. The server could not be reached.")
    .waitFor();
  assert.deepEqual(await titles(), []);
  await page.context().setOffline(false);
  await becomes(titles, ["Roof leak over wash bay"]);
});
