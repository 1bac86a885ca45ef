"""The cautious analysis: its errors by brute force, its level, and what a result says of it."""

import json
import tracemalloc

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from medtest import mediation_paths, mediation_test_from_fits
from medtest._cli import main
from medtest._regression.least_squares import Fit


def brute_force(regressors, response, weights, groups, variance=None):
    """The last slope's jackknife and equal-variance errors, and the df, from square matrices."""

    def operator(keep):
        x = regressors * (weights * keep)[:, None]
        return np.linalg.pinv(x.T @ regressors) @ x.T

    whole = operator(1)
    changes = np.array([(whole - operator(groups != g))[-1] for g in np.unique(groups)])
    gram, residuals = changes @ changes.T, response - regressors @ whole @ response
    variance = variance or residuals @ residuals / (len(response) - len(whole))
    errors = np.linalg.norm(changes @ response), np.sqrt(variance * whole[-1] @ whole[-1])
    return *errors, np.trace(gram) ** 2 / np.sum(gram**2)


@pytest.mark.parametrize("cluster", [None, "school"])
@pytest.mark.parametrize("weights", [None, "w"])
def test_the_errors_are_the_jackknife_with_a_floor(data, run, cluster, weights):
    rng = np.random.default_rng(3)
    data = data.assign(school=rng.geometric(0.2, 120), w=rng.lognormal(0, 0.5, 120), one=1.0)
    data["y"] = data.y / (1 + data.m**2)  # least spread where it matters, so that the floor acts
    found = run(data, covariates="age", cov_type="cautious", cluster=cluster, weights=weights)
    design = (
        data[weights or "one"].to_numpy(),
        data[cluster].to_numpy() if cluster else np.arange(120),
    )
    first = brute_force(data[["one", "age", "x"]].to_numpy(), data.m.to_numpy(), *design)
    second = brute_force(data[["one", "age", "x", "m"]].to_numpy(), data.y.to_numpy(), *design)
    assert cluster or (first[0] > first[1] and second[0] < second[1])
    expected = max(first[:2]), first[2], max(second[:2]), second[2]
    assert (found.se1, found.df1, found.se2, found.df2) == pytest.approx(expected, rel=1e-8)
    assert (found.cov_type, found.small_sample) == ("cautious", "satterthwaite")


@pytest.mark.parametrize("cluster", [None, "school"])
def test_a_logit_has_the_errors_of_its_last_newton_step(data, run, cluster):
    data["school"] = np.arange(120) // 6
    fit = smf.logit("event ~ x + m", data).fit(disp=0, tol=1e-12)
    spread = np.sqrt(fit.predict() * (1 - fit.predict()))
    groups = data.school.to_numpy() if cluster else np.arange(120)
    step = fit.model.exog * spread[:, None], fit.resid_response.to_numpy() / spread
    jackknife, plain, df = brute_force(*step, np.ones(120), groups, variance=1)
    found = run(data, y="event", outcome="logit", cov_type="cautious", cluster=cluster)
    assert (found.se2, found.df2) == pytest.approx((max(jackknife, plain), df), rel=1e-6)


