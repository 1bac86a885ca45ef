"""Week 2: "From a study to a point in the plane" and "The LR and Sobel tests"."""

from math import hypot, sqrt

from scipy.stats import norm

import medtest

from .parts import Choice, Number, Problem, Written, between, cases, pick, require, require_clear
from .studies import TWO_FITS, C, chance_significant, path, paths, study_near

TITLE = "The usual tests"


def significant(mu, c=C):
    """The code for the chance that a path is significant."""
    return f"norm.cdf({mu} - {c}) + norm.cdf(-{mu} - {c})"


def strengths(rng):
    n = pick(rng, [64, 81, 100, 121, 144, 169, 196])
    sd_x, sd_u1, sd_u2 = between(rng, 3, 6, 1), between(rng, 7, 12, 1), between(rng, 40, 90, 0)
    theta1, theta2 = between(rng, 0.3, 0.7), between(rng, 1, 2.5, 1)
    mu1, mu2 = theta1 * sqrt(n) * sd_x / sd_u1, theta2 * sqrt(n) * sd_u1 / sd_u2
    require(min(mu1, mu2) > 1.5 and max(mu1, mu2) < 3.3)
    chance1, chance2 = chance_significant(mu1), chance_significant(mu2)
    text = rf"""
        You plan a study of {n} people. You expect the paths $\theta_1 = {theta1}$ and
        $\theta_2 = {theta2}$. The cause $x$ has a standard deviation of {sd_x}. The disturbances
        $u_1$ and $u_2$ have standard deviations of {sd_u1} and {sd_u2:.0f}.

        The first two parts need only a calculator. In code, $\Phi$ is `norm.cdf`.
    """
    root = "A standard error shrinks with the square root of n, and not with n."
    first_sum = f"{theta1} / ({sd_u1} / (np.sqrt({n}) * {sd_x}))"
    second_sum = f"{theta2} / ({sd_u2:.0f} / (np.sqrt({n}) * {sd_u1}))"
    first = Number(
        "What is μ₁, the strength of the first path in standard errors?",
        mu1,
        2,
        first_sum,
        {root: mu1 * sqrt(n), "That is the standard error. Divide the path by it.": theta1 / mu1},
    )
    second = Number(
        "What is μ₂?",
        mu2,
        2,
        second_sum,
        {
            root: mu2 * sqrt(n),
            "You used the spread of x. The second path's regressor is m.": mu2 * sd_x / sd_u1,
            "You used the whole spread of m. With x held fixed, only u₁ counts.": (
                mu2 * hypot(theta1 * sd_x, sd_u1) / sd_u1
            ),
        },
    )
    power = Number(
        "What is the power of the LR test at the 5% level, as a number between 0 and 1?",
        chance1 * chance2,
        2,
        f"mu = np.array([{mu1:.3f}, {mu2:.3f}])\nchances = {significant('mu')}\nchances.prod()",
        {
            "That is the weaker path's chance alone. Both must be significant.": (
                min(chance1, chance2)
            ),
            "You averaged the two chances. Multiply them.": (chance1 + chance2) / 2,
        },
    )
    return Problem("How strong are the paths?", text, [first, second, power])


REGIONS = ['The region "neither".', 'The region "one".', 'The region "both".']
REGION_NEEDS = {
    REGIONS[0]: "There even the larger square is below 3.84. Compare the squares with 3.84, or "
    "the absolute values with 1.96.",
    REGIONS[1]: "There 3.84 lies between the two squares. A negative statistic can be "
    "significant too.",
    REGIONS[2]: "There even the smaller square is above 3.84. Compare the squares with 3.84, and "
    "not with 1.96.",
}


@cases([0, 1, 2])
def folding(rng, count):
    smaller, larger = sorted([between(rng, 1.2, 3), between(rng, 1.2, 3)])
    require_clear([smaller, larger], C)
    require((smaller > C) + (larger > C) == count)
    t1, t2 = pick(rng, [(-larger, smaller), (smaller, -larger), (-larger, -smaller)])
    text = f"A study reports $t_1 = {t1:.2f}$ and $t_2 = {t2:.2f}$. Work by hand."
    square = Number(
        "What is v₁?",
        smaller**2,
        2,
        f"min(({t1}) ** 2, ({t2}) ** 2)",
        {
            "That is v₂. Square first, and then take the smaller, from either path.": larger**2,
            "You took the smaller absolute value, but did not square it.": smaller,
        },
    )
    region = Choice(
        "In which region of the folded plane does the study lie, at the 5% level?",
        REGION_NEEDS,
        REGIONS[count],
        f"Compare the squares, {smaller**2:.2f} and {larger**2:.2f}, with 3.84.",
    )
    return Problem("Folding the plane", text, [square, region])


VERDICTS = ["Neither test rejects.", "Only the LR test rejects.", "Both tests reject."]
VERDICT_NEEDS = {
    VERDICTS[0]: "That needs a path that is not significant. Look at the smaller statistic.",
    VERDICTS[1]: "That needs both paths to pass 1.96, and Sobel's statistic to fall short of it.",
    VERDICTS[2]: "That needs Sobel's statistic to pass 1.96, which is harder than for both paths.",
    "Only the Sobel test rejects.": "That never happens. Sobel's statistic is smaller than the "
    "distance to the cross.",
}


