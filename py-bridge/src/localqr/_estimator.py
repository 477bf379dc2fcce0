"""The scikit-learn estimator."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from localqr._errors import LqrError
from localqr._functions import lqr_fit
from localqr._messages import Floats
from localqr._results import Calibration

try:
    from sklearn.base import BaseEstimator, RegressorMixin
    from sklearn.metrics import d2_pinball_score, r2_score
    from sklearn.utils.validation import check_is_fitted, validate_data
except ImportError as error:
    raise ImportError(
        "LocalQuantileRegressor needs scikit-learn 1.6 or newer: pip install scikit-learn"
    ) from error


class LocalQuantileRegressor(RegressorMixin, BaseEstimator):  # type: ignore[misc]
    """Quantile regression on one to four features, with the options of :func:`localqr.lqr_fit`.

    `extrapolate` is that of :meth:`localqr.Fit.predict`.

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

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A pickle lacks the parameters that are newer than it.
        super().__setstate__(dict.fromkeys(self._get_param_names()) | state)

    def fit(
        self, X: Any, y: Any, sample_weight: Any = None, cluster: Any = None, time: Any = None
    ) -> "LocalQuantileRegressor":
        """Fits the curves. `cluster` and `time` have a value for each row, as in `lqr_fit`."""
        features, y = validate_data(self, X, y, y_numeric=True, ensure_min_samples=2)
        options = {name: getattr(self, name) for name in self._get_param_names()}
        del options["extrapolate"]
        options |= {"shape": self._shape_by_position(), "cluster": cluster, "time": time}
        self.fit_ = lqr_fit(
            self._predictors(features), y, weights=sample_weight, progress=False, **options
        )
        return self

    def predict(self, X: Any) -> Floats:
        """The curves at X: a vector for one level, and one column for each level for several."""
        check_is_fitted(self)
        points = self._predictors(validate_data(self, X, reset=False))
        return self.fit_.predict(points, extrapolate=self.extrapolate)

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

    def _shape_by_position(self) -> Any:
        """The features reach the fit without their names."""
        names = list(getattr(self, "feature_names_in_", []))
        if not isinstance(self.shape, Mapping) or not names:
            return self.shape
        for key in self.shape:
            if isinstance(key, str) and key not in names:
                raise LqrError(f'shape names "{key}", but the features are {", ".join(names)}')
        return {names.index(k) if k in names else k: words for k, words in self.shape.items()}

    def _predictors(self, features: Any) -> Any:
        """A hook for the estimator checks, which feed more features than localqr takes."""
        return features