@pytest.mark.parametrize(
    "options",
    [
        {"cov_type": "nonrobust", "small_sample": False},
        {"y": "event", "outcome": "probit", "weights": "w"},
        {"cluster": "school", "weights": "w"},
    ],
)
def test_every_analysis_holds_the_cautious_pvalue(data, options):
    data = data.assign(school=np.arange(120) // 8, w=1 + np.arange(120) % 3)
    options = {"x": "site", "m": ["m", "age"], "y": "y"} | options
    own = mediation_paths(data, **options).to_frame()
    cautious = mediation_paths(data, **options | {"cov_type": "cautious", "small_sample": True})
    assert own.cautious_pvalue.tolist() == [path.pvalue for path in cautious.paths]
    assert not np.allclose(own.cautious_pvalue, own.pvalue)


@pytest.fixture
def no_events():
    """The treated arm has no events, so its residuals are 0 and a robust error is far too small."""
    x, m = np.arange(200) < 40, (np.arange(200) >= 190) * 1.0
    return pd.DataFrame({"x": x, "m": m, "y": 3 * m + np.random.default_rng(0).normal(size=200)})


def test_a_rejection_that_it_does_not_share_is_in_every_form(no_events, run):
    found = run(no_events)
    assert found.pvalue < 0.01 and found.cautious_pvalue > 0.05
    several = mediation_paths(no_events, x="x", m="m", y="y")
    for result in (found, several):
        headline = " ".join(str(result).split("\n\n")[0].split())
        for text in (headline, result.sentence(), result._repr_html_()):
            assert "cautious standard errors d" in text and "in doubt" in text
    assert "in doubt" not in run(no_events, cov_type="cautious").sentence()


def test_the_command(no_events, tmp_path, capsys):
    no_events.to_csv(path := tmp_path / "study.csv", index=False)
    results = []
    for flags in ([], ["--cov-type", "cautious"]):
        assert main(["run", str(path), "--x=x", "--m=m", "--y=y", "--json", *flags]) == 0
        results.append(json.loads(capsys.readouterr().out))
    assert results[0]["cautious_pvalue"] == results[1]["pvalue"] > results[0]["pvalue"]


def test_where_it_cannot_be_computed_the_result_says_so(data, run):
    data.loc[5, "site"] = "island"
    found = run(data, covariates="site", cov_type="HC1", alpha=0.1)
    assert found.reject and found.to_dict()["cautious_pvalue"] is None
    assert "cannot be computed: row 5 has leverage 1" in " ".join(found.notes)
    assert "could not be computed" in found.sentence()
    with pytest.raises(ValueError, match="cautious standard errors are undefined"):
        run(data, covariates="site", cov_type="cautious")
    with pytest.raises(ValueError, match="small_sample cannot be False"):
        run(data, cov_type="cautious", small_sample=False)


def test_fits_have_an_interval_and_no_second_opinion(data, run):
    fits = (smf.ols(f, data).fit(cov_type="HC3") for f in ("m ~ x", "y ~ x + m"))
    found = mediation_test_from_fits(*fits, x="x", m="m", alpha=0.1)
    assert found.lr_interval == pytest.approx(run(data, alpha=0.1).lr_interval)
    assert found.reject and found.cautious_pvalue is None and "cautious" not in found.sentence()


def test_the_note_on_skewness(data, run):
    def noted(rows):
        return ["column 'm' are very skewed" in note for note in run(rows).notes if "skew" in note]

    assert noted(data.assign(m=np.exp(data.m), y=data.age)) == [True]
    assert noted(data) == noted(data.assign(m=data.m > 1.5, y=data.age)) == []


def test_few_clusters_narrow_the_bootstrap(data, run):
    for count, resamples, noted in ((10, 100, True), (10, 0, False), (60, 100, False)):
        found = run(data.assign(id=np.arange(120) % count), cluster="id", bootstrap=resamples)
        assert ("too narrow" in " ".join(found.notes)) == noted
        assert ("too narrow" in found.sentence()) == noted


@pytest.fixture
def many_arms():
    data = pd.DataFrame(np.random.default_rng(0).normal(size=(6000, 3)), columns=["c", "m", "y"])
    return data.assign(x=pd.Categorical(np.arange(6000) % 60), id=np.arange(6000) // 50)


@pytest.mark.slow
@pytest.mark.parametrize("cluster", [None, "id"])
def test_many_arms_need_little_memory(many_arms, cluster):
    tracemalloc.start()
    mediation_paths(many_arms, x="x", m="m", y="y", cluster=cluster)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10 * 8 * 6000 * 62


def test_leaving_out_negligible_rows_keeps_the_degrees_of_freedom(many_arms):
    regressors = np.c_[many_arms.c, pd.get_dummies(many_arms.x)].astype(float)
    slopes = np.linalg.pinv(regressors)
    fit, contrast = Fit(np.linalg.qr(regressors)[0].T, many_arms.m.values), slopes[2] - slopes[1]
    exact = fit.satterthwaite_df(contrast[None], "HC3")[0]  # a batch keeps every row
    assert fit.satterthwaite_df(contrast, "HC3") == pytest.approx(exact, rel=1e-6)


def test_a_note_that_many_paths_share_is_given_once():
    x, m = np.maximum(np.arange(300) // 10 - 19, 0), (np.arange(300) < 20) * 1.0
    data = pd.DataFrame({"x": x, "m": m, "y": 3 * m + np.random.default_rng(0).normal(size=300)})
    found = mediation_paths(data, x="x", m="m", y="y", reference=0)
    (note,) = [note for note in found.notes if "cautious analysis does not reject" in note]
    assert note.startswith("Paths from 1 through m, ") and "and 6 more paths" in note
