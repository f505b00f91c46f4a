import assert from "node:assert/strict";
import { until } from "./process.js";

/** Splits a whole event stream, and insists on its exact framing. */
export function parseStream(text) {
  const [comment, ...frames] = text.split("\n\n");
  assert.equal(comment, ":ok");
  assert.equal(frames.pop(), "");
  const events = frames.map((frame) => {
    const [, name, data] =
      frame.match(/^event: (\w+)\ndata: (.+)$/) ?? assert.fail(`bad frame: ${frame}`);
    return [name, JSON.parse(data)];
  });
  assert.equal(events.at(-1)[0], "done");
  assert.equal(new Set(events.map(([name]) => name)).size, events.length);
  return Object.fromEntries(events);
}

/** One caller: a cookie jar of one cookie, or a bearer token. */
export class Client {
  cookie = "";
  token = "";

  constructor(url, origin = url) {
    Object.assign(this, { url, origin });
  }

  withToken(token) {
    return Object.assign(new Client(this.url, this.origin), { token });
  }

  async fetch(path, { headers, ...init } = {}) {
    const credentials = {
      ...(this.cookie && { cookie: this.cookie }),
      ...(this.token && { authorization: `Bearer ${this.token}` }),
    };
    const response = await fetch(this.url + path, {
      redirect: "manual",
      ...init,
      headers: { ...credentials, ...headers },
    });
    const [cookie] = response.headers.getSetCookie();
    if (cookie) this.cookie = cookie.split(";")[0];
    return response;
  }

  /** A change, as our own page would send it. */
  send(method, path, body) {
    const json = body?.constructor === Object;
    const headers = { origin: this.origin, ...(json && { "content-type": "application/json" }) };
    return this.fetch(path, { method, headers, body: json ? JSON.stringify(body) : body });
  }

  async get(path) {
    const response = await this.fetch(path);
    assert.equal(response.status, 200, `${path}: ${response.ok || (await response.text())}`);
    return response.json();
  }

  /** Goes to the simulator and gives the callback's path without visiting it. */
  async visitAutodesk(choice, login = "/auth/login") {
    const authorize = (await this.fetch(login)).headers.get("location");
    assert.equal(new URL(authorize).hostname, "127.0.0.1");
    const back = new URL(
      (await fetch(`${authorize}&${choice}`, { redirect: "manual" })).headers.get("location"),
    );
    return back.pathname + back.search;
  }

  async signIn(user) {
    const response = await this.fetch(await this.visitAutodesk(`user=${user}`));
    assert.equal(response.status, 303, await response.text());
    return this;
  }

  /** Waits until nothing is busy, and gives the sync status. */
  idle() {
    return until("sync", async () => {
      const status = await this.get("/api/sync");
      return !status.busy && status;
    });
  }

  async sync() {
    assert.equal((await this.send("POST", "/api/sync")).status, 202);
    return this.idle();
  }

  async search(parameters) {
    const response = await this.fetch(`/search?${new URLSearchParams(parameters)}`);
    const text = await response.text();
    assert.equal(response.status, 200, text);
    const events = parseStream(text);
    assert.deepEqual(events.done.errors, []);
    return events;
  }

  /** Every result of one type, page by page. */
  async all(parameters) {
    const { type = "documents" } = parameters;
    const results = [];
    for (let more = true; more;) {
      const page = (await this.search({ ...parameters, type, limit: 50, offset: results.length }))[
        type
      ];
      results.push(...page.results);
      more = page.more;
    }
    return results;
  }

  /** The sorted source ids of every result. */
  async ids(parameters) {
    return (await this.all(parameters)).map((result) => result.meta.sourceId).sort();
  }
}
