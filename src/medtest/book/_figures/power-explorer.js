/* Power against (λ1, λ2): a map for each test, and the six curves along one line of the maps. */
"use strict";

(() => {
  const { axes, choice, draw, fixed, minus, mount, onDrag, range, stroke, swatch } = Figures;
  const NAMES = ["λ₁", "λ₂"];
  const PIXELS = 320;
  const MODES = {
    power: { label: "Power", cuts: [0.025, 0.05, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9] },
    gain: { label: "Gain over LR", cuts: [-0.1, -0.04, -0.02, -0.005, 0.005, 0.02, 0.03, 0.04] },
  };

  const slider = (data, id, i, lam) => `<div class="slider">
    <label for="${id}-${i}">${NAMES[i]} = <output aria-live="off"></output></label>
    <input id="${id}-${i}" type="range" min="0" max="${data.lam.length - 1}"
      value="${data.lam.indexOf(lam)}" aria-label="lambda ${i + 1}" autocomplete="off"></div>`;

  const map = (test) => `<div data-test="${test.name}">
    <p class="title">${swatch(test)}<span>${test.name}</span><output aria-live="off"></output></p>
    <svg class="chart" role="img" aria-label="Map of the ${test.name} test over both lambdas"></svg>
    ${test.name === "LR" ? '<p class="baseline"></p>' : ""}</div>`;

  const html = (data, id) => `
    ${choice(id, "Quantity", { power: MODES.power.label, gain: MODES.gain.label })}
    <div class="sliders">${slider(data, id, 0, 2)}${slider(data, id, 1, 2)}</div>
    <div class="maps">${data.tests.map(map).join("")}</div>
    <svg class="chart key" role="img" aria-label="The colour scale of the maps"></svg>
    <p class="title along"></p>
    <svg class="chart slice" role="img" aria-label="The six tests along the dashed line"></svg>
    <p class="hint">All tests are at α = ${data.alpha}. Press or drag on any map to move the point.
      Each λ is the square of μ, a path's size in standard errors. The axes are even in μ, which
      spreads out the small effects. Truncated and VG2 are two rivals of the wedge, from Part II.</p>`;

  /* Colour the plane in bands, interpolating `value(i, j)` between the points of the grid. */
  function paint(mu, value, cuts, palette) {
    const canvas = Object.assign(document.createElement("canvas"), { width: PIXELS, height: PIXELS });
    const context = canvas.getContext("2d");
    const cells = range(0.5, PIXELS - 0.5, PIXELS - 1).map((pixel) => {
      const at = (mu.at(-1) * pixel) / PIXELS;
      const i = mu.findLastIndex((m) => m <= at);
      return [i, (at - mu[i]) / (mu[i + 1] - mu[i])];
    });
    cells.forEach(([j, up], y) => {
      const row = mu.map((_, i) => (1 - up) * value(i, j) + up * value(i, j + 1));
      let current = null;
      cells.forEach(([i, along], x) => {
        const here = (1 - along) * row[i] + along * row[i + 1];
        const band = cuts.findLastIndex((cut) => cut <= here) + 1;
        if (band === current) return;
        current = band;
        context.fillStyle = palette[band];
        context.fillRect(x, PIXELS - 1 - y, PIXELS, 1);
      });
    });
    return canvas.toDataURL();
  }

  function drawKey(svg, cuts, palette) {
    const step = svg.getBoundingClientRect().width / palette.length;
    svg.replaceChildren();
    svg.setAttribute("height", 30);
    palette.forEach((fill, i) => draw(svg, "rect", { x: i * step, width: step, height: 11, fill }));
    cuts.forEach((cut, i) => {
      draw(svg, "text", { x: (i + 1) * step, y: 25, class: "tick small" }, minus(cut));
    });
  }

  mount("power-explorer", html, ({ data, root, find, announce }) => {
    const sliders = [...root.querySelectorAll("[type=range]")];
    const mu = data.lam.map(Math.sqrt);
    const format = (m) => m * m;
    const axis = (i, ticks) => ({ from: 0, to: mu.at(-1), ticks, format, label: NAMES[i] });
    const power = (name, i, j) => data.power[name][Math.max(i, j)][Math.min(i, j)] / 1e6;
    const pictures = {};
    const charts = {};

    function redraw() {
      const mode = find("[type=radio]:checked").value;
      const { cuts, label } = MODES[mode];
      const value = (name, i, j) => power(name, i, j) - (mode === "gain" ? power("LR", i, j) : 0);
      const [i, j] = sliders.map((input) => {
        const lam = data.lam[input.valueAsNumber];
        input.setAttribute("aria-valuetext", lam);
        input.parentElement.querySelector("output").textContent = lam;
        return input.valueAsNumber;
      });

      const spoken = data.tests.map(({ name }) => {
        const panel = find(`[data-test="${name}"]`);
        const [x, y] = [axis(0, [0, 1, 2, 3, 4, 5]), axis(1, [0, 1, 2, 3, 4, 5])];
        const chart = axes(panel.querySelector(".chart"), { x, y, left: 36, right: 8, bottom: 36 });
        const href = (pictures[mode + name] ??=
          paint(mu, (a, b) => value(name, a, b), cuts, data.palettes[mode]));
        draw(chart.plot, "image", { href, width: chart.width, height: chart.width });
        for (const kind of ["halo", "cursor"]) {
          chart.line([[mu[i], 0], [mu[i], mu.at(-1)]], { class: kind });
        }
        chart.dot([mu[i], mu[j]], { class: "marker" });
        charts[name] = chart;
        const text = fixed(value(name, i, j), 4);
        panel.querySelector("output").textContent = text;
        return `${name} ${text}`;
      });
      // A map of LR's gain over itself would be blank, so words take its place.
      root.classList.toggle("gains", mode === "gain");
      find(".baseline").textContent = `The baseline. Its power here is ${power("LR", i, j).toFixed(4)}.
        Purple is more than LR's, and orange less.`;
      drawKey(find(".key"), cuts, data.palettes[mode]);

      const curves = data.tests.map(({ name }) => mu.map((m, k) => [m, value(name, i, k)]));
      const heights = curves.flat().map(([, height]) => height);
      const [low, high] = [Math.min(0, ...heights), Math.max(0.04, ...heights)];
      const step = [0.01, 0.02, 0.05, 0.1, 0.2].find((size) => high - low <= 6 * size);
      const [first, last] = [Math.floor(low / step), Math.ceil(1.01 * high / step - 0.05)];
      const ticks = range(first, last, last - first).map((k) => k * step);
      const y = { from: ticks[0], to: ticks.at(-1), ticks, label, format: (v) => v.toFixed(2) };
      const x = axis(1, [0, 1, 2, 3, 4, 5]);
      const slice = axes(find(".slice"), { x, y, height: 240, left: 60 });
      slice.line([[mu[j], y.from], [mu[j], y.to]], { class: "level" });
      data.tests.forEach((test, k) => {
        slice.line(curves[k], stroke(test));
        slice.dot(curves[k][j], { fill: test.color });
      });
      find(".along").textContent = `Along the dashed line, where λ₁ = ${data.lam[i]}`;
      announce(`${label} at ${data.lam[i]} and ${data.lam[j]}: ${spoken.join(", ")}.`);
    }

    root.addEventListener("input", redraw);
    for (const { name } of data.tests) {
      onDrag(find(`[data-test="${name}"] .chart`), (event) => {
        charts[name].locate(event).forEach((at, k) => {
          const distances = mu.map((m) => Math.abs(m - at));
          sliders[k].value = distances.indexOf(Math.min(...distances));
        });
        redraw();
      });
    }
    return redraw;
  });
})();
