import { fill, h, say } from "../bar/dom.js";
import { ago, count } from "../bar/labels.js";
import { signInLink } from "./session.js";

/** @import {SyncWatch} from "./sync.js" */
/** @import {Info, ModuleStatus} from "./types.js" */

const REMEDY =
  "If you belong to an ACC account, ask its account admin to add this app’s client id under Account Admin > Custom Integrations.";

/** @param {ModuleStatus[]} modules @param {"items" | "awaitingDetails"} key */
const total = (modules, key) => modules.reduce((sum, module) => sum + module[key], 0);

/** @param {ModuleStatus} module */
function shareDone({ state, items, awaitingDetails }) {
  if (state === "pending") return 0;
  if (state !== "syncing") return 1;
  // Listing counts for a quarter, and details, which take a request for each item, for the rest.
  return items ? 1 - (0.75 * awaitingDetails) / items : 0;
}

/** @param {SyncWatch} watch */
function summary({ status, me, failure }) {
  if (failure) return failure.status ? failure.message : "Offline. Trying to reach the server…";
  if (!status) return "";
  const { busy, projects } = status;
  if (busy) {
    const seconds = Math.max(0, ...projects.map((module) => module.secondsLeft ?? 0));
    const left = seconds >= 60 ? ` At least ${Math.floor(seconds / 60)} min left.` : "";
    const items = total(projects, "items");
    return items
      ? `Syncing: ${count(items, "item")} already searchable.${left}`
      : "Syncing. What arrives is searchable at once.";
  }
  // The oldest time, because that is how far behind a result can be.
  const [oldest] = projects
    .flatMap(({ state, lastSuccessAt }) => (state !== "unavailable" && lastSuccessAt) || [])
    .sort();
  const failed = new Set(
    projects.filter(({ state }) => state === "failed").map(({ projectId }) => projectId),
  ).size;
  const sentences = [
    oldest && `Last synced ${ago(oldest)}`,
    failed && me.acc === "connected" && `${count(failed, "project")} failed to sync`,
  ];
  return sentences.filter(Boolean).join(" · ");
}

/** Progress or the time of the last sync, and Sync now. @param {SyncWatch} watch */
export function syncLine(watch) {
  const progress = h("progress", { "aria-label": "Sync progress", value: "0", hidden: true });
  const text = h("p");
  const button = h(
    "button",
    { type: "button", class: "plain", hidden: true, onclick: () => watch.syncNow() },
    "Sync now",
  );
  watch.addEventListener("change", () => {
    const { busy = false, projects = [] } = watch.status ?? {};
    progress.hidden = !busy;
    progress.value =
      projects.reduce((sum, module) => sum + shareDone(module), 0) / (projects.length || 1);
    button.hidden = busy || watch.me.acc !== "connected";
    say(text, summary(watch));
  });
  return [progress, text, button];
}

/** What needs the person's attention, above the search bar. @param {SyncWatch} watch */
export function syncNotice(watch) {
  const text = h("p");
  const reconnect = signInLink("Reconnect");
  const node = h("div", { class: "notice", role: "alert", hidden: true }, text, reconnect);
  watch.addEventListener("change", () => {
    const { me, status } = watch;
    reconnect.hidden = me.acc !== "reconnect";
    say(
      text,
      reconnect.hidden
        ? (status?.notice ?? "")
        : "Autodesk needs you to sign in again. Until then, results are not kept up to date.",
    );
    node.hidden = !text.textContent;
    node.classList.toggle("advice", reconnect.hidden);
  });
  return node;
}

/** Why there is nothing to search, and what to do about it. @param {SyncWatch} watch @param {Info} info */
export function noProjects(watch, { autodesk }) {
  const [heading, advice, action] = [h("h2"), h("p"), h("div")];
  const connect = signInLink("Connect to Autodesk");
  watch.addEventListener("change", () => {
    const { me, status } = watch;
    const notice = status?.notice ?? "";
    const native =
      me.role === "admin"
        ? "Create a project and import files in Settings."
        : "Ask an admin to add you to a project.";
    const remedy = notice.includes("Custom Integrations") ? notice : `${notice} ${REMEDY}`;
    say(heading, status?.busy ? "Finding your projects…" : "No projects yet");
    say(
      advice,
      status?.busy
        ? "You can search as soon as the first items arrive."
        : me.acc === "connected"
          ? remedy
          : native,
    );
    if (connect.isConnected !== (autodesk && me.acc === "none"))
      fill(action, !connect.isConnected && connect);
  });
  return h("div", { slot: "empty", class: "empty" }, heading, advice, action);
}
