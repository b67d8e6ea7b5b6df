"""What a viability analysis found, as it is stored with its results."""

from pathlib import Path

import pandas as pd

from ...scenarios.errors import InputError
from ...scenarios.experiments import Results, open_results
from .probabilities import UNDERCAUGHT

_FAULTS = {
    UNDERCAUGHT: "TAC of {} undercaught",
    "biological": "{} below its limit",
    "short_term": "operating costs not covered",
    "long_term": "capital costs not covered",
    "crew": "wages too low",
    "consumer": "fish too dear",
    "": "eco-viable",
}


class ViabilityNumbers:
    """What the plots of a `Viability` read."""

    def __init__(self, results: Results | str | Path) -> None:
        self.results = results = open_results(results)
        if results.analysis != "viability":
            raise InputError(f"{results.folder or 'This run'} holds no finished viability analysis.")
        self.grid = results.summaries["grid"]  # a row for each strategy
        self.strategies = results.summaries["strategies"]  # Max NER and Max Viab, if any strategy is eco-viable
        self.differences = results.summaries["differences"]  # Max Viab less Max NER, with 95% intervals
        self.stocks = results.summaries["stocks"]  # by strategy and stock
        self.vessels = results.summaries["vessels"]  # by strategy and vessel, bar those that never fished
        self.targets: dict[str, list[float]] = results.details["targets"]  # the grid's F, by stock
        self.reference_points: dict[str, dict[str, float | None]] = results.details["reference_points"]

    def verdict(self) -> str:
        """Return a sentence on how many strategies are feasible and eco-viable."""
        return (
            f"Strategies tried: {len(self.grid):,}. In the operating domain: {self.grid['in_domain'].sum():,}. "
            f"Eco-viable: {self.grid['eco_viable'].sum():,}, with a probability of at least "
            f"{100 * self.results.settings.viability.probability:g}%."
        )

    def outcomes(self) -> pd.Series:
        """Return, for each row of `grid`, what binds it in words, or "eco-viable"."""
        pairs = zip(self.grid["binding"], self.grid["binding_stock"], strict=True)
        return pd.Series([_FAULTS[binding].format(stock) for binding, stock in pairs], name="outcome")

    def binding(self) -> pd.DataFrame:
        """Return how many strategies each constraint is the first to rule out."""
        return self.outcomes().value_counts().rename("strategies").reset_index()
