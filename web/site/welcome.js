import { Api } from "../bar/api.js";
import { h } from "../bar/dom.js";
import { field, form } from "./controls.js";
import { keepKey, signInLink } from "./session.js";

/** @import {Info} from "./types.js" */

function keyForm() {
  const input = h("input", {
    type: "password",
    required: true,
    autocomplete: "off",
    pattern: "\\s*[!-~]+\\s*",
  });
  const useKey = async () => {
    const key = input.value.trim();
    await new Api(location.origin, () => key).get("/api/me");
    keepKey(key);
    location.reload();
  };
  return form(useKey, field("API key", input), h("button", { class: "button" }, "Use this key"));
}

/** What someone sees before they sign in. @param {Info} info */
export function welcome({ autodesk }) {
  const card = h("main", { class: "card" }, h("h1", {}, "omnisearch"));
  if (autodesk) {
    card.append(
      h(
        "p",
        {},
        "One search bar for every issue, RFI and submittal that you can see in Autodesk Construction Cloud.",
      ),
      signInLink(),
    );
  } else {
    card.append(
      h("p", {}, "One search bar for your projects’ documents, drawings and specs."),
      h(
        "p",
        {},
        "This server has no Autodesk sign-in. Use an API key for this tab instead: an admin makes one with ",
        h("code", {}, "omnisearch token create"),
        ".",
      ),
      keyForm(),
    );
  }
  return card;
}
