import { failureOf } from "../bar/api.js";
import { h } from "../bar/dom.js";
import { muted, section } from "./controls.js";

/** @import {Api} from "../bar/api.js" */
/** @import {Backlog} from "./types.js" */

const BUSY_POLL_MS = 1000;
const IDLE_POLL_MS = 5000;

/** For admins: the model's state, and how far embedding has come. @param {Api} api @param {AbortSignal} signal */
export function meaningSection(api, signal) {
  const line = h("p");
  const bar = h("progress", { "aria-label": "Records embedded", hidden: true });

  async function look() {
    if (signal.aborted) return;
    let wait = IDLE_POLL_MS;
    try {
      /** @type {Backlog} */
      const { meaning, model } = await api.get("/api/admin/backlog", signal);
      line.className = model.state === "damaged" ? "error" : "";
      // The message puts commands between backticks.
      const pieces = model.message.split("`");
      line.replaceChildren(...pieces.map((text, at) => (at % 2 ? h("code", {}, text) : text)));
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
  return section(
    "Search by meaning",
    muted("Finds a record that is described in other words. No text leaves this server."),
    line,
    bar,
  );
}
