// What a binary offers its clients and what it requires of them, as lines that can be compared.
import { scratch, until } from "../support/process.js";
import { omnisearch, run } from "../support/product.js";
import { addCommand } from "./commands.js";
import { addInput, addOutput } from "./schemas.js";

/** Clients fetch these, though OpenAPI does not list them. */
const UNLISTED_PATHS = ["/", "/widget.js", "/.well-known/oauth-protected-resource"];

/** `requires` holds pairs: a line that is offered, and what must be done to use it. */
export async function readSurface() {
  const surface = { offers: [], requires: [] };
  await addCommand(surface, []);

  const env = { OMNISEARCH_DATA_DIR: scratch(), OMNISEARCH_DRAIN: "1ms" };
  const key = (await run(["token", "create", "--admin"], env)).stdout.trim();
  const server = omnisearch(["serve", "--listen", "127.0.0.1:0"], env);
  try {
    const [, url] = await server.printed(/running at (\S+)\n/);
    await until("readiness", async () => (await fetch(`${url}/health/ready`)).ok);
    await addRoutes(surface, url);
    await addTools(surface, url, key);
  } finally {
    await server.stop();
  }
  return { offers: [...new Set(surface.offers)].sort(), requires: surface.requires.sort() };
}

async function addRoutes(surface, url) {
  const document = await (await fetch(`${url}/openapi.json`)).json();
  for (const [path, methods] of Object.entries(document.paths)) {
    for (const [method, operation] of Object.entries(methods)) {
      addOperation(surface, `route ${method.toUpperCase()} ${path}`, operation, document);
    }
  }
  for (const path of UNLISTED_PATHS) {
    if ((await fetch(url + path)).ok) surface.offers.push(`route GET ${path}`);
  }
}

function addOperation(surface, route, operation, document) {
  const { parameters = [], requestBody, responses, security = [] } = operation;
  surface.offers.push(route);
  if (security.length) surface.requires.push([route, "credentials"]);
  for (const { name, in: place, required, schema } of parameters) {
    addInput(surface, `${route} ${place} ${name}`, schema, document);
    if (required) surface.requires.push([route, `${place} ${name}`]);
  }
  if (requestBody) surface.requires.push([route, "a body"]);
  for (const [type, { schema }] of Object.entries(requestBody?.content ?? {})) {
    addInput(surface, `${route} body ${type}`, schema, document);
  }
  for (const [status, { content = {} }] of Object.entries(responses)) {
    const schema = content["application/json"]?.schema;
    if (schema && status.startsWith("2")) addOutput(surface, `${route} reply`, schema, document);
  }
}

async function addTools(surface, url, key) {
  const reply = await fetch(`${url}/mcp`, {
    method: "POST",
    headers: {
      authorization: `Bearer ${key}`,
      "content-type": "application/json",
      accept: "application/json, text/event-stream",
    },
    body: JSON.stringify({ jsonrpc: "2.0", id: 1, method: "tools/list" }),
  });
  for (const { name, inputSchema, outputSchema } of (await reply.json()).result.tools) {
    surface.offers.push(`tool ${name}`);
    addInput(surface, `tool ${name} arguments`, inputSchema, inputSchema);
    if (outputSchema) addOutput(surface, `tool ${name} output`, outputSchema, outputSchema);
  }
}

/** Each way in which `today` would break a client of `release`. */
export function breaks(release, today) {
  const [offered, wasOffered] = [new Set(today.offers), new Set(release.offers)];
  const sentence = ([subject, need]) => `${subject} requires ${need}`;
  const wasRequired = new Set(release.requires.map(sentence));
  const lost = release.offers.filter((line) => !offered.has(line));
  // What is new may require anything, since no client uses it yet.
  const required = today.requires.filter(([subject]) => wasOffered.has(subject)).map(sentence);
  return [
    ...lost.map((line) => `gone: ${line}`),
    ...required.filter((line) => !wasRequired.has(line)).map((line) => `new: ${line}`),
  ];
}
