"""The figure of an adaptation, after Figure 8 of Thebaud et al. (2017)."""

from matplotlib.figure import Figure

from ..cases.caveats import provenance
from ..display.style import LIMIT, from_zero, label, line, panels, point
from .numbers import AdaptationNumbers


def plot_adaptation(adaptation: AdaptationNumbers) -> Figure:
    """Draw the gap of Eq. 8 against the multiplier, with its local minima, and below it the effort behind it."""
    curves = list(adaptation.curve.groupby("against", sort=False))
    figure, axes = panels(
        2 * len(curves),
        len(curves),
        title=adaptation.caption,
        note=provenance(adaptation.results.settings),
        legend={"discards banned": line(0), "no ban": LIMIT, "local minimum": point(1)},
        size=(3.3, 2.0),
    )
    for gap, effort, (against, curve) in zip(axes, axes[len(curves) :], curves, strict=False):
        minima = adaptation.minima.loc[adaptation.minima["against"] == against]
        for panel, column in ((gap, "gap"), (effort, "effort")):
            panel.plot(curve["multiplier"], curve[column], **line(0))
            panel.plot(minima["multiplier"], minima[column], **point(1))
        for place in minima.nsmallest(3, "gap").loc[:, ["multiplier", "gap"]].to_numpy():
            gap.annotate(f"{place[0]:.2f}", tuple(place), (0, 9), textcoords="offset points", ha="center", size=9)
        effort.plot(curve["multiplier"], curve["reference_effort"], **LIMIT)
        label(gap, f"Gap from: {against}", "days squared", "Multiplier on catchability")
        label(effort, "Effort of a mean vessel", "days", "Multiplier on catchability")
    for panel in axes:
        from_zero(panel)
    return figure
