"""The decks, opened from files at a projector's size, as a teacher without a network shows them."""

import io

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.browser.site import HERE, SITE, soup
from tests.notebooks.checks import COURSE

DECKS = [*COURSE, "one-lecture"]
PROJECTOR = {"width": 1280, "height": 720}
#: In pixels of a slide 720 high. A picture's labels are about 20 at its natural size.
LEGIBLE = {"leastText": 30, "leastPicture": 0.85}
AUDIT = (HERE / "slides.js").read_text(encoding="utf-8")

pytestmark = pytest.mark.usefixtures("built")


@pytest.fixture
def show(visit):
    def open_deck(name, query=""):
        page = visit(f"slides/{name}.html{query}", base=SITE.as_uri(), viewport=PROJECTOR)
        page.wait_for_function("Reveal.isReady()")
        return page

    return open_deck


def slide_number(page):
    return page.evaluate("Reveal.getIndices().h")


def turn_to(page, figure):
    """Show the slide of a movable figure, and return the figure's frame once it has started."""
    frame = f'iframe[data-src="movable-{figure}.html"]'
    page.locator(frame).evaluate("f => Reveal.slide(Reveal.getIndices(f.closest('section')).h)")
    page.frame_locator(frame).locator(".live").wait_for()
    return page.frame_locator(frame)


@pytest.mark.parametrize("name", DECKS)
def test_a_deck_is_a_timed_lecture_with_questions(name):
    deck = soup(f"slides/{name}.html")
    slides = deck.select("section > section")
    assert 15 <= len(slides) <= 25
    assert all(len(slide.select("aside.notes p")) >= 2 for slide in slides)
    minutes = sum(int(slide["data-timing"]) for slide in slides) / 60
    assert minutes == 90 if name == "one-lecture" else 45 <= minutes <= 50
    assert len([slide for slide in slides if slide.select(".answer, .choices")]) >= 2
    assert deck.get_text().count("Listen for:") >= 3
    assert not deck.select(".math:not(:has(math))")


@pytest.mark.parametrize("name", COURSE)
def test_a_chapter_and_its_deck_link_to_each_other(name):
    assert soup(f"book/{name}.html").select(f'.run-links a[href="../slides/{name}.html"]')
    assert soup(f"slides/{name}.html").select(f'a[href="../book/{name}.html"]')


def test_the_teachers_page_links_to_every_deck():
    links = {link["href"] for link in soup("book/teachers.html").select('a[href*="/slides/"]')}
    assert links == {f"../slides/{name}.html" for name in DECKS}


@pytest.mark.parametrize("name", DECKS)
def test_every_slide_fits_and_is_legible(show, name):
    assert show(name).evaluate(AUDIT, LEGIBLE) == []


def test_the_audit_sees_a_slide_that_is_too_full(show):
    page = show("mediation")
    page.evaluate("""() => {
        document.querySelector("h2").append(" and so on".repeat(9));
        document.querySelector(".choices p").append(" and so on".repeat(90));
        document.querySelector(".wide + p").append(" and so on".repeat(70));
        document.querySelector("td").style.fontSize = "18px";
    }""")
    found = " ".join(page.evaluate(AUDIT, LEGIBLE))
    for problem in ("headline overflows", "li overflows", "picture shrinks", "small text"):
        assert problem in found


def test_an_answer_waits_for_a_key(show):
    page = show("mediation", "#/3")
    answer = page.locator("section.present .answer")
    expect(answer).to_be_hidden()
    page.keyboard.press("ArrowRight")
    expect(answer).to_be_visible()
    assert slide_number(page) == 3


@pytest.mark.parametrize(
    ("deck", "figure", "control"),
    [
        ("mediation", "study-sampler", "[name=theta2]"),
        ("simply-augmented", "b-slider", "[type=range]"),
        ("power", "power-explorer", "[type=range]"),
        ("intervals", "interval-explorer", ".handle"),
    ],
)
def test_a_figure_moves_and_the_page_stays(show, deck, figure, control):
    page = show(deck)
    frame = turn_to(page, figure)
    here, root = slide_number(page), frame.locator(".live")

    before = root.inner_text()
    box = frame.locator(control).first.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x - 60, y, steps=3)
    page.mouse.up()
    expect(root).not_to_have_text(before, use_inner_text=True)

    dragged = frame.locator("output").all_inner_texts()
    frame.locator(control).first.focus()
    page.keyboard.press("ArrowLeft")
    assert frame.locator("output").all_inner_texts() != dragged
    assert slide_number(page) == here
    assert root.evaluate("() => document.documentElement.scrollHeight <= innerHeight")

    page.keyboard.press("PageDown")
    page.wait_for_function(f"Reveal.getIndices().h === {here + 1}")
    page.keyboard.press("ArrowLeft")
    page.wait_for_function(f"Reveal.getIndices().h === {here}")


def test_the_speaker_sees_the_notes(show):
    page = show("mediation", "#/1")
    with page.expect_popup() as opened:
        page.keyboard.press("s")
    notes = opened.value.locator(".speaker-controls-notes .value")
    expect(notes).to_contain_text("That thing is the mediator", timeout=60_000)
    expect(opened.value.locator(".pacing-title")).to_be_visible()


@pytest.mark.parametrize(("query", "sheets"), [("", 1), ("&showNotes=separate-page", 2)])
def test_a_deck_prints_one_slide_to_a_page(show, query, sheets):
    page = show("intervals", f"?print-pdf{query}")
    slides = len(soup("slides/intervals.html").select("section > section"))
    expect(page.locator(".pdf-page")).to_have_count(slides)
    expect(page.locator(".movable img")).to_be_visible()
    printed = PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True))).pages
    assert len(printed) == sheets * slides
    assert "What to take away" in printed[-sheets].extract_text()
    assert ("next lecture" in printed[-1].extract_text()) == bool(query)
