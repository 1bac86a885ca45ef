/* Drag the estimate, and see its disc, the hyperbolas that touch it, and the LR interval. */
"use strict";

(() => {
  const { axes, choice, clamp, mount, onArrows, onDrag, range, stroke, swatch } = Figures;
  const [LIMIT, REACH] = [7, 4.4]; // of the chart, and of the estimate, so that every disc fits
  const ENDS = [
    { name: "least", color: "var(--ink)", dashes: [3, 2] },
    { name: "greatest", color: "var(--ink)", dashes: [] },
  ];
  const percent = ({ alpha }) => `${Math.round(100 - 100 * alpha)}%`;
  const fixed = (x) => Figures.fixed(x, 2);
  const startingLevel = (data) => String(data.levels.findIndex(({ alpha }) => alpha === data.alpha));

  const html = (data, id) => `
    <div class="columns">
      <div class="plane">
        <svg class="chart" role="img"
          aria-label="A disc about the estimate, and the two hyperbolas that touch it"></svg>
        <div class="handle" tabindex="0" role="application"
          aria-label="The estimate. Arrow keys move it by 0.05, or by 0.5 with Shift."></div>
      </div>
      <div>
        ${choice(id, "Confidence", { ...data.levels.map(percent) }, startingLevel(data))}
        <p class="estimate"></p>
        ${ENDS.map((end) => `<p>${swatch(end)} ${end.name} product in the disc:
          <output aria-live="off" class="${end.name}"></output></p>`).join("")}
        <svg class="chart ruler" role="img" aria-label="The interval on a number line"></svg>
        <p class="message"></p>
      </div>
    </div>`;

  /* The two branches of the curve whose coordinates multiply to k. For k = 0 they make the cross. */
  function hyperbola(k) {
    const root = Math.max(Math.sqrt(Math.abs(k)), 1e-4);
    const stretch = Math.log((2 * LIMIT) / root);
    const branch = range(-stretch, stretch, 160).map((s) => [root * Math.exp(s), root / Math.exp(s)]);
    return [1, -1].map((side) => branch.map(([a, b]) => [side * a, (k < 0 ? -side : side) * b]));
  }

  function explain(level, t) {
    if (Calculator.rejects("LR", level, t)) {
      return "The disc meets neither axis, so the interval excludes 0. The LR test rejects.";
    }
    const text = "The disc meets an axis, where the product is 0, so the interval includes 0.";
    return Calculator.rejects("Simply augmented", level, t)
      ? `${text} The LR test does not reject. Only the wedge does, and it gives no interval.`
      : `${text} The LR test does not reject.`;
  }

  mount("interval-explorer", html, ({ data, root, find, announce }) => {
    const { color } = data.tests.find(({ name }) => name === "LR");
    const handle = find(".handle");
    let t = data.start;
    let chart;

    function drawPlane(c, ends) {
      const [x, y] = ["θ₁", "θ₂"].map((name) => (
        { from: -LIMIT, to: LIMIT, ticks: range(-6, 6, 6), label: `${name}, in standard errors` }
      ));
      chart = axes(find(".plane .chart"), { x, y, left: 42 });
      const circle = range(0, 2 * Math.PI, 120).map((a) => [t[0] + c * Math.cos(a), t[1] + c * Math.sin(a)]);
      chart.line(circle, { class: "region disc", stroke: color, style: `--color: ${color}` });
      chart.line([[-LIMIT, 0], [LIMIT, 0]], { class: "frame" });
      chart.line([[0, -LIMIT], [0, LIMIT]], { class: "frame" });
      ends.forEach(({ value, at }, i) => {
        for (const branch of hyperbola(value)) {
          chart.line(branch, { ...stroke(ENDS[i]), "data-end": ENDS[i].name });
        }
        chart.dot(at, { fill: color });
      });
      const [left, top] = chart.offset(t);
      Object.assign(handle.style, { left: `${left}px`, top: `${top}px` });
    }

    function drawRuler(level, ends) {
      const label = `${percent(level)} interval for the product`;
      const x = { from: -40, to: 40, ticks: range(-40, 40, 4), label };
      const y = { from: -1, to: 1, ticks: [], label: "" };
      const ruler = axes(find(".ruler"), { x, y, height: 84, left: 14, right: 14 });
      ruler.line([[0, -1], [0, 1]], { class: "frame" });
      ruler.line(ends.map(({ value }) => [value, 0]), { class: "bar", stroke: color });
      ruler.dot([t[0] * t[1], 0], { fill: "var(--ink)", r: 3.5 });
    }

    function redraw() {
      const level = data.levels[find(".choice :checked").value];
      const ends = Calculator.interval(t, level.c);
      drawPlane(level.c, ends);
      drawRuler(level, ends);
      const [low, high] = ends.map(({ value }) => fixed(value));
      const estimate = `Estimate: ${t.map(fixed).join(" × ")} = ${fixed(t[0] * t[1])}`;
      find(".estimate").textContent = estimate;
      find(".least").textContent = low;
      find(".greatest").textContent = high;
      find(".message").textContent = explain(level, t);
      announce(`${estimate}. The interval runs from ${low} to ${high}. ${explain(level, t)}`);
    }

    function moveTo(point) {
      t = point.map((value) => Math.round(20 * clamp(value, -REACH, REACH)) / 20);
      redraw();
    }

    root.addEventListener("input", redraw);
    onDrag(find(".plane"), (event) => {
      moveTo(chart.locate(event));
      if (event.type === "pointerup") handle.focus({ preventScroll: true });
    });
    onArrows(handle, 0.05, (step) => moveTo(t.map((value, i) => value + step[i])));
    return redraw;
  });
})();
