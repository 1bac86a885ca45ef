"""Write the text of each section to ``sections.js``, which ``search.js`` searches.

Sphinx's own search ranks whole pages, and cuts its snippets from pages whose formulas are not yet
typeset. Here a hit is a section, a result, an exercise, a named table, a glossary term, a reference
or an API entry, and a formula stays whole between two marks so that the search page can typeset it.
"""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import urljoin

from bs4 import BeautifulSoup, Tag
from sphinx.application import Sphinx

OPEN, CLOSE = "\N{MATHEMATICAL LEFT ANGLE BRACKET}", "\N{MATHEMATICAL RIGHT ANGLE BRACKET}"
HEADINGS = ["h1", "h2", "h3", "h4"]
LEFT_OUT = """script, style, noscript, .headerlink, .viewcode-link, .run-links, .forward,
    .cell_input, .cell_output :is(table, pre, .medtest-result), .cell details, .interactive,
    .toctree-wrapper, .footnote-reference, .footnote > .label, .highlight-python, .term-index,
    details.answer"""
#: The sidebar marks the current chapter, and its first part is the course.
CURRENT_IN_FIRST_PART = ".bd-docs-nav li.toctree-l0:first-child li.current"
#: A number with so many digits that a reader may search for it.
LONG_NUMBER = re.compile(r"\.\d{4}")
#: The label of a result, table or figure that the paper numbers.
PAPERS_LABEL = re.compile(
    r"(assumption|corollary|example|proposition|remark|theorem|table|fig)(?:-paper)?-(a?\d)"
)


def _text(node: Tag) -> str:
    return " ".join(node.get_text().split())


def _holder(node: Tag) -> Tag:
    """The innermost result, exercise or section that holds a node."""
    for tag in [node, *node.parents]:
        classes = set(tag.get("class", []))
        if "solution" in classes:
            return tag.find_previous("div", class_="exercise") or tag
        is_block = classes & {"proof", "exercise"}
        if tag.get("id") and (is_block or tag.find(HEADINGS, recursive=False)):
            return tag
    return node


def _indexed(pages: dict[str, str]) -> dict[str, list[str]]:
    """The entries of the index, by the address that they lead to."""
    entries = defaultdict(list)
    for address, html in pages.items():
        if 'class="term-index' not in html:
            continue
        for link in BeautifulSoup(html, "html.parser").select(".term-index p > a"):
            entry = _text(link.parent).partition(",")[0]
            entries[urljoin(address, link["href"])].append(entry)
    return entries


def _taught(address: str, page: Tag, indexed: dict[str, list[str]]) -> dict[str, list[str]]:
    """The names that should lead to each part, by its anchor: the index's, and the paper's."""
    taught = defaultdict(list)
    for node in page.find_all(id=True):
        names = list(indexed.get(f"{address}#{node['id']}", []))
        if label := PAPERS_LABEL.fullmatch(node["id"]):
            names.append(f"{label[1].replace('fig', 'figure')} {label[2].replace('a', 'A.')}")
        if names:
            taught[_holder(node)["id"]] += names
    return taught


def _rows(table: Tag) -> list[str]:
    cells = (map(_text, row.select("th, td")) for row in table.select("tbody tr"))
    return [" | ".join(filter(None, row)) for row in cells]


def _numbers(page: Tag) -> dict[str, list[str]]:
    """The lines of output that hold a long number, by the anchor of their table or section."""
    numbers = defaultdict(list)
    for output in page.select(".cell_output :is(table, pre)"):
        lines = _rows(output) if output.name == "table" else output.get_text().splitlines()
        anchor = output["id"] if output.get("aria-label") else _holder(output).get("id")
        numbers[anchor] += [" ".join(line.split()) for line in lines if LONG_NUMBER.search(line)]
    return numbers


def _parts(page: Tag) -> Iterator[tuple[str, str, str, str]]:
    """Take the page apart, from the inside out, into each part's kind, anchor, title and text."""
    for exercise in page.select("div.exercise[id]"):
        title = _text(exercise.select_one(".admonition-title").extract())
        text = _text(exercise)
        solution = exercise.find_next_sibling()
        if solution and "solution" in solution.get("class", []):
            solution.select_one(".admonition-title").extract()
            text += " " + _text(solution.extract())
        yield "exercise", exercise.extract()["id"], title, text
    for result in page.select("div.proof[id]"):  # its text also stays in its section
        title = _text(result.select_one(".admonition-title"))
        yield "result", result["id"], title, _text(result).removeprefix(title).strip()
    for work in page.select("div.citation[id]"):
        title = _text(work.select_one(".label").extract())
        yield "reference", work["id"], title, _text(work.extract())
    for term in reversed(page.select("dt[id]")):
        meaning = term.find_next_sibling("dd")
        is_api = "sig" in term.get("class", [])
        title = term["id"] if is_api else _text(term)
        yield "api" if is_api else "term", term["id"], title, _text(meaning)
    for entries in page.select("dl:has(> dt[id])"):
        entries.extract()
    for section in reversed(page.select("section[id]:has(> :is(h1, h2, h3, h4))")):
        heading = section.find(HEADINGS).extract()
        kind = "page" if heading.name == "h1" else "section"
        yield kind, section["id"], _text(heading), _text(section.extract())


def read_page(address: str, html: str, indexed: dict[str, list[str]]) -> list[dict[str, Any]]:
    whole = BeautifulSoup(html, "html.parser")
    page = whole.select_one(".bd-article")
    in_course = bool(whole.select_one(CURRENT_IN_FIRST_PART))
    for display in page.select("div.math"):
        display.replace_with(" … ")
    for formula in page.select("span.math"):
        formula.replace_with(OPEN + formula.get_text()[2:-2] + CLOSE)
    taught, numbers = _taught(address, page, indexed), _numbers(page)
    named = page.select(".cell_output table[id][aria-label]")
    tables = [("table", table["id"], table["aria-label"], "") for table in named]
    is_api = bool(page.select_one("dt.sig"))
    for node in page.select(LEFT_OUT):
        node.extract()
    chapter = _text(page.h1)
    return [
        {
            "kind": "api" if is_api and kind == "section" else kind,
            "url": f"{address}#{anchor}",
            "page": chapter,
            "course": in_course,
            "title": title,
            "text": text,
            "teaches": taught.get(anchor, []),
            "numbers": numbers.get(anchor, []),
        }
        for kind, anchor, title, text in [*tables, *_parts(page)]
    ]


def write_sections(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.name != "html":
        return
    addresses = map(app.builder.get_target_uri, sorted(app.env.found_docs))
    pages = {name: Path(app.outdir, name).read_text(encoding="utf-8") for name in addresses}
    indexed = _indexed(pages)
    sections = [part for address in pages for part in read_page(address, pages[address], indexed)]
    # A script, and not JSON, so that the search works on a site opened from a file.
    script = f"const SECTIONS = {json.dumps(sections, separators=(',', ':'))};\n"
    Path(app.outdir, "sections.js").write_text(script, encoding="utf-8")


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("build-finished", write_sections)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
