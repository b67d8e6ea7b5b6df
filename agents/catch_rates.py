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
    _size = (0, 0)  # the activities and rates for which there is room

    def read(self, fleet: Fleet, quota_of_stock: Ints) -> None:
        """List the fleet's catchabilities as they now stand."""
        in_each_row, activities = (fleet.catchability_rows != 0.0).sum(axis=1), len(fleet.activities)
        count = (in_each_row[fleet.activities["source"]] if fleet.shares_catchability else in_each_row).sum()
        if (activities, count) != self._size:
            self.first, self.end_of_quota = np.zeros(activities + 1, np.int64), np.empty(activities, np.int64)
            self.stock, self.pattern = np.empty(count, np.int32), np.empty(count, np.int32)
            self.catchability, self._size = np.empty(count), (activities, count)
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

    @subkernel
    def of(self, a: int) -> range:
        return range(self.first[a], self.first[a + 1])

    @subkernel
    def under_quota(self, a: int) -> range:
        return range(self.first[a], self.end_of_quota[a])
