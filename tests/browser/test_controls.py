"""Real taps and keys on one chapter. test_pages.py checks the same things on every page."""

from playwright.sync_api import expect

from tests.browser.site import LAPTOP, PHONE, pages, soup

CHAPTER = "book/mediation.html"


def test_a_tap_on_the_exercises_name_opens_that_solution(visit):
    page = visit(CHAPTER, viewport=PHONE, has_touch=True)
    solution = page.locator(".solution").nth(1)
    solution.locator("[data-exercise]").tap()
    expect(solution.locator("> section")).to_be_visible()
    expect(page.locator(".solution:not(.toggle-hidden)")).to_have_count(1)
    assert "#" not in page.url


def test_no_solutions_title_holds_a_link(built):
    assert [name for name in pages() if soup(name).select(".solution > .admonition-title a")] == []


def test_tab_passes_the_download_button_and_no_formula(visit):
    page = visit(CHAPTER, viewport=LAPTOP)
    page.evaluate("""addEventListener("focusin", ({ target }) => (window.stops ??= []).push({
        name: target.ariaLabel,
        isFormula: target.matches(".formula, .formula *"),
        isLast: target.matches(".right-next"),
        outline: getComputedStyle(target).outlineStyle,
    }))""")
    page.locator(".primary-toggle").focus()
    for _ in range(page.locator("#main-content :is(a, button, input, summary, .formula)").count()):
        page.keyboard.press("Tab")
        if page.evaluate("stops.at(-1).isLast"):
            break
    stops = page.evaluate("stops")
    assert stops[-1]["isLast"]
    assert not any(stop["isFormula"] for stop in stops)
    assert [stop["outline"] for stop in stops if stop["name"] == "Download this page"] == ["solid"]
