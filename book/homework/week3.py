"""Week 3: "An exact test" and "The simply-augmented test"."""

from itertools import product
from math import sqrt

import numpy as np
import pandas as pd
from scipy.stats import norm

import medtest

from .parts import Choice, Number, Problem, Written, between, cases, pick, require, require_clear
from .studies import B, C, chance_significant, comparisons, ratio, rejected_by, statistics_for

TITLE = "Two repairs"

#: A p-value stays this far from the edge of a bin, so that three decimals place it.
EDGE_MARGIN = 0.001


def p_value(t):
    return 2 * norm.sf(np.abs(t))


def bin_of(p, bins):
    return np.ceil(bins * p)


def clear_of_edges(p, bins):
    return np.abs(p * bins - np.round(p * bins)) > EDGE_MARGIN * bins


BIN_VERDICTS = {
    (True, True): "It rejects at both levels.",
    (True, False): "It rejects at 4%, and not at 5%.",
    (False, True): "It rejects at 5%, and not at 4%.",
    (False, False): "It rejects at neither level.",
}
BIN_NEEDS = {
    BIN_VERDICTS[True, True]: "The p-values must then share one of 25 bins and one of 20. Work "
    "out each level afresh, because the edges move.",
    BIN_VERDICTS[True, False]: "A multiple of 0.05 must then lie between the p-values, and no "
    "multiple of 0.04.",
    BIN_VERDICTS[False, True]: "A multiple of 0.04 must then lie between the p-values, and no "
    "multiple of 0.05.",
    BIN_VERDICTS[False, False]: "An edge must then part the p-values at both levels. Any shared "
    "bin is a rejection, even if neither path is significant.",
}


@cases(list(product([True, False], repeat=2)))
def bins_by_hand(rng, verdicts):
    t1 = between(rng, 0.5, 1.85)
    t2 = -between(rng, t1 - 0.12, t1 + 0.12)
    p = p_value([t1, t2])
    require(t1 != -t2 and clear_of_edges(p, 20).all() and clear_of_edges(p, 25).all())
    require(tuple(medtest.Exact(level).rejects(t1, t2) for level in (0.04, 0.05)) == verdicts)
    text = f"""
        A study has $t_1 = {t1:.2f}$ and $t_2 = {t2:.2f}$. Treat a zero path's statistic as standard
        normal. The second path's p-value is {p[1]:.3f}.
    """
    first = Number(
        "What is the first path's two-sided p-value?",
        p[0],
        3,
        f"p_first = 2 * norm.sf({t1})\np_first",
        {
            "That is one tail. Double it.": p[0] / 2,
            "That is the area between the tails. Subtract it from 1.": 1 - p[0],
        },
    )
    place = Number(
        "In which of the 5% exact test's bins does it fall? Bin 1 holds the smallest p-values.",
        bin_of(p[0], 20),
        0,
        "np.ceil(20 * p_first)",
        {
            "You rounded down. The bins are counted from 1.": bin_of(p[0], 20) - 1,
            "You counted from the other end.": 21 - bin_of(p[0], 20),
        },
    )
    working = "With 25 bins the p-values fall in bins {:.0f} and {:.0f}. With 20, in {:.0f} and "
    working += "{:.0f}."
    verdict = Choice(
        "What does the exact test decide at the 4% level, and at the 5% level?",
        BIN_NEEDS,
        BIN_VERDICTS[verdicts],
        working.format(*bin_of(p, 25), *bin_of(p, 20)),
    )
    return Problem("Bins", text, [first, place, verdict])


PLACES = {
    "LR": "In the LR test's region.",
    "tip": "In the tip of the wedge.",
    "wedge": "In the wedge, but not in its tip.",
    "nothing": "Where the test does not reject.",
}
PLACE_NEEDS = {
    PLACES["LR"]: "There both statistics exceed 1.96 in absolute value.",
    PLACES["tip"]: "In the tip the ratio exceeds b, and just one path is significant.",
    PLACES["wedge"]: "There the ratio exceeds b, and neither path is significant.",
    PLACES["nothing"]: "There both conditions fail. Drop the signs, and check each.",
}


