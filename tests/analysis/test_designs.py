"""Designs in which the arithmetic is right, and a bare report would mislead."""

from functools import partial
from pathlib import Path

import check_rates
import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from matplotlib.figure import Figure

import medtest
from medtest._analysis.data import slopes

pytestmark = pytest.mark.filterwarnings("ignore::statsmodels.tools.sm_exceptions.ModelWarning")

from_fits = partial(medtest.mediation_test_from_fits, x="x", m="m")


def read(name):
    return pd.read_csv(Path(__file__).with_name("inputs") / f"{name}.csv")


def noted(result, phrase):
    return [note for note in result.notes if phrase in note]


def test_an_interaction_gets_the_effect_in_each_arm(run):
    data = read("xm-interaction")
    found = run(data)
    assert found.indirect_effect == pytest.approx(-0.028, abs=5e-4)  # the model asked for
    (note,) = noted(found, "differs with")
    assert "Recipes" in note
    for text in (note, found.sentence()):
        assert "-0.508 in the reference group and 0.472 in the other" in text
    first = smf.ols("m ~ x", data).fit()
    assert noted(from_fits(first, smf.ols("y ~ x + m", data).fit()), "differs with")
    assert not noted(from_fits(first, smf.ols("y ~ x * m", data).fit()), "differs with")


@pytest.mark.parametrize("weights", [None, "w"])
def test_the_check_is_the_regression_with_the_product(data, run, weights):
    data = data.assign(y=data.y - data.x * data.m, w=1 + np.arange(120) % 3 if weights else 1)
    fit = smf.wls("y ~ x * m + site", data, weights=data.w).fit(cov_type="HC3")
    found = run(data, covariates="site", weights=weights)
    (note,) = noted(found, "differs with")
    at = data.x.mean() + np.array([-1, 1]) * data.x.std(ddof=0)
    low, high = found.theta1 * (fit.params["m"] + fit.params["x:m"] * at)
    assert f"It is {low:#.3g} one" in note and f"and {high:#.3g} one above" in note
    assert fit.tvalues["x:m"] <= float(note.split("t = ")[1].split()[0]) + 0.05 < 0


def test_the_interaction_is_found_with_arms_a_binary_outcome_and_a_lone_row(run):
    data = read("xm-interaction").assign(place=["island"] + ["town"] * 599)
    arms = data.assign(x=np.where(data.x == 1, "c", np.resize(["a", "b"], 600)))
    assert noted(medtest.mediation_paths(arms, x="x", m="m", y="y"), "differs with")
    assert noted(run(data.assign(y=data.y > 0), outcome="logit"), "differs with")
    assert noted(run(data, covariates="place", cov_type="HC1"), "differs with")


def test_one_wild_row_is_no_interaction(data, run):
    data.loc[0, ["x", "m", "y"]] = 5, 5, 60
    assert abs(smf.ols("y ~ x * m", data).fit().tvalues["x:m"]) > 10
    assert not noted(run(data), "differs with")


def test_a_stable_trait_is_pointed_out_until_the_model_allows_for_it(run):
    data = read("diary")
    found = run(data, cluster="id")
    assert found.indirect_effect == pytest.approx(0.339, abs=5e-4)
    (note,) = noted(found, "within clusters differs")
    assert "Designs that mislead" in note and "within clusters differed" in found.sentence()
    errors = {"cov_type": "cluster", "cov_kwds": {"groups": data.id}}
    fits = (smf.ols(formula, data).fit(**errors) for formula in ("m ~ x", "y ~ x + m"))
    assert noted(from_fits(*fits), "within clusters differs")

    means = data.groupby("id")[["x", "m"]].transform("mean").add_prefix("usual_")
    within = run(data.join(means), cluster="id", covariates=list(means))
    assert within.theta2 == pytest.approx(smf.ols("y ~ x + m + C(id)", data).fit().params["m"])
    assert within.indirect_effect == pytest.approx(-0.0145, abs=5e-5) and not within.reject
    assert not noted(within, "within clusters differs")


