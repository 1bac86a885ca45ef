"""The calculator keeps a reader's numbers: through reloads, links, switches and taps."""

from urllib.parse import quote, urlsplit

import pytest
from playwright.sync_api import expect

import medtest
from medtest.book.interactive import Parts
from tests.browser.site import PHONE, SITE
from tests.browser.test_calculator import (
    PAGE,
    PATHS,
    STATISTICS,
    enter,
    enter_estimates,
    place,
    point,
    values,
)

STUDY = ["0.150", "0.100", "−0,42", "0.100"]  # significant at 20%, and not at 5%

CONTROLS = """(root) => [...root.querySelectorAll("input, select")].map(
  (control) => [control.value, control.checked])"""


def everything(page):
    """All that a reader can see of the calculator."""
    root = page.locator(".region-explorer")
    parts = root.locator("> :not([role=status]):visible").all_inner_texts()
    return parts, root.evaluate(CONTROLS), root.locator(".chart").inner_html()


def address(page):
    return page.evaluate("location.href")


def fill_in_a_study(page):
    enter(page, "1.96", "3.10")
    page.get_by_label("Estimates", exact=True).check()
    enter_estimates(page, *STUDY)
    page.locator("[name=alpha]").select_option("0.2")
    page.get_by_role("radio", name="LR", exact=True).check()
    page.get_by_label("Whole plane").check()
    page.get_by_label("Draw Exact").check()
    page.locator(".handle").press("ArrowLeft")
    expect(page.locator(".verdict")).to_contain_text("LR test rejects “no mediation” at the 20%")


def test_reload_back_and_a_shared_link_give_the_same_result(visit, origin):
    page = visit(PAGE)
    entries = page.evaluate("history.length")
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    fill_in_a_study(page)
    assert [url for url in requests if "/_static/" not in url or "0.150" in url] == []
    assert page.evaluate("history.length") == entries
    before, link = everything(page), urlsplit(address(page))
    assert link.query == ""

    page.reload()
    assert everything(page) == before
    page.goto(f"{origin}/book/bibliography.html")
    page.go_back()
    assert everything(page) == before
    page.reload()
    assert everything(page) == before
    assert everything(visit(f"{PAGE}#{link.fragment}")) == before


def test_a_link_that_a_reader_kept_gives_its_result_from_a_file_too(visit):
    page = visit(f"{PAGE}#entry=statistics&test=LR&alpha=0.1&t1=1.70&t2=-3.10", base=SITE.as_uri())
    expect(page.locator(".verdict")).to_contain_text("LR test rejects “no mediation” at the 10%")
    page.locator("[name=t1]").fill("1.60")
    page.reload()
    expect(page.locator("[data-p=LR]")).to_have_text(f"{medtest.lr_pvalue(1.6, 3.1):.4g}")


def test_a_link_to_a_section_scrolls_and_keeps_the_numbers(visit):
    page = visit(f"{PAGE}#what-to-enter")
    assert address(page).endswith("#what-to-enter")
    enter(page, "1.96", "3.10")
    link = address(page)
    page.locator(".bd-toc-nav").get_by_text("Three things to try").click()
    expect(page.get_by_role("heading", name="Three things to try")).to_be_in_viewport()
    expect(page).to_have_url(link)
    page.locator("[name=t1]").fill("2.50")
    page.go_back()
    expect(page.locator("[name=t1]")).to_have_value("1.96")
    page.go_forward()
    expect(page.locator("[name=t1]")).to_have_value("2.50")


def test_a_damaged_fragment_gives_the_defaults_and_says_so(visit, origin):
    page = visit(PAGE)
    _, controls, chart = everything(page)
    damages = ["alpha=0.3", "alpha=", "test=Sobel", "entry=<b>x</b>", "point=1_x", "draw=LR_x"]
    damages += ["t1=3", "se1=%E0%A4", "se1=1%0A2", "se1=" + "1" * 101, "constructor=1", "alph"]
    for damage in damages:
        page.goto(f"{origin}/{PAGE}#t1=2.10&t2=2.20&{damage}")
        page.reload()
        expect(page.locator(".source")).to_contain_text("This link is damaged")
        assert everything(page)[1:] == (controls, chart), damage
    enter(page, "1", "2")
    expect(page.locator(".source")).to_be_hidden()


def test_markup_in_a_fragment_stays_text(visit):
    markup = '"><b id="bold">2</b>'
    page = visit(f"{PAGE}#t1={quote(markup)}&t2=2")
    expect(page.locator("[name=t1]")).to_have_value(markup)
    expect(page.locator(".problem")).to_contain_text("is not a number")
    expect(page.locator("#bold")).to_have_count(0)


