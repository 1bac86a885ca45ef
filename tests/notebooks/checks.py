"""What the tests of the sample book and of the real one share."""

import ast
import os
import re
import symtable
import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import nbformat
import pytest
import yaml
from IPython.core.inputtransformer2 import TransformerManager
from nbformat import NotebookNode

ROOT = Path(__file__).parents[2]
SITE = ROOT / "_build" / "html"
SOURCES = {path.stem: path.read_text(encoding="utf-8") for path in (ROOT / "book").glob("*.md")}
CHAPTERS = sorted(name for name, text in SOURCES.items() if "```{code-cell}" in text)
PARTS = [
    [chapter["file"].removeprefix("book/") for chapter in part["chapters"]]
    for part in yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))["parts"]
]
COURSE = PARTS[0]

_RAW = re.compile(
    r"""
      (?:```+|~~~+|:::+)\ *\{[\w:-]+\}    # a directive
    | ^[>\ ]*:::                          # a colon fence
    | \{[a-z][\w:-]*\}`                   # a role
    | ^[>\ ]*:[a-z][\w-]*:(?:\ |$)        # a directive's option
    | ^[>\ ]*\([\w:-]+\)=                 # a label
    | \$\$\ *\([\w:-]+\)\ *$              # an equation's label
    | \\(?:label|eqref)\{
    | ^\+\+\+
    | <script
    """,
    re.MULTILINE | re.VERBOSE,
)


def read(name: str) -> NotebookNode:
    """Return a notebook of the built site."""
    path = SITE / "notebooks" / f"{name}.ipynb"
    if not path.exists():
        pytest.fail(f"{path} is missing: run `make book` first", pytrace=False)
    return nbformat.read(path, as_version=4)


def python_of(environment: Path) -> Path:
    return environment / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


@contextmanager
def serve(folder: Path):
    """Serve a folder on the loopback interface, and give its address."""
    handler = partial(SimpleHTTPRequestHandler, directory=folder)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


def _globals(table: symtable.SymbolTable) -> list[symtable.Symbol]:
    inner = [symbol for child in table.get_children() for symbol in _globals(child)]
    return [symbol for symbol in table.get_symbols() if symbol.is_global()] + inner


def _may_change_an_object(node: ast.AST) -> bool:
    if isinstance(node, ast.Expr):  # called for its effect
        return not ast.unparse(node).startswith(("glue(", "agree("))
    if isinstance(node, ast.Attribute | ast.Subscript):
        return not isinstance(node.ctx, ast.Load)
    return isinstance(node, ast.AugAssign) or "rng" in getattr(node, "id", "")


def glue_matters(chapter: NotebookNode) -> bool:
    """Whether a chapter might run otherwise without the cells that its download leaves out."""
    defined, used = set(), set()
    for cell in chapter.cells:
        if cell.cell_type != "code":
            continue
        code = TransformerManager().transform_cell(cell.source)
        names = _globals(symtable.symtable(code, "cell", "exec"))
        if "remove-cell" not in cell.metadata.get("tags", []):
            used |= {name.get_name() for name in names if name.is_referenced()}
        elif any(map(_may_change_an_object, ast.walk(ast.parse(code)))):
            return True
        else:
            defined |= {n.get_name() for n in names if n.is_assigned() or n.is_imported()}
    return bool(defined & used)


def prose(notebook: NotebookNode) -> str:
    """Return all the Markdown of a notebook, in cells or in outputs."""
    texts = [cell.source for cell in notebook.cells if cell.cell_type == "markdown"]
    for cell in notebook.cells:
        texts += [o.get("data", {}).get("text/markdown", "") for o in cell.get("outputs", [])]
    return "\n\n".join(texts)


def raw_syntax(text: str) -> list[str]:
    """Return the pieces of MyST that JupyterLab would show as they are."""
    return _RAW.findall(text)
