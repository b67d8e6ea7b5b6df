"""Who leased to whom: ribbons from the fleets that let quota to those that took it."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...scenarios.errors import InputError
from ..cases.caveats import provenance
from ..cases.tallies import summed
from ..display.numerals import decimals_for, fixed
from ..display.palette import GREY
from ..display.style import Style, colour, panels, plain
from .numbers import ComparisonNumbers

MOST_CASES, MOST_FLEETS, MOST_QUOTAS = 6, 9, 6  # Lesser fleets and quotas are pooled.
OTHER_FLEETS, OTHER_QUOTAS = "other fleets", "other quotas"
LONGEST_NAME = 20
_GAP = 0.07  # between fleets, as a share of the tonnes of the busiest case


def plot_leases(comparison: ComparisonNumbers) -> Figure:
    """Draw who leased to whom in a mean year. Ribbons are as wide as their tonnes, on one scale in all cases."""
    leases = comparison.leases
    if leases.empty:
        raise InputError("No quota was leased in these cases, or the trades table was not kept. See --tables.")
    traded = list(leases["case"].unique())
    cases, tonnes = traded[:MOST_CASES], leases["tonnes"]
    quotas = _largest(tonnes.groupby(leases["stock"]).sum(), MOST_QUOTAS)
    dealt = pd.concat(tonnes.groupby(leases[side]).sum() for side in ("seller", "buyer"))
    fleets = _largest(dealt.groupby(level=0).sum(), MOST_FLEETS)
    pooled = {side: leases[side].where(leases[side].isin(fleets), OTHER_FLEETS) for side in ("seller", "buyer")}
    pooled["stock"] = leases["stock"].where(leases["stock"].isin(quotas), OTHER_QUOTAS)
    flows = summed(leases.assign(**pooled), ["case", "seller", "buyer", "stock"])

    styles = {name: {"facecolor": colour(k), "alpha": 0.75} for k, name in enumerate(quotas)}
    styles |= {OTHER_QUOTAS: {"facecolor": "0.7", "alpha": 0.75}} if leases["stock"].nunique() > len(quotas) else {}
    note = "Tonnes in a mean year. A ribbon between a fleet and itself is trade among its own vessels. "
    note += f"The first {len(cases)} of {len(traded)} cases with trade. " * (cases != traded)
    figure, axes = panels(
        len(cases),
        2,
        title="Who leased to whom",
        note=note + provenance(comparison.results.settings),
        legend=styles,
        size=(2.2, 2.2 + 0.22 * len(fleets)),
        left=1.9,
        right=1.9,
        top=0.15,
    )
    most = flows.groupby("case")["tonnes"].sum().max()
    for panel, case in zip(axes, cases, strict=True):
        _draw(panel, flows.loc[flows["case"] == case], [*fleets, OTHER_FLEETS], styles, _GAP * most)
        panel.set(xlim=(-0.03, 1.03), ylim=(most * (1 + _GAP * (len(dealt.index.unique()[: MOST_FLEETS + 1]) - 1)), 0))
        panel.set_title(plain(case, 60), size=10, y=1.0, pad=18, weight="bold")
        panel.set_axis_off()
    return figure


def _largest(tonnes: pd.Series, most: int) -> list[str]:
    return list(tonnes.sort_values(ascending=False, kind="stable").index[:most])


def _draw(axes: Axes, flows: pd.DataFrame, fleets: list[str], styles: Mapping[str, Style], gap: float) -> None:
    ranks = flows.assign(
        seller=flows["seller"].map(fleets.index),
        buyer=flows["buyer"].map(fleets.index),
        stock=flows["stock"].map(list(styles).index),
    )
    tops, decimals = [], decimals_for(flows["tonnes"].sum(), 3)
    for x, side, other, heading in ((0, "seller", "buyer", "Leased out by"), (1, "buyer", "seller", "Leased in by")):
        stacked = ranks.sort_values([side, other, "stock"])
        top = stacked["tonnes"].cumsum() - stacked["tonnes"] + gap * (stacked[side].rank(method="dense") - 1)
        tops.append(top.reindex(flows.index))
        beside = {"x": 0.5 + (x - 0.5) * 1.12, "ha": "left" if x else "right", "size": 8.5}
        axes.text(y=-0.3 * gap, s=heading, va="bottom", color=GREY, **beside)
        for name, own in flows.groupby(side):
            start, total = tops[-1][own.index].min(), own["tonnes"].sum()
            axes.plot([x, x], [start, start + total], color="black", lw=4, solid_capstyle="butt")
            shown = str(name) if len(str(name)) <= LONGEST_NAME else f"{str(name)[: LONGEST_NAME - 3]}..."
            axes.text(y=start + total / 2, s=plain(f"{shown}  {fixed(total, decimals)} t"), va="center", **beside)
    across = np.linspace(0, 1, 30)
    for stock, tonnes, start, end in zip(flows["stock"], flows["tonnes"], *tops, strict=True):
        edge = start + (end - start) * across**2 * (3 - 2 * across)
        axes.fill_between(across, edge, edge + tonnes, linewidth=0, **styles[stock])
