/* A figure keeps the arrow keys, but a presenter's remote, which sends these two, turns the page. */
"use strict";

addEventListener("keydown", (event) => {
  const method = { PageDown: "next", PageUp: "prev" }[event.key];
  if (!method) return;
  event.preventDefault(); // or a slider would jump
  parent.postMessage(JSON.stringify({ method }), "*");
  parent.focus();
});
