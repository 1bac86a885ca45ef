/* Set the two paths and n, run studies, and watch how often each test rejects. */
"use strict";

(() => {
  const { axes, fixed, mount, range, stroke, swatch } = Figures;
  const MAIN = "Simply augmented";
  const TESTS = ["LR", "Sobel", MAIN];
  const SIZES = [20, 30, 50, 100, 200, 500, 1000];
  const START = 200; // The presets are for this n.
  const PRESETS = {
    "No path": [0, 0],
    "One path only": [0, 0.35],
    "Two weak paths": [0.05, 0.05],
    "Two clear paths": [0.2, 0.2],
  };
  const BATCH = 10000; // One press runs this many studies, and the plane shows this many.
  const MOST = 100000;
  const SETTLED = 2000; // With fewer studies the message draws no conclusion.
  const DURATION = 4000; // milliseconds for a batch
  const GREY = "#808890"; // seen on both light and dark paper

  const count = (k) => k.toLocaleString("en-GB");
  const percent = (share) => `${(100 * share).toFixed(share < 0.1 ? 2 : 1)}%`;
  const times = (k) => (k === 1 ? "once" : `${count(k)} times`);
  const chosen = (data) => TESTS.map((name) => data.tests.find((test) => test.name === name));

  const slider = (id, name, label, spoken, attributes) => `<div class="slider">
    <label for="${id}-${name}">${label} = <output aria-live="off"></output></label>
    <input id="${id}-${name}" name="${name}" type="range" min="0" ${attributes}
      aria-label="${spoken}" autocomplete="off"></div>`;

  const path = 'max="0.5" step="0.01" value="0"';
  const preset = (name) => `<button type="button" value="${name}">${name}</button>`;
  const row = (test) => `<tr data-test="${test.name}">
    <th scope="row">${swatch(test)} ${test.name}</th><td class="count"></td><td class="rate"></td></tr>`;

  const html = (data, id) => `
    <div class="buttons presets" role="group" aria-label="Examples">
      ${Object.keys(PRESETS).map(preset).join("")}</div>
    ${slider(id, "theta1", "x → m: θ₁", "Path from x to m, theta 1", path)}
    ${slider(id, "theta2", "m → y: θ₂", "Path from m to y, theta 2", path)}
    ${slider(id, "n", "People: n", "People in each study, n",
      `max="${SIZES.length - 1}" value="${SIZES.indexOf(START)}"`)}
    <div class="buttons">
      <button type="button" class="one">Run 1 study</button>
      <button type="button" class="many"></button>
      <button type="button" class="clear">Clear</button>
    </div>
    <div class="columns">
      <div class="cloud">
        <svg class="chart points" role="img"
          aria-label="The two t-statistics of each study, and the regions where the tests reject"></svg>
        <canvas aria-hidden="true"></canvas>
      </div>
      <div>
        <table>
          <thead><tr><th scope="col" class="total"></th>
            <th scope="col">Rejects</th><th scope="col">Share</th></tr></thead>
          <tbody>${chosen(data).map(row).join("")}</tbody>
        </table>
        <svg class="chart rates" role="img"
          aria-label="Each test's share of rejections, as the studies add up"></svg>
      </div>
    </div>
    <p class="message"></p>
    <p class="hint">Each dot is a study. LR rejects in the green corners, Sobel beyond the dotted
      curves, and the simply-augmented test in the corners and the orange wedges.</p>`;

  /* Studies at one setting: their points, each test's rejections, and the history of its share. */
  function tally(level, paths) {
    const dots = [];
    const counts = TESTS.map(() => 0);
    const history = [];
    const shares = () => counts.map((k) => k / dots.length);
    function add(study) {
      const t = study(...paths);
      const rejects = TESTS.map((name) => Calculator.rejects(name, level, t));
      rejects.forEach((yes, i) => (counts[i] += yes));
      dots.push({ t, rejects });
      // The history is drawn on a log scale, so steps of 2% are fine enough.
      if (dots.length >= 1.02 * (history.at(-1)?.[0] ?? 0)) history.push([dots.length, shares()]);
    }
    return { add, counts, dots, history, paths, shares };
  }

  function drawCloud(svg, canvas, tests, level, { dots, paths }, n) {
    const reach = Math.max(...paths) * Math.sqrt(n) + 3.2;
    const step = reach > 8 ? 4 : 2;
    const [from, to] = [-4, step * Math.ceil(reach / step)];
    const ticks = range(from, to, (to - from) / step);
    const [x, y] = ["t₁", "t₂"].map((label) => ({ from, to, ticks, label }));
    const chart = axes(svg, { x, y, left: 42 });
    Regions.draw(chart, tests, level, to, true);

    const scale = window.devicePixelRatio;
    canvas.width = scale * canvas.clientWidth;
    canvas.height = scale * canvas.clientHeight;
    const pen = canvas.getContext("2d");
    pen.scale(scale, scale);
    const inside = ({ t }) => t.every((value) => from < value && value < to);
    const shown = dots.slice(-BATCH).filter(inside);
    // Dots shrink and fade as they crowd, so that the regions still show through.
    const crowd = Math.log(shown.length + 1) / Math.log(BATCH);
    const colour = ({ rejects }) => tests.find((_, i) => rejects[i])?.color ?? GREY;
    for (const fill of [GREY, ...tests.map(({ color }) => color)]) {
      const layer = shown.filter((dot) => colour(dot) === fill);
      const own = Math.log(layer.length + 1) / Math.log(BATCH);
      const radius = 3.2 - 2.2 * (fill === GREY ? crowd : (crowd + own) / 2);
      pen.fillStyle = fill;
      pen.globalAlpha = fill === GREY ? 1 - 0.7 * crowd : 1;
      for (const { t } of layer) {
        pen.beginPath();
        pen.arc(...chart.offset(t), radius, 0, 2 * Math.PI);
        pen.fill();
      }
    }
    if (dots.length && dots.length < SETTLED && inside(dots.at(-1))) {
      chart.dot(dots.at(-1).t, { class: "latest", r: 7 });
    }
  }

  function drawRates(svg, tests, alpha, { dots, history, shares }) {
    const decades = dots.length > BATCH ? 5 : 4;
    const x = { from: 1, to: decades, ticks: range(1, decades, decades - 1), label: "studies so far" };
    x.format = (power) => count(10 ** power);
    const highest = dots.length >= 100 ? Math.max(...shares()) : 0;
    const to = [0.1, 0.2, 0.4].find((top) => highest < 0.85 * top) ?? 1;
    const y = { from: -0.02 * to, to: 1.02 * to, ticks: range(0, to, to < 1 ? 2 : 4) };
    Object.assign(y, { label: "share rejected", format: (share) => `${Math.round(100 * share)}%` });
    const chart = axes(svg, { x, y, height: 190, left: 54, right: 24 });
    chart.line([[1, alpha], [decades, alpha]], { class: "level" });
    if (!dots.length) return;
    const steps = [...history, [dots.length, shares()]];
    tests.forEach((test, i) => {
      chart.line(steps.map(([k, share]) => [Math.log10(k), share[i]]), stroke(test));
    });
  }

  /* What the studies so far show, as [kind of message, text]. */
  function verdict(alpha, { counts, dots, paths, shares }, n, running) {
    const total = dots.length;
    const isNull = paths.includes(0);
    const truth = isNull
      ? "There is no mediation here, so every rejection is a false alarm."
      : "There is mediation here, so every rejection is a discovery.";
    if (running) return ["", truth];
    if (!total) return ["", `${truth} How often will a 5% test reject? Guess, then run the studies.`];
    if (total < SETTLED) {
      const { t, rejects } = dots.at(-1);
      const [t1, t2] = t.map((value) => fixed(value, 2));
      const names = TESTS.filter((_, i) => rejects[i]).join(", ") || "none";
      return ["", `Study ${count(total)} gave t₁ = ${t1} and t₂ = ${t2}.
        Tests that reject: ${names}. ${truth}`];
    }

    const [share] = shares();
    const seen = `${truth} The LR test rejected ${times(counts[0])} in ${count(total)} studies`;
    const noise = 3 * Math.sqrt((alpha * (1 - alpha)) / total);
    if (!isNull) {
      const power = `${seen}, so its power is about ${percent(share)}.`;
      if (share > alpha - noise) return ["", power];
      return ["caution", `${power} Ignoring the data and rejecting at random, one time in twenty,
        would find the effect more often.`];
    }
    if (share < alpha - noise) {
      const next = paths.some(Boolean) ? "" : " Now make one path strong.";
      return ["caution", `${seen}: ${percent(share)}, where 5% was promised.${next}`];
    }
    if (share > alpha + noise) {
      return ["caution", `${seen}: ${percent(share)}, which is over 5%. The threshold 1.96 is meant
        for large samples, and with ${count(n)} people it is a little too low.`];
    }
    return ["found", `${seen}: ${percent(share)}, close to the 5% that was promised.`];
  }

  mount("study-sampler", html, ({ data, root, find, announce }) => {
    const tests = chosen(data);
    const sliders = [...root.querySelectorAll("[type=range]")];
    const presets = [...root.querySelectorAll(".presets button")];
    const paths = () => sliders.slice(0, 2).map((input) => input.valueAsNumber);
    let n = START;
    let studies = [];
    let results = tally(data.level, paths());
    let frame = null; // of the animation, while a batch is running

    function redraw() {
      const total = studies.length;
      const values = [...paths().map((theta) => theta.toFixed(2)), count(n)];
      sliders.forEach((input, i) => {
        input.setAttribute("aria-valuetext", values[i]);
        input.parentElement.querySelector("output").textContent = values[i];
      });
      for (const button of presets) {
        const isSet = n === START && String(PRESETS[button.value]) === String(paths());
        button.setAttribute("aria-pressed", isSet);
      }
      const more = total >= MOST ? "Start again" : `Run ${count(BATCH)}`;
      find(".many").textContent = frame ? "Stop" : more;
      find(".total").textContent = total === 1 ? "1 study" : `${count(total)} studies`;
      TESTS.forEach((name, i) => {
        find(`[data-test="${name}"] .count`).textContent = count(results.counts[i]);
        find(`[data-test="${name}"] .rate`).textContent = total ? percent(results.shares()[i]) : "–";
      });
      drawCloud(find(".points"), find("canvas"), tests, data.level, results, n);
      drawRates(find(".rates"), tests, data.alpha, results);
      const [kind, text] = verdict(data.alpha, results, n, frame !== null);
      find(".message").className = `message ${kind}`;
      find(".message").textContent = text;
      if (!frame) announce(text);
    }

    function growTo(total) {
      while (studies.length < Math.min(total, MOST)) {
        studies.push(Studies.draw(n));
        results.add(studies.at(-1));
      }
    }

    function stop() {
      cancelAnimationFrame(frame);
      frame = null;
    }

    function clear() {
      stop();
      studies = [];
      results = tally(data.level, paths());
    }

    /* The first studies fall one by one, and the rest ever faster. */
    function runBatch() {
      if (studies.length >= MOST) clear();
      const [before, began] = [studies.length, performance.now()];
      if (matchMedia("(prefers-reduced-motion: reduce)").matches) return growTo(before + BATCH);
      const advance = () => {
        const done = Math.min((performance.now() - began) / DURATION, 1);
        growTo(before + Math.round(BATCH * (before ? done : BATCH ** (done - 1))));
        frame = done < 1 && root.isConnected ? requestAnimationFrame(advance) : null;
        redraw();
      };
      frame = requestAnimationFrame(advance);
    }

    /* New paths meet the same luck, so that the cloud slides; a new n needs new studies. */
    function resettle() {
      const size = SIZES[sliders[2].valueAsNumber];
      if (size !== n) studies = studies.map(() => Studies.draw(size));
      n = size;
      results = tally(data.level, paths());
      studies.forEach(results.add);
    }

    const on = (element, type, act) => element.addEventListener(type, () => (act(), redraw()));
    on(root, "input", resettle);
    on(find(".many"), "click", () => (frame ? stop() : runBatch()));
    on(find(".clear"), "click", clear);
    on(find(".one"), "click", () => {
      if (studies.length >= MOST) clear();
      stop();
      growTo(studies.length + 1);
    });
    for (const button of presets) {
      on(button, "click", () => {
        [...PRESETS[button.value], SIZES.indexOf(START)].forEach((v, i) => (sliders[i].value = v));
        resettle();
      });
    }
    return redraw;
  });
})();
