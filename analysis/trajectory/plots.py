"""Figures of one vessel, with a column for each case."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...scenarios.errors import InputError
from ..cases.caveats import provenance
from ..cases.cover import BALANCES, WAYS, in_use
from ..cases.regimes import LEAD_IN, counted
from ..display.palette import GREY
from ..display.style import fill, from_zero, label, line, panels, plain
from .numbers import TrajectoryNumbers
from .tables import main_quotas_of, main_stocks_of, mass_unit

MOST_CASES, MOST_STOCKS = 6, 4
LANDED: dict[str, Any] = {"facecolor": "0.75"}
DISCARDED: dict[str, Any] = {"facecolor": "white", "edgecolor": GREY, "hatch": "/////", "linewidth": 0.6}
ALLOCATED: dict[str, Any] = {"color": "black", "linestyle": (0, (3, 2)), "linewidth": 1.2}
HELD: dict[str, Any] = {"color": "black", "marker": "o", "markersize": 3.5, "linestyle": "none"}
NET: dict[str, Any] = {"color": "black", "linewidth": 1.2}


def plot_vessel(trajectory: TrajectoryNumbers) -> Figure:
    """Draw a vessel's effort by metier, its catch against its quota, its shadow prices, and its profit by limit."""
    cases, settings = trajectory.cases[:MOST_CASES], trajectory.results.settings
    (stocks, note), (factor, unit) = main_stocks_of(trajectory, MOST_STOCKS), mass_unit(trajectory)
    metiers = list(trajectory.activity["metier"].unique())
    limits = {name: fill(len(metiers) + k) for k, name in enumerate(trajectory.years["limited_by"].unique())}
    legend = {f"days in {name}": fill(m) for m, name in enumerate(metiers)}
    legend |= {"landed": LANDED, "discarded": DISCARDED, "quota allocated": ALLOCATED, "quota after leasing": HELD}
    legend |= {f"limited by {name}": style for name, style in limits.items()}
    valued = set(trajectory.catches.dropna(subset="shadow_price")["stock"])
    prices = {name: line(s) | {"marker": "."} for s, name in enumerate(stocks) if name in valued}
    legend |= {f"shadow price of {name}": style for name, style in prices.items()}
    if has_implicit_costs := trajectory.years["implicit_costs"].any():
        legend["profit less implicit costs"] = NET
    figure, grid = _grid(trajectory, len(stocks) + 2 + bool(prices), trajectory.caption, note, legend)
    logs = (trajectory.years, trajectory.catches, trajectory.activity)
    logs = [counted(table, trajectory.first_years, LEAD_IN) for table in logs]
    for case, (effort, *quotas, profit) in zip(cases, grid.T, strict=True):
        years, catches, activity = (_of(table, case) for table in logs)
        if metiers:
            _stack(effort, activity, "year", metiers)
        else:
            effort.bar(years["year"], years["effort"], **LANDED)
        label(effort, "Effort", "days", "Year")
        for panel, stock in zip(quotas, stocks, strict=False):
            own = factor * catches.loc[catches["stock"] == stock].set_index("year").select_dtypes(float)
            discarded = own.loc[own["discards"] > 0]
            panel.bar(own.index, own["landings"], **LANDED)
            panel.bar(discarded.index, discarded["discards"], bottom=discarded["landings"], **DISCARDED)
            panel.plot(own["allocated"], **ALLOCATED)
            panel.plot(own["allocated"] + own["leased"], **HELD)
            label(panel, stock, unit, "Year")
        for name, style in prices.items():
            quotas[-1].plot(catches.loc[catches["stock"] == name].set_index("year")["shadow_price"], **style)
            label(quotas[-1], "Shadow price of quota", f"{settings.currency} a tonne", "Year")
        if has_implicit_costs:
            profit.plot(years["year"], years["profit"] - years["implicit_costs"], **NET)
        for name, own in years.groupby("limited_by", sort=False):
            profit.bar(own["year"], own["profit"], **limits[name])
        label(profit, "Profit", settings.currency, "Year")
    _same_scales(grid, logs[0]["year"].min(), logs[0]["year"].max())
    return figure


