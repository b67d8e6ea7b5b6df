"""Figures of a comparison, after Figures 3-7 of Thebaud et al. (2017)."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ...scenarios.errors import InputError, suggest
from ..cases.caveats import provenance
from ..cases.stocks import ssb_units
from ..cases.tallies import RUN
from ..consolidation.plots import plot_long_run
from ..display.palette import GREY
from ..display.style import (
    LIMIT,
    MARKERS,
    TARGET,
    Style,
    colour,
    fill,
    from_zero,
    label,
    line,
    name_rows,
    panels,
    retitle,
)
from .lease_plot import plot_leases
from .numbers import ComparisonNumbers
from .series import changing_stocks, main_stocks, over_time, per_vessel
from .words import period

MOST_STOCKS = 6  # lines that one panel can bear
MOST_CROSSED = 12  # stocks times fleets
_FLEET: Style = {"markersize": 4, "linewidth": 1.2}


def overview_figures(comparison: ComparisonNumbers) -> dict[str, Figure]:
    """Return the figures that show all cases together, by name."""
    figures = {"npv": plot_npv(comparison)}
    figures |= {"stocks": plot_stocks(comparison)} if changing_stocks(comparison) else {}
    if len(comparison.consolidation.years):
        figures["long-run"] = plot_long_run(comparison.consolidation, comparison.cases, comparison.results.settings)
    return figures | ({"leases": plot_leases(comparison)} if len(comparison.leases) else {})


def figure_name(case: str) -> str:
    name = case.replace(", ", "_").replace(" ", "-")
    return f"regime-{name}" if name.casefold() in ("npv", "stocks", "leases") else name


def plot_npv(comparison: ComparisonNumbers) -> Figure:
    """Draw the net present value of the fishery and of each fleet, in each case."""
    cases, settings = comparison.cases, comparison.results.settings
    fleets = list(comparison.fleets["fleet"].unique())
    fleets, thickness = fleets if len(fleets) > 1 else [], 0.8 / len(cases)
    figure, (axes,) = panels(
        title="Net present value of profit",
        note=f"{period(comparison)} {provenance(settings)}",
        left=1.9,
        legend={case: fill(c) for c, case in enumerate(cases)},
        size=(5.6, 0.6 + 0.17 * len(cases) * (len(fleets) + 1)),
    )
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


def plot_stocks(comparison: ComparisonNumbers) -> Figure:
    """Draw each dynamic stock's spawning biomass in each case, against its limit and its level at MSY."""
    names, several = changing_stocks(comparison), comparison.results.replicates > 1
    styles = {case: line(c, turns=True) for c, case in enumerate(comparison.cases)}
    note = "Bands hold 90% of replicates. " * several + provenance(comparison.results.settings)
    columns, size = (3, (3.0, 2.2)) if len(names) < 10 else (4, (2.3, 1.3))
    legend = styles | {"Blim": LIMIT, "at MSY": TARGET}
    figure, axes = panels(len(names), columns, title="Spawning biomass", note=note, legend=legend, size=size)
    series = dict(list(over_time(comparison.stock_years, "ssb", ["stock"]).groupby("stock")))
    units = ssb_units(comparison.scenario)
    for panel, name in zip(axes, names, strict=True):
        for case, own in series[name].groupby("case", sort=False):
            style = styles[str(case)]
            panel.plot(own["year"], own["mean"], **_seen(style, own["mean"]))
            if several:
                panel.fill_between(own["year"], own["low"], own["high"], color=style["color"], alpha=0.12, lw=0)
        panel.axhline(comparison.reference_points["b_lim"][name], **LIMIT)
        panel.axhline(comparison.reference_points["b_msy"][name], **TARGET)
        label(panel, name, units.get(name, "tonnes"), "Year")
        from_zero(panel)
    return figure


class _Panel(NamedTuple):
    """A panel's title and unit, and its lines in every case: each a name's style and its means by case."""

    title: str
    unit: str
    lines: list[tuple[Style, pd.DataFrame]]


def plot_regime(comparison: ComparisonNumbers, case: str) -> Figure:
    """Draw one case's stocks, catches, prices, effort and profit. All cases are drawn to the same scales."""
    if case not in comparison.cases:
        raise InputError(f'There is no case "{case}".{suggest(case, comparison.cases)}')
    return next(in_turn(comparison, [case]))


