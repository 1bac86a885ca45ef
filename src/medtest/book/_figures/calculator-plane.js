/* The lower half of the calculator: the regions, a point to move, and each test's decision there.
   Moving the point changes nothing above it, so the reader's numbers and their result stay. */
"use strict";

const CalculatorPlane = (() => {
  const { axes, choice, clamp, fixed, onArrows, onDrag, range, swatch } = Figures;
  const { AUGMENTED, effect, intervalName, pvalue, reason } = CalculatorWords;
  const ABSENT = { Exact: "exists only if 1/α is whole", VG2: "exists only at α = 0.05" };
  const DECISIONS = { rejects: "rejects", keeps: "does not reject", open: "digits do not decide" };
  const [NEAREST_EDGE, FARTHEST_EDGE] = [4, 12]; // of the chart, which grows to hold the point

  const row = (test) => `<tr data-test="${test.name}">
    <th scope="row"><label><input type="checkbox" value="${test.name}" aria-label="Draw ${test.name}"
      autocomplete="off">${swatch(test)}<span>${test.name}</span></label></th>
    <td class="decision"></td></tr>`;

  const html = (data, id) => `
    <div class="columns">
      <div>
        <div class="plane">
          <svg class="chart" role="img" aria-label="The regions where the ticked tests reject"></svg>
          <div class="handle" tabindex="0" role="application"
            aria-label="The point. Arrow keys move it by 0.01, or by 0.1 with Shift."></div>
        </div>
        ${choice(`${id}-view`, "View", { absolute: "Absolute values", signed: "Whole plane" })}
        <p class="hint">Drag the point to try other statistics. What you typed will stay.</p>
      </div>
      <div>
        <div class="moved" hidden><p></p><button type="button">Put the point back</button></div>
        <table>
          <thead><tr><th scope="col">Test (tick to draw)</th><th scope="col" class="whose"></th></tr></thead>
          <tbody>${data.tests.map(row).join("")}</tbody>
        </table>
        <p class="hint sobel"></p>
        <p class="hint moved-reason"></p>
      </div>
    </div>`;

  const toPoint = (text) => (text ? text.split("_").map(Number) : null);
  const isPoint = (text) => /^(-?\d{1,2}\.\d\d_-?\d{1,2}\.\d\d)?$/.test(text);

  function describeMoved(found, paths) {
    const [t1, t2] = found.t.map((value) => fixed(value, 2));
    const text = `You moved the point to t₁ = ${t1} and t₂ = ${t2}. There the LR p-value is
      ${pvalue(found, "LR")}, and the simply-augmented p-value ${pvalue(found, AUGMENTED)}.`;
    if (!paths) return text;
    return `${text} With the same standard errors, the ${intervalName(found.level)} is
      ${effect(found, paths).ends}.`;
  }

  /* `move` gets the point's new place as text, or "" to put it back. `rest` follows the last move. */
  function start({ data, find }, { move, rest }) {
    const handle = find(".handle");
    let chart, limit, signed, t;

    function drawChart(state, level, typed) {
      const from = signed ? -limit : 0;
      const ticks = range(from, limit, 4);
      const axis = (name) => ({ from, to: limit, ticks, label: signed ? name : `|${name}|` });
      chart = axes(find(".chart"), { x: axis("t₁"), y: axis("t₂"), left: 42 });
      const ticked = state.draw.split("_");
      const shown = ({ name }) => name in level.shapes && ticked.includes(name);
      Regions.draw(chart, data.tests.filter(shown), level, limit, signed);

      const onChart = (point) => point.map((value) => clamp(signed ? value : Math.abs(value), from, limit));
      if (typed && state.point) chart.dot(onChart(typed.t), { class: "home", r: 6 });
      handle.hidden = !t;
      if (!t) return;
      const [left, top] = chart.offset(onChart(t));
      Object.assign(handle.style, { left: `${left}px`, top: `${top}px` });
      if (t.some((value) => Math.abs(value) > limit)) chart.note([limit, from], "point is off the chart");
    }

    function fillTable(level, found) {
      for (const { name } of data.tests) {
        const cell = find(`[data-test="${name}"] .decision`);
        const decision = found?.decisions[name];
        cell.textContent = name in level.shapes ? (DECISIONS[decision] ?? "–") : ABSENT[name];
        cell.classList.toggle("rejects", decision === "rejects");
      }
      find(".sobel").innerHTML = `Sobel p-value
        <span data-p="Sobel">${found ? pvalue(found, "Sobel") : "–"}</span>`;
    }

    /* Draw the state, given what was found for the typed numbers. Return the words for a moved point. */
    function show(state, level, test, typed, paths) {
      const point = toPoint(state.point);
      const moved = point && CalculatorWords.assess(data, level, test, point.map(TypedNumbers.exact));
      signed = state.view === "signed";
      t = point ?? typed?.t;
      const reach = Math.max(0, ...[...(typed?.t ?? []), ...(point ?? [])].map(Math.abs));
      limit = clamp(NEAREST_EDGE * Math.ceil(reach / NEAREST_EDGE), NEAREST_EDGE, FARTHEST_EDGE);
      drawChart(state, level, typed);
      fillTable(level, moved ?? typed);

      const words = moved ? [describeMoved(moved, paths), reason(moved).text] : ["", ""];
      find(".whose").textContent = moved ? "At the moved point" : "Decision";
      find(".moved").hidden = !moved;
      [find(".moved p").textContent, find(".moved-reason").textContent] = words;
      return words.join(" ").trim();
    }

    /* The view of absolute values keeps the signs. */
    function moveTo(place) {
      const sign = (i) => (!signed && t?.[i] < 0 ? -1 : 1);
      move(place.map((value, i) => (sign(i) * value).toFixed(2)).join("_"));
    }

    onDrag(find(".plane"), (event) => {
      moveTo(chart.locate(event));
      if (event.type === "pointerup") handle.focus({ preventScroll: true });
    });
    onArrows(handle, 0.01, (step) => {
      const next = t.map((value, i) => (signed ? value : Math.abs(value)) + step[i]);
      moveTo(next.map((value) => clamp(value, signed ? -limit : 0, limit)));
    });
    for (const type of ["pointerup", "pointercancel", "keyup"]) find(".plane").addEventListener(type, rest);
    find(".moved button").addEventListener("click", () => {
      move("");
      rest();
      // The button has gone, so the focus needs a new home.
      (handle.hidden ? find("[type=checkbox]") : handle).focus({ preventScroll: true });
    });
    return show;
  }

  return { html, isPoint, start };
})();
