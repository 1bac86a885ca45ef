"""A result's verdict and p-values show on a phone without scrolling sideways."""

import pytest

from tests.browser.site import PHONE

HIDDEN = """() => [...document.querySelectorAll('.medtest-result thead th')]
    .filter(cell => /^(p|Holm.*|reject|at .*%)$/.test(cell.textContent))
    .map(cell => cell.getBoundingClientRect().right
        > Math.min(innerWidth, cell.closest('div').getBoundingClientRect().right) + 1)"""


@pytest.mark.parametrize("name", ["book/own-data.html", "book/several-paths.html"])
def test_no_pvalue_is_off_the_screen(visit, name):
    hidden = visit(name, viewport=PHONE).evaluate(HIDDEN)
    assert hidden and not any(hidden)