def in_turn(comparison: ComparisonNumbers, cases: list[str]) -> Iterator[Figure]:
    """Yield one figure with the lines of each case in turn. Making its axes anew would take longer than the runs."""
    years, settings, ranked = comparison.stock_years, comparison.results.settings, main_stocks(comparison.stock_years)
    shown = [stock for stock in years["stock"].unique() if stock in ranked[:MOST_STOCKS]]
    stocks = {name: line(s) for s, name in enumerate(shown)}
    fleets = {
        name: line(f) | _FLEET | {"color": colour(len(stocks) + f), "marker": MARKERS[f % len(MARKERS)]}
        for f, name in enumerate(comparison.tallies.fleet_years["fleet"].unique())
    }
    legend = stocks | {f"{name} (fleet)": style for name, style in fleets.items()}
    note = f"Of {len(ranked)} stocks, these have quotas or the most valuable landings. " * (len(ranked) > len(shown))
    note += f"Means of {comparison.results.replicates:,} replicates. " * (comparison.results.replicates > 1)
    longest = f"{settings.name}: {max(cases, key=len)}"
    figure, axes = panels(6, title=longest, note=note + provenance(settings), legend=legend)
    drawn = []
    for panel, (title, unit, lines) in zip(axes, _regime_panels(comparison, stocks, fleets), strict=True):
        for style, means in lines:
            panel.update_datalim(np.column_stack([means.index.repeat(means.shape[1]), means.to_numpy().ravel()]))
            drawn.append((*panel.plot([], [], **_seen(style, means.max(axis=1))), means.reindex(columns=cases)))
        panel.autoscale_view()
        label(panel, title, unit, "Year")
        from_zero(panel)
    for case in cases:
        retitle(figure, f"{settings.name}: {case}")
        for curve, means in drawn:
            curve.set_data(means.index.to_numpy(), means[case].to_numpy())
        yield figure


def _regime_panels(comparison: ComparisonNumbers, stocks: dict[str, Style], fleets: dict[str, Style]) -> list[_Panel]:
    years, catches = comparison.stock_years, comparison.tallies.fleet_catches
    currency = comparison.results.settings.currency
    dashed = {name: LIMIT | {"color": style["color"]} for name, style in stocks.items()}
    by_fleet = _Panel("Catch by fleet", "tonnes", [])
    if len(stocks) * len(fleets) <= MOST_CROSSED:
        by_fleet = by_fleet._replace(title="Catch by stock and fleet")
        for stock, style in stocks.items():
            tinted = {name: own | {"color": style["color"]} for name, own in fleets.items()}
            by_fleet.lines.extend(_lines(catches.loc[catches["stock"] == stock], "catch", "fleet", tinted))
    else:
        sums = catches.groupby([*RUN, "year", "fleet"])["catch"].sum().reset_index()
        by_fleet.lines.extend(_lines(sums, "catch", "fleet", fleets))
    opening = comparison.markets.loc[comparison.markets["season"] == 1]
    shared = {name: {"color": GREY} for name in set(opening["stock"]) - set(years["stock"])}
    prices = _lines(opening, "lease_price", "stock", stocks | shared)
    prices += _lines(years.loc[years["tac"].notna()], "price", "stock", dashed)
    each = per_vessel(comparison.tallies.fleet_years)
    return [
        _Panel("Biomass", "tonnes", _lines(years, "biomass", "stock", stocks)),
        _Panel(
            "Catch, and TAC (dashed)",
            "tonnes",
            _lines(years, "catch", "stock", stocks) + _lines(years, "tac", "stock", dashed),
        ),
        by_fleet,
        _Panel("Any lease price, and fish price (dashed)", f"{currency} a tonne", prices),
        _Panel("Effort of a mean vessel", "days", _lines(each, "effort", "fleet", fleets)),
        _Panel("Profit of a mean vessel", currency, _lines(each, "profit", "fleet", fleets)),
    ]


def _lines(table: pd.DataFrame, value: str, key: str, styles: dict[str, Style]) -> list[tuple[Style, pd.DataFrame]]:
    means = table.groupby([key, "year", "case"])[value].mean().dropna().unstack()
    drawn = set(means.index.get_level_values(key))
    return [(style, means.loc[[name]].droplevel(key)) for name, style in styles.items() if name in drawn]


def _seen(style: Style, values: pd.Series) -> Style:
    """A line through one point would be invisible."""
    return {"marker": "o"} | style if values.count() == 1 else style
