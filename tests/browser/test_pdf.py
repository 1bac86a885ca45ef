"""tools/pdf.py, on a part of the book. test_pages.py checks the print style of every page."""

import os
import re
import subprocess
import sys

import pytest
from pypdf import PdfReader

from tests.browser.site import HERE, SITE, soup

TOOL = HERE.parents[1] / "tools" / "pdf.py"
PAGES = ["index", "mediation", "bibliography", "terms"]
CHAPTER = "book/mediation.html"


def run(*arguments, **variables):
    command = [sys.executable, "-W", "error::DeprecationWarning", TOOL, "--site", SITE, *arguments]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | variables)


def squeezed(text):
    return re.sub(r"\W", "", text.replace("ﬁ", "fi").replace("ﬂ", "fl").replace("ﬀ", "ff"))


def flattened(outline):
    for entry in outline:
        yield from flattened(entry) if isinstance(entry, list) else [entry]


@pytest.fixture(scope="module")
def pdf(chromium_path, tmp_path_factory):
    path = tmp_path_factory.mktemp("pdf") / "book.pdf"
    done = run(*PAGES, "--output", path, MEDTEST_SITE_URL="https://example.org/book/")
    assert done.returncode == 0, done.stderr
    return PdfReader(path)


@pytest.fixture(scope="module")
def texts(pdf):
    return [page.extract_text() for page in pdf.pages]


def links(page):
    return [link.get_object() for link in page["/Annots"]]


def lowest_text(page):
    found = []

    def note(text, outer, inner, *_):
        if text.strip():
            found.append((inner[4] * outer[1] + inner[5] * outer[3] + outer[5], text.strip()))

    page.extract_text(visitor_text=note)
    return min(place for place in found if place[0] > 0)[1]


def test_it_opens_with_a_title_page_and_numbers_its_pages(pdf, texts):
    assert texts[0].startswith(pdf.metadata.title)
    assert pdf.page_labels[:4] == ["i", "ii", "1", "2"]
    for label, page in zip(pdf.page_labels[1:], pdf.pages[1:], strict=True):
        assert lowest_text(page) == label


def test_bookmarks_and_contents_give_the_page_of_each_heading(pdf, texts):
    marks = {mark.title: pdf.get_destination_page_number(mark) for mark in flattened(pdf.outline)}
    assert {"Contents", "I. The course", "Reference", "Bibliography"} <= set(marks)
    headings = soup(CHAPTER).select(".bd-article :is(h1, h2):not(:has(math))")
    plain = [heading.text[:-1] for heading in headings]
    assert len(plain) > 5
    for heading in plain:
        assert squeezed(heading) in squeezed(texts[marks[heading]])
        assert squeezed(heading) + pdf.page_labels[marks[heading]] in squeezed(texts[1])


def test_links_stay_in_the_file_or_go_to_the_published_site(pdf):
    def targets(pages):
        inside = [link["/Dest"][0] for page in pages for link in links(page) if "/Dest" in link]
        return {pdf.get_page_number(target.get_object()) for target in inside}

    marks = {mark.title: pdf.get_destination_page_number(mark) for mark in flattened(pdf.outline)}
    assert targets(pdf.pages[1:2]) == set(marks.values()) - {1}
    bibliography = set(range(marks["Bibliography"], marks["Solutions"]))
    assert bibliography & targets(pdf.pages[2:3])  # the landing page cites the paper
    outside = {link["/A"]["/URI"] for page in pdf.pages for link in links(page) if "/A" in link}
    assert "https://example.org/book/book/teachers.html" in outside
    assert all(address.startswith("http") for address in outside)


def test_formulas_are_typeset_and_solutions_unfolded(texts):
    whole = "".join(texts)
    assert not re.search(r"\\[([]|\\(theta|frac)", whole)
    solutions = soup(CHAPTER).select(".solution > section")
    assert solutions
    for solution in solutions:
        longest = max((text for p in solution.select("p") for text in p.strings), key=prose_length)
        assert squeezed(longest)[:30] in squeezed(whole)
    assert not re.search("Show the code|Click to|Skip to main", whole)


def test_solutions_stand_at_the_back_and_only_the_index_after_them(pdf, texts):
    marks = {mark.title: pdf.get_destination_page_number(mark) for mark in flattened(pdf.outline)}
    pages = [number for number, text in enumerate(texts) if "SolutiontoExercise" in squeezed(text)]
    assert marks["Bibliography"] < marks["Solutions"] == min(pages) <= max(pages) < marks["Index"]


def test_a_cross_reference_gives_the_page_that_it_leads_to(pdf, texts):
    count = 0
    for page, text in zip(pdf.pages[2:], texts[2:], strict=True):
        targets = [link["/Dest"][0].get_object() for link in links(page) if "/Dest" in link]
        printed = re.findall(r"\(p\.\s*([^)]*)\)", text)
        assert set(printed) <= {pdf.page_labels[pdf.get_page_number(one)] for one in targets}
        count += len(printed)
    assert count > 20
    assert re.search(r"level, Chapter\s1\s*\(p\.\s*\d+\)", "".join(texts))


def prose_length(text):
    return 0 if text.find_parent("math") else len(text)


def test_each_figure_is_printed_and_an_interactive_one_as_its_still(pdf):
    pictures = [soup(f"book/{name}.html").select(".bd-article img") for name in PAGES]
    assert soup(CHAPTER).select(".interactive img")
    assert sum(len(page.images) for page in pdf.pages) == sum(map(len, pictures))


def test_folded_tables_are_printed(chromium_path, tmp_path):
    done = run("replication", "--output", tmp_path / "report.pdf")
    assert done.returncode == 0, done.stderr
    whole = squeezed("".join(p.extract_text() for p in PdfReader(tmp_path / "report.pdf").pages))
    folded = soup("book/replication.html").select("details.above-output tbody tr:last-child")
    assert folded and all(squeezed(row.text) in whole for row in folded)


def test_folded_code_is_printed_only_where_the_prose_names_it(chromium_path, tmp_path):
    done = run("tolerance", "--output", tmp_path / "chapter.pdf")
    assert done.returncode == 0, done.stderr
    whole = squeezed("".join(p.extract_text() for p in PdfReader(tmp_path / "chapter.pdf").pages))
    assert "defcost" in whole
    assert "pltshow" not in whole


def test_a_missing_site_is_named(tmp_path):
    done = run("--site", tmp_path)
    assert done.returncode == 1
    assert f"no built book in {tmp_path}" in done.stderr
