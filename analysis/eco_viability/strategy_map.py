"""A quantity over the grid of strategies: a map for two stocks, a curve for one."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import BoundaryNorm, ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ..display import style
from ..display.numerals import compact
from ..display.palette import COLOURS
from .numbers import ViabilityNumbers
from .probabilities import MAX_NER, MAX_VIAB

BASE_YEAR, SPACE = "Base year", "Eco-viable space"
MARKS: dict[str, dict[str, Any]] = {
    name: {"marker": marker, "markersize": size, "markerfacecolor": fill, "markeredgecolor": edge, "linestyle": "none"}
    for name, marker, size, fill, edge in (
        (BASE_YEAR, "s", 6, "black", "white"),
        (MAX_NER, "o", 11, COLOURS[1], "white"),
        (MAX_VIAB, "^", 9, COLOURS[5], "black"),
    )
}
_REFERENCES = {"f_msy": ("F at MSY", (0, (5, 3))), "f20": ("F at 20% of unfished biomass", (0, (1, 2)))}
_OUTLINE: dict[str, Any] = {"color": "black", "linewidth": 2.2}
_OUTSIDE = "0.93"


class StrategyMap:
    """Further stocks than two are held at their F in Max Viab, or else at the likeliest to be viable."""

    def __init__(self, viability: ViabilityNumbers) -> None:
        self._viability, grid, targets = viability, viability.grid, viability.targets
        self._stocks = ([stock for stock in targets if len(targets[stock]) > 1] or list(targets))[:2]
        chosen = grid["case"].isin(viability.strategies["case"].tail(1))
        anchor = grid.iloc[int(np.argmax(chosen + grid["p_viable"] * grid["in_domain"]))]
        self._held = {stock: anchor[f"f_{stock}"] for stock in targets if stock not in self._stocks}
        self._shown = np.all([grid[f"f_{s}"] == f for s, f in self._held.items()] or [grid["runs"] >= 0], axis=0)
        self._edges = [_edges(targets[stock]) for stock in self._stocks]
        self._is_curve = len(self._stocks) == 1

    def panels(
        self, count: int, columns: int, title: str, legend: Mapping[str, Any] | None = None, note: str = ""
    ) -> tuple[Figure, list[Axes]]:
        entries = dict(legend or {})
        if self._cells("eco_viable").any():
            entries[SPACE] = {"facecolor": "none", "edgecolor": "black", "linewidth": 2.2}
        entries |= {name: MARKS[name] for name in self._marks()}
        for key, _, _ in self._references():
            entries[_REFERENCES[key][0]] = {"color": "0.25", "linewidth": 1.0, "linestyle": _REFERENCES[key][1]}
        uptake, count_run = self._viability.results.settings.viability.uptake, self._viability.results.replicates
        notes = [
            f"Grey: outside the operating domain, as less than {uptake:.0%} of a TAC is caught.",
            f"Replicates: {count_run}.",
            *(f"Target F of {stock} is held at {f:g}." for stock, f in self._held.items()),
        ]
        note = " ".join([*notes, note])
        return style.panels(count, columns, title=title, note=note, legend=entries, size=(3.3, 2.7), right=0.8)

    def draw(self, axes: Axes, column: str, title: str, limits: tuple[float, float] | None = None) -> None:
        """Show a column of the grid within the operating domain."""
        values = np.ma.masked_invalid(np.where(self._cells("in_domain"), self._cells(column), np.nan))
        is_count = pd.api.types.is_integer_dtype(self._viability.grid[column])
        if self._is_curve:
            if limits:
                axes.set_ylim(limits[0] - 0.05, limits[1] + 0.05)
            elif is_count:
                axes.set_ylim(0, 1.1 * self._cells(column).max() + 0.5)
                axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
            axes.plot(self._viability.targets[self._stocks[0]], self._cells(column)[0], marker=".", **style.line(0))
            self._bands(axes, np.where(self._cells("in_domain")[0], "none", _OUTSIDE))
        else:
            axes.set_facecolor(_OUTSIDE)
            if values.count():
                self._shade(axes, values, limits or (values.min(), values.max()), is_count)
        self._annotate(axes, title, self._cells(column)[0])

    def paint(self, axes: Axes, outcomes: pd.Series, colours: Mapping[str, str], title: str) -> None:
        """Show each strategy in the colour of its outcome."""
        codes = self._arranged(pd.Index(list(colours)).get_indexer(pd.Index(outcomes)))
        if self._is_curve:
            self._bands(axes, np.array(list(colours.values()))[codes[0]])
            axes.set(yticks=[], ylim=(0, 1))
        else:
            axes.pcolormesh(*self._edges, codes, cmap=ListedColormap(list(colours.values())), vmin=0, vmax=len(colours))
        self._annotate(axes, title, np.full(codes.shape[1], 0.5))

    def _cells(self, column: str) -> np.ndarray:
        return self._arranged(self._viability.grid[column].to_numpy())

    def _arranged(self, values: np.ndarray) -> np.ndarray:
        """Return the strategies shown as an array (second stock, first stock)."""
        return values[self._shown].reshape(len(self._edges[0]) - 1, -1).T

    def _shade(self, axes: Axes, values: np.ndarray, limits: tuple[float, float], is_count: bool) -> None:
        colours, (low, high) = colormaps[style.SEQUENTIAL], limits
        if is_count and high - low < 12:
            norm = BoundaryNorm(np.arange(low - 0.5, high + 1.0), colours.N)
        else:
            norm = Normalize(low, high) if high - low > 1e-9 * abs(high) else Normalize(low - 0.5, high + 0.5)
        mesh, box = axes.pcolormesh(*self._edges, values, cmap=colours, norm=norm), axes.get_position()
        scale = axes.figure.add_axes((box.x1 + 0.03 * box.width, box.y0, 0.04 * box.width, box.height))
        ticks = MaxNLocator(5, integer=is_count, min_n_ticks=1)
        axes.figure.colorbar(mesh, scale, ticks=ticks, format=FuncFormatter(lambda value, _: compact(value, 4)))
        scale.minorticks_off()
        scale.tick_params(labelsize=8.5)

    def _bands(self, axes: Axes, colours: np.ndarray) -> None:
        for left, right, colour in zip(self._edges[0], self._edges[0][1:], colours, strict=False):
            axes.axvspan(left, right, facecolor=str(colour), zorder=0)

    def _annotate(self, axes: Axes, title: str, curve: np.ndarray) -> None:
        names = [f"Target F, {stock}" for stock in self._stocks]
        style.label(axes, title, "" if self._is_curve else names[1], names[0])
        axes.grid(False)
        halo = [withStroke(linewidth=2.0, foreground="white", alpha=0.7)]
        for key, axis, f in self._references():
            rule = axes.axhline if axis else axes.axvline
            rule(f, color="0.25", linewidth=1.0, linestyle=_REFERENCES[key][1], path_effects=halo)
        across, up = self._edges[0], np.array([0.0, 1.0]) if self._is_curve else self._edges[1]
        outline = LineCollection(_border(self._cells("eco_viable"), across, up), capstyle="projecting", **_OUTLINE)
        outline.set(transform=axes.get_xaxis_transform() if self._is_curve else axes.transData, clip_on=False, zorder=3)
        axes.add_collection(outline, autolim=False)
        for name, point in self._marks().items():
            height = (
                np.interp(point[0], self._viability.targets[self._stocks[0]], curve) if self._is_curve else point[1]
            )
            axes.plot(point[0], height, zorder=4 + (name == BASE_YEAR), **MARKS[name])
        axes.set_xlim(across[0], across[-1])
        if not self._is_curve:
            axes.set_ylim(up[0], up[-1])

    def _marks(self) -> dict[str, list[Any]]:
        points = {BASE_YEAR: [self._viability.reference_points[stock]["base_f"] for stock in self._stocks]}
        for row in self._viability.strategies.to_dict("records"):
            if all(row[f"f_{stock}"] == f for stock, f in self._held.items()):
                points[row["strategy"]] = [row[f"f_{stock}"] for stock in self._stocks]
        return {name: point for name, point in points.items() if all(map(self._is_in_view, range(2), point))}

    def _references(self) -> list[tuple[str, int, Any]]:
        points = [self._viability.reference_points[stock] for stock in self._stocks]
        lines = [(key, axis, each[key]) for key in _REFERENCES for axis, each in enumerate(points)]
        return [line for line in lines if self._is_in_view(*line[1:])]

    def _is_in_view(self, axis: int, f: float | None) -> bool:
        return f is not None and self._edges[axis][0] <= f <= self._edges[axis][-1]


def _edges(centres: list[float]) -> np.ndarray:
    if len(centres) == 1:
        return centres[0] + np.array([-0.01, 0.01])
    padded = np.pad(centres, 1, "reflect", reflect_type="odd")
    return np.maximum((padded[1:] + padded[:-1]) / 2.0, 0.0)  # F is never negative.


def _border(inside: np.ndarray, x: np.ndarray, y: np.ndarray) -> list[Any]:
    """Return the sides of cells that have the space on one hand only."""
    upright = np.argwhere(np.diff(np.pad(inside, ((0, 0), (1, 1))), axis=1))
    level = np.argwhere(np.diff(np.pad(inside, ((1, 1), (0, 0))), axis=0))
    sides = [[(x[i], y[j]), (x[i], y[j + 1])] for j, i in upright]
    return sides + [[(x[i], y[j]), (x[i + 1], y[j])] for j, i in level]
