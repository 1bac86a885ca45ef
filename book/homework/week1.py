"""Week 1: "Mediation, and why it is hard to test" and "What an indirect effect means"."""

import pandas as pd

from .parts import (
    Choice,
    Number,
    Problem,
    Written,
    between,
    cases,
    pick,
    require,
    situation,
    whole,
)
from .studies import TWO_FITS, comparisons, indirect, path, paths, rejected_by, statistics_for

TITLE = "What the effect means"

VERDICTS = {
    "LR": "Both tests reject.",
    "wedge": "Only the simply-augmented test rejects.",
    "nothing": "Neither test rejects.",
}
VERDICT_NEEDS = {
    VERDICTS["LR"]: "The LR test needs each path to be significant: both statistics beyond ±1.96.",
    VERDICTS["wedge"]: "That needs a path that is not significant, and a ratio of the smaller "
    "square to the larger above 0.8744.",
    VERDICTS["nothing"]: "Check both ways to reject, ignoring the signs: two significant paths, "
    "or two squares that are nearly equal.",
    "Only the LR test rejects.": "That never happens. The simply-augmented test rejects whenever "
    "the LR test does.",
}


@cases(VERDICTS)
def from_a_table(rng, rejecter):
    t1, t2 = statistics_for(rng, rejecter)
    se1, se2 = between(rng, 0.15, 0.45), between(rng, 0.15, 0.45)
    theta1, theta2, tau = round(t1 * se1, 2), round(t2 * se2, 2), between(rng, 0.1, 0.9)
    t1, t2 = theta1 / se1, theta2 / se2
    require(rejected_by(t1, t2) == rejecter)
    product = theta1 * theta2
    text = rf"""
        An article asks whether exercise ($x$) changes mood ($y$) by changing sleep ($m$). It gives
        these estimates. Work by hand.

        | Path | Estimate | Standard error |
        | --- | --: | --: |
        | $\theta_1$, from $x$ to $m$ | {theta1:.2f} | {se1:.2f} |
        | $\theta_2$, from $m$ to $y$ | {theta2:.2f} | {se2:.2f} |
        | $\tau$, from $x$ to $y$ | {tau:.2f} | 0.30 |
    """
    effect = Number(
        "What is the estimated indirect effect?",
        product,
        3,
        f"{theta1} * {theta2}",
        {
            "You added the two paths. Along a chain, effects multiply.": theta1 + theta2,
            "You multiplied all three paths. The direct path is not in the chain.": product * tau,
        },
    )
    total = Number(
        "What is the estimated total effect?",
        tau + product,
        3,
        f"{tau} + {theta1} * {theta2}",
        {
            "You added all three paths. Add the direct effect to the product of the other two.": (
                tau + theta1 + theta2
            ),
            "You subtracted the indirect effect. Add it, with its own sign.": tau - product,
        },
    )
    statistic = Number(
        "What is the second path's t-statistic?",
        t2,
        2,
        f"{theta2} / {se2}",
        {"The ratio is upside down. Divide the estimate by its standard error.": 1 / t2},
    )
    ask = "What do the LR test and the simply-augmented test decide at the 5% level?"
    verdict = Choice(ask, VERDICT_NEEDS, VERDICTS[rejecter], comparisons(t1, t2))
    return Problem("A published table", text, [effect, total, statistic, verdict])


def false_alarms(rng):
    per_cent, studies = pick(rng, [2, 4, 6, 8, 10]), 2500 * whole(rng, 4, 40)
    alpha = per_cent / 100
    text = f"""
        You simulate {studies:,} large studies that have no mediation, and apply the LR test to each
        at the {per_cent}% level. Treat the two t-statistics as independent.
    """
    origin = Number(
        "How many false alarms do you expect if both paths are zero?",
        studies * alpha**2,
        0,
        f"{studies} * {alpha} * {alpha}",
        {
            "That counts one path being significant by luck. Here both must be.": studies * alpha,
            "You added the two chances. For both to happen, multiply them.": studies * 2 * alpha,
        },
    )
    far_out = Number(
        "How many do you expect if one path is zero and the other is very strong?",
        studies * alpha,
        0,
        f"{studies} * {alpha} * 1",
        {
            "The strong path needs no luck: it is almost always significant.": studies * alpha**2,
            "The zero path must still be significant, and it seldom is.": studies,
        },
    )
    return Problem("False alarms on the cross", text, [origin, far_out])


