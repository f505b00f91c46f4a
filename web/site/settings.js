import { fill, h } from "../bar/dom.js";
import { admin } from "./admin.js";
import { Outcome, confirmButton, muted, section } from "./controls.js";
import { clientsSection, keysSection } from "./credentials.js";
import { slowWorkSections } from "./slow-work.js";
import { signInLink } from "./session.js";
import { syncSection } from "./sync-table.js";

/** @import {SyncWatch} from "./sync.js" */
/** @import {Info} from "./types.js" */

/** @param {SyncWatch} watch @param {AbortSignal} signal */
function connectionSection(watch, signal) {
  const body = h("div", { class: "stack" });
  const outcome = new Outcome();
  const disconnect = async () => {
    await watch.api.send("DELETE", "/api/connection");
    await watch.look();
  };
  let shown = "";
  function draw() {
    const { acc, email } = watch.me;
    if (acc === shown) return;
    shown = acc;
    const state = {
      connected: `Connected${email ? ` as ${email}` : ""}.`,
      reconnect: "Autodesk needs you to sign in again.",
      none: "Not connected.",
    };
    fill(
      body,
      h("p", {}, state[acc]),
      acc !== "connected" && signInLink(acc === "none" ? "Connect to Autodesk" : "Reconnect"),
      acc !== "none" &&
        muted(
          "Disconnecting revokes this server’s access to your Autodesk account. You stop finding ACC items at once.",
        ),
      acc !== "none" && confirmButton("Disconnect", () => outcome.run(disconnect)),
    );
  }
  watch.addEventListener("change", draw, { signal });
  draw();
  return section("Autodesk", body, outcome.node);
}

/** @param {SyncWatch} watch @param {Info} info @param {AbortSignal} signal Aborts when the person leaves. */
export function settings(watch, info, signal) {
  const { api, me } = watch;
  return [
    h("h2", {}, "Settings"),
    info.autodesk && syncSection(watch, signal),
    keysSection(api),
    clientsSection(api, info),
    ...(me.role === "admin" ? [...admin(api), ...slowWorkSections(api, signal)] : []),
    info.autodesk && connectionSection(watch, signal),
    muted(`omnisearch ${info.version}`),
  ];
}
