"""Tests for mediation, after Hillier, van Garderen and van Giersbergen (arXiv:2403.02144)."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from medtest._core.augmented_regions import SimplyAugmented, Truncated
from medtest._core.closed_form_regions import LR, VG2, Exact, Sobel
from medtest._core.densities import (
    chi2_cdf,
    chi2_pdf,
    chi2_sf,
    critical_value,
    max_cdf,
    max_pdf,
    min_cdf,
    min_pdf,
    order_pdf,
)
from medtest._core.pvalues import lr_pvalue, pvalue, sobel_pvalue
from medtest._core.region import Region
from medtest._core.search import optimal_b, pointwise_b, truncated_b
from medtest._regression.interval import lr_interval

if TYPE_CHECKING:
    from medtest._analysis.from_data import mediation_paths, mediation_test
    from medtest._analysis.from_models import mediation_test_from_fits
    from medtest._analysis.result import MediationResult, PathsResult
    from medtest._planning.power import sample_size, study_power
    from medtest._reader import read_table

__version__ = "0.4.0"

__all__ = [
    "LR",
    "VG2",
    "Exact",
    "MediationResult",
    "PathsResult",
    "Region",
    "SimplyAugmented",
    "Sobel",
    "Truncated",
    "chi2_cdf",
    "chi2_pdf",
    "chi2_sf",
    "critical_value",
    "lr_interval",
    "lr_pvalue",
    "max_cdf",
    "max_pdf",
    "mediation_paths",
    "mediation_test",
    "mediation_test_from_fits",
    "min_cdf",
    "min_pdf",
    "optimal_b",
    "order_pdf",
    "pointwise_b",
    "pvalue",
    "read_table",
    "sample_size",
    "sobel_pvalue",
    "study_power",
    "truncated_b",
]

# These need pandas or more, so they load on first use.
_LAZY = {
    "MediationResult": "_analysis.result",
    "PathsResult": "_analysis.result",
    "mediation_paths": "_analysis.from_data",
    "mediation_test": "_analysis.from_data",
    "mediation_test_from_fits": "_analysis.from_models",
    "read_table": "_reader",
    "sample_size": "_planning.power",
    "study_power": "_planning.power",
}


def __getattr__(name: str) -> Any:
    if name in _LAZY:
        return getattr(import_module(f"medtest.{_LAZY[name]}"), name)
    if name in ("plots", "simulation"):
        return import_module(f"medtest.{name}")
    raise AttributeError(f"module 'medtest' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
