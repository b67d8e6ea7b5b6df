"""Results in, answers out. Names are imported on first use."""

from .. import _on_first_use

_HOMES = {
    "dea_efficiency": "measures.dea",
    "mean_intervals": "measures.paired",
    "paired_differences": "measures.paired",
    "rank_cases": "outcomes",
}

__getattr__, __dir__ = _on_first_use(__name__, _HOMES, ("plots",))
