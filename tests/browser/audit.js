/* Checks that run inside a page. Each returns a list of faults, empty when all is well. */
(() => {
  const article = document.querySelector(".bd-article");
  const all = (query, root = article) => [...root.querySelectorAll(query)];
  const describe = (node) => `<${node.localName} ${node.getAttribute("class") ?? ""}> ` +
    node.textContent.trim().slice(0, 70);
  const frame = () => new Promise(requestAnimationFrame);
  const SPACE = 8; // px: the space at which a line wraps may hang over its end
  // In a narrow picture's dots: 10 points at 160 dots an inch, and a capital is 0.73 of that.
  const NARROW_CAPITAL = 0.73 * 10 / 72 * 160;

  const pen = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
  const pixel = () => [...pen.getImageData(0, 0, 1, 1).data];
  const luminance = (rgb) => [0.2126, 0.7152, 0.0722].reduce((sum, weight, i) => {
    const level = rgb[i] / 255;
    return sum + weight * (level <= 0.04045 ? level / 12.92 : ((level + 0.055) / 1.055) ** 2.4);
  }, 0);

  /* Paint everything that lies behind an element, and return its luminance. */
  function backdrop(node) {
    const layers = [];
    for (let at = node; at; at = at.parentElement) layers.unshift(getComputedStyle(at).backgroundColor);
    for (const color of ["white", ...layers]) paint(color);
    return luminance(pixel());
  }

  function paint(color) {
    pen.fillStyle = color;
    pen.fillRect(0, 0, 1, 1);
  }

  /* The nearest box that hides one end of an element, if any does. */
  function clipper(node) {
    const { left, right } = node.getBoundingClientRect();
    for (let box = node.parentElement; box; box = box.parentElement) {
      if (box !== article && getComputedStyle(box).overflowX === "visible") continue;
      const edges = box.getBoundingClientRect();
      if (left < edges.left - 1 || right > edges.right + 1) return box;
      if (box === article) return null;
    }
  }
  const shown = (query) => all(query).filter((node) => node.checkVisibility());

  /* Contrast depends on the colour and font of text, and on what lies behind it. A page has
     thousands of pieces of text but few such looks, so keep the first and last piece of each.
     axe-core gives no verdict on a single character or on clipped text: those are looks apart. */
  function samplesOfText() {
    const [behind, looks] = [new Map(), new Map()];
    for (const node of [article, ...all("*")]) {
      const { background, opacity, position, color, font, textShadow } = getComputedStyle(node);
      behind.set(node, [behind.get(node.parentElement), node.localName, background, opacity, position].join());
      const text = [...node.childNodes].map((child) => child instanceof Text ? child.data : "").join("").trim();
      if (!/[\p{L}\p{N}]/u.test(text) || !node.checkVisibility()) continue;
      const look = [behind.get(node), color, font, textShadow, text.length > 1, !clipper(node)].join();
      looks.set(look, [looks.get(look)?.[0] ?? node, node]);
    }
    return [...new Set([...looks.values()].flat())];
  }

  async function violations(nodes, options) {
    // Preloading would request the theme's imported style sheets at a wrong address.
    const found = await axe.run(nodes, { preload: false, resultTypes: ["violations"], ...options });
    return found.violations;
  }

  /* What shows that a control has the focus: an outline or a shadow, on itself or on a stand-in. */
  function rings(control) {
    const standIns = [control.nextElementSibling, control.querySelector(".toctree-toggle")];
    const title = control.closest(".admonition-title"); // the theme draws a border around it
    const border = title && getComputedStyle(title, "::before");
    const aroundTitle = border && border.content !== "none" ? border.borderTopWidth : "";
    return aroundTitle + [control, ...standIns].filter(Boolean).map((node) => {
      const { outlineStyle, outlineWidth, outlineColor, boxShadow } = getComputedStyle(node);
      const outline = outlineStyle !== "none" && parseFloat(outlineWidth) > 0 ? outlineColor : "";
      return `${outline} ${boxShadow}`;
    }).join();
  }

  /* Every element that Tab stops at. Chromium also stops at a box that scrolls. */
  function stops() {
    const scrolls = (node) => {
      const { overflowX, overflowY } = getComputedStyle(node);
      return /auto|scroll/.test(overflowX) && node.scrollWidth > node.clientWidth ||
        /auto|scroll/.test(overflowY) && node.scrollHeight > node.clientHeight;
    };
    const isStop = (node) => node.tabIndex >= 0 || node.closest(".math") && scrolls(node);
    return all("*", document.body).filter((node) => node.checkVisibility({ visibilityProperty: true }) && isStop(node));
  }

  window.audit = {
    async settle() {
      await document.fonts.ready;
      for (let i = 0; i < 3; i++) await frame();
      // Waiting would not do: a transition inside a folded box may never report its end.
      for (const animation of document.getAnimations()) animation.finish();
      await frame();
    },

    async unfold() {
      for (const button of all(".toggle-hidden .toggle-button")) button.click();
      for (const details of all("details")) details.open = true;
      await audit.settle();
      return all(".toggle-hidden").map(describe);
    },

    async theme(name) {
      Object.assign(document.documentElement.dataset, { theme: name, mode: name });
      await audit.settle();
    },

    formulas() {
      const missed = all(".math", document).filter((node) => !node.querySelector("math > *"));
      const wrong = all("merror", document);
      const prose = document.body.cloneNode(true);
      for (const node of all("pre, code, script, style", prose)) node.remove();
      const raw = prose.textContent.match(/\$[^$\n]*[\\_^][^$\n]*\$|\$\$|\\[a-z]{2,}|\\[([]/g) ?? [];
      return [...[...missed, ...wrong].map(describe), ...raw];
    },

    async images() {
      const faults = await Promise.all(all("img").map(async (image) => {
        image.loading = "eager";
        const loaded = await image.decode().then(() => true, () => false);
        if (!loaded) return `${image.src} does not load`;
        // Sphinx falls back on the file's name.
        return /^$|\.(png|svg|jpg)$/.test(image.alt) ? `${image.src} has no alt text` : [];
      }));
      return faults.flat();
    },

    /* A formula is a stop only if there is something to scroll. */
    idleStops() {
      const idle = (node) => node.closest(".math") && !node.matches("a") && node.scrollWidth <= node.clientWidth;
      return stops().filter(idle).map(describe);
    },

    /* Call this after a key has been pressed, or the browser shows no rings at all. */
    stopsWithoutRing() {
      const still = Object.assign(document.createElement("style"), { textContent: "* { transition: none !important }" });
      document.head.append(still);
      document.activeElement.blur();
      const controls = stops();
      const atRest = controls.map(rings);
      const bare = controls.filter((control, i) => {
        control.focus({ preventScroll: true });
        const hasNone = document.activeElement === control && rings(control) === atRest[i];
        control.blur();
        return hasNone;
      });
      still.remove();
      return bare.map(describe);
    },

    /* A click on any part of a folded box's title opens that box, and no other. */
    deafTitles() {
      const folded = () => all(".toggle-hidden");
      return folded().flatMap((box) => all(":scope > .admonition-title *", box).filter((part) => {
        const before = folded().length;
        part.dispatchEvent(new MouseEvent("click", { bubbles: true }));
        const opened = !box.matches(".toggle-hidden") && folded().length === before - 1;
        if (opened) box.querySelector(".toggle-button").click();
        return !opened;
      })).map(describe);
    },

    repeatedIds() {
      const ids = all("[id]").map((node) => node.id);
      return ids.filter((id, i) => ids.indexOf(id) !== i);
    },

    /* The page is no wider than the window, and neither is the article, which would clip. */
    overflow() {
      const boxes = [document.documentElement, article.parentElement, article];
      if (boxes.every((box) => box.scrollWidth <= box.clientWidth + 1)) return [];
      const edge = article.getBoundingClientRect().right + 1;
      const scrolls = (node) => node !== article &&
        (getComputedStyle(node).overflowX !== "visible" || scrolls(node.parentElement));
      const culprits = all("*").filter(
        (node) => node.getBoundingClientRect().right > edge && !scrolls(node.parentElement),
      );
      return ["the page scrolls sideways", ...culprits.slice(0, 3).map(describe)];
    },

    /* Code and printed output show their whole width. Only output may wrap to do so. */
    cutCode() {
      const wraps = (pre) => pre.matches(".wraps:not(.cell_output *)");
      const cut = (pre) => pre.scrollWidth > pre.clientWidth + 1 || clipper(pre) || wraps(pre);
      return shown("pre").filter(cut).map(describe);
    },

    cutTables() {
      return shown("table").filter(clipper).map(describe);
    },

    /* Code, printed text and tables show their whole width. Outside the course a truly wide table
       may scroll, if it says so: one of more than eight columns or with grouped headings or rows,
       or one printed as text. */
    cutResults(inCourse) {
      const saysSo = (box) => getComputedStyle(box, "::before").content.includes("scroll") && box.tabIndex === 0;
      const isWide = (table) => table.querySelector("tr > :nth-child(9), thead tr + tr, thead [colspan], [rowspan]");
      const mayScroll = (table) => !inCourse && isWide(table) && saysSo(clipper(table));
      const tables = shown("table").filter((table) => clipper(table) && !mayScroll(table));

      const hasCutProse = (pre) => [...pre.childNodes].some((node) => {
        if (node.matches?.(".table-row") || !node.textContent.trim()) return false;
        const range = new Range();
        range.selectNodeContents(node);
        return range.getBoundingClientRect().right > pre.getBoundingClientRect().right + SPACE;
      });
      const scrolls = (pre) => pre.scrollWidth > pre.clientWidth + 1;
      const isCut = (pre) => clipper(pre) || scrolls(pre) && (inCourse || hasCutProse(pre) || !saysSo(pre));
      return [...tables, ...shown("pre").filter(isCut)].map(describe);
    },

    /* A figure of the course is its narrow picture, with capitals 7.5 px high or more. Any other
       figure links to itself at full size. */
    async smallFigures(inCourse) {
      await audit.images();
      const isLegible = (image) => image.currentSrc.endsWith("-narrow.png") &&
        NARROW_CAPITAL * image.width / image.naturalWidth >= 7.5;
      const canEnlarge = (image) => shown("a.enlarge").some((link) => link.href === image.src);
      const passes = inCourse ? isLegible : canEnlarge;
      return shown(".cell_output img").filter((image) => !passes(image)).map((image) => image.alt);
    },

    cutFormulas() {
      return shown("math").filter(clipper).map((node) => describe(node.parentElement));
    },

    /* A formula that does not fit can be scrolled from its start to its end, and says so. */
    unmarkedFormulas() {
      const scrollsVisibly = (formula, box) => {
        const start = formula.getBoundingClientRect().left + box.scrollLeft - box.getBoundingClientRect().left;
        const { overflowX, boxShadow } = getComputedStyle(box);
        const hint = getComputedStyle(box.parentElement, "::after").content;
        return start > -1 && !clipper(box) && overflowX === "auto" && boxShadow.includes("inset") &&
          hint.includes("scroll");
      };
      const faulty = (formula) => clipper(formula) && !scrollsVisibly(formula, clipper(formula));
      return shown("math").filter(faulty).map((node) => describe(node.parentElement));
    },

    /* Text of tables and charts has a contrast of 4.5, and plots lie on light paper. axe-core
       leaves out text in SVG, text that is scrolled out of view, and images. */
    async illegible() {
      const faint = all("th, td, .chart text").filter((node) => {
        const behind = backdrop(node);
        paint(getComputedStyle(node)[node instanceof SVGElement ? "fill" : "color"]);
        const [low, high] = [behind, luminance(pixel())].sort((a, b) => a - b);
        return (high + 0.05) / (low + 0.05) < 4.5;
      });
      await audit.images();
      const dark = all("img").filter((image) => {
        backdrop(image);
        if (image.naturalWidth) pen.drawImage(image, 0, 0, 1, 1, 0, 0, 1, 1);
        return luminance(pixel()) < 0.7;
      });
      return [...faint.slice(0, 5).map(describe), ...dark.map((image) => image.src)];
    },

    async axe(contrastOnly) {
      const found = await violations(samplesOfText(), { runOnly: ["color-contrast"] });
      const others = { rules: { "color-contrast": { enabled: false } } };
      if (!contrastOnly) found.push(...await violations(article, others));
      return found
        .filter(({ impact }) => ["serious", "critical"].includes(impact))
        .map(({ id, nodes }) => `${id} (${nodes.length}): ${nodes[0].html.slice(0, 200)} ` +
          nodes[0].failureSummary);
    },
  };
})();
