import { h } from "./dom.js";
import { orgPath } from "./state.js";

/** @import {Api} from "./api.js" */
/** @import {Result} from "./types.js" */

/** Long enough to reload the tab or save the file from it. */
const KEEP_BLOB_MS = 10 * 60_000;

/** @param {string | null | undefined} text */
function webAddress(text) {
  const url = text && URL.canParse(text) ? new URL(text) : null;
  return url && /^https?:$/.test(url.protocol) ? url : null;
}

/** @param {Blob} file */
function addressOf(file) {
  const address = URL.createObjectURL(file);
  setTimeout(() => URL.revokeObjectURL(address), KEEP_BLOB_MS);
  return address;
}

/** @param {Blob} file @param {string} name */
export const download = (file, name) => h("a", { href: addressOf(file), download: name }).click();

/** A link cannot carry a token, so the file is fetched and then shown. @param {Api} api @param {string} path @param {string} hash @param {string} name */
async function openWithToken(api, path, hash, name) {
  // A tab may only be opened during the click.
  const tab = hash || /\.pdf$/i.test(name) ? window.open() : null;
  try {
    const file = await (await api.fetch(path)).blob();
    // A blob has this page's origin, so nothing but a PDF is ever displayed.
    if (tab && file.type === "application/pdf") {
      tab.opener = null;
      return tab.location.replace(addressOf(file) + hash);
    }
    download(file, name);
    tab?.close();
  } catch (error) {
    tab?.close();
    throw error;
  }
}

/**
 * The link to a record in ACC, in its file or elsewhere, if it has an http or https address.
 * @param {Api} api @param {string} org @param {Result} result @param {(error: unknown) => void} onFailure
 */
export function originalLink(api, org, result, onFailure) {
  const url = webAddress(result.meta.url);
  if (!url) return null;
  const path = orgPath(org, "records", result.id, "file");
  const stored = url.pathname.endsWith(path);
  const page = url.hash.match(/^#page=(\d+)$/)?.[1];
  const fileLabel = page ? `Open PDF at page ${page}` : "Open file";
  const label = stored ? fileLabel : result.meta.source === "acc" ? "Open in ACC" : "Open link";
  const link = h(
    "a",
    { class: "button", href: url.href, target: "_blank", rel: "noopener noreferrer" },
    label,
  );
  if (stored && api.getToken) {
    // The token goes to the configured server, whatever host the record names.
    /** @param {MouseEvent} event */
    const open = (event) => {
      if (event.button > 1) return;
      event.preventDefault();
      openWithToken(api, path, url.hash, result.title).catch(onFailure);
    };
    link.onclick = link.onauxclick = open;
  }
  return link;
}
