/* The search page. It ranks the sections that section_search.py wrote, by BM25 with extra weight
   on titles and on words that stand together. The places that the index names come first, the course's before the rest.
   A formula in their text stands between ⟨ and ⟩, and formulas.js holds its MathML. */
"use strict";

const bookSearch = (() => {
  const SHOWN = 25;
  const SNIPPET_WORDS = 36;
  const WEIGHT = { page: 1.05, section: 1, term: 0.9, result: 0.85, table: 0.8, exercise: 0.65, api: 0.6, reference: 0.4 };
  const IN_OUTPUT = 0.5; // a number that only a cell prints counts as half a mention
  const FORMULA = /(⟨[^⟩]*⟩)/;
  /* A decimal stays whole, and so does the number of an appendix, such as A.1. */
  const WORD = /((?:\d+|\b[aA]|(?<![\p{L}\p{N}]))\.\d+|[\p{L}\p{N}_]+)/gu;
  const DECIMAL = /^\d*\.\d+$/;
  /* What a reader types who wants a name of the package: lr_interval, medtest.LR, SimplyAugmented, power(). */
  const CODE = /_|medtest\.|[a-z][A-Z][a-z]|\(\)/;
  const IGNORED = new Set([
    ...[...stopwords].filter((word) => word !== "no"),
    ..."can do does how i me my s should what when where which why".split(" "),
  ]);
  /* What a reader may type, and the book's word for it. */
  const BOOK_WORDS = {
    α: "alpha", ε: "epsilon", θ: "theta", λ: "lambda", μ: "mu", χ: "chi", eps: "epsilon",
    heteroscedasticity: "heteroskedasticity", heteroscedastic: "heteroskedastic",
    homoscedasticity: "homoskedasticity", homoscedastic: "homoskedastic",
    logistic: "logit", dichotomous: "binary", multiple: "several",
    participants: "people", subjects: "people", noncentral: "noncentrality",
  };

  const stemmer = new Stemmer();
  const stems = new Map();
  function stem(word) {
    if (DECIMAL.test(word)) stems.set(word, word.replace(/^\./, "0."));
    if (!stems.has(word)) {
      const ours = Object.hasOwn(BOOK_WORDS, word) ? BOOK_WORDS[word] : word;
      stems.set(word, stemmer.stemWord(ours.replace(/(..[iy])z(e|ed|es|ing|ation)$/, "$1s$2")));
    }
    return stems.get(word);
  }

  /* The stems of a text. Of a formula, only a lone letter, decimals and the names of Greek letters count. */
  function terms(text) {
    const prose = text.replace(/⟨([^⟩]*)⟩/g, (_, tex) =>
      ` ${tex.match(/^\w$|\d*\.\d+|alpha|epsilon|theta|lambda|chi|(?<=\\)mu/g)?.join(" ") ?? ""} `);
    const plain = prose.toLowerCase().normalize("NFKD").replace(/\p{M}/gu, "").replace(/\bnon-/g, "non")
      .replace(/\btype[ -](i|1|one) error|\bfalse (positive|rejection)/g, "false alarm");
    return (plain.match(WORD) ?? []).filter((word) => !IGNORED.has(word)).map(stem);
  }

  /* How often each term occurs, and each pair of neighbours. */
  function tally(list) {
    const counts = new Map();
    for (const key of [...list, ...pairs(list)]) counts.set(key, (counts.get(key) ?? 0) + 1);
    return counts;
  }
  const pairs = (list) => list.slice(1).map((term, i) => `${list[i]} ${term}`);

  const sections = SECTIONS.map((section) => {
    const title = terms(section.title.replace(/^\d+\. |^medtest\./, ""));
    const text = terms(section.text);
    const numbers = terms(section.numbers.join(" ")).filter((term) => DECIMAL.test(term));
    return {
      ...section,
      inTitle: tally(title), inText: new Map([...numbers.map((number) => [number, IN_OUTPUT]), ...tally(text)]),
      inPage: tally(terms(section.page.replace(/^\d+\. /, ""))),
      teaches: [...section.teaches, ...(section.title.match(/^Exercise [\d.]+/) ?? [])].map((term) => terms(term).join(" ")),
      titleLength: title.length, length: text.length,
    };
  });
  const meanLength = sections.reduce((sum, { length }) => sum + length, 0) / sections.length;
  const holds = (section, key) => section.inText.has(key) || section.inTitle.has(key);

  /* A word that the book lacks may be the start of one that it has. */
  function complete(term) {
    if (term.length < 4 || sections.some((section) => holds(section, term))) return term;
    return [...stems.values()].find((other) => other.startsWith(term)) ?? term;
  }

  function rank(wanted) {
    const keys = [...new Set([...wanted, ...pairs(wanted)])].map((key) => {
      const found = sections.filter((section) => holds(section, key)).length;
      return [key, Math.log(1 + (sections.length - found + 0.5) / (found + 0.5))];
    });
    const scored = sections.map((section) => {
      const damping = 1.2 * (0.5 + (0.5 * section.length) / meanLength);
      let score = 0;
      for (const [key, rarity] of keys) {
        const count = section.inText.get(key) ?? 0;
        const inTitle = section.inTitle.has(key) ? 0.8 + Math.min(1, wanted.length / section.titleLength) : 0;
        score += rarity * ((2.2 * count) / (count + damping) + inTitle + 0.5 * section.inPage.has(key));
      }
      const share = wanted.filter((term) => holds(section, term)).length / wanted.length;
      const taught = section.teaches.includes(wanted.join(" "));
      const tier = Number(taught) + Number(taught && section.course);
      return { section, tier, score: score * share ** 2 * WEIGHT[section.kind] };
    });
    return scored
      .filter(({ tier, score }) => tier > 0 || score > 0)
      .sort((a, b) => b.tier - a.tier || b.score - a.score)
      .map(({ section }) => section);
  }

  /* An entry of the package's reference comes first only when the reader has typed its name as code. */
  function withLeader(found, query) {
    const name = `.${query.trim().replace(/\(\)$/, "")}`;
    const isNamed = ({ kind, title }) => kind === "api" && CODE.test(query) && `.${title}`.endsWith(name);
    const leader = found.find(isNamed) ?? found.find(({ kind }) => kind !== "api");
    return leader ? [leader, ...found.filter((section) => section !== leader)] : found;
  }

  /* Words, each with any formula in it kept whole. */
  const split = (text) => text.match(/(?:⟨[^⟩]*⟩|\S)+/g) ?? [];

  /* The stretch of the text that holds most of the wanted terms, from the start of a sentence. */
  function snippet(text, wanted) {
    const words = split(text);
    const hits = words.map((word) => terms(word).filter((term) => wanted.includes(term)));
    let [best, most] = [0, 0];
    words.forEach((_, i) => {
      const opensSentence = i === 0 || /[.?:]$/.test(words[i - 1]);
      if (!opensSentence && i % 12) return;
      const found = new Set(hits.slice(i, i + SNIPPET_WORDS - 6).flat()).size;
      const worth = found && found + opensSentence / 2;
      if (worth > most) [best, most] = [i, worth];
    });
    const end = best + SNIPPET_WORDS;
    return [best ? "…" : "", ...words.slice(best, end), end < words.length ? "…" : ""].join(" ").trim();
  }

  /* A line of output that holds a wanted number, or else a stretch of the text. */
  function excerpt(section, wanted) {
    const isWanted = (term) => DECIMAL.test(term) && wanted.includes(term);
    return section.numbers.find((line) => terms(line).some(isWanted)) ?? snippet(section.text, wanted);
  }

  /* Add text to an element, with its formulas typeset and the wanted words marked. */
  function write(element, text, wanted) {
    for (const piece of text.split(FORMULA)) {
      if (FORMULA.test(piece)) {
        element.insertAdjacentHTML("beforeend", FORMULAS[piece.slice(1, -1)]);
        continue;
      }
      for (const word of piece.split(WORD)) {
        const marked = terms(word).some((term) => wanted.includes(term));
        element.append(marked ? Object.assign(document.createElement("mark"), { textContent: word }) : word);
      }
    }
    return element;
  }

  function item(section, wanted) {
    const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
    const title = section.kind === "page" ? section.title : `${section.page} › ${section.title}`;
    const row = make("li");
    row.append(
      write(make("a", { href: section.url }), title, []),
      write(make("p", { className: "context" }), excerpt(section, wanted), wanted),
    );
    return row;
  }

  function show(query) {
    const wanted = terms(query).map(complete);
    const found = withLeader(rank(wanted), query);
    document.querySelector("ul.search").replaceChildren(...found.slice(0, SHOWN).map((one) => item(one, wanted)));
    document.querySelector(".search-summary").textContent =
      found.length > SHOWN ? `The best ${SHOWN} of ${found.length} places.`
      : found.length ? `Found in ${found.length} ${found.length > 1 ? "places" : "place"}.`
      : `Nothing was found for “${query}”. Try fewer or other words.`;
  }

  const field = document.querySelector(".bd-search-container input");
  field.value = new URLSearchParams(location.search).get("q") ?? "";
  field.focus();
  if (field.value.trim()) show(field.value);
  return show;
})();
