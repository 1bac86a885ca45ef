"""The course at 375 px: by keyboard alone, and without scripts."""

import pytest
from playwright.sync_api import expect

from tests.browser.site import PHONE
from tests.notebooks.checks import COURSE

FOLDED = ".bd-article :is(details:not([open]), .toggle-hidden)"
MOST_STOPS = 1000  # only a trap would hold the focus for longer

#: What a reader finds at the stop that Tab has reached.
STOP = """async () => {
    const node = document.activeElement;
    await new Promise(requestAnimationFrame);
    for (const animation of document.getAnimations()) animation.finish(); // the skip link slides
    const isSeen = ({ left, right, top, bottom }) => {
        const y = (Math.max(top, 0) + Math.min(bottom, innerHeight)) / 2;
        const front = document.elementFromPoint((left + right) / 2, y);
        return front && (node.contains(front) || node.parentElement.contains(front));
    };
    return {
        name: node.outerHTML.slice(0, 120),
        seen: [...node.getClientRects()].some(isSeen),
        folded: node.matches(`.bd-article details:not([open]) > summary,
            .toggle-hidden > .admonition-title > button`),
        last: node.matches(".right-next"),
    };
}"""


def tab_to_the_next_chapter(page):
    """Yield each stop from the top of the page to the link that leads on."""
    for _ in range(MOST_STOPS):
        page.keyboard.press("Tab")
        stop = page.evaluate(STOP)
        yield stop
        if stop["last"]:
            return
    pytest.fail("Tab never reaches the link to the next chapter")


@pytest.mark.parametrize("name", COURSE)
def test_the_keyboard_opens_every_fold_and_its_focus_stays_in_sight(visit, name):
    page = visit(f"book/{name}.html", viewport=PHONE)
    assert page.locator(FOLDED).count() > 0
    unseen = []
    for stop in tab_to_the_next_chapter(page):
        if not stop["seen"]:
            unseen.append(stop["name"])
        if stop["folded"]:
            page.keyboard.press("Enter")
    assert unseen == []
    expect(page.locator(FOLDED)).to_have_count(0)


def test_what_happens_is_a_quiet_box_that_needs_no_script(visit):
    page = visit("book/exact-test.html", viewport=PHONE, java_script_enabled=False)
    box = page.locator(".dropdown", has_text="What happens").first
    expect(box.locator("p").last).to_be_visible()
    title = box.locator(".admonition-title")
    expect(title).to_have_css("background-color", "rgba(0, 0, 0, 0)")
    assert title.evaluate("title => getComputedStyle(title, '::after').content") == "none"
