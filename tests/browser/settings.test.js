import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launchBrowser } from "../support/browser.js";
import { specBook } from "../support/pdf.js";
import { scratch } from "../support/process.js";
import { MODEL, startProduct } from "../support/product.js";
import { ORG, scenario } from "../support/scenario.js";
import { assertAccessible, becomes, hasFocus, newPage } from "./page.js";

const [product, browser] = await Promise.all([
  startProduct({ scenario: scenario(), env: { OMNISEARCH_ADMINS: "ann@example.com" } }),
  launchBrowser(),
]);
after(() => Promise.all([browser.close(), product.stop()]));
const [ann, bo] = [await product.signIn("ANN"), await product.signIn("BO")];
await Promise.all([ann.idle(), bo.idle()]);

async function open(t, client, prepare) {
  const view = await newPage(t, browser, client);
  await prepare?.(view.page);
  await view.page.goto(`${product.url}/?view=settings`);
  const button = (name) => view.page.getByRole("button", { name, exact: true });
  const copy = async (name) => {
    const group = view.page.getByRole("group", { name });
    await group.getByRole("button").click();
    await group.getByText("Copied").waitFor();
    return view.page.evaluate(() => navigator.clipboard.readText());
  };
  return { ...view, button, copy };
}

test("a member sees their sync state, and makes and revokes a key", async (t) => {
  const { page, button, copy } = await open(t, bo);
  assert.match(
    await page.getByRole("row", { name: "Harbour Tower" }).textContent(),
    /^Harbour Tower(1 itemSynced .*){3}0 filesSynced /,
  );
  assert.deepEqual(await page.locator(".settings h3").allTextContents(), [
    "Sync",
    "API keys",
    "AI clients",
    "Autodesk",
  ]);
  await page.getByLabel("Label").fill("Tablet");
  await button("Create key").click();
  const program = product.anonymous().withToken(await copy("New key"));
  assert.equal((await program.get("/api/me")).name, "Bo Lindqvist");
  await button("Revoke").click();
  await button("Yes, revoke").click();
  await page.getByText("Revoked Tablet.").waitFor();
  assert.equal((await program.fetch("/api/me")).status, 401);
  assert.equal(await page.getByText(program.token).count(), 0);
});

test("a failure of any module shows in the table", async (t) => {
  const withFailure = async (route) => {
    const json = await (await route.fetch()).json();
    Object.assign(
      json.projects.find(({ module }) => module === "sheets"),
      { state: "failed", error: "No answer" },
    );
    return route.fulfill({ json });
  };
  const { page } = await open(t, bo, (page) => page.route("**/api/sync", withFailure));
  assert.match(
    await page.getByRole("row", { name: "Harbour Tower" }).textContent(),
    /Sheets: No answer/,
  );
});

test("files that wait to be read are counted as such, and an admin is told how reading stands", async (t) => {
  const withUnread = async (route) => {
    const json = await (await route.fetch()).json();
    for (const row of json.projects.filter(({ module }) => module === "files"))
      Object.assign(row, { items: 1200, awaitingDetails: 1100 });
    return route.fulfill({ json });
  };
  const { page } = await open(t, ann, (page) => page.route("**/api/sync", withUnread));
  await page.getByRole("columnheader", { name: "Files" }).waitFor();
  assert.match(
    await page.getByRole("row", { name: "Harbour Tower" }).textContent(),
    /1,200 files1,100 not yet read/,
  );
  const { accFiles } = await ann.get("/api/admin/backlog");
  await page.getByRole("region", { name: "Files in ACC" }).getByText(accFiles.message).waitFor();
});

test("AI clients are listed and revoked, their failure is borne, and the MCP address is copied", async (t) => {
  let clients = null;
  const { page, button, copy } = await open(t, bo, (page) =>
    page.route("**/api/clients{,/*}", (route) => {
      if (route.request().method() === "GET")
        return route.fulfill(clients ? { json: clients } : { status: 503 });
      clients = clients.filter(({ id }) => !route.request().url().endsWith(`/api/clients/${id}`));
      return route.fulfill({ status: 204 });
    }),
  );
  await page.getByText("Your connected AI clients could not be listed.").waitFor();
  assert.equal(await copy("MCP address"), `${product.url}/mcp`);
  clients = [
    {
      id: "c1",
      name: "<b>Assistant</b>",
      redirectsTo: "assistant.example",
      createdAt: "2025-03-01T18:00:00.000Z",
      lastUsedAt: null,
    },
  ];
  await button("Try again").click();
  assert.equal(
    await page.getByRole("listitem").textContent(),
    "<b>Assistant</b>assistant.example · Connected Mar 1, 2025 · Never usedRevoke",
  );
  await button("Revoke").click();
  await button("Yes, revoke").click();
  await page.getByText("You have no connected AI clients.").waitFor();
});

