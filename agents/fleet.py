"""Every vessel's state, in arrays: a row for each vessel, and a row for each vessel-metier pair, or *activity*."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import get_args

import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

from ..stocks.biology import Flags, Floats, Ints, Records, record
from .settings import BehaviourName

BEHAVIOURS: tuple[str, ...] = get_args(BehaviourName)
QUADRATIC, METIER, DYNAMIC, RECURSIVE = range(4)

VESSEL = record(
    whole="fleet sector behaviour first_activity end_activity",
    real="fixed_cost capital_cost quadratic_cost capacity crew_share marketing_share crew alpha",
    flags="active",
)
ACTIVITY = record(whole="vessel metier", real="variable_cost base_effort other_revenue other_revenue_decline")


@dataclass
class Fleet:
    """A vessel's activities are consecutive rows."""

    names: list[str]
    fleet_names: list[str]
    metier_names: list[str]
    vessels: Records  # (vessel,) of VESSEL
    activities: Records  # (activity,) of ACTIVITY
    catchability: Floats  # (activity, stock)
    pattern: NDArray[np.int32]  # (activity, stock): the selectivity with which it is caught
    prices: Floats  # (sector, stock): base fish prices
    holdings: Floats  # (vessel, stock): share of the vessels' part of the TAC
    metier_holdings: Floats  # (activity, stock): how a vessel's holdings divide among its metiers

    effort: Floats = field(init=False)  # (activity,): days so far this year
    last_effort: Floats = field(init=False)  # (activity,)
    choked: Flags = field(init=False)  # (vessel,): whether a quota cut its last year short

    def __post_init__(self) -> None:
        self._owner = self.activities["vessel"].copy()
        self.effort = np.zeros(len(self.activities))
        self.choked = np.zeros(len(self.vessels), bool)
        self.last_effort = self.activities["base_effort"].copy()

    def copy(self) -> "Fleet":
        """Return a fleet that a run can change without changing this one."""
        changing = ("vessels", "activities", "catchability", "prices", "holdings", "metier_holdings")
        return replace(self, **{name: getattr(self, name).copy() for name in changing})

    def own(self, vessel: int) -> slice:
        """Return the rows of one vessel's activities."""
        return slice(int(self.vessels["first_activity"][vessel]), int(self.vessels["end_activity"][vessel]))

    def by_vessel(self, values: Floats) -> Floats:
        """Sum an array with a row for each activity into one with a row for each vessel."""
        if values.ndim == 1:  # Much the quicker when vessels have few metiers
            return np.bincount(self._owner, values)
        return np.add.reduceat(values, self.vessels["first_activity"], axis=0)

    def by_activity(self, values: Floats) -> Floats:
        """Repeat each vessel's entry for each of its activities."""
        return values.take(self._owner, axis=0)

    @cached_property
    def habits(self) -> Floats:
        """Each activity's share of its vessel's base-year days; equal shares where the vessel had none."""
        days = self.activities["base_effort"]
        weight = np.where(self.by_activity(self.by_vessel(days)) > 0, days, 1.0)
        return weight / self.by_activity(self.by_vessel(weight))

    def activities_of(self, vessels: Ints) -> Ints:
        """Return the rows of the activities of `vessels`, which are in ascending order."""
        if len(vessels) == len(self.vessels):
            return np.arange(len(self.activities))
        first, end = self.vessels["first_activity"][vessels], self.vessels["end_activity"][vessels]
        return np.arange((end - first).sum()) + np.repeat(end - np.cumsum(end - first), end - first)


@register_jitable
def total(values: Floats, first: int, end: int) -> float:
    """Return the sum over one vessel's activities. NumPy's own sum takes numba two seconds to compile."""
    summed = 0.0
    for a in range(first, end):
        summed += values[a]
    return summed
