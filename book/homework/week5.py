"""Week 5: "How large is it?" and "ESTRESS: the test on real data"."""

from math import hypot

import numpy as np

import medtest

from .parts import Choice, Number, Problem, Written, between, cases, require, situation
from .studies import (
    TWO_FITS,
    B,
    C,
    comparisons,
    indirect,
    path,
    paths,
    rejected_by,
    statistics_for,
    study_near,
)

TITLE = "How large, and how fragile?"


def two_intervals(rng):
    se1, se2 = between(rng, 0.3, 0.8), between(rng, 0.3, 0.8)
    theta1, theta2 = between(rng, 1.5 * se1, 4 * se1), between(rng, 1.5 * se2, 4 * se2)
    product, error = theta1 * theta2, hypot(theta2 * se1, theta1 * se2)
    low, high = medtest.lr_interval(theta1, se1, theta2, se2)
    text = rf"""
        A study estimates $\theta_1$ as {theta1:.2f}, with standard error {se1:.2f}. It estimates
        $\theta_2$ as {theta2:.2f}, with standard error {se2:.2f}. Take $c = 1.96$.

        Find Sobel's interval by hand. For the LR interval, walk round the edge of the disc in a few
        lines of code.
    """
    sobel = Number(
        "What is the lower end of Sobel's 95% interval?",
        product - C * error,
        2,
        f"{theta1} * {theta2} - 1.96 * np.hypot({theta2} * {se1}, {theta1} * {se2})",
        {
            "Each estimate multiplies the other path's standard error, and not its own.": (
                product - C * hypot(theta1 * se1, theta2 * se2)
            ),
            "You went down one standard error. Go down 1.96 of them.": product - error,
        },
    )
    units = "That is in standard errors. Multiply it by both standard errors."
    symmetric = "That is the end of Sobel's interval. The LR interval is lopsided."
    corner = "You moved both paths by 1.96 standard errors, to a point outside the disc."
    lower = Number(
        "What is the lower end of the 95% LR interval?",
        low,
        2,
        "angle = np.linspace(0, 2 * np.pi, 5000)\n"
        f"across = {theta1} / {se1} + 1.96 * np.cos(angle)\n"
        f"up = {theta2} / {se2} + 1.96 * np.sin(angle)\n"
        f"on_edge = across * up * {se1} * {se2}\non_edge.min()",
        {
            units: low / (se1 * se2),
            symmetric: product - C * error,
            corner: (theta1 - C * se1) * (theta2 - C * se2),
        },
    )
    upper = Number(
        "What is its upper end?",
        high,
        2,
        "on_edge.max()",
        {
            units: high / (se1 * se2),
            symmetric: product + C * error,
            corner: (theta1 + C * se1) * (theta2 + C * se2),
        },
    )
    return Problem("Two intervals", text, [sobel, lower, upper])


READINGS = {
    "LR": "The test rejects, and the interval excludes 0.",
    "wedge": "The test rejects, but the interval includes 0.",
    "nothing": "The test does not reject, and the interval includes 0.",
}
READING_NEEDS = {
    READINGS["LR"]: "The interval excludes 0 only if both paths are significant. A rejection by "
    "the wedge does not move it.",
    READINGS["wedge"]: "That happens only when the wedge alone rejects: a near tie, with a path "
    "that is not significant.",
    READINGS["nothing"]: "That needs both conditions to fail. Drop the signs, and check each.",
    "The test does not reject, but the interval excludes 0.": "That never happens. If the "
    "interval excludes 0 the LR test rejects, and so this test does too.",
}


@cases(READINGS)
def without_computing(rng, rejecter):
    t1, t2 = statistics_for(rng, rejecter)
    text = f"Another study has $t_1 = {t1:.2f}$ and $t_2 = {t2:.2f}$. Do not compute its interval."
    ask = "What do the simply-augmented test at 5% and the 95% LR interval say?"
    reading = Choice(ask, READING_NEEDS, READINGS[rejecter], comparisons(t1, t2))
    return Problem("The test and the interval", text, [reading])


