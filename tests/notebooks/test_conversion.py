"""The notebook export and the handouts, on a sample book built with the project's settings."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import handouts
import nbformat
import pytest
import yaml
from _addresses import Addresses
from bs4 import BeautifulSoup
from sphinx.errors import ConfigError

from tests.notebooks.checks import prose, raw_syntax

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
NOTEBOOKS = Path("_build", "html", "notebooks")


def build(folder, chapters=("first", "second"), site="", repository=""):
    part = {"caption": "All", "numbered": 1, "chapters": [{"file": f"book/{c}"} for c in chapters]}
    toc = {"format": "jb-book", "root": "book/index", "parts": [part]}
    (folder / "_toc.yml").write_text(yaml.safe_dump(toc))
    addresses = {"MEDTEST_SITE_URL": site, "MEDTEST_REPOSITORY_URL": repository}
    scripts = Path(sys.executable).parent
    return subprocess.run(
        [shutil.which("jupyter-book", path=scripts), "build", "-q", folder],
        env=os.environ | addresses | {"PATH": f"{scripts}{os.pathsep}{os.environ['PATH']}"},
        capture_output=True,
        text=True,
    )


def read(folder, name="second"):
    return nbformat.read(folder / NOTEBOOKS / f"{name}.ipynb", as_version=4)


def cell_with(notebook, text):
    (cell,) = [cell for cell in notebook.cells if text in cell.source]
    return cell


@pytest.fixture(scope="module")
def workspace(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sample") / "project"
    shutil.copytree(HERE / "sample", folder / "book")
    for name in ["_ext", "_static", "_templates"]:
        shutil.copytree(ROOT / "book" / name, folder / "book" / name)
    shutil.copy(ROOT / "book" / "references.bib", folder / "book")
    (folder / "book" / "forwards.yml").touch()
    (folder / "data").mkdir()
    (folder / "data" / "numbers.csv").write_text("1,2\n")
    (folder / "src").mkdir()
    (folder / "src" / "routine.py").write_text(
        "class Search:\n    def step(b):\n        return b\n"
    )
    shutil.copy(ROOT / "_config.yml", folder)
    done = build(folder)
    assert done.returncode == 0, done.stderr
    shutil.copytree(folder, folder.with_name("as-built"))
    return folder


@pytest.fixture
def book(workspace):
    """A copy of the first build, which no later one disturbs."""
    return workspace.with_name("as-built")


@pytest.fixture
def editable(workspace, book):
    """The project as first built, at its own path, so that the next build is incremental."""
    shutil.rmtree(workspace)
    return shutil.copytree(book, workspace)


@pytest.fixture
def notebook(book):
    return read(book)


@pytest.mark.parametrize(
    "expected",
    [
        "# 2. Second chapter\n",
        "See [Chapter\xa01](first.ipynb), A sample book, [(1.1)](first.ipynb), (2.1), Fig. 2.1, "
        "Theorem 2, the table and Exercise 2.1.",
        r"it costs <span>\$</span>5 or <span>\$</span>6, *not* **a\_b** `x*y` "
        "[here](<https://example.org>).",
        'the numbers (installed at `medtest.book.data_path("numbers.csv")`)',
        "a misprint.<sup>1</sup>\n\n> <sup>1</sup> It prints $x^3$ for $x^2$.\n\n```python",
        "```python\ndef step(b):\n    return b\n```",
        "The answer is 42.0.",
        "> **Theorem 2: a claim about $x$**\n>\n> For all $x$,\n>\n"
        r"> $$\begin{aligned} x &= x \\ &\le |x| \end{aligned} \tag{2.1}$$",
        "> 1. One.\n>\n> 2. Two.\n>\n>    - Nested.",
        "> **Lemma: a name**\n>\n> It holds.",
        "> **Warning**\n>\n> Mind the gap.",
        "> **A title**\n>\n> A tip.",
        "<details><summary>A folded note</summary>\n\n"
        "A **wedge** is thin, and a test **rejects** in it.\n\n</details>",
        "| Symbol | Value |\n| :-- | --: |\n" r"| $\vert t\vert $ | a \| b |",
        "**Fig. 2.1** The line $y = x$ rises.",
        "### Exercise 2.1 (Doubling)\n\nDouble the answer.",
        "#### Solution to Exercise 2.1 (Doubling)",
    ],
)
def test_markup_becomes_plain_markdown(notebook, expected):
    assert expected in prose(notebook)


def test_each_answer_to_a_question_folds_its_reason(book):
    text = prose(read(book, "first"))
    assert "<summary>$1 < 2$ &amp; <code>3</code></summary>\n>\n> **No.** It is a sum." in text
    assert "<details><summary>Two</summary>\n>\n> **Yes.** Count them.\n>\n> </details>" in text


def test_words_are_counted_with_the_answers_and_the_output(book):
    html = (book / "_build/html/book/first.html").read_text(encoding="utf-8")
    count = BeautifulSoup(html, "html.parser").select_one("meta[name=words]")["content"]
    title, cell, equation, question, answers = 2, 2, 3, 9, 14
    assert int(count) == title + cell + equation + question + answers


@pytest.mark.parametrize(
    "old, new, message",
    [("Yes. Count", "No. Count", "exactly one answer"), ("No. It", "It", "a second paragraph")],
)
def test_a_faulty_question_is_reported(editable, old, new, message):
    chapter = editable / "book" / "first.md"
    chapter.write_text(chapter.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    assert message in build(editable).stderr


def test_no_raw_syntax_or_comment_is_left(notebook):
    assert raw_syntax(prose(notebook)) == []
    assert "comment" not in prose(notebook)


@pytest.mark.parametrize(
    "text", ["```{note}", "> :::", "a {eq}`x`", ":label: x", "(table-1)=", "$$ (eq-x)", "+++"]
)
def test_the_check_for_raw_syntax_finds_it(text):
    assert raw_syntax(f"Before.\n{text}\nAfter.")


def test_numbers_are_those_of_the_page(book, notebook):
    html = (book / "_build/html/book/second.html").read_text(encoding="utf-8")
    page = BeautifulSoup(html, "html.parser").article
    labels = {label.text.strip() for label in page.select(".caption-number")}
    assert labels >= {"Fig. 2.1", "Exercise 2.1", "Exercise 2.2"}
    assert all(label in prose(notebook) for label in labels)
    equations = [re.search(r"\((.*)\)", number.text)[1] for number in page.select(".eqno")]
    assert re.findall(r"\\tag\{(.*?)\}", prose(notebook)) == equations


def test_cited_works_are_listed(book, notebook):
    assert re.search(r"As Sobel \S*1982\S* found", prose(notebook))
    heading, entry = notebook.cells[-1].source.split("\n\n")
    assert heading == "## References"
    assert "Sobel" in entry and "Sociological Methodology" in entry
    assert "References" not in prose(read(book, "first"))


def test_first_cell_installs_and_is_folded(notebook):
    first = notebook.cells[0]
    assert first.cell_type == "code" and first.metadata.jupyter.source_hidden
    assert first.source.endswith('site="", needs={})')


def outside_links(folder):
    html = (folder / "_build/html/book/second.html").read_text(encoding="utf-8")
    places = ':is(.article-header-buttons, .run-links) a[href^="http"]'
    return [link["href"] for link in BeautifulSoup(html, "html.parser").select(places)]


def test_without_addresses_no_button_leaves_the_site(book):
    assert outside_links(book) == []


def test_addresses_give_buttons_and_links_to_the_site(editable):
    site, repository = "https://example.org/text", "https://github.com/example/text"
    assert build(editable, site=f"{site}/", repository=f"{repository}.git").returncode == 0
    colab = (
        "https://colab.research.google.com/github/example/text/blob/built-notebooks/second.ipynb"
    )
    assert outside_links(editable) == [colab, repository, colab]
    notebook = read(editable)
    assert f'site="{site}"' in notebook.cells[0].source
    *pages, cited, data = re.findall(rf"\(<{site}/(.*?)>\)", prose(notebook))
    assert pages == ["book/first.html", "book/index.html", "book/first.html#equation-eq-first"]
    assert cited.startswith("book/index.html#")
    assert (editable / "_build" / "html" / data).read_text() == "1,2\n"
    assert ".ipynb" not in prose(notebook)


@pytest.mark.parametrize(
    "addresses",
    [
        Addresses(repository="https://github.com/example/text"),
        Addresses(site="https://example.org"),
        Addresses("https://example.org", "https://git.example.org/example/text"),
    ],
)
def test_colab_needs_both_the_site_and_github(addresses):
    assert addresses.colab("power.ipynb") == ""


@pytest.mark.parametrize("address", ["example.org", "https://me:pw@example.org", 'https://a"b'])
def test_a_bad_address_is_refused_by_name(monkeypatch, address):
    monkeypatch.setenv("MEDTEST_SITE_URL", address)
    with pytest.raises(ConfigError, match="MEDTEST_SITE_URL must start with"):
        Addresses.from_environment()


def test_cells_keep_their_outputs_but_not_their_glue(notebook):
    assert [out.data for out in cell_with(notebook, "6 * 7").outputs] == [{"text/plain": "42"}]
    assert not any("glue(answer" in cell.source for cell in notebook.cells)
    plot = cell_with(notebook, "plt.plot")
    assert plot.metadata == {"jupyter": {"source_hidden": True}}
    assert "image/png" in plot.outputs[0].data


def test_interactive_figure_becomes_a_cell(notebook):
    (output,) = cell_with(notebook, 'interactive.show("b-slider")').outputs
    assert 'mount("b-slider"' in output.data["text/html"] and "image/png" in output.data


def test_solutions_fold_unless_that_would_hide_other_text(notebook):
    assert cell_with(notebook, "to Exercise 2.1").metadata["jp-MarkdownHeadingCollapsed"]
    assert "jp-MarkdownHeadingCollapsed" not in cell_with(notebook, "to Exercise 2.2").metadata


def test_only_chapters_with_code_are_offered(book):
    offered = {}
    for path in (book / "_build/html/book").glob("*.html"):
        page = BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")
        offered[path.stem] = [link["href"] for link in page.select('a[href$=".ipynb"]')]
    assert offered == {
        "index": [],
        "first": ["../notebooks/first.ipynb"] * 2,  # in the menu, and under the title
        "second": ["../notebooks/second.ipynb"] * 2,
    }


def test_handout_swaps_each_solution_for_an_empty_cell(book, tmp_path):
    handouts.main(["--notebooks", str(book / NOTEBOOKS), "--output", str(tmp_path)])
    text = (tmp_path / "second.ipynb").read_text(encoding="utf-8")
    for solved in ["Multiply by", "add it to itself", "Divide by", "twice", "olution"]:
        assert solved in nbformat.writes(read(book)) and solved not in text
    handout = nbformat.reads(text, as_version=4)
    start = handout.cells.index(cell_with(handout, "Double the answer."))
    assert [cell.source for cell in handout.cells[start + 1 : -1]] == [
        handouts.PROMPT,
        "",
        "### Exercise 2.2 (Halving)\n\nHalve the answer.",
        handouts.PROMPT,
        "",
        "A closing word.",
    ]


def test_handouts_need_a_built_book(tmp_path, capsys):
    with pytest.raises(SystemExit):
        handouts.main(["--notebooks", str(tmp_path), "--output", str(tmp_path / "out")])
    assert "make book" in capsys.readouterr().err


def test_an_edit_elsewhere_renumbers_an_unchanged_chapter(editable):
    first = editable / "book" / "first.md"
    text = first.read_text().replace("$$\na = b", "$$\nc = d\n$$ (eq-new)\n\n$$\na = b")
    first.write_text(re.sub(r"```\{code-cell.*?```", "", text, flags=re.DOTALL))
    assert build(editable).returncode == 0
    assert [path.name for path in (editable / NOTEBOOKS).iterdir()] == ["second.ipynb"]
    assert "See Chapter\xa01, A sample book, (1.2), (2.1)" in prose(read(editable))


def test_unknown_markup_fails_by_name_and_lost_files_come_back(editable):
    with (editable / "book" / "first.md").open("a") as first:
        first.write("\n```{sidebar} Aside\nText.\n```\n")
    shutil.rmtree(editable / "_build" / "jupyter_execute")
    done = build(editable)
    assert done.returncode != 0
    assert re.search(r"first\.md.*cannot write 'sidebar'", done.stderr)
    assert [path.name for path in (editable / NOTEBOOKS).iterdir()] == ["second.ipynb"]


def test_the_index_leads_from_each_entry_to_its_term(book):
    def article(name):
        html = (book / "_build" / "html" / "book" / name).read_text(encoding="utf-8")
        return BeautifulSoup(html, "html.parser").article

    index = article("index.html").select_one(".term-index")
    lines = [line.text for line in index.select("p")]
    assert lines == ["R", "rejection, Chapter\xa02", "W", "wedge, Chapter\xa02"]
    places = [link["href"].split("#") for link in index.select("a")]
    assert [article(page).find(id=anchor).text for page, anchor in places] == ["rejects", "wedge"]
