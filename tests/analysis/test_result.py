import io
import json
import pickle
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import medtest
from medtest._analysis.report import notes


def with_t(t1, t2, n=50):
    """Data whose ordinary t-ratios are exactly these."""
    noise = np.random.default_rng(0).normal(size=(n, 3))
    _, x, u1, u2 = np.linalg.qr(np.c_[np.ones(n), noise])[0].T
    m = t1 / np.sqrt(n - 2) * x + u1
    return pd.DataFrame({"x": x, "m": m, "y": t2 / np.sqrt(n - 3) * m + u2})


PAPER = {"cov_type": "nonrobust", "small_sample": False}


@pytest.mark.parametrize(
    ("t1", "t2", "reject", "phrase"),
    [
        (1.12, -1.13, True, "Only the augmentation (the wedge) rejects. Neither path"),
        (1.93, 2.0, True, "Only the augmentation (the wedge) rejects. Only one path"),
        (2.1, 2.101, True, "The LR test rejects too"),
        (3, 5, True, None),
        (1, 5, False, None),
    ],
)
def test_verdict_is_explained(run, t1, t2, reject, phrase):
    result = run(with_t(t1, t2), **PAPER)
    assert (result.t1, result.t2) == pytest.approx((t1, t2))
    assert result.reject is reject
    assert result.notes[0].startswith(phrase) if phrase else result.notes == ()
    assert ("LR interval includes 0" in " ".join(result.notes)) == result.only_augmentation
    assert (result.lr_interval[0] <= 0 <= result.lr_interval[1]) == (result.lr_pvalue > 0.05)
    for text in (str(result), result._repr_html_(), result.sentence()):
        assert ("augmentation" in text) == result.only_augmentation
    assert ("did not reject the hypothesis" in result.sentence()) != reject


def test_disagreement_with_the_bootstrap(run):
    weak = run(with_t(1.12, 1.13), bootstrap=400, **PAPER)
    assert "the test rejects, but the interval includes 0" in weak.notes[-1]
    null = run(with_t(0.5, 5), bootstrap=400, **PAPER)
    assert null.notes == run(with_t(4, 6), bootstrap=400, **PAPER).notes == ()
    (note,) = notes.on_verdicts([replace(null, interval=(0.1, 0.2))], [""], 0.05)
    assert "the interval excludes 0, but the test does not reject" in note


def test_rounding_never_crosses_the_level(run):
    assert "p = 0.050002" in run(with_t(1.95995, 5), **PAPER).sentence()


def test_dictionary_is_strict_json(data, run):
    options = {"outcome": "logit", "bootstrap": np.int64(40), "alpha": np.float32(0.25)}
    result = run(data, y="event", covariates="site", **options)
    record = result.to_dict()
    assert json.loads(json.dumps(record, allow_nan=False)) == record
    assert (record["format_version"], record["df2"], record["nobs"]) == (1, None, 120)
    assert record["reject"] is result.reject
    assert record["notes"] == list(result.notes) and "log-odds" in record["sentence"]


def test_frame_carries_the_test_and_the_interval(data, run):
    result = run(data, bootstrap=40)
    row = result.to_frame().loc["indirect", ["estimate", "pvalue", "ci_low", "ci_high"]]
    assert list(row) == [result.indirect_effect, result.pvalue, *result.interval]


def test_terminal_text_is_narrow_ascii_and_survives_pickling(data, run):
    result = run(data, y="event", covariates=["age", "site"], outcome="probit", bootstrap=40)
    assert str(result).isascii() and max(map(len, str(result).splitlines())) < 80
    assert pickle.loads(pickle.dumps(result)) == result


def test_names_stay_text(data, run):
    x, m, site = "<b>dose</b> & $", "cost $\\nonsense{$\nper day", "<i>site"
    data = data.rename(columns={"x": x, "m": m, "site": site})
    data.loc[:9, site] = ["<u>", "<U>"] * 5
    result = run(data, x=x, m=m, covariates=site)
    page = ElementTree.fromstring(result._repr_html_().replace("<br>", "<br/>"))
    assert not {"b", "i", "u", "U"} & {element.tag for element in page.iter()}
    assert x in "".join(page.itertext())
    assert "\n" not in result.sentence()
    figure = Figure()
    ax = result.plot(figure.subplots())
    figure.savefig(io.BytesIO())
    assert x in ax.get_xlabel() and "$\\nonsense{$" in ax.get_ylabel()


