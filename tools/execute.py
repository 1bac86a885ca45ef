"""Run a chapter as a reader would: on the wheel, in an empty folder outside the checkout."""

import os
import sys
import tempfile
import zipfile
from pathlib import Path

import yaml
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from pack import build_wheel
from traitlets.config import Config

ROOT = Path(__file__).resolve().parents[1]
sys.path.append(str(ROOT / "book" / "_ext"))
from _install_cell import OPTIONAL, needs  # noqa: E402

#: Installed here, but not for a reader.
NEVER_INSTALLED = {"myst_nb", "numba", "sphinx"}

#: Code that makes the packages in ``absent`` look as if they were not installed.
WITHOUT = """
import sys
from importlib.machinery import PathFinder

class Without(PathFinder):
    @classmethod
    def find_spec(cls, name, path=None, target=None):
        return None if name in {absent} else super().find_spec(name, path, target)

sys.meta_path[sys.meta_path.index(PathFinder)] = Without
"""


class ChapterError(Exception):
    """A chapter would fail for a reader, or breaks a rule of docs/writing-a-chapter.md."""


def cell_timeout() -> int:
    """Return the seconds that one cell may take."""
    return yaml.safe_load((ROOT / "_config.yml").read_text(encoding="utf-8"))["execute"]["timeout"]


def figure_settings(chapter: str) -> dict[str, str]:
    """Return the environment that has the landing page and the course draw for a phone too."""
    contents = yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))
    course = [entry["file"] for entry in contents["parts"][0]["chapters"]]
    if f"book/{chapter}" in [contents["root"], *course]:
        return {"MEDTEST_NARROW_FIGURES": "1"}
    return {}


def unpack_wheel(folder: Path) -> Path:
    """Build the wheel in ``folder``, and return a folder from which its package imports."""
    with zipfile.ZipFile(build_wheel(folder)) as wheel:
        wheel.extractall(folder / "site")
    return folder / "site"


def run_alone(notebook: NotebookNode, installed: Path, rows: str = "", **variables: str) -> None:
    """Fill in the outputs of a notebook. ``rows`` is a file of the ESTRESS rows, if any.

    ``variables`` are added to the kernel's environment.
    An optional package cannot be imported unless the notebook's install cell would install it.
    """
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    absent = {*OPTIONAL, *NEVER_INSTALLED} - set(needs("\n".join(cell.source for cell in cells)))
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        folder = Path(scratch, "empty")
        folder.mkdir()
        Path(scratch, "sitecustomize.py").write_text(WITHOUT.format(absent=sorted(absent)))
        environment = {"PYTHONPATH": f"{installed}{os.pathsep}{scratch}", "MEDTEST_ESTRESS": rows}
        config = Config()
        if os.name == "posix":  # kernels that start together can otherwise pick the same port
            config.KernelManager.update(transport="ipc", ip=f"{scratch}/kernel")
        client = NotebookClient(
            notebook, timeout=cell_timeout(), record_timing=False, config=config
        )
        try:
            client.execute(cwd=folder, env=os.environ | environment | variables)
        except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
            raise ChapterError(str(error)) from None
        if written := sorted(path.name for path in folder.iterdir()):
            raise ChapterError(f"it leaves files in the reader's folder: {', '.join(written)}")
    for cell in cells:
        for output in cell.outputs:
            if output.get("name") == "stderr":
                raise ChapterError(f"this cell writes to stderr:\n{cell.source}\n\n{output.text}")
