/* What the calculator finds for two statistics, and the words in which it says so. */
"use strict";

const CalculatorWords = (() => {
  const { significant } = Figures;
  const AUGMENTED = "Simply augmented";
  const SHORT_NAMES = { [AUGMENTED]: "simply-augmented test", LR: "LR test" };
  const FULL_NAMES = {
    [AUGMENTED]: "simply-augmented test (Hillier et al., 2024)",
    LR: "likelihood ratio (LR) test of joint significance",
  };
  const SMALLEST_P = 1e-300; // Below this a p-value may have underflowed.
  const DIGITS = 4;

  const percent = (share) => `${Number((100 * share).toFixed(1))}%`;
  const showP = (p) => (p < SMALLEST_P ? "< 10⁻³⁰⁰" : significant(p, DIGITS));
  const equalsP = (p) => (p < SMALLEST_P ? `p ${showP(p)}` : `p = ${showP(p)}`);

  /* All that is reported of two numbers from TypedNumbers. `decisions` allows for their rounding. */
  function assess(data, level, test, numbers) {
    const t = numbers.map(({ value }) => value);
    const spans = numbers.map(({ span }) => span);
    const [small, large] = Calculator.ordered(t);
    const decide = (name) => [name, Calculator.decision(name, level, spans)];
    return {
      level, test, numbers, t, small, large,
      isTie: small === large && small > 0,
      p: Calculator.pvalues(data.wedge, t),
      range: Calculator.roundingRange(test, data.wedge, spans),
      decisions: Object.fromEntries(Object.keys(level.shapes).map(decide)),
      rejects: (name) => Calculator.rejects(name, level, t),
    };
  }

  const pvalue = (found, name) => (found.isTie && name === AUGMENTED ? "0" : showP(found.p[name]));

  /* Round down (direction −1) or up (+1), so that a range as shown holds the true one. */
  function roundOutwards(p, direction) {
    const nearest = Number(p.toPrecision(DIGITS));
    if (direction * (nearest - p) >= 0) return nearest;
    return nearest + direction * 10 ** (Math.floor(Math.log10(p)) - DIGITS + 1);
  }

  function range({ range: [least, greatest] }) {
    if (greatest < SMALLEST_P) return "below 10⁻³⁰⁰";
    const low = least < SMALLEST_P ? "0" : showP(roundOutwards(least, -1));
    return `between ${low} and ${showP(roundOutwards(greatest, 1))}`;
  }

  const restsOnWedge = (decisions, test) => decisions[test] === "rejects" && decisions.LR === "keeps";

  function verdict({ decisions, level, test }) {
    const [name, at] = [SHORT_NAMES[test], `at the ${percent(level.alpha)} level`];
    if (decisions[test] === "open") {
      return `These digits do not decide the ${name} ${at}. Look for values with more decimals.`;
    }
    const outcome = decisions[test] === "rejects" ? "rejects" : "does not reject";
    const text = `The ${name} ${outcome} “no mediation” ${at}, whatever the rounding.`;
    return restsOnWedge(decisions, test) ? `${text} Only the wedge rejects: see below.` : text;
  }

  /* Two numbers, with enough decimals to tell them apart. */
  function apart(a, b, decimals) {
    while (decimals < 12 && a.toFixed(decimals) === b.toFixed(decimals)) decimals++;
    return [a.toFixed(decimals), b.toFixed(decimals)];
  }

  /* What the decision at the point itself rests on, as {text, warns}. */
  function reason({ isTie, large, level, p, rejects, small, test }) {
    const [c] = apart(level.c, small, 3);
    const [threshold, ratio] = apart(level.shapes[AUGMENTED].b, (small / large) ** 2, 4);
    const unproven = "That does not show that there is no mediation.";
    const tie = `An exact tie gives a simply-augmented p-value of 0, but a tie is nearly always due
      to rounding.`;
    if (rejects("LR")) {
      const both = `Both |t| exceed ${c}, so the LR test rejects, and so does the simply-augmented
        test. The LR interval excludes 0.`;
      return { text: isTie ? `${both} ${tie}` : both, warns: isTie };
    }
    if (test === "LR") {
      const text = `The smaller |t| does not exceed ${c}, so the LR test does not reject, and the LR
        interval includes 0. ${unproven}`;
      return { text: isTie ? `${text} ${tie}` : text, warns: isTie };
    }
    if (rejects(AUGMENTED)) {
      const close = `The two |t| are nearly equal: the smaller square is ${ratio} of the larger, and
        the wedge begins at ${threshold}. A small change in the data can undo this.`;
      const text = `Only the wedge rejects. ${isTie ? tie : close} The LR test does not reject
        (${equalsP(p.LR)}), so report its p-value too. The LR interval includes 0, because it inverts
        the LR test, and the wedge gives no interval.`;
      return { text, warns: true };
    }
    const text = `The smaller |t| does not exceed ${c}, and the two are not close enough for the
      wedge. So neither the LR test nor the simply-augmented test rejects. ${unproven}`;
    if (!Object.keys(level.shapes).some(rejects)) return { text, warns: false };
    return { text: `${text} Another test rejects only because the two |t| are close.`, warns: true };
  }

  /* The indirect effect and its LR interval, in the units of the two paths' standard errors. */
  function effect({ level, t }, paths) {
    const [se1, se2] = paths.map(({ se }) => se.value);
    const [low, high] = Calculator.interval(t, level.c).map(({ value }) => value * se1 * se2);
    // A narrow interval far from 0 needs more digits to tell its ends apart.
    const needed = 2 + Math.ceil(Math.log10(Math.abs(high) / (high - low)));
    const show = (value) => significant(value, Figures.clamp(needed, DIGITS, 13));
    return { estimate: show(t[0] * se1 * t[1] * se2), ends: `${show(low)} to ${show(high)}` };
  }

  const intervalName = (level) => `${percent(1 - level.alpha)} LR interval`;

  function effectSentences(found, paths) {
    const [a, b] = paths.map(({ estimate, se }) => `${estimate.text} (SE ${se.text})`);
    const { estimate, ends } = effect(found, paths);
    const opening = found.decisions.LR === "open" ? "If these digits are exact, the" : "The";
    return `The two paths were a = ${a} and b = ${b}.
      ${opening} indirect effect was ${estimate} (${intervalName(found.level)} ${ends}).`;
  }

  /* The result for a manuscript. `paths` are the two {estimate, se}, if those were typed. */
  function sentence(found, paths) {
    const { decisions, isTie, level, numbers, p, test } = found;
    const hypothesis = `the hypothesis of no mediation at the ${percent(level.alpha)} level`;
    const figures = numbers.map(({ text }, i) => `t${i + 1} = ${text}`);
    const parts = paths ? [effectSentences(found, paths)] : [];
    if (decisions[test] === "open") {
      const digits = paths ? "These digits" : `The digits available (${figures.join(", ")})`;
      parts.push(`${digits} do not decide whether the ${FULL_NAMES[test]} rejects ${hypothesis}.`);
    } else {
      const outcome = decisions[test] === "rejects" ? "rejected" : "did not reject";
      if (!(isTie && test === AUGMENTED)) figures.push(equalsP(p[test]));
      parts.push(`The ${FULL_NAMES[test]} ${outcome} ${hypothesis} (${figures.join(", ")}).`);
    }
    parts.push(`Allowing for rounding, its p-value lies ${range(found)}.`);
    if (test === AUGMENTED) {
      if (restsOnWedge(decisions, test)) parts.push("It rejected only through its augmentation (the wedge).");
      parts.push(`The LR test of joint significance gave ${equalsP(p.LR)}.`);
    }
    parts.push("The statistics were treated as normal, which suits large samples.");
    return parts.join(" ").replace(/\n */g, " ");
  }

  return { AUGMENTED, assess, effect, intervalName, pvalue, range, reason, sentence, verdict };
})();
