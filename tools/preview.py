"""Build one chapter alone and photograph it: ``python tools/preview.py power``.

References to other chapters stay unresolved here; ``make book`` checks those.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from _chromium import find_chromium
from execute import figure_settings
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parents[1]
SCREEN_HEIGHT = 1900
WORDS = re.compile(r'<meta (?=[^>]*name="words")[^>]*content="(\d+)"')


def build(chapter: str, folder: Path) -> Path:
    """Build a book of one chapter and the bibliography, and return the chapter's page."""
    shutil.rmtree(folder, ignore_errors=True)
    keep = {f"{chapter}.md", "bibliography.md"}
    shutil.copytree(
        ROOT / "book",
        folder / "book",
        ignore=lambda _, names: [n for n in names if n.endswith(".md") and n not in keep],
    )
    shutil.copytree(ROOT / "data", folder / "data")  # for download links
    shutil.copytree(ROOT / "src", folder / "src")  # for included routines
    shutil.copy(ROOT / "_config.yml", folder)
    (folder / "_toc.yml").write_text(
        f"format: jb-book\nroot: book/{chapter}\nchapters:\n  - file: book/bibliography\n"
    )
    scripts = Path(sys.executable).parent
    path = {"PATH": f"{scripts}{os.pathsep}{os.environ['PATH']}"}
    subprocess.run(
        [scripts / "jupyter-book", "build", "-q", folder],
        check=True,
        env=os.environ | path | figure_settings(chapter),
        stdout=subprocess.DEVNULL,
    )
    return folder / "_build" / "html" / "book" / f"{chapter}.html"


def photograph(html: Path, folder: Path, *, dark: bool, width: int, unfold: bool) -> None:
    """Save the page as a series of screens."""
    folder.mkdir(parents=True, exist_ok=True)
    for old in folder.glob("screen-*.png"):
        old.unlink()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium())
        page = browser.new_page(
            viewport={"width": width, "height": 900}, color_scheme="dark" if dark else "light"
        )
        page.goto(html.as_uri())
        if unfold:
            page.evaluate(
                "document.querySelectorAll('.toggle-hidden button').forEach(b=>b.click())"
            )
            page.evaluate("document.querySelectorAll('details.answer').forEach(d=>d.open=true)")
        page.wait_for_timeout(500)
        height = page.evaluate("document.documentElement.scrollHeight")
        for number, top in enumerate(range(0, height, SCREEN_HEIGHT), start=1):
            path = folder / f"screen-{number:02}.png"
            clip = {"x": 0, "y": top, "width": width, "height": SCREEN_HEIGHT}
            page.screenshot(path=path, clip=clip, full_page=True)
            print(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("chapter", help="a file of book/, without .md")
    parser.add_argument("--built", action="store_true", help="use the page from `make book`")
    parser.add_argument("--no-screens", action="store_true", help="only build and count words")
    parser.add_argument("--dark", action="store_true", help="use the dark theme")
    parser.add_argument("--unfold", action="store_true", help="open solutions and answers")
    parser.add_argument("--width", type=int, default=900, help="window width in pixels")
    args = parser.parse_args()
    folder = ROOT / "_build" / "preview" / args.chapter
    built = ROOT / "_build" / "html" / "book" / f"{args.chapter}.html"
    html = built if args.built else build(args.chapter, folder)
    words = WORDS.search(html.read_text(encoding="utf-8"))
    print(f"{words[1] if words else 'No'} words before the exercises")
    if not args.no_screens:
        photograph(html, folder, dark=args.dark, width=args.width, unfold=args.unfold)


if __name__ == "__main__":
    main()
