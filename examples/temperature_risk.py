"""Temperature risk. Call the functions on localqr.lqr_temperature_risk(...).to_pandas()."""

import numpy as np
import pandas as pd
from localqr import lqr_fit
from matplotlib import pyplot
from matplotlib.figure import Figure
from scipy import stats

VOLATILITIES = ["sigma_median", "sigma_iqr", "sigma_mean", "sigma_fixed"]


def normality_tests(risk: pd.DataFrame) -> pd.DataFrame:
    """The p-values of three tests of normality, for the shocks over each volatility."""
    rows = {}
    for sigma in VOLATILITIES:
        standardised = (risk["shock"] / risk[sigma]).dropna()
        simulated = stats.goodness_of_fit(stats.norm, standardised, n_mc_samples=999, rng=1)
        rows[sigma] = {
            "anderson_darling": simulated.pvalue,
            "jarque_bera": stats.jarque_bera(standardised).pvalue,
            "kolmogorov_smirnov": stats.kstest(standardised, "norm").pvalue,
        }
    return pd.DataFrame(rows).T


def plot_temperature_risk(risk: pd.DataFrame, years_per_block: int = 4, blocks: int = 3) -> Figure:
    """The standardised shocks over the years, the squared shocks by season, and the volatility."""
    figure, panels = pyplot.subplot_mosaic("yy;sv", figsize=(10, 7), layout="constrained")
    date = pd.to_datetime(risk["date"])
    standardised = risk["shock"] / risk["sigma_mean"]
    panels["y"].scatter(date, standardised, s=2, color="#BBBBBB")
    panels["y"].plot(date, lqr_fit(date, standardised, tau=[0.05, 0.95]).fitted(), linewidth=2)
    panels["y"].set(ylabel="standardised shock, with its 0.05 and 0.95 quantiles")

    year, day, days = date.dt.year, date.dt.day_of_year, np.arange(1, 366)
    for first in year.max() + 1 - years_per_block * np.arange(blocks, 0, -1):
        if first >= year.min():
            rows = year.between(first, first + years_per_block - 1)
            fit = lqr_fit(day[rows], risk["shock"][rows] ** 2, tau=0.9, period=365.25)
            label = f"{first} to {first + years_per_block - 1}"
            panels["s"].plot(days, fit.predict(days), label=label)
    for sigma in VOLATILITIES:
        panels["v"].plot(risk[sigma].groupby(day).first(), label=sigma.removeprefix("sigma_"))
    for key, label in {"s": "0.9 quantile of squared shock", "v": "volatility"}.items():
        panels[key].set(xlabel="day of year", ylabel=label, ylim=(0, None))
        panels[key].legend(frameon=False)
    return figure
