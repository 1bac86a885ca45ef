"""Each check of test_pages.py notices the fault it is there for."""

import pytest
from _mathml import to_mathml

from tests.browser.site import LAPTOP, PHONE, Visit, serve

CLEAR_PIXEL = "data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg' width='9' height='9'/>"


@pytest.fixture(scope="module")
def opened(browser, origin):
    one = Visit(browser, origin, "book/calculator.html", viewport=PHONE)
    one.page.evaluate(
        """document.querySelector(".bd-article").innerHTML = '<div id="fault"></div>'"""
    )
    yield one
    one.close()


def plant(opened, html):
    opened.page.evaluate("html => { document.getElementById('fault').innerHTML = html }", html)


@pytest.mark.parametrize(
    ("check", "html"),
    [
        ("formulas", '<span class="math">x</span>'),
        ("formulas", r"<p>$\lambda_1$</p>"),
        ("images", '<img src="missing.png" alt="A plot">'),
        ("images", '<img src="../_static/favicon.svg" alt="../_images/plot.png">'),
        ("idleStops", '<span class="math"><span tabindex="0">x</span></span>'),
        ("deafTitles", '<div class="toggle-hidden"><p class="admonition-title"><b>x</b></p></div>'),
        ("repeatedIds", '<p id="fault"></p>'),
        ("overflow", '<p style="width: 500px">wide</p>'),
        ("cutCode", f"<pre>{'x' * 80}</pre>"),
        ("cutCode", '<pre class="wraps">x</pre>'),
        ("cutTables", '<div style="overflow: auto"><table width="500"><td>x</td></table></div>'),
        ("illegible", '<table><tr><td style="color: #bbb">0.05</td></tr></table>'),
        ("illegible", f'<img style="background: #111" src="{CLEAR_PIXEL}">'),
    ],
)
def test_a_fault_is_found(opened, check, html):
    plant(opened, "")
    assert opened.audit(check) == []
    plant(opened, html)
    assert opened.audit(check)


def table_of(columns):
    headings = "<th>Estimate</th>" * columns
    cells = "<td>0.123456789</td>" * columns
    table = f"<table><thead><tr>{headings}</tr></thead><tbody><tr>{cells}</tr></tbody></table>"
    return f'<div class="cell_output"><div class="output text_html">{table}</div></div>'


def replant(opened, html):
    """Plant in two steps, so that the page's own script sees the article change size."""
    for content in ("", html):
        plant(opened, content)
        opened.audit("settle")


def test_a_table_that_does_not_fit_is_stacked_under_its_headings(opened):
    replant(opened, table_of(8))
    assert opened.audit("cutResults", True) == []
    assert opened.page.locator("#fault td").last.inner_text() == "Estimate\n0.123456789"


def test_a_wide_table_may_scroll_only_outside_the_course_and_with_a_sign(opened):
    replant(opened, table_of(9))
    assert opened.audit("cutResults", True)
    assert opened.audit("cutResults", False) == []
    box = opened.page.locator("#fault .output")
    assert box.evaluate("box => (box.classList.remove('more-right'), audit.cutResults(false))")


def test_a_printed_sentence_that_does_not_wrap_is_found(opened):
    pre = f'<pre style="white-space: pre">{"word " * 30}</pre>'
    replant(opened, f'<div class="cell_output">{pre}</div>')
    assert opened.audit("cutResults", False)


@pytest.mark.parametrize("in_course", [True, False])
def test_a_figure_with_no_help_for_a_phone_is_found(opened, in_course):
    plant(opened, '<div class="cell_output"><img src="../_static/favicon.svg" alt="A plot"></div>')
    assert opened.audit("smallFigures", in_course) == ["A plot"]


def test_a_stop_without_a_ring_is_found(opened):
    plant(opened, '<a href="#">Ringed</a> <a href="#" style="outline: none">Bare</a>')
    assert opened.stops_without_ring() == ["<a > Bare"]


def sum_of(terms, display):
    return f'<span class="formula">{to_mathml("+".join("x" * terms), display=display)}</span>'


def test_a_long_inline_formula_is_boxed_and_a_stop_only_while_it_does_not_fit(opened):
    plant(opened, f'<p>So <span class="math">{sum_of(18, display=False)}</span>.</p>')
    opened.audit("settle")
    assert opened.audit("overflow") == []
    assert opened.page.locator("#fault .too-wide").count() == 1
    assert opened.page.locator("#fault .formula").get_attribute("tabindex") == "0"
    assert opened.audit("unmarkedFormulas") == []
    opened.page.set_viewport_size(LAPTOP)
    opened.audit("settle")
    left_over = opened.page.locator("#fault :is(.too-wide, [tabindex])").count()
    opened.page.set_viewport_size(PHONE)
    assert left_over == 0


def display(opened, terms):
    plant(opened, "")
    opened.audit("settle")
    plant(opened, f'<div class="math">{sum_of(terms, display=True)}</div>')
    opened.audit("settle")
    return opened.page.locator("#fault .formula")


def test_a_formula_that_is_a_little_too_wide_shrinks(opened):
    box = display(opened, 14)
    ems = float(box.evaluate("box => box.firstChild.style.getPropertyValue('--ems')"))
    assert 17.6 * ems > PHONE["width"]
    assert opened.audit("cutFormulas") == []


def test_a_formula_that_must_scroll_shows_which_way(opened):
    box = display(opened, 40)
    assert opened.audit("cutFormulas")
    assert opened.audit("unmarkedFormulas") == []
    box.evaluate("box => box.scrollTo(box.scrollWidth, 0)")
    opened.audit("settle")
    assert box.evaluate("box => box.matches('.more-left:not(.more-right)')")
    # In one step, or the page's own script may put the mark back in between.
    assert box.evaluate("box => (box.classList.remove('more-left'), audit.unmarkedFormulas())")


@pytest.mark.parametrize("target", ["missing.html", "calculator.html#missing"])
def test_a_broken_link_is_found(opened, target):
    plant(opened, f'<a href="{target}">link</a>')
    assert f"{opened.origin}/book/{target}" in opened.broken_links()


def test_an_axe_finding_is_found(opened):
    plant(opened, "<button></button>")
    assert opened.serious_violations()[0].startswith("button-name")


@pytest.mark.parametrize("style", ["color: #ccc", "background: #333", "opacity: 0.2"])
def test_one_faint_line_among_many_is_found(opened, style):
    lines = "<div><div>Plain text</div></div>" * 20
    plant(opened, f'{lines}<div style="{style}"><div>Faint text</div></div>{lines}')
    (finding,) = opened.serious_violations(contrast_only=True)
    assert finding.startswith("color-contrast (1): <div>Faint text")


def test_errors_and_outside_requests_are_found(opened):
    opened.page.evaluate("console.error('planted')")
    with serve() as second_site:
        address = f"{second_site}/_static/favicon.svg"
        plant(opened, f'<img src="{address}" alt="An icon">')
        opened.audit("images")
    assert opened.outside == [address]
    assert any("planted" in error for error in opened.errors)
