"""The links that lead from a page to its notebook, its slides, Colab and the downloads."""

from pathlib import Path, PurePosixPath
from typing import Any

from _addresses import DOWNLOADS, RUN_PAGE, Addresses
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import ReferenceRole
from sphinx.util.osutil import relative_uri

import medtest

#: What ``tools/pack.py`` writes.
FILES = {
    "wheel": f"medtest-{medtest.__version__}-py3-none-any.whl",
    "course": "medtest-course.zip",
    "handouts": "medtest-handouts.zip",
    **{f"practice-{week}": f"practice-week{week}.ipynb" for week in range(1, 7)},
}


class SiteFile(ReferenceRole):
    """``{site-file}`wheel``` links to one of ``FILES``, under its name unless a text is given."""

    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        if self.target not in FILES:
            problem = f"no file of the site is called {self.target!r}; choose from {[*FILES]}"
            return [], [self.inliner.reporter.error(problem, line=self.lineno)]
        name = FILES[self.target]
        address = relative_uri(f"{self.env.docname}.html", f"{DOWNLOADS}/{name}")
        text = self.title if self.has_explicit_title else name
        return [nodes.reference("", text, refuri=address, internal=True)], []


def _deck(book: Path, name: str) -> str:
    """Return the deck's address in the site, if it has a source. ``tools/slides.py`` builds it."""
    return f"slides/{name}.html" if (book / "book" / "slides" / f"{name}.md").exists() else ""


class Deck(ReferenceRole):
    """``{deck}`power``` links to a deck of slides, as "Slides" unless a text is given."""

    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        deck = _deck(self.env.srcdir, self.target)
        if not deck:
            problem = f"there is no deck book/slides/{self.target}.md"
            return [], [self.inliner.reporter.error(problem, line=self.lineno)]
        address = relative_uri(f"{self.env.docname}.html", deck)
        text = self.title if self.has_explicit_title else "Slides"
        return [nodes.reference("", text, refuri=address, internal=True)], []


def _button(label: str, url: str, icon: str, tooltip: str) -> dict[str, str]:
    return {"type": "link", "label": label, "url": url, "icon": icon, "tooltip": tooltip}


def offer_repository(context: dict[str, Any], addresses: Addresses) -> None:
    if addresses.repository:
        icon, tooltip = "fas fa-code-branch", "Source repository"
        button = _button("source-repository-button", addresses.repository, icon, tooltip)
        context.get("header_buttons", []).insert(0, button)


def offer_notebook(app: Sphinx, context: dict[str, Any], addresses: Addresses, path: str) -> None:
    """Offer the notebook at ``path`` under the page's title, and among the theme's buttons."""
    url = context["pathto"](path, resource=True)
    links = [f'<a href="{url}" download>Download this chapter as a notebook</a>']
    buttons = context.get("header_buttons", [])

    # It goes first in the download menu, in place of myst-nb's raw notebook.
    label, tooltip = "download-notebook-button", "Download this chapter as a notebook"
    download = _button(label, url, "fas fa-code", tooltip) | {"text": ".ipynb"}
    for menu in buttons:
        if menu.get("label") == "download-buttons":
            menu["buttons"] = [download, *(b for b in menu["buttons"] if b["label"] != label)]

    if colab := addresses.colab(PurePosixPath(path).name):
        links.append(f'<a href="{colab}">Open in Colab</a>')
        buttons.insert(0, _button("colab-button", colab, "fas fa-rocket", "Open in Colab"))
    if RUN_PAGE in app.env.found_docs:  # a preview of one chapter lacks it
        links.append(f'<a href="{context["pathto"](RUN_PAGE)}">Run the code</a>')
    if deck := _deck(app.srcdir, PurePosixPath(path).stem):
        links.append(f'<a href="{context["pathto"](deck, resource=True)}">Slides</a>')
    line = f'<p class="run-links d-print-none">{" · ".join(links)}</p>'
    context["body"] = context["body"].replace("</h1>", f"</h1>\n{line}", 1)
