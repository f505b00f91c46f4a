import { h } from "../bar/dom.js";

/** @import {Api} from "../bar/api.js" */

const KEY = "omnisearch:key";

/** The API key that this tab uses in place of a cookie. */
export function tabKey() {
  try {
    return sessionStorage.getItem(KEY);
  } catch {
    return null;
  }
}

/** @param {string} key */
export const keepKey = (key) => sessionStorage.setItem(KEY, key);

export function forgetKey() {
  if (tabKey()) sessionStorage.removeItem(KEY);
}

/** A link that signs in, and comes back to the page as it is when it is followed. */
export function signInLink(label = "Sign in with Autodesk") {
  const address = () =>
    `/auth/login${location.search && `?${new URLSearchParams({ next: `/${location.search}` })}`}`;
  const link = h("a", { class: "button", href: address() }, label);
  link.onclick = () => {
    link.href = address();
    forgetKey();
  };
  return link;
}

/** @param {Api} api */
export async function signOut(api) {
  if (tabKey()) forgetKey();
  else await api.send("POST", "/auth/logout");
  location.assign("/");
}
