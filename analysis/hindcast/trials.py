"""A trial is one vessel in one predicted year: where it starts from, what it is told, and what it really did."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Floats, Ints
from ...scenarios.errors import InputError
from ..conditioning.importing.activity import ACTIVITY
from .history import History

MOST_CHANGE = 3.0  # times, in a price or a catch rate in one year: beyond it, a few tonnes are speaking for a species


class Trials(NamedTuple):
    """`rows` has a row for each metier that a trial starts with or ends with, in order of year, vessel and metier.

    Its columns are year, fleet, vessel and metier; the days `last_year`, the `effort` to start from and the days
    `observed`; the `revenue` of that effort; and the `multiplier` on revenue a day of which the vessel is told.
    """

    rows: pd.DataFrame
    trial: Ints  # of each row
    vessel: Ints  # of each trial
    year: Ints  # of each trial, from zero
    observed: Floats  # of each row

    def totals(self, effort: Floats) -> Floats:
        return np.bincount(self.trial, effort)

    def by_vessel(self, of_trials: Floats) -> Floats:
        return np.bincount(self.vessel, of_trials)

    def misplaced(self, predicted: Floats) -> Floats:
        """Return each trial's days in the wrong metier, had its days in all been known. Port misplaces them all."""
        real, planned = self.totals(self.observed), self.totals(predicted)
        scale = np.divide(real, planned, out=np.zeros(len(real)), where=planned > 0)
        return np.where(planned > 0, self.totals(np.abs(predicted * scale[self.trial] - self.observed)) / 2.0, real)

    def error(self, predicted: Floats) -> Floats:
        """Return each trial's sum of absolute errors in days."""
        return self.totals(np.abs(predicted - self.observed))

    def loss(self, predicted: Floats) -> Floats:
        """Return what a fit minimises for each vessel: days in the wrong metier, plus days given to the wrong vessel.

        Each year's days in all are taken as known. A year that is bad for all would otherwise pass for many vessels'
        separate evidence.
        """
        real, planned = self.totals(self.observed), self.totals(predicted)
        scale = np.bincount(self.year, real) / np.maximum(np.bincount(self.year, planned), 1e-100)
        return self.by_vessel(self.misplaced(predicted) + np.abs(planned * scale[self.year] - real) / 2.0)


def make_trials(history: History, years: range, catch_rates: bool, memory: float = 0.0) -> Trials:
    """Return a trial for each vessel that fished in one of `years` and earned something in the year before.

    `memory` is the weight of the year before last in the days that it starts from.
    """
    rows = pd.concat([_one_year(history, year, catch_rates, memory) for year in years], ignore_index=True)
    if rows.empty:
        raise InputError(
            f"No vessel fished in two years running from {years[0] - 1} to {years[-1]}. Do names change between years?"
        )
    trial = rows.groupby(["year", "vessel"], sort=False).ngroup().to_numpy()
    firsts = rows.drop_duplicates(["year", "vessel"])
    vessel, year = (pd.factorize(firsts[key], sort=True)[0] for key in ("vessel", "year"))
    return Trials(rows, trial, vessel, year, rows["observed"].to_numpy())


def _one_year(history: History, year: int, catch_rates: bool, memory: float) -> pd.DataFrame:
    effort = history.effort.set_index(ACTIVITY)
    now, last, earlier = (effort.loc[effort["year"] == year - back, "effort"] for back in range(3))
    sold, last_sold, earlier_sold = (history.landings.loc[history.landings["year"] == year - back] for back in range(3))
    value = last_sold.groupby(ACTIVITY)["value"].sum()
    told = last_sold.assign(value=last_sold["value"] * _changes(last_sold, sold, last, now, catch_rates))
    columns = {
        "last_year": last,
        "earlier": earlier,
        "observed": now,
        "a_day": value / last,
        "earlier_a_day": earlier_sold.groupby(ACTIVITY)["value"].sum() / earlier,
        "multiplier": told.groupby(ACTIVITY)["value"].sum() / value,
    }
    rows = pd.concat(columns, axis=1).sort_index().fillna({"multiplier": 1.0}).fillna(0.0)
    sums = rows.groupby("vessel").transform("sum")
    weight = memory * (sums["earlier"] > 0)
    rows["effort"] = (1.0 - weight) * rows["last_year"] + weight * rows["earlier"]
    rows["revenue"] = rows["effort"] * rows["a_day"].where(rows["last_year"] > 0, rows["earlier_a_day"])
    kept = (sums["a_day"] > 0) & (sums["observed"] > 0) & (rows["effort"] + rows["observed"] > 0)
    rows = rows.loc[kept].reset_index()
    fleets = effort.loc[effort["year"] == year - 1].groupby("vessel")["fleet"].min()
    rows = rows.assign(year=year, fleet=rows["vessel"].map(fleets))
    return rows.loc[:, ["year", "fleet", *ACTIVITY, "last_year", "effort", "observed", "revenue", "multiplier"]]


def _changes(
    last_sold: pd.DataFrame, sold: pd.DataFrame, last_days: pd.Series, days: pd.Series, catch_rates: bool
) -> Floats:
    """Return for each row of `last_sold` how the species' price, and perhaps its catch rate, changed for other vessels.

    Both compare each vessel-metier with itself, so that a shift of effort between them changes neither.
    """
    both = last_sold.merge(sold.drop(columns="year"), "left", [*ACTIVITY, "species"], suffixes=("_before", ""))
    both = both.join((days / last_days).rename("growth"), ACTIVITY).fillna({"landings": 0, "value": 0, "growth": 0})
    at_old_price = (both["value"] > 0) * both["landings"] * both["value_before"] / both["landings_before"]
    change = _among_others(both, both["value"] * (both["value_before"] > 0), at_old_price)
    if catch_rates:
        change *= _among_others(both, both["landings"], both["landings_before"] * both["growth"])
    return change


def _among_others(rows: pd.DataFrame, new: pd.Series, old: pd.Series) -> Floats:
    """Return the sum of `new` over that of `old`, for each row's species and all vessels but its own; or else 1."""
    amounts = pd.DataFrame({"new": new, "old": old})
    whole = amounts.groupby(rows["species"]).transform("sum")
    others = whole - amounts.groupby([rows["species"], rows["vessel"]]).transform("sum")
    ratio = (others["new"] / others["old"]).where((others > 1e-9 * whole).all(axis=1), 1.0)
    return ratio.clip(1.0 / MOST_CHANGE, MOST_CHANGE).to_numpy(copy=True)
