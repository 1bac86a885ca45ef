"""Week 4: "Power" and "P-values, and which test to choose"."""

from math import ceil, sqrt

from scipy.optimize import brentq
from scipy.stats import norm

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
from .studies import (
    RATIO_MARGIN,
    TWO_FITS,
    C,
    chance_significant,
    paths,
    ratio,
    statistics_for,
    study_near,
)

TITLE = "Which test?"


def same_sign(mu1, mu2, bar):
    both_high = norm.cdf(mu1 - bar) * norm.cdf(mu2 - bar)
    both_low = norm.cdf(-mu1 - bar) * norm.cdf(-mu2 - bar)
    return both_high + both_low


def powers(rng):
    weak, strong = between(rng, 1.1, 2.2), between(rng, 2.4, 3.3)
    low, high = chance_significant(weak), chance_significant(strong)
    text = rf"""
        You expect two positive paths, with strengths $\mu_1 = {strong}$ and $\mu_2 = {weak}$. Work
        at the 5% level, and give each chance as a number between 0 and 1.
    """
    lr = Number(
        "What is the power of the LR test?",
        low * high,
        3,
        f"mu = np.array([{strong}, {weak}])\n"
        "chances = norm.cdf(mu - 1.96) + norm.cdf(-mu - 1.96)\nchances.prod()",
        {
            "That is the weaker path's chance alone. Both must be significant.": low,
            "The package's method `power` takes the squares of the strengths.": (
                chance_significant(sqrt(weak)) * chance_significant(sqrt(strong))
            ),
        },
    )
    ceiling = Number(
        "What is the ceiling on the power of a test that keeps its level and ignores signs?",
        low,
        3,
        "chances.min()",
        {
            "That is the stronger path's chance. The weaker path sets the ceiling.": high,
            "That is the LR test's power, which lies below the ceiling.": low * high,
        },
    )
    signed = Number(
        "What is the power of the same-sign test, if you declare a positive effect in advance?",
        same_sign(weak, strong, norm.isf(0.05)),
        3,
        "bar = norm.isf(0.05)\nnorm.cdf(mu - bar).prod() + norm.cdf(-mu - bar).prod()",
        {
            "You kept the bar at 1.96. This test lowers it to 1.645.": same_sign(weak, strong, C),
            "That is the chance for the weaker path. Both must clear the bar.": (
                norm.cdf(weak - norm.isf(0.05))
            ),
        },
    )
    return Problem("Three powers", text, [lr, ceiling, signed])


def people(rng):
    n, mu, times = 5 * whole(rng, 6, 16), between(rng, 1.1, 1.9), whole(rng, 2, 3)
    both = brentq(lambda strength: chance_significant(strength) ** 2 - 0.8, 0, 10)
    each = brentq(lambda strength: chance_significant(strength) - 0.8, 0, 10)
    needed = n * (both / mu) ** 2
    require(0.2 < needed % 1 < 0.8)  # so that the digits kept in c cannot change the count
    text = f"""
        With {n} people, each of your two paths would be {mu} standard errors from zero. You will
        use the LR test at the 5% level.
    """
    larger = Number(
        f"How strong would each path be with {times * n} people?",
        mu * sqrt(times),
        2,
        f"{mu} * np.sqrt({times * n} / {n})",
        {"Strength grows with the square root of n, and not with n.": mu * times},
    )
    enough = Number(
        "What is the smallest number of people that gives at least 80% power?",
        ceil(needed),
        0,
        f"people = np.arange(1, 5000)\nmu = {mu} * np.sqrt(people / {n})\n"
        "power = (norm.cdf(mu - 1.96) + norm.cdf(-mu - 1.96)) ** 2\npeople[power >= 0.8].min()",
        {
            "That gives each path an 80% chance. The test needs both, so its power is only 64%.": (
                ceil(n * (each / mu) ** 2)
            ),
            "You let the strength grow with n. It grows with the square root.": ceil(n * both / mu),
            "You rounded down, which leaves the power just short of 80%.": ceil(needed) - 1,
        },
    )
    return Problem("From power to people", text, [larger, enough])


LEVELS = [0.01, 0.05, 0.10]
CUT_OFFS, SLOPES = medtest.critical_value(LEVELS), medtest.optimal_b(LEVELS)
RANGES = ["Below 0.01.", "Between 0.01 and 0.05.", "Between 0.05 and 0.10.", "Above 0.10."]
RANGE_NEEDS = {
    RANGES[0]: "The study must then pass one of the two thresholds in the very first row.",
    RANGES[1]: "The study must then fail both thresholds at 0.01, and pass one at 0.05.",
    RANGES[2]: "The study must then fail both thresholds at 0.05, and pass one at 0.10.",
    RANGES[3]: "The study must then fail both thresholds in every row. Passing either is enough "
    "to reject, so check the ratio as well as v₁.",
}


