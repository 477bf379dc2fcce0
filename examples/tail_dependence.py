"""Tail dependence of return series. Call the functions on a pandas data frame in time order."""

import pandas as pd
from localqr import lqr_tail_dependence
from matplotlib import pyplot
from matplotlib.figure import Figure


def plot_tail_dependence(returns: pd.DataFrame, x: str, y: str, tau: float = 0.9) -> Figure:
    """The quantile of y given x against the normal line: as measured, and on the normal scale."""
    figure, panels = pyplot.subplots(
        2, 2, figsize=(10, 6), sharex="col", height_ratios=[1, 3], layout="constrained"
    )
    titles = {"standard": "standardised returns", "normal": "normal scores"}
    for (margins, title), (above, axes) in zip(titles.items(), panels.T, strict=True):
        found = lqr_tail_dependence(x, y, tau, margins, data=returns, time=range(len(returns)))
        curves = found.curves.to_pandas()
        above.plot("x", "bandwidth", "k", data=curves)
        above.set(title=title, ylabel="bandwidth", ylim=(0, 1.1 * curves["bandwidth"].max()))
        axes.scatter(found.points["x"], found.points["y"], s=4, color="#BBBBBB")
        axes.fill_between(curves["x"], curves["lower"], curves["upper"], color="#D55E0030")
        axes.plot("x", "adaptive", color="#0072B2", data=curves)
        axes.plot("x", "fixed", color="#D55E00", label="fixed, with uniform band", data=curves)
        axes.plot("x", "normal", "k--", label="bivariate normal", data=curves)
        axes.set(xlabel=x, ylabel=y, xlim=curves["x"].iloc[[0, -1]], ylim=(-4, 5))
        axes.legend(frameon=False)
    return figure


def normality_distances(returns: pd.DataFrame, tau: float = 0.9) -> pd.DataFrame:
    """The L1 distance from normality for every pair of numeric columns. Rows are the responses."""
    columns = returns.select_dtypes("number").columns

    def distance(x: str, y: str) -> float:
        return lqr_tail_dependence(x, y, tau, data=returns, time=range(len(returns))).distance

    distances = {x: {y: distance(x, y) for y in columns if y != x} for x in columns}
    return pd.DataFrame(distances).reindex(columns)
