import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launchBrowser } from "../support/browser.js";
import { startProduct } from "../support/product.js";
import { DEPOT, ORG, OTHER_ORG, TOWER, day, rfi, scenario } from "../support/scenario.js";
import { PHONE, addRecords, assertAccessible, becomes, hasFocus, newPage } from "./page.js";

const anchors = rfi(279, "Curtain wall anchors", {
  question: "Will the anchor leak?",
  officialResponse: "Seal each anchor with silicone.",
  status: "closed",
});
const world = scenario({ rfis: [anchors] });
world.hubs[1].projects[0].members.push("ANN");
const [product, browser] = await Promise.all([startProduct({ scenario: world }), launchBrowser()]);
after(() => Promise.all([browser.close(), product.stop()]));
await product.sim.command(
  { op: "comment", id: "rfi-279", body: "Glazier confirms the anchor.", by: "BO" },
  { op: "attach", id: "rfi-279", name: "Anchor detail.pdf" },
);
const [ann, admin] = await Promise.all([product.signIn("ANN"), product.key("--admin")]);
await ann.idle();
const bulletins = Array.from({ length: 40 }, (_, at) => ({
  id: `b${at}`,
  title: `Handrail change ${at}`,
  updatedAt: day(-at),
  meta: { format: "bulletin" },
}));
const manual = {
  id: "manual",
  type: "file",
  title: "Manual.pdf",
  pages: Array.from({ length: 20 }, (_, at) => (at === 8 ? "Grout the baseplate" : "Blank")),
};
await addRecords(admin, ORG, TOWER, [
  ...bulletins,
  manual,
  {
    id: "pat",
    type: "contact",
    title: "Pat Ng",
    updatedAt: "2025-03-01T00:00:00Z",
    meta: { company: "Leak Finders" },
  },
]);

async function open(t, query = "", device) {
  const view = await newPage(t, browser, ann, device);
  await view.page.goto(`${product.url}/${query}`);
  return view;
}

test("the keyboard alone goes from a number to its answer and back", async (t) => {
  const { page, box, options, preview, titles } = await open(t);
  await hasFocus(box);
  await page.getByRole("group", { name: "Recently changed" }).waitFor();
  for (const shortcut of ["/", "Control+k"]) {
    await page.keyboard.press("Shift+Tab");
    await page.keyboard.press(shortcut);
    await hasFocus(box);
  }
  await page.keyboard.type("stair");
  await page.keyboard.press("Enter");
  await hasFocus(preview);
  await preview.getByRole("heading", { name: "Water leak at stair 2" }).waitFor();
  await page.keyboard.press("Escape");
  await hasFocus(box);
  await page.keyboard.press("Escape");
  assert.equal(await box.inputValue(), "");

  await page.keyboard.type("rfi 279 anchor");
  await becomes(titles, ["Curtain wall anchors"]);
  await page.keyboard.press("Enter");
  await becomes(
    () => preview.locator("h3").allTextContents(),
    ["Question", "Answer", "Comments", "Attachments"],
  );
  await becomes(
    () => preview.locator(".passage mark").allTextContents(),
    ["anchor", "anchor", "anchor", "Anchor"],
  );
  assert.match(await preview.innerText(), /Seal each anchor with silicone\./);
  assert.match(
    await options.first().textContent(),
    /^RFI 279Curtain wall anchorsClosed.*Harbour TowerACCOct 6, 2025$/,
  );
  await page.keyboard.press("Tab");
  const link = preview.getByRole("link", { name: "Open in ACC" });
  await hasFocus(link);
  assert.match(await link.getAttribute("href"), /^https:\/\/acc\.autodesk\.eu\/.*rfi-279/);
});

test("the list follows the combobox pattern, and passes axe in both themes", async (t) => {
  const { page, box, list, options, preview } = await open(t, "?q=leak");
  await becomes(() => options.count(), 5);
  const active = () =>
    box.evaluate((input) => {
      const listbox = input.getRootNode().getElementById(input.getAttribute("aria-controls"));
      const all = [...listbox.querySelectorAll("[role=option]")];
      const selected = all
        .filter((option) => option.ariaSelected === "true")
        .map((option) => option.id);
      return selected.join() === input.getAttribute("aria-activedescendant")
        ? all.findIndex(({ id }) => id === selected[0])
        : selected;
    });
  assert.deepEqual(
    [
      await box.getAttribute("aria-expanded"),
      await box.getAttribute("aria-autocomplete"),
      await active(),
    ],
    ["true", "list", 0],
  );
  for (const [key, position] of [
    ["ArrowDown", 1],
    ["ArrowUp", 0],
    ["ArrowUp", 4],
    ["ArrowDown", 0],
    ["ArrowUp", 4],
  ]) {
    await box.press(key);
    assert.equal(await active(), position);
  }
  await hasFocus(box);
  await preview.getByText("Leak Finders").waitFor();
  assert.match(
    await options.last().textContent(),
    /Company Leak Finders.*Harbour TowerMar 1, 2025$/,
  );
  assert.match(
    await list.getByRole("option", { name: "RFI 279" }).textContent(),
    /Question Will the anchor leak\?/,
  );
  await list.getByRole("option", { name: "RFI 279" }).click();
  await preview.getByText("Glazier").waitFor();
  await assertAccessible(page);

  await box.fill("zzzzzz");
  await page.getByText("No results for “zzzzzz”.").waitFor();
  assert.deepEqual(
    [await box.getAttribute("aria-expanded"), await box.getAttribute("aria-activedescendant")],
    ["false", null],
  );
  await box.fill("z");
  await page.getByText("Type at least 2 characters").waitFor();
});

