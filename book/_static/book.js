/* Repairs that depend on how the page is laid out, so that CSS alone cannot make them. */
"use strict";

(() => {
  const all = (query) => [...document.querySelectorAll(`.bd-article :is(${query})`)];
  const SCROLLERS = `pre, .highlight, .output, .pst-scrollable-table-container, dt.sig,
    .medtest-result div[tabindex], div.math > .formula, span.math.too-wide > .formula`;
  const LONGEST_LINE = 104; // a longer one wraps;
  const SHORT_FORMULA = 10; // characters: these fit any line, and most formulas have no more
  const FORMULA_SCALE = 1.1; // as in book.css
  const MOST_STACKED_COLUMNS = 8; // a wider table is read across its rows, so it scrolls
  const LONG_ENTRY = 16; // characters: in a stacked table, a longer entry takes a line of its own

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

  const newSpan = (className, ...content) => {
    const node = Object.assign(document.createElement("span"), { className });
    node.append(...content);
    return node;
  };

  /* Mark what a narrow screen must know about printed text: the rows of a table, which must not
     wrap, and the ends of lines within a paragraph, which it may join. */
  function markLines(pre) {
    if (pre.querySelector("span[class]")) return; // it has colours
    const lines = pre.textContent.split("\n");
    const width = Math.max(...lines.map((line) => line.length));
    const isRow = (line) => /\S {2,}\S.* {2,}\S/.test(line);
    const hasSentences = /\. [A-Z]/.test(pre.textContent);
    const runsOn = (line, next) => hasSentences && /^\S/.test(next) && !isRow(next) &&
      !line.endsWith(".") && line.length + next.split(" ")[0].length >= width;
    pre.replaceChildren(...lines.flatMap((line, i) => {
      const next = lines[i + 1];
      if (next === undefined) return line;
      if (isRow(line)) return [newSpan("table-row", line), "\n"];
      return [line, runsOn(line, next) ? newSpan("soft-break", "\n") : "\n"];
    }));
  }

  const widthInEms = (node) => node.getBoundingClientRect().width / parseFloat(getComputedStyle(node).fontSize);
  const isShown = (node) => node.checkVisibility?.() ?? true;
  const knownEms = (node) => node.style.getPropertyValue("--ems");

  /* Tell it the width of each table, and of each formula on a line of its own, once that is on show. */
  function measure() {
    const fresh = all("div.math math, .too-wide math, table").filter((node) => !knownEms(node) && isShown(node));
    const tables = fresh.filter((node) => node.localName === "table");
    for (const table of tables) table.classList.add("narrowest");
    const ems = fresh.map(widthInEms);
    for (const table of tables) table.classList.remove("narrowest");
    fresh.forEach((node, i) => ems[i] && node.style.setProperty("--ems", ems[i]));
  }

  /* Repeat each column's heading in its cells, if the table is plain enough to be stacked. */
  function labelCells(table) {
    if (table.querySelector(".cell-heading")) return true;
    if (table.tHead?.rows.length !== 1 || table.querySelector("thead [colspan], [rowspan]")) return false;
    const headings = table.tHead.rows[0].cells;
    if (headings.length > MOST_STACKED_COLUMNS) return false;
    for (const cell of table.querySelectorAll("tbody :is(th, td)")) {
      cell.classList.toggle("whole-line", cell.textContent.trim().length > LONG_ENTRY);
      if (cell.colSpan > 1) continue;
      const heading = newSpan("cell-heading", ...headings[cell.cellIndex].cloneNode(true).childNodes);
      heading.inert = true; // a screen reader has the real heading
      cell.prepend(heading);
    }
    return true;
  }

  /* A table that does not fit is set tight. If that is not enough, each row becomes a block. */
  function fitTables() {
    const tables = all(".cell_output table, table.table").filter(isShown);
    const overflows = ({ parentElement: box }) => box.scrollWidth > box.clientWidth;
    for (const table of tables) table.classList.remove("tight", "stacked");
    for (const table of tables.filter(overflows)) table.classList.add("tight");
    for (const table of tables.filter(overflows)) table.classList.toggle("stacked", labelCells(table));
  }

  /* An inline formula cannot break, so one wider than its line gets a line of its own. */
  function boxWideFormulas() {
    const long = all("span.math math").filter((math) => math.textContent.length > SHORT_FORMULA);
    const widths = long.filter(isShown).map((math) => {
      const span = math.closest(".math");
      let block = span.parentElement;
      while (getComputedStyle(block).display === "inline") block = block.parentElement;
      // A formula that has its own line may have shrunk.
      const fullSize = FORMULA_SCALE * parseFloat(getComputedStyle(span).fontSize);
      const width = (knownEms(math) || widthInEms(math)) * fullSize;
      return [span, width > block.clientWidth + 1];
    });
    for (const [span, tooWide] of widths) span.classList.toggle("too-wide", tooWide);
    for (const box of all("span.math:not(.too-wide) > [tabindex]")) markScroller(box, 0, 0);
  }

  /* Mark the sides on which a box hides something. A keyboard can scroll only what takes the focus. */
  function markScroller(box, scrolled, spare) {
    box.classList.toggle("more-left", scrolled > 0);
    box.classList.toggle("more-right", spare - scrolled >= 1);
    if (spare) box.tabIndex = 0;
    else if (box.matches(".formula")) box.removeAttribute("tabindex");
  }

  function markScrollers(boxes) {
    const shown = boxes.filter(isShown);
    const sizes = shown.map((box) => [box, box.scrollLeft, box.scrollWidth - box.clientWidth]);
    for (const [box, scrolled, spare] of sizes) markScroller(box, scrolled, spare);
  }

  function fit() {
    boxWideFormulas();
    measure();
    fitTables();
    markScrollers(all(SCROLLERS));
  }

  /* sphinx-togglebutton understands a click on a title, but not on a word or a formula within it. */
  function clickWholeTitle(event) {
    const title = event.target.closest?.(".admonition.toggle > .admonition-title");
    if (!title || title === event.target) return;
    event.stopPropagation();
    title.click();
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

  /* The theme settles on light or dark only once the page is read, and then styles it all again. */
  function settleTheme() {
    const { dataset } = document.documentElement;
    if (dataset.mode !== "auto") return;
    dataset.theme = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  }

  settleTheme();
  // A browser would unpack a font only on meeting it in the text, and then lay the text out again.
  for (const font of document.fonts) if (font.family.includes("Book Math")) font.load();
  window.addEventListener("click", clickWholeTitle, true);
  window.addEventListener("hashchange", forward);
  window.addEventListener("beforeprint", preparePrint);
  window.addEventListener("scroll", ({ target }) => target.matches?.(SCROLLERS) && markScrollers([target]), true);
  window.addEventListener("DOMContentLoaded", () => {
    forward();
    // An icon is a character of a font, which a screen reader would try to say.
    for (const icon of document.querySelectorAll(".fas, .fa-solid")) icon.setAttribute("aria-hidden", "true");
    all("div.highlight pre").forEach(countColumns);
    all(".cell_output div.highlight pre").forEach(markLines);
    for (const table of all(".cell_output table")) {
      mergeHeader(table);
      alignWords(table);
    }
    // The article changes size when the window does, and when a solution or a cell unfolds.
    const article = document.querySelector(".bd-article"); // the search page has none
    if (article) new ResizeObserver(() => requestAnimationFrame(fit)).observe(article);
  });
  window.addEventListener("load", showCurrentChapter);
})();
