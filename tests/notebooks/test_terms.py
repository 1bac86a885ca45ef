"""A link to a term follows its definition, and fails the build when there is none."""

import subprocess
import sys
from pathlib import Path

import pytest
from bs4 import BeautifulSoup

EXTENSIONS = Path(__file__).parents[2] / "book" / "_ext"
SETTINGS = f"""
import sys
sys.path.insert(0, {str(EXTENSIONS)!r})
extensions = ["myst_parser", "term_index"]
"""


def build(folder, text):
    """Build a book whose first page holds the text, and which defines a term in its chapter."""
    (folder / "conf.py").write_text(SETTINGS)
    (folder / "index.md").write_text(f"# Book\n\n```{{toctree}}\n:numbered:\none\n```\n\n{text}\n")
    (folder / "one.md").write_text("# One\n\nA {define}`thin wedge`.\n\n(slope)=\nIts slope.\n")
    command = [sys.executable, "-m", "sphinx", "-q", "-W", "--keep-going", folder, folder / "html"]
    return subprocess.run(command, capture_output=True, text=True)


def test_a_link_leads_to_a_definition_or_a_label(tmp_path):
    done = build(tmp_path, "See {taught}`thin wedge` and {taught}`slope`.")
    assert done.returncode == 0, done.stderr
    page = BeautifulSoup((tmp_path / "html" / "index.html").read_text("utf-8"), "html.parser")
    assert [(link.text, link["href"]) for link in page.select("#book > p > a")] == [
        ("Chapter\xa01", "one.html#index-thin-wedge"),
        ("Chapter\xa01", "one.html#slope"),
    ]


@pytest.mark.parametrize("text", ["{taught}`thick wedge`", "```{term-index}\nb: thick wedge\n```"])
def test_a_name_that_is_not_defined_fails_the_build(tmp_path, text):
    done = build(tmp_path, text)
    assert done.returncode != 0
    assert "thick wedge" in done.stderr
