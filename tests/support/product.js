import { join, resolve } from "node:path";
import { Client } from "./client.js";
import { freePort, launch, root, scratch, target, until } from "./process.js";
import { scenario as usualScenario } from "./scenario.js";
import { startSimulator } from "./simulator.js";

/** It is absolute, since the product is started in a scratch folder. */
export const binary = resolve(process.env.TEST_BINARY ?? join(target, "debug/omnisearch"));

/** Where `tests/install` puts the real model. */
export const MODEL = join(root, ".tools/model");
/** Add this to a product's `env`, and it searches by meaning too. */
export const WITH_MODEL = { OMNISEARCH_MEANING__MODEL: MODEL };
/** It is no URL, so a download fails before it connects to anything. */
export const NO_HUB = { HF_ENDPOINT: "none" };

/** Waits until no record waits to be embedded, and gives the model's state. */
export const embedded = (admin) =>
  until("embedding", async () => {
    const { meaning, model } = await admin.get("/api/admin/backlog");
    return meaning === 0 && model;
  });

/** Starts the binary with nothing of this machine's own settings, and so with no model. */
export function omnisearch(args, env = {}, { cwd = scratch(), program = binary, ...options } = {}) {
  const { PATH, TMPDIR } = process.env;
  return launch(program, args, {
    cwd,
    env: { PATH, TMPDIR, HOME: cwd, ...NO_HUB, ...env },
    ...options,
  });
}

/** Runs a command to its end. */
export async function run(args, env, options) {
  const running = omnisearch(args, env, options);
  const code = await running.exited;
  return { code, stdout: running.stdout, stderr: running.stderr };
}

async function ready(running) {
  const [, url] = await running.printed(/running at (\S+)\n/);
  return url;
}

export async function startDemo(args = [], env = {}) {
  const running = omnisearch(["demo", ...args], { OMNISEARCH_LISTEN: "127.0.0.1:0", ...env });
  const url = await ready(running);
  return {
    url,
    running,
    signIn: (user) => new Client(url).signIn(user),
    stop: () => running.stop(),
  };
}

const ROOMY = Object.fromEntries(
  ["ISSUES", "RFIS", "SUBMITTALS", "HUBS"].map((lane) => [
    `OMNISEARCH_RATE_LIMITS__${lane}`,
    "1000000",
  ]),
);

/** A product on the usual scenario, which stops when the test `t` ends. */
export async function startFor(t, options = {}) {
  const product = await startProduct({ scenario: usualScenario(), ...options });
  t.after(product.stop);
  return product;
}

/** `omnisearch serve` against a simulator of its own. `host` is the name in its public URL. */
export async function startProduct({
  scenario,
  env = {},
  simulator = {},
  host = "127.0.0.1",
  via,
} = {}) {
  const port = await freePort();
  const url = `http://${host}:${port}`;
  const publicUrl = env.OMNISEARCH_PUBLIC_URL ?? url;
  const config = {
    redirectUris: [`${publicUrl}/auth/callback`],
    limits: "unlimited",
    ...simulator,
  };
  const sim = await startSimulator({ scenario, config });
  const autodesk = via ? await via(sim.url) : sim.url;
  const product = {
    url,
    sim,
    env: {
      ...ROOMY,
      APS_CLIENT_ID: "sim-client",
      APS_CLIENT_SECRET: config.clientSecret === null ? "" : "sim-secret",
      APS_BASE_URL: autodesk,
      APS_USERINFO_URL: `${autodesk}/userinfo`,
      OMNISEARCH_LISTEN: `127.0.0.1:${port}`,
      OMNISEARCH_PUBLIC_URL: publicUrl,
      OMNISEARCH_DATA_DIR: scratch(),
      OMNISEARCH_SEARCH__RATE_LIMIT: "0",
      OMNISEARCH_URL: url,
      OMNISEARCH_DRAIN: "1ms",
      ...env,
    },
    async start(changes = {}) {
      Object.assign(product.env, changes);
      product.running = omnisearch(["serve"], product.env);
      await ready(product.running);
      await until("readiness", async () => (await fetch(`${url}/health/ready`)).ok);
    },
    async restart(changes, signal) {
      await product.running.stop(signal);
      await product.start(changes);
    },
    run: (args, changes = {}) => run(args, { ...product.env, ...changes }),
    async key(...holder) {
      const { stdout, stderr, code } = await product.run(["token", "create", ...holder]);
      if (code !== 0) throw new Error(stderr);
      return product.anonymous().withToken(stdout.trim());
    },
    anonymous: () => new Client(url, publicUrl),
    signIn: (user) => product.anonymous().signIn(user),
    stop: () => Promise.all([product.running.stop("SIGKILL"), sim.stop()]),
  };
  await product.start();
  return product;
}
