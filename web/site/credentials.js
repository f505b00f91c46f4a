import { failureOf } from "../bar/api.js";
import { fill, h, quietButton } from "../bar/dom.js";
import { ago, day } from "../bar/labels.js";
import { Outcome, confirmButton, copyable, field, form, muted, section } from "./controls.js";

/** @import {Api} from "../bar/api.js" */
/** @import {Info} from "./types.js" */
/** @typedef {{id: string, label: ?string, createdAt: string}} Key */
/** @typedef {{id: string, name: string, redirectsTo: string, createdAt: string, lastUsedAt: ?string}} Client */

/**
 * What `path` lists, each with a Revoke button.
 * @template {{id: string}} Entry
 * @param {Api} api @param {string} path @param {string} plural
 * @param {(entry: Entry) => [name: string, about: string]} describe
 * @param {(id: string) => void} [onRevoked]
 */
function revocables(api, path, plural, describe, onRevoked) {
  const [body, outcome] = [h("div", { class: "stack", tabindex: "-1" }), new Outcome()];

  /** @param {Entry} entry */
  function item(entry) {
    const [name, about] = describe(entry);
    const revoke = async () => {
      await api.send("DELETE", `${path}/${encodeURIComponent(entry.id)}`);
      onRevoked?.(entry.id);
      body.focus();
      await load();
      return `Revoked ${name}.`;
    };
    return h(
      "li",
      {},
      h("div", {}, h("p", {}, name), muted(about)),
      confirmButton("Revoke", () => outcome.run(revoke)),
    );
  }

  async function load() {
    try {
      /** @type {Entry[]} */
      const entries = await api.get(path);
      fill(
        body,
        entries.length
          ? h("ul", { class: "entries" }, ...entries.map(item))
          : muted(`You have no ${plural}.`),
      );
    } catch (error) {
      fill(
        body,
        h(
          "p",
          { class: "error" },
          `Your ${plural} could not be listed. ${failureOf(error).message}`,
        ),
        quietButton("Try again", load),
      );
    }
  }

  load();
  return { nodes: [body, outcome.node], load };
}

/** @param {Api} api */
export function keysSection(api) {
  const fresh = h("div", { class: "stack" });
  let freshId = "";
  /** @param {Key} key @returns {[string, string]} */
  const describe = ({ id, label, createdAt }) => [
    label || `Key ${id}`,
    `Created ${day(createdAt)}`,
  ];
  const list = revocables(
    api,
    "/api/keys",
    "API keys",
    describe,
    (id) => id === freshId && fill(fresh),
  );
  const label = h("input", {
    maxlength: "100",
    placeholder: "Site office laptop",
    autocomplete: "off",
  });
  async function create() {
    const { id, key } = await api.send("POST", "/api/keys", {
      label: label.value.trim() || undefined,
    });
    freshId = id;
    label.value = "";
    fill(fresh, h("p", {}, "Copy this key now. It is not shown again."), copyable("New key", key));
    await list.load();
  }
  const maker = api.getToken
    ? muted(
        "A key cannot make keys. An admin makes one with ",
        h("code", {}, "omnisearch token create"),
        ".",
      )
    : form(
        create,
        h(
          "div",
          { class: "across" },
          field("Label", label),
          h("button", { class: "button quiet" }, "Create key"),
        ),
      );
  return section(
    "API keys",
    muted("A program with one of your keys finds what you can find."),
    ...list.nodes,
    maker,
    fresh,
  );
}

/** @param {Api} api @param {Info} info */
export function clientsSection(api, { publicUrl }) {
  const url = `${publicUrl.replace(/\/$/, "")}/mcp`;
  const config = {
    mcpServers: {
      omnisearch: { type: "http", url, headers: { Authorization: "Bearer YOUR_API_KEY" } },
    },
  };
  /** @param {Client} client @returns {[string, string]} */
  const describe = ({ name, redirectsTo, createdAt, lastUsedAt }) => [
    name,
    [
      redirectsTo,
      `Connected ${day(createdAt)}`,
      lastUsedAt ? `Last used ${ago(lastUsedAt)}` : "Never used",
    ]
      .filter(Boolean)
      .join(" · "),
  ];
  return section(
    "AI clients",
    muted(
      "Add this address to your assistant as an MCP server. It asks you to sign in, and then finds what you can find.",
    ),
    copyable("MCP address", url),
    h(
      "details",
      {},
      h("summary", {}, "Set up with an API key instead"),
      copyable("MCP configuration", JSON.stringify(config, null, 2)),
    ),
    ...revocables(api, "/api/clients", "connected AI clients", describe).nodes,
  );
}
