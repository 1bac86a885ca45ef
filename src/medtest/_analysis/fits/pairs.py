"""Whether two fitted models belong together, as the two equations of one mediation."""

import re
from collections.abc import Iterator

import numpy as np

from medtest._analysis.caveat import DESIGNS, Caveat, of_product
from medtest._analysis.data.products import check_not_of_mediator, product_note, products
from medtest._analysis.fits.fitted import Fitted
from medtest._analysis.fits.scales import scale
from medtest._core import Floats
from medtest._names import key, listed, printable, quoted

INTERCEPTS = ("Intercept", "const")
#: One fit with so many times the other's rows has repeated measures, and not fewer missing values.
_REPEATED_ROWS = 1.5
#: Two columns that differ by less than this share of their range are the same but for rounding.
_ROUNDING = 1e-7
_INDEX = (
    "The term {} is a product, so the indirect effect is the index of moderated mediation: "
    "how much the effect changes with each unit of the moderator."
)


def direct_term(mediator: Fitted, outcome: Fitted, x: str) -> str | None:
    """Find x in the outcome's model. A product that moderates the first path may be left out."""
    if key(x) not in map(key, outcome.terms):
        shared = mediator.varying(outcome.terms)
        if (":" in x and shared) or any(products(shared, shared, mediator.varying([x]))):
            return None
    return outcome.term(x, "x")


def check_same_rows(mediator: Fitted, outcome: Fitted, x: str, x_again: str | None) -> None:
    if x_again is None:
        x = x_again = str(mediator.varying(outcome.terms)[0][0])
    labelled = all(fit.model.data.row_labels is not None for fit in (mediator, outcome))
    advice = "drop incomplete rows before fitting either"
    if len(mediator.exog) != len(outcome.exog):
        cause = f"mediator_fit has {len(mediator.exog)} and outcome_fit {len(outcome.exog)}"
        fewer, more = sorted((mediator, outcome), key=lambda fit: len(fit.exog))
        given = len(fewer.exog) + len(getattr(fewer.model.data, "missing_row_idx", ()))
        if len(more.exog) >= _REPEATED_ROWS * given:
            advice = (
                f"if {quoted(fewer.response)} is measured once for each unit and "
                f"{quoted(more.response)} several times, fit both to the units' means, or both to "
                "the long table with each unit as a cluster, as mediation_test(cluster=) does"
            )
    elif labelled and len(odd := mediator.rows.symmetric_difference(outcome.rows, sort=False)):
        cause = f"only one of them has {listed(odd, 4)}"
    elif not _same_values(mediator.column(x), outcome.column(x_again)):
        for term in outcome.terms:
            if _same_values(mediator.column(x), outcome.column(term)):
                raise ValueError(
                    f"the two fits' columns differ: {quoted(x)} of mediator_fit is {quoted(term)} "
                    "in outcome_fit; put x in the same position in both, or name the columns"
                )
        cause = f"their values of {quoted(x)} differ"
    else:
        return
    raise ValueError(f"the two fits use different rows: {cause}; {advice}")


def _same_values(first: Floats, second: Floats) -> bool:
    return np.array_equal(np.sort(first), np.sort(second))


def _in_rows_of(fit: Fitted, other: Fitted, values: Floats) -> Floats:
    """Put values from the other fit in the order of this one's rows."""
    if other.rows.is_unique and fit.rows.isin(other.rows).all():
        return values[other.rows.get_indexer(fit.rows)]
    return values


def check_order(mediator: Fitted, outcome: Fitted) -> None:
    """Refuse a model of the mediator that has the outcome, or a product of the mediator."""
    terms = mediator.varying(mediator.terms)
    check_not_of_mediator([(mediator.response, mediator.endog)], terms, terms)
    y, names = _in_rows_of(mediator, outcome, outcome.endog), outcome.variables(outcome.response)
    # Of a change score such as I(after - before), one part may well be a covariate.
    named = len(names) == 1 and getattr(outcome.model.data, "frame", None) is not None
    if mediator.spans(y) or (named and any(names & mediator.variables(t) for t in mediator.terms)):
        raise ValueError(
            f"mediator_fit has the outcome, {quoted(outcome.response)}, among its terms, which "
            "can make a path from x appear where there is none; regress the mediator only on x "
            "and the covariates"
        )


def is_index(mediator: Fitted, outcome: Fitted, x: str, m: str) -> bool:
    """Tell whether a path is a product term, so that the effect is an index of moderation."""
    x_is_product = ":" in x and len(mediator.variables(x)) > 1
    return x_is_product or _is_product_of_mediator(mediator, outcome, m) or _lacks(outcome, x)


def _is_product_of_mediator(mediator: Fitted, outcome: Fitted, m: str) -> bool:
    return ":" in m and mediator.response in outcome.variables(m)


def _lacks(fit: Fitted, term: str) -> bool:
    return key(term) not in map(key, fit.terms)


