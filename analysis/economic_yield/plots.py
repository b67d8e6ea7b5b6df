"""The figure of MEY, after Pascoe et al. (2020)."""

import numpy as np
from matplotlib.figure import Figure

from ..display.style import fill, label, name_rows, panels
from .numbers import EconomicYield


def plot_mey_effort(found: EconomicYield) -> Figure:
    """Return effort by metier and spawning biomass by stock, today and at MEY."""
    metiers, stocks = found.metiers, found.stocks[found.stocks["b_lim"] > 0]
    figure, (left, right) = panels(
        2,
        title=f"Maximum economic yield: {found.name}",
        note=" ".join(found.notes),
        left=2.0,
        legend={"Today": fill(3), "At MEY": fill(0)},
        size=(3.2, 0.8 + 0.24 * max(len(metiers), len(stocks))),
    )
    for offset, state, style in ((-0.2, "today", fill(3)), (0.2, "mey", fill(0))):
        left.barh(np.arange(len(metiers)) + offset, metiers[f"effort_{state}"], 0.4, **style)
        right.barh(np.arange(len(stocks)) + offset, stocks[f"b_{state}"] / stocks["b_lim"], 0.4, **style)
    right.axvline(1.0, color="black", linewidth=0.8)
    name_rows(left, metiers["metier"].tolist())
    name_rows(right, stocks["stock"].tolist())
    label(left, "Effort", x="Days a year")
    label(right, "Spawning biomass", x="Multiple of Blim")
    return figure
