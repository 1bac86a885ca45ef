"""Formulas are typeset wherever a book can hold them, and one that cannot be fails the build."""

import shutil

import pytest
from _mathml import to_mathml
from bs4 import BeautifulSoup
from formulas import mark_dollars
from math_core import LatexError

from tests.notebooks.test_conversion import ROOT, build, read

CHAPTER = r"""---
jupytext:
  text_representation: {extension: .md, format_name: myst}
kernelspec: {display_name: Python 3, language: python, name: python3}
---

# The level $\alpha$

## A section on $\beta$

$$
a < b
$$ (eq-first)

```{code-cell} ipython3
from IPython.display import HTML, Markdown, Math

display(Markdown(r"In Markdown, $\gamma$."))
display(Math(r"\delta"))
display(HTML(r"<table><tr><th>$\kappa &lt; 1$</th><td>$5 or $6</td></tr></table>"))
```
"""


def parsed(latex, display=False):
    return BeautifulSoup(to_mathml(latex, display=display), "html.parser")


@pytest.mark.parametrize("latex", [r"\frac{1}", r"\nosuchcommand", "x^2^3", r"\text{中}"])
def test_a_bad_formula_is_refused(latex):
    with pytest.raises(LatexError):
        to_mathml(latex, display=False)


@pytest.mark.parametrize("environment", ["", "aligned", "split", "align"])
def test_lines_are_aligned_once_and_not_numbered(environment):
    lines = r"a &= b \\ &= c"
    latex = rf"\begin{{{environment}}}{lines}\end{{{environment}}}" if environment else lines
    (table,) = parsed(latex, display=True).select("mtable")
    assert [row.text for row in table.select("mtr")] == ["a=b", "=c"]


@pytest.mark.parametrize(
    ("latex", "mended"),
    [
        (r"a &= b \\ &\quad - c", "mo[form=infix]"),
        (r"\sqrt n", "msqrt > mspace[height]"),
        (r"\overline{LR}", "mover.overline > mrow"),
        (r"a \xrightarrow{p} b", "mover > mo[stretchy=false] + mrow"),
    ],
)
def test_each_mend_still_finds_its_pattern(latex, mended):
    assert parsed(latex, display=True).select(mended)


@pytest.mark.parametrize(
    "html",
    [
        "<td>$5-$6</td>",
        "<td>$a</td><td>b$</td>",
        '<td title="$x$">1</td>',
        '<table class="mathjax_ignore"><td>$x$</td></table>',
        "<script>`${a}${b}`</script>",
    ],
)
def test_other_dollars_in_an_output_are_left_alone(html):
    assert mark_dollars(html) == html


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A built book of one chapter."""
    folder = tmp_path_factory.mktemp("formulas")
    for name in ["_ext", "_static", "_templates"]:
        shutil.copytree(ROOT / "book" / name, folder / "book" / name)
    shutil.copy(ROOT / "_config.yml", folder)
    shutil.copy(ROOT / "book" / "references.bib", folder / "book")
    (folder / "book" / "forwards.yml").touch()
    (folder / "book" / "index.md").write_text("# A book\n")
    (folder / "book" / "first.md").write_text(CHAPTER, encoding="utf-8")
    done = build(folder, chapters=["first"])
    assert done.returncode == 0, done.stderr
    return folder


@pytest.mark.parametrize(
    ("name", "place", "expected"),
    [
        ("first", ".bd-article h1", ["α"]),
        ("first", ".bd-toc-nav", ["β"]),
        ("first", "#equation-eq-first", ["a<b"]),
        ("first", ".cell_output", ["γ", "δ", "κ<1"]),
        ("index", ".bd-sidebar-primary", ["α"]),
        ("index", ".prev-next-area", ["α"]),
    ],
)
def test_formulas_are_typeset_in_every_place(folder, name, place, expected):
    html = (folder / "_build" / "html" / "book" / f"{name}.html").read_text(encoding="utf-8")
    page = BeautifulSoup(html, "html.parser")
    assert [formula.text for formula in page.select(f"{place} math")] == expected
    assert page.select("link[href*='stix-two-math.css']")


def test_the_notebook_keeps_its_latex(folder):
    notebook = str(read(folder, "first"))
    assert all(latex in notebook for latex in [r"$\\alpha$", "a < b", r"$\\kappa &lt; 1$"])
    assert "<math" not in notebook
    assert 'class="formula"' not in notebook


def test_a_bad_formula_fails_the_build(folder, tmp_path):
    copy = shutil.copytree(folder, tmp_path / "copy")
    (copy / "book" / "index.md").write_text("# A book\n\nSo $\\nosuchcommand$.\n")
    done = build(copy, chapters=["first"])
    assert done.returncode != 0
    assert r"book/index: cannot typeset \nosuchcommand" in done.stderr