def cautions(mediator: Fitted, outcome: Fitted, x: str, m: str) -> Iterator[str]:
    """Point out what may make the product of the two paths mislead."""
    yield from _on_scales(mediator, outcome)
    yield from _on_the_mediator(mediator, outcome, m)
    yield from _on_unlike_designs(mediator, outcome)
    if mediator.has_random_slope(x) and outcome.has_random_slope(m):
        yield Caveat(
            "Both paths have random slopes. The groups' average indirect effect is the product of "
            "the average slopes plus the covariance of the slopes, which two separate fits do not "
            f"estimate. The test and the effect concern the product alone: see {DESIGNS}.",
            "Both slopes vary between groups. The test and the effect concern the product of the "
            "average slopes, and leave out any covariance of the slopes.",
        )
    yield from map(
        of_product, product_note([*_products(mediator, [x]), *_products(outcome, [x, m])])
    )
    yield from _on_absent_terms(mediator, outcome, x)


def _on_scales(mediator: Fitted, outcome: Fitted) -> Iterator[str]:
    if not mediator.linear:
        yield (
            f"The mediator's model is not linear: the first path is on the {scale(mediator)} "
            f"scale, and the second is per unit of {quoted(mediator.response)}. The test stands, "
            "but their product, which indirect_effect holds, is not an effect on any scale. For "
            f"the effect, see {DESIGNS}."
        )
    if outcome.kind == "PHReg":
        meaning = (
            "A positive log hazard ratio means that the event comes sooner, so that "
            f"{printable(outcome.response)} is shorter."
        )
        yield Caveat(f"{meaning} For what the effect then means, see {DESIGNS}.", meaning)
    elif mediator.linear and not outcome.linear:
        meaning = (
            f"The effects are on the {scale(outcome)} scale, and are not changes in the mean of "
            f"{printable(outcome.response)}."
        )
        yield Caveat(f"The outcome's model is not linear. {meaning}", meaning)


def _on_the_mediator(mediator: Fitted, outcome: Fitted, m: str) -> Iterator[str]:
    own, again = np.sort(mediator.endog), np.sort(outcome.column(m))
    if mediator.levels and m.endswith(f"{mediator.levels[0]}]"):
        yield (
            f"The two fits code the mediator in opposite ways, as {quoted(mediator.levels[1])} "
            f"and as {quoted(m)}, so the indirect effect has the wrong sign. The p-value is right."
        )
    elif _is_product_of_mediator(mediator, outcome, m):
        yield _INDEX.format(quoted(m))
    elif np.ptp(own - again) > _ROUNDING * np.ptp(own):  # Centring changes no slope.
        yield Caveat(
            f"The response of mediator_fit, {quoted(mediator.response)}, has other values than "
            f"the term {quoted(m)} of outcome_fit. Check that both are the mediator.",
            f"The mediator enters the two models in different forms, as "
            f"{printable(mediator.response)} and as {printable(m)}.",
        )


def _has_groups(fit: Fitted) -> bool:
    return fit.groups is not None or fit.kind == "MixedLM"


def _has_weights(fit: Fitted) -> bool:
    return bool(np.ptp(fit.weights()) > 0)


def _on_unlike_designs(mediator: Fitted, outcome: Fitted) -> Iterator[str]:
    for what, has in (("cluster-robust standard errors", _has_groups), ("weights", _has_weights)):
        if has(mediator) != has(outcome):
            one, other = (mediator, outcome) if has(mediator) else (outcome, mediator)
            what = "groups" if one.kind == "MixedLM" else what
            yield Caveat(
                f"{one.name} has {what} and {other.name} has none. As a rule both need them.",
                f"Only the model of {printable(one.response)} has {what}.",
            )


def _on_absent_terms(mediator: Fitted, outcome: Fitted, x: str) -> Iterator[str]:
    absent = [
        term
        for term in mediator.terms
        if term not in (*outcome.terms, *INTERCEPTS)
        and not outcome.spans(_in_rows_of(outcome, mediator, mediator.column(term)))
    ]
    if x in absent and _lacks(outcome, x):
        yield _INDEX.format(quoted(x)) + " outcome_fit lacks it, so it has no direct effect."
    if absent := [term for term in absent if term != x]:
        yield Caveat(
            f"outcome_fit lacks {listed(absent)}, which mediator_fit has. If that matters for "
            "the outcome, t2 is biased.",
            f"Only the mediator's model adjusts for {listed(absent)}.",
        )


def _products(fit: Fitted, paths: list[str]) -> Iterator[object]:
    """Yield the other terms that change with x or m: by name, or as a column made beforehand."""
    own, others = fit.varying(paths), fit.varying([t for t in fit.terms if t not in paths])
    for path in (str(path) for path, _ in own):
        if len(names := fit.variables(path)) == 1:
            # The other arms of a treatment share its factor.
            rest = (str(term) for term, _ in others if _factor(str(term)) != _factor(path))
            yield from (term for term in rest if names & fit.variables(term))
    yield from (term for term, *_ in products(own, own + others, others))


def _factor(term: str) -> str:
    return re.sub(r"\[T\..*?\]", "", term)
