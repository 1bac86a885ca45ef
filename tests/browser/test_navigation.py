"""The theme's controls and folded solutions."""

from playwright.sync_api import expect

from tests.browser.site import PHONE, pages, source


def test_the_contents_open_on_a_phone(visit):
    page = visit("book/calculator.html", viewport=PHONE, has_touch=True)
    link = page.locator(".bd-sidebar-primary").get_by_role("link", name="Bibliography")
    expect(link).to_be_hidden()
    page.locator(".primary-toggle:visible").tap()
    expect(link).to_be_visible()


def test_the_theme_follows_the_system_and_the_switch(visit):
    page = visit("book/calculator.html", color_scheme="dark")
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    page.locator(".theme-switch-button:visible").click()
    expect(page.locator("html")).to_have_attribute("data-theme", "light")


def test_a_solution_unfolds_by_keyboard(visit):
    page = visit(next(name for name in pages() if 'class="solution' in source(name)))
    solution = page.locator(".solution").first
    expect(solution.locator("> section")).to_be_hidden()
    solution.locator(".toggle-button").first.press("Enter")
    expect(solution.locator("> section")).to_be_visible()
