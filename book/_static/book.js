/* Repairs that depend on how the page is laid out, so that CSS alone cannot make them. */
"use strict";

(() => {
  const all = (query) => [...document.querySelectorAll(`.bd-article :is(${query})`)];
  const SCROLLERS = `pre, .highlight, .output, .pst-scrollable-table-container, dt.sig,
    div.math > mjx-container, span.math.too-wide > mjx-container`;
  const LONGEST_LINE = 104; // a longer one wraps;

  /* pandas gives the names of the row labels a header row of their own; lift them into the last. */
  function mergeHeader(table) {
    const [headings, names] = [...(table.tHead?.rows ?? [])].slice(-2);
    if (!names || names.cells.length !== headings.cells.length) return;
    const isBlank = (cell) => !cell.textContent.trim();
    if (!isBlank(names.lastElementChild)) return;
    const labels = [...names.cells].filter((cell) => !isBlank(cell));
    if (!labels.every((cell) => isBlank(headings.cells[cell.cellIndex]))) return;
    for (const cell of labels) headings.cells[cell.cellIndex].replaceChildren(...cell.childNodes);
    names.remove();
  }

  /* pandas aligns every column to the right; a column of words reads better from the left. */
  function alignWords(table) {
    const rows = [...table.rows].filter((row) => !row.querySelector("[colspan]"));
    const columns = [];
    // Count from the right, because a spanning row label shortens the rows below it.
    for (const row of rows) {
      [...row.cells].reverse().forEach((cell, i) => (columns[i] ??= []).push(cell));
    }
    for (const cells of columns) {
      const texts = cells.filter((cell) => !cell.closest("thead")).map((cell) => cell.textContent.trim());
      const words = texts.filter((text) => /\p{L}{2}/u.test(text) && !/^(nan|-?inf)$/i.test(text));
      if (2 * words.length <= texts.filter(Boolean).length) continue;
      const long = words.some((text) => text.length > 28);
      for (const cell of cells) cell.classList.add("words", ...(long ? ["long"] : []));
    }
  }

  /* Tell the style sheet the size of a block of code. */
  function countColumns(pre) {
    const code = pre.cloneNode(true);
    for (const link of code.querySelectorAll(".viewcode-back")) link.remove();
    const lines = code.textContent.split("\n");
    const columns = Math.max(...lines.map((line) => line.trimEnd().length));
    pre.classList.toggle("short", lines.length <= 25); // printed on one page
    if (columns > LONGEST_LINE) pre.classList.add("wraps");
    else pre.style.setProperty("--columns", Math.max(columns, 76));
  }

  /* Tell it the width of each formula and table, as soon as that is on show. */
  function measure() {
    const fresh = all("mjx-math, table").filter((node) => !node.style.getPropertyValue("--ems"));
    const tables = fresh.filter((node) => node.localName === "table");
    for (const table of tables) table.classList.add("narrowest");
    const ems = fresh.map((node) => node.offsetWidth / parseFloat(getComputedStyle(node).fontSize));
    for (const table of tables) table.classList.remove("narrowest");
    fresh.forEach((node, i) => ems[i] && node.style.setProperty("--ems", ems[i]));
  }

  /* An inline formula cannot break, so one wider than its line gets a line of its own. */
  function boxWideFormulas() {
    const widths = all("span.math:has(mjx-math)").map((span) => {
      let block = span.parentElement;
      while (getComputedStyle(block).display === "inline") block = block.parentElement;
      const ems = span.querySelector("mjx-math").style.getPropertyValue("--ems");
      const width = ems * parseFloat(getComputedStyle(span.firstElementChild).fontSize);
      return [span, width > block.clientWidth];
    });
    for (const [span, tooWide] of widths) span.classList.toggle("too-wide", tooWide);
  }

  /* Mark the sides on which a box hides something. A keyboard can scroll only what takes the focus. */
  function markScrollers(boxes) {
    const hidden = boxes.map((box) => {
      const spare = box.clientWidth && box.scrollWidth - box.clientWidth;
      return [box, box.scrollLeft > 0, spare - box.scrollLeft >= 1, spare];
    });
    for (const [box, left, right, spare] of hidden) {
      box.classList.toggle("more-left", left);
      box.classList.toggle("more-right", right);
      if (spare) box.tabIndex = 0;
    }
  }

  function fit() {
    measure();
    boxWideFormulas();
    markScrollers(all(SCROLLERS));
  }

  /* An address whose section has moved leads to a link, which forwards.py wrote. */
  function forward() {
    const link = document.getElementById(location.hash.slice(1))?.closest(".forward")?.querySelector("a");
    if (link) location.replace(link.href);
  }

  /* The theme scrolls the sidebar to where it was on the last page, which may hide this chapter. */
  function showCurrentChapter() {
    const sidebar = document.querySelector(".bd-sidebar-primary");
    const link = sidebar?.querySelector("a.current");
    if (!link) return;
    const { top, bottom } = link.getBoundingClientRect();
    if (top < 0 || bottom > window.innerHeight) sidebar.scrollTop += top - window.innerHeight / 2;
  }

  /* Paper is white, whatever the theme. The solutions have just unfolded, by their own script. */
  function preparePrint() {
    const { dataset } = document.documentElement;
    const { theme } = dataset;
    dataset.theme = "light";
    window.addEventListener("afterprint", () => (dataset.theme = theme), { once: true });
    measure();
  }

  window.addEventListener("hashchange", forward);
  window.addEventListener("beforeprint", preparePrint);
  window.addEventListener("scroll", ({ target }) => target.matches?.(SCROLLERS) && markScrollers([target]), true);
  window.addEventListener("DOMContentLoaded", () => {
    forward();
    all("div.highlight pre").forEach(countColumns);
    for (const table of all(".cell_output table")) {
      mergeHeader(table);
      alignWords(table);
    }
  });
  window.addEventListener("load", async () => {
    showCurrentChapter();
    await window.MathJax?.startup?.promise;
    // The article changes size when the window does, and when a solution or a cell unfolds.
    const article = document.querySelector(".bd-article"); // the search page has none
    if (article) new ResizeObserver(() => requestAnimationFrame(fit)).observe(article);
  });
})();
