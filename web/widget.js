// Defines <omni-search>. This file is valid both as a classic script and as a module, so it has
// no static import. A classic script from another origin cannot import by a relative path.
(() => {
  const script = document.currentScript;
  import(
    script instanceof HTMLScriptElement
      ? new URL("bar/element.js", script.src).href
      : "./bar/element.js"
  );
})();
