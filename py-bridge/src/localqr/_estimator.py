"""The scikit-learn estimator."""

import numbers
from typing import Any

import numpy as np

from localqr import _features
from localqr._convert import Axis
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

# Gaps are allowed, and our own check names the column of an infinite value.
_LENIENT: dict[str, Any] = {"accept_sparse": ["csr", "csc"], "ensure_all_finite": False}


class LocalQuantileRegressor(RegressorMixin, BaseEstimator):  # type: ignore[misc]
    """Quantile regression with the options of :func:`localqr.lqr_fit`.

    Up to four numeric features make a surface. More, or categoricals and strings among them, make
    an additive model. `fit` settles whether a feature holds numbers, dates or categories. A missing
    feature is a value of its own, and any other missing value is an error. A parameter left as None
    takes its default.

    Args:
        tau: One or more quantile levels; 0.5 by default.
        method: "blend" (the default), "pointwise" (the paper), "smoothed" or "fixed".
        degree: That of the local polynomials, 0 to 3. The blend mixes all by default.
        bandwidth: A number, a duration, "yu-jones" or "cai-xu". Implies "fixed".
        kernel: The weights within a window; "epanechnikov" by default.
        calibration: Critical values from :func:`localqr.lqr_calibrate`. Implies "pointwise".
        scale: A constant noise scale in place of the estimated one.
        period: The length after which a feature repeats: a dict by name, or one for each.
        noncrossing: Whether the curves are sorted so that they never cross; True by default.
        loss: "check" (the default) for quantiles, or "squared" for the mean.
        seed: The seed of every random choice; a constant by default.
        threads: The number of threads, which never changes a result; all by default.
        shape: "increasing", "decreasing", "convex" or "concave"; a dict by name or by position.
        bounds: The lowest and the highest possible y.
        extrapolate: Beyond the data, curves are "constant" (the default) or "linear".
        additive: Whether the model is a sum of one term for each feature.
        link: The scale on which the terms add up: "auto", "identity" or "log".
        missing: "keep" (the default) or "drop". Gaps that are kept make the model additive. Any
            other model predicts NaN at a gap, with a warning.
        smoothness: A factor on the smoothing; 2 gives windows about twice as wide.
        breaks: "auto", "none", or the only x at which a curve may jump; a dict by name or position.
        interactions: "auto", "pairs", "none", or a list of pairs of names or positions.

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
        link: str | None = None,
        missing: str | None = None,
        smoothness: float | None = None,
        breaks: Any = None,
        interactions: Any = None,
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
        self.link = link
        self.missing = missing
        self.smoothness = smoothness
        self.breaks = breaks
        self.interactions = interactions

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A pickle lacks the parameters that are newer than it.
        super().__setstate__(dict.fromkeys(self._get_param_names()) | state)

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "fit_")

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.categorical = tags.input_tags.string = tags.input_tags.sparse = True
        tags.input_tags.allow_nan = True
        # `score` is D² of the pinball loss, which is far lower than the R² that this tag expects.
        tags.regressor_tags.poor_score = True
        return tags

    def fit(
        self,
        X: Any,
        y: Any,
        sample_weight: Any = None,
        cluster: Any = None,
        time: Any = None,
        left_censored: Any = None,
        right_censored: Any = None,
    ) -> "LocalQuantileRegressor":
        """Fits the curves. The last four have a value for each row, as in `lqr_fit`."""
        # A failure must not leave an earlier fit behind, beside the new names of the features.
        self.__dict__.pop("fit_", None)
        X = _features.unmasked(X)
        _features.require_unmasked("y", y)
        names = _features.names_of(X)
        if _features.are_mixed(X):
            validate_data(self, X, y, skip_check_array=True)
            y = check_array(column_or_1d(y, warn=True), ensure_2d=False, input_name="y")
        else:
            X, y = validate_data(self, X, y, y_numeric=True, ensure_min_samples=2, **_LENIENT)
        features = _features.read(X, names or range(self.n_features_in_), categorical=())
        if isinstance(sample_weight, numbers.Real):
            sample_weight = np.full(len(y), sample_weight)
        by_row = {"time": time, "left_censored": left_censored, "right_censored": right_censored}
        _features.require_complete_rows(len(y), cluster, sample_weight=sample_weight, **by_row)
        options = {name: getattr(self, name) for name in self._get_param_names()}
        del options["extrapolate"]
        options["missing"] = "keep" if self.missing is None else self.missing
        self.fit_ = lqr_fit(
            features,
            y,
            weights=sample_weight,
            cluster=cluster,
            progress=False,
            **by_row,
            **options,
        )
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
        _features.require_unmasked("y", y)
        _features.require_unmasked("sample_weight", sample_weight)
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
        X = _features.unmasked(X)
        fit = self.fit_
        names = _features.names_at(X, fit.predictors)
        if _features.are_mixed(X):
            validate_data(self, X, reset=False, skip_check_array=True)
        else:
            X = validate_data(self, X, reset=False, **_LENIENT)
        axes = zip(fit.predictors, (Axis.of(fit._contents, r) for r in fit._roles), strict=True)
        categorical = [name for name, axis in axes if axis.is_categorical]
        return _features.read(X, names or fit.predictors, categorical)
