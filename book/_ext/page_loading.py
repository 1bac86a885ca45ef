"""Make each page load less, and stand still while it loads."""

import re
from pathlib import Path
from typing import Any

from markupsafe import Markup
from PIL import Image
from sphinx.application import Sphinx

#: Jupyter Book always loads Thebe and sphinx-design, and the book uses neither. Thebe's inline
#: script is also written twice, and the second copy raises an error.
UNUSED = re.compile(r"thebe|sphinx-design|design-tabs")
ICON_SCRIPT = re.compile(r'<script src="[^"]*/fontawesome/[^"]*"></script>')
UNSIZED_IMAGE = re.compile(r'<img (?![^>]*\b(?:width|height)[=:])(?=[^>]*src="([^":]*\.png)")')


def without_icon_script(head: str) -> Markup:
    return Markup(ICON_SCRIPT.sub("", head))


def add_filter(app: Sphinx) -> None:
    if app.builder.format == "html":
        app.builder.templates.environment.filters["without_icon_script"] = without_icon_script


def drop_unused(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    for kind in ("script_files", "css_files"):
        context[kind][:] = [
            file
            for file in context[kind]
            if not UNUSED.search(f"{file.filename} {file.attributes}")
        ]


def size_images(page: Path) -> None:
    """Write each image's size into its tag, so that the browser keeps a place for it."""

    def with_size(match: re.Match[str]) -> str:
        with Image.open(page.parent / match[1]) as image:
            return f'<img width="{image.width}" height="{image.height}" '

    html = page.read_text(encoding="utf-8")
    page.write_text(UNSIZED_IMAGE.sub(with_size, html), encoding="utf-8")


def size_all_images(app: Sphinx, error: Exception | None) -> None:
    """Sphinx copies the images into the site after it has written the pages."""
    if error or app.builder.name != "html":
        return
    for docname in app.env.found_docs:
        size_images(Path(app.builder.get_outfilename(docname)))


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("builder-inited", add_filter)
    app.connect("html-page-context", drop_unused)
    app.connect("build-finished", size_all_images)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
