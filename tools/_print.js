/* Arrange a page of the site for the PDF. _printing.py calls these in turn. */
window.paper = (() => {
  const article = document.querySelector(".bd-article");
  const all = (query, within = article) => [...within.querySelectorAll(query)];
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const address = location.href.split("#")[0];
  const back = [];

  /* Take the solutions out, with the footnotes that they cite, and leave a pointer to each. */
  function setSolutionsAside() {
    for (const solution of all("div.solution")) {
      const name = solution.querySelector("[data-exercise]");
      const link = make("a", { className: "reference internal", href: name.dataset.exercise });
      link.append(...name.childNodes);
      name.replaceWith(link);
      const exercise = document.getElementById(link.hash.slice(1));
      solution.id = `solution-to-${exercise.id}`;
      const pointer = make("p", { className: "to-solution" });
      pointer.append(make("a", { className: "reference internal", href: `#${solution.id}`, textContent: "Solution" }));
      exercise.querySelector(":scope > section").append(pointer);
      back.push(solution, ...all(".footnote-reference", solution).map((mark) => document.getElementById(mark.hash.slice(1))));
    }
  }

  /* A folded table is printed under the name that its button gave it. */
  function unfoldOutputs() {
    for (const fold of all("details.above-output")) {
      const name = fold.querySelector("summary .collapsed").textContent.replace(/^Show /, "");
      const rubric = make("p", { className: "rubric", textContent: name[0].toUpperCase() + name.slice(1) });
      fold.replaceWith(rubric, ...all(":scope > :not(summary)", fold));
    }
  }

  /* Folded code is printed only where the prose speaks of it: "The folded cell defines ...". */
  function unfoldNamedCode() {
    for (const paragraph of all("p")) {
      if (!/folded\s+cell/.test(paragraph.textContent)) continue;
      const follows = (cell) => paragraph.compareDocumentPosition(cell) & Node.DOCUMENT_POSITION_FOLLOWING;
      const cell = all(".cell.tag_hide-input", paragraph.closest("section")).find(follows);
      const fold = cell?.querySelector("details.above-input");
      fold?.replaceWith(...all(":scope > :not(summary)", fold));
    }
  }

  /* Every number gets a box of one width, so that filling it in moves nothing. */
  function numberLinks(pages) {
    for (const link of all("a.reference.internal")) {
      const [url, anchor = ""] = link.href.split("#");
      if (!(url in pages) || link.closest("dt.sig, .citation, h1, h2, h3") || url.endsWith("/bibliography.html") && /^id\d+$/.test(anchor)) continue;
      link.append(make("span", { className: "page-number", textContent: `(p.\u00a0${pages[url][decodeURIComponent(anchor)] ?? "?"})` }));
    }
  }

  /* Chromium records where an anchor is only if the same page links to it. */
  function offerAnchors() {
    for (const { id } of all("[id]")) document.body.append(make("a", { href: `#${id}`, hidden: true }));
  }

  const title = (heading) => heading.textContent.replace(/#$/, "");

  return {
    async prepare(pages) {
      await document.fonts.ready;
      const untypeset = all(".math:not(:has(math))").length;
      // The site's script would fold these again between the chapter's print and its solutions'.
      for (const box of all(".admonition.toggle")) box.classList.remove("dropdown", "toggle", "toggle-hidden");
      unfoldOutputs();
      unfoldNamedCode();
      setSolutionsAside();
      numberLinks(pages);
      // A link within the page may now lead to another part of the PDF, so it must leave the page.
      for (const link of all("a[href^='#']")) link.href = `${address}?${link.hash}`;
      offerAnchors();
      for (const node of back) node.classList.add("at-the-back");
      const headings = all("section[id] > :is(h1, h2)").map((heading) => [heading.parentElement.id, title(heading)]);
      return { untypeset, headings, solutions: back.length > 0 };
    },
    showSolutions(heading) {
      for (const node of back) node.classList.remove("at-the-back");
      article.replaceChildren(make("h1", { className: "solutions", textContent: heading }), ...back);
    },
  };
})();
