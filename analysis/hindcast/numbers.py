"""A hindcast's figures: fitted values, predictions, and scores against the same as last year."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Floats
from .fitting import TAILS, resampled
from .trials import Trials

BASELINE, BLEND = "last_year", "blend"  # the predictions that need no model
UNFITTED = {"calibrated_default": "calibrated", "metier_default": "metier"}  # what a scenario gets without a fit


@dataclass(repr=False)
class HindcastNumbers:
    """What the tables, sentences and plot of a `Hindcast` read."""

    fitted_years: range
    scored_years: range
    told: str  # what the model knew of each predicted year
    chosen: str  # the behaviour that did best in the fitted years
    overrides: dict[str, Any]  # its fitted values
    parameters: pd.DataFrame  # prediction, parameter, and its value with a 95% interval from low to high
    scores: pd.DataFrame  # a row for each prediction: see `scores_of`
    years: pd.DataFrame  # year, prediction, misplaced, error
    predictions: pd.DataFrame  # year, fleet, vessel, metier, the effort observed, and a column for each prediction
    notes: list[str]

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        return {name: getattr(self, name) for name in ("parameters", "scores", "years", "predictions")}


def scores_of(
    fitted: Trials, scored: Trials, fits: Mapping[str, Floats], predictions: Mapping[str, Floats], seed: int
) -> pd.DataFrame:
    """Return shares of the effort observed.

    They are what is `misplaced` among each vessel's metiers, in the fitted years and in the scored; the `gain`, or how
    much less that is than the baseline's, with a 95% interval from resampling vessels; and the `error` in days.
    """
    days = scored.by_vessel(scored.totals(scored.observed))
    draws, rows = resampled(len(days), seed), []
    for name, predicted in predictions.items():
        gains = scored.by_vessel(scored.misplaced(predictions[BASELINE]) - scored.misplaced(predicted))
        low, high = np.quantile((draws @ gains) / (draws @ days), TAILS)
        rows.append(
            {
                "prediction": name,
                "misplaced_in_fit": fitted.misplaced(fits[name]).sum() / fitted.observed.sum(),
                "misplaced": scored.misplaced(predicted).sum() / days.sum(),
                "gain": gains.sum() / days.sum(),
                "low": low,
                "high": high,
                "error": scored.error(predicted).sum() / days.sum(),
            }
        )
    return pd.DataFrame(rows)


def by_year(trials: Trials, predictions: Mapping[str, Floats]) -> pd.DataFrame:
    days, years = np.bincount(trials.year, trials.totals(trials.observed)), trials.rows["year"].unique()
    return pd.concat(
        pd.DataFrame(
            {
                "year": years,
                "prediction": name,
                "misplaced": np.bincount(trials.year, trials.misplaced(predicted)) / days,
                "error": np.bincount(trials.year, trials.error(predicted)) / days,
            }
        )
        for name, predicted in predictions.items()
    )
