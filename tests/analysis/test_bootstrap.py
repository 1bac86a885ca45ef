"""The weighted resamples against refitting the resampled rows with statsmodels."""

import numpy as np
import pytest
import statsmodels.formula.api as smf

from medtest._analysis.data.bootstrap import indirect_effects
from medtest._analysis.data.design import build
from medtest._analysis.data.sample import select


def refit(rows, outcome="linear"):
    first = smf.ols("m ~ x + age + site", rows).fit()
    if outcome == "linear":
        second = smf.ols("y ~ x + m + age + site", rows).fit()
    else:
        second = getattr(smf, outcome)("y ~ x + m + age + site", rows).fit(disp=0)
    return first.params["x"] * second.params["m"]


def indirect_effect(design, outcome, counts):
    return indirect_effects(design, outcome, counts[None] * 1.0).item()


def design_of(data, outcome):
    binary = outcome != "linear"
    return build(select(data, "x", ["m"], "y", ["age", "site"], binary), binary)


@pytest.mark.slow
@pytest.mark.parametrize("outcome", ["linear", "logit", "probit"])
def test_interval_is_the_percentiles_of_refits(data, run, outcome):
    data = data if outcome == "linear" else data.assign(y=data.event)
    rng = np.random.default_rng(5)
    draws = [refit(data.iloc[rng.integers(120, size=120)], outcome) for _ in range(25)]
    options = {"covariates": ["age", "site"], "outcome": outcome, "alpha": 0.1}
    result = run(data, bootstrap=25, seed=5, **options)
    assert result.interval == pytest.approx(np.quantile(draws, [0.05, 0.95]), rel=1e-7)
    assert result.pvalue == run(data, **options).pvalue


def test_seed(data, run):
    assert run(data, bootstrap=50) == run(data, bootstrap=50)
    assert run(data, bootstrap=50).interval != run(data, bootstrap=50, seed=1).interval


@pytest.mark.parametrize("outcome", ["linear", "logit"])
@pytest.mark.parametrize("level", ["east", "west"])
def test_a_resample_may_miss_a_level(data, outcome, level):
    data = data.assign(y=data.event)
    kept = data.site != level
    found = indirect_effect(design_of(data, outcome), outcome, kept.to_numpy(int))
    assert found == pytest.approx(refit(data[kept], outcome))


@pytest.mark.parametrize("outcome", ["logit", "probit"])
def test_separation_on_a_covariate_leaves_the_limit(data, outcome):
    data = data.assign(y=data.event)
    kept = (data.site != "west") | (data.y == 1)
    first = smf.ols("m ~ x + age + site", data[kept]).fit()
    second = getattr(smf, outcome)("y ~ x + m + age + site", data[data.site != "west"]).fit(disp=0)
    found = indirect_effect(design_of(data, outcome), outcome, kept.to_numpy(int))
    assert found == pytest.approx(first.params["x"] * second.params["m"], rel=1e-5)


@pytest.mark.parametrize("outcome", ["logit", "probit"])
def test_separation_that_involves_the_mediator_has_no_estimate(data, outcome):
    data = data.assign(y=data.event, m=data.m.round())
    design = design_of(data, outcome)
    complete = (data.m > 0) == data.y
    for kept in (complete, complete | (data.m == 0), data.y == 1, (data.x > 0) == data.y):
        assert np.isnan(indirect_effect(design, outcome, kept.to_numpy(int)))


def test_resamples_without_an_estimate_are_counted(data, run):
    result = run(data.assign(x=data.index < 2), bootstrap=300)
    rng = np.random.default_rng(0)
    assert result.bootstrap_failed == sum(rng.integers(120, size=120).min() > 1 for _ in range(300))
    assert f"leaves out {result.bootstrap_failed} of 300" in " ".join(result.notes)


def test_mostly_failed_resamples_are_refused(data, run):
    with pytest.raises(ValueError, match="resamples have no estimate"):
        run(data.head(5), covariates="age", bootstrap=100)
