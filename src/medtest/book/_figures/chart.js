/* What the interactive figures share: axes, pointer handling and spoken updates.
   These are classic scripts because browsers refuse modules on a page opened from a file. */
"use strict";

const Figures = (() => {
  const clamp = (x, low, high) => Math.min(high, Math.max(low, x));
  const range = (low, high, steps) =>
    Array.from({ length: steps + 1 }, (_, i) => low + ((high - low) * i) / steps);
  const minus = (text) => String(text).replace("-", "−");

  /* So many decimals, and no sign on a number that rounds to zero. */
  const fixed = (x, decimals) => minus(Number(x.toFixed(decimals)).toFixed(decimals));

  function draw(parent, tag, attributes = {}, text = "") {
    const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
    node.textContent = text;
    return parent.appendChild(node);
  }

  const stroke = (test) => ({
    class: "curve",
    stroke: test.color,
    "stroke-dasharray": test.dashes.map((length) => 2.2 * length).join(" ") || "none",
  });

  /* A sample of a test's line, for a legend. */
  const swatch = (test) => `<svg class="swatch" width="24" height="12" aria-hidden="true">
    <path d="M0 6H24" class="curve" stroke="${test.color}"
      stroke-dasharray="${stroke(test)["stroke-dasharray"]}"/></svg>`;

  /* Clear `svg` and draw axes at its true width, so that text keeps its size on a phone.
     An axis is {from, to, ticks, label, format}. Without a height the plot is square. */
  function axes(svg, { x, y, height, left = 46, right = 12, top = 10, bottom = 40 }) {
    const width = Math.max(svg.getBoundingClientRect().width - left - right, 1);
    const inner = height ? height - top - bottom : width;
    svg.replaceChildren();
    svg.setAttribute("height", inner + top + bottom);
    const across = (value) => (width * (value - x.from)) / (x.to - x.from);
    const down = (value) => (inner * (y.to - value)) / (y.to - y.from);
    const frame = draw(svg, "g", { transform: `translate(${left} ${top})` });
    const plot = draw(frame, "svg", { width, height: inner, class: "plot" });
    const label = (axis, value) => minus(axis.format ? axis.format(value) : value);

    for (const tick of x.ticks) {
      const at = across(tick);
      draw(plot, "path", { d: `M${at} 0V${inner}`, class: "rule" });
      draw(frame, "text", { x: at, y: inner + 16, class: "tick" }, label(x, tick));
    }
    for (const tick of y.ticks) {
      const at = down(tick);
      draw(plot, "path", { d: `M0 ${at}H${width}`, class: "rule" });
      draw(frame, "text", { x: -6, y: at + 4, class: "tick end" }, label(y, tick));
    }
    draw(frame, "rect", { width, height: inner, class: "frame" });
    draw(frame, "text", { x: width / 2, y: inner + bottom - 5 }, x.label);
    draw(frame, "text", { transform: `translate(${13 - left} ${inner / 2}) rotate(-90)` }, y.label);

    const pixel = ([a, b]) => `${across(a).toFixed(2)} ${down(b).toFixed(2)}`;
    return {
      plot,
      width,
      line: (points, attributes) =>
        draw(plot, "path", { d: `M${points.map(pixel).join("L")}`, ...attributes }),
      dot: ([a, b], attributes) =>
        draw(frame, "circle", { cx: across(a), cy: down(b), r: 4.5, class: "dot", ...attributes }),
      note: ([a, b], text) =>
        draw(frame, "text", { x: across(a) - 6, y: down(b) - 6, class: "end" }, text),
      offset: ([a, b]) => [left + across(a), top + down(b)],
      /* The point of the plot nearest to a pointer. */
      locate(event) {
        const box = svg.getBoundingClientRect();
        return [
          x.from + (x.to - x.from) * clamp((event.clientX - box.left - left) / width, 0, 1),
          y.to - (y.to - y.from) * clamp((event.clientY - box.top - top) / inner, 0, 1),
        ];
      },
    };
  }

  /* Report a press, a drag or a tap. A finger that scrolls the page moves nothing. */
  function onDrag(element, move) {
    let start = null;
    element.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      start = event;
      element.setPointerCapture(event.pointerId);
      if (event.pointerType !== "touch") move(event);
    });
    element.addEventListener("pointermove", (event) => {
      const ownsGesture = getComputedStyle(event.target).touchAction === "none";
      if (start?.pointerType === "touch" && !ownsGesture) {
        if (Math.abs(event.clientX - start.clientX) < 12) return;
      }
      if (start) move(event);
    });
    element.addEventListener("pointerup", (event) => {
      if (start) move(event);
      start = null;
    });
    element.addEventListener("pointercancel", () => (start = null));
  }

  /* Report each arrow key as a step across and up: `size`, or ten times that with Shift. */
  function onArrows(element, size, move) {
    const arrows = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
    element.addEventListener("keydown", (event) => {
      if (!(event.key in arrows) || event.altKey || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      move(arrows[event.key].map((sign) => sign * size * (event.shiftKey ? 10 : 1)));
    });
  }

  /* Jupyter takes arrows, digits and letters as commands. Leave it only the keys that save or run. */
  function keepFromJupyter(event) {
    const runs = event.shiftKey && event.key === "Enter";
    if (!(runs || event.ctrlKey || event.metaKey || event.altKey)) event.stopPropagation();
  }

  /* The figures of one kind that are to start. In a notebook each moves into a shadow tree,
     where neither Jupyter's styles nor the names and ids of a second copy can reach it. */
  function waiting(name) {
    const templates = document.querySelectorAll(`.medtest-figure.${name} > template`);
    const unpacked = [...templates].flatMap(({ parentElement: host, content }) => {
      if (host.shadowRoot) return [];
      host.attachShadow({ mode: "open" }).append(content.cloneNode(true));
      host.addEventListener("keydown", keepFromJupyter);
      return host.shadowRoot.querySelector(".interactive");
    });
    return [...document.querySelectorAll(`.interactive.${name}:has(> script)`), ...unpacked];
  }

  /* Put `html` in place of the still picture of each figure of one kind, and start it.
     `start` returns the function that redraws the figure. */
  function mount(name, html, start) {
    waiting(name).forEach((root, index) => {
      const data = JSON.parse(root.querySelector("script").textContent);
      root.insertAdjacentHTML("beforeend", html(data, `${name}-${index}`));
      root.insertAdjacentHTML("beforeend", '<p class="visually-hidden" role="status"></p>');
      root.classList.add("live");

      // Screen readers hear the state once the reader pauses, and not when the page loads.
      let timer = null;
      let touched = false;
      for (const type of ["pointerdown", "keydown", "input", "click"]) {
        root.addEventListener(type, () => (touched = true), { capture: true });
      }
      const announce = (text) => {
        clearTimeout(timer);
        const speak = () => (root.querySelector("[role=status]").textContent = text);
        if (touched) timer = setTimeout(speak, 400);
      };

      const redraw = start({ data, root, announce, find: (query) => root.querySelector(query) });
      redraw();
      let width = root.clientWidth;
      new ResizeObserver(() => {
        if (root.clientWidth !== width) requestAnimationFrame(() => redraw());
        width = root.clientWidth;
      }).observe(root);
    });
  }

  /* Radio buttons that look like one switch; the first starts chosen unless another is named.
     Without autocomplete="off", Back restores an old choice and tells the figure nothing. */
  function choice(name, legend, options, chosen = Object.keys(options)[0]) {
    const buttons = Object.entries(options).map(
      ([value, text]) => `<label><input type="radio" name="${name}" value="${value}"
        autocomplete="off" ${value === chosen ? "checked" : ""}><span>${text}</span></label>`,
    );
    return `<div class="choice" role="radiogroup" aria-label="${legend}">${buttons.join("")}</div>`;
  }

  /* Significant digits, with a power of ten for small numbers: 1.234 × 10⁻⁸. */
  function significant(x, digits) {
    if (x === 0) return "0";
    const rounded = Number(x.toPrecision(digits));
    if (Math.abs(rounded) >= 10 ** digits) return minus(rounded); // 12350, and not 1.235e+4
    if (Math.abs(x) >= 1e-4) return minus(x.toPrecision(digits));
    const [mantissa, exponent] = x.toExponential(digits - 1).split("e-");
    return `${minus(mantissa)}\u00a0×\u00a010⁻${[...exponent].map((d) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[d]).join("")}`;
  }

  return {
    axes, choice, clamp, draw, fixed, minus, mount, onArrows, onDrag, range, significant, stroke, swatch,
  };
})();