def fragile(rng):
    n = 20
    target = between(rng, 1.1, 1.7)
    study = study_near(rng, n, target, target * between(rng, 0.96, 1.04))
    first, second = paths(study)
    require(rejected_by(first.t, second.t) == "wedge")
    robust = paths(study, errors="HC3")
    text = f"""
        The next cell holds your survey of {n} business owners: their stress (`x`), their low mood
        (`m`) and their wish to withdraw (`y`). With ordinary standard errors, only the wedge
        rejects at 5%. Push on that finding, as a referee would. Do not calibrate the statistics.

        For HC3 standard errors, fit with `.fit(cov_type="HC3")`. To leave out the person in row 3,
        use `study.drop(3)`. To pick rows from a list, use `study.iloc[rows]`.
    """
    ordinary = Number(
        "What is t₁ with ordinary standard errors?",
        first.t,
        2,
        TWO_FITS + 'first.tvalues["x"]',
        {"That is the estimate. Divide it by its standard error.": first.estimate},
    )
    with_hc3 = Number(
        "What is t₁ with HC3 standard errors?",
        robust[0].t,
        2,
        'ols("m ~ x", study).fit(cov_type="HC3").tvalues["x"]',
        {
            "That is still the ordinary statistic.": first.t,
            "You used a milder robust standard error. Ask for HC3 by name.": (
                path(study, "m", ["x"], "HC0").t
            ),
        },
    )
    rows = np.sort(rng.integers(n, size=n)).tolist()
    resample = Number(
        f"One bootstrap resample draws the rows `{rows}`. What is its estimated indirect effect?",
        indirect(study.iloc[rows]),
        2,
        f"drawn = study.iloc[{rows}]\n"
        'slope = ols("m ~ x", drawn).fit().params["x"]\n'
        'slope * ols("y ~ x + m", drawn).fit().params["m"]',
        {
            "That is the estimate in the study itself.": first.estimate * second.estimate,
            "You kept each person once. Someone who is drawn twice counts twice.": (
                indirect(study.iloc[np.unique(rows)])
            ),
        },
    )
    t1, t2 = np.array([[one.t for one in paths(study.drop(row))] for row in range(n)]).T
    smaller, larger = np.sort(np.abs([t1, t2]), axis=0)
    require(np.abs(smaller**2 / larger**2 - B).min() > 0.001 and np.abs(smaller - C).min() > 0.005)
    kept = int(medtest.SimplyAugmented(0.05, B).rejects(t1, t2).sum())
    require(kept <= 0.6 * n)
    survivors = Number(
        "Leave out each person in turn, with ordinary standard errors. In how many of the "
        f"{n} analyses does the simply-augmented test still reject?",
        kept,
        0,
        "kept = 0\nfor row in study.index:\n    rest = study.drop(row)\n"
        '    t1 = ols("m ~ x", rest).fit().tvalues["x"]\n'
        '    t2 = ols("y ~ x + m", rest).fit().tvalues["m"]\n'
        f"    v1, v2 = sorted([t1**2, t2**2])\n    kept += v1 > 1.96**2 or v1 / v2 > {B}\nkept",
        {
            "You counted the analyses that lose the rejection.": n - kept,
            "You compared the ratio of the absolute values with b. Square them first.": (
                ((smaller > C) | (smaller > B * larger)).sum()
            ),
        },
    )
    written = mend_the_abstract(first, second, n, kept)
    questions = [ordinary, with_hc3, resample, survivors]
    return Problem("Your own fragile finding", text, questions, study, written)


def mend_the_abstract(first, second, n, kept):
    errors = first.estimate / first.t, second.estimate / second.t
    low, high = medtest.lr_interval(first.estimate, errors[0], second.estimate, errors[1])
    return Written(
        'A draft about your survey of business owners says: "Stress makes owners want to withdraw '
        'by lowering their mood (p < 0.05)." Write a fair version, in four or five sentences. '
        "Include the estimate and its 95% LR interval.",
        f"Among {n} owners, the estimated indirect effect was "
        f"{first.estimate * second.estimate:.2f}, with a 95% LR interval from {low:.2f} to "
        f"{high:.2f}, so its sign is open. Neither path was significant (t₁ = {first.t:.2f}, "
        f"t₂ = {second.t:.2f}), and the simply-augmented test rejected only because the two nearly "
        f"tie. That rejection survived in {kept} of the {n} analyses that leave one person out. "
        "Nothing was randomised, so the survey cannot show that the paths are causal.",
        [
            "Gives the estimate and the interval, and leaves the sign open.",
            "Says that only the wedge rejects, or that neither path is significant.",
            "Reports a check of fragility.",
            "Drops the causal claim.",
        ],
    )


PLAIN, WIDER, BOOTSTRAP = (
    "The LR interval, with a disc of radius 1.96.",
    "The LR interval, with a larger disc.",
    "The bootstrap's percentile interval.",
)
INTERVAL_NEEDS = {
    PLAIN: "A disc of radius 1.96 needs independent estimates, with standard errors that are "
    "well known.",
    WIDER: "A larger disc allows for uncertain standard errors in a small sample. It is still "
    "round, so it needs independent estimates.",
    BOOTSTRAP: "The bootstrap allows for correlated estimates. But it needs a large sample, and "
    "it may disagree with the LR test.",
    "Sobel's interval, which is symmetric.": "A product is lopsided, so Sobel's interval can "
    "cover too little.",
}
WHICH = " Which 95% interval should you report?"
SAMPLES = {
    PLAIN: [
        "You have 5,000 people and independent estimates. The interval must agree with the LR "
        "test." + WHICH
    ],
    WIDER: ["You have 15 people, and the two estimates are independent." + WHICH],
    BOOTSTRAP: [
        "You have 5,000 people. One regression may have the wrong form, so the two estimates may "
        "be correlated." + WHICH
    ],
}


def choosing(rng):
    text = "The people in this study were sampled independently."
    return Problem("Choosing an interval", text, [situation(rng, INTERVAL_NEEDS, SAMPLES)])


PROBLEMS = [two_intervals, without_computing, fragile, choosing]
