"""Every address of the released site still leads to its place."""

import re
from urllib.parse import urldefrag, urljoin

import pytest
from playwright.sync_api import expect

from tests.browser.site import HERE, SITE, pages, soup, source

LINES = (HERE / "released-anchors.txt").read_text(encoding="utf-8").splitlines()
RELEASED = [f"book/{line.replace('#', '.html#')}" for line in LINES if not line.startswith("#")]

pytestmark = pytest.mark.usefixtures("built")


def element_at(address):
    page, anchor = urldefrag(address)
    return soup(page).find(id=anchor)


def forwards():
    """The old and the present address of each forward in the site."""
    return [
        (f"{page}#{note['id']}", urljoin(page, note.a["href"]))
        for page in pages()
        for note in soup(page).select("p.forward")
    ]


def test_every_released_anchor_is_kept_or_forwarded():
    lost = [address for address in RELEASED if element_at(address) is None]
    assert lost == [], "say in book/forwards.yml where these have gone"


def test_every_released_page_is_kept_or_redirects_to_one_that_is():
    for page in (HERE / "released-pages.txt").read_text(encoding="utf-8").split():
        assert (SITE / page).is_file(), f"say in book/forwards.yml where {page} has gone"
        if redirect := re.search(
            r'http-equiv="refresh" content="0; url=(.*?)"', source(page), re.I
        ):
            assert (SITE / urljoin(page, redirect[1])).is_file(), page


def test_each_forward_leads_from_a_vacant_anchor_straight_to_the_text():
    for old, new in forwards():
        assert old in RELEASED
        assert "forward" in element_at(old).get("class", []), f"{old} is still in use"
        assert element_at(new) and "forward" not in element_at(new).get("class", []), new


def test_the_browser_follows_a_forward(browser, origin):
    old, new = min(forwards(), key=lambda pair: sum(len(soup(urldefrag(a)[0]).text) for a in pair))
    with browser.new_context() as context:
        page = context.new_page()
        page.goto(f"{origin}/{old}", wait_until="commit")
        page.wait_for_url(f"{origin}/{new}")
        # A label has no height, and the page scrolls to it smoothly.
        top = "document.querySelector(':target')?.getBoundingClientRect().top"
        page.wait_for_function(f"0 <= {top} && {top} < innerHeight")


def test_without_scripts_a_forward_is_a_link(visit):
    old, new = forwards()[0]
    page = visit(old, java_script_enabled=False)
    expect(page.locator("p.forward:visible a")).to_have_attribute("href", new.removeprefix("book/"))
