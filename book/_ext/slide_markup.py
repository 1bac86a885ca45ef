"""The markup of the decks in book/slides, which sphinx-revealjs builds after the book.

Figures and numbers are taken from the built chapters, and one that is missing fails the build.
docs/slides.md describes the markup.
"""

import shutil
from functools import cache
from html import escape
from pathlib import Path
from typing import Any

from _built_book import Chapter, NotInBook
from _formula_font import STYLESHEET, write_stylesheet
from docutils import nodes
from formulas import Typesetter, write_display, write_inline
from PIL import Image
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective, SphinxRole
from sphinx_revealjs.nodes import revealjs_section

logger = logging.getLogger(__name__)

#: A picture that is narrower than this, for its height, is larger beside the text than above it.
WIDE = 1.3

_chapter = cache(Chapter)


def locate(env: BuildEnvironment, target: str) -> tuple[Chapter, str]:
    """Split ``chapter/label``. A bare label belongs to the chapter that has the deck's name."""
    name, _, label = target.rpartition("/")
    return _chapter(name or env.docname, Path(env.config.built_book)), label


def raw(html: str, **attributes: Any) -> nodes.raw:
    return nodes.raw("", html, format="html", **attributes)


class Value(SphinxRole):
    """``{value}`name``` is a value that a chapter glues."""

    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        chapter, name = locate(self.env, self.text)
        try:
            return [nodes.Text(chapter.value(name))], []
        except NotInBook as error:
            logger.error(str(error), location=self.get_location())
            return [], []


class FromChapter(SphinxDirective):
    required_arguments = 1
    final_argument_whitespace = True

    def run(self) -> list[nodes.Node]:
        try:
            return [self.take(*locate(self.env, self.arguments[0]))]
        except NotInBook as error:
            raise self.error(str(error)) from None

    def take(self, chapter: Chapter, label: str) -> nodes.Node:
        raise NotImplementedError


class Picture(FromChapter):
    def take(self, chapter: Chapter, label: str) -> nodes.Node:
        image = chapter.picture(label)
        with Image.open(chapter.build / "html" / "book" / image["src"]) as file:
            shape = "wide" if file.width > WIDE * file.height else "square"
        return raw(
            f'<img class="picture {shape}" src="{image["src"]}" alt="{escape(image["alt"])}">'
        )


class Result(FromChapter):
    def take(self, chapter: Chapter, label: str) -> nodes.Node:
        return nodes.container("", raw(chapter.result(label)), classes=["result"])


class Movable(FromChapter):
    """The figure has a page of its own, in a frame.

    There its keys and drags do not reach the deck, and the deck's scaling does not upset its
    measurements. Paper gets the still picture.
    """

    def take(self, chapter: Chapter, label: str) -> nodes.Node:
        figure = chapter.movable(label)
        address = f"movable-{label}.html"
        page = self.env.app.builder.templates.render(
            "movable.html",
            {"name": figure["aria-label"], "figure": figure, "scripts": chapter.movable_scripts()},
        )
        Path(self.env.app.outdir, address).write_text(page, encoding="utf-8")
        return raw(
            f'<div class="movable"><iframe data-src="{address}" title="{figure["aria-label"]}">'
            f"</iframe>{figure.img}</div>"
        )


class Notes(SphinxDirective):
    """What the speaker says. The argument is the slide's time in minutes."""

    required_arguments = 1
    has_content = True

    def run(self) -> list[nodes.Node]:
        if not self.arguments[0].isdecimal():
            raise self.error("notes start with the slide's time in whole minutes: {notes} 3")
        notes = nodes.container(minutes=int(self.arguments[0]))
        notes += nodes.paragraph("", "", nodes.strong(text=f"{notes['minutes']} min"))
        self.state.nested_parse(self.content, self.content_offset, notes)
        notes.insert(0, raw('<aside class="notes">'))
        notes.append(raw("</aside>"))
        return [notes]


def is_notes(node: nodes.Node) -> bool:
    return isinstance(node, nodes.container) and "minutes" in node


def title_links(docname: str, minutes: int, has_chapter: bool) -> nodes.raw:
    page, words = (docname, "The chapter") if has_chapter else ("teachers", "For teachers")
    return raw(
        f'<p class="about">About {minutes} minutes · Press S for the notes · '
        f'<a href="../book/{page}.html">{words}</a> · <a href="?print-pdf">Print</a> · '
        '<a href="?print-pdf&amp;showNotes=separate-page">Print with notes</a></p>'
    )


def arrange(app: Sphinx, doctree: nodes.document) -> None:
    """Put each slide's content in one box, and its time where the speaker's clock reads it."""
    docname = app.env.docname
    app.env.metadata[docname]["orphan"] = ""  # decks are in no table of contents
    for node in doctree.findall(nodes.Element):
        if "answer" in node["classes"]:
            node["classes"].append("fragment")

    total = sum(notes["minutes"] for notes in doctree.findall(is_notes))
    for slide in list(doctree.findall(nodes.section)):
        title, *rest = slide.children
        notes = [node for node in rest if is_notes(node)]
        later_slides = [node for node in rest if isinstance(node, nodes.section)]
        content = [node for node in rest if node not in notes + later_slides]
        if slide.parent is doctree:
            has_chapter = (app.srcdir.parent / f"{docname}.md").exists()
            content.append(title_links(docname, total, has_chapter))
        timing = revealjs_section(**{"data-timing": 60 * sum(each["minutes"] for each in notes)})
        body = nodes.container("", *content, classes=["body"])
        slide[:] = [title, timing, body, *notes, *later_slides]


def setup(app: Sphinx) -> dict[str, Any]:
    typesetter = Typesetter()

    def typeset(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
        context["body"] = typesetter.typeset(page, context.get("body", ""))
        while typesetter.errors:
            logger.error(typesetter.errors.pop())

    def write_font(app: Sphinx, error: Exception | None) -> None:
        folder = (app.outdir / STYLESHEET).parent
        folder.mkdir(parents=True, exist_ok=True)
        shutil.copy(Path(__file__).parents[1] / "_static" / "fonts" / "OFL.txt", folder)
        write_stylesheet(app.outdir, [*typesetter.inline.values(), *typesetter.display.values()])

    app.add_config_value("built_book", "", "env")
    app.add_role("value", Value())
    app.add_directive("picture", Picture)
    app.add_directive("result", Result)
    app.add_directive("movable", Movable)
    app.add_directive("notes", Notes)
    app.add_html_math_renderer("mathml", (write_inline, None), (write_display, None))
    app.connect("doctree-read", arrange, priority=900)
    app.connect("html-page-context", typeset)
    app.connect("build-finished", write_font)
    return {}
