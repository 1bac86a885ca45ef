"""The course: its length, its order, its questions and the sidebar that shows its place."""

from collections import Counter

import pytest
from playwright.sync_api import expect

from tests.browser.site import LAPTOP, PHONE, soup
from tests.notebooks.checks import COURSE, PARTS

MOST_WORDS_IN_A_CHAPTER = 3_200
MOST_WORDS_IN_THE_COURSE = 32_000

pytestmark = pytest.mark.usefixtures("built")


def chapter(name):
    return soup(f"book/{name}.html")


def test_the_course_is_short():
    words = {name: int(chapter(name).select_one("meta[name=words]")["content"]) for name in COURSE}
    assert max(words.values()) <= MOST_WORDS_IN_A_CHAPTER, words
    assert sum(words.values()) <= MOST_WORDS_IN_THE_COURSE, words


def test_next_leads_through_the_course():
    following = [chapter(name).select_one("a.right-next")["href"] for name in ["index", *COURSE]]
    assert following[:-1] == [f"{name}.html" for name in COURSE]


def test_only_the_course_says_how_long_it_takes():
    names = [name for part in PARTS for name in part]
    assert [name for name in names if chapter(name).select(".reading-time")] == COURSE


def test_no_place_holds_half_of_the_right_answers():
    places = Counter(
        len(answer.find_previous_siblings("details"))
        for name in COURSE
        for answer in chapter(name).select(".answer.right")
    )
    assert max(places.values()) < places.total() / 2, places


@pytest.mark.parametrize("how", ["keyboard", "touch"])
def test_an_answer_gives_its_own_reason_without_scripts(visit, how):
    page = visit("book/mediation.html", viewport=PHONE, has_touch=True, java_script_enabled=False)
    question = page.locator(".question").first
    expect(question.locator(".reason:visible")).to_have_count(0)
    choice = question.locator(".wrong > summary").first
    if how == "keyboard":
        choice.press("Enter")
    else:
        choice.tap()
    expect(question.locator(".reason:visible")).to_have_count(1)
    expect(question.locator(".reason:visible strong").first).to_have_text("No.")


def test_on_paper_the_reasons_follow_all_the_choices(visit):
    page = visit("book/mediation.html")
    page.emulate_media(media="print")
    question = page.locator(".question").first
    last_choice = question.locator("summary").last.bounding_box()
    first_reason = question.locator(".reason").first.bounding_box()
    assert first_reason["height"] > 0
    assert first_reason["y"] >= last_choice["y"] + last_choice["height"]


@pytest.mark.parametrize("name", [part[-1] for part in PARTS])
def test_the_sidebar_opens_the_current_part_and_shows_the_chapter(visit, name):
    page = visit(f"book/{name}.html", viewport=LAPTOP)
    sidebar = page.locator(".bd-docs-nav")
    expect(sidebar.locator(".toctree-l0")).to_have_count(len(PARTS))
    expect(sidebar.locator("details[open]")).to_have_count(1)
    expect(sidebar.locator("details[open] a.current")).to_be_in_viewport(ratio=0.99)


def test_the_sidebar_follows_a_link_to_a_distant_chapter(visit, origin):
    page = visit(f"book/{PARTS[1][0]}.html", viewport=LAPTOP)
    page.goto(f"{origin}/book/{PARTS[1][-1]}.html")
    expect(page.locator(".bd-docs-nav a.current")).to_be_in_viewport(ratio=0.99)
