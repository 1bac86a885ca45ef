"""Week 6: "Test your own data" and "How far can it be trusted?"."""

from math import sqrt

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.stats import t as student

import medtest

from .parts import (
    Choice,
    Number,
    Problem,
    Written,
    between,
    cases,
    require,
    require_clear,
    situation,
    whole,
)
from .studies import C, indirect, paths

TITLE = "A study of your own"

#: With or without calibration, a statistic this far from 1.96 gets the same verdict.
CALIBRATION_MARGIN = 0.15

FOUND, NOT_FOUND = (
    "The LR test rejects, which is mediation if the assumptions hold.",
    "The LR test does not reject, but there may still be mediation.",
)
REPORT_NEEDS = {
    FOUND: "The LR test rejects only if both paths are significant.",
    NOT_FOUND: "The LR test rejects if both statistics pass 1.96, whatever their signs.",
    "The LR test rejects, which proves that the paths are causal.": "No test shows that. Nobody "
    "randomised confidence, so a hidden confounder may remain.",
    "The LR test does not reject, so there is no mediation.": "Never write that. A test can miss "
    "a real effect, and the interval shows what has been ruled out.",
}


def made_up_trial(rng, people, theta1):
    x = rng.permutation(np.arange(people) < people // 3).astype(int)
    earlier, luck1, luck2, noise = rng.standard_normal((4, people))
    m = 20 + theta1 * x - 1.5 * earlier + (2 + 2 * x) * luck1
    y = 40 - 0.7 * m + 3 * earlier + (2 + 2 * x) * luck2
    columns = {"x": x, "m": m, "y": y, "earlier": 25 + 4 * earlier, "sleep": 60 + m - y + 3 * noise}
    study = pd.DataFrame(columns).round(1)
    require(study.min().min() >= 0)
    study.loc[rng.choice(people, whole(rng, 2, 7), replace=False), "m"] = -99
    return study


@cases([FOUND, NOT_FOUND])
def a_trial(rng, report):
    people = whole(rng, 80, 110)
    study = made_up_trial(rng, people, 2.5 if report == FOUND else 1)
    usable = study[study["m"] != -99]
    first, second = paths(usable, ["earlier"], "HC3")
    require_clear([first.t, second.t], C, CALIBRATION_MARGIN)
    require(second.t < -3 and first.t > 0.5 and (first.t > C) == (report == FOUND))
    effect = first.estimate * second.estimate
    text = """
        The next cell holds your trial. Unemployed people were assigned at random to a workshop
        (`x`). Their confidence (`m`) was scored a month later, and their depression (`y`) after six
        months. `earlier` is their depression before the trial, and `sleep` is how well they slept
        at its end. No score can be negative.

        Your plan is the LR test at 5%, with HC3 standard errors and every suitable control. Look at
        the columns before you fit anything. You may use `medtest.mediation_test`, if you have the
        book's package, or `ols` with `.fit(cov_type="HC3")`. Both give the same answers.
    """
    rows = Number(
        "How many people can the analysis use?",
        len(usable),
        0,
        'usable = study[study["m"] != -99]  # a code for a missing value\nlen(usable)',
        {
            "That is everyone. Look at the range of m: −99 stands for a missing value.": people,
            "That is how many must be left out.": people - len(usable),
        },
    )
    wrong_ways = {
        "You treated −99 as a score. Leave those people out.": (study, ["earlier"]),
        "You used no control. Earlier depression is a likely confounder.": (usable, []),
        "You controlled for sleep, which confidence and depression may affect.": (
            usable,
            ["earlier", "sleep"],
        ),
    }
    statistics = {why: paths(*way, "HC3")[0].t for why, way in wrong_ways.items()}
    statistics["You used ordinary standard errors. The plan says HC3."] = paths(
        usable, ["earlier"]
    )[0].t
    statistic = Number(
        "What is t₁, before any calibration?",
        first.t,
        2,
        'first = ols("m ~ x + earlier", usable).fit(cov_type="HC3")\nfirst.tvalues["x"]',
        statistics,
    )
    estimate = Number(
        "What is the estimated indirect effect?",
        effect,
        2,
        'second = ols("y ~ x + m + earlier", usable).fit(cov_type="HC3")\n'
        'first.params["x"] * second.params["m"]',
        {why: indirect(*way) for why, way in wrong_ways.items()},
    )
    working = f"The statistics are {first.t:.2f} and {second.t:.2f}."
    verdict = Choice("What should you report?", REPORT_NEEDS, report, working)
    written = a_paragraph(first, second, len(usable), people)
    return Problem("Your own trial", text, [rows, statistic, estimate, verdict], study, written)


def a_paragraph(first, second, used, people):
    errors = first.estimate / first.t, second.estimate / second.t
    low, high = medtest.lr_interval(
        first.estimate, errors[0], second.estimate, errors[1], df1=used - 3, df2=used - 4
    )
    verdict = "rejected" if first.t > C else "did not reject"
    return Written(
        "Write the paragraph that reports your trial in a manuscript. Include the 95% LR interval, "
        "and the things that only you can add: the rows left out, the choice of controls, and why "
        "the arrows may or may not be causal.",
        f"We analysed {used} of {people} people; the others had no score for confidence. We "
        "controlled for earlier depression, but not for sleep, which the trial may have affected. "
        f"As planned, we used the LR test at 5% with HC3 standard errors, and it {verdict} "
        f"(t₁ = {first.t:.2f}, t₂ = {second.t:.2f}). The estimated indirect effect was "
        f"{first.estimate * second.estimate:.2f} points of depression, with a 95% LR interval from "
        f"{low:.2f} to {high:.2f}. The workshop was assigned at random, but confidence was not, so "
        "a hidden confounder such as temperament could account for the second path.",
        [
            "Accounts for the rows left out, and gives a reason for the controls.",
            "Names the test and the standard errors, and gives the verdict with both statistics.",
            "Gives the estimate in its units, and the interval (calibrated or not).",
            "Says that randomising x does not rule out a confounder of m and y.",
        ],
    )


SEARCHED, CAUTIOUS, GROUPS, SKEWED = (
    "The analysis was chosen after seeing the data.",
    "The cautious analysis disagrees.",
    "The rows come in groups.",
    "A variable is very skewed.",
)
DOUBT_NEEDS = {
    SEARCHED: "That doubt arises when several analyses were tried, and one was picked.",
    CAUTIOUS: "That doubt arises when the cautious p-value is on the other side of the level.",
    GROUPS: "That doubt arises when people share a class, a clinic or the like, and so partly "
    "repeat each other.",
    SKEWED: "That doubt arises when a few values of m or y dwarf the rest, which can fool both "
    "analyses.",
}
WHICH = " What is the main reason for doubt?"
REJECTIONS = {
    SEARCHED: ["The whole sample gave p = 0.30, but the over-fifties gave p = 0.01." + WHICH],
    CAUTIOUS: ["A planned analysis gave p = 0.01, with a cautious p of 0.21." + WHICH],
    GROUPS: [
        "A planned analysis of 300 patients, from six clinics, gave p = 0.01 and a cautious p of "
        "0.02. It treated the patients as independent." + WHICH
    ],
    SKEWED: [
        "A planned analysis of hospital bills gave p = 0.01 and a cautious p of 0.02. Most bills "
        "were near 200 pounds, and a few were above 50,000." + WHICH
    ],
}


def doubts(rng):
    text = "A colleague shows you a rejection by the LR test at 5%."
    return Problem("A rejection to doubt", text, [situation(rng, DOUBT_NEEDS, REJECTIONS)])


def corrected_t(rho, t2, df):
    return t2 * sqrt(1 - rho**2) - rho * sqrt(df)


def correcting(rng):
    n, coefficients = whole(rng, 40, 90), whole(rng, 6, 10)
    df, se2, rho = n - coefficients, between(rng, 0.1, 0.3), between(rng, 0.2, 0.4)
    slope = between(rng, 3.5 * se2, 6 * se2)
    t2, shift = slope / se2, se2 * sqrt(df) * rho / sqrt(1 - rho**2)
    text = rf"""
        In an article's second regression, the slope on the mediator is {slope:.2f}, with an
        ordinary standard error of {se2:.2f}. The regression has {n} people and {coefficients}
        coefficients, counting the intercept. For the first two parts, suppose that a hidden
        confounder gives the disturbances a correlation of $\rho = {rho}$. Work by hand.
    """
    people = "You used the number of people. Subtract the coefficients to get df."
    added = "You added the correction. A positive ρ has pushed the slope up, so take it off."
    corrected = Number(
        "What is the corrected slope?",
        slope - shift,
        3,
        f"df = {n} - {coefficients}\n{slope} - {se2} * np.sqrt(df) * {rho} / np.sqrt(1 - {rho}**2)",
        {
            people: slope - shift * sqrt(n / df),
            added: slope + shift,
            "You did not divide by √(1 − ρ²).": slope - se2 * sqrt(df) * rho,
        },
    )
    statistic = Number(
        "What is the corrected t-statistic?",
        corrected_t(rho, t2, df),
        2,
        f"t2 = {slope} / {se2}\nt2 * np.sqrt(1 - {rho}**2) - {rho} * np.sqrt(df)",
        {
            people: corrected_t(rho, t2, n),
            "You kept the old standard error. It grows with ρ too.": (slope - shift) / se2,
        },
    )
    vanishes = Number(
        "At what ρ does the estimate vanish?",
        t2 / sqrt(t2**2 + df),
        3,
        "t2 / np.sqrt(t2**2 + df)",
        {
            people: t2 / sqrt(t2**2 + n),
            "You left t₂² out of the denominator.": t2 / sqrt(df),
            "That is the square of ρ. Take its root.": t2**2 / (t2**2 + df),
        },
    )
    return Problem("Correcting the second path", text, [corrected, statistic, vanishes])


THREATS = [
    "It could shrink the estimate, but the path would stay significant.",
    "It could remove the significance, but not the whole estimate.",
    "It could remove the significance and the whole estimate.",
]
THREAT_NEEDS = {
    THREATS[0]: "That needs the benchmark to fall short of both tipping points. Use the benchmark, "
    "because leaving out a covariate can understate the danger.",
    THREATS[1]: "That needs the benchmark to lie between the two tipping points.",
    THREATS[2]: "That needs the benchmark to pass the point where the estimate vanishes.",
}


@cases(range(len(THREATS)))
def benchmark(rng, passed):
    t2, df, limit = between(rng, 3.5, 7), whole(rng, 100, 400), between(rng, 0.08, 0.5)
    zero = t2 / sqrt(t2**2 + df)
    critical = round(student.isf(0.025, df), 2)
    lost = brentq(lambda rho: corrected_t(rho, t2, df) - critical, 0, zero)
    require_clear([lost, zero], limit)
    require((limit > lost) + (limit > zero) == passed)
    yardstick = round(min(limit, lost) / 2, 2)
    text = rf"""
        Another article has $t_2 = {t2}$, with ordinary standard errors and {df} degrees of freedom.
        Its critical value at 5% is {critical}. Leaving out its strongest covariate seems to cause
        $\rho = {yardstick}$. By Cinelli and Hazlett's benchmark, a hidden confounder as strong as
        that covariate could cause $|\rho|$ of up to {limit}.
    """
    tipping = Number(
        "At what ρ does the second path stop being significant? Search for it in code.",
        lost,
        3,
        f"rho = np.linspace(0, 0.9, 90_001)\ncorrected = {t2} * np.sqrt(1 - rho**2) - rho * "
        f"np.sqrt({df})\nrho[corrected < {critical}].min()",
        {"That is where the estimate vanishes. The significance goes sooner.": zero},
    )
    threat = Choice(
        "What could a hidden confounder as strong as that covariate do, at worst?",
        THREAT_NEEDS,
        THREATS[passed],
        f"Compare the benchmark, {limit}, with the tipping points, {lost:.2f} and {zero:.2f}.",
    )
    return Problem("Is that a large correlation?", text, [tipping, threat])


PROBLEMS = [a_trial, doubts, correcting, benchmark]
