"""The figures of a sensitivity analysis."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from ..cases.caveats import provenance
from ..display.numerals import compact
from ..display.style import GREY, LIMIT, fill, from_zero, label, name_rows, panels, plain, point
from .numbers import SensitivityNumbers
from .words import caption, verdict

MOST_BARS, MOST_PANELS = 25, 3


def plot_importance(found: SensitivityNumbers) -> Figure:
    """Draw which inputs matter, each with its 95% interval."""
    shown, note = found.indices.head(MOST_BARS), f"{verdict(found)} {provenance(found.results.settings)}"
    figure, (axes,) = panels(title=caption(found), note=note, size=(4.2, 0.5 + 0.3 * len(shown)), left=3.2)
    axes.barh(range(len(shown)), shown["importance"], 0.7, **fill(0))
    axes.hlines(range(len(shown)), shown["low"], shown["high"], color="black", linewidth=1.0)
    name_rows(axes, shown["input"].tolist(), 46)
    axes.set_xlim(left=0.0)
    morris = f"Mean size of Morris's effect over the input's range ({found.unit})"
    label(axes, x=morris if found.method == "morris" else "Sobol's total index: share of the variance")
    return figure


def plot_answers(found: SensitivityNumbers) -> Figure:
    """Draw the answer at every point against each of the inputs that matter most."""
    names = found.indices["input"].head(MOST_PANELS).tolist()
    figure, axes = panels(
        len(names),
        title=caption(found),
        note=provenance(found.results.settings),
        legend={"a point tried": point(0), "as the scenario stands": LIMIT},
        size=(3.0 if len(names) > 1 else 5.0, 2.4),
    )
    for panel, name in zip(axes, names, strict=True):
        places = found.points[name].to_numpy()
        if name in found.switches:
            choices, places = np.unique(places.astype(str), return_inverse=True)
            panel.set_xticks(range(len(choices)), [plain(choice) for choice in choices])
            panel.set_xlim(-0.5, len(choices) - 0.5)
        else:
            panel.xaxis.set_major_formatter(FuncFormatter(lambda value, _: compact(value)))
        panel.plot(places, found.points["answer"], alpha=0.35, markersize=4, **point(0))
        panel.axhline(found.as_it_stands, **LIMIT)
        panel.axhline(0.0, color=GREY, linewidth=0.8)
        label(panel, y=found.unit, x=name)
        from_zero(panel)
    return figure