def three_lives(rng):
    base, tau, slope = whole(rng, 12, 25), whole(rng, 2, 6), between(rng, 1.1, 2.9, 1)
    extra, low = between(rng, 0.3, 0.9, 1), whole(rng, 2, 5)
    high = low + whole(rng, 2, 4)

    def earns(x, m):
        return base + tau * x + slope * m + extra * x * m

    def sum_for(x, m):
        return f"({base} + {tau} * {x} + {slope} * {m} + {extra} * {x} * {m})"

    home, mixed, attends = earns(0, low), earns(1, low), earns(1, high)
    text = f"""
        Farah's confidence would be $m(0) = {low}$ at home, and $m(1) = {high}$ after the workshop.
        Her earnings, in thousands, would be

        $$y(x, m) = {base} + {tau}x + {slope}m + {extra}xm.$$

        The last term is an interaction: confidence pays her more if she has attended.
    """
    total = "That is her total effect, from the life at home to the life in which she attends."
    life = Number(
        'What would she earn in her "mixed" life?',
        mixed,
        1,
        sum_for(1, low),
        {
            "In the mixed life her confidence stays where it would have been at home.": attends,
            "In the mixed life she does attend. Only her confidence is held back.": earns(0, high),
        },
    )
    direct = Number(
        "What is her natural direct effect?",
        mixed - home,
        1,
        f"{sum_for(1, low)} - {sum_for(0, low)}",
        {
            total: attends - home,
            "You left out the interaction, which also changes when she attends.": tau,
            "You held her confidence at m(1). Hold it at m(0).": attends - earns(0, high),
        },
    )
    through = Number(
        "What is her natural indirect effect?",
        attends - mixed,
        1,
        f"{sum_for(1, high)} - {sum_for(1, low)}",
        {
            total: attends - home,
            "You changed her confidence with x at 0. Keep x at 1.": earns(0, high) - home,
        },
    )
    return Problem("Three lives", text, [life, direct, through])


