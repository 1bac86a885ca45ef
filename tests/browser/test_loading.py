"""A page as it arrives: its formulas, its font, its weight, and whether it stands still."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.site import LAPTOP, PHONE, SITE, pages, soup, source

CHAPTER = "book/mediation.html"
#: A tenth of what the Web Vitals call good. An image that arrives unannounced costs far more.
LARGEST_SHIFT = 0.01
TOTAL_SHIFT = """() => {
  const observer = new PerformanceObserver(() => {});
  observer.observe({ type: "layout-shift", buffered: true });
  return observer.takeRecords().reduce((sum, shift) => sum + shift.value, 0);
}"""

pytestmark = pytest.mark.usefixtures("built")


def fonts_that_draw(page, query):
    session = page.context.new_cdp_session(page)
    session.send("DOM.enable")
    session.send("CSS.enable")
    root = session.send("DOM.getDocument")["root"]["nodeId"]
    nodes = session.send("DOM.querySelectorAll", {"nodeId": root, "selector": query})["nodeIds"]
    found = [session.send("CSS.getPlatformFontsForNode", {"nodeId": node}) for node in nodes]
    return {(font["familyName"], font["isCustomFont"]) for each in found for font in each["fonts"]}


def test_every_page_has_its_formulas_and_their_font_without_scripts():
    for name in pages():
        assert not soup(name).select(".math:not(:has(math))"), name
        assert ("<math" in source(name)) == ("stix-two-math.css" in source(name)), name
    assert "SIL OPEN FONT LICENSE" in source("_static/fonts/OFL.txt")


def test_from_a_file_and_without_scripts_formulas_are_drawn_in_the_sites_font(visit):
    page = visit(CHAPTER, base=SITE.as_uri(), java_script_enabled=False, viewport=PHONE)
    expect(page.locator("div.math math").first).to_be_visible()
    assert fonts_that_draw(page, "div.math :is(mi, mn, mo)") == {("STIX Two Math", True)}
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]


def test_a_screen_reader_is_given_a_formulas_parts(visit):
    page = visit(CHAPTER)
    nodes = page.context.new_cdp_session(page).send("Accessibility.getFullAXTree")["nodes"]
    roles = {node["role"]["value"] for node in nodes if not node["ignored"]}
    assert {"MathMLMath", "MathMLIdentifier", "MathMLSub"} <= roles


def test_search_excerpts_have_their_formulas(visit):
    page = visit("search.html", base=SITE.as_uri())
    page.evaluate("bookSearch('noncentrality')")
    expect(page.locator("ul.search math").first).to_be_visible()
    unknown = """SECTIONS.flatMap(({ page, title, text }) =>
        [...`${page}${title}${text}`.matchAll(/⟨([^⟩]*)⟩/g)].map((match) => match[1]))
        .filter((latex) => !FORMULAS[latex])"""
    assert page.evaluate(unknown) == []


def test_a_page_without_formulas_loads_under_a_megabyte(visit):
    page = visit("book/run.html")
    sizes = page.evaluate("performance.getEntries().map((entry) => entry.decodedBodySize ?? 0)")
    assert 100_000 < sum(sizes) < 1_000_000


def test_every_image_has_its_place_kept():
    for name in pages():
        for image in soup(name).select(".bd-article img:not([height])"):
            assert re.search(r"\b(width|height):", image.get("style", "")), (name, image["src"])


@pytest.mark.parametrize("viewport", [PHONE, LAPTOP], ids=["phone", "laptop"])
def test_the_landing_page_stands_still(visit, viewport):
    page = visit("book/index.html", viewport=viewport)
    assert page.evaluate(TOTAL_SHIFT) < LARGEST_SHIFT
    page.evaluate("document.querySelector('.bd-article h1').style.marginBottom = '300px'")
    page.evaluate("audit.settle()")
    assert page.evaluate(TOTAL_SHIFT) > LARGEST_SHIFT
