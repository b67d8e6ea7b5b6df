"""Planning to turn some quotas into others at fixed exchange rates, within a share of the allocation's value.

Value flows from the quotas whose own price is lowest for their exchange rate to those where it is highest. Two levels
divide them: quotas below the first give, and quotas above the second take. They are one level unless the limit binds.
"""

from typing import Annotated

from ...arrays import Floats
from ...bundles import Bundle
from ...kernels import kernel, subkernel
from ...market.floor import Call
from .ladder import Ladder


class Transformation(Bundle):
    """Of one vessel at a time. Amounts are value, at the exchange rates."""

    ladder: Ladder
    limit: float
    most_out: Annotated[Floats, "quota"]
    most_in: Annotated[Floats, "quota"]
    level: Annotated[Floats, "quota"]  # own price over exchange rate
    width: float  # of levels, over which a quota goes from giving or taking nothing to the most
    steepness: Annotated[Floats, "quota"]  # of what it gives or takes, where that is neither

    @subkernel
    def find_limits(self, v: int) -> None:
        terms, allocated, value = self.ladder.terms, self.ladder.plans.quotas.allocated, 0.0
        self.limit = 0.0
        for k in range(len(terms)):
            value += terms[k]["exchange_rate"] * allocated[v, k]
            self.limit += terms[k]["transformation"] * terms[k]["exchange_rate"] * allocated[v, k]
        for k in range(len(terms)):
            may_give = terms[k]["transformation"] > 0.0
            self.most_out[k] = min(terms[k]["exchange_rate"] * allocated[v, k], self.limit) if may_give else 0.0
            self.most_in[k] = (
                min(terms[k]["transformation_cap"] * value, self.limit) if terms[k]["exchange_rate"] > 0.0 else 0.0
            )

    @kernel
    def add_demand(self, v: int, prices: Floats, call: Call) -> None:
        """Add the tonnes that the vessel would give, less those that it would take, at its own `prices`."""
        self.find_limits(v)
        if self.limit <= 0.0:
            return
        terms, usual_level = self.ladder.terms, 1e-150
        for k in range(len(terms)):
            rate = max(terms[k]["exchange_rate"], 1e-150)
            self.level[k] = prices[k] / rate if terms[k]["exchange_rate"] > 0.0 else 0.0
            if terms[k]["exchange_rate"] > 0.0:
                usual_level = max(usual_level, self.ladder.plans.day.fish_price[k] / rate)
        self.width = call.temperature * usual_level
        level = self._level_at(1.0, 1.0, 0.0)
        if self._net_given(level, 1.0, 0.0) < self.limit:
            self._add_flows(call, level, 1.0, 1.0)
        else:
            self._add_flows(call, self._level_at(1.0, 0.0, self.limit), 1.0, 0.0)
            self._add_flows(call, self._level_at(0.0, 1.0, -self.limit), 0.0, 1.0)

    @subkernel
    def _given(self, k: int, level: float, giving: float, taking: float) -> float:
        """Return what a quota gives less what it takes at a dividing `level`. A side is counted if its flag is 1."""
        below = (level - self.level[k]) / self.width
        gives, takes = min(max(below, 0.0), 1.0), min(max(-below, 0.0), 1.0)
        return giving * self.most_out[k] * gives - taking * self.most_in[k] * takes

    @subkernel
    def _net_given(self, level: float, giving: float, taking: float) -> float:
        net = 0.0
        for k in range(len(self.level)):
            net += self._given(k, level, giving, taking)
        return net

    @subkernel
    def _level_at(self, giving: float, taking: float, target: float) -> float:
        """Return the level at which the net amount given is `target`. It is linear between the quotas' corners."""
        low, high, at_low, at_high = -1e300, 1e300, 0.0, 0.0
        for k in range(len(self.level)):
            for side in range(-1, 2):
                corner = self.level[k] + side * self.width
                if low < corner < high:
                    net = self._net_given(corner, giving, taking)
                    if net < target:
                        low, at_low = corner, net
                    else:
                        high, at_high = corner, net
        if low == -1e300 or high == 1e300:
            return high if low == -1e300 else low
        return low + (high - low) * (target - at_low) / (at_high - at_low)

    @subkernel
    def _add_flows(self, call: Call, level: float, giving: float, taking: float) -> None:
        """The dividing level moves with prices so that the net amount given stays as it is."""
        terms, total = self.ladder.terms, 0.0
        for k in range(len(terms)):
            below = (level - self.level[k]) / self.width
            most = giving * self.most_out[k] if below > 0.0 else taking * self.most_in[k]
            self.steepness[k] = most / self.width if abs(below) < 1.0 else 0.0
            total += self.steepness[k]
            if most > 0.0:
                call.demand[k] += self._given(k, level, giving, taking) / terms[k]["exchange_rate"]
        for j in range(len(terms)):
            for k in range(len(terms) if self.steepness[j] > 0.0 else 0):
                if self.steepness[k] > 0.0:
                    by_level = self.steepness[j] * (self.steepness[k] / total - (j == k))
                    call.slope[j, k] += by_level / (terms[j]["exchange_rate"] * terms[k]["exchange_rate"])
