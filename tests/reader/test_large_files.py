"""The shortcuts that make a large text file quick to read change nothing in what is read."""

import numpy as np
import pytest

from medtest._reader import _fields

ROWS = 300_000  # more than pandas parses at once


@pytest.mark.parametrize("piece", [4, 2**18])
def test_fields_are_counted_as_a_full_parse_counts_them(monkeypatch, piece):
    monkeypatch.setattr(_fields, "_PIECE", piece)
    parts = ["a", "1", ",", ",", ",", "\n", "\r\n", " ", '"b"', '"b,c"', '"a""b"', '""', '"']
    rng, quick = np.random.default_rng(0), 0
    for _ in range(1500):
        data = "".join(["x", *rng.choice(parts, 9)]).encode()
        if (counts := _fields._of_plain_rows(data, ",", 0)) is not None:
            rows = _fields.records(data, ",")[0]
            assert counts.tolist() == [len(r) * bool("".join(r).strip(' ,"')) for r in rows], data
            quick += 1
    assert quick > 100


def test_a_late_word_and_a_column_that_stops(read):
    start = "x,y,arm\n" + "1,2.5,low\n2,3.5,high\n" * 200
    frame = read(start + "1,2.5,\n" * ROWS + "2,oops,\n")
    assert frame.y.iloc[[0, -2, -1]].tolist() == [2.5, 2.5, "oops"]
    assert frame.arm.value_counts().to_dict() == {"low": 200, "high": 200}
    assert read(start + "1,2.5,\n" * 2 * ROWS).arm.count() == 400


@pytest.mark.parametrize(
    ("odd", "expected"), [("Q1", "Q1"), ("n/a", "nan"), ("p17", "P17"), ("Q  1", "Q 1")]
)
def test_one_odd_cell_among_identifiers(read, odd, expected):
    rows = "".join(f"P{number},{number}\n" for number in range(1200))
    assert str(read(f"id,x\n{rows}{odd},1\n").id.iloc[-1]) == expected


@pytest.mark.parametrize("blank", ["\xa0", " \xa0", "\u3000,\u2003", "\u200b", "\ufeff", "\f"])
@pytest.mark.parametrize("word", ["a", '"a\nb"'])
def test_a_line_of_unusual_spaces_is_empty_for_both_counts(read, blank, word):
    frame = read(f"x,y,z\n1,2,{word}\n{blank}\n3,4,c\n")
    assert frame.x.to_dict() == {2: 1, 4: 3}
