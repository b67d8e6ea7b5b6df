"""Figures of a comparison, after Figures 3-7 of Thebaud et al. (2017)."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...scenarios.errors import InputError, suggest
from ..comparison_series import changing_stocks, lease_prices, main_stocks, over_time, per_vessel
from ..comparison_words import period, provenance
from ..palette import GREY
from .style import MARKERS, colour, fill, from_zero, label, line, name_rows, panels

if TYPE_CHECKING:
    from ..comparison import Comparison

MOST_STOCKS = 6  # lines that one panel can bear
MOST_CROSSED = 12  # stocks times fleets
LIMIT: dict[str, Any] = {"color": GREY, "linestyle": (0, (4, 2)), "linewidth": 1.1}
TARGET: dict[str, Any] = {"color": GREY, "linestyle": (0, (1, 2)), "linewidth": 1.3}


def plot_npv(comparison: "Comparison") -> Figure:
    """Draw the net present value of the fishery and of each fleet, in each case."""
    cases, settings = comparison.cases, comparison.results.settings
    fleets = list(comparison.fleets["fleet"].unique())
    fleets, thickness = fleets if len(fleets) > 1 else [], 0.8 / len(cases)
    figure, (axes,) = panels(
        title="Net present value of profit", note=f"{period(comparison)} {provenance(settings)}", left=1.9,
        legend={case: fill(c) for c, case in enumerate(cases)}, size=(5.6, 0.6 + 0.17 * len(cases) * (len(fleets) + 1)),
    )  # fmt: skip
    totals, by_fleet = comparison.intervals("npv"), comparison.fleets.set_index(["case", "fleet"])["npv"].to_dict()
    for c, (case, mean, _, high, _) in enumerate(totals.itertuples()):
        places = np.arange(len(fleets) + 1) + (c + 0.5) * thickness - 0.4
        axes.barh(places, [mean, *(by_fleet.get((case, fleet), np.nan) for fleet in fleets)], thickness, **fill(c))
        if np.isfinite(high):
            axes.errorbar(mean, places[0], xerr=high - mean, color="black", capsize=2, linewidth=1)
    axes.axvline(0, color=GREY, linewidth=0.8)
    name_rows(axes, ["All fleets", *fleets], 22)
    label(axes, x=settings.currency + ", with the 95% interval of the total" * (comparison.results.replicates > 1))
    return figure


def plot_regime(comparison: "Comparison", case: str) -> Figure:
    """Draw one case's stocks, catches, prices, effort and profit. All cases are drawn to the same scales."""
    if case not in comparison.cases:
        raise InputError(f'There is no case "{case}".{suggest(case, comparison.cases)}')
    years, settings, ranked = comparison.stock_years, comparison.results.settings, main_stocks(comparison.stock_years)
    shown = [stock for stock in years["stock"].unique() if stock in ranked[:MOST_STOCKS]]
    stocks = {name: line(s) for s, name in enumerate(shown)}
    fleets = {
        name: line(f) | {"color": colour(len(stocks) + f), "marker": MARKERS[f % len(MARKERS)], "markersize": 4, "linewidth": 1.2}
        for f, name in enumerate(comparison.tallies.fleet_years["fleet"].unique())
    }  # fmt: skip
    note = f"The {len(shown)} stocks shown, of {len(ranked)}, are those with quotas and the most valuable. " * (
        len(ranked) > len(shown)
    )
    note += f"Means of {comparison.results.replicates:,} replicates. " * (comparison.results.replicates > 1)
    legend = stocks | {f"{name} (fleet)": style for name, style in fleets.items()}
    figure, axes = panels(6, title=f"{settings.name}: {case}", note=note + provenance(settings), legend=legend)

    _lines(axes[0], case, over_time(years, "biomass", ["stock"]), "stock", stocks)
    _lines(axes[1], case, over_time(years, "catch", ["stock"]), "stock", stocks)
    _lines(axes[1], case, over_time(years, "tac", ["stock"]), "stock", _dashed(stocks))
    catches = comparison.tallies.fleet_catches
    if crossed := len(stocks) * len(fleets) <= MOST_CROSSED:
        by_stock = over_time(catches, "catch", ["stock", "fleet"])
        for stock, style in stocks.items():
            tinted = {name: own | {"color": style["color"]} for name, own in fleets.items()}
            _lines(axes[2], case, by_stock.loc[by_stock["stock"] == stock], "fleet", tinted)
    else:
        sums = catches.groupby(["case", "replicate", "year", "fleet"])["catch"].sum().reset_index()
        _lines(axes[2], case, over_time(sums, "catch", ["fleet"]), "fleet", fleets)
    prices = lease_prices(comparison)
    shared = [name for name in prices["stock"].unique() if name not in ranked]
    _lines(axes[3], case, prices, "stock", stocks | {name: {"color": GREY} for name in shared})
    _lines(axes[3], case, over_time(years.loc[years["tac"].notna()], "price", ["stock"]), "stock", _dashed(stocks))
    _lines(axes[4], case, per_vessel(comparison, "effort"), "fleet", fleets)
    _lines(axes[5], case, per_vessel(comparison, "profit"), "fleet", fleets)

    traded = (prices["case"] == case).any()
    titles = (
        ("Biomass", "tonnes"), ("Catch, and TAC (dashed)", "tonnes"), ("Catch by stock and fleet" if crossed else "Catch by fleet", "tonnes"),
        ("Lease price, and fish price (dashed)" if traded else "Fish price; nothing is leased", f"{settings.currency} a tonne"),
        ("Effort of a mean vessel", "days"), ("Profit of a mean vessel", settings.currency),
    )  # fmt: skip
    for panel, (title, unit) in zip(axes, titles, strict=True):
        label(panel, title, unit, "Year")
        from_zero(panel)
    return figure


