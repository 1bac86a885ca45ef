"""Write each chapter that has code as ``notebooks/NAME.ipynb``, and offer it on the page.

The notebook is made from the same resolved doctree as the page, so the two carry the same numbers.
"""

import shutil
from pathlib import Path, PurePosixPath
from typing import Any

import nbformat
from _addresses import Addresses
from _notebook_cells import NotebookCells, is_code_cell
from _plain_markdown import PlainMarkdown, UnknownMarkup
from _run_links import Deck, SiteFile, offer_notebook, offer_repository
from docutils import nodes
from jupyter_cache import get_cache
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment
from sphinx.util import logging

FOLDER = "notebooks"

logger = logging.getLogger(__name__)


def _chapters(app: Sphinx) -> list[str]:
    if app.builder.name != "html":
        return []
    return [docname for docname, metadata in app.env.metadata.items() if "has_code" in metadata]


def _address(docname: str) -> str:
    return f"{FOLDER}/{PurePosixPath(docname).name}.ipynb"


def _executed(env: BuildEnvironment, docname: str) -> Path:
    return Path(env.mystnb_config.output_folder, f"{docname}.ipynb")


def note_code(app: Sphinx, doctree: nodes.document) -> None:
    """Mark a chapter in its metadata, which Sphinx keeps, purges and merges with the page."""
    if doctree.next_node(is_code_cell) is not None:
        app.env.metadata[app.env.docname]["has_code"] = True


def restore_outputs(app: Sphinx, doctree: nodes.document) -> None:
    """Fill in myst-nb's executed copy, which has no outputs if the chapter was cached."""
    if "has_code" in app.env.metadata[app.env.docname]:
        path = _executed(app.env, app.env.docname)
        cache = get_cache(app.env.mystnb_config.execution_cache_path)
        _, executed = cache.merge_match_into_notebook(nbformat.read(path, as_version=4))
        nbformat.write(executed, path)


def reread_lost(app: Sphinx, env: BuildEnvironment, *changes: set[str]) -> list[str]:
    """Read a chapter again if its executed copy has been deleted."""
    lost = [docname for docname in _chapters(app) if not _executed(env, docname).exists()]
    return [docname for docname in lost if docname in env.found_docs]


def rewrite_all(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Have every chapter written afresh: an edit to one can change the numbers in another."""
    shutil.rmtree(Path(app.outdir, FOLDER), ignore_errors=True)
    return _chapters(app)


def write_notebook(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    chapters = _chapters(app)
    if docname not in chapters:
        return
    executed = nbformat.read(_executed(app.env, docname), as_version=4)
    site = Addresses.from_environment().site
    cells = NotebookCells(PlainMarkdown(app.builder, docname, chapters, site), executed)
    try:
        notebook = cells.notebook(doctree)
    except UnknownMarkup as error:
        logger.error(
            "the notebook export cannot write '%s'; docs/writing-a-chapter.md lists what it can",
            error,
            location=error.node,
        )
        app.statuscode = 1
        return
    path = Path(app.outdir, _address(docname))
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, path)


def add_links(
    app: Sphinx, pagename: str, template: str, context: dict[str, Any], doctree: nodes.Node | None
) -> None:
    addresses = Addresses.from_environment()
    offer_repository(context, addresses)
    if pagename in _chapters(app):
        offer_notebook(app, context, addresses, _address(pagename))


def set_base_address(app: Sphinx, config: Config) -> None:
    if site := Addresses.from_environment().site:
        config.html_baseurl = f"{site}/"


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_role("deck", Deck())
    app.add_role("site-file", SiteFile())
    app.connect("config-inited", set_base_address)
    app.connect("env-get-outdated", reread_lost)
    app.connect("doctree-read", note_code)
    app.connect("doctree-read", restore_outputs)
    app.connect("env-updated", rewrite_all)
    app.connect("doctree-resolved", write_notebook)
    app.connect("html-page-context", add_links, priority=600)  # the theme's menu is at 501
    return {"env_version": 1, "parallel_read_safe": True, "parallel_write_safe": True}
