"""The scikit-learn estimator."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pyarrow as pa

from localqr import _convert, _tables
from localqr._errors import LqrError
from localqr._functions import lqr_bands, lqr_fit
from localqr._messages import Floats
from localqr._results import Calibration

try:
    from sklearn.base import BaseEstimator, RegressorMixin
    from sklearn.metrics import d2_pinball_score, r2_score
    from sklearn.utils.validation import check_array, check_is_fitted, column_or_1d, validate_data
except ImportError as error:
    raise ImportError(
        "LocalQuantileRegressor needs scikit-learn 1.6 or newer: pip install scikit-learn"
    ) from error


class LocalQuantileRegressor(RegressorMixin, BaseEstimator):  # type: ignore[misc]
    """Quantile regression with the options of :func:`localqr.lqr_fit`.

    Up to four numeric features make a surface. More, or categoricals and strings among them, make
    an additive model. `extrapolate` is that of :meth:`localqr.Fit.predict`.

    Attributes:
        fit_: The :class:`localqr.Fit`, for bands, plots and saving.
    """

    __module__ = "localqr"

    def __init__(
        self,
        tau: Any = None,
        *,
        method: str | None = None,
        degree: int | None = None,
        bandwidth: float | str | None = None,
        kernel: str | None = None,
        calibration: Calibration | None = None,
        scale: float | None = None,
        period: Any = None,
        noncrossing: bool | None = None,
        loss: str | None = None,
        seed: int | None = None,
        threads: int | None = None,
        shape: Any = None,
        bounds: Any = None,
        extrapolate: str | None = None,
        additive: bool | None = None,
    ) -> None:
        self.tau = tau
        self.method = method
        self.degree = degree
        self.bandwidth = bandwidth
        self.kernel = kernel
        self.calibration = calibration
        self.scale = scale
        self.period = period
        self.noncrossing = noncrossing
        self.loss = loss
        self.seed = seed
        self.threads = threads
        self.shape = shape
        self.bounds = bounds
        self.extrapolate = extrapolate
        self.additive = additive

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A pickle lacks the parameters that are newer than it.
        super().__setstate__(dict.fromkeys(self._get_param_names()) | state)

    def fit(
        self, X: Any, y: Any, sample_weight: Any = None, cluster: Any = None, time: Any = None
    ) -> "LocalQuantileRegressor":
        """Fits the curves. `cluster` and `time` have a value for each row, as in `lqr_fit`."""
        if _has_categories(X):
            features, y = validate_data(self, X, y, skip_check_array=True)
            _require_complete(features)
            y = check_array(column_or_1d(y, warn=True), ensure_2d=False, input_name="y")
        else:
            features, y = validate_data(self, X, y, y_numeric=True, ensure_min_samples=2)
        options = {name: getattr(self, name) for name in self._get_param_names()}
        del options["extrapolate"]
        options |= {"shape": self._shape_by_position(), "cluster": cluster, "time": time}
        self.fit_ = lqr_fit(features, y, weights=sample_weight, progress=False, **options)
        if self.fit_._is_additive:
            # Its terms should carry the names that the features lost on their way.
            names = zip(self.fit_._roles, getattr(self, "feature_names_in_", []), strict=False)
            self.fit_._contents |= {f"data.{role}_name": str(name) for role, name in names}
        return self

    def predict(self, X: Any, tau: Any = None) -> Floats:
        """The curves at X: a vector for one level, and one column for each level for several.

        `tau` asks for any levels in place of the fitted ones.
        """
        points = self._points(X)
        return self.fit_.predict(points, extrapolate=self.extrapolate, tau=tau)

    def predict_interval(self, X: Any, level: float | None = None) -> Floats:
        """Two columns, the limits that hold a new y with probability `level`; 0.95 by default."""
        points = self._points(X)
        limits = lqr_bands(self.fit_, points, level, "prediction", extrapolate=self.extrapolate)
        return np.column_stack([limits["lower"], limits["upper"]])

    def score(self, X: Any, y: Any, sample_weight: Any = None) -> float:
        """The share of the loss that the curves explain (D² of the pinball loss), over levels."""
        columns = self.predict(X).reshape(-1, len(self.fit_.tau)).T
        if self.fit_._text("loss") == "squared":
            return float(r2_score(y, columns[0], sample_weight=sample_weight))
        scores = [
            d2_pinball_score(y, column, alpha=tau, sample_weight=sample_weight)
            for tau, column in zip(self.fit_.tau, columns, strict=True)
        ]
        return float(np.mean(scores))

    def _points(self, X: Any) -> Any:
        check_is_fitted(self)
        if not _has_categories(X):
            return validate_data(self, X, reset=False)
        _require_complete(validate_data(self, X, reset=False, skip_check_array=True))
        return dict(enumerate(values for values, _ in _tables.split(X)))

    def _shape_by_position(self) -> Any:
        """The features reach the fit without their names."""
        names = list(getattr(self, "feature_names_in_", []))
        if not isinstance(self.shape, Mapping) or not names:
            return self.shape
        for key in self.shape:
            if isinstance(key, str) and key not in names:
                raise LqrError(f'shape names "{key}", but the features are {", ".join(names)}')
        return {names.index(k) if k in names else k: words for k, words in self.shape.items()}


def _has_categories(X: Any) -> bool:
    """scikit-learn would refuse them, or turn them into numbers."""
    if isinstance(X, list | tuple | np.ndarray):
        cells = np.asarray(X, getattr(X, "dtype", object))
        return cells.ndim == 2 and cells.dtype.kind in "OU" and any(map(_is_word, cells.flat))
    kinds = X.schema.types if isinstance(X, pa.Table) else getattr(X, "dtypes", [])
    return any(
        re.match("categor|dictionary|enum|(large_)?str", str(kind).lower())
        or (str(kind) == "object" and any(map(_is_word, X.iloc[:, i])))
        for i, kind in enumerate(kinds)
    )


def _is_word(cell: Any) -> bool:
    """Text that is all numbers is read as numbers, as scikit-learn does."""
    try:
        float(cell if isinstance(cell, str) else 0)
    except ValueError:
        return True
    return False


def _require_complete(X: Any) -> None:
    for i, (values, name) in enumerate(_tables.split(X)):
        if np.isnan(np.asarray(_convert.predictor("x", values, "X")["x"])).any():
            raise LqrError(f"X has a missing value (NaN) in the column {name or i!r}")
