"""Figures of fisheries with seasons, areas and ages, after Figures 5-11 of Alzorriz et al. (2019).

Each has a row for each case, and shows the first replicate. `periods` names spans of years to set side by side.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...scenarios.errors import InputError
from ...scenarios.experiments import Results
from ...stocks.reference import Exploitation
from ..cases.caveats import provenance
from ..display.style import LIMIT, colour, fill, from_zero, label, line, panels, point

Periods = Mapping[str, Sequence[int]]
Years = Sequence[int] | None  # by default, all


def plot_catches(results: Results, years: Years = None) -> Figure:
    """Draw each stock's catch against its TAC."""
    stocks = _read(results, "stocks", None, years)
    grid = _Grid(results, stocks["stock"].unique(), "Catch against the TAC", {"catch": line(0), "TAC": LIMIT})
    for panel, case, stock in grid.panels("tonnes", "Year"):
        own = _where(stocks, case=case, stock=stock)
        panel.plot(own["year"], own["catch"], **line(0))
        panel.plot(own["year"], own["tac"], **LIMIT)
    return grid.figure


def plot_mortality_at_age(results: Results, periods: Periods) -> Figure:
    """Draw each stock's F at age, as a mean over areas and sexes weighted by January's numbers."""
    ages, styles = _ages(results), _styles(periods)
    ages = ages.assign(weighted=ages["fishing_mortality"] * ages["numbers_thousands"])
    grid = _Grid(results, ages["stock"].unique(), "Fishing mortality at age", styles)
    for panel, case, stock in grid.panels("F a year", "Age"):
        for years, style in zip(periods.values(), styles.values(), strict=True):
            sums = (
                _where(ages, case=case, stock=stock, year=years).groupby("age")[["weighted", "numbers_thousands"]].sum()
            )
            panel.plot(sums["weighted"] / sums["numbers_thousands"], marker="o", **style)
    return grid.figure


def plot_yield_curves(results: Results, periods: Periods) -> Figure:
    """Draw the long-run landings at multiples of each period's F by age and area, taken as even over the seasons."""
    ages, stocks, styles = _ages(results), results.read("stocks", replicate=0), _styles(periods)
    grid = _Grid(
        results,
        ages["stock"].unique(),
        "Long-run yield under each period's pattern of fishing; points are years",
        styles,
    )
    fisheries = {case: results.scenario_of(case).fishery for case in results.cases}
    for panel, case, stock in grid.panels("tonnes", "Mean F a year"):
        fishery = fisheries[case]
        for p, years in enumerate(periods.values()):
            seen, by_cell = (_where(table, case=case, stock=stock, year=years) for table in (stocks, ages))
            if (f := seen["fishing_mortality"].mean()) > 0:
                fished = Exploitation(fishery.biology, fishery.stock_names.index(stock), fishery.base.pattern.copy())
                fished.pattern[:] = by_cell["fishing_mortality"].to_numpy().reshape(len(seen), -1).mean(axis=0)
                fished.pattern /= f * len(fished.pattern)
                trials = np.linspace(0, 1.3 * stocks["fishing_mortality"].max(), 60)
                panel.plot(trials, [fished.steady_landings(trial) for trial in trials], **line(p))
                panel.plot(seen["fishing_mortality"], seen["landings"], markersize=4, **point(p))
    return grid.figure


def plot_effort_and_accounts(results: Results, years: Years = None) -> Figure:
    """Draw the days in each metier, and the fleet's revenue, costs of fishing, fees and profit."""
    days = _read(results, "activity", ["case", "year", "metier", "effort"], years)
    days = days.groupby(["case", "year", "metier"])["effort"].sum().unstack(fill_value=0)
    money = ["revenue", "variable_costs", "fees", "profit"]
    accounts = _read(results, "vessels", ["case", "year", *money], years).groupby(["case", "year"]).sum()
    lines = {name: line(len(days.columns) + k) for k, name in enumerate(money)}
    legend = {f"days in {name}": fill(m) for m, name in enumerate(days)} | {
        k.replace("_", " "): v for k, v in lines.items()
    }
    grid = _Grid(results, ["effort", "accounts"], "Effort and accounts of the fleet", legend)
    for panel, case, kind in grid.panels({"effort": "days", "accounts": results.settings.currency}, "Year"):
        own = accounts.loc[case]
        if kind == "effort":
            stacked = days.reindex(pd.MultiIndex.from_product([[case], own.index]), fill_value=0.0)
            for m, (name, top) in enumerate(stacked.cumsum(axis=1).items()):
                panel.bar(own.index, stacked[name], bottom=top - stacked[name], **fill(m))
        else:
            for name, style in lines.items():
                panel.plot(own[name], **style)
    return grid.figure


