"""The fleet's catchabilities that are not zero, which in a mixed fishery are few."""

from typing import Annotated

import numpy as np

from ..arrays import Codes, Floats, Ints
from ..bundles import Bundle
from ..kernels import kernel, subkernel
from .fleet import Fleet


class Catchabilities(Bundle):
    """A *rate* is one activity's catchability of one stock. An activity's are consecutive, with quota stocks first."""

    first: Annotated[Ints, "activity and one more"]
    end_of_quota: Annotated[Ints, "activity"]
    stock: Annotated[Codes, "rate"]
    pattern: Annotated[Codes, "rate"]
    catchability: Annotated[Floats, "rate"]

    def read(self, fleet: Fleet, quota_of_stock: Ints) -> None:
        """List the fleet's catchabilities as they now stand."""
        in_each_row, activities = (fleet.catchability_rows != 0.0).sum(axis=1), len(fleet.activities)
        count = (in_each_row[fleet.activities["source"]] if fleet.shares_catchability else in_each_row).sum()
        if "stock" not in vars(self) or (activities, count) != (len(self.end_of_quota), len(self.stock)):
            self.first, self.end_of_quota = np.zeros(activities + 1, np.int64), np.empty(activities, np.int64)
            self.stock, self.pattern = np.empty(count, np.int32), np.empty(count, np.int32)
            self.catchability = np.empty(count)
        self._fill(fleet, quota_of_stock, (quota_of_stock < 0).argsort(kind="stable"))

    @kernel
    def _fill(self, fleet: Fleet, quota_of_stock: Ints, stocks_in_order: Ints) -> None:
        r = 0
        for a in range(len(fleet.activities)):
            self.end_of_quota[a], is_bound = r, fleet.vessels[fleet.activities[a]["vessel"]]["under_quota"]
            for s in stocks_in_order:
                if fleet.catchability_of(a, s) != 0.0:
                    self.stock[r], self.pattern[r] = s, fleet.pattern_of(a, s)
                    self.catchability[r] = fleet.catchability_of(a, s)
                    r += 1
                    self.end_of_quota[a] += quota_of_stock[s] >= 0 and is_bound
            self.first[a + 1] = r

    @kernel
    def count(self, fleet: Fleet, vessels: Ints) -> int:
        count = 0
        for v in vessels:
            for a in fleet.activities_of(v):
                count += len(self.of(a))
        return count

    @subkernel
    def copy_activity(self, original: int, a: int) -> None:
        """List the rates of activity `a`, the first that has none yet, as those of the `original`."""
        shift = self.first[a] - self.first[original]
        self.end_of_quota[a], self.first[a + 1] = self.end_of_quota[original] + shift, self.first[original + 1] + shift
        for r in self.of(original):
            self.stock[r + shift], self.pattern[r + shift] = self.stock[r], self.pattern[r]
            self.catchability[r + shift] = self.catchability[r]

    @subkernel
    def of(self, a: int) -> range:
        return range(self.first[a], self.first[a + 1])

    @subkernel
    def under_quota(self, a: int) -> range:
        return range(self.first[a], self.end_of_quota[a])
