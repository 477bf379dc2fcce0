"""Quantile curves that choose their own smoothness at every point.

Start with :func:`lqr_fit`. Importing this package starts nothing: Java starts on first use.
"""

from typing import TYPE_CHECKING, Any

from localqr._applications import TailDependence, lqr_tail_dependence, lqr_temperature_risk
from localqr._compare import lqr_breaks, lqr_contrast, lqr_score, lqr_test
from localqr._errors import (
    CensoringWarning,
    ExtrapolationWarning,
    JavaError,
    LqrError,
    LqrWarning,
    SparseWindowWarning,
    ThinTailWarning,
)
from localqr._functions import (
    lqr_bands,
    lqr_calibrate,
    lqr_cdf,
    lqr_compact,
    lqr_fit,
    lqr_info,
    lqr_load,
    lqr_path,
    lqr_save,
    lqr_shortfall,
    lqr_terms,
)
from localqr._results import Calibration, Fit, Summary

if TYPE_CHECKING:
    from localqr._estimator import LocalQuantileRegressor as LocalQuantileRegressor

__version__ = "0.2.0"

__all__ = [
    "Calibration",
    "CensoringWarning",
    "ExtrapolationWarning",
    "Fit",
    "JavaError",
    "LqrError",
    "LqrWarning",
    "SparseWindowWarning",
    "Summary",
    "TailDependence",
    "ThinTailWarning",
    "lqr_bands",
    "lqr_breaks",
    "lqr_calibrate",
    "lqr_cdf",
    "lqr_compact",
    "lqr_contrast",
    "lqr_fit",
    "lqr_info",
    "lqr_load",
    "lqr_path",
    "lqr_save",
    "lqr_score",
    "lqr_shortfall",
    "lqr_tail_dependence",
    "lqr_temperature_risk",
    "lqr_terms",
    "lqr_test",
]


def __dir__() -> list[str]:
    return sorted([*globals(), "LocalQuantileRegressor"])


def __getattr__(name: str) -> Any:
    # scikit-learn is optional and slow to import.
    if name == "LocalQuantileRegressor":
        from localqr._estimator import LocalQuantileRegressor

        return LocalQuantileRegressor
    raise AttributeError(f"module 'localqr' has no attribute {name!r}")
