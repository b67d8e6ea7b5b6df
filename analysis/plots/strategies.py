"""Figures of MEY and of harvest strategies, after Pascoe et al. (2020, Figs. 3-5)."""

import itertools
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ..numerals import compact
from ..outcomes import DESIRABLE, OUTCOMES
from .style import fill, label, name_rows, panels, plain, point

if TYPE_CHECKING:
    from ..economic_yield import EconomicYield

_KINDS = ("Efficient", "Outdone by a mix of the others")


def mey_effort(found: "EconomicYield") -> Figure:
    """Return effort by metier and spawning biomass by stock, today and at MEY."""
    metiers, stocks = found.metiers, found.stocks[found.stocks["b_lim"] > 0]
    figure, (left, right) = panels(
        2, title=f"Maximum economic yield: {found.name}", note=" ".join(found.notes), left=2.0,
        legend={"Today": fill(3), "At MEY": fill(0)}, size=(3.2, 0.8 + 0.24 * max(len(metiers), len(stocks))),
    )  # fmt: skip
    for offset, state, style in ((-0.2, "today", fill(3)), (0.2, "mey", fill(0))):
        left.barh(np.arange(len(metiers)) + offset, metiers[f"effort_{state}"], 0.4, **style)
        right.barh(np.arange(len(stocks)) + offset, stocks[f"b_{state}"] / stocks["b_lim"], 0.4, **style)
    right.axvline(1.0, color="black", linewidth=0.8)
    name_rows(left, metiers["metier"].tolist())
    name_rows(right, stocks["stock"].tolist())
    label(left, "Effort", x="Days a year")
    label(right, "Spawning biomass", x="Multiple of Blim")
    return figure


def trade_offs(ranking: pd.DataFrame, currency: str = "money") -> Figure:
    """Return each pair of the four outcomes, with a point for each case of a table from `rank_cases`."""
    names = ("NPV of profit", "Biomass gain", "Fleet reduction", "NPV of discards")
    units = (currency, currency, "%", currency)
    axis = {
        outcome: f"{name} ({unit}); {'more' if outcome in DESIRABLE else 'less'} is better"
        for outcome, name, unit in zip(OUTCOMES, names, units, strict=True)
    }
    legend = {kind: point(place) | {"marker": "oX"[place]} for place, kind in enumerate(_KINDS)}
    figure, axes = panels(6, title="Trade-offs between outcomes", legend=legend, size=(3.3, 2.9), right=0.4)
    for panel, (x, y) in zip(axes, itertools.combinations(OUTCOMES, 2), strict=True):
        for efficient, style in zip((True, False), legend.values(), strict=True):
            own = ranking[(ranking["efficiency"] == 1.0) == efficient]
            panel.plot(own[x], own[y], **style)
        panel.margins(0.12)
        _name_points(panel, ranking["case"].tolist(), ranking[[x, y]].to_numpy(float))
        varied = all(np.ptp(ranking[name]) > 1e-9 * ranking[name].abs().max() for name in (x, y))
        label(panel, f"Correlation {ranking[x].corr(ranking[y]):z.2f}" if varied else "", axis[y], axis[x])
        panel.xaxis.set_major_locator(MaxNLocator(5))
        panel.xaxis.set_major_formatter(FuncFormatter(lambda value, _: compact(value, 4)))
    return figure


def efficiency(ranking: pd.DataFrame) -> Figure:
    """Return the DEA score of each case of a table from `rank_cases`, the best first."""
    ranking = ranking.sort_values("efficiency", ascending=False, kind="stable")
    names = ranking["case"] + ": " + ranking["description"] if "description" in ranking else ranking["case"]
    figure, (panel,) = panels(
        title="Efficiency by data envelopment analysis", size=(4.0, 0.4 + 0.3 * len(ranking)), left=3.0, right=0.7,
        legend={kind: fill(place) for place, kind in enumerate(_KINDS)},
    )  # fmt: skip
    for row, score in enumerate(ranking["efficiency"]):
        panel.bar_label(panel.barh(row, score, 0.7, **fill(int(score < 1.0))), fmt="%.4f", padding=3, size=8.5)
    name_rows(panel, names.tolist(), 44)
    panel.set_xlim(0.0, 1.0)
    label(panel, x="Efficiency (1 / theta)")
    return figure


def strategy_figures(ranking: pd.DataFrame, currency: str) -> dict[str, Figure]:
    return {"trade-offs": trade_offs(ranking, currency), "efficiency": efficiency(ranking)}


def _name_points(panel: Axes, names: list[str], points: np.ndarray) -> None:
    """Points too close for a label each share one."""
    scaled = points / np.where(np.ptp(points, axis=0) > 0, np.ptp(points, axis=0), 1.0)
    groups: dict[int, list[str]] = {}
    for row, name in enumerate(names):
        near = (first for first in groups if (abs(scaled[first] - scaled[row]) < (0.14, 0.07)).all())
        groups.setdefault(next(near, row), []).append(name)
    for first, members in groups.items():
        text = plain(", ".join(members), 20)
        panel.annotate(text, points[first], (0, 5), textcoords="offset points", size=7.5, ha="center", va="bottom")
