"""What an adaptation found, as it is stored with its results."""

from pathlib import Path

from ...scenarios.errors import InputError
from ...scenarios.experiments import Results, open_results

EARNING = "discards earn"


class AdaptationNumbers:
    """What the table, sentences and plot of an `Adaptation` read."""

    def __init__(self, results: Results | str | Path) -> None:
        self.results = results = open_results(results)
        if results.analysis != "adapt":
            raise InputError(f"{results.folder or 'This run'} holds no finished adaptation.")
        self.fleet, self.stock, self.year = (results.details[key] for key in ("fleet", "stock", "year"))
        self.curve, self.minima = results.summaries["curve"], results.summaries["minima"]

    @property
    def caption(self) -> str:
        return (
            f"Multiplier on the catchability of {self.stock} by {self.fleet} that keeps its effort in year {self.year}"
        )
