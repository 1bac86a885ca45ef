"""The links of the glossary, the notation, the index and the replication report."""

from urllib.parse import urljoin

import pandas as pd
import pytest

from tests.browser.site import HERE, soup

pytestmark = pytest.mark.usefixtures("built")

REPORT = "book/replication.html"
#: Words that a reader may look up, and the page of the first link under each.
LOOKED_UP = {
    "PROCESS": "recipes",
    "missing data": "files-and-errors",
    "covariate": "meaning",
    "origin": "mediation",
    "significant": "mediation",
    "type I error": "mediation",
    "Baron and Kenny's steps": "meaning",
    "effect size": "designs",
    "logistic regression": "files-and-errors",
    "power analysis": "power",
    "sample size": "power",
    "reporting": "own-data",
}


def target(name, link):
    """The element that a link on a page leads to, or None for the top of a page."""
    page, _, anchor = urljoin(name, link["href"]).partition("#")
    return soup(page).find(id=anchor) if anchor else None


def leads_below_the_title(name, link):
    place = target(name, link)
    return place is not None and not place.find("h1")


def index():
    lines = soup("book/terms.html").select(".term-index p:not(.rubric)")
    return {
        line.contents[0].removesuffix(", ").replace("\N{RIGHT SINGLE QUOTATION MARK}", "'"): line
        for line in lines
    }


def test_each_entry_of_the_glossary_leads_to_a_definition():
    name, astray = "book/glossary.html", []
    entries = soup(name).select("dl.glossary dd")
    assert len(entries) > 100
    for entry in entries:
        links = entry.select("a:not([href*='bibliography']):not([href^='#'])")
        is_placed = all(leads_below_the_title(name, link) for link in links)
        if not (links and is_placed and "defined" in target(name, links[0]).get("class", [])):
            astray.append(entry.find_previous_sibling("dt").text)
    assert astray == []


def test_each_symbol_leads_to_a_place_within_a_chapter():
    name = "book/notation.html"
    tables = [table for table in soup(name).select("table") if "Defined in" in table.thead.text]
    rows = [row for table in tables for row in table.select("tbody tr")]
    assert len(rows) > 40
    for row in rows:
        assert row.select("td:last-child a"), row.text
        assert all(leads_below_the_title(name, link) for link in row.select("a")), row.text


def test_the_courses_symbols_are_defined_in_the_course():
    rows = soup("book/notation.html").select("#in-the-course tbody tr")
    titles = [soup(f"book/{row.a['href'].partition('#')[0]}").article.h1 for row in rows]
    chapters = [int(title.text.partition(".")[0]) for title in titles]
    assert (min(chapters), max(chapters)) == (1, 12)


def test_the_index_has_the_words_that_readers_look_up():
    entries = index()
    found = {word: entries[word].a["href"].partition(".html")[0] for word in LOOKED_UP}
    assert found == LOOKED_UP


def test_each_entry_of_the_index_leads_somewhere():
    for entry, line in index().items():
        places = [target("book/terms.html", link) for link in line.select("a")]
        assert places and None not in places, entry


def test_each_reason_in_the_replication_report_links_to_its_explanation():
    report = pd.read_csv(HERE.parents[1] / "data" / "replication-status.csv")
    cells = [cell for cell in soup(REPORT).select("td") if cell.text.startswith("differs")]
    assert sorted(cell.a.text for cell in cells) == sorted(report.reason.dropna())

    links = soup(REPORT).select("td a[href^='#reason-']")
    for reason, link in {link.text: link for link in links}.items():
        place = target(REPORT, link)
        opening = place.strong or place.find_next("h3")
        assert opening.text.lower().rstrip(".#") == reason.lower()
