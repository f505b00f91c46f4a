// schemathesis against /openapi.json: as no one, as an admin, and as someone signed in.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { root, scratch } from "../support/process.js";
import { startProduct } from "../support/product.js";
import { ORG, TOWER, scenario } from "../support/scenario.js";

const CHECKS =
  "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance";
const product = await startProduct({
  scenario: scenario(),
  env: { OMNISEARCH_REQUEST_LIMIT: "0" },
});
const [admin, ann] = [await product.key("--admin"), await product.signIn("ANN")];
await ann.idle();
const [{ id }] = await ann.all({ orgId: ORG });

// Made-up ids are refused at once, so two runs are given real ones.
const real = { org: ORG, orgId: ORG, project: TOWER, id };
const asAdmin = ["--header", `Authorization: Bearer ${admin.token}`];
const asAnn = [
  "--header",
  `Cookie: ${ann.cookie}`,
  "--header",
  `Origin: ${product.url}`,
  "--exclude-path-regex",
  "logout|connection",
];
const hooks = `import json, schemathesis
@schemathesis.serializer("application/x-ndjson")
def one_line(context, value):
    return json.dumps({**value, "projectId": "${TOWER}"} if isinstance(value, dict) else value, default=str).encode()
`;
let failed = false;
for (const [flags, parameters] of [
  [[], {}],
  [asAdmin, {}],
  [asAdmin, real],
  [asAnn, real],
]) {
  const cwd = scratch();
  writeFileSync(
    join(cwd, "schemathesis.toml"),
    [
      "[parameters]",
      ...Object.entries(parameters).map(([name, value]) => `${name} = "${value}"`),
    ].join("\n"),
  );
  writeFileSync(join(cwd, "hooks.py"), hooks);
  // A redirect can name any host, so none is followed.
  const options = [
    "--checks",
    CHECKS,
    "--max-redirects",
    "0",
    "--max-examples",
    "100",
    "--seed",
    "1",
    "--continue-on-failure",
    ...flags,
  ];
  const env = {
    ...process.env,
    PYTHONPATH: join(root, ".tools/schemathesis"),
    SCHEMATHESIS_HOOKS: "hooks",
  };
  const [code] = await once(
    spawn(
      join(root, ".tools/schemathesis/bin/schemathesis"),
      ["run", `${product.url}/openapi.json`, ...options],
      { cwd, env, stdio: "inherit" },
    ),
    "exit",
  );
  failed ||= code !== 0;
}
const errors = product.running.stderr
  .split("\n")
  .filter((line) => line.includes('"level":"ERROR"'));
console.log(`The server logged ${errors.length} errors.\n${errors.slice(0, 10).join("\n")}`);
await product.stop();
process.exit(Number(failed || errors.length > 0));
