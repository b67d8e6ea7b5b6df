"""The figure of a hindcast."""

from matplotlib.figure import Figure

from ..display.style import GREY, LIMIT, from_zero, label, line, name_rows, panels, point
from .numbers import BASELINE, UNFITTED, HindcastNumbers
from .words import NAMES, caption, span


def plot_hindcast(found: HindcastNumbers) -> Figure:
    """Draw the effort misplaced in each year, and each prediction's gain over the same as last year."""
    others = found.scores.loc[~found.scores["prediction"].isin([BASELINE, *UNFITTED])]
    styles = {BASELINE: LIMIT} | {name: line(place, turns=True) for place, name in enumerate(others["prediction"])}
    legend = {NAMES.get(name, name): style for name, style in styles.items()}
    figure, (left, right) = panels(2, title=caption(found), note=found.told, legend=legend, size=(3.4, 2.4), left=1.3)
    for name, style in styles.items():
        years = found.years.loc[found.years["prediction"] == name]
        left.plot(years["year"], 100.0 * years["misplaced"], marker=".", **style)
    left.axvspan(found.scored_years[0] - 0.5, found.scored_years[-1] + 0.5, color="0.94", zorder=0)
    label(left, "Misplaced effort (scored years shaded)", "% of effort", "Year")
    from_zero(left)
    for place, (gain, low, high) in enumerate(100.0 * others[["gain", "low", "high"]].to_numpy()):
        right.plot([low, high], [place, place], **line(place))
        right.plot(gain, place, **point(place))
    right.axvline(0.0, color=GREY, linewidth=0.8)
    name_rows(right, list(legend)[1:], 14)
    label(right, f"Gain over last year's shares, {span(found.scored_years)}", x="Points, with the 95% interval")
    return figure
