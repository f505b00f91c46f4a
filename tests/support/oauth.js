/** Follows an authorize URL as `user` would in a browser, and gives the URL that the client is sent to. */
export async function approve(product, authorizeUrl, user, decision = "allow") {
  const browser = product.anonymous();
  const local = (url) => String(url).replace(product.url, "");
  const login = (await browser.fetch(local(authorizeUrl))).headers.get("location");
  const back = (
    await browser.fetch(await browser.visitAutodesk(`user=${user}`, login))
  ).headers.get("location");
  const page = await (await browser.fetch(back)).text();
  const [, ticket] = page.match(/name="ticket" value="([^"]+)"/);
  const answer = await browser.send(
    "POST",
    "/oauth/consent",
    new URLSearchParams({ ticket, decision }),
  );
  return Object.assign(new URL(answer.headers.get("location")), { browser, page, ticket });
}
