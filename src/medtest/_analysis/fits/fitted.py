"""One statsmodels result: what it really reports, which differs from class to class."""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from medtest._analysis.caveat import Caveat
from medtest._analysis.data.design import TOLERANCE, standardise
from medtest._analysis.data.equations import Coefficient
from medtest._analysis.data.products import Terms
from medtest._core import Floats
from medtest._names import as_sentence, find, printable, quoted
from medtest._reader import RECIPES, check_rows
from medtest._regression.least_squares import FULL_LEVERAGE
from medtest._regression.separation import separated
from medtest._regression.standard_errors import KINDS

#: The models whose standard errors, degrees of freedom, events and weights the tests check.
CHECKED = (
    *("OLS", "WLS", "GLS", "RLM", "QuantReg", "MixedLM", "GLM", "GEE"),
    *("Logit", "Probit", "Poisson", "NegativeBinomial", "OrderedModel", "PHReg"),
)
_NEED_NO_INTERCEPT = ("PHReg", "OrderedModel", "Conditional")
#: With fewer groups than this, the normal law flatters a mixed model's t-ratio.
_FEW_GROUPS = 30
#: A share of a squared length, or a relative difference, under this is rounding error.
_ROUNDING = 1e-9
#: A response whose mean is under this share of its standard deviation has been centred.
_CENTRED = 1 / 99


