"""The figures of the advice, after those of ICES's Working Group on Mixed Fisheries."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from ..cases.caveats import provenance
from ..display.style import GREY, LIMIT, Style, fill, label, name_rows, panels, plain, point
from .cases import MAX, MIN, PLAN, TRADE
from .numbers import AdviceNumbers
from .words import caption, shown_cases

MOST_QUOTAS, MOST_FLEETS = 40, 80
_TAC: Style = LIMIT | {"color": "black"}


def plot_catches(found: AdviceNumbers) -> Figure:
    """Draw each quota's catch by scenario, against its TAC."""
    cases, quotas = shown_cases(found), list(found.quotas.groupby("quota", sort=False))
    figure, axes = panels(
        min(len(quotas), MOST_QUOTAS),
        4,
        title=f"{caption(found)}: catch against each TAC",
        note=provenance(found.results.settings),
        legend={"fleets keep their mix": fill(0), "fleets plan": fill(2), "beyond the TAC": fill(1), "TAC": _TAC},
        size=(1.9 if len(quotas) > 2 else 4.2, 1.4),
        left=1.1,
    )
    for panel, (quota, rows) in zip(axes, quotas, strict=False):
        rows = rows.set_index("case").reindex(cases)
        within = rows[["catch", "tac"]].min(axis=1).to_numpy()
        colours = [fill(2 if case in (PLAN, TRADE) else 0)["facecolor"] for case in cases]
        panel.barh(range(len(cases)), within, 0.7, color=colours)
        panel.barh(range(len(cases)), rows["catch"] - within, 0.7, left=within, **fill(1))
        panel.vlines(rows["tac"], np.arange(len(cases)) - 0.5, np.arange(len(cases)) + 0.5, **_TAC)
        name_rows(panel, cases, 14)
        panel.locator_params(axis="x", nbins=3)
        panel.set_xlim(0.0, 1.05 * max(rows["catch"].max(), rows["tac"].max()) or 1.0)
        label(panel, f"{quota}{'' if quota in found.restrictive else ' (not restrictive)'}", x="Tonnes")
    return figure


def plot_limits(found: AdviceNumbers) -> Figure:
    """Draw the effort at which each fleet meets its most and its least limiting quota."""
    limits = found.limits.head(MOST_FLEETS).fillna({"most_limiting": "", "least_limiting": ""})
    cut = f"The first {len(limits)} of {len(found.limits):,} fleets. " * (len(limits) < len(found.limits))
    figure, (axes,) = panels(
        title=f"{caption(found)}: what limits each fleet",
        note=cut + provenance(found.results.settings),
        legend={"most limiting quota (min)": point(1), "least limiting (max)": point(0), "status quo": LIMIT},
        size=(5.5, 0.5 + 0.22 * len(limits)),
        left=2.0,
    )
    rows, reach = np.arange(len(limits)), max(float(limits[MAX].max()), 1.0)
    axes.hlines(rows, limits[MIN], limits[MAX], color="0.8")
    axes.axvline(1.0, **LIMIT)
    for case, column, side in ((MAX, "least_limiting", 1), (MIN, "most_limiting", -1)):
        axes.plot(limits[case], rows, markersize=5, **point(int(side < 0)))
        for row, (effort, quota) in enumerate(zip(limits[case], limits[column], strict=True)):
            place: Style = {"textcoords": "offset points", "ha": "left" if side > 0 else "right", "va": "center"}
            axes.annotate(plain(quota), (effort, row), (6 * side, 0), size=7.5, color=GREY, **place)
    name_rows(axes, limits["fleet"].tolist())
    axes.set_xlim(float(limits[MIN].min()) - 0.3 * reach, 1.3 * reach)
    axes.set_xticks([tick for tick in axes.get_xticks() if 0.0 <= tick <= 1.3 * reach])
    axes.xaxis.set_major_formatter(PercentFormatter(1.0, 0))
    label(axes, x="Effort, as a share of status quo")
    return figure
