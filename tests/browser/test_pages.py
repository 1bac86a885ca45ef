"""What must hold on every page, with its solutions and cells unfolded.

Loading a page is the slow part, so each page is one test, which runs every check
and reports all that fail. test_audit.py shows that each check can.
"""

import pytest

from tests.browser.site import LAPTOP, PHONE, Visit, pages
from tests.notebooks.checks import COURSE

COURSE_PAGES = [f"book/{name}.html" for name in ["index", *COURSE]]
SOURCE_PAGE = "_modules/medtest/_core/search.html"  # they are all made alike


def checks(opened, in_course):
    yield "parts of a title that do not unfold it", opened.audit("deafTitles")
    yield "still folded", opened.audit("unfold")
    yield "formulas that are not typeset", opened.audit("formulas")
    yield "images", opened.audit("images")
    yield "broken links", opened.broken_links()
    yield "repeated ids", opened.audit("repeatedIds")

    yield "sideways scroll on a phone", opened.audit("overflow")
    yield "results cut off on a phone", opened.audit("cutResults", in_course)
    yield "figures too small on a phone", opened.audit("smallFigures", in_course)
    if in_course:
        yield "formulas cut off on a phone", opened.audit("cutFormulas")
    yield "formulas cut off on a phone, with no sign", opened.audit("unmarkedFormulas")
    yield "formulas that take the focus for nothing on a phone", opened.audit("idleStops")
    yield "serious axe findings", opened.serious_violations()
    yield "illegible in the light theme", opened.audit("illegible")

    opened.page.set_viewport_size(LAPTOP)
    opened.audit("theme", "dark")
    yield "code cut off on a laptop", opened.audit("cutCode")
    yield "formulas cut off on a laptop", opened.audit("cutFormulas")
    yield "formulas that take the focus for nothing on a laptop", opened.audit("idleStops")
    yield "stops without a ring", opened.stops_without_ring()
    yield "illegible in the dark theme", opened.audit("illegible")
    yield "low contrast in the dark theme", opened.serious_violations(contrast_only=True)

    opened.show_as_printed()
    for check in ("cutCode", "cutFormulas", "cutTables", "overflow"):
        yield f"in print: {check}", opened.audit(check)

    yield "console errors", opened.errors
    yield "requests that leave the site", opened.outside


@pytest.mark.parametrize("name", [*pages(), SOURCE_PAGE])
def test_page(browser, origin, name):
    opened = Visit(browser, origin, name, viewport=PHONE)
    try:
        faults = {check: found for check, found in checks(opened, name in COURSE_PAGES) if found}
    finally:
        opened.close()
    assert not faults, "\n".join(f"{check}: {found}" for check, found in faults.items())