def test_an_example_is_marked_and_never_mixes_with_typed_numbers(visit):
    page = visit(PAGE)
    for entry in ("Estimates", "t-statistics"):
        page.get_by_label(entry, exact=True).check()
        expect(page.locator(".source")).to_contain_text("This is an example")
        expect(page.locator(".verdict")).to_contain_text("Example:")
        expect(page.locator(".headline")).to_have_text(f"{medtest.pvalue(2.6, 1.5):.4g}")
        expect(page.locator(".report")).to_be_hidden()
    assert urlsplit(address(page)).fragment == ""
    page.locator("[name=t1]").fill("2.10")
    expect(page.locator("[name=t2]")).to_have_accessible_description("t₂ is empty.")
    expect(page.locator(".headline")).to_have_text("–")
    expect(page.locator(".verdict")).to_be_hidden()


def test_switching_loses_nothing_and_invents_nothing(visit):
    page = visit(PAGE)
    enter(page, "1.120", "1.130")
    page.get_by_label("Estimates", exact=True).check()
    expect(page.locator(".source")).to_contain_text("under “t-statistics” is still there")
    expect(page.locator(".results strong")).to_have_text(["–"] * 3)
    enter_estimates(page, *STUDY)
    page.get_by_label("t-statistics", exact=True).check()
    assert values(page, [*STATISTICS, *PATHS]) == ["1.120", "1.130", *STUDY]
    expect(page.locator(".headline")).to_have_text(f"{medtest.pvalue(1.12, 1.13):.4g}")


def test_a_tap_on_the_chart_leaves_the_numbers_and_their_result(visit):
    page = visit(PAGE, viewport=PHONE, has_touch=True, is_mobile=True)
    enter(page, "1.120", "1.130")
    page.locator(".plane").scroll_into_view_if_needed()
    before, result = everything(page), page.locator(".results").inner_text()
    target = place(page, 3, 3.5)
    page.touchscreen.tap(*target)
    assert point(page) == pytest.approx([3, 3.5], abs=0.03)
    assert place(page, 3, 3.5) == target  # The chart has not moved under the finger.
    assert values(page, STATISTICS) == ["1.120", "1.130"]
    assert page.locator(".results").inner_text() == result
    expect(page.locator(".whose")).to_have_text("At the moved point")
    expect(page.locator("[data-test=LR] .decision")).to_have_text("rejects")
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
    page.get_by_role("button", name="Put the point back").tap()
    assert everything(page) == before


def test_by_keyboard_alone_from_the_numbers_to_the_clipboard(visit):
    page = visit(PAGE, permissions=["clipboard-read", "clipboard-write"])
    page.get_by_label("t-statistics", exact=True).focus()
    page.keyboard.press("ArrowRight")
    for text in ("0.520", "0.200", "0.310", "0.100"):
        page.keyboard.press("Tab")
        page.keyboard.type(text)
    for key in ("Tab", "Tab", "ArrowRight", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(page.locator(".copied")).to_have_text("Copied.")
    low, high = medtest.lr_interval(0.52, 0.2, 0.31, 0.1)
    p = medtest.lr_pvalue(2.6, 3.1)
    assert page.evaluate("navigator.clipboard.readText()").startswith(
        "The two paths were a = 0.520 (SE 0.200) and b = 0.310 (SE 0.100). "
        f"The indirect effect was 0.1612 (95% LR interval {low:#.4g} to {high:#.4g}). "
        "The likelihood ratio (LR) test of joint significance rejected the hypothesis of no "
        f"mediation at the 5% level (t1 = 2.600, t2 = 3.100, p = {p:.4g})."
    )
    for key in ("Tab", "ArrowUp", "Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(page.locator(".moved")).to_be_hidden()
    expect(page.locator(".handle")).to_be_focused()


def test_the_text_is_selected_where_there_is_no_clipboard(visit):
    page = visit(PAGE)
    page.evaluate("delete Navigator.prototype.clipboard")
    enter(page, "1.120", "1.130")
    page.get_by_role("button", name="Copy this text").click()
    expect(page.locator(".copied")).to_contain_text("It is selected")
    selected = page.evaluate("getSelection().toString()")
    assert "only through its augmentation" in selected
    assert f"joint significance gave p = {medtest.lr_pvalue(1.12, 1.13):.4g}" in selected


def test_as_a_notebooks_output_it_neither_reads_nor_writes_the_address(visit, tmp_path):
    output = Parts("region-explorer").output()["text/html"]
    (tmp_path / "cells.html").write_text(f'<meta charset="utf-8">{output}{output}', "utf-8")
    page = visit("cells.html#t1=9&t2=9", base=tmp_path.as_uri())
    first, second = page.locator(".interactive").all()
    first.locator("[name=t1]").fill("1.96")
    first.locator("[name=t2]").fill("3.10")
    first.get_by_role("radio", name="LR", exact=True).check()
    first.locator(".handle").press("ArrowUp")
    expect(first.locator(".verdict")).to_contain_text("do not decide the LR test")
    expect(second.locator(".verdict")).to_contain_text("Example: The simply-augmented")
    assert address(page).endswith("#t1=9&t2=9")
