"""A result laid out: for a terminal (ASCII apart from names), and for a notebook or the site."""

import html
from typing import NamedTuple

from medtest._analysis.report.wording import wrapped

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
    columns: Table  # the data as read
    notes: tuple[str, ...]


def as_text(layout: Layout) -> str:
    """Lay a result out for a terminal."""
    lines = [layout.title, *_wrap(layout.verdict), ""]
    for label, fact in layout.facts:
        lines += _wrap(f"{label}: {fact}")
    for table in [*layout.tables, layout.columns]:
        if len(table) > 1:
            lines += ["", *_text_table(table)]
    for note in layout.notes:
        lines += ["", *_wrap(f"Note: {note}")]
    return "\n".join(lines)


def _text_table(table: Table) -> list[str]:
    """Align the columns. A label that would make the table too wide gets a line to itself."""
    full_rows = [row for row in table if len(row) > 1]
    label_width, *widths = (max(map(len, column)) for column in zip(*full_rows, strict=True))
    label_width = min(label_width, max(_WIDTH - sum(widths) - 2 * len(widths), 0))
    lines = []
    for label, *cells in table:
        if not cells:
            lines += _wrap(f"  {label}")
            continue
        if len(label) > label_width:
            lines += _wrap(label)
            label = ""
        padded = [cell.rjust(width) for cell, width in zip(cells, widths, strict=True)]
        lines.append("  ".join([label.ljust(label_width), *padded]).rstrip())
    return lines


def as_html(layout: Layout) -> str:
    """Lay a result out for a page. The last two classes keep MathJax off names with a ``$``."""
    parts = [
        _tag("div", _text(layout.title), "font-weight: 700; font-size: 1.05em"),
        _tag("div", _text(layout.verdict), "margin-bottom: 0.6em"),
    ]
    parts += [_html_table(table) for table in layout.tables if len(table) > 1]
    parts.append(_folded_details(layout))
    aside = (
        "margin-top: 0.6em; padding: 0.35em 0.7em; font-size: 0.92em; "
        "border-left: 4px solid #e69f00; background-color: rgba(230, 159, 0, 0.12)"
    )
    for note in layout.notes:
        parts.append(_tag("div", f"<strong>Note.</strong> {_text(note)}", aside, ' role="note"'))
    frame = f"border: {_RULE}; border-radius: 6px; padding: 0.7em 0.9em; max-width: 46em"
    classes = ' class="medtest-result tex2jax_ignore mathjax_ignore"'
    return _tag("div", "".join(parts), f"{frame}; overflow-wrap: anywhere", classes)


def _folded_details(layout: Layout) -> str:
    """Fold what was read and how it was fitted, which would push the notes out of sight."""
    parts = [_tag("summary", "The data as read, and the method", "cursor: pointer")]
    if len(layout.columns) > 1:
        parts.append(_html_table(layout.columns))
    facts = (f"<strong>{label}:</strong> {_text(fact)}" for label, fact in layout.facts)
    parts.append(_tag("div", "<br>".join(facts), "font-size: 0.88em"))
    return _tag("details", "".join(parts), "margin: 0")


def _html_table(table: Table) -> str:
    def row(cells: list[str], kind: str, scope: str) -> str:
        if len(cells) == 1:
            style = "text-align: left; white-space: normal; padding-left: 1.5em; font-size: 0.92em"
            return _tag("td", _text(cells[0]), style, f' colspan="{len(table[0])}"')
        # Labels and headings may wrap, and numbers may not, so that a table fits a phone.
        cell = "padding: 0.3em min(0.6em, 0.8vw); text-align:"
        label = f"{cell} left; white-space: normal; min-width: 5.4em"
        first = _tag("th", _text(cells[0]), label, f' scope="{scope}"')
        shown = [first]
        for each in cells[1:]:
            may_wrap = kind == "th" or ", " in each  # An interval may break at its comma.
            style = f"{cell} right; overflow-wrap: normal; white-space: "
            shown.append(_tag(kind, _text(each), style + ("normal" if may_wrap else "nowrap")))
        return "".join(shown)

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


def _wrap(text: str) -> list[str]:
    return wrapped(text, _WIDTH, indent="  ")
