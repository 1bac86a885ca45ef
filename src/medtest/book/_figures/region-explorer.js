/* The calculator: its fields, its result, and the one state from which both are drawn. */
"use strict";

(() => {
  const { choice, mount } = Figures;
  const { parse, parseEstimate, parseStandardError, ratio } = TypedNumbers;
  const Words = CalculatorWords;
  const { AUGMENTED } = Words;
  const LONGEST_ENTRY = 100; // as for `medtest pvalue`

  const FIELDS = {
    t1: { label: "t₁", example: "2.60", read: parse },
    t2: { label: "t₂", example: "1.50", read: parse },
    theta1: { label: "Estimate of θ₁", example: "0.520", read: parseEstimate },
    se1: { label: "Standard error of θ₁", example: "0.200", read: parseStandardError },
    theta2: { label: "Estimate of θ₂", example: "0.150", read: parseEstimate },
    se2: { label: "Standard error of θ₂", example: "0.100", read: parseStandardError },
  };
  const ENTRIES = { statistics: ["t1", "t2"], estimates: ["theta1", "se1", "theta2", "se2"] };
  const TESTS = { "simply-augmented": AUGMENTED, LR: "LR" }; // by the package's name for each
  const SWITCHES = { entry: Object.keys(ENTRIES), test: Object.keys(TESTS), view: ["absolute", "signed"] };
  const CAPTIONS = { t1: "t₁, for path a (x → m)", t2: "t₂, for path b (m → y)" };

  const defaultState = (data) => ({
    entry: "statistics",
    test: "simply-augmented",
    alpha: String(data.alpha),
    ...Object.fromEntries(Object.keys(FIELDS).map((name) => [name, ""])),
    view: "absolute",
    draw: `Sobel_LR_${AUGMENTED}`,
    point: "",
  });

  /* Whether the controls could have given this value. A field may hold any line of text. */
  function accepts(data, key, value) {
    if (key in SWITCHES) return SWITCHES[key].includes(value);
    if (key === "alpha") return data.levels.some(({ alpha }) => String(alpha) === value);
    if (key === "point") return CalculatorPlane.isPoint(value);
    if (key === "draw") {
      const isTest = (name) => data.tests.some((test) => test.name === name);
      return value === "" || value.split("_").every(isTest);
    }
    return value.length <= LONGEST_ENTRY && !/[\r\n\ufffd]/.test(value);
  }

  /* A phone's decimal keypad may have no minus sign, which an estimate can need. */
  const field = (id, name) => `<div><label>${CAPTIONS[name] ?? FIELDS[name].label}
    <input type="text" name="${name}" placeholder="e.g. ${FIELDS[name].example}" autocomplete="off"
      spellcheck="false" maxlength="${LONGEST_ENTRY}" aria-describedby="${id}-${name}-note"
      ${name.startsWith("theta") ? "" : 'inputmode="decimal"'}></label>
    <p class="note" id="${id}-${name}-note" data-note="${name}"></p></div>`;

  const fields = (id, entry) => `<div class="fields ${entry}">
    ${ENTRIES[entry].map((name) => field(id, name)).join("")}</div>`;

  const html = (data, id) => `
    ${choice(`${id}-entry`, "What you have", { statistics: "t-statistics", estimates: "Estimates" })}
    ${fields(id, "statistics")}${fields(id, "estimates")}
    <p class="hint paths"></p>
    <div class="settings">
      <label>Level α <select name="alpha" autocomplete="off">
        ${data.levels.map(({ alpha }) => `<option>${alpha}</option>`).join("")}</select></label>
      <div><span aria-hidden="true">Test</span>${choice(`${id}-test`, "Test", TESTS)}</div>
    </div>
    <p class="hint">The book advises LR for a single study.</p>
    <p class="source"></p>
    <div class="results">
      <p class="verdict"></p>
      <p>LR p-value <strong data-p="LR"></strong></p>
      <p>Simply-augmented <span>p-value</span> <strong class="headline" data-p="${AUGMENTED}"></strong></p>
      <p class="rounding"></p>
      <p class="interval"></p>
    </div>
    <p class="message"></p>
    <div class="report">
      <p class="sentence"></p>
      <button type="button" class="copy">Copy this text</button> <span class="copied" aria-live="polite"></span>
    </div>
    ${CalculatorPlane.html(data, id)}`;

  /* The example stands in only while every field is empty, so it never mixes with typed numbers. */
  function readFields(state) {
    const isExample = Object.keys(FIELDS).every((name) => state[name] === "");
    const read = (name) => FIELDS[name].read(isExample ? FIELDS[name].example : state[name]);
    const entries = Object.fromEntries(ENTRIES[state.entry].map((name) => [name, read(name)]));
    if (Object.values(entries).some(({ problem }) => problem)) return { isExample, entries };
    const { t1, t2, theta1, se1, theta2, se2 } = entries;
    if (state.entry === "statistics") return { isExample, entries, numbers: [t1, t2] };
    const paths = [{ estimate: theta1, se: se1 }, { estimate: theta2, se: se2 }];
    return { isExample, entries, paths, numbers: paths.map(({ estimate, se }) => ratio(estimate, se)) };
  }

  /* Say whose numbers the result is for, when that is not plain. */
  function source(state, { isExample, entries, numbers }) {
    if (isExample) {
      const values = Object.values(entries).map(({ text }) => text);
      const example = state.entry === "statistics"
        ? `t₁ = ${values[0]} and t₂ = ${values[1]}`
        : `estimates of ${values[0]} and ${values[2]}, with standard errors ${values[1]} and ${values[3]}`;
      return `This is an example, for ${example}. Type your own numbers above.`;
    }
    if (numbers) return "";
    const isKept = (name) => state[name] !== "" && !(name in entries);
    const other = state.entry === "statistics" ? "Estimates" : "t-statistics";
    const kept = Object.keys(FIELDS).some(isKept) ? ` What you typed under “${other}” is still there.` : "";
    return `Waiting for the numbers.${kept}`;
  }

  function intervalHtml(state, level, found, paths) {
    if (state.entry === "statistics") return "For a confidence interval, choose “Estimates” above.";
    const title = `${Words.intervalName(level)} for θ₁θ₂`;
    if (!found) return `${title} <strong>–</strong>`;
    const { estimate, ends } = Words.effect(found, paths);
    const [t1, t2] = found.numbers.map(({ text }) => text);
    return `${title} <strong>${ends}</strong> The estimate is ${estimate}, with t₁ = ${t1} and t₂ = ${t2}.`;
  }

  /* Copy a paragraph, and return what to tell the reader. A page served without https has no clipboard. */
  async function copy(paragraph) {
    try {
      await navigator.clipboard.writeText(paragraph.textContent);
      return "Copied.";
    } catch {
      getSelection().selectAllChildren(paragraph);
      return "The browser would not copy it. It is selected, for you to copy.";
    }
  }

  mount("region-explorer", html, ({ data, root, find, announce }) => {
    const defaults = defaultState(data);
    const boxes = [...root.querySelectorAll("[type=checkbox]")];
    let state = { ...defaults };
    let isDamaged = false;

    function writeControls() {
      for (const name of [...Object.keys(FIELDS), "alpha"]) find(`[name=${name}]`).value = state[name];
      for (const key of Object.keys(SWITCHES)) find(`[name$=-${key}][value=${state[key]}]`).checked = true;
      for (const box of boxes) box.checked = state.draw.split("_").includes(box.value);
    }

    function readControls() {
      const before = { ...state };
      for (const name of [...Object.keys(FIELDS), "alpha"]) state[name] = find(`[name=${name}]`).value;
      for (const key of Object.keys(SWITCHES)) state[key] = find(`[name$=-${key}]:checked`).value;
      state.draw = boxes.filter((box) => box.checked).map((box) => box.value).join("_");
      // New numbers bring a moved point back to them.
      if (["entry", ...Object.keys(FIELDS)].some((key) => state[key] !== before[key])) state.point = "";
    }

    /* Show the fields that are in use, each with its note, and return the notes. */
    function showFields({ entries }) {
      for (const entry of Object.keys(ENTRIES)) find(`.fields.${entry}`).hidden = entry !== state.entry;
      find(".paths").textContent = state.entry === "statistics"
        ? "The paths a and b are those of PROCESS. Type every digit, final zeros too."
        : "θ₁ and θ₂ are PROCESS's a and b. Type every digit, final zeros too.";
      return Object.entries(entries).map(([name, { empty, note, problem }]) => {
        const isWrong = Boolean(problem) && !empty;
        const text = problem ? `${FIELDS[name].label} ${problem}` : note;
        find(`[name=${name}]`).setAttribute("aria-invalid", isWrong);
        find(`[data-note=${name}]`).textContent = text;
        find(`[data-note=${name}]`).classList.toggle("problem", isWrong);
        find(`[data-note=${name}]`).classList.toggle("reading", Boolean(note));
        return text;
      });
    }

    /* Show the result for the numbers in the fields, and return it in words for a screen reader. */
    function showResult(level, typed, found) {
      const damage = isDamaged ? "This link is damaged, so its numbers were not used. " : "";
      find(".source").textContent = damage + source(state, typed);
      for (const output of root.querySelectorAll(".results [data-p]")) {
        output.textContent = found ? Words.pvalue(found, output.dataset.p) : "–";
      }
      find(".interval").innerHTML = intervalHtml(state, level, found, typed.paths);
      for (const part of [".verdict", ".rounding", ".message"]) find(part).hidden = !found;
      find(".report").hidden = !found || typed.isExample;
      if (!found) return find(".source").textContent;

      const { text, warns } = Words.reason(found);
      const isOpen = [found.decisions[found.test], found.decisions.LR].includes("open");
      const sentence = Words.sentence(found, typed.paths);
      find(".verdict").textContent = (typed.isExample ? "Example: " : "") + Words.verdict(found);
      find(".rounding").textContent =
        `Allowing for rounding, the ${state.test} p-value lies ${Words.range(found)}.`;
      find(".message").textContent = isOpen ? `Suppose that the digits are exact. ${text}` : text;
      find(".message").classList.toggle("caution", warns || isOpen);
      if (sentence !== find(".sentence").textContent) {
        find(".sentence").textContent = sentence;
        find(".copied").textContent = "";
      }
      return `${find(".verdict").textContent} The LR p-value is ${Words.pvalue(found, "LR")}, and the
        simply-augmented p-value ${Words.pvalue(found, AUGMENTED)}.
        ${typed.paths ? find(".interval").textContent : ""} ${warns ? text : ""}`;
    }

    function redraw() {
      const level = data.levels.find(({ alpha }) => String(alpha) === state.alpha);
      const test = TESTS[state.test];
      const typed = readFields(state);
      const found = typed.numbers && Words.assess(data, level, test, typed.numbers);
      const notes = showFields(typed);
      const result = showResult(level, typed, found);
      const moved = showPlane(state, level, test, found, typed.paths);
      announce(moved || [...notes, result].join(" "));
    }

    const showPlane = CalculatorPlane.start({ data, find }, {
      move(point) {
        state.point = point;
        redraw();
      },
      // Browsers limit how often a page may change its address, so a drag is saved at its end.
      rest: () => save(),
    });

    writeControls();
    const save = CalculatorAddress.connect({
      root,
      defaults,
      accepts: (key, value) => accepts(data, key, value),
      current: () => state,
      restore(found) {
        isDamaged = !found;
        state = found ?? { ...defaults };
        writeControls();
        redraw();
      },
    });
    root.addEventListener("input", () => {
      isDamaged = false;
      readControls();
      redraw();
      save();
    });
    find(".copy").addEventListener("click", async () => {
      find(".copied").textContent = await copy(find(".sentence"));
    });
    return redraw;
  });
})();
