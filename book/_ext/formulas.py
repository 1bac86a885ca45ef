"""Typeset every formula as MathML when the book is built.

Browsers draw MathML themselves, at first paint and without scripts, and screen readers can read it.

Sphinx writes each formula's LaTeX between ``\\(`` and ``\\)``, or ``\\[`` and ``\\]``. The finished
pages are typeset last of all. One pass then also meets the formulas that the theme copies into its
sidebars, and the notebooks and the search's index are made from the LaTeX.
"""

import json
import re
from html import escape, unescape
from pathlib import Path
from typing import Any

from _formula_font import write_stylesheet
from _mathml import to_mathml
from docutils import nodes
from math_core import LatexError
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import logging
from sphinx.util.math import get_node_equation_number
from sphinx.writers.html5 import HTML5Translator

logger = logging.getLogger(__name__)

WAITING = re.compile(r'<span class="formula">\\([(\[])([^<]*)\\[)\]]</span>')
# A tag, or a formula. As in Pandoc, "$5 or $6" and "$5-$6" are prices.
TAG_OR_DOLLARS = re.compile(r"<[^>]*>|\$(?![\s$])([^$<]+)(?<!\s)\$(?!\d)")
NOT_FOR_TYPESETTING = re.compile(r"mathjax_ignore|<(script|pre|code)\b")


def _inline(latex: str) -> str:
    waiting = rf'<span class="formula">\({escape(latex)}\)</span>'
    return f'<span class="math notranslate nohighlight">{waiting}</span>'


def write_inline(writer: HTML5Translator, node: nodes.math) -> None:
    writer.body.append(_inline(node.astext()))
    raise nodes.SkipNode


def write_display(writer: HTML5Translator, node: nodes.math_block) -> None:
    writer.body.append(writer.starttag(node, "div", CLASS="math notranslate nohighlight"))
    if node.get("number"):
        writer.body.append(f'<span class="eqno">({get_node_equation_number(writer, node)})')
        writer.add_permalink_ref(node, "Link to this equation")
        writer.body.append("</span>")
    writer.body.append(rf'<span class="formula">\[{escape(node.astext())}\]</span></div>')
    raise nodes.SkipNode


def mark_dollars(html: str) -> str:
    """Mark the formulas in a cell's HTML output, such as a table, as Jupyter would find them."""
    if NOT_FOR_TYPESETTING.search(html):
        return html
    return TAG_OR_DOLLARS.sub(lambda m: _inline(unescape(m[1])) if m[1] else m[0], html)


def mark_outputs(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    for output in doctree.findall(nodes.raw):
        if "text_html" in output["classes"]:
            output[:] = [nodes.Text(mark_dollars(output.astext()))]


def rewrite_all(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """A page kept from an earlier build has lost its LaTeX, which the search and the font need."""
    return sorted(env.found_docs)


class Typesetter:
    """Typesets pages, and keeps the MathML of each formula by its LaTeX."""

    def __init__(self) -> None:
        self.inline: dict[str, str] = {}
        self.display: dict[str, str] = {}
        self.errors: list[str] = []

    def typeset(self, name: str, html: str) -> str:
        def replace(match: re.Match[str]) -> str:
            is_display = match[1] == "["
            known = self.display if is_display else self.inline
            latex = unescape(match[2])
            try:
                known[latex] = known.get(latex) or to_mathml(latex, display=is_display)
            except LatexError as error:
                self.errors.append(f"{name}: cannot typeset {latex.strip()} ({error})")
                return match[0]
            return f'<span class="formula">{known[latex]}</span>'

        return WAITING.sub(replace, html)


def write_for_search(site: Path, inline: dict[str, str]) -> None:
    """The search's excerpts hold LaTeX, with its white space collapsed, and look it up here."""
    table = {" ".join(latex.split()): mathml for latex, mathml in sorted(inline.items())}
    script = f"const FORMULAS = {json.dumps(table, ensure_ascii=False, separators=(',', ':'))};\n"
    (site / "formulas.js").write_text(script, encoding="utf-8")


def typeset_site(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.name != "html":
        return
    site, typesetter = Path(app.outdir), Typesetter()
    pages = {}
    for name in [*sorted(app.env.found_docs), "search"]:
        path = Path(app.builder.get_outfilename(name))
        pages[name] = typesetter.typeset(name, path.read_text(encoding="utf-8"))
    for message in typesetter.errors:
        logger.error(message)
        app.statuscode = 1

    write_for_search(site, typesetter.inline)
    stylesheet = write_stylesheet(site, [*typesetter.inline.values(), *typesetter.display.values()])
    for name, html in pages.items():
        if "<math" in html or name == "search":
            link = f'<link rel="stylesheet" href="{"../" * name.count("/")}{stylesheet}" />'
            linked = html.replace(
                "</title>", f"</title>\n{link}", 1
            )  # before book.js, which loads it
            Path(app.builder.get_outfilename(name)).write_text(linked, encoding="utf-8")


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_html_math_renderer("mathml", (write_inline, None), (write_display, None))
    app.connect("env-updated", rewrite_all)
    app.connect("doctree-resolved", mark_outputs, priority=900)  # after the notebook is written
    app.connect("build-finished", typeset_site, priority=900)  # after the search's index
    return {"parallel_read_safe": True, "parallel_write_safe": True}