def plot_cover(trajectory: TrajectoryNumbers) -> Figure:
    """Draw how a vessel covered its catch of each quota, and what it had banked and owed at the end of each year."""
    if not (quotas := main_quotas_of(trajectory, MOST_STOCKS)):
        raise InputError("No balancing rule bore on this vessel, or the cover table was not kept. See --tables.")
    cover, (factor, unit) = trajectory.cover.loc[trajectory.cover["stock"].isin(quotas)], mass_unit(trajectory)
    looks = dict(zip(WAYS, (LANDED, fill(0), fill(3), fill(1), DISCARDED), strict=True))
    ways, balances = in_use(cover, list(WAYS)), in_use(cover, list(BALANCES))
    looks |= {"banked": line(2) | {"marker": "."}, "owed": line(4) | {"marker": "x"}}
    legend = {WAYS.get(name, name): looks[name] for name in (*ways, *balances)} | {"quota after leasing": HELD}
    cases = [case for case in trajectory.cases if case in set(cover["case"])]
    figure, grid = _grid(trajectory, len(quotas), f"{trajectory.caption}: how catch was covered", "", legend, cases)
    for case, column in zip(cases, grid.T, strict=False):
        for panel, quota in zip(column, quotas, strict=True):
            own = factor * _of(cover.loc[cover["stock"] == quota], case).set_index("year").select_dtypes(float)
            below = 0.0 * own["catch"]
            for name in ways:
                used = own[name].abs() > 1e-9
                panel.bar(own.index[used], own[name][used], bottom=below[used], **looks[name])
                below += own[name].clip(lower=0.0)
            for name in balances:
                panel.plot(own[name], **looks[name])
            panel.plot(own["allocated"] + own["leased"], **HELD)
            label(panel, quota, unit, "Year")
    _same_scales(grid, cover["year"].min(), cover["year"].max())
    return figure


def plot_seasons(trajectory: TrajectoryNumbers) -> Figure:
    """Draw where a vessel fished in each season of one year, and the quota that it had left."""
    activity, left = (t.loc[t["year"] == trajectory.year] for t in (trajectory.activity, trajectory.quota_left))
    metiers = list(trajectory.activity["metier"].unique())
    factor, unit = mass_unit(trajectory)
    quotas = {name: line(len(metiers) + k) | {"marker": "."} for k, name in enumerate(left["stock"].unique())}
    legend = {f"days in {name}": fill(m) for m, name in enumerate(metiers)} | quotas
    figure, grid = _grid(trajectory, 1 + bool(quotas), f"{trajectory.caption}: year {trajectory.year}", "", legend)
    for case, column in zip(trajectory.cases, grid.T, strict=False):
        _stack(column[0], _of(activity, case), "season", metiers)
        label(column[0], "Effort", "days", "Season")
        for name, own in _of(left, case).groupby("stock", sort=False):
            column[1].plot(own["season"], factor * own["tonnes"], **quotas[name])
        if quotas:
            label(column[1], "Quota left at the season's end", unit, "Season")
    _same_scales(grid, 1, trajectory.seasons)
    return figure


def _of(table: pd.DataFrame, case: str) -> pd.DataFrame:
    return table.loc[table["case"] == case]


def _grid(
    of: TrajectoryNumbers, rows: int, title: str, note: str, legend: dict[str, Any], among: list[str] | None = None
) -> tuple[Figure, np.ndarray]:
    among = among or of.cases
    cases = among[:MOST_CASES]
    note += f"The first {len(cases)} of {len(among)} cases. " * (cases != among) + provenance(of.results.settings)
    size = (2.5 if len(cases) > 2 else 4.5, 1.4)
    figure, axes = panels(rows * len(cases), len(cases), title=title, note=note, legend=legend, size=size, top=0.45)
    for panel, case in zip(axes, cases if len(of.cases) > 1 else [], strict=False):
        place = {"xytext": (0, 24), "xycoords": "axes fraction", "textcoords": "offset points"}
        panel.annotate(plain(case, 32), (0, 1), size=10, weight="bold", **place)  # pyright: ignore[reportArgumentType]
    return figure, np.array(axes, object).reshape(rows, len(cases))


def _stack(axes: Axes, activity: pd.DataFrame, time: str, metiers: Sequence[str]) -> None:
    days = activity.groupby([time, "metier"])["effort"].sum().unstack(fill_value=0)
    below = np.zeros(len(days))
    for m, name in enumerate(metiers):
        if name in days:
            axes.bar(days.index, days[name], bottom=below, **fill(m))
            below += days[name].to_numpy()


def _same_scales(grid: np.ndarray, first: int, last: int) -> None:
    for row in grid:
        corners = np.concatenate([panel.dataLim.get_points() for panel in row])
        for panel in row:
            panel.update_datalim(corners)
            panel.set_xlim(first - 0.7, last + 0.7)
            from_zero(panel)
