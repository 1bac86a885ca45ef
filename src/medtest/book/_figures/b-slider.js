/* Move b and watch the chance of a false alarm, to find the optimal b by hand. */
"use strict";

(() => {
  const { axes, minus, mount, range, significant, stroke } = Figures;
  const STEP = 0.0001;
  const ZOOMS = [0.05, 0.005, 0.0005, 0.00005];
  const NEAR = 16; // The magnifier shows λ up to here.

  const nudge = (step) => `<button type="button" value="${step}"
    aria-label="${step < 0 ? "Lower" : "Raise"} b by ${Math.abs(step)}"
    >${step < 0 ? minus(step) : `+${step}`}</button>`;

  const html = (data, id) => `
    <div class="slider">
      <label for="${id}">b = <output aria-live="off"></output></label>
      <input id="${id}" type="range" min="${data.range[0]}" max="${data.range[1]}" step="${STEP}"
        value="${data.range[1]}" aria-label="b" autocomplete="off">
    </div>
    <div class="nudges">${[-0.01, -0.001, -STEP, STEP, 0.001, 0.01].map(nudge).join("")}</div>
    <div class="columns">
      <div><p class="title">Chance of a false alarm</p>
        <svg class="chart whole" role="img"
          aria-label="Chance of a false alarm against lambda, with a line at alpha"></svg></div>
      <div><p class="title zoom"></p>
        <svg class="chart close" role="img" aria-label="The same curve, magnified near alpha"></svg></div>
    </div>
    <p class="message"></p>`;

  /* D(b, λ) on the grid of λ, from its Chebyshev series in b. */
  function discrepancy({ range: [low, high], series }, b) {
    const angle = Math.acos((2 * (b - low)) / (high - low) - 1);
    return series.map((terms) => terms.reduce((sum, a, k) => sum + a * Math.cos(k * angle), 0));
  }

  /* The top of the hump near the origin, as [λ, D], or null when the curve only rises there. */
  function hump(mu, d) {
    const i = d.findIndex((here, k) => here > d[k + 1]);
    if (i < 0 || mu[i] ** 2 > NEAR) return null;
    if (i === 0) return [0, d[0]];
    // The vertex of the parabola through three points of the grid.
    const slope = (d[i + 1] - d[i - 1]) / 2;
    const shift = slope / (2 * d[i] - d[i - 1] - d[i + 1]);
    return [(mu[i] + shift * (mu[1] - mu[0])) ** 2, d[i] + (slope * shift) / 2];
  }

  function verdict({ alpha, optimal }, b, top) {
    const height = top && significant(Math.abs(top[1]), 2);
    if (Math.abs(b - optimal) <= STEP / 2) {
      return ["found", `Found it. The hump is only ${height} ${top[1] > 0 ? "above" : "below"} α,
        and no four-decimal b brings it closer. A finer search gives b = ${optimal.toFixed(7)}.`];
    }
    if (b < optimal) {
      return ["caution", `Too small. At λ = ${top[0].toFixed(1)} the test gives a false alarm
        more often than α = ${alpha} allows, by ${height}. Raise b.`];
    }
    if (b === 1) {
      return ["", `With b = 1 this is the LR test, which rejects far less often than α = ${alpha}
        allows. Lower b as far as you can without lifting the curve above the dashed line.`];
    }
    const room = top ? `The hump stays ${height} below α` : "Near the origin the curve stays below α";
    return ["", `${room}, so there is room to gain power. Lower b.`];
  }

  mount("b-slider", html, ({ data, root, find, announce }) => {
    const slider = find("input");
    const { alpha, mu } = data;
    const line = stroke(data.tests.find(({ name }) => name === "Simply augmented"));

    function panel(svg, end, y, points, top) {
      const x = { from: 0, to: end, ticks: range(0, end, 4), label: "λ = μ²" };
      const chart = axes(svg, { x, y, height: 250, left: 60, top: 8 });
      const excess = points.map(([lam, nrp]) => [lam, Math.max(nrp, alpha)]);
      chart.line([[0, alpha], ...excess, [excess.at(-1)[0], alpha]], { class: "excess" });
      chart.line([[0, alpha], [end, alpha]], { class: "level" });
      chart.line(points, line);
      chart.note([end, alpha], "α");
      if (top) chart.dot([top[0], alpha + top[1]], { fill: line.stroke });
      return chart;
    }

    function redraw() {
      const b = slider.valueAsNumber;
      const d = discrepancy(data, b);
      const top = hump(mu, d);
      const points = mu.map((m, i) => [m * m, alpha + d[i]]);

      // Magnify as far as keeps the highest point of the near part in view.
      const highest = Math.max(...d.filter((_, i) => mu[i] ** 2 <= NEAR / 2));
      const half = ZOOMS.findLast((zoom) => Math.abs(highest) < 0.9 * zoom) ?? ZOOMS[0];
      const [from, to] = [alpha - half, alpha + half];
      const decimals = ZOOMS.indexOf(half) + 2;
      const format = (value) => value.toFixed(decimals);
      panel(find(".close"), NEAR, { from, to, ticks: [from, alpha, to], format }, points, top);
      find(".zoom").textContent = `Magnified: within ${half.toFixed(decimals)} of α`;

      const y = { from: 0, to: 0.1, ticks: range(0, 0.1, 4), format: (value) => value.toFixed(3) };
      const whole = panel(find(".whole"), 32, y, points, top);
      whole.line([[0, from], [NEAR, from], [NEAR, to], [0, to]], { class: "lens" });

      const [kind, text] = verdict(data, b, top);
      find("output").textContent = b.toFixed(4);
      find(".message").className = `message ${kind}`;
      find(".message").textContent = text;
      announce(`b = ${b.toFixed(4)}. ${text}`);
    }

    slider.addEventListener("input", redraw);
    for (const button of root.querySelectorAll("button")) {
      button.addEventListener("click", () => {
        slider.value = (slider.valueAsNumber + Number(button.value)).toFixed(4);
        redraw();
      });
    }
    return redraw;
  });
})();
