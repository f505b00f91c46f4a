// Times each keystroke until the frame that holds all of its results has been painted.
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { launchBrowser } from "../support/browser.js";
import { startProduct } from "../support/product.js";

const QUERIES = [
  "rfi 279",
  "steel beam",
  "elevator pit",
  "fire sprinkler",
  "door hardware",
  "waterproofing",
  "ceiling height conflict",
  "paint touch up",
  "concrete mix design",
  "light fixtures",
  "open issues about stone",
  "05 12 00",
  "mechanicl duct",
  "window trim level 2",
];
/** Without a scenario, the simulator serves its sample. */
const scenario = process.argv[2] && resolve(process.argv[2]);
const user = scenario ? JSON.parse(readFileSync(scenario, "utf8")).users[0].id : "DANA";

/** Runs in the page. The clock starts at the key event's own time, so waiting for the page counts. */
function watchKeystrokes(list) {
  let began = 0;
  let report = () => {};
  const start = (event) => {
    began = event.timeStamp;
    window.painted = new Promise((done) => (report = done));
  };
  document.addEventListener("keydown", start, true);
  new MutationObserver(() => {
    if (list.ariaBusy !== "false") return;
    // A message sent from a frame's callback is delivered after that frame is painted.
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => report(performance.now() - began);
    requestAnimationFrame(() => port2.postMessage(null));
  }).observe(list, { attributeFilter: ["aria-busy"] });
}

const product = await startProduct({ scenario });
const client = await product.signIn(user);
const { projects } = await client.idle();
const browser = await launchBrowser();
const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
const [name, value] = client.cookie.split("=");
await page.context().addCookies([{ name, value, url: product.url }]);
await page.goto(product.url, { waitUntil: "networkidle" });
// Looking at the sync status can search again, which is not a keystroke's doing.
await page.evaluate(() => Object.defineProperty(document, "hidden", { value: true }));
await page.getByRole("listbox").evaluate(watchKeystrokes);

const times = [];
for (const query of QUERIES) {
  await page.keyboard.press("Control+a");
  for (const [at, character] of [...query].entries()) {
    await page.keyboard.press(character);
    const time = await page.evaluate(() => window.painted);
    // One character is not yet a search, and a space repeats the last one.
    if (at > 0 && character !== " ") times.push(time);
  }
}
await Promise.all([browser.close(), product.stop()]);

times.sort((one, other) => one - other);
const percentile = (share) => times[Math.ceil(share * times.length) - 1].toFixed(1);
const items = projects.reduce((sum, module) => sum + module.items, 0);
console.log(
  `${times.length} keystrokes over ${items} items, to painted results: p50 ${percentile(0.5)} ms, p95 ${percentile(0.95)} ms.`,
);
