"""The figure of the long run."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from ...scenarios.inputs.settings import Settings
from ..cases.caveats import provenance
from ..display.style import from_zero, label, line, panels
from .numbers import Consolidation
from .series import long_run_series


def plot_long_run(numbers: Consolidation, cases: Sequence[str], settings: Settings) -> Figure:
    """Draw the fleet's size, jobs, concentration and share prices in each case."""
    series, styles = long_run_series(numbers, settings.currency), {c: line(i, turns=True) for i, c in enumerate(cases)}
    note = "Lines are means over replicates. " * (numbers.years["replicate"].nunique() > 1) + provenance(settings)
    figure, axes = panels(len(series), 2 if len(series) == 4 else 3, title="The long run", note=note, legend=styles)
    for panel, (title, unit, yearly) in zip(axes, series, strict=True):
        for case, own in yearly.groupby("case", sort=False):
            # Sales leave fishing as it is under leasing, so a dashed line must show on top of a later solid one.
            panel.plot(own.groupby("year")["value"].mean(), zorder=2 + cases.index(str(case)) % 2, **styles[str(case)])
        label(panel, title, unit, "Year")
        from_zero(panel)
    return figure