@cases(range(len(RANGES)))
def p_values(rng, row):
    n = 80
    targets = between(rng, 1, 3.2), between(rng, 1, 3.2)
    require(sum(medtest.pvalue(*targets) > level for level in LEVELS) == row)
    study = study_near(rng, n, *targets)
    t1, t2 = (one.t for one in paths(study))
    smaller, larger = sorted([t1, t2])
    for cut_off, slope in zip(CUT_OFFS, SLOPES, strict=True):
        require_clear(smaller, sqrt(cut_off))
        require_clear(ratio(t1, t2), slope, RATIO_MARGIN / 2)
    require(sum(medtest.pvalue(t1, t2) > level for level in LEVELS) == row)
    rows = " ".join(f"{level:.2f} |" for level in LEVELS)
    text = f"""
        The next cell holds your study of {n} job seekers: their hours in a workshop (`x`), their
        confidence (`m`) and their earnings (`y`). Fit the two regressions with `ols`. Here are the
        simply-augmented test's thresholds at three levels.

        | Level | {rows}
        | --- | --: | --: | --: |
        | $c^2$ | {" ".join(f"{cut_off:.3f} |" for cut_off in CUT_OFFS)}
        | $b$ | {" ".join(f"{slope:.3f} |" for slope in SLOPES)}
    """
    square = Number(
        "What is v₁?",
        smaller**2,
        2,
        TWO_FITS + 'v1, v2 = sorted([first.tvalues["x"] ** 2, second.tvalues["m"] ** 2])\nv1',
        {"That is v₂, the larger square.": larger**2, "You did not square the statistic.": smaller},
    )
    share = Number(
        "What is the ratio v₁/v₂?",
        ratio(t1, t2),
        3,
        "v1 / v2",
        {"You divided the statistics without squaring them.": smaller / larger},
    )
    bracket = Choice(
        "Where is the simply-augmented p-value?",
        RANGE_NEEDS,
        RANGES[row],
        f"Find the lowest level at which {smaller**2:.2f} passes c² or {ratio(t1, t2):.3f} passes "
        f"b. The p-value itself is {medtest.pvalue(t1, t2):.3f}.",
    )
    return Problem("Your own study", text, [square, share, bracket], study)


def a_near_tie(rng):
    t1, t2 = statistics_for(rng, "wedge")
    larger = max(abs(t1), abs(t2))
    require(larger < 1.7 and t1 * t2 > 0)
    p, wedge_p = medtest.lr_pvalue(t1, t2), medtest.pvalue(t1, t2)
    text = f"""
        An article reports $t_1 = {t1:.2f}$ and $t_2 = {t2:.2f}$, with a simply-augmented p-value of
        {wedge_p:.3f}. Treat a zero path's statistic as standard normal.
    """
    lr = Number(
        "What is the LR p-value?",
        p,
        3,
        f"max(2 * norm.sf({abs(t1)}), 2 * norm.sf({abs(t2)}))",
        {
            "You took the smaller p-value. The weaker path decides.": 2 * norm.sf(larger),
            "That is one tail. Double it.": p / 2,
            "You multiplied the two p-values. Take the larger.": p * 2 * norm.sf(larger),
        },
    )
    written = Written(
        f'The article with t₁ = {t1:.2f} and t₂ = {t2:.2f} concludes: "There is good evidence of '
        f'a positive indirect effect (p = {wedge_p:.3f})." Write four or five sentences to its '
        "authors. Say what is right about their p-value, and what they should change.",
        "The p-value is valid: if the test was chosen in advance, it raises false alarms in at "
        "most 5% of studies. But it is small only because the two statistics nearly tie, and "
        "neither path is significant, so it is a poor measure of evidence. When only the wedge "
        "rejects, the sign is often wrong, so the claim of a positive effect should go. Please say "
        f"that only the wedge rejects, and give both statistics and the LR p-value, {p:.2f}.",
        [
            "Grants that the p-value is valid, or that the test keeps its level.",
            "Says that it reflects a near tie, and not strong paths.",
            "Withdraws the claim about the sign.",
            "Asks for the LR p-value, or for a statement that only the wedge rejects.",
        ],
    )
    return Problem("A near tie", text, [lr], written=written)


LR, AUGMENTED, SAME_SIGN = "The LR test.", "The simply-augmented test.", "The same-sign test."
TEST_NEEDS = {
    LR: "The LR test suits one study that must persuade a reader, and any study in which near "
    "ties may be common. It gives up some power.",
    AUGMENTED: "The wedge suits a decision in which a miss is costly and both paths are weak. It "
    "needs near ties to be rare, and its rejections are weak evidence.",
    SAME_SIGN: "The same-sign test needs a sign that theory fixes before the data are seen, and "
    "statistics that you expect to be 1.5 or more.",
    "The Sobel test.": "The Sobel test is never the best choice. The LR test finds every effect "
    "that it finds, and more.",
}
WHICH = " Which test should you choose?"
PLANS = {
    LR: [
        "Your one trial must convince a sceptical ministry. The effect could go either way." + WHICH
    ],
    AUGMENTED: [
        "A pilot study will decide whether to fund a cheap follow-up. You expect both statistics "
        "to be near 1, of unknown sign, and would hate to miss a real effect." + WHICH
    ],
    SAME_SIGN: [
        "Theory rules out a negative effect, and you will say so in advance. You expect both "
        "statistics to be near 2, and want all the power that you can get." + WHICH
    ],
}
COMPLICATIONS = {
    LR: [
        "You want to miss few weak effects, of either sign. But you have only statistics that "
        "were rounded to one decimal." + WHICH,
        "You want to miss few weak effects, of either sign. But your two statistics may be "
        "strongly correlated." + WHICH,
    ],
    AUGMENTED: [
        "You screen one new coaching method for further study, and a miss is the greater harm. "
        "Both paths will be weak. You could guess the sign only after seeing the data." + WHICH
    ],
    SAME_SIGN: [
        "Training can only build muscle, and more muscle can only add to a sprinter's speed. "
        "Your plan says so. You expect both statistics to be near 2.5, and people are scarce."
        + WHICH
    ],
}


def choosing(rng):
    text = "Each of these studies is still being planned, and will be tested at the 5% level."
    questions = [situation(rng, TEST_NEEDS, stories) for stories in (PLANS, COMPLICATIONS)]
    return Problem("Choosing a test", text, questions)


PROBLEMS = [powers, people, p_values, a_near_tie, choosing]