@cases(PLACES)
def wedge_by_hand(rng, place):
    if place == "tip":
        t1, t2 = between(rng, 1.87, 1.94), -between(rng, 1.98, 2.05)
        require(rejected_by(t1, t2) == "wedge")
    else:
        t1, t2 = statistics_for(rng, place)
        require(place != "wedge" or max(abs(t1), abs(t2)) < C)
    text = f"Another study has $t_1 = {t1:.2f}$ and $t_2 = {t2:.2f}$. Work by hand."
    share = Number(
        "What is the ratio v₁/v₂?",
        ratio(t1, t2),
        3,
        f"v1, v2 = sorted([({t1}) ** 2, ({t2}) ** 2])\nv1 / v2",
        {
            "You did not square the statistics.": sqrt(ratio(t1, t2)),
            "The ratio is upside down. The smaller square is v₁.": 1 / ratio(t1, t2),
        },
    )
    ask = "Where does the study lie, for the simply-augmented test at 5%?"
    where = Choice(ask, PLACE_NEEDS, PLACES[place], comparisons(t1, t2))
    return Problem("The wedge", text, [share, where])


def window(rng):
    t1 = between(rng, 0.6, 1.75)
    low, high = t1 * sqrt(B), t1 / sqrt(B)
    text = f"""
        A third study has $t_1 = {t1:.2f}$. The simply-augmented test at 5% rejects just when a
        positive $t_2$ lies between two numbers.
    """
    squares = "You used b on the statistics. It applies to their squares, so use √b."
    lower = Number(
        "What is the lower number?",
        low,
        3,
        f"{t1} * np.sqrt({B})",
        {squares: t1 * B, "That is the square of t₂. Take its root.": low**2},
    )
    upper = Number(
        "What is the upper number?",
        high,
        3,
        f"{t1} / np.sqrt({B})",
        {squares: t1 / B, "The rejection ends long before the second path is significant.": C},
    )
    written = Written(
        f"In the third study, with t₁ = {t1:.2f}, suppose that t₂ rises from {t1 + 0.02:.2f} to "
        "3.00. What happens to the simply-augmented test's verdict? A colleague says that this "
        "makes the test incoherent, like the exact test. Is he right? Write four or five "
        "sentences.",
        f"The test rejects at first, because the ratio is {ratio(t1, t1 + 0.02):.2f}, which is "
        f"above b. The rejection is lost once t₂ passes {high:.2f}. So stronger evidence can undo "
        "a rejection, and the test is not monotone. But coherence is about one study at different "
        "levels: a rejection at one level must hold at every higher one. The simply-augmented test "
        "is coherent, because both of its thresholds fall as the level rises, while the edges of "
        "the exact test's bins slide between the p-values.",
        [
            "Says that the rejection is lost, because the ratio falls below b.",
            "Names the fault: the test is not monotone.",
            "Defines coherence as a comparison of levels, for the same study.",
            "Says why this test is coherent, or why the exact test is not.",
        ],
    )
    return Problem("Where the verdict changes", text, [lower, upper], written=written)


