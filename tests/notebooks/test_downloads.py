"""The wheel, the archives and the PDF of the built site."""

import zipfile

import nbformat
import pytest
from _run_links import FILES
from bs4 import BeautifulSoup
from handouts import handout
from offer_pdf import offer

from tests.notebooks.checks import CHAPTERS, SITE, read

DOWNLOADS = SITE / "downloads"


def links(path):
    page = BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")
    return [link["href"] for link in page.select("article a[href]")]


def test_saved_notebooks_can_find_the_wheel():
    (wheel,) = DOWNLOADS.glob("*.whl")
    assert (DOWNLOADS / "wheel.txt").read_text() == f"{wheel.name}\n"
    assert f"../downloads/{wheel.name}" in links(SITE / "book" / "run.html")


@pytest.mark.parametrize("kind", ["course", "handouts"])
def test_archive_holds_the_notebooks_the_wheel_and_five_lines(kind):
    assert f"../downloads/{FILES[kind]}" in links(SITE / "book" / "teachers.html")
    (folder,) = zipfile.Path(DOWNLOADS / FILES[kind]).iterdir()
    held = {entry.name: entry.read_bytes() for entry in folder.iterdir()}
    assert len(held.pop("README.txt").splitlines()) == 5
    assert held.pop(FILES["wheel"]) == (DOWNLOADS / FILES["wheel"]).read_bytes()
    for name in CHAPTERS:
        expected = read(name) if kind == "course" else handout(read(name))
        assert nbformat.reads(held.pop(f"{name}.ipynb").decode(), 4) == expected
    assert held == {}


def test_the_pdf_is_linked_exactly_when_it_is_there():
    linked = "../downloads/medtest.pdf" in links(SITE / "book" / "run.html")
    assert linked == (DOWNLOADS / "medtest.pdf").exists()


def test_offering_the_pdf_again_leaves_one_link(tmp_path):
    for folder in ("book", "downloads"):
        (tmp_path / folder).mkdir()
    page = tmp_path / "book" / "run.html"
    page.write_bytes((SITE / "book" / "run.html").read_bytes())
    for content in ("first", "second"):
        (tmp_path / "medtest.pdf").write_text(content)
        offer(tmp_path / "medtest.pdf", tmp_path)
    (link,) = [link for link in links(page) if link.endswith(".pdf")]
    assert (page.parent / link).read_text() == "second"


@pytest.mark.parametrize("week", range(1, 7))
def test_each_weeks_practice_homework_is_offered(week):
    name = FILES[f"practice-{week}"]
    assert f"../downloads/{name}" in links(SITE / "book" / "teachers.html")
    assert nbformat.read(DOWNLOADS / name, 4).cells[0].source.startswith(f"# Week {week}:")
