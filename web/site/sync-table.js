import { fill, h } from "../bar/dom.js";
import { ago, count, words } from "../bar/labels.js";
import { Outcome, muted, section } from "./controls.js";

/** @import {SyncWatch} from "./sync.js" */
/** @import {ModuleStatus} from "./types.js" */

/** These have a column each, and the rest share one. */
const MODULES = ["issues", "rfis", "submittals", "files"];

/** @param {ModuleStatus | undefined} status */
function cell(status) {
  if (!status) return h("td");
  const { module, state, items, awaitingDetails, lastSuccessAt, error } = status;
  const [noun, awaited] =
    module === "files" ? ["file", "not yet read"] : ["item", "awaiting details"];
  return h(
    "td",
    {},
    state !== "ok" && h("p", { class: state === "failed" && "error" }, words(state)),
    (state === "ok" || items > 0) && h("p", {}, count(items, noun)),
    awaitingDetails > 0 && muted(`${awaitingDetails.toLocaleString()} ${awaited}`),
    lastSuccessAt && muted(`Synced ${ago(lastSuccessAt)}`),
    error && muted(error),
  );
}

/** @param {ModuleStatus[]} statuses */
function sharedCell(statuses) {
  const available = statuses.filter(
    ({ module, state }) => !MODULES.includes(module) && state !== "unavailable",
  );
  const unwell = available.filter(({ state }) => state !== "ok");
  return h(
    "td",
    {},
    available.length > 0 &&
      h(
        "p",
        {},
        count(
          available.reduce((sum, { items }) => sum + items, 0),
          "item",
        ),
      ),
    ...unwell.map(({ module, state, error }) =>
      h(
        "p",
        { class: state === "failed" ? "error" : "muted" },
        `${words(module)}: ${error ?? state}`,
      ),
    ),
  );
}

/** @param {ModuleStatus[]} statuses */
function table(statuses) {
  if (!statuses.length) return muted("No ACC project is being synced.");
  const projects = [
    ...new Map(statuses.map(({ projectId, projectName }) => [projectId, projectName])),
  ];
  const columns = MODULES.filter((name) => statuses.some(({ module }) => module === name));
  const rows = projects
    .sort(([, one], [, other]) => one.localeCompare(other))
    .map(([id, name]) => {
      const own = statuses.filter(({ projectId }) => projectId === id);
      return h(
        "tr",
        {},
        h("th", { scope: "row" }, name),
        ...columns.map((module) => cell(own.find((status) => status.module === module))),
        sharedCell(own),
      );
    });
  const headings = ["project", ...columns, "other"].map((name) =>
    h("th", { scope: "col" }, words(name)),
  );
  return h("table", {}, h("thead", {}, h("tr", {}, ...headings)), h("tbody", {}, ...rows));
}

/** @param {SyncWatch} watch */
function everyProject({ api }) {
  const [body, outcome] = [h("div"), new Outcome()];
  const load = async () => fill(body, table((await api.get("/api/admin/sync")).projects));
  return h(
    "details",
    { ontoggle: (event) => event.target.open && outcome.run(load) },
    h("summary", {}, "Every project on this server"),
    body,
    outcome.node,
  );
}

/** @param {SyncWatch} watch @param {AbortSignal} signal */
export function syncSection(watch, signal) {
  const body = h("div", { class: "stack" });
  const draw = () =>
    watch.status &&
    fill(
      body,
      watch.status.notice && h("p", {}, watch.status.notice),
      table(watch.status.projects),
    );
  watch.addEventListener("change", draw, { signal });
  draw();
  return section("Sync", body, watch.me.role === "admin" && everyProject(watch));
}
