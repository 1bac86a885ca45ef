"""Print the built book as one PDF: ``python tools/pdf.py``.

Chromium prints each page of the site with its print style. pypdf then binds the chapters and their
solutions behind a title page and the contents, turns the links between them into links inside the
file, and adds the bookmarks.
"""

import argparse
import os
import sys
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urldefrag

from _chromium import find_chromium
from _printing import Chapter, print_chapters, print_front
from playwright.sync_api import Page, sync_playwright
from pypdf import PdfReader, PdfWriter
from pypdf.generic import (
    ArrayObject,
    Destination,
    DictionaryObject,
    Fit,
    IndirectObject,
    NameObject,
    TextStringObject,
)

BUILD = Path(__file__).resolve().parents[1] / "_build"
OLDEST_CHROMIUM = 131  # the first that prints page numbers from a style sheet

READ_SIDEBAR = """() => [...document.querySelectorAll(".bd-docs-nav .toctree-l1 > a")].map((a) => {
  const part = a.closest(".toctree-l0")?.querySelector(".caption");
  return [part?.textContent ?? "", a.href.split("#")[0]];
})"""


class Binder:
    """The front matter and the chapters in one file."""

    def __init__(self, front: PdfReader, chapters: list[Chapter]) -> None:
        self.writer, self.front_pages = PdfWriter(), len(front.pages)
        self.chapters = chapters
        self.urls = {chapter.url for chapter in chapters}
        for pdf in [front, *(chapter.pdf for chapter in chapters)]:
            for page in pdf.pages:
                self.writer.add_page(page)
        self.writer.set_page_label(0, self.front_pages - 1, "/r")
        self.writer.set_page_label(self.front_pages, len(self.writer.pages) - 1, "/D", start=1)

    def find(self, url: str, anchor: str) -> tuple[int, Fit]:
        for chapter in self.chapters:
            if chapter.url == url and unquote(anchor) in chapter.anchors:
                page, view = chapter.find(unquote(anchor))
                return self.front_pages + page, view
        raise SystemExit(f"a link leads to {url}#{anchor}, which is not in print")

    def redirect(self, link: DictionaryObject, site: str, address: str) -> bool:
        """Point a link into the file, or at the published site. False if it can lead nowhere."""
        url, anchor = urldefrag(link["/A"]["/URI"])
        url = url.removesuffix("?")  # see _print.js
        if url in self.urls:
            page, view = self.find(url, anchor)
            place = Destination("", self.writer.pages[page].indirect_reference, view)
            link[NameObject("/Dest")] = place.dest_array
            link.pop("/A", None)
        elif url.startswith("file:"):  # a download, say
            if not (address and url.startswith(site)):
                return False
            published = address.rstrip("/") + link["/A"]["/URI"].removeprefix(site)
            link["/A"][NameObject("/URI")] = TextStringObject(published)
        return True

    def mend_links(self, site: str, address: str) -> None:
        for page in self.writer.pages:
            page[NameObject("/Annots")] = ArrayObject(
                link
                for link in page.get("/Annots", [])
                if self.redirect(link.get_object(), site, address)
            )

    def add_bookmarks(self) -> None:
        def add(title: str, url: str, anchor: str, **style: Any) -> IndirectObject:
            page, view = self.find(url, anchor)
            return self.writer.add_outline_item(title=title, page_number=page, fit=view, **style)

        self.writer.add_outline_item(title="Contents", page_number=1)
        parts = {"": None}
        for chapter in self.chapters:
            url, ((top, title), *sections) = chapter.url, chapter.headings
            if chapter.part not in parts:
                parts[chapter.part] = add(chapter.part, url, top, bold=True)
            parent = add(title, url, top, parent=parts[chapter.part], is_open=False)
            for anchor, text in sections:
                add(text, url, anchor, parent=parent)
        self.writer.page_mode = "/UseOutlines"


def print_book(page: Page, site: Path, only: list[str], address: str) -> PdfWriter:
    page.goto((site / "book" / "index.html").as_uri())
    title = page.locator(".bd-article h1").text_content().removesuffix("#")
    listed = page.evaluate(READ_SIDEBAR)
    if unknown := set(only) - {Path(url).stem for _, url in listed}:
        raise SystemExit(f"the book has no page called {', '.join(sorted(unknown))}")
    chapters = print_chapters(page, [(p, u) for p, u in listed if not only or Path(u).stem in only])
    binder = Binder(print_front(page, title, chapters, address), chapters)
    binder.mend_links(site.as_uri(), address)
    binder.add_bookmarks()
    binder.writer.add_metadata({"/Title": title, "/Author": "the medtest contributors"})
    binder.writer.compress_identical_objects()
    return binder.writer


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("pages", nargs="*", help="files of book/, without .md (default: all)")
    parser.add_argument("--site", type=Path, default=BUILD / "html", help="the built site")
    parser.add_argument("--output", type=Path, default=BUILD / "medtest.pdf")
    args = parser.parse_args()
    if not (args.site / "book" / "index.html").exists():
        sys.exit(f"no built book in {args.site}; run `make book`")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium())
        if int(browser.version.split(".")[0]) < OLDEST_CHROMIUM:
            sys.exit(
                f"page numbers need Chromium {OLDEST_CHROMIUM} or later, not {browser.version}"
            )
        page = browser.new_page(viewport={"width": 1280, "height": 900})
        page.set_default_timeout(300_000)
        address = os.environ.get("MEDTEST_SITE_URL", "")
        book = print_book(page, args.site.resolve(), args.pages, address)
    args.output.parent.mkdir(parents=True, exist_ok=True)
    book.write(args.output)
    print(f"Wrote {len(book.pages)} pages to {args.output}")


if __name__ == "__main__":
    main()
