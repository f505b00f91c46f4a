import assert from "node:assert/strict";
import { isDeepStrictEqual } from "node:util";
import AxeBuilder from "@axe-core/playwright";
import { until } from "../support/process.js";

const DESK = { viewport: { width: 1280, height: 800 } };
export const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };
/** Only ends a test that has hung. */
const LIMIT_MS = 60_000;

/** A profile for each device, wiped between tests: making one costs more than most tests do. */
const profiles = new Map();

async function profileFor(browser, device) {
  if (!profiles.has(device)) {
    const context = await browser.newContext({
      locale: "en-US",
      timezoneId: "America/Denver",
      permissions: ["clipboard-read", "clipboard-write"],
      ...device,
    });
    context.setDefaultTimeout(LIMIT_MS);
    // Its window lasts as long as a tab does.
    await context.newPage();
    profiles.set(device, context);
  }
  return profiles.get(device);
}

/**
 * A new tab, with `client`'s cookie if there is one. The test fails if the page throws, breaks its
 * content policy or asks anything of a host other than loopback.
 */
export async function newPage(t, browser, client, device = DESK) {
  const context = await profileFor(browser, device);
  if (client) {
    const [name, value] = client.cookie.split("=");
    await context.addCookies([{ name, value, url: client.url }]);
  }
  const page = await context.newPage();
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.stack));
  page.on(
    "console",
    (message) => /Content Security Policy/.test(message.text()) && problems.push(message.text()),
  );
  page.on(
    "request",
    (request) =>
      /^(blob:)?http:\/\/(127\.0\.0\.1|localhost):/.test(request.url()) ||
      problems.push(request.url()),
  );
  t.after(async () => {
    await page.evaluate(() => localStorage.clear());
    await page.close();
    await Promise.all([context.clearCookies(), context.setOffline(false)]);
    assert.deepEqual(problems, []);
  });
  const list = page.getByRole("listbox");
  return {
    page,
    list,
    box: page.getByRole("combobox", { name: "Search", exact: true }),
    options: list.getByRole("option"),
    preview: page.getByRole("region", { name: "Preview" }),
    titles: () => list.locator(".title").allTextContents(),
    parameter: (name) => new URL(page.url()).searchParams.get(name),
  };
}

/** Waits until `read` gives `expected`. */
export async function becomes(read, expected) {
  let actual;
  await until(
    "a value",
    async () => isDeepStrictEqual((actual = await read()), expected),
    LIMIT_MS,
  ).catch(() => {});
  assert.deepEqual(actual, expected);
}

export const hasFocus = (locator) =>
  becomes(() => locator.evaluate((node) => node.matches(":focus")), true);

export const hasInk = (canvas) =>
  canvas.evaluate((node) => {
    const pixels = node.width && node.getContext("2d").getImageData(0, 0, node.width, node.height);
    return (
      Boolean(pixels) &&
      pixels.data.some((shade, at) => at % 4 === 0 && shade < 230 && pixels.data[at + 3])
    );
  });

export async function assertAccessible(page) {
  for (const colorScheme of ["light", "dark"]) {
    await page.emulateMedia({ colorScheme });
    // Legacy mode saves opening a second page. Preloading would copy the styles inline, against the policy.
    const axe = new AxeBuilder({ page })
      .setLegacyMode()
      .options({ preload: false, resultTypes: ["violations"] });
    const { violations } = await (
      colorScheme === "dark" ? axe.withRules("color-contrast") : axe
    ).analyze();
    const grave = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
    assert.deepEqual(
      grave.map(({ id, nodes }) => [colorScheme, id, nodes.map((node) => node.html)]),
      [],
    );
  }
}

/** Adds native documents, or what `type` says, to a project. */
export async function addRecords(admin, org, projectId, records) {
  const lines = records.map((record) => JSON.stringify({ type: "document", projectId, ...record }));
  const { rejected } = await (
    await admin.send("POST", `/organizations/${org}/records`, lines.join("\n"))
  ).json();
  assert.deepEqual(rejected, []);
}