class Fitted:
    """What the test reads from a statsmodels result."""

    def __init__(self, fit: Any, name: str) -> None:
        from statsmodels.regression.linear_model import RegressionModel

        self.fit, self.name = fit, name
        # After fit_constrained, only the fit of the reduced model knows its standard errors.
        self.inference = getattr(fit, "results_constrained", fit)
        if not {"model", "params", "bse"} <= set(dir(fit)):
            raise ValueError(
                f"{name} must be a statsmodels result with standard errors, as .fit() returns, "
                f"got {type(fit).__name__}"
            )
        self.model = fit.model
        self.kind = type(self.model).__name__
        if self.kind == "MICE":
            raise ValueError(
                f"{name} is a MICE result, which pools several fits and keeps no rows to check; "
                f"pool each path and test it as {RECIPES} shows"
            )
        if np.ndim(fit.params) != 1:
            raise ValueError(
                f"{name} is a {self.kind} result, with several equations, and must have one "
                f"equation; fit one category against another, or see {RECIPES}"
            )
        if getattr(self.model, "exog", None) is None:
            raise ValueError(f"{name}, a {self.kind} result, must still hold its data")
        self.exog = np.asarray(self.model.exog, float)
        self.endog = np.asarray(self.model.endog, float).reshape(len(self.exog), -1)[:, 0]
        self.parameters = [str(term) for term in self.model.exog_names]
        # A zero-inflated model lists its inflation terms first; other extras come last.
        start = getattr(self.model, "k_inflate", 0)
        self.terms = self.parameters[start : start + self.exog.shape[1]]
        self.response, self.levels = _response(self.model.endog_names)
        self.least_squares = isinstance(self.model, RegressionModel)
        family = getattr(self.model, "family", None)
        self.binary = self.kind in ("Logit", "Probit") or type(family).__name__ == "Binomial"
        self.linear = type(family.link).__name__.lower() == "identity" if family else False
        self.linear |= self.least_squares or self.kind in ("MixedLM", "RLM")

    def term(self, wanted: str, role: str) -> str:
        if not isinstance(wanted, str):
            raise ValueError(f"{role} must be the name of a term, got {type(wanted).__name__}")
        return self.terms[find(wanted, self.terms, f"{role} in {self.name}", "term")]

    def column(self, term: str) -> Floats:
        return self.exog[:, self.terms.index(term)]

    def varying(self, terms: list[str]) -> Terms:
        """Return those of the terms that the model has and that are not constant."""
        return [(t, self.column(t)) for t in terms if t in self.terms and np.ptp(self.column(t))]

    def on_rows(self) -> list[str]:
        """Refuse or remark on the table behind a formula, as the test on data does."""
        frame = getattr(self.model.data, "frame", None)
        if not isinstance(frame, pd.DataFrame):
            return []
        names = set().union(*map(self.variables, [self.response, *self.terms]))
        used = [place for place, name in enumerate(frame) if name in names]
        return list(map(as_sentence, check_rows(frame, used)))

    def variables(self, term: str) -> set[str]:
        """Return the data's columns that a term is made from. A lagged one is another variable."""
        frame = getattr(self.model.data, "frame", None)
        if frame is None:
            return set(term.split(":"))
        names = set(re.findall(r"""Q\(['"](.*?)['"]\)""", term))
        bare = re.sub(r"""\[.*?\]|'.*?'|".*?"|\w+\.shift\b""", "", term)
        return (names | set(re.findall(r"\b\w+\b(?!\s*[(=])", bare))) & set(map(str, frame))

    @property
    def rows(self) -> pd.Index:
        labels = self.model.data.row_labels
        return pd.RangeIndex(len(self.exog)) if labels is None else labels

    @cached_property
    def basis(self) -> Floats:
        return orthonormal(self.exog)

    def spans(self, values: Floats) -> bool:
        """Tell whether these values are a linear function of the model's terms."""
        if not np.ptp(values):
            return True
        scores = standardise(values)[0]
        return bool(np.std(scores - self.basis @ (self.basis.T @ scores)) < TOLERANCE)

    @cached_property
    def cov_type(self) -> str:
        """Name the standard errors. Several classes say nonrobust, or nothing, for any kind."""
        fit, name = self.fit, str(getattr(self.inference, "cov_type", "nonrobust"))
        if name.upper().startswith("HC"):
            return name.upper() if self.least_squares else "HC0"
        if self.kind == "PHReg":
            return "nonrobust" if self.groups is None else "cluster"
        if self.kind == "RLM":
            return str(fit.fit_options["cov"])
        if self.kind == "QuantReg" and name == "nonrobust" and fit.q != 0.5:
            # The choice is not recorded. At the median the two formulas are the same.
            iid = fit.sparsity**2 * fit.q * (1 - fit.q) * np.linalg.pinv(self.exog.T @ self.exog)
            is_iid = np.allclose(np.diag(iid) / fit.bse**2, 1, rtol=0, atol=_ROUNDING)
            return "nonrobust" if is_iid else "robust"
        return "robust" if self.kind == "QuantReg" and name == "nonrobust" else name

    @cached_property
    def groups(self) -> np.ndarray | None:
        """Each row's cluster, if the standard errors have clusters; of two ways, the coarser."""
        name = str(getattr(self.inference, "cov_type", "")).lower()
        if name.startswith("cluster"):
            ways = np.asarray(self.inference.cov_kwds["groups"]).reshape(len(self.exog), -1).T
            return min(ways, key=lambda way: len(pd.unique(way)))
        if self.kind == "PHReg" or name in ("robust", "bias_reduced"):
            groups = getattr(self.fit, "groups", getattr(self.model, "groups", None))
            return None if groups is None else np.asarray(groups)
        return None

    @cached_property
    def n_clusters(self) -> int | None:
        return None if self.groups is None else len(pd.unique(self.groups))

    def weights(self, *kinds: str) -> Floats:
        """Multiply the weights of these kinds that the user gave. A GLM's ``weights`` are not."""
        product = np.ones(len(self.exog))
        for kind in kinds or ("weights", "var_weights", "freq_weights"):
            given = getattr(self.model, kind, None)
            if given is not None and (kind != "weights" or self.kind in ("WLS", "GEE")):
                product = product * np.asarray(given, float)
        return product

    def coefficient(self, term: str) -> Coefficient:
        fit, position = self.fit, self.parameters.index(term)
        estimate, se = (float(np.asarray(v)[position]) for v in (fit.params, fit.bse))
        if not (np.isfinite(estimate) and 0 < se < np.inf):
            raise ValueError(
                f"{self.name} gives no t-ratio for {quoted(term)}: "
                f"the estimate is {estimate:g} and its standard error {se:g}"
            )
        df = self._df()
        if not df > 0:
            raise ValueError(f"too few rows or clusters: {self.name} has no degrees of freedom")
        return Coefficient(estimate, se, float(df), self.cov_type)

    def _df(self) -> float:
        """Return the degrees of freedom of the t-ratios, which are infinite if they are normal."""
        if self.n_clusters:
            return self.n_clusters - 1
        if getattr(self.fit, "df_resid_inference", None) is not None:
            return self.fit.df_resid_inference
        if self.least_squares or getattr(self.fit, "use_t", False):
            return self.fit.df_resid
        return np.inf

    def cluster_scores(self, term: str) -> "pd.Series[float] | None":
        """Return each cluster's pull on an estimate. A GEE's are those of working independence."""
        is_constrained = self.inference is not self.fit
        if self.groups is None or self.kind not in CHECKED or is_constrained:
            return None
        model, params = self.model, np.asarray(self.fit.params)
        if self.least_squares:
            scores = model.wexog * np.asarray(self.fit.wresid)[:, None]
            information = model.wexog.T @ model.wexog
        elif self.kind in ("GLM", "GEE"):
            family, mean = model.family, np.asarray(self.fit.fittedvalues)
            weighted = self.exog * (family.weights(mean) * self.weights())[:, None]
            scores = weighted * ((self.endog - mean) * family.link.deriv(mean))[:, None]
            information = weighted.T @ self.exog
        else:
            by_row = model.score_residuals if self.kind == "PHReg" else model.score_obs
            scores, information = np.nan_to_num(by_row(params)), -model.hessian(params)
        pull = scores @ np.linalg.pinv(information)[self.parameters.index(term)]
        return pd.Series(pull).groupby(self.groups).sum()

    def check(self, tested: list[str]) -> None:
        """Refuse the faults for which statsmodels returns numbers all the same."""
        rank, y = self.basis.shape[1], self.endog
        for term in tested:
            others = orthonormal(np.delete(self.exog, self.terms.index(term), axis=1))
            if others.shape[1] == rank:
                raise ValueError(
                    f"term {quoted(term)} of {self.name} is constant or collinear with the others"
                )
            if self.varying([term]) and _has_constant(self.basis) and not _has_constant(others):
                raise ValueError(
                    f"term {quoted(term)} of {self.name} is one group's mean and not a contrast, "
                    "because the model has a term for every group and no intercept; fit it with "
                    "an intercept, and name the term for the difference"
                )
        if self.binary and np.isin(y, (0, 1)).all():
            if separated(self.basis * np.sqrt(len(y)), y == 1):
                raise ValueError(
                    f"separation: {self.name} predicts {quoted(self.response)} perfectly in some "
                    "or all rows, so its estimates do not exist"
                )
        elif self.linear and self.spans(y):
            raise ValueError(
                f"perfect fit: {self.name} leaves no residual in {quoted(self.response)}"
            )
        fit = self.inference
        report = getattr(fit, "mle_retvals", None) or {}
        if self.least_squares:
            self._check_least_squares(rank)
        elif not report.get("converged", getattr(fit, "converged", True)):
            raise ValueError(f"{self.name} did not converge")

    def _check_least_squares(self, rank: int) -> None:
        if self.model.rank < rank:
            raise ValueError(
                f"{self.name} lost a column to rounding; centre and rescale its terms and fit again"
            )
        if self.cov_type in KINDS and KINDS[self.cov_type].uses_leverage:
            leverage = np.square(orthonormal(self.model.wexog)).sum(axis=1)
            if leverage.max() > FULL_LEVERAGE:
                raise ValueError(
                    f"row {quoted(self.rows[leverage.argmax()])} has leverage 1 in {self.name}, "
                    f"so {self.cov_type} standard errors are undefined"
                )

    def cautions(self) -> Iterator[str]:
        """Point out what statsmodels allows in one model but may not be what was meant."""
        yield from self._on_the_class()
        yield from self._on_the_terms()
        yield from self._on_the_weights()
        yield from self._on_the_groups()
        if self.kind in ("QuantReg", "RLM"):
            yield Caveat(
                f"The {self.cov_type} standard errors of {self.name}, a {self.kind}, take the "
                "spread of the disturbances to be the same in every row.",
                f"{self._in_prose} has standard errors that assume equal spread in every row.",
            )

    @property
    def _in_prose(self) -> str:
        return f"The model of {printable(self.response)}"

    def _on_the_class(self) -> Iterator[str]:
        result = type(getattr(self.fit, "_results", self.fit)).__name__
        is_penalised = result.startswith("L1")
        if is_penalised or self.kind not in CHECKED:
            kind = f"penalised {self.kind}" if is_penalised else self.kind
            yield (
                f"{self.name} is a {kind}, which medtest has not been checked against. Its "
                "estimate and standard error are taken as they are: check their kind, the degrees "
                "of freedom and the sign yourself."
            )

    def _on_the_terms(self) -> Iterator[str]:
        needs_none = self.kind.startswith(_NEED_NO_INTERCEPT) or self._is_centred()
        if not needs_none and not _has_constant(self.basis):
            yield Caveat(
                f"{self.name} has no intercept, so its slopes also have to carry the mean of "
                f"{quoted(self.response)}, and a path can look strong when it is 0. Add one, "
                "with sm.add_constant or a formula.",
                f"{self._in_prose} has no intercept, which can make a path look strong when it "
                "is 0.",
            )
        if self.levels:
            yield (
                f"In {self.name} the event is {quoted(self.levels[1])}: statsmodels models the "
                f"first category of {quoted(self.response)}, so a positive coefficient makes "
                f"{quoted(self.levels[0])} less likely. Code it as 0 and 1 to choose the event."
            )

    def _is_centred(self) -> bool:
        """Tell a linear model in which the response and every term have the mean 0."""
        if not self.linear or _share_of_constant(self.basis) >= _ROUNDING:
            return False
        return bool(abs(self.endog.mean()) < _CENTRED * self.endog.std())

    def _on_the_weights(self) -> Iterator[str]:
        counts = self.weights("freq_weights")
        if np.any(counts != 1):
            yield Caveat(
                f"{self.name} has freq_weights, so its {len(counts)} rows count as "
                f"{counts.sum():,.0f} independent observations. If they are sampling weights, its "
                "t-ratio is wrong: give them as var_weights with robust standard errors, or use "
                "mediation_test(weights=).",
                f"{self._in_prose} takes its weights as counts of independent observations.",
            )
        if np.ptp(self.weights("weights", "var_weights")) and self.cov_type == "nonrobust":
            yield Caveat(
                f"{self.name} has weights and ordinary standard errors, which are right only if "
                "the weights are inverse variances. Sampling weights need robust ones: fit with "
                "cov_type='HC3', or use mediation_test(weights=).",
                f"{self._in_prose} takes its weights as inverse variances.",
            )

    def _on_the_groups(self) -> Iterator[str]:
        numbers: Any = getattr(self.model, "groups", None) if self.groups is None else self.groups
        for term in self.terms:
            if np.array_equal(self.column(term), numbers) and len(set(numbers)) > 2:
                yield (
                    f"The term {quoted(term)} of {self.name} numbers the clusters, and is fitted "
                    f"as a slope. To adjust for each cluster, write C({term})."
                )
        if self.kind == "MixedLM" and (groups := self._n_groups()) < _FEW_GROUPS:
            yield Caveat(
                f"The t-ratio of {self.name} is taken as normal, as MixedLM takes it. With "
                f"{groups} groups it may reject too often, if the term or its slope "
                "varies between groups.",
                f"With {groups} groups, the test may reject too often.",
            )

    def has_random_slope(self, term: str) -> bool:
        """Tell whether a mixed model lets the slope of this term vary between groups."""
        if self.kind != "MixedLM":
            return False
        values, model = self.column(term), self.model
        if model.k_re and any(_is_linear_in(values, each) for each in model.exog_re.T):
            return True
        # A variance component holds a matrix for each group, with a slope in one column.
        rows = np.concatenate([model.row_indices[group] for group in model.group_labels])
        for matrices in model.exog_vc.mats:
            sums = np.concatenate([np.asarray(each.sum(axis=1)).ravel() for each in matrices])
            if _is_linear_in(values[rows], sums):
                return True
        return False

    def _n_groups(self) -> int:
        """Crossed effects are fitted as one group; count the categories of the coarsest."""
        crossed = self.model.exog_vc.mats if self.model.n_groups == 1 else []
        return min((each[0].shape[1] for each in crossed), default=self.model.n_groups)


