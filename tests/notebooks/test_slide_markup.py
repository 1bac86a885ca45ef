"""What a deck takes from the built book, tried on a book of one page."""

import json

import pytest
from PIL import Image

from tools.slides import build_slides

PAGE = """
<figure id="fig-curve"><img src="../_images/curve.png" alt="A curve"></figure>
<div class="cell_output"><pre>power 0.25 &lt; 1</pre></div>
<div class="cell_output"><pre>power at the origin</pre></div>
<section id="exercises"><div class="cell_output"><pre>power 0.25 again</pre></div></section>
"""


@pytest.fixture
def build(tmp_path):
    files = {
        "html/book/power.html": PAGE,
        "jupyter_execute/book/power.glue.json": json.dumps(
            {"gain": {"data": {"text/plain": "'0.050'"}}}
        ),
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).write_text(text, encoding="utf-8")
    (tmp_path / "html/_images").mkdir()
    Image.new("RGB", (20, 10)).save(tmp_path / "html/_images/curve.png")

    def build_deck(*blocks):
        (tmp_path / "decks").mkdir()
        text = "\n\n".join(["# A deck", "## A slide", *blocks])
        (tmp_path / "decks/one-lecture.md").write_text(text, encoding="utf-8")
        return build_slides(tmp_path, tmp_path / "decks")

    return build_deck


def test_a_deck_shows_what_the_chapter_computed(build, tmp_path):
    blocks = ["```{picture} power/fig-curve\n```", "```{result} power/power 0.\n```"]
    assert build(*blocks, "It gains {value}`power/gain`.") == 0
    deck = (tmp_path / "html/slides/one-lecture.html").read_text(encoding="utf-8")
    assert 'class="picture wide" src="../_images/curve.png" alt="A curve"' in deck
    assert "<pre>power 0.25 &lt; 1</pre>" in deck
    assert "It gains 0.050." in deck


def test_whatever_is_missing_is_named_and_fails_the_build(build, capfd):
    faults = {
        "{value}`power/loss`": "one-lecture.md:5: ERROR: power glues no value called loss",
        "```{picture} power/fig-gone\n```": "power has no figure called fig-gone",
        "```{picture} pover/fig-curve\n```": "no page called pover",
        "```{movable} power/b-slider\n```": "no movable figure called b-slider",
        "```{result} power/size\n```": '0 results in power hold "size"',
        "```{result} power/power\n```": '2 results in power hold "power"',
        ":::{notes} soon\nSay this.\n:::": "time in whole minutes",
        r"$\nonsense$": "cannot typeset",
    }
    assert build(*faults) != 0
    errors = capfd.readouterr().err
    assert [message for message in faults.values() if message not in errors] == []


def test_the_book_must_be_built_first(tmp_path, capfd):
    assert build_slides(tmp_path) == 1
    assert "make book" in capfd.readouterr().err
