"""Where each term is taught: the roles ``define`` and ``taught``, and the directive ``term-index``.

Sphinx's own index is a page outside the table of contents, whose links name no chapter. This one is
an ordinary page, so the PDF prints it and gives its links their page numbers.
"""

from collections import defaultdict
from itertools import groupby
from typing import Any, NamedTuple

from docutils import nodes
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import logging
from sphinx.util.docutils import ReferenceRole, SphinxDirective
from sphinx.util.nodes import make_refnode

LOGGER = logging.getLogger(__name__)


class Place(NamedTuple):
    page: str
    anchor: str


class Define(ReferenceRole):
    """``{define}`term```, or ``{define}`words <entry>``` when the entry reads otherwise."""

    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        entry = " ".join(self.target.split())
        return [nodes.strong(self.rawtext, self.title, entry=entry, classes=["defined"])], []


class Taught(ReferenceRole):
    """``{taught}`name``` reads "Chapter 5", and leads to that term's definition or to that label.

    A name that is neither is a warning, which fails the build.
    """

    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        name = " ".join(self.target.split())
        link = pending_xref(
            reftype="taught", refdomain="", refdoc=self.env.docname, reftarget=name, refwarn=True
        )
        link += nodes.inline(text=name)
        self.set_source_info(link)
        return [link], []


class TermIndex(SphinxDirective):
    """List every defined term. A line ``entry: name, name`` adds an entry for those places."""

    has_content = True

    def run(self) -> list[nodes.Node]:
        further = {}
        for line in filter(None, self.content):
            entry, colon, names = line.partition(": ")
            if not colon:
                raise self.error(f"expected 'entry: term or label', not {line!r}")
            further[entry] = names.split(", ")
        self.env.metadata[self.env.docname]["further_entries"] = further
        return [nodes.container(classes=["term-index"])]


def note_terms(app: Sphinx, doctree: nodes.document) -> None:
    """Give each term an address, and list it in its page's metadata."""
    terms: dict[str, str] = {}
    for node in doctree.findall(nodes.strong):
        if "entry" in node and node["entry"] not in terms:
            terms[node["entry"]] = f"index-{nodes.make_id(node['entry']) or len(terms)}"
            node["ids"].append(terms[node["entry"]])
    app.env.metadata[app.env.docname]["terms"] = terms


def _chapter(env: BuildEnvironment, page: str) -> int | None:
    number = env.toc_secnumbers.get(page, {}).get("", ())
    return number[0] if number else None


def _in_order(env: BuildEnvironment, places: list[Place]) -> list[Place]:
    return sorted(places, key=lambda place: _chapter(env, place.page) or float("inf"))


def _places(env: BuildEnvironment, name: str) -> list[Place]:
    """Where a term is defined, in the book's order. Failing that, where a label stands."""
    defined = [
        Place(page, metadata["terms"][name])
        for page, metadata in env.metadata.items()
        if name in metadata.get("terms", {})
    ]
    labels = env.domaindata["std"]["anonlabels"]
    if not defined and name in labels:
        return [Place(*labels[name])]
    return _in_order(env, defined)


def _entries(env: BuildEnvironment) -> dict[str, list[Place]]:
    """Each entry of the index, with its places."""
    entries = defaultdict(list)
    for page, metadata in env.metadata.items():
        for entry, anchor in metadata.get("terms", {}).items():
            entries[entry].append(Place(page, anchor))
        for entry, names in metadata.get("further_entries", {}).items():
            entries[entry] += [place for name in names for place in _places(env, name)]
    return {entry: _in_order(env, places) for entry, places in entries.items()}


def _link(app: Sphinx, docname: str, place: Place) -> nodes.reference:
    number = _chapter(app.env, place.page)
    text = f"Chapter\N{NO-BREAK SPACE}{number}" if number else app.env.titles[place.page].astext()
    return make_refnode(app.builder, docname, place.page, place.anchor, nodes.Text(text))


def resolve_taught(
    app: Sphinx, env: BuildEnvironment, link: pending_xref, text: nodes.Node
) -> nodes.reference | None:
    if link["reftype"] == "taught" and (places := _places(env, link["reftarget"])):
        return _link(app, link["refdoc"], places[0])
    return None


def _key(entry: str) -> str:
    return entry.casefold().replace("-", " ")


def write_index(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    for entry, names in app.env.metadata[docname].get("further_entries", {}).items():
        for name in names:
            if not _places(app.env, name):
                LOGGER.warning("index entry %r: no term or label %r", entry, name, location=docname)
    for index in doctree.findall(
        lambda n: "term-index" in getattr(n, "attributes", {}).get("classes", ())
    ):
        places = _entries(app.env)
        for letter, entries in groupby(sorted(places, key=_key), key=lambda e: _key(e)[0].upper()):
            index += nodes.rubric(text=letter)
            for entry in entries:
                line = nodes.paragraph(text=entry)
                for place in places[entry]:
                    line += [nodes.Text(", "), _link(app, docname, place)]
                index += line


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_role("define", Define())
    app.add_role("taught", Taught())
    app.add_directive("term-index", TermIndex)
    app.connect("doctree-read", note_terms)
    app.connect("missing-reference", resolve_taught)
    app.connect("doctree-resolved", write_index)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
