"""Figures of harvest strategies, after Pascoe et al. (2020, Figs. 3-5)."""

import itertools

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ..display.numerals import compact
from ..display.style import fill, label, name_rows, panels, plain, point
from .outcomes import DESIRABLE, OUTCOMES

_KINDS = ("Efficient", "Outdone by a mix of the others")
_NAMES = ("NPV of profit", "Biomass gain", "Fleet reduction", "NPV of discards")
_SIZE = (3.3, 2.9)  # inches
_SIDES = np.array([(0, 1), (1, 0), (-1, 0), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)])


def plot_strategy_trade_offs(ranking: pd.DataFrame, currency: str = "money") -> Figure:
    """Return each pair of the outcomes that differ, with a point for each case of a table from `rank_cases`."""
    values, efficient = ranking[OUTCOMES].to_numpy(float), ranking["efficiency"].to_numpy() == 1.0
    varied = np.ptp(values, axis=0) > 1e-9 * np.abs(values).max(axis=0)
    shown = sorted(np.argsort(~varied, kind="stable")[: max(varied.sum(), 2)])
    same = [f"{_NAMES[at]} is {compact(values[0, at])} in every case." for at in np.flatnonzero(~varied)]
    axis = [
        f"{name} ({unit}); {'more' if outcome in DESIRABLE else 'less'} is better"
        for outcome, name, unit in zip(OUTCOMES, _NAMES, (currency, currency, "%", currency), strict=True)
    ]
    pairs = list(itertools.combinations(shown, 2))
    legend: dict[str, dict] = {kind: point(place) | {"marker": "oX"[place]} for place, kind in enumerate(_KINDS)}
    figure, axes = panels(len(pairs), title="Trade-offs", note=" ".join(same), legend=legend, size=_SIZE, right=0.4)
    for panel, (x, y) in zip(axes, pairs, strict=True):
        for rows, style in zip((efficient, ~efficient), legend.values(), strict=True):
            panel.plot(values[rows, x], values[rows, y], markersize=5, **style)
        panel.margins(0.12)
        _name_points(panel, ranking["case"].tolist(), values[:, [x, y]])
        related = len(values) > 2 and varied[x] and varied[y]
        title = f"Correlation {np.corrcoef(values[:, x], values[:, y])[0, 1]:z.2f}" if related else ""
        label(panel, title, axis[y], axis[x])
        panel.xaxis.set_major_locator(MaxNLocator(5))
        panel.xaxis.set_major_formatter(FuncFormatter(lambda value, _: compact(value, 4)))
    return figure


def plot_efficiency(ranking: pd.DataFrame) -> Figure:
    """Return the DEA score of each case of a table from `rank_cases`, the best first."""
    ranking = ranking.sort_values("efficiency", ascending=False, kind="stable")
    names = ranking["case"] + ": " + ranking["description"] if "description" in ranking else ranking["case"]
    figure, (panel,) = panels(
        title="Efficiency by data envelopment analysis",
        size=(4.0, 0.4 + 0.3 * len(ranking)),
        left=3.0,
        right=0.7,
        legend={kind: fill(place) for place, kind in enumerate(_KINDS)},
    )
    for row, score in enumerate(ranking["efficiency"]):
        panel.bar_label(panel.barh(row, score, 0.7, **fill(int(score < 1.0))), fmt="%.4f", padding=3, size=8.5)
    name_rows(panel, names.tolist(), 44)
    panel.set_xlim(0.0, 1.0)
    label(panel, x="Efficiency (1 / theta)")
    return figure


def strategy_figures(ranking: pd.DataFrame, currency: str) -> dict[str, Figure]:
    return {"trade-offs": plot_strategy_trade_offs(ranking, currency), "efficiency": plot_efficiency(ranking)}


def _name_points(panel: Axes, names: list[str], points: np.ndarray) -> None:
    """Put each name on the side of its point where it covers least. Points that coincide share a label."""
    corner, far = np.array([panel.get_xlim(), panel.get_ylim()]).T
    places = (points - corner) / (far - corner) * _SIZE * 72.0  # in printer's points, as are all sizes here
    groups: dict[int, list[str]] = {}
    for row, name in enumerate(names):
        near = (first for first in groups if np.hypot(*(places[first] - places[row])) < 4.0)
        groups.setdefault(next(near, row), []).append(name)
    taken = np.column_stack([places, np.full_like(places, 3.0)])  # centre and half size of each box
    for first, members in groups.items():
        text = plain(", ".join(members), 20)
        half = np.array([2.3 * max(map(len, text.splitlines())), 4.3 * len(text.splitlines())])
        offsets = _SIDES * (half + 3.0)
        overlap = half + taken[:, 2:] - np.abs(places[first] + offsets[:, np.newaxis] - taken[:, :2])
        offset = offsets[overlap.clip(0.0).prod(axis=2).sum(axis=1).round(3).argmin()]
        taken = np.vstack([taken, [*places[first] + offset, *half]])
        panel.annotate(
            text, points[first], tuple(offset), textcoords="offset points", size=7.5, ha="center", va="center"
        )