def plot_catch_by_area(results: Results, years: Years = None) -> Figure:
    """Draw each stock's catch in each area."""
    ages = _ages(results, years)
    styles = {area: line(a) for a, area in enumerate(ages["area"].unique())}
    grid = _Grid(
        results, ages["stock"].unique(), "Catch by area", {area or "all areas": s for area, s in styles.items()}
    )
    for panel, case, stock in grid.panels("tonnes", "Year"):
        for area, own in _where(ages, case=case, stock=stock).groupby("area"):
            panel.plot(own.groupby("year")["catch"].sum(), **styles[area])
    return grid.figure


def plot_seasonal_effort(results: Results, periods: Periods) -> Figure:
    """Draw the days fished in each season and metier, in a mean year of each period."""
    years = [year for span in periods.values() for year in span]
    days = results.read("activity", ["case", "year", "season", "metier", "effort"], replicate=0, year=years)
    styles: dict[Any, dict[str, Any]] = {
        name: line(m) | {"marker": "."} for m, name in enumerate(sorted(days["metier"].unique()))
    }
    spans, seasons = dict(zip(_styles(periods), periods.values(), strict=True)), range(1, results.settings.seasons + 1)
    grid = _Grid(results, spans, "Effort through the year", styles)
    for panel, case, period in grid.panels("days", "Season"):
        for metier, own in _where(days, case=case, year=spans[period]).groupby("metier"):
            sums = own.groupby("season")["effort"].sum().reindex(seasons, fill_value=0.0)
            panel.plot(sums / len(spans[period]), **styles[metier])
    return grid.figure


def plot_vessel_spread(results: Results, years: Years = None) -> Figure:
    """Draw the median and quartiles of vessels' profit and revenue."""
    vessels = _read(results, "vessels", ["case", "year", "profit", "revenue"], years)
    legend = {"median": line(0), "middle half of vessels": {"facecolor": colour(0), "alpha": 0.25}}
    grid = _Grid(results, ["profit", "revenue"], "Profit and revenue of a vessel", legend)
    for panel, case, column in grid.panels(results.settings.currency, "Year"):
        spread = _where(vessels, case=case).groupby("year")[column].quantile(np.array([0.25, 0.5, 0.75])).unstack()
        panel.fill_between(spread.index, spread[0.25], spread[0.75], linewidth=0, **legend["middle half of vessels"])
        panel.plot(spread[0.5], **line(0))
    return grid.figure


class _Grid:
    """A figure with a row for each case and a column for each of `names`."""

    def __init__(self, results: Results, names: Any, title: str, legend: Mapping[str, Mapping[str, Any]]) -> None:
        self._places = [(case, name) for case in results.cases for name in names]
        self.figure, self._axes = panels(
            len(self._places),
            min(len(names), 4),
            title=f"{results.settings.name}: {title[0].lower()}{title[1:]}",
            note=provenance(results.settings),
            legend=legend,
            size=(3.8, 2.0),
        )

    def panels(self, y: str | Mapping[str, str], x: str) -> Iterator[tuple[Axes, str, str]]:
        """Yield each panel with its case and name; then label them, and give those of a name the same scale."""
        for panel, (case, name) in zip(self._axes, self._places, strict=True):
            yield panel, case, name
        for panel, (case, name) in zip(self._axes, self._places, strict=True):
            for other, place in zip(self._axes, self._places, strict=True):
                if place[1] == name or (isinstance(y, str) and len(self._places) <= 4):
                    panel.update_datalim(other.dataLim.get_points())
            label(panel, f"{case}: {name}", y if isinstance(y, str) else y[name], x)
            from_zero(panel)


def _read(results: Results, table: str, columns: list[str] | None, years: Years) -> pd.DataFrame:
    return results.read(table, columns, replicate=0, **({} if years is None else {"year": years}))


def _ages(results: Results, years: Years = None) -> pd.DataFrame:
    if (ages := _read(results, "ages", None, years)).empty:
        raise InputError("This figure needs a stock with ages, and these results have none.")
    return ages


def _styles(periods: Periods) -> dict[str, dict[str, Any]]:
    return {f"{name} (years {min(years)}-{max(years)})": line(p) for p, (name, years) in enumerate(periods.items())}


def _where(table: pd.DataFrame, **values: str | Sequence[int]) -> pd.DataFrame:
    for column, kept in values.items():
        table = table.loc[table[column].isin([kept] if isinstance(kept, str) else list(kept))]
    return table
