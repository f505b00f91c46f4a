import { readEvents } from "./stream.js";

/** @typedef {{title: string, subtitle: ?string, projectName: ?string, meta: Record<string, ?string>, snippet?: {text: string}}} Result */

const TYPES = ["projects", "documents", "contacts", "drawings", "specs", "reports", "files"];
const byId = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
const query = /** @type {HTMLInputElement} */ (byId("query"));
const org = /** @type {HTMLSelectElement} */ (byId("org"));
const groups = new Map(TYPES.map((type) => [type, byId("results").appendChild(element("section"))]));
let running = new AbortController();

/** @param {string} tag @param {...(Node | string)} children */
function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

/** @param {string} path */
async function get(path) {
  const response = await fetch(path);
  return response.ok ? response.json() : null;
}

/** @param {Result} result */
function row({ title, subtitle, projectName, meta, snippet }) {
  const link = element("a", title);
  if (/^https?:/i.test(meta.url ?? "")) link.setAttribute("href", meta.url ?? "");
  const facts = [subtitle, meta.status, projectName].filter(Boolean).join(" · ");
  return element("article", link, element("p", facts), element("p", snippet?.text ?? ""));
}

async function search() {
  running.abort();
  const { signal } = (running = new AbortController());
  const q = query.value.trim();
  if ([...q].length < 2 || !org.value) return groups.forEach((group) => group.replaceChildren());
  try {
    const response = await fetch(`/search?${new URLSearchParams({ orgId: org.value, q, limit: "20" })}`, { signal });
    if (!response.ok || !response.body) throw new Error((await response.json()).error.message);
    for await (const { event, data } of readEvents(response.body)) {
      if (signal.aborted) return;
      const rows = data.results?.map(row) ?? [];
      groups.get(event)?.replaceChildren(...(rows.length ? [element("h2", event), ...rows] : []));
    }
  } catch (error) {
    if (!signal.aborted) byId("state").textContent = String(error);
  }
}

async function followSync() {
  const status = await get("/api/sync");
  /** @type {{id: string, name: string}[]} */
  const organizations = (await get("/organizations")) ?? [];
  if (organizations.length !== org.length) org.replaceChildren(...organizations.map(({ id, name }) => new Option(name, id)));
  byId("state").textContent = status?.busy ? "Syncing. What has arrived is already searchable." : (status?.notice ?? "");
  search();
  if (status?.busy) setTimeout(followSync, 500);
}

const [info, me] = await Promise.all([get("/api/info"), get("/api/me")]);
Object.assign(byId("banner"), { hidden: !info.banner, textContent: info.banner });
byId(me ? "app" : "welcome").hidden = false;
if (me) {
  byId("name").textContent = me.name;
  byId("sign-out").onclick = () => fetch("/auth/logout", { method: "POST" }).then(() => location.reload());
  query.oninput = org.onchange = search;
  query.focus();
  followSync();
}
