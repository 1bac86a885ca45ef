"""Put the package's wheel, the archives of notebooks and the practice homework in a built site."""

import zipfile
from pathlib import Path

import nbformat
from coursework.hand_out import write_practice
from handouts import handout
from hatchling.builders.wheel import WheelBuilder

ROOT = Path(__file__).resolve().parents[1]

README = """\
Testing for Mediation: {contents}.
1. Unpack the whole archive, and keep {wheel} beside the notebooks.
2. With Python 3.11 or later, in a virtual environment, run: python -m pip install jupyterlab
3. Run "jupyter lab" in this folder, and open index.ipynb, or mediation.ipynb for Chapter 1.
4. Choose Run > Run All Cells. The first cell installs what is missing, which needs the internet.
"""


def build_wheel(folder: Path) -> Path:
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(folder), versions=["standard"])
    return Path(wheel)


def write_archive(path: Path, contents: str, wheel: Path, notebooks: dict[str, str]) -> None:
    """Write an archive that unpacks into one folder of its own name."""
    texts = {"README.txt": README.format(contents=contents, wheel=wheel.name), **notebooks}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(wheel, f"{path.stem}/{wheel.name}")
        for name, text in texts.items():
            entry = zipfile.ZipInfo.from_file(wheel, f"{path.stem}/{name}")  # its date and mode
            archive.writestr(entry, text, zipfile.ZIP_DEFLATED)


def pack(site: Path) -> None:
    folder = site / "downloads"
    folder.mkdir(exist_ok=True)
    wheel = build_wheel(folder)
    # Every notebook that a reader has saved asks for this file: it must keep its place and form.
    (folder / "wheel.txt").write_text(f"{wheel.name}\n")
    write_practice(folder)

    paths = sorted(site.glob("notebooks/*.ipynb"))
    course = {path.name: path.read_text(encoding="utf-8") for path in paths}
    handouts = {
        name: nbformat.writes(handout(nbformat.reads(text, as_version=4)))
        for name, text in course.items()
    }
    write_archive(folder / "medtest-course.zip", "the chapters, with solutions", wheel, course)
    write_archive(
        folder / "medtest-handouts.zip", "the chapters, with room for your answers", wheel, handouts
    )
