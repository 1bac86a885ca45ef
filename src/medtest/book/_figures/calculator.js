/* Decisions, p-values and intervals for the figures, from numbers that medtest wrote into the page. */
"use strict";

const Calculator = (() => {
  /* How many of the sorted `knots` lie below x. */
  function rank(knots, x) {
    let [low, high] = [0, knots.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (knots[middle] < x) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /* Straight lines between the knots, and constant beyond them. */
  function interpolate(knots, values, x) {
    const i = rank(knots, x);
    if (i === 0) return values[0];
    if (i === knots.length) return values[i - 1];
    const share = (x - knots[i - 1]) / (knots[i] - knots[i - 1]);
    return values[i - 1] + share * (values[i] - values[i - 1]);
  }

  /* Each test rejects when min|t| exceeds its boundary at t = max|t|. */
  const BOUNDARIES = {
    Sobel: (t, c) => (t > c * Math.SQRT2 ? c / Math.sqrt(1 - (c / t) ** 2) : t),
    LR: (t, c) => Math.min(t, c),
    "Simply augmented": (t, c, { b }) => Math.min(Math.sqrt(b) * t, c),
    Truncated: (t, c, { b }) => (t < c ? Math.sqrt(b) * t : c),
    Exact: (t, c, { knots }) => knots[rank(knots, t) - 1] ?? 0,
    VG2: (t, c, { knots, values }) => interpolate(knots, values, t),
  };
  const boundary = (name, level, t) => BOUNDARIES[name](t, level.c, level.shapes[name]);
  const ordered = (t) => t.map(Math.abs).sort((a, b) => a - b);

  /* True or false, or null where the test does not exist at this level. */
  function rejects(name, level, t) {
    const [small, large] = ordered(t);
    return name in level.shapes ? small > boundary(name, level, large) : null;
  }

  /* P(|Z| > t) for t ≥ 0: a power series near 0, and Laplace's continued fraction in the tail. */
  function normalTails(t) {
    const density = Math.exp((-t * t) / 2) / Math.sqrt(2 * Math.PI);
    if (t < 2.5) {
      let sum = 0;
      for (let k = 3, term = t; k < 100; term *= (t * t) / k, k += 2) sum += term;
      return 1 - 2 * density * sum;
    }
    let fraction = t;
    for (let k = 100; k > 0; k--) fraction = t + k / fraction;
    return (2 * density) / fraction;
  }

  function pvalues(wedge, t) {
    const [small, large] = ordered(t);
    if (small === 0) return { Sobel: 1, LR: 1, "Simply augmented": 1 };
    const slope = small / large;
    const gap = ((large - small) / large) * (1 + slope);
    const lr = normalTails(small);
    return {
      Sobel: normalTails(small / Math.hypot(1, slope)),
      LR: lr,
      "Simply augmented": Math.min(lr, gap * interpolate(wedge.slope, wedge.quotient, slope)),
    };
  }

  /* The LR interval for μ1μ2: the least and the greatest product within c of the point t. Each end
     is {value, at}, where `at` is a point of the circle that has that product.

     Along the diagonals, p = (a + b)/√2 and q = (a − b)/√2, a product ab is (p² − q²)/2. To raise
     it, move p away from 0 by c cos ω and q towards 0 by c sin ω. The slope in ω has the sign of
     |q|/sin ω − |p|/cos ω − 2c, which falls on (0, π/2), so bisection finds the one peak. */
  function interval([t1, t2], c) {
    function greatest(a, b) {
      const [p, q] = [(a + b) / Math.SQRT2, (a - b) / Math.SQRT2];
      let angle = Math.PI / 4;
      for (let step = Math.PI / 8; step > 1e-17; step /= 2) {
        const slope = Math.abs(q) / Math.sin(angle) - Math.abs(p) / Math.cos(angle) - 2 * c;
        angle = Math.min(angle + Math.sign(slope) * step, Math.PI / 2);
      }
      const dp = (p < 0 ? -c : c) * Math.cos(angle);
      const dq = (q < 0 ? c : -c) * Math.sin(angle);
      return [a + (dp + dq) / Math.SQRT2, b + (dp - dq) / Math.SQRT2];
    }
    const [a, b] = greatest(-t1, t2);
    return [[-a, b], greatest(t1, t2)].map((at) => ({ value: at[0] * at[1], at }));
  }

  /* Rounding leaves each |t| in a span, and the pair in a box. Every test comes nearest to rejecting,
     and is farthest from it, at a corner of that box or where the box meets the diagonal. */
  function extremes([first, second]) {
    const corners = first.flatMap((a) => second.map((b) => [a, b]));
    const highestTie = Math.min(first[1], second[1]);
    const canTie = Math.max(first[0], second[0]) <= highestTie;
    return canTie ? [...corners, [highestTie, highestTie]] : corners;
  }

  /* The least and the greatest p-value of any statistics within two spans. */
  function roundingRange(name, wedge, spans) {
    const found = extremes(spans).map((t) => pvalues(wedge, t)[name]);
    return [Math.min(...found), Math.max(...found)];
  }

  /* "rejects" or "keeps" if all statistics within two spans agree, and "open" if they do not. */
  function decision(name, level, spans) {
    const found = extremes(spans).map((t) => rejects(name, level, t));
    if (found.every(Boolean)) return "rejects";
    return found.some(Boolean) ? "open" : "keeps";
  }

  return { boundary, decision, interval, ordered, pvalues, rejects, roundingRange };
})();