test("an admin makes a project, lists its members and imports by dropping files", async (t) => {
  const { page, box, preview, button, titles } = await open(t, ann);
  const projects = page.getByRole("region", { name: "Projects" });
  await button("Save project").waitFor();
  await projects.getByRole("combobox", { name: "Project" }).selectOption({ label: "New project…" });
  await button("Create project").waitFor();
  await page.getByLabel("Project name").fill("Rail Yard");
  await page.getByLabel("Members").fill("kim");
  await button("Create project").click();
  await projects.locator(".error").waitFor();
  await page.getByLabel("Members").fill("kim@example.com, lee@example.com");
  await button("Create project").click();
  await button("Save project").waitFor();
  assert.deepEqual((await ann.get(`/organizations/${ORG}/projects/rail-yard`)).members, [
    "kim@example.com",
    "lee@example.com",
  ]);

  const files = {
    "rfis.csv": 'RFI No.,Subject,Status\n7,Ballast depth,Open\n8,"Unclosed,Open\n',
    "broken.pdf": "not a PDF",
  };
  const dataTransfer = await page.evaluateHandle((files) => {
    const transfer = new DataTransfer();
    for (const [name, text] of Object.entries(files)) transfer.items.add(new File([text], name));
    return transfer;
  }, files);
  await page.getByLabel("Dry run").check();
  await page.getByText("Drop files").dispatchEvent("drop", { dataTransfer });
  const menu = (header) => page.locator(".columns").getByRole("combobox", { name: header });
  assert.equal(await menu("Subject").inputValue(), "title");
  await menu("Status").selectOption("comment");
  await hasFocus(menu("Status"));
  await assertAccessible(page);
  assert.deepEqual(await ann.ids({ orgId: ORG, q: "ballast" }), []);
  await button("Import these files").click();
  await page.getByText("Imported: 1 added, 1 rejected. 1 file failed.").waitFor();
  await page.getByText(/^Line 3: /).waitFor();
  await page.getByRole("heading", { name: "New log “rfis” (RFI)" }).waitFor();
  const [{ id }] = await ann.all({ orgId: ORG, q: "ballast", type: "documents" });
  const { meta, parts } = await ann.get(`/organizations/${ORG}/records/${id}`);
  assert.deepEqual([meta.status, parts[0].in, parts[0].text], [null, "comment", "Open"]);
  await page.getByText("Failed: the file is not a PDF").waitFor();
  await page.getByText("Every project on this server").click();
  await becomes(() => page.getByRole("row", { name: "Bus Depot" }).count(), 2);
  await assertAccessible(page);

  await page
    .locator("[type=file]")
    .setInputFiles({ name: "Manual.pdf", mimeType: "application/pdf", buffer: specBook() });
  await page.getByText("Imported: 3 added.").waitFor();
  await page.getByRole("link", { name: "Back to search" }).click();
  await box.fill("torque");
  await becomes(titles, ["GLAZED CURTAIN WALLS", "Manual.pdf"]);
  assert.match(
    await preview.getByRole("link", { name: "Open PDF at page 3" }).getAttribute("href"),
    /\/file#page=3$/,
  );
});

test("disconnecting takes ACC items away, and signing out ends the sign-in", async (t) => {
  const { page, button } = await open(t, bo);
  await button("Disconnect").click();
  await button("Yes, disconnect").click();
  await page.getByText("Not connected.").waitFor();
  await page.getByRole("link", { name: "Back to search" }).click();
  await page.getByRole("heading", { name: "No projects yet" }).waitFor();
  await page.getByRole("link", { name: "Connect to Autodesk" }).waitFor();
  await button("Sign out").click();
  await page.getByRole("link", { name: "Sign in with Autodesk" }).waitFor();
  assert.equal((await bo.fetch("/api/me")).status, 401);
});

test("without Autodesk, an API key serves for the tab, and an admin starts from nothing", async (t) => {
  const native = await startProduct({
    env: { APS_CLIENT_ID: undefined, APS_CLIENT_SECRET: undefined },
  });
  t.after(native.stop);
  const admin = await native.key("--admin");
  const { page } = await newPage(t, browser);
  const submit = async (label, text, button) => {
    await page.getByLabel(label).fill(text);
    await page.getByRole("button", { name: button }).click();
  };
  await page.goto(native.url);
  await page.getByText("This server has no Autodesk sign-in.").waitFor();
  await submit("API key", "wrong", "Use this key");
  await page.locator(".error").waitFor();
  await submit("API key", admin.token, "Use this key");
  await page.getByText("Create a project and import files in Settings.").waitFor();
  await page.getByRole("link", { name: "Settings" }).click();
  await submit("Organization name", "Ærø Byg", "Create organization");
  await submit("Project name", "港", "Create project");
  await page.getByText("import them into 港").waitFor();
  await page.getByRole("button", { name: "Sign out" }).click();
  await page.getByRole("button", { name: "Use this key" }).waitFor();
  assert.equal(await page.evaluate(() => sessionStorage.length), 0);
});

test("an admin sees what the model lacks, and then how far embedding has come", async (t) => {
  const own = await startProduct({
    scenario: scenario(),
    env: { OMNISEARCH_ADMINS: "ann@example.com", OMNISEARCH_MEANING__MODEL: scratch() },
  });
  t.after(own.stop);
  const admin = await own.signIn("ANN");
  await admin.idle();
  const { page } = await newPage(t, browser, admin);
  await page.goto(`${own.url}/?view=settings`);
  const section = page.getByRole("region", { name: "Search by meaning" });
  await section.getByText("the model is not installed").waitFor();
  assert.equal(await section.locator("code").textContent(), "omnisearch model install");

  await own.run(["model", "install", MODEL]);
  await section.getByText(/found by meaning: [1-9]\d*\. Waiting: 0\./).waitFor();
  assert.equal(await section.getByRole("progressbar").count(), 0);

  // Real work would be over before the page looked.
  const model = { state: "ready", embedded: 30, message: "Waiting: 90." };
  await page.route("**/api/admin/backlog", (route) =>
    route.fulfill({ json: { meaning: 90, model, scans: { message: "" } } }),
  );
  await becomes(() => section.getByRole("progressbar").evaluate((bar) => bar.position), 0.25);
  await assertAccessible(page);
});
