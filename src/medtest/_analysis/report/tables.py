"""A result as tables: for a terminal (ASCII apart from names), and for a notebook or the site."""

import html
import math
import textwrap
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from medtest._analysis.findings import OnePath, Path, SeveralPaths, Study, Verdict, verdicts
from medtest._analysis.report.sentence import headline, p_number, percent, several_headline
from medtest._names import listed, printable, quoted

_WIDTH = 76
_RULE = "1px solid rgba(128, 128, 128, 0.55)"  # Grey shows on a light page and on a dark one.

# A header, then rows. A row with one cell is a remark on the row above.
Table = list[list[str]]


class Layout(NamedTuple):
    """What is shown, whatever the medium."""

    title: str
    verdict: str
    facts: list[tuple[str, str]]
    tables: list[Table]
    notes: tuple[str, ...]


def one_path(r: OnePath) -> Layout:
    effects = [["Effect", "estimate", "s.e.", "t", "p-value", "z"]]
    labels = ["x -> m (t1)", "m -> y (t2)", "direct"]
    for label, (_, row) in zip(labels, r.to_frame().iterrows(), strict=False):
        numbers = [_figure(row.estimate), _figure(row.se), f"{row.t:.3f}"]
        if not math.isnan(row.estimate):  # An index of moderated mediation may have no direct one.
            effects.append([label, *numbers, p_number(row.pvalue, r.alpha), f"{row.z:.3f}"])
    effects.append(["indirect", _figure(r.indirect_effect), "", "", "", ""])
    tests = [["Test of no mediation", "p-value", f"at {percent(r.alpha)}"]]
    chosen = "LR" if r.test == "LR" else "Simply augmented"
    pvalues = {chosen: r.pvalue, "LR": r.lr_pvalue, "Sobel": r.sobel_pvalue}
    if r.cautious_pvalue is not None and r.cov_type != "cautious":
        pvalues[f"{chosen}, cautious"] = r.cautious_pvalue
    for name, p in pvalues.items():
        tests.append([name, p_number(p, r.alpha), "reject" if p <= r.alpha else "do not reject"])
    intervals = [["Indirect effect", "low", "high"]]
    for name, ends in {"LR interval": r.lr_interval, "bootstrap": r.interval}.items():
        if ends:
            intervals.append([f"{percent(1 - r.alpha)} {name}", *map(_figure, ends)])
    title = printable(f"Mediation test: {r.x} -> {r.m} -> {r.y}")
    tables = [tests, effects, intervals, _columns(r)]
    return Layout(title, headline(r), list(_facts(r, [r])), tables, r.notes)


def several_paths(r: SeveralPaths) -> Layout:
    def pvalues(of: Path | Verdict) -> list[str]:
        three = of.pvalue, of.lr_pvalue, of.cautious_pvalue
        return ["" if p is None else p_number(p, r.alpha, digits=3) for p in three]

    names, coverage = ["p-value", "LR p", "cautious p"], percent(1 - r.alpha)
    adjusted, tests = [["Holm-adjusted", *names, "reject"]], [["Not adjusted", *names]]
    paths = [["Path", "x -> m", "t1", "m -> y", "t2"]]
    indirect = [[f"Indirect, {coverage}", "estimate", "LR low", "LR high"]]
    indirect[0] += ["boot low", "boot high"] * bool(r.bootstrap)
    for p, verdict in zip(r.paths, verdicts(r.paths, r.alpha), strict=True):
        label = _short(p.m if len(r.effects) == 1 else f"{p.arm} -> {p.m}")
        adjusted.append([label, *pvalues(verdict), "yes" if p.holm_reject else "no"])
        tests.append([label, *pvalues(p)])
        paths.append([label, _figure(p.theta1), f"{p.t1:.3f}", _figure(p.theta2), f"{p.t2:.3f}"])
        estimates = p.indirect_effect, *p.lr_interval, *(p.interval or ())
        indirect.append([label, *map(_figure, estimates)])
    totals = [["Effect", "estimate", "s.e.", *["boot low", "boot high"] * bool(r.bootstrap)]]
    for e in r.effects:
        rows = {
            "total indirect": (e.total_indirect_effect, None, *(e.interval or ())),
            "direct": (e.direct_effect, e.direct_se),
            "total": (e.total_effect, e.total_se),
        }
        for name, numbers in rows.items():
            if numbers[0] is not None:
                label = f"{_short(e.arm)}: {name}" if len(r.effects) > 1 else name
                totals.append([label, *map(_figure, numbers), "", ""][: len(totals[0])])
    title = printable(f"Mediation paths: {r.x} -> {', '.join(r.mediators)} -> {r.y}")
    tables = [adjusted, tests, paths, indirect, totals, _columns(r)]
    return Layout(title, several_headline(r), list(_facts(r, r.paths)), tables, r.notes)


