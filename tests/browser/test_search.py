"""The search leads to the place that teaches a topic, and finds the paper's numbers and names."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.site import soup

SEARCHES = {
    "sample size": "power",
    "how many participants": "planning",
    "multiple mediators": "several-paths",
    "clustered data": "several-paths",
    "moderated mediation": "recipes",
    "missing data": "recipes",
    "lavaan": "recipes",
    "confidence interval": "intervals",
    "sensitivity analysis": "sensitivity",
    "bootstrap": "intervals",
    "Sobel test": "lr-and-sobel",
    "binary outcome": "files-and-errors",
    "heteroscedasticity": "estress",
    "Satterthwaite": "in-practice",
    "p-value": "p-values",
    "power": "power",
    "false discovery rate": "many-mediators",
    "SPSS": "files-and-errors",
    "install": "run",
    "confounding": "meaning",
    "invariance": "invariance",
    "noncentral chi-square": "order-statistics",
    "how to report": "own-data",
    "misprints": "replication",
    "effect size": "designs",
    "PROCESS": "recipes",
    "covariate": "meaning",
    "type I error": "mediation",
    "LR test": "lr-and-sobel",
    "exact test": "exact-test",
    "wedge": "simply-augmented",
    "coherence": "exact-test",
    "robust standard errors": "estress",
    "replication": "replication",
    "indirect effect": "mediation",
    "ESTRESS": "estress",
    "outliers": "estress",
}


def search(page, query):
    """The addresses of the hits, best first."""
    page.evaluate("(query) => bookSearch(query)", query)
    links = page.locator("ul.search li > a")
    return links.evaluate_all("(all) => all.map((a) => a.getAttribute('href'))")


def test_search_finds_coherence(visit):
    page = visit("book/calculator.html")
    expect(page.locator(".search-button__button:visible")).to_have_count(1)
    expect(page.locator("header.bd-header")).to_be_hidden()
    page.locator(".search-button__button:visible").click()
    page.keyboard.type("coherence")
    page.keyboard.press("Enter")
    expect(page.locator("ul.search a[href*='exact-test.html']").first).to_be_visible(timeout=30_000)


def test_a_students_searches_lead_first_to_the_page_that_teaches(visit):
    page, missed = visit("search.html"), {}
    for query, name in SEARCHES.items():
        hits = search(page, query)
        if not hits[0].startswith(f"book/{name}.html"):
            missed[query] = hits[:3]
        assert not re.search(r"\\[a-zA-Z(]|\$", page.locator("ul.search").inner_text()), query
    assert missed == {}


def test_a_search_for_a_term_leads_first_to_the_section_that_teaches_it(visit):
    assert search(visit("search.html"), "bootstrap")[0] == "book/intervals.html#the-bootstrap"


@pytest.mark.parametrize("typed", ["0.8445200", ".8445200", "0.84452"])
def test_a_number_of_the_paper_leads_to_its_table_which_unfolds(visit, typed):
    page = visit("search.html")
    search(page, typed)
    first = page.locator("ul.search li").first
    expect(first.locator("mark")).to_have_text(["0.8445200"])
    first.locator("> a").click()
    page.wait_for_url(re.compile("replication.html#every-number-in-table-4"))
    expect(page.locator("table:target td", has_text="0.8445200")).to_be_in_viewport()


def test_a_number_is_not_split_at_its_point(visit):
    page = visit("search.html")
    assert search(page, "0.98765432101") == []
    search(page, "0.8744")
    assert set(page.locator("ul.search mark").all_inner_texts()) <= {"0.8744", ".8744"}


def test_the_papers_name_for_a_result_table_or_figure_leads_first_to_it(visit):
    labels = {f"Table {number}": f"table-paper-{number}" for number in range(1, 5)}
    labels |= {f"Figure {number}": f"fig-paper-{number}" for number in range(1, 9)}
    labels |= {f"Theorem {number}": f"theorem-{number}" for number in range(1, 4)}
    labels |= {f"Proposition {number}": f"proposition-{number}" for number in range(1, 8)}
    labels |= {"Theorem A.1": "theorem-a1", "Proposition A.1": "proposition-a1"}
    page, missed = visit("search.html"), {}
    for query, label in labels.items():
        first = search(page, query)[0]
        name, anchor = first.split("#")
        if anchor != label and not soup(name).find(id=anchor).find(id=label):
            missed[query] = first
    assert missed == {}


def test_the_packages_reference_comes_first_only_for_code(visit):
    page = visit("search.html")
    for query in ["replication", "Table 4", "bounds", "certificate", "plots", "simulation"]:
        assert not re.match("book/api|_modules", search(page, query)[0]), query
    for query, name in {
        "lr_interval": "lr_interval",
        "SimplyAugmented": "SimplyAugmented",
        "medtest.LR": "LR",
        "pvalue()": "pvalue",
    }.items():
        assert search(page, query)[0] == f"book/api.html#medtest.{name}"
