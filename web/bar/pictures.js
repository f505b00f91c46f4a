import { h } from "./dom.js";
import { orgPath } from "./state.js";

/** @import {Api} from "./api.js" */
/** @import {Result} from "./types.js" */
/** @typedef {{api: Api, org: string}} Source */

const THUMBNAIL_WIDTH = 160;
/** Typing passes over rows faster than this, and fetches none of their pictures. */
const REST_MS = 150;
const MOST_KEPT = 100;

/** The thumbnails last shown, so that a row which is drawn again does not blink. @type {Map<string, ImageBitmap>} */
const kept = new Map();

/** @param {string} org @param {string} id @param {number} page */
export const pagePath = (org, id, page) => `${orgPath(org, "records", id)}/pages/${page}`;

/**
 * An `img` cannot carry a token, so a picture is fetched, and painted on a canvas.
 * @param {Api} api @param {string} path @param {number} width @param {AbortSignal} [signal]
 */
export async function fetchPicture(api, path, width, signal) {
  const response = await api.fetch(`${path}.png?width=${width}`, { signal });
  return createImageBitmap(await response.blob());
}

/** @param {HTMLCanvasElement} canvas @param {ImageBitmap} picture */
export function paint(canvas, picture) {
  Object.assign(canvas, { width: picture.width, height: picture.height });
  canvas.getContext("2d")?.drawImage(picture, 0, 0);
}

/** A small picture of a sheet, which is fetched once it is in sight. @param {Source} source @param {Result} result */
export function thumbnail({ api, org }, { type, id, meta }) {
  if (type !== "drawing" || !meta.hasPictures) return false;
  const canvas = h("canvas", { class: "thumbnail", "aria-hidden": "true" });
  const path = pagePath(org, id, Number(meta.pageNumber) || 1);
  const key = `${api.server}${path} ${meta.updatedAt}`;
  const known = kept.get(key);
  if (known) {
    paint(canvas, known);
    return canvas;
  }
  const watch = new IntersectionObserver(async (entries) => {
    if (!entries.some((entry) => entry.isIntersecting)) return;
    watch.disconnect();
    // Without its picture the row is still whole, and the preview names any fault.
    const picture = await fetchPicture(api, path, THUMBNAIL_WIDTH).catch(() => null);
    if (!picture) return;
    if (kept.size >= MOST_KEPT) kept.delete(kept.keys().next().value ?? "");
    kept.set(key, picture);
    paint(canvas, picture);
  });
  setTimeout(() => canvas.isConnected && watch.observe(canvas), REST_MS);
  return canvas;
}