def _is_linear_in(values: Floats, other: Floats) -> bool:
    """Tell whether two columns are the same but for their origin and unit."""
    if not (np.ptp(values) and np.ptp(other)):
        return False
    return bool(abs(np.corrcoef(values, other)[0, 1]) > 1 - TOLERANCE)


def _share_of_constant(basis: Floats) -> float:
    """Return the share of a constant column's squared length that the basis explains."""
    return float(np.square(basis.sum(axis=0)).sum() / len(basis))


def _has_constant(basis: Floats) -> bool:
    return _share_of_constant(basis) > 1 - _ROUNDING


def _response(names: object) -> tuple[str, tuple[str, ...]]:
    """Name the response; and its two categories, the event last, if a formula made it dummies."""
    if not isinstance(names, list):
        return str(names), ()
    parts = [re.fullmatch(r"(.+?)\[(.*)\]", str(name)) for name in names]
    if len(parts) == 2 and parts[0] and parts[1] and parts[0][1] == parts[1][1]:
        return parts[0][1], (parts[1][2], parts[0][2])
    return str(names[0]), ()  # the successes, beside the failures


def orthonormal(matrix: Floats) -> Floats:
    """Return orthonormal columns with the same span, whatever the units and the origins."""
    varies = np.ptp(matrix, axis=0) > 0
    scaled = matrix / np.maximum(np.abs(matrix).max(axis=0), np.finfo(float).tiny)
    if scaled[0, ~varies].any():  # With an intercept, centring changes nothing.
        for j in np.flatnonzero(varies):
            scaled[:, j] = standardise(matrix[:, j])[0]
    u, s, _ = np.linalg.svd(scaled, full_matrices=False)
    return u[:, s > TOLERANCE * s.max(initial=0)]
