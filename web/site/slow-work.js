import { failureOf } from "../bar/api.js";
import { fill, h } from "../bar/dom.js";
import { muted, section } from "./controls.js";

/** @import {Api} from "../bar/api.js" */
/** @import {Backlog} from "./types.js" */

const BUSY_POLL_MS = 1000;
const IDLE_POLL_MS = 5000;

/** The server puts commands between backticks. @param {string} message */
const withCommands = (message) =>
  message.split("`").map((text, at) => (at % 2 ? h("code", {}, text) : text));

/** For admins: the model's state, and how far ACC's files, embedding and OCR have come. @param {Api} api @param {AbortSignal} signal */
export function slowWorkSections(api, signal) {
  const line = h("p");
  const scanLine = h("p");
  const fileLine = h("p");
  const files = section(
    "Files in ACC",
    muted("Each version is downloaded once. Its text is kept, and the file is not."),
    fileLine,
  );
  files.hidden = true;
  const bar = h("progress", { "aria-label": "Records embedded", hidden: true });

  async function look() {
    if (signal.aborted) return;
    let wait = IDLE_POLL_MS;
    try {
      /** @type {Backlog} */
      const { meaning, model, scans, accFiles } = await api.get("/api/admin/backlog", signal);
      line.className = model.state === "damaged" ? "error" : "";
      fill(line, ...withCommands(model.message));
      fill(scanLine, ...withCommands(scans.message));
      files.hidden = !accFiles;
      fill(fileLine, accFiles?.message);
      if (accFiles?.unread) wait = BUSY_POLL_MS;
      bar.hidden = meaning === 0;
      if (meaning > 0) {
        Object.assign(bar, { max: model.embedded + meaning, value: model.embedded });
        wait = BUSY_POLL_MS;
      }
    } catch (error) {
      Object.assign(line, { className: "error", textContent: failureOf(error).message });
    }
    setTimeout(look, wait);
  }

  look();
  return [
    files,
    section(
      "Search by meaning",
      muted("Finds a record that is described in other words. No text leaves this server."),
      line,
      bar,
    ),
    section("Scans", muted("Reads scanned pages and outlined text, on this server."), scanLine),
  ];
}
