"""What a sensitivity analysis stored, read back."""

from pathlib import Path

import pandas as pd

from ...scenarios.errors import InputError
from ...scenarios.experiments import Results, open_results
from .answers import MEASURES, Question


class SensitivityNumbers:
    """What the tables, sentences and plots of a `Sensitivity` read."""

    def __init__(self, results: Results | str | Path) -> None:
        self.results = open_results(results)
        if self.results.analysis != "sensitivity":
            raise InputError(f"These results are from `{self.results.analysis}`, and not from `sensitivity`.")
        details = self.results.details
        self.question, self.method = Question(details["measure"], details["effect"]), str(details["method"])
        self.indices: pd.DataFrame = self.results.summaries["indices"]  # a row for each input, the greatest first
        self.points: pd.DataFrame = self.results.summaries["points"]  # each input's value, and the `answer`
        self.as_it_stands = float("nan" if details["as_it_stands"] is None else details["as_it_stands"])
        self.trifle, self.notes = float(details["trifle"]), list(details["notes"])
        self.switches: list[str] = details["switches"]  # the inputs that have choices, and no range

    @property
    def unit(self) -> str:
        return MEASURES[self.question.measure][1] or self.results.settings.currency

    @property
    def signs(self) -> pd.Series:
        """Of each point that has an answer: 1, -1, or 0 if it is within rounding of zero."""
        answers = self.points["answer"].dropna()
        return (answers > self.trifle).astype(int) - (answers < -self.trifle).astype(int)

    @property
    def sign_holds(self) -> bool:
        """Whether the answer is never above zero at one point and below it at another."""
        signs = self.signs.tolist() + [(self.as_it_stands > self.trifle) - (self.as_it_stands < -self.trifle)]
        return not (1 in signs and -1 in signs)
