"""Every vessel's state, in arrays: a row for each vessel, and a row for each vessel-metier pair, or *activity*."""

from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np

from ..arrays import Codes, Flags, Floats, Ints, Records, copy_rows, record
from ..bundles import Bundle
from ..kernels import kernel, subkernel
from ..spare_rows import SpareRows

# A `lessor` has left, and so is not `active`, but still leases out its quota and has accounts.
# The last three flags come from the vessel's behaviour, so that code which all vessels share need not ask which it is.
VESSEL = record(
    whole="first_activity end_activity",
    codes="fleet sector behaviour",
    real="fixed_cost capital_cost quadratic_cost capacity crew_share marketing_share crew alpha",
    flags="active lessor trades under_quota pays_in_port keeps_mix boats_follow_effort",
)

# `source` is the activity's row in activity.csv, and `habit` its share of the vessel's base-year days.
ACTIVITY = record(
    whole="vessel",
    codes="metier source",
    real="variable_cost base_effort habit other_revenue other_revenue_decline",
    flags="closed",
)


class Fleet(Bundle):
    """All the vessels of a fishery. A vessel's activities are consecutive rows."""

    names: list[str]
    fleet_names: list[str]
    metier_names: list[str]
    vessels: Annotated[Records, VESSEL, "vessel"]
    activities: Annotated[Records, ACTIVITY, "activity"]
    # Copies of a vessel share their rows of these two, until a run gives each activity a catchability of its own.
    catchability_rows: Annotated[Floats, "source or activity", "stock"]
    pattern_rows: Annotated[Codes, "source", "stock"]  # the selectivity with which the stock is caught
    shares_catchability: bool
    prices: Annotated[Floats, "sector", "stock"]  # base fish prices
    holdings: Annotated[Floats, "vessel", "stock"]  # share of the vessels' part of the TAC
    metier_holdings: Annotated[Floats, "source", "stock"]  # how a vessel's holdings divide among its metiers

    effort: Annotated[Floats, "activity"]  # days in the year under way or last fished
    last_effort: Annotated[Floats, "activity"]  # days in the year before the next or the one under way
    choked: Annotated[Flags, "vessel"]  # whether a quota cut its last year short

    owners: Sequence[str] = ()  # of the vessels that the scenario gives, if it names any
    ports: Sequence[str] = ()  # likewise
    copied: list[int]  # for each newcomer, the vessel of the scenario that it descends from
    catchability_is_editable = False
    membership_changed = False  # whether a vessel has come or left since last January

    def __init__(self, **fields: Any) -> None:
        super().__init__(**fields)
        self.shares_catchability, self.copied = True, []
        self.last_effort = self.activities["base_effort"].copy()
        self.with_zeros(activity=len(self.activities), vessel=len(self.vessels))

    @property
    def catchability(self) -> Floats:
        """(activity, stock). It is read-only, until `editable_catchability` is asked for."""
        rows = self.catchability_rows
        values = rows.take(self.activities["source"], axis=0) if self.shares_catchability else rows.view()
        values.flags.writeable = self.catchability_is_editable
        return values

    @catchability.setter
    def catchability(self, values: Floats) -> None:
        self.catchability_rows, self.shares_catchability = values, False

    @property
    def pattern(self) -> Codes:
        """(activity, stock)."""
        return self.pattern_rows.take(self.activities["source"], axis=0)

    def copy(self) -> "Fleet":
        """Return a fleet that a run can change without changing this one."""
        changing = ("vessels", "activities", "prices", "holdings", "effort", "last_effort", "choked")
        return self.replace(**{name: copy_rows(getattr(self, name)) for name in changing})

    def sizes_with_copies(self, models: Ints) -> dict[str, int]:
        """Return the length of each axis, with room for a copy of each of the vessels in `models`."""
        activities = len(self.activities) + self._count_activities(models)
        sizes = {"vessel": len(self.vessels) + len(models), "activity": activities}
        return sizes if self.shares_catchability else sizes | {"source or activity": activities}

    def copy_vessels(self, models: Ints, names: list[str]) -> None:
        """Fill the rows just added with a copy of each of the vessels in `models`, that has no holdings."""
        first = len(self.names) - len(self.copied)
        self.copied = self.copied + [v if v < first else self.copied[v - first] for v in models.tolist()]
        self.names = self.names + names
        self._copy_rows(models)

    @kernel
    def _count_activities(self, vessels: Ints) -> int:
        count = 0
        for v in vessels:
            count += len(self.activities_of(v))
        return count

    @kernel
    def _copy_rows(self, models: Ints) -> None:
        v = len(self.vessels) - len(models)
        a = self.vessels[v - 1]["end_activity"]
        for model in models:
            self.vessels[v] = self.vessels[model]
            vessel = self.vessels[v]
            vessel["first_activity"], vessel["active"], vessel["lessor"] = a, True, False
            for original in self.activities_of(model):
                self.activities[a], self.last_effort[a] = self.activities[original], self.last_effort[original]
                self.activities[a]["vessel"] = v
                for s in range(0 if self.shares_catchability else self.catchability_rows.shape[1]):
                    self.catchability_rows[a, s] = self.catchability_rows[original, s]
                a += 1
            vessel["end_activity"] = a
            v += 1

    def with_newcomers_of(self, run: "Fleet") -> "Fleet":
        """Return this fleet of a scenario with a row for each vessel that a run has added, copied from its forebear."""
        if not run.copied:
            return self
        fleet, models = self.replace(), np.array(run.copied, np.int64)
        SpareRows(room=1).lengthen([fleet], self.sizes_with_copies(models))
        fleet.copy_vessels(models, run.names[len(self.names) :])
        return fleet

    def editable_catchability(self) -> Floats:
        """Return a catchability of this fleet's own. From now on, the run reads it anew each January."""
        if not self.catchability_is_editable:
            self.catchability, self.catchability_is_editable = self.catchability.copy(), True
        return self.catchability

    def rows_of(self, vessel: int) -> slice:
        """Return the rows of one vessel's activities."""
        return slice(int(self.vessels["first_activity"][vessel]), int(self.vessels["end_activity"][vessel]))

    def rows_of_all(self, vessels: Ints) -> Ints:
        """Return the rows of the activities of `vessels`, one vessel after another."""
        first, end = self.vessels["first_activity"][vessels], self.vessels["end_activity"][vessels]
        return np.arange((end - first).sum()) + np.repeat(end - np.cumsum(end - first), end - first)

    def sum_by_vessel(self, values: Floats) -> Floats:
        """Sum an array with a row for each activity into one with a row for each vessel."""
        if values.ndim == 1:  # Much the quicker when vessels have few metiers
            return np.bincount(self.activities["vessel"], values)
        return np.add.reduceat(values, self.vessels["first_activity"], axis=0)

    def for_each_activity(self, values: Floats) -> Floats:
        """Repeat each vessel's entry for each of its activities."""
        return values.take(self.activities["vessel"], axis=0)

    @subkernel
    def activities_of(self, v: int) -> range:
        return range(self.vessels[v]["first_activity"], self.vessels[v]["end_activity"])

    @subkernel
    def catchability_of(self, a: int, s: int) -> float:
        return self.catchability_rows[self.activities[a]["source"] if self.shares_catchability else a, s]

    @subkernel
    def pattern_of(self, a: int, s: int) -> int:
        return self.pattern_rows[self.activities[a]["source"], s]

    @subkernel
    def total(self, v: int, values: Floats) -> float:
        """Return the sum of `values` over a vessel's activities."""
        summed = 0.0
        for a in self.activities_of(v):
            summed += values[a]
        return summed

    @subkernel
    def base_days(self, v: int) -> float:
        days = 0.0
        for a in self.activities_of(v):
            days += self.activities[a]["base_effort"]
        return days


@subkernel
def owner_shares(vessel: Any, crew_shares_costs: bool) -> tuple[Any, Any]:
    """Return the owner's share of revenue and of variable costs (B.11, B.12), for one VESSEL row or for many."""
    if crew_shares_costs:
        return (1.0 - vessel["crew_share"]) * (1.0 - vessel["marketing_share"]), 1.0 - vessel["crew_share"]
    return 1.0 - vessel["crew_share"] - vessel["marketing_share"], 1.0


@subkernel
def other_revenue_a_day(activity: Any, days: float) -> float:
    """Return the mean revenue from species outside the model, a - b days (Pascoe et al. 2020, Eq. 17)."""
    return max(activity["other_revenue"] - activity["other_revenue_decline"] * days, 0.0)