def plot_stocks(comparison: "Comparison") -> Figure:
    """Draw each dynamic stock's spawning biomass in each case, against its limit and its level at MSY."""
    names, styles = changing_stocks(comparison), {case: line(c) for c, case in enumerate(comparison.cases)}
    note = "Bands hold 90% of replicates. " * (comparison.results.replicates > 1)
    figure, axes = panels(
        len(names), 3 if len(names) < 10 else 4, title="Spawning biomass", legend=styles | {"Blim": LIMIT, "at MSY": TARGET},
        note=note + provenance(comparison.results.settings), size=(3.0, 2.2) if len(names) < 10 else (2.3, 1.3),
    )  # fmt: skip
    series = dict(list(over_time(comparison.stock_years, "ssb", ["stock"]).groupby("stock")))
    for panel, name in zip(axes, names, strict=True):
        for case, own in series[name].groupby("case", sort=False):
            panel.plot(own["year"], own["mean"], **_seen(styles[str(case)], own))
            if comparison.results.replicates > 1:
                panel.fill_between(
                    own["year"], own["low"], own["high"], color=styles[str(case)]["color"], alpha=0.12, lw=0
                )
        panel.axhline(comparison.reference_points["b_lim"][name], **LIMIT)
        panel.axhline(comparison.reference_points["b_msy"][name], **TARGET)
        label(panel, name, "tonnes", "Year")
        from_zero(panel)
    return figure


def _dashed(styles: dict[str, dict[str, Any]]) -> dict[str, dict[str, Any]]:
    return {name: LIMIT | {"color": style["color"]} for name, style in styles.items()}


def _seen(style: dict[str, Any], series: pd.DataFrame) -> dict[str, Any]:
    """A line through one point would be invisible."""
    return {"marker": "o"} | style if series["mean"].count() == 1 else style


def _lines(axes: Axes, case: str, series: pd.DataFrame, key: str, styles: dict[str, dict[str, Any]]) -> None:
    shown = series.loc[series[key].isin(list(styles))]
    axes.update_datalim(shown.loc[:, ["year", "mean"]].dropna().to_numpy())
    for name, own in shown.loc[shown["case"] == case].groupby(key, sort=False):
        axes.plot(own["year"].to_numpy(), own["mean"].to_numpy(), **_seen(styles[str(name)], own))
