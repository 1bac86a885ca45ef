"""Build the decks of book/slides into the built site: ``python tools/slides.py``.

It reads the chapters as they were last built, and runs none of them. ``make book`` calls it.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def build_slides(build: Path, sources: Path = ROOT / "book" / "slides") -> int:
    """Write the decks to html/slides in the folder ``build``, and return Sphinx's exit status."""
    if not (build / "html" / "book").is_dir():
        print(f"There is no built book in {build}. Run `make book` first.", file=sys.stderr)
        return 1
    decks = build / "html" / "slides"
    shutil.rmtree(decks, ignore_errors=True)
    with tempfile.TemporaryDirectory() as doctrees:
        command = [sys.executable, "-m", "sphinx", "--builder", "revealjs", "--quiet"]
        command += ["--fail-on-warning", "--keep-going", "--doctree-dir", doctrees]
        command += ["--conf-dir", str(ROOT / "book" / "slides"), "--define", f"built_book={build}"]
        status = subprocess.call([*command, str(sources), str(decks)])
    print("The slides have errors." if status else f"The slides are in {decks}")
    return status


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", nargs="?", type=Path, default=ROOT / "_build")
    sys.exit(build_slides(parser.parse_args().build.resolve()))