test("keys that belong to an input method do nothing else", async (t) => {
  const { page, box, options, parameter } = await open(t, "?q=leak");
  await becomes(() => options.count(), 5);
  await hasFocus(box);
  for (const key of ["ArrowDown", "Enter", "Escape"])
    await box.dispatchEvent("keydown", { key, isComposing: true });
  await box.dispatchEvent("keydown", { key: "Enter", keyCode: 229 });
  assert.deepEqual(
    [
      await options.first().getAttribute("aria-selected"),
      await box.inputValue(),
      parameter("open"),
    ],
    ["true", "leak", null],
  );

  await box.fill("");
  const devtools = await page.context().newCDPSession(page);
  await devtools.send("Input.imeSetComposition", {
    text: "ろうすい",
    selectionStart: 4,
    selectionEnd: 4,
  });
  await page.getByText("No results for “ろうすい”.").waitFor();
  await devtools.send("Input.insertText", { text: "漏水" });
  await page.getByText("No results for “漏水”.").waitFor();
});

test("filters narrow, the address holds them, and Back undoes them", async (t) => {
  const { page, box, options, preview, titles, parameter } = await open(t);
  const choose = (label, value) => page.getByLabel(label, { exact: true }).selectOption(value);
  await options.first().waitFor();
  await box.pressSequentially("leak");
  await choose("Type", "contacts");
  await becomes(titles, ["Pat Ng"]);
  await choose("Format", "rfi");
  await becomes(titles, ["Curtain wall anchors"]);
  await options.first().click();
  assert.deepEqual(["q", "org", "type", "format"].map(parameter), [
    "leak",
    ORG,
    "documents",
    "rfi",
  ]);
  await page.reload();
  await preview.getByText("Will the anchor leak?").waitFor();
  await choose("Status", "open");
  await page.getByRole("button", { name: "Clear filters" }).click();
  await becomes(() => options.count(), 5);

  for (let steps = 0; steps < 4; steps++) await page.goBack();
  await becomes(titles, ["Pat Ng"]);
  await page.goBack();
  await page.goBack();
  await page.getByRole("group", { name: "Recently changed" }).waitFor();
  assert.equal(await box.inputValue(), "");
});

test("the organization and project are remembered, and a link outranks them", async (t) => {
  const { page, titles } = await open(t, "?q=leak");
  await page.getByLabel("Project", { exact: true }).selectOption(DEPOT);
  await page.goto(`${product.url}/?q=leak`);
  await becomes(titles, ["Roof leak over wash bay"]);
  await page.getByLabel("Organization").selectOption(OTHER_ORG);
  await becomes(titles, ["Joint leak at pier 3"]);
  await page.goto(product.url);
  await becomes(titles, ["Joint leak at pier 3"]);
  await page.goto(`${product.url}/?q=stair&org=${ORG}`);
  await becomes(titles, ["Water leak at stair 2"]);
  await page.goto(`${product.url}/?q=stair&org=closed`);
  await page
    .getByText((await (await ann.fetch("/search?orgId=closed&q=stair")).json()).error.message)
    .waitFor();
});

test("Show more pages through one type, and a file is read a few pages at a time", async (t) => {
  const { page, box, options, preview, titles } = await open(t, "?q=handrail");
  const more = options.getByText("Show more documents");
  await more.waitFor();
  await box.press("ArrowUp");
  await box.press("Enter");
  await becomes(async () => (await titles()).length, 33);
  assert.equal(await options.nth(8).getAttribute("aria-selected"), "true");
  await more.click();
  await becomes(async () => (await titles()).sort(), bulletins.map(({ title }) => title).sort());
  assert.equal(await more.count(), 0);

  await box.fill("baseplate");
  const pages = () => preview.locator("h3").allTextContents();
  await becomes(pages, ["Page 9", "Page 10", "Page 11", "Page 12", "Page 13"]);
  await page.getByRole("button", { name: "Earlier pages" }).click();
  await becomes(pages, ["Page 4", "Page 5", "Page 6", "Page 7", "Page 8"]);
});

test("on a phone the preview fills the screen, and either Back closes it", async (t) => {
  const { page, options, preview } = await open(t, "?q=anchors", PHONE);
  await options.first().tap();
  await preview.getByText("Seal each").waitFor();
  assert.deepEqual(await preview.boundingBox(), { x: 0, y: 0, ...PHONE.viewport });
  await assertAccessible(page);
  await page.goBack();
  await preview.waitFor({ state: "hidden" });
  await options.first().tap();
  await page.getByRole("button", { name: "Back to results" }).tap();
  await preview.waitFor({ state: "hidden" });
  assert.equal(
    await page.evaluate(() => document.documentElement.scrollWidth),
    PHONE.viewport.width,
  );
});
