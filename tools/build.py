"""Build the book into _build/html, with warnings as errors: ``python tools/build.py``.

Jupyter Book runs a chapter again only when the chapter's own code changes. This script also does
so after any edit to it, and starts afresh when the package, the data or the ESTRESS rows change,
so that no page is stale. It runs the chapters side by side, each as a reader would, before Jupyter
Book reads them, and adds the wheel, the archives and the slides afterwards. If nothing has changed,
it leaves the site as it is.
"""

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from execute import ChapterError, figure_settings, run_alone, unpack_wheel
from jupyter_cache import get_cache
from jupyter_cache.base import CacheBundleIn
from pack import pack
from slides import build_slides

ROOT = Path(__file__).resolve().parents[1]
BUILD = ROOT / "_build"
SITE = BUILD / "html"
CACHE = BUILD / ".jupyter_cache"
STAMP = BUILD / "inputs.sha256"
FINISHED = BUILD / "site.sha256"

#: What a chapter's output depends on, besides its own code; and what else the site depends on.
CHAPTER_INPUTS = ["src/**/*", "data/**/*", "requirements.txt", "tools/execute.py"]
SITE_INPUTS = ["book/**/*", "tools/**/*", "_*.yml", "pyproject.toml", "README.md", "LICENSE"]


def fingerprint(paths: Iterable[Path], *settings: str) -> str:
    digest = hashlib.sha256(os.fsencode("\n".join(settings)))
    for path in sorted(paths):
        if path.is_file() and "__pycache__" not in path.parts:
            digest.update(os.fsencode(path) + path.read_bytes())
    return digest.hexdigest()


def matching(patterns: list[str]) -> list[Path]:
    return [path for pattern in patterns for path in ROOT.glob(pattern)]


def site_fingerprint(inputs: str) -> str:
    """A hash of all that the site is made from, and of its files' names, in case one is deleted."""
    addresses = [os.environ.get(f"MEDTEST_{name}_URL", "") for name in ("SITE", "REPOSITORY")]
    names = sorted(str(path) for path in SITE.rglob("*") if path.suffix != ".pdf")
    return fingerprint([], inputs, *addresses, *names)


def drop_edited(since: float) -> None:
    """Forget each edited chapter: the cache would keep its old captions and tags."""
    cache = get_cache(CACHE)
    for record in cache.list_cache_records():
        chapter = Path(record.uri)
        if not chapter.exists() or chapter.stat().st_mtime >= since:
            cache.remove_cache(record.pk)


def fill_cache(rows: str) -> bool:
    """Run the chapters that are not cached, and return whether all of them ran."""
    cache = get_cache(CACHE)
    reader = {"type": "plugin", "name": "myst_nb_md"}
    waiting = {}
    for path in sorted(ROOT.glob("book/*.md"), key=os.path.getsize, reverse=True):
        if b"{code-cell}" in path.read_bytes():
            key = cache.add_nb_to_project(str(path), read_data=reader).pk
            if cache.get_cached_project_nb(key) is None:
                waiting[path] = cache.get_project_notebook(key).nb

    def attempt(path: Path) -> ChapterError | None:
        try:
            return run_alone(waiting[path], installed, rows, **figure_settings(path.stem))
        except ChapterError as error:
            return error

    succeeded = True
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(os.cpu_count()) as pool:
        installed = unpack_wheel(Path(folder))
        for path, error in zip(waiting, pool.map(attempt, waiting), strict=True):
            print(f"{path.name} failed: {error}" if error else f"Ran {path.name}", flush=True)
            if error:
                succeeded = False
            else:
                bundle = CacheBundleIn(waiting[path], str(path))
                cache.cache_notebook_bundle(bundle, check_validity=False, overwrite=True)
    return succeeded


def find_rows() -> str:
    """Return the full path of the ESTRESS rows, if any: the wheel cannot see the checkout's."""
    fetched = (str(path) for path in matching(["data/estress.rda", "data/estress.csv"]))
    rows = os.environ.get("MEDTEST_ESTRESS") or next(fetched, "")
    return rows and os.path.abspath(os.path.expanduser(rows))


def main() -> int:
    rows = find_rows()
    inputs = fingerprint([*matching(CHAPTER_INPUTS), Path(rows)], rows)
    all_inputs = fingerprint(matching(SITE_INPUTS), inputs)
    if FINISHED.exists() and FINISHED.read_text() == site_fingerprint(all_inputs):
        print(f"The book is up to date: {SITE / 'index.html'}")
        return 0
    FINISHED.unlink(missing_ok=True)

    if not STAMP.exists() or STAMP.read_text() != inputs:
        shutil.rmtree(CACHE, ignore_errors=True)
    else:
        drop_edited(since=STAMP.stat().st_mtime)
    BUILD.mkdir(exist_ok=True)
    STAMP.write_text(inputs)

    # On a new machine the first import builds a font cache and says so on stderr, which would
    # fail whichever chapter came first.
    import matplotlib.font_manager  # noqa: F401

    if not fill_cache(rows):
        return 1
    # Pages are always written anew: Sphinx does not repeat a warning for a page it skips.
    for folder in (".doctrees", "html", "jupyter_execute"):
        shutil.rmtree(BUILD / folder, ignore_errors=True)
    command = shutil.which("jupyter-book", path=Path(sys.executable).parent) or "jupyter-book"
    status = subprocess.call([command, "build", "--warningiserror", "--keep-going", ROOT])
    if SITE.exists():
        pack(SITE)
        status = build_slides(BUILD) or status
    if status == 0:
        FINISHED.write_text(site_fingerprint(all_inputs))
    return status


if __name__ == "__main__":
    sys.exit(main())
