"""The scale on which a fitted model's coefficients are effects."""

from medtest._analysis.fits.fitted import Fitted

LINEAR = "linear"

_BY_MODEL = {
    "Logit": "log-odds",
    "ConditionalLogit": "log-odds",
    "Probit": "probit",
    "PHReg": "log hazard ratio",
    "Poisson": "log rate ratio",
    "ConditionalPoisson": "log rate ratio",
    "GeneralizedPoisson": "log rate ratio",
    "NegativeBinomial": "log rate ratio",
    "NegativeBinomialP": "log rate ratio",
}
_BY_LINK = {
    "logit": "log-odds",
    "probit": "probit",
    "cloglog": "complementary log-log",
    "logistic": "log-odds",  # OrderedModel names a distribution
    "norm": "probit",
}
_LOG_LINK_BY_FAMILY = {
    "Poisson": "log rate ratio",
    "NegativeBinomial": "log rate ratio",
    "Binomial": "log risk ratio",
}


def scale(fit: Fitted) -> str:
    """Name the scale, so that it reads well in "on the ... scale"."""
    if fit.linear:
        return LINEAR
    if fit.kind in _BY_MODEL:
        return _BY_MODEL[fit.kind]
    unknown = f"{fit.kind} model's own"
    if fit.kind == "OrderedModel":
        return _BY_LINK.get(getattr(fit.model.distr, "name", ""), unknown)
    family = getattr(fit.model, "family", None)
    if family is None:
        return unknown
    link = type(family.link).__name__.lower()
    if link == "log":
        return _LOG_LINK_BY_FAMILY.get(type(family).__name__, "log ratio of means")
    return _BY_LINK.get(link, f"{link} link")


def effect_scale(mediator: Fitted, outcome: Fitted) -> str | None:
    """Name the scale of the product of the paths, or return None if it is no effect.

    The second path is per unit of the mediator. Unless the first path is in those units too,
    the units do not cancel in the product.
    """
    return scale(outcome) if mediator.linear else None
