"""Make each figure legible on a phone.

A figure of the course comes with a narrow picture, which medtest.book._narrow_figures drew and left
in the output's metadata. A phone shows that one. Any other figure gets a link to itself at full
size. The ``img`` always holds the wide picture, which print and the slides use.
"""

import hashlib
import io
import re
from base64 import b64decode
from pathlib import Path
from typing import Any

import nbformat
from PIL import Image
from sphinx.application import Sphinx

PHONE = "screen and (max-width: 540px)"  # as in book.css
DOTS_PER_PIXEL = 2
# myst-nb names a cell's picture by the hash of its bytes.
CELL_IMAGE = re.compile(r'<img [^>]*src="(?P<stem>[^"]*/(?P<hash>[0-9a-f]{64}))\.png"[^>]*>')


def narrow_pictures(app: Sphinx, docname: str) -> dict[str, dict[str, Any]]:
    """Return a chapter's narrow pictures, by the hash of the wide one."""
    path = Path(app.env.mystnb_config.output_folder, f"{docname}.ipynb")
    pictures = {}
    for cell in nbformat.read(path, as_version=4).cells:
        for output in cell.get("outputs", []):
            if narrow := output.get("metadata", {}).get("narrow"):
                wide = b64decode(output.data["image/png"])
                pictures[hashlib.sha256(wide).hexdigest()] = narrow
    return pictures


def with_narrow_picture(app: Sphinx, image: re.Match[str], narrow: dict[str, Any]) -> str:
    png = b64decode(narrow["png"])
    folder = Path(app.outdir, app.builder.imagedir)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / f"{image['hash']}-narrow.png").write_bytes(png)
    width, height = Image.open(io.BytesIO(png)).size
    source = (
        f'<source media="{PHONE}" srcset="{image["stem"]}-narrow.png" '
        f'width="{width // DOTS_PER_PIXEL}" height="{height // DOTS_PER_PIXEL}">'
    )
    kind = ' class="stacked"' if narrow["stacked"] else ""
    return f"<picture{kind}>{source}{image[0]}</picture>"


def with_link(image: re.Match[str]) -> str:
    # book.css supplies the words, which keeps them out of the search's index.
    link = f'<a class="enlarge" href="{image["stem"]}.png" aria-label="Enlarge the figure"></a>'
    return image[0] + link


def adapt(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    if "has_code" not in app.env.metadata.get(page, {}):  # downloads.py sets this
        return
    pictures = narrow_pictures(app, page)

    def adapted(image: re.Match[str]) -> str:
        if narrow := pictures.get(image["hash"]):
            return with_narrow_picture(app, image, narrow)
        return with_link(image)

    context["body"] = CELL_IMAGE.sub(adapted, context["body"])


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("html-page-context", adapt)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
