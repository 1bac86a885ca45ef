"""Add a release's pages and anchors to the lists that later sites must honour.

    python tests/release/addresses.py SITE

The source pages of private modules are left out, so that those modules can be renamed.
"""

import re
import sys
from pathlib import Path

from bs4 import BeautifulSoup

LISTS = Path(__file__).parents[1] / "browser"
#: Sphinx numbers these in the order of the page, so they never were stable addresses.
AUTOMATIC = re.compile(r"id\d+|(proof|exercise|solution)-content|book/.*-solution-\d+")
PRIVATE_SOURCE = re.compile(r"_modules/.*/_")


def pages(site):
    found = [path.relative_to(site).as_posix() for path in sorted(site.rglob("*.html"))]
    return [p for p in found if not p.startswith("_static") and not PRIVATE_SOURCE.match(p)]


def anchors(site):
    for path in sorted(site.glob("book/*.html")):
        article = BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser").article
        for element in article.select("[id]:not(.footnote, .interactive *)"):
            if not AUTOMATIC.fullmatch(element["id"]):
                yield f"{path.stem}#{element['id']}"


def extend(path, found):
    lines = path.read_text(encoding="utf-8").splitlines()
    path.write_text("\n".join(dict.fromkeys([*lines, *found])) + "\n", encoding="utf-8")


if __name__ == "__main__":
    extend(LISTS / "released-pages.txt", pages(Path(sys.argv[1])))
    extend(LISTS / "released-anchors.txt", anchors(Path(sys.argv[1])))
