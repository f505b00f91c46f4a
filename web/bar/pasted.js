/** Lines of an e-mail that say who wrote it and when, and nothing of its subject. */
const ENVELOPE =
  /^(from|to|cc|bcc|sent|date|importance|reply-to|attachments):|^on .{8,120} wrote:$|^(hi|hello|dear|hey|good (morning|afternoon))\b.{0,30}$/i;
/** A signature follows, until the next message of the thread begins. */
const FAREWELL =
  /^(--|(many )?thanks|thank you|(best|kind|warm)? ?regards|best|sincerely|cheers|sent from my .*)[,.!]?$/i;
const NEXT_MESSAGE = /^from:|^on .{8,120} wrote:$/i;
const NOISE = /^subject:(\s*(re|fwd?):)*|<?https?:\/\/\S+|<?[^\s@]{1,64}@\S+|\[cid:\S+/gi;
/** Enough to fill any query, however long the thread is. */
const MOST_READ = 20_000;

/**
 * What a text that is too long for a query is about: its subject line and its messages, the newest
 * first, without greetings, signatures and addresses.
 * @param {string} text @param {number} most How many characters there is room for.
 */
export function gist(text, most) {
  const read = text.slice(0, MOST_READ);
  const kept = [];
  let inSignature = false;
  for (const line of read.split(/[\r\n]+/).map((line) => line.replace(/^[>\s]+/, "").trim())) {
    inSignature = FAREWELL.test(line) || (inSignature && !NEXT_MESSAGE.test(line));
    if (!inSignature && !ENVELOPE.test(line)) kept.push(line.replace(NOISE, " "));
  }
  const tidy = (/** @type {string} */ words) => words.replace(/\s+/g, " ").trim();
  const all = tidy(kept.join(" ")) || tidy(read);
  if (all.length <= most) return all;
  const lastSpace = all.lastIndexOf(" ", most);
  return all.slice(0, lastSpace > 0 ? lastSpace : most).replace(/[\ud800-\udbff]$/, "");
}

/** Puts the gist of a long paste in the box, which would otherwise keep only its start. @param {HTMLInputElement} input */
export function takeLongPastes(input) {
  input.addEventListener("paste", (event) => {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    const [start, end] = [input.selectionStart ?? 0, input.selectionEnd ?? 0];
    const room = input.maxLength - input.value.length + end - start;
    if (text.length <= room) return;
    event.preventDefault();
    input.setRangeText(gist(text, room), start, end, "end");
    input.dispatchEvent(new Event("input", { bubbles: true }));
  });
}