@pytest.mark.parametrize(("t1", "t2"), [(1.12, -1.13), (-40, 0.2)])
def test_plot_shows_what_the_test_saw(run, t1, t2):
    result = run(with_t(t1, t2))
    given = Figure().subplots()
    assert result.plot(given) is given
    point = given.lines[-1].get_xydata()[0]
    assert list(point) == [abs(result.z1), abs(result.z2)]
    assert given.viewLim.contains(*point)


def headline(result):
    return " ".join(str(result).split("\n\n")[0].split())


def test_the_lr_pvalue_goes_wherever_the_pvalue_does(run):
    close, weak, plain = (run(with_t(*t), **PAPER) for t in ((2, 2.001), (0.2, 0.2005), (2.5, 6)))
    assert "p < 0.001, LR p = 0.046" in close.sentence() and "LR p = 0.046" in headline(close)
    for text in (headline(weak), weak.sentence()):
        assert "p = 0.0016, LR p = 0.84" in text and "the wedge" in text
    assert "LR p" not in headline(plain) + plain.sentence()
    assert "LR p = 0.84" in " ".join(weak.plot(Figure().subplots()).texts[-1].get_text().split())


def test_the_lr_interval_is_in_every_form(data, run):
    r = run(data, alpha=0.1)
    low, high = medtest.lr_interval(r.theta1, r.se1, r.theta2, r.se2, 0.1, 118, 117)
    assert r.lr_interval == (low, high) and r.to_dict()["lr_interval"] == [low, high]
    assert r.to_frame().loc["indirect", ["lr_low", "lr_high"]].tolist() == [low, high]
    assert f"90% LR interval [{low:.3g}, {high:.3g}]" in r.sentence()
    assert f"{high:.3g}" in str(r) and f"{high:.3g}" in r._repr_html_() and r.interval is None


def with_paths(*pairs, n=200):
    """A result whose paths have exactly these ordinary t-ratios."""
    noise = np.random.default_rng(0).normal(size=(n, len(pairs) + 2))
    _, x, y, *errors = np.linalg.qr(np.c_[np.ones(n), noise])[0].T
    m = {f"m{j}": t1 / np.sqrt(n - 2) * x + errors[j] for j, (t1, _) in enumerate(pairs)}
    y = y + np.array(pairs)[:, 1] @ list(m.values()) / np.sqrt(n - 2 - len(m))
    data = pd.DataFrame(m | {"x": x, "y": y})
    return medtest.mediation_paths(data, x="x", m=list(m), y="y", **PAPER)


def test_caveats_are_worked_out_at_holms_level():
    found = with_paths((2.2, 2.21), (4.3, 1), (0.3, 5), (0.4, 1.4))
    assert found.paths[0].holm_reject and not found.paths[0].only_augmentation
    for text in (headline(found), found.sentence()):
        assert "LR p = 0.11" in text and "the wedge" in text
    assert "Only the augmentation" in found.notes[0] and "rejects too" not in " ".join(found.notes)
    assert "intervals are not adjusted" in found.sentence() and "not adjusted" in found.notes[1]
    lost = with_paths((1.1, 1.14), (4.3, 1), (0.3, 5), (0.4, 1.4))  # to the adjustment
    assert lost.paths[0].only_augmentation and not lost.paths[0].holm_reject
    assert "the wedge" not in headline(lost) + lost.sentence()


def test_a_path_that_needs_another_paths_wedge():
    found = with_paths((1, 1.001), (2.1, 6))
    assert found.paths[1].holm_reject and any(
        note.startswith("Path through m1.") and "for another path" in note for note in found.notes
    )


def test_an_arrows_style_describes_that_arrow():
    figure = Figure()
    ax = with_paths((4.3, 1), (0.3, 5), (4, 6)).plot(figure.subplots())
    figure.savefig(io.BytesIO())
    arrows = [text.arrow_patch for text in ax.texts if getattr(text, "arrow_patch", None)]
    solid = [arrow.get_linestyle() == "-" for arrow in arrows]
    assert solid == [False, True, False, False, True, True, True]  # the direct arrow first
    boxes = [text.get_text() for text in ax.texts if "\nindirect" in text.get_text()]
    assert ["not significant" in box for box in boxes] == [True, True, False]


@pytest.mark.parametrize("options", [{"bootstrap": 10**6 + 1}, {"bootstrap": 999, "alpha": 1e-9}])
def test_resamples_have_a_limit(run, options):
    with pytest.raises(ValueError, match=r"bootstrap must be 0 .*1000000"):
        run(None, **options)  # before the data are looked at
