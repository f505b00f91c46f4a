// How PostgreSQL runs the product's statements, going by the plans that it logs.
import assert from "node:assert/strict";
import { test } from "node:test";
import { SECRET_KEY } from "../support/keys.js";
import { startPostgres } from "../support/postgres.js";
import { startProduct } from "../support/product.js";
import { scenario } from "../support/scenario.js";

test("no statement of a first sync is compiled to machine code", async (t) => {
  const postgres = await startPostgres({
    fsync: "off",
    // Autovacuum could give the tables statistics, and so lower the planner's estimates.
    autovacuum: "off",
    shared_preload_libraries: "auto_explain",
    "auto_explain.log_min_duration": 0,
  });
  const env = {
    OMNISEARCH_DATABASE_URL: postgres.url,
    OMNISEARCH_SECRET_KEY: SECRET_KEY,
  };
  const product = await startProduct({ scenario: scenario(), env });
  t.after(() => product.stop().then(postgres.stop));
  await (await product.signIn("ANN")).idle();

  const plans = postgres.log().split("Query Text: ").slice(1);
  const compiled = plans.filter((plan) => plan.includes("JIT:"));
  assert.ok(plans.some((plan) => plan.includes("FROM trees")));
  assert.deepEqual(new Set(compiled.map((plan) => plan.split("\n")[0])), new Set());
});
