"""Trials as a scenario, and its vessels' days from the year loop."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, Literal

import numpy as np
import pandas as pd

from ...agents import RunError
from ...arrays import Floats
from ...scenarios.errors import InputWarning
from ...scenarios.experiments import run
from ...scenarios.experiments.experiment import Measure
from ...scenarios.inputs.settings import FORMAT
from ...scenarios.model import FisheryModel
from ..conditioning.importing.assembly import through_files
from .trials import Trials

MANY_ROWS = 10_000  # With fewer, a grid is done before a second process has started.


class Predictor:
    """With no quota and no stock to deplete, vessels do not affect each other. So one year of one scenario holds every
    trial as a vessel of its own, and one static stock, priced at 1, stands for all that a day earns.
    """

    def __init__(self, trials: Trials, costs: pd.DataFrame, workers: int | Literal["auto"]) -> None:
        """`costs` has the variable_cost and crew_share of each row of the trials that has effort to start from."""
        self.trials = trials
        self._workers: int | Literal["auto"] = 1 if workers == "auto" and len(trials.rows) < MANY_ROWS else workers
        rows = trials.rows.assign(vessel=trials.trial, metier=pd.factorize(trials.rows["metier"], sort=True)[0])
        rows = rows.loc[rows["effort"] > 0].join(costs)
        rows = rows.assign(stock="all", catchability=rows["revenue"] / rows["effort"])
        margins = rows["revenue"] * (1.0 - rows["crew_share"]) - rows["variable_cost"] * rows["effort"]
        self.usual_margin = float(margins.abs().sum() / rows["effort"].sum())  # money a day
        tables = {
            "stocks": pd.DataFrame({"stock": ["all"], "model": "static", "price": 1.0}),
            "vessels": rows.drop_duplicates("vessel").loc[:, ["vessel", "crew_share"]],
            "activity": rows.loc[:, ["vessel", "metier", "effort", "variable_cost"]],
            "catch_rates": rows.loc[:, ["vessel", "metier", "stock", "catchability", "multiplier"]],
        }
        settings = {"format": FORMAT, "years": 1, "behaviour": {"model": "calibrated"}}
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            self._scenario = through_files(settings, tables)
        self._fished = (trials.rows["effort"] > 0).to_numpy()

    def days(self, overrides: Sequence[Mapping[str, Any]]) -> Floats:
        """Return the days (overrides, row of the trials)."""
        return self._run(overrides, np.asarray)

    def losses(self, overrides: Sequence[Mapping[str, Any]]) -> Floats:
        """Return the loss (overrides, vessel)."""
        return self._run(overrides, self.trials.loss)

    def _run(self, overrides: Sequence[Mapping[str, Any]], summarise: Callable[[Floats], Floats]) -> Floats:
        cases = {str(number): keys for number, keys in enumerate(overrides)}
        measure = Measure(partial(_summary, self._fished, summarise), agents=False)
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            results = run(self._scenario, cases=cases, tables=[], workers=self._workers, measure=measure)
        for failure in results.failures.itertuples():
            raise RunError(f"The hindcast failed at {cases[str(failure.case)]}: {failure.error}")
        table = results.read("summary", ["case", "value"])
        order = np.argsort(table["case"].astype(int).to_numpy(), kind="stable")
        return table["value"].to_numpy()[order].reshape(len(cases), -1)


def _summary(fished: np.ndarray, summarise: Callable[[Floats], Floats], model: FisheryModel) -> dict[str, Any]:
    """Vessels and metiers are named by numbers in the trials' order, which is therefore the fleet's too."""
    days = np.zeros(len(fished))
    days[fished] = model.fleet.last_effort
    return {"summary": {"value": summarise(days)}}
