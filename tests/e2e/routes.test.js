// Every route, as each kind of caller.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { pdf } from "../support/pdf.js";
import { startProduct } from "../support/product.js";
import { scenario } from "../support/scenario.js";

const product = await startProduct({ scenario: scenario() });
after(product.stop);
const admin = await product.key("--admin");
const user = (name) => product.key("--user", `${name}@example.com`);
const callers = {
  anonymous: product.anonymous(),
  "non-member": await user("nobody"),
  "other organization": await user("rival"),
  member: await user("kim"),
  admin,
};

const form = new FormData();
form.append("file", new Blob([pdf([["Notes"]])]), "notes.pdf");
const project = { name: "Yard", members: ["kim@example.com"] };
await admin.send("PUT", "/organizations/acme", { name: "Acme" });
await admin.send("PUT", "/organizations/acme/projects/yard", project);
await admin.send("PUT", "/organizations/rival", { name: "Rival" });
await admin.send("PUT", "/organizations/rival/projects/yard", {
  name: "Yard",
  members: ["rival@example.com"],
});
await admin.send("POST", "/organizations/acme/projects/yard/files", form);
const [{ id }] = await admin.all({ orgId: "acme", type: "files" });
const values = { org: "acme", project: "yard", id, page: 1 };

const ALL = (status) => Array(5).fill(status);
const OPEN = ALL(200);
const SIGNED_IN = (status = 200) => [401, status, status, status, status];
const MEMBERS = (refusal) => [401, refusal, refusal, 200, 200];
const ADMINS = (status = 200) => [401, 403, 403, 403, status];
const ROUTES = [
  ["GET /health", OPEN],
  ["GET /health/ready", OPEN],
  ["GET /api/info", OPEN],
  ["GET /auth/login", ALL(303)],
  ["GET /auth/callback", ALL(400)],
  ["POST /auth/logout", ALL(204)],
  ["POST /webhooks/autodesk", ALL(404)],
  ["GET /api/me", SIGNED_IN()],
  ["GET /api/sync", SIGNED_IN()],
  ["POST /api/sync", SIGNED_IN(202)],
  ["DELETE /api/connection", SIGNED_IN(204)],
  ["GET /api/keys", SIGNED_IN()],
  ["POST /api/keys", SIGNED_IN(403), {}],
  ["DELETE /api/keys/{id}", SIGNED_IN(404)],
  ["GET /api/searches", SIGNED_IN()],
  ["POST /api/searches", [401, 403, 403, 201, 201], { name: "Notes", orgId: "acme", query: "" }],
  ["DELETE /api/searches/{id}", SIGNED_IN(404)],
  ["GET /api/clients", SIGNED_IN()],
  ["DELETE /api/clients/{id}", SIGNED_IN(404)],
  ["POST /mcp", SIGNED_IN(415)],
  ["POST /mcp/", SIGNED_IN(415)],
  ["GET /.well-known/oauth-protected-resource/mcp", OPEN],
  ["GET /.well-known/oauth-protected-resource", OPEN],
  ["GET /.well-known/oauth-authorization-server", OPEN],
  ["POST /oauth/register", ALL(400)],
  ["GET /oauth/authorize", ALL(400)],
  ["POST /oauth/consent", SIGNED_IN(403)],
  ["POST /oauth/token", ALL(400)],
  ["POST /oauth/revoke", ALL(400)],
  ["GET /api/admin/sync", ADMINS()],
  ["GET /api/admin/backlog", ADMINS()],
  ["GET /api/admin/audit", ADMINS()],
  ["GET /metrics", ADMINS()],
  ["GET /openapi.json", OPEN],
  ["GET /organizations", SIGNED_IN()],
  ["GET /organizations/{org}/projects", MEMBERS(403)],
  ["GET /search?orgId={org}&q=notes", MEMBERS(403)],
  ["GET /search/export?orgId={org}", MEMBERS(403)],
  ["PUT /organizations/{org}", ADMINS(), { name: "Acme" }],
  ["GET /organizations/{org}/projects/{project}", ADMINS()],
  ["PUT /organizations/{org}/projects/{project}", ADMINS(), project],
  ["POST /organizations/{org}/projects/{project}/files", ADMINS(), form],
  ["POST /organizations/{org}/records", ADMINS(), ""],
  ["GET /organizations/{org}/records/{id}", MEMBERS(404)],
  ["GET /organizations/rival/records/{id}", [401, 404, 404, 404, 404]],
  ["GET /organizations/{org}/records/{id}/related", MEMBERS(404)],
  ["GET /organizations/{org}/records/{id}/file", MEMBERS(404)],
  ["GET /organizations/{org}/records/{id}/pages/{page}.png", MEMBERS(404)],
  ["GET /organizations/{org}/records/{id}/pages/{page}/marks?q=notes", MEMBERS(404)],
  ["DELETE /organizations/{org}/records/{id}", ADMINS(204)],
  ["DELETE /organizations/{org}/projects/{project}", ADMINS(204)],
  ["DELETE /organizations/{org}", ADMINS(204)],
];

test("these are the routes that OpenAPI describes", async () => {
  const { paths } = await admin.get("/openapi.json");
  const described = Object.entries(paths).flatMap(([path, methods]) =>
    Object.keys(methods).map((method) => `${method.toUpperCase()} ${path}`),
  );
  const tried = ROUTES.map(([route]) =>
    route.split("?")[0].replace("rival", "{org}").replace(".png", ""),
  );
  assert.deepEqual(new Set(described), new Set(tried));
});

for (const [route, expected, body] of ROUTES) {
  test(route, async () => {
    const [method, path] = route.replace(/{(\w+)}/g, (_, name) => values[name]).split(" ");
    const statuses = [];
    for (const caller of Object.values(callers))
      statuses.push((await caller.send(method, path, body)).status);
    assert.deepEqual(statuses, expected);
  });
}
