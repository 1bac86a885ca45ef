"""Pairs of statsmodels fits that give a number although something is amiss."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from statsmodels.miscmodels.ordinal_model import OrderedModel

import medtest
from medtest._analysis.fits.fitted import CHECKED, Fitted

pytestmark = pytest.mark.filterwarnings("ignore::statsmodels.tools.sm_exceptions.ModelWarning")

GROUPS = np.arange(120) // 10
CLUSTERS = {"cov_type": "cluster", "cov_kwds": {"groups": GROUPS}}
BINOMIAL = sm.families.Binomial()
OUTCOME = "y ~ x + m"


@pytest.fixture
def data(data):
    rng = np.random.default_rng(1)
    return data.assign(
        w=rng.uniform(1, 9, 120),
        time=rng.exponential(np.exp(-data.m)),
        visits=rng.poisson(np.exp(data.y / 3) * rng.gamma(2, size=120)),
        grade=pd.qcut(data.y, 3),
        xm=data.x * data.m,
    )


def pair(data, first="m ~ x", second=OUTCOME, **roles):
    fits = (smf.ols(f, data).fit() if isinstance(f, str) else f for f in (first, second))
    return medtest.mediation_test_from_fits(*fits, **{"x": "x", "m": "m"} | roles)


def noted(result, phrase):
    return sum(phrase in note for note in result.notes)


def test_the_outcome_in_the_mediators_model_is_refused():
    data = pd.read_csv(Path(__file__).with_name("inputs") / "collider.csv")
    with pytest.raises(ValueError, match="has the outcome, 'y', among its terms"):
        pair(data, "m ~ x + y")
    assert pair(data).pvalue == pytest.approx(0.887, abs=5e-4)


@pytest.mark.parametrize("term", ["np.exp(y)", "x:y", "copy", "I(y > 0)", "Q('y')"])
def test_the_outcome_in_disguise_is_refused(data, term):
    data["copy"] = 3 * data.y + 1
    with pytest.raises(ValueError, match="has the outcome"):
        pair(data, smf.ols(f"m ~ x + {term}", data[::-1]).fit())


def test_the_outcome_in_an_array_is_refused(data):
    first = sm.OLS(data.m.values, sm.add_constant(data[["x", "y"]].values)).fit()
    second = sm.OLS(data.y.values, sm.add_constant(data[["x", "m"]].values)).fit()
    with pytest.raises(ValueError, match="has the outcome"):
        pair(data, first, second, x="x1", m="x2")


def test_a_baseline_or_a_lag_of_the_outcome_is_a_covariate(data):
    assert pair(data, "m ~ x + age", "I(y - age) ~ x + m + age").notes == ()
    assert pair(data, "m ~ x + y.shift(1)", "y ~ x + m + y.shift(1)").notes == ()


def test_no_intercept(data):
    shifted = data[["x", "m", "y"]] + 5
    bare = sm.OLS(shifted.m, shifted[["x"]]).fit()
    assert noted(pair(shifted, bare), "mediator_fit has no intercept")
    assert noted(pair(shifted, second="y ~ x + m - 1"), "outcome_fit has no intercept")
    assert pair(data, "m ~ 0 + site + x", "y ~ 0 + site + x + m").notes == ()
    assert pair(shifted - shifted.mean(), "m ~ x - 1", "y ~ x + m - 1").notes == ()


@pytest.mark.parametrize("term", ["x:m", "I(x * m)", "I(m ** 2)", "np.exp(m)", "m:age", "xm"])
def test_a_term_that_moves_with_a_path(data, term):
    (note,) = pair(data, second=f"y ~ x + m + age + {term}").notes
    assert note.startswith(f"With '{term}' in a model")


def test_other_arms_and_levels_named_like_a_path_are_no_products(data):
    data["sex"] = np.resize(["f", "m"], 120)
    rest = "site + C(sex, Treatment('m')) + age + I(age ** 2)"
    assert pair(data, f"m ~ {rest}", f"y ~ m + {rest}", x="site[T.west]").notes == ()


@pytest.mark.parametrize(("words", "event"), [(["no", "yes"], "no"), ([False, True], "False")])
@pytest.mark.parametrize("model", [smf.glm, lambda f, d, **k: smf.gee(f, GROUPS, d, **k)])
def test_the_event_is_named(data, words, event, model):
    data["ill"] = np.take(words, data.event)
    found, coded = (
        pair(data, second=model(f"{y} ~ x + m", data, family=BINOMIAL).fit())
        for y in ("ill", "event")
    )
    assert found.t2 == pytest.approx(-coded.t2)
    assert (found.y, found.levels["ill"][1]) == ("ill", event)
    assert noted(found, f"the event is '{event}'") and not noted(coded, "the event")
    assert f"ill ({event} against" in found.sentence()
    assert found.columns[2]["levels"][1]["count"] == np.sum(data.event == 0)


def test_a_mediator_coded_both_ways(data):
    data["high"] = np.where(data.m > 0, "yes", "no")
    first = smf.glm("high ~ x", data, family=BINOMIAL).fit()
    assert noted(pair(data, first, "y ~ x + high", m="high[T.yes]"), "wrong sign")


def gee(formula, data, **options):
    return smf.gee(formula, GROUPS, data).fit(**options)


REPORTS = [
    (lambda d: smf.ols(OUTCOME, d).fit(**CLUSTERS), "cluster", 11),
    (lambda d: smf.wls(OUTCOME, d, weights=d.w).fit(cov_type="HC3"), "HC3", 117),
    (lambda d: smf.gls(OUTCOME, d, sigma=d.w).fit(), "nonrobust", 117),
    (lambda d: smf.rlm(OUTCOME, d).fit(cov="H2"), "H2", np.inf),
    (lambda d: smf.quantreg(OUTCOME, d).fit(), "robust", 117),
    (lambda d: smf.quantreg(OUTCOME, d).fit(q=0.3), "robust", 117),
    (lambda d: smf.quantreg(OUTCOME, d).fit(q=0.3, vcov="iid"), "nonrobust", 117),
    (
        lambda d: smf.mixedlm(OUTCOME, d.assign(y=d.y + GROUPS), groups=GROUPS).fit(),
        "nonrobust",
        np.inf,
    ),
    (lambda d: smf.glm(OUTCOME, d).fit(cov_type="HC3"), "HC0", np.inf),
    (lambda d: smf.glm("event ~ x + m", d, family=BINOMIAL).fit(**CLUSTERS), "cluster", 11),
    (lambda d: gee(OUTCOME, d), "robust", 11),
    (lambda d: gee(OUTCOME, d, cov_type="bias_reduced"), "bias_reduced", 11),
    (lambda d: gee(OUTCOME, d, cov_type="naive"), "naive", np.inf),
    (lambda d: smf.logit("event ~ x + m", d).fit(disp=0, **CLUSTERS), "cluster", 11),
    (lambda d: smf.probit("event ~ x + m", d).fit(disp=0), "nonrobust", np.inf),
    (lambda d: smf.poisson("visits ~ x + m", d).fit(disp=0, **CLUSTERS), "cluster", 11),
    (lambda d: smf.negativebinomial("visits ~ x + m", d).fit(disp=0, **CLUSTERS), "cluster", 11),
    (
        lambda d: OrderedModel.from_formula("grade ~ x + m", d).fit(method="bfgs", disp=0),
        "nonrobust",
        np.inf,
    ),
    (lambda d: smf.phreg("time ~ x + m", d).fit(), "nonrobust", np.inf),
    (lambda d: smf.phreg("time ~ x + m", d, status=d.w < 8).fit(groups=GROUPS), "cluster", 11),
]


@pytest.mark.parametrize(("make", "cov_type", "df"), REPORTS)
def test_what_each_class_reports(data, make, cov_type, df):
    fit = make(data)
    found, place = pair(data, second=fit), list(fit.model.exog_names).index("m")
    assert (found.cov_type2, found.df2) == (cov_type, df)
    assert found.t2 == pytest.approx(np.asarray(fit.tvalues)[place]) and found.t2 > 0
    assert not noted(found, "intercept") and not noted(found, "not been checked")
    if df == 11 and cov_type != "bias_reduced":
        # The scores rebuild the fit's own error, but for its factor for few clusters.
        scores = Fitted(fit, "fit").cluster_scores("m")
        factor = (found.se2 / np.linalg.norm(scores)) ** 2
        assert min(abs(factor - f) for f in (1, 12 / 11 * 119 / 117, 12 / 11 * 119 / 116)) < 1e-4


def test_every_class_called_checked_is_checked(data):
    assert {type(make(data).model).__name__ for make, _, _ in REPORTS} == set(CHECKED)


def test_an_unchecked_class_is_owned_up_to(data):
    assert noted(pair(data, second=smf.glsar(OUTCOME, data).fit()), "GLSAR, which medtest has not")
    lasso = smf.logit("event ~ x + m", data).fit_regularized(alpha=0.1, disp=0)
    assert noted(pair(data, second=lasso), "penalised Logit")


def test_clusters_in_two_ways_count_the_fewer(data):
    groups = np.c_[GROUPS, np.arange(120) % 7]
    fit = smf.ols(OUTCOME, data).fit(cov_type="cluster", cov_kwds={"groups": groups})
    found = pair(data, second=fit)
    assert (found.df2, found.n_clusters) == (6, 7)
    assert noted(found, "outcome_fit has cluster-robust standard errors and mediator_fit has none")


@pytest.mark.parametrize(
    ("make", "phrase"),
    [
        (lambda f, d: smf.wls(f, d, weights=d.w).fit(), "weights and ordinary standard errors"),
        (lambda f, d: smf.glm(f, d, var_weights=d.w).fit(), "weights and ordinary standard errors"),
        (lambda f, d: smf.glm(f, d, freq_weights=1000 * d.w).fit(cov_type="HC0"), "freq_weights"),
        (lambda f, d: smf.wls(f, d, weights=d.w).fit(cov_type="HC3"), None),
        (lambda f, d: smf.glm(f, d, var_weights=d.w).fit(cov_type="HC0"), None),
        (lambda f, d: smf.glm(f, d).fit(), None),
    ],
)
@pytest.mark.filterwarnings("ignore::statsmodels.tools.sm_exceptions.SpecificationWarning")
def test_kinds_of_weight(data, make, phrase):
    found = pair(data, make("m ~ x", data), make(OUTCOME, data))
    assert noted(found, phrase or "weights") == (2 if phrase else 0)


@pytest.mark.parametrize(("correlation", "notes"), [(0.9, 1), (0, 0)])
@pytest.mark.parametrize("by_gee", [False, True])
def test_slopes_that_vary_together(correlation, notes, by_gee):
    rng = np.random.default_rng(3)
    group = np.arange(1000) // 20
    a, b = rng.multivariate_normal([0, 0], [[1, correlation], [correlation, 1]], 50).T[:, group]
    x, u1, u2 = rng.normal(size=(3, 1000))
    data = pd.DataFrame({"x": x, "m": 0.5 * a * x + u1, "group": group})
    data["y"] = 0.5 * b * data.m + u2
    fits = (
        smf.gee(formula, "group", rows).fit()
        if by_gee
        else smf.ols(formula, rows).fit(cov_type="cluster", cov_kwds={"groups": rows.group})
        for formula, rows in (("m ~ x", data), (OUTCOME, data.sample(frac=1, random_state=0)))
    )
    assert noted(pair(data, *fits), "clusters' scores") == notes
    own = medtest.mediation_test(data, x="x", m="m", y="y", cluster="group")
    assert noted(own, "clusters' scores") == notes


def test_different_units_get_their_own_advice(data):
    long = data.loc[data.index.repeat(10)].assign(y=np.random.default_rng(0).normal(size=1200))
    with pytest.raises(ValueError, match="'m' is measured once for each unit and 'y' several"):
        pair(long, smf.ols("m ~ x", data).fit())
    with pytest.raises(ValueError, match="drop incomplete rows"):
        pair(data.assign(y=data.y.where(data.index < 50)))


def test_the_columns_are_shown_and_a_code_is_pointed_out(data):
    data.loc[:4, "m"] = -99
    found = pair(data, "m ~ x + age", "y ~ x + m + age")
    assert [column["name"] for column in found.columns] == ["x", "m", "y", "age"]
    assert found.columns[1]["min"] == -99 and noted(found, "-99 lies far")
