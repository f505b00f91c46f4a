/** Safari ends a composition before it sends the Enter that ended it, with the code 229. @param {KeyboardEvent} event */
export const isComposing = (event) => event.isComposing || event.keyCode === 229;

/** Ctrl-K or ⌘K anywhere, or `/` outside a field. @param {KeyboardEvent} event */
export function asksForSearch(event) {
  if (event.defaultPrevented || isComposing(event)) return false;
  if (event.key?.toLowerCase() === "k")
    return (event.ctrlKey || event.metaKey) && !event.altKey && !event.shiftKey;
  const [target] = event.composedPath();
  const typing =
    target instanceof HTMLElement &&
    (target.isContentEditable || target.matches("input, textarea"));
  return event.key === "/" && !typing && !event.ctrlKey && !event.metaKey;
}
