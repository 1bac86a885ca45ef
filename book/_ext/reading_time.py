"""Count the words of each page, and say under a course chapter's title how long it takes.

The count is of everything before the exercises that a reader is meant to read: prose, formulas,
captions, questions with all their answers, folded notes, open code and results. Folded code is
left out. It goes into the page as ``<meta name="words">``, where the preview and the tests read it.
"""

import re
from pathlib import Path
from typing import Any

import yaml
from _plain_markdown import is_unseen
from docutils import nodes
from sphinx.application import Sphinx

#: An assumption: half the usual pace for prose, because formulas, figures and questions take time.
WORDS_A_MINUTE = 100
ROUND_TO_MINUTES = 5

_NOT_TEXT = re.compile(r"<(style|script)\b.*?</\1>|<[^>]*>", re.DOTALL)
_FOLDED_CODE = {"tag_hide-input", "tag_hide-cell"}


def is_folded_code(node: nodes.Element) -> bool:
    if node.get("nb_element") != "cell_code_source":
        return False
    cell = node.parent
    while cell.get("nb_element") != "cell_code":
        cell = cell.parent
    return bool(_FOLDED_CODE & set(cell["classes"]))


def text_before_exercises(node: nodes.Node) -> str:
    if isinstance(node, nodes.Text):
        return node.astext()
    if isinstance(node, nodes.raw):
        return _NOT_TEXT.sub(" ", node.astext())
    is_exercises = isinstance(node, nodes.section) and "exercises" in node["ids"]
    if is_exercises or is_unseen(node) or is_folded_code(node):
        return ""
    text = "".join(text_before_exercises(child) for child in node.children)
    return text if isinstance(node, nodes.Inline) else f" {text} "


def course(app: Sphinx) -> list[str]:
    """Return the chapters of the first part. The preview of one chapter has no parts."""
    contents = yaml.safe_load(Path(app.srcdir, "_toc.yml").read_text(encoding="utf-8"))
    if "parts" not in contents:
        return []
    return [chapter["file"] for chapter in contents["parts"][0]["chapters"]]


def add_time(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    doctree["words"] = len(text_before_exercises(doctree).split())
    if docname not in course(app):
        return
    minutes = ROUND_TO_MINUTES * round(doctree["words"] / WORDS_A_MINUTE / ROUND_TO_MINUTES)
    text = f"This chapter takes about {minutes} minutes, before its exercises."
    title = doctree.next_node(nodes.title)
    position = title.parent.index(title) + 1
    title.parent.insert(position, nodes.paragraph(text=text, classes=["reading-time"]))


def add_count(
    app: Sphinx, page: str, template: str, context: dict[str, Any], tree: nodes.document | None
) -> None:
    if tree is not None and "words" in tree:
        context["metatags"] += f'<meta name="words" content="{tree["words"]}">\n'


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("doctree-resolved", add_time, priority=400)  # before the notebook is written
    app.connect("html-page-context", add_count)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