def many_studies(rng):
    t = rng.normal(rng.uniform(1.3, 2.4), 1, (400, 2)).round(2) * rng.choice([1, -1], (400, 1))
    smaller, larger = np.sort(np.abs(t), axis=1).T
    clear = clear_of_edges(p_value(t), 20) | (np.abs(t) > 3)
    fair = clear.all(axis=1) & (np.abs(smaller - sqrt(B) * larger) > 0.002)
    t = t[fair][:120]
    t1, t2 = t.T
    smaller, larger = np.sort(np.abs(t), axis=1).T
    by_lr = medtest.LR(0.05).rejects(t1, t2)
    by_exact = medtest.Exact(0.05).rejects(t1, t2)
    by_augmented = medtest.SimplyAugmented(0.05, B).rejects(t1, t2)
    text = f"""
        The next cell holds the t-statistics of {len(t)} small studies, one to a row. Write each
        test in a line or two of code, and count its rejections at the 5% level.
    """
    lr = Number(
        "In how many studies does the LR test reject?",
        by_lr.sum(),
        0,
        "smaller, larger = study.abs().min(axis=1), study.abs().max(axis=1)\n"
        "(smaller > 1.96).sum()",
        {
            "You kept the signs. A statistic below −1.96 is significant too.": (
                (t > C).all(axis=1).sum()
            ),
            "You asked for one significant path. The test needs both.": (larger > C).sum(),
        },
    )
    exact = Number(
        "In how many does the exact test reject?",
        by_exact.sum(),
        0,
        "bins = np.ceil(20 * 2 * norm.sf(study.abs()))\n(bins[:, 0] == bins[:, 1]).sum()",
        {
            "You counted only the first bin. Any shared bin is a rejection.": by_lr.sum(),
            "You left out the first bin, which counts too.": (by_exact & ~by_lr).sum(),
        },
    )
    augmented = Number(
        "In how many does the simply-augmented test reject?",
        by_augmented.sum(),
        0,
        f"((smaller > 1.96) | (smaller**2 / larger**2 > {B})).sum()",
        {
            "You used only the ratio. The test also rejects whenever the LR test does.": (
                (smaller**2 > B * larger**2).sum()
            ),
            "You compared the ratio of the absolute values with b. Square them first.": (
                (by_lr | (smaller > B * larger)).sum()
            ),
        },
    )
    study = pd.DataFrame({"t1": t1, "t2": t2})
    return Problem("Three tests in code", text, [lr, exact, augmented], study)


OVER, WITHIN = (
    "It overspends here, so the test breaks its level.",
    "It is within the budget here, but other strengths must be checked.",
)
SPENDING_NEEDS = {
    OVER: "It overspends only if the chance of landing in the wedge exceeds the budget.",
    WITHIN: "Compare the wedge's chance with the budget, and not with the whole 5%.",
    "It is within the budget here, so the test keeps its level.": "One point of the cross can "
    "never show that. The level must hold at every strength.",
    "It overspends here, but other strengths may make up for that.": "Nothing makes up for it. "
    "The level is a promise about the worst case.",
}


@cases([OVER, WITHIN])
def spending(rng, verdict):
    mu, b = between(rng, 0.8, 2.6), pick(rng, [0.78, 0.8, 0.82, 0.84, 0.9, 0.92, 0.94])
    budget = 5 * (1 - chance_significant(mu))
    spent = 100 * (medtest.SimplyAugmented(0.05, b).nrp(mu**2) - medtest.LR(0.05).nrp(mu**2))
    require_clear(spent, budget, 0.1)
    require(spent < 5 and (spent > budget) == (verdict == OVER))
    text = rf"""
        A colleague adds a wedge with her own choice of $b$ to the 5% LR test. When one path is zero
        and the other has strength $\mu = {mu}$, she finds that {spent:.2f}% of studies land in it.
    """
    allowed = Number(
        "What is the budget at this strength, in per cent?",
        budget,
        2,
        f"5 * (1 - norm.cdf({mu} - 1.96) - norm.cdf(-{mu} - 1.96))",
        {
            "That is what the LR test spends. The budget is what it leaves.": 5 - budget,
            "That is the budget at the origin. It shrinks as μ grows.": 4.75,
        },
    )
    working = f"The wedge spends {spent:.2f}%, and the budget is {budget:.2f}%."
    judgement = Choice("What can she conclude about her wedge?", SPENDING_NEEDS, verdict, working)
    return Problem("The budget", text, [allowed, judgement])


PROBLEMS = [bins_by_hand, wedge_by_hand, window, many_studies, spending]
