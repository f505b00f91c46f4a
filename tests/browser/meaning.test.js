import assert from "node:assert/strict";
import { test } from "node:test";
import { WITH_MODEL } from "../support/product.js";
import { PHONE, assertAccessible, becomes } from "./page.js";
import { nativeRfi, startWith } from "./work.js";

const open = await startWith(
  [
    nativeRfi(1, "Rain leak at skylight curb", {
      text: "Ceiling tiles are soaked after each storm.",
    }),
    nativeRfi(2, "Louver size at generator room"),
    nativeRfi(3, "Bollard spacing"),
  ],
  WITH_MODEL,
);

test("a row says that it was found by meaning, or which words it lacks", async (t) => {
  const { page, box, options } = await open(t, "?q=water+coming+through+the+roof", {
    device: PHONE,
  });
  const caveat = () => options.first().locator(".caveat").allTextContents();
  await becomes(caveat, ["By meaning"]);
  await assertAccessible(page);
  await box.fill("bollard <i>zebra</i>");
  await becomes(async () => /^Without .*zebra/.test(await caveat()), true);
  await box.fill("bollard spacing");
  await becomes(caveat, []);
});

test("a pasted e-mail is cut down to what it is about", async (t) => {
  const { page, box, titles } = await open(t);
  const copied = Array.from({ length: 30 }, (_, at) => `Person ${at} <person${at}@example.com>`);
  const mail = [
    "From: Kim Osei <kim@example.com>",
    `To: ${copied.join("; ")}`,
    "Subject: RE: FW: intake opening",
    "Hi Ann,",
    "The louver that came for the generator room looks too small. See https://example.com/a?b=c",
    "Thanks,",
    "Kim Osei | Bollard & Sons",
    "From: Ann",
    "> Is it on site yet?",
  ].join("\r\n");
  await page.evaluate((text) => navigator.clipboard.writeText(text), mail);
  await box.press("ControlOrMeta+v");
  assert.equal(
    await box.inputValue(),
    "intake opening The louver that came for the generator room looks too small. See Is it on site yet?",
  );
  await becomes(async () => (await titles())[0], "Louver size at generator room");
});
