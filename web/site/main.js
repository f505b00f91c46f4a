import { Api, failureOf } from "../bar/api.js";
import { h, quietButton } from "../bar/dom.js";
import { startApp } from "./app.js";
import { forgetKey, tabKey } from "./session.js";
import { welcome } from "./welcome.js";

/** @import {Info} from "./types.js" */

async function start() {
  const key = tabKey();
  const api = new Api(location.origin, key ? () => key : null);
  /** @param {unknown} error */
  const signedOut = (error) => (failureOf(error).status === 401 ? null : Promise.reject(error));
  const [info, me] = await Promise.all([
    /** @type {Promise<Info>} */ (api.get("/api/info")),
    api.get("/api/me").catch(signedOut),
  ]);
  Object.assign(document.querySelector("#banner") ?? {}, {
    hidden: !info.banner,
    textContent: info.banner,
  });
  if (me) return startApp(api, info, me);
  forgetKey();
  document.body.append(welcome(info));
}

start().catch((error) => {
  console.error(error);
  const problem = h("p", { role: "alert" }, failureOf(error).message);
  document.body.append(
    h(
      "main",
      { class: "card" },
      h("h1", {}, "omnisearch"),
      problem,
      quietButton("Try again", () => location.reload()),
    ),
  );
});