def a_trial(rng):
    people = 60
    x = rng.permutation([0, 1] * (people // 2))
    health, luck1, luck2, noise = rng.standard_normal((4, people))
    m = 5 + rng.uniform(1, 2) * x + health + luck1
    y = 20 + x + rng.uniform(0.4, 1) * m + 2 * health + luck2
    columns = {
        "x": x,
        "m": m,
        "y": y,
        "health": 5 + health,
        "satisfaction": (m + y) / 4 + noise / 2,
    }
    study = pd.DataFrame(columns).round(1)
    plain, controlled = indirect(study), indirect(study, ["health"])
    require(plain > controlled + 0.3 and controlled > 0.3)
    first, _ = paths(study)
    text = f"""
        A coin decided which of {people} job seekers attended a workshop (`x`). Their confidence
        (`m`) was measured a month later, and their earnings (`y`, in thousands) a year later.
        Their `health` was recorded before the coin was tossed. Their `satisfaction` with life was
        recorded at the very end.

        The next cell holds your data. To regress `m` on `x`, write `ols("m ~ x", study).fit()`.
        The result's `params` are the slopes.
    """
    without = Number(
        "Estimate the indirect effect with no controls.",
        plain,
        2,
        TWO_FITS + 'first.params["x"] * second.params["m"]',
        {
            "Your second regression left out x. Regress y on both x and m.": (
                first.estimate * path(study, "y", ["m"]).estimate
            ),
            "That is the total effect, the slope of y on x alone.": path(
                study, "y", ["x"]
            ).estimate,
        },
    )
    with_control = Number(
        "Decide which of the other two columns should be a control, and estimate it again.",
        controlled,
        2,
        "# Health is a confounder. Satisfaction is a collider, so it stays out.\n"
        'first = ols("m ~ x + health", study).fit()\n'
        'second = ols("y ~ x + m + health", study).fit()\n'
        'first.params["x"] * second.params["m"]',
        {
            "You used no control, but health may raise both confidence and earnings.": plain,
            "You controlled for both. Confidence and earnings affect satisfaction, so it is a "
            "collider.": indirect(study, ["health", "satisfaction"]),
            "You chose satisfaction, which is a collider. Choose what was settled before x.": (
                indirect(study, ["satisfaction"])
            ),
            "You put the control in the second regression only. It belongs in both.": (
                first.estimate * path(study, "y", ["m", "x", "health"]).estimate
            ),
        },
    )
    written = Written(
        'A colleague reads about your trial and says: "A coin decided who attended, so the '
        "estimate with no controls is the workshop's true indirect effect.\" Reply in four or five "
        "sentences, using your two estimates.",
        "The coin protects the path from the workshop to confidence, but nobody assigned "
        "confidence. Health raises both confidence and earnings, so without it the second "
        "regression gives confidence the credit for what health did. Controlling for health moves "
        f"the estimate from {plain:.2f} to {controlled:.2f}. Even that is the indirect effect only "
        "if no hidden confounder, such as charm, remains. A larger trial would only make a wrong "
        "answer more precise.",
        [
            "Says that the coin assigned x and not m.",
            "Explains how a confounder of m and y distorts the second path.",
            "Compares the two estimates, and prefers the one with health.",
            "Says that a hidden confounder may remain.",
        ],
    )
    return Problem("Your own trial", text, [without, with_control], study, written)


CONTROL, COLLIDER, AFFECTED = (
    "Yes, because it may be a confounder of motivation and marks.",
    "No, because it is a common effect of motivation and marks.",
    "No, because it carries part of the effect on motivation.",
)
CONTROL_NEEDS = {
    CONTROL: "A safe control was settled before the tutoring, and may move both m and y.",
    COLLIDER: "A collider comes after both m and y, and each of them affects it.",
    AFFECTED: "Such a variable is changed by the tutoring, and then changes motivation.",
}
CONTROL_STORIES = {
    CONTROL: [
        "Should the number of books that the pupil read last year be a control?",
        "Should the parents' education be a control?",
    ],
    COLLIDER: [
        "Should a place at a summer school, given in July for effort and marks, be a control?",
        "Should the teacher's final report, which praises keenness and results, be a control?",
    ],
    AFFECTED: [
        "Should the praise that the pupil got from a tutor in October be a control?",
        "Should a friendship made at the tutoring sessions in October be a control?",
    ],
}

ORDER, SPILLOVER, SLOPES, MEASUREMENT = (
    "The right order.",
    "No spillover.",
    "The same slopes for everyone.",
    "Accurate measurement.",
)
ASSUMPTION_NEEDS = {
    ORDER: "The order is wrong when the outcome affects the mediator, or either affects x.",
    SPILLOVER: "There is spillover when one person's x or m affects somebody else.",
    SLOPES: "The slopes differ when a path is stronger for some people than for others.",
    MEASUREMENT: "Measurement fails when a recorded score differs from the real thing.",
}
WHICH = " Which assumption does that break?"
ASSUMPTION_STORIES = {
    ORDER: ["By mistake, motivation was measured after the pupils had seen their marks." + WHICH],
    SPILLOVER: ["The tutored pupils pass on what they learn to their classmates." + WHICH],
    SLOPES: ["Motivation raises the marks of the tutored pupils, and of no others." + WHICH],
    MEASUREMENT: ["Many pupils tick the questionnaire on motivation at random." + WHICH],
}


def judgements(rng):
    text = """
        A school assigns tutoring at random in September, measures motivation in December, and sets
        an exam in June. It asks whether tutoring raises marks by raising motivation.
    """
    control = situation(rng, CONTROL_NEEDS, CONTROL_STORIES)
    assumption = situation(rng, ASSUMPTION_NEEDS, ASSUMPTION_STORIES)
    return Problem("Controls and assumptions", text, [control, assumption])


PROBLEMS = [from_a_table, false_alarms, three_lives, a_trial, judgements]