def as_text(layout: Layout) -> str:
    """Lay a result out for a terminal."""
    lines = [layout.title, *_wrap(layout.verdict), ""]
    for label, fact in layout.facts:
        lines += _wrap(f"{label}: {fact}")
    for table in filter(lambda table: len(table) > 1, layout.tables):
        full = [row for row in table if len(row) > 1]
        widths = [max(map(len, column)) for column in zip(*full, strict=True)]
        lines.append("")
        for label, *cells in table:
            padded = (cell.rjust(width) for cell, width in zip(cells, widths[1:], strict=False))
            line = "  ".join([label.ljust(widths[0]), *padded]).rstrip()
            lines += [line] if cells else _wrap(f"  {label}")
    for note in layout.notes:
        lines += ["", *_wrap(f"Note: {note}")]
    return "\n".join(lines)


def as_html(layout: Layout) -> str:
    """Lay a result out for a page. The last two classes keep MathJax off names with a ``$``."""
    parts = [
        _tag("div", _text(layout.title), "font-weight: 700; font-size: 1.05em"),
        _tag("div", _text(layout.verdict), "margin-bottom: 0.6em"),
    ]
    parts += [_html_table(table) for table in layout.tables if len(table) > 1]
    facts = (f"<strong>{label}:</strong> {_text(fact)}" for label, fact in layout.facts)
    parts.append(_tag("div", "<br>".join(facts), "font-size: 0.88em"))
    aside = (
        "margin-top: 0.6em; padding: 0.35em 0.7em; font-size: 0.92em; "
        "border-left: 4px solid #e69f00; background-color: rgba(230, 159, 0, 0.12)"
    )
    for note in layout.notes:
        parts.append(_tag("div", f"<strong>Note.</strong> {_text(note)}", aside, ' role="note"'))
    frame = f"border: {_RULE}; border-radius: 6px; padding: 0.7em 0.9em; max-width: 46em"
    classes = ' class="medtest-result tex2jax_ignore mathjax_ignore"'
    return _tag("div", "".join(parts), f"{frame}; overflow-wrap: anywhere", classes)


def _html_table(table: Table) -> str:
    def row(cells: list[str], kind: str, scope: str) -> str:
        if len(cells) == 1:
            style = "text-align: left; white-space: normal; padding-left: 1.5em; font-size: 0.92em"
            return _tag("td", _text(cells[0]), style, f' colspan="{len(table[0])}"')
        # Labels and headings may wrap, and numbers may not, so that a table fits a phone.
        cell = "padding: 0.3em min(0.6em, 0.8vw); text-align:"
        label = f"{cell} left; white-space: normal; min-width: 5.4em"
        first = _tag("th", _text(cells[0]), label, f' scope="{scope}"')
        wrap = "normal" if kind == "th" else "nowrap"
        rest = f"{cell} right; overflow-wrap: normal; white-space: {wrap}"
        return first + "".join(_tag(kind, _text(each), rest) for each in cells[1:])

    body = "".join(f"<tr>{row(cells, 'td', 'row')}</tr>" for cells in table[1:])
    inner = f"<thead><tr>{row(table[0], 'th', 'col')}</tr></thead><tbody>{body}</tbody>"
    style = f"margin: 0 0 0.8em; table-layout: auto; border-bottom: {_RULE}"
    style += "; font-size: clamp(11px, 3vw, 0.9em)"
    shown = _tag("table", inner, style, ' class="dataframe"')
    return _tag("div", shown, "overflow-x: auto", ' tabindex="0"')  # so that keys can scroll it