@cases([0, 1, 2])
def two_tests(rng, count):
    low, high = [(1.2, 2.8), (2, 3), (2.5, 4)][count]
    study = study_near(rng, 50, between(rng, low, high), between(rng, low, high))
    t1, t2 = (one.t for one in paths(study))
    distance, sobel = min(t1, t2), t1 * t2 / hypot(t1, t2)
    require_clear([t1, t2, sobel], C)
    require(sum(test(0.05).rejects(t1, t2) for test in (medtest.LR, medtest.Sobel)) == count)
    text = """
        The next cell holds your study of 50 job seekers: their hours in a workshop (`x`), their
        confidence (`m`) and their earnings (`y`). Fit the two regressions with `ols`. A fit's
        `tvalues` are its t-statistics.
    """
    second = Number(
        "What is t₂?",
        t2,
        2,
        TWO_FITS + 'second.tvalues["m"]',
        {
            "Your second regression left out x. Regress y on both.": path(study, "y", ["m"]).t,
            "That is the statistic of the direct path. Read the one for m.": (
                path(study, "y", ["x", "m"]).t
            ),
        },
    )
    statistic = Number(
        "What is Sobel's statistic?",
        sobel,
        2,
        't1, t2 = first.tvalues["x"], second.tvalues["m"]\nabs(t1 * t2) / np.sqrt(t1**2 + t2**2)',
        {
            "That is the distance to the cross, which the LR test uses.": distance,
            "You left out the square root in the denominator.": t1 * t2 / (t1**2 + t2**2),
            "You added standard errors. It is the variances that add.": t1 * t2 / (t1 + t2),
        },
    )
    working = f"Compare with 1.96 the distance to the cross, {distance:.2f}, and {sobel:.2f}."
    ask = "What do the LR test and the Sobel test decide at the 5% level?"
    written = Written(
        'A referee of your study of 50 job seekers writes: "Use the Sobel test. It is stricter '
        'than the LR test, so it is safer." Reply in four or five sentences, using your numbers.',
        f"Sobel's statistic, here {sobel:.2f}, is always below the distance to the cross, here "
        f"{distance:.2f}, so the Sobel test is indeed stricter. But a 5% test promises only that "
        "its chance of a false alarm is at most 5% at every point of the null. Both tests keep "
        "that promise, and both have size 5%. The LR test makes every discovery that the Sobel "
        "test makes, and more. So we keep the LR test, which has more power whatever the paths.",
        [
            "Compares the study's Sobel statistic with its distance to the cross.",
            "Says that a test is judged by its worst case over the null.",
            "Says that both tests keep the level, or have the same size.",
            "Prefers the LR test for its power, and not for this study's verdict.",
        ],
    )
    questions = [second, statistic, Choice(ask, VERDICT_NEEDS, VERDICTS[count], working)]
    return Problem("Your own study", text, questions, study, written)


def budget(rng):
    mu = between(rng, 0.5, 2.8)
    chance = chance_significant(mu)
    text = rf"""
        One path is zero, and the other has strength $\mu = {mu}$. You use the LR test at the 5%
        level. Give both answers in per cent, so that one study in 20 is `5.00`.
    """
    spent = Number(
        "What is the chance of a false alarm, in per cent?",
        5 * chance,
        2,
        f"chance = {significant(mu)}\n5 * chance",
        {
            "That is the chance for the other path. The zero path must pass too.": 100 * chance,
            "That holds only at the origin. Here the other path is not zero.": 0.25,
            "That is a proportion. Multiply it by 100.": 0.05 * chance,
        },
    )
    unspent = Number(
        "What is the unspent level, in per cent?",
        5 * (1 - chance),
        2,
        "5 * (1 - chance)",
        {
            "You subtracted from 100%. The whole budget is only 5%.": 100 - 5 * chance,
            "That is what the test spends. Subtract it from the level.": 5 * chance,
        },
    )
    return Problem("What the LR test spends", text, [spent, unspent])


KEEPS, HIDES, BREAKS = (
    "Yes: it stays within 5% all along the cross.",
    "No, although it stays within 5% at the origin.",
    "No, and it passes 5% even at the origin.",
)
LEVEL_NEEDS = {
    KEEPS: "A test keeps its level only if its size, the worst case, is at most 5%.",
    HIDES: "That needs a chance below 5% at the origin, and a size above 5%.",
    BREAKS: "That needs more than 5% at the origin, where both paths must pass by luck.",
}
THRESHOLDS = {KEEPS: (2.0, 2.2), HIDES: (1.3, 1.9), BREAKS: (0.8, 1.18)}


@cases(THRESHOLDS)
def another_threshold(rng, verdict):
    threshold = between(rng, *THRESHOLDS[verdict])
    tail = 2 * norm.sf(threshold)
    text = f"""
        A colleague rejects "no mediation" when both $|t_1|$ and $|t_2|$ exceed {threshold}. Judge
        her test in the working model.
    """
    one_tail = "You counted one tail. A statistic can pass the threshold on either side of zero."
    origin = Number(
        "What is her chance of a false alarm at the origin, in per cent?",
        100 * tail**2,
        2,
        f"by_luck = 2 * norm.cdf(-{threshold})\n100 * by_luck**2",
        {one_tail: 25 * tail**2, "That is the chance for one path. She needs both.": 100 * tail},
    )
    size = Number(
        "What is the size of her test, in per cent?",
        100 * tail,
        2,
        "100 * by_luck  # a very strong path always passes",
        {
            one_tail: 50 * tail,
            "That is the origin. The worst case has one very strong path.": 100 * tail**2,
        },
    )
    working = f"Her chance climbs from {tail**2:.2%} at the origin to {tail:.2%}."
    level = Choice("Does her test have level 5%?", LEVEL_NEEDS, verdict, working)
    return Problem("Judging a new test", text, [origin, size, level])


PROBLEMS = [strengths, folding, two_tests, budget, another_threshold]
