"""Mend what other Sphinx extensions leave in each page."""

import re
from typing import Any

from sphinx.application import Sphinx

ID = re.compile(r'(<(?:section|p|div)\b[^<>]*?) id="([^"]+)"')
# An unnumbered result whose title is a name, where the paper's results start with their number.
NAMED_RESULT = re.compile(
    r'(<span class="caption-number">[A-Z][a-z]+) (</span> )(?![\d(:]|[A-Z]\.\d)'
)
# Browsers break a line between a formula and the punctuation that follows it.
FORMULA_AND_STOP = re.compile(r'<span class="math [^"]*"><span [^>]*>[^<]*</span></span>[.,;:?)”]+')
# A click on a solution's title opens it, so the exercise's name in that title cannot be a link.
EXERCISE_LINK = re.compile(r'(?<=>Solution to)<a [^>]*href="([^"]*)"[^>]*>(.*?)</a>', re.DOTALL)


def drop_repeated_ids(body: str) -> str:
    """Keep the first of each id.

    sphinx-proof and sphinx-exercise give every block's content the same id, and an unnumbered
    result repeats its label on its title. Their writers look for those ids, so the repair has
    to be made on the finished HTML.
    """
    seen: set[str] = set()

    def first_only(match: re.Match[str]) -> str:
        tag, name = match.groups()
        if name in seen:
            return tag
        seen.add(name)
        return match.group()

    return ID.sub(first_only, body)


def repair(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    if "body" in context:
        body = NAMED_RESULT.sub(r"\1:\2", drop_repeated_ids(context["body"]))
        body = FORMULA_AND_STOP.sub(r'<span class="unbroken">\g<0></span>', body)
        body = EXERCISE_LINK.sub(r'<span data-exercise="\1">\2</span>', body)
        # docutils gives references a withdrawn role, which their list does not accept.
        context["body"] = body.replace('role="doc-biblioentry"', 'role="listitem"')


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("html-page-context", repair)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