def test_the_rates_on_a_few_studies():
    for draw, kind in check_rates.NEEDED.values():
        assert check_rates.rate(draw, {kind}, 10) >= 0.9
    for settings in check_rates.CLEAN.values():
        draw = partial(check_rates.clean, **settings)
        assert check_rates.rate(draw, {slopes.Blend, slopes.Interaction}, 10) <= 0.1


@pytest.mark.slow
def test_random_slopes_on_both_paths():
    data = read("random-slopes")

    def fit(formula, **options):
        return smf.mixedlm(formula, data, groups="id", **options).fit()

    first = fit("m ~ x", re_formula="~x")
    found = from_fits(first, fit("y ~ x + m", re_formula="~m"))
    assert found.indirect_effect == pytest.approx(0.022, abs=5e-4)
    assert noted(found, "random slopes") and "covariance of the slopes" in found.sentence()
    component = fit("y ~ x + m", re_formula="1", vc_formula={"slope": "0 + m"})
    assert noted(from_fits(first, component), "random slopes")
    assert not noted(from_fits(first, fit("y ~ x + m")), "random slopes")


def test_weights_mend_a_sample_drawn_on_the_outcome(run):
    options = {"x": "exposed", "m": "marker", "y": "case", "outcome": "logit"}
    plain, weighted = (run(read("case-control"), weights=w, **options) for w in (None, "w"))
    assert (plain.indirect_effect, plain.pvalue) == pytest.approx((0.209, 0.003), abs=5e-4)
    assert (weighted.indirect_effect, weighted.pvalue) == pytest.approx((-0.122, 0.18), abs=5e-3)


def test_a_cox_model_names_its_scale():
    data = read("cox")
    second = smf.phreg("years ~ x + m", data, status=data.died).fit()
    found = from_fits(smf.ols("m ~ x", data).fit(), second)
    assert found.effect_scale == "log hazard ratio" and found.indirect_effect > 0
    assert "log hazard ratio scale" in found.sentence() and "years is shorter" in found.sentence()
    assert found.total_effect is found.standardised_effect is None


@pytest.mark.parametrize(
    ("family", "scale"),
    [
        (sm.families.Binomial(), "log-odds"),
        (sm.families.Binomial(sm.families.links.Probit()), "probit"),
        (sm.families.Poisson(), "log rate ratio"),
        (sm.families.Gaussian(), "linear"),
    ],
)
def test_the_scale_follows_the_link(data, family, scale):
    second = smf.glm("event ~ x + m", data, family=family).fit()
    assert from_fits(smf.ols("m ~ x", data).fit(), second).effect_scale == scale


def assert_gives_no_effect(found, product):
    assert f"{found.indirect_effect:.3g}" == product and found.effect_scale is None and found.reject
    diagram = found.plot(Figure().subplots(), kind="diagram").texts[-1].get_text()
    for form in (found.sentence(), str(found), found._repr_html_(), diagram):
        assert product not in form and "not an effect" in " ".join(form.split())
    assert "rejected the hypothesis" in found.sentence()


def test_a_binary_mediator_gives_a_test_and_no_effect():
    data = read("binary-mediator")
    found = from_fits(smf.logit("m ~ x", data).fit(disp=0), smf.ols("y ~ x + m", data).fit())
    assert_gives_no_effect(found, "1.83")
    assert found.total_effect == pytest.approx(0.80, abs=5e-3)


def test_a_count_mediator_does_too():
    data = read("count-mediator")
    first = smf.negativebinomial("episodes ~ arm", data, exposure=data.years).fit(disp=0)
    second = smf.logit("bad ~ arm + episodes", data).fit(disp=0)
    found = from_fits(first, second, x="arm", m="episodes")
    assert_gives_no_effect(found, "-0.204")
    assert "log rate ratio scale" in found.sentence()


def test_a_constrained_fit_keeps_its_clusters():
    data = read("eight-clusters")
    errors = {"cov_type": "cluster", "cov_kwds": {"groups": data.g}}
    model = smf.glm("y ~ x + m + c", data, family=sm.families.Binomial())
    found = from_fits(smf.ols("m ~ x", data).fit(**errors), model.fit_constrained("c=0", **errors))
    assert (found.cov_type, found.df2) == ("cluster", 7)
    assert found.pvalue == pytest.approx(0.064, abs=5e-4)
