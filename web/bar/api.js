import { readEvents } from "./stream.js";

/** @import {GetToken} from "./types.js" */

const LONGEST_SEARCH_MS = 30_000;

export class Failure extends Error {
  /** @param {string} message @param {number} [status] Left out when the server did not answer. */
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

/** Whatever the server did not explain is a broken connection. @param {unknown} error */
export function failureOf(error) {
  return error instanceof Failure
    ? error
    : new Failure("Connection lost. The server could not be reached.");
}

export class Api {
  /** @param {string} server @param {?GetToken} [getToken] Without it, the browser's cookie is sent. */
  constructor(server, getToken) {
    this.server = server.replace(/\/+$/, "");
    this.getToken = getToken;
  }

  /** @param {string} path @param {RequestInit & {headers?: Record<string, string>}} [init] */
  async fetch(path, init = {}) {
    const token = await this.#token();
    const headers = { ...init.headers, ...(token && { authorization: `Bearer ${token}` }) };
    const response = await fetch(this.server + path, {
      ...init,
      headers,
      credentials: this.getToken ? "omit" : "include",
    });
    if (response.ok) return response;
    const refusal = await response.json().catch(() => null);
    throw new Failure(
      refusal?.error?.message ?? `The server answered with status ${response.status}.`,
      response.status,
    );
  }

  /** @param {string} path @param {AbortSignal} [signal] */
  async get(path, signal) {
    const answer = await (await this.fetch(path, { signal })).json();
    signal?.throwIfAborted();
    return answer;
  }

  /** @param {string} method @param {string} path @param {object} [body] */
  async send(method, path, body) {
    const json = { body: JSON.stringify(body), headers: { "content-type": "application/json" } };
    const response = await this.fetch(path, {
      method,
      ...(body instanceof FormData ? { body } : body && json),
    });
    return response.status === 204 ? null : response.json();
  }

  /** A search's events, ending in `done`. None is given once `signal` aborts. @param {string} path @param {AbortSignal} signal */
  async *events(path, signal) {
    const { body } = await this.fetch(path, {
      signal: AbortSignal.any([signal, AbortSignal.timeout(LONGEST_SEARCH_MS)]),
    });
    let done = false;
    for await (const frame of body ? readEvents(body) : []) {
      signal.throwIfAborted();
      done = frame.event === "done";
      yield frame;
    }
    if (!done) throw new Failure("Connection lost. The results are incomplete.");
  }

  /** A whole search, by event. @param {string} path @param {AbortSignal} [signal] */
  async allEvents(path, signal = new AbortController().signal) {
    /** @type {Record<string, any>} */
    const events = {};
    for await (const { event, data } of this.events(path, signal)) events[event] = data;
    return events;
  }

  async #token() {
    try {
      return await this.getToken?.();
    } catch (error) {
      console.error("omni-search: getToken failed", error);
      throw new Failure("This page could not prove who you are. Sign in to it again.", 401);
    }
  }
}