def _tag(name: str, content: str, style: str, attributes: str = "") -> str:
    return f'<{name}{attributes} style="{style}">{content}</{name}>'


def _text(text: str) -> str:
    return html.escape(text.replace(" -> ", " → "))


def _facts(r: Study, paths: Sequence[Path]) -> Iterator[tuple[str, str]]:
    dropped = f", {r.n_dropped} dropped for missing values" if r.n_dropped else ""
    yield "Rows", f"{r.nobs} used{dropped}"
    if r.n_clusters:
        yield "Clusters", f"{r.n_clusters}" + (f", by {printable(r.cluster)}" if r.cluster else "")
    if r.weights:
        yield "Sampling weights", printable(r.weights)
    if r.covariates:
        yield "Covariates", ", ".join(map(printable, r.covariates))
    if r.levels:
        references = (
            f"{printable(name)} = {quoted(levels[0])}"
            + f" (so {listed(levels[1:])} counts as 1)"
            * (name not in r.covariates and len(levels) == 2 and levels != ("0", "1"))
            for name, levels in r.levels.items()
        )
        yield "Reference categories", "; ".join(references)
    yield "Outcome model", r.outcome
    yield "Standard errors", r.cov_type
    student = [
        f"t{i} on {' to '.join(dict.fromkeys(map(_df, (min(dfs), max(dfs)))))} df"
        for i, dfs in ((1, [p.df1 for p in paths]), (2, [p.df2 for p in paths]))
        if max(dfs) < math.inf
    ]
    whose = " (Satterthwaite)" * (r.small_sample == "satterthwaite")
    yield "Student calibration", ", ".join(student) + whose if student else "none"
    if r.bootstrap:
        resamples = f"{r.bootstrap} resamples{' of clusters' * bool(r.cluster)}"
        yield "Bootstrap", f"percentile interval, {resamples}, seed {r.seed}"


def _columns(r: Study) -> Table:
    table = [["Column", "role", "count", "min", "max", "mean"]]
    for column in r.columns:
        numbers = [
            f"{column[k]:.{n}g}" if column[k] is not None else "" for k, n in _DIGITS.items()
        ]
        table.append([_short(column["name"]), column["role"], str(column["count"]), *numbers])
        if levels := [_level(level) for level in column["levels"]]:
            if len(levels) > 9:  # Odd codes are mostly at the ends.
                levels[4:-3] = [f"{len(levels) - 7} more"]
            table.append(["; ".join(levels)])
    return table


_DIGITS = {"min": 6, "max": 6, "mean": 4}


def _level(level: dict[str, Any]) -> str:
    label = f" = {_short(level['label'], 40)}" if level["label"] else ""
    return f"{_short(level['level'], 40)}{label} ({level['count']})"


def _short(name: object, most: int = 26) -> str:
    """Shorten in the middle: names that share a long stem differ at the end."""
    text, half = printable(name), (most - 3) // 2
    return text if len(text) <= most else f"{text[:half]}...{text[-half:]}"


def _figure(value: Any) -> str:
    return "" if value is None else f"{value:#.4g}"


def _df(df: float) -> str:
    return f"{round(df, 1):.10g}"


def _wrap(text: str) -> list[str]:
    return textwrap.wrap(
        text, _WIDTH, subsequent_indent="  ", break_on_hyphens=False, break_long_words=False
    )
