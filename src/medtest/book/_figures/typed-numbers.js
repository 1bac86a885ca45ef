/* Read numbers as people type and paste them, and keep what their digits leave open. */
"use strict";

const TypedNumbers = (() => {
  // Hyphen, non-breaking hyphen, figure dash, en and em dashes, minus sign, small and wide
  // hyphens, and the soft hyphen: text copied from a PDF has any of these for a minus.
  const DASHES = /[\u2010-\u2014\u2212\ufe63\uff0d\u00ad]/g;
  const NUMBER = /^[+-]?(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;
  const COULD_BE_THOUSANDS = /^[+-]?[1-9]\d{0,2},\d{3}$/;
  // Within these limits no ratio or product of estimates and standard errors overflows.
  const [SMALLEST, LARGEST] = [1e-50, 1e50];

  /* The least and the greatest size that round to digits × 10^exponent. The arithmetic is in
     whole numbers, so that the top of 1.12 is exactly the bottom of 1.13. */
  function roundingSpan(digits, exponent) {
    const tenths = 10n * BigInt(digits);
    return [tenths - 5n, tenths + 5n].map((end) => Math.max(Number(`${end}e${exponent - 1}`), 0));
  }

  /* Say how an entry was read, unless it was written plainly. */
  function reading(signed, typed, text) {
    if (COULD_BE_THOUSANDS.test(signed)) {
      return `Read as ${text}, with a decimal comma. If you mean ${text.replace(".", "")}, leave the comma out.`;
    }
    return typed.replaceAll("-", "−") === text ? "" : `Read as ${text}.`;
  }

  /* A number is {value, span, text, note}. Anything else is {problem}, in words. */
  function parse(entry) {
    const typed = entry.trim();
    if (typed === "") return { problem: "is empty.", empty: true };
    const signed = typed.replace(DASHES, "-").replace(/^([+-])\s+/, "$1");
    const plain = signed.replace(/[,·]/g, ".");
    const match = NUMBER.exec(plain);
    if (!match) {
      if (/^[+-]?\d*\.\d+\.[\d.]*$/.test(plain)) {
        return { problem: "has more than one point or comma. Use one, as the decimal mark." };
      }
      return { problem: "is not a number. Type the number alone, such as 2.31 or −0.8." };
    }
    const [, whole, decimals = "", exponent = "0"] = match;
    const span = roundingSpan(whole + decimals, Number(exponent) - decimals.length);
    if (!Number.isFinite(span[1])) return { problem: "is too large to compute with." };
    const text = plain.replaceAll("-", "−");
    return { value: Number(plain), span, text, note: reading(signed, typed, text) };
  }

  function parseEstimate(entry) {
    const number = parse(entry);
    if (number.problem) return number;
    if (number.span[1] > LARGEST || number.span[1] < SMALLEST) {
      return { problem: "is beyond the range 1e-50 to 1e50. Change the variables' units." };
    }
    return number;
  }

  function parseStandardError(entry) {
    return parse(entry).value <= 0 ? { problem: "must be greater than zero." } : parseEstimate(entry);
  }

  /* The t-statistic of an estimate and its standard error, as a number like those of `parse`. */
  function ratio(estimate, se) {
    // Fourteen digits let 0.3/0.1 tie with 3/1.
    const divide = (top, bottom) => Number((top / bottom).toPrecision(14));
    const value = divide(estimate.value, se.value);
    const span = [divide(estimate.span[0], se.span[1]), divide(estimate.span[1], se.span[0])];
    return { value, span, text: Figures.significant(value, 4) };
  }

  /* A number that nobody rounded. */
  const exact = (value) => ({ value, span: [Math.abs(value), Math.abs(value)] });

  return { exact, parse, parseEstimate, parseStandardError, ratio };
})();
