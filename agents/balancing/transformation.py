"""Planning to turn some quotas into others at fixed exchange rates, within a share of the allocation's value.

A quota's *level* is its own price over its exchange rate, and value flows from the lowest levels to the highest. Quotas
below `giving_level` give, and those above `taking_level` take, the more the further they are from it. These two are
one level unless the limit binds.
"""

import math
from typing import Annotated

from ...arrays import Floats, Indices
from ...bundles import Bundle
from ...kernels import subkernel
from .ladder import NUDGE, Ladder


class Transformation(Bundle):
    """Of one vessel at a time. Amounts are value, at the exchange rates."""

    ladder: Ladder
    limit: float
    most_out: Annotated[Floats, "quota"]
    most_in: Annotated[Floats, "quota"]
    width: float  # of levels, over which a quota goes from giving or taking nothing to the limit

    level: Annotated[Floats, "quota"]
    giving_level: float
    taking_level: float
    moved: float
    giving: Annotated[Floats, "quota"]  # the slope, in the level, of what it gives; zero where that has none
    taking: Annotated[Floats, "quota"]

    @subkernel
    def set_width(self, temperature: float) -> None:
        terms, fish_price, usual_level = self.ladder.terms, self.ladder.plans.day.fish_price, 0.0
        for k in range(len(terms)):
            if terms[k]["exchange_rate"] > 0.0:
                usual_level = max(usual_level, fish_price[k] / terms[k]["exchange_rate"])
        self.width = temperature * (usual_level if usual_level > 0.0 else 1.0)

    @subkernel
    def find_limits(self, v: int, quotas: Indices) -> None:
        """Find how much the vessel may transform among its `quotas`."""
        self.limit = 0.0
        if len(quotas) < 2:
            return
        terms, allocated, value, limit = self.ladder.terms, self.ladder.plans.quotas.allocated, 0.0, 0.0
        for k in quotas:
            own = terms[k]["exchange_rate"] * allocated[v, k]
            value, limit = value + own, limit + terms[k]["transformation"] * own
            self.most_out[k] = own if terms[k]["transformation"] > 0.0 else 0.0
        for k in quotas:
            self.most_in[k] = terms[k]["transformation_cap"] * value if terms[k]["exchange_rate"] > 0.0 else 0.0
        self.limit = limit

    @subkernel
    def most_tonnes(self, k: int) -> float:
        """Return how much of a quota the limit is worth."""
        rate = self.ladder.terms[k]["exchange_rate"]
        return self.limit / rate if self.limit > 0.0 and rate > 0.0 else 0.0

    @subkernel
    def add_flows(self, quotas: Indices, prices: Floats, tonnes: Floats, slope: Floats) -> None:
        """Add what the vessel would give, less what it would take, at its own `prices`, to `tonnes` and their `slope`.

        A dividing level moves with the prices, so that what is given stays equal to what is taken, or to the limit.
        """
        terms, giving, taking = self.ladder.terms, self.giving, self.taking
        for k in quotas:
            self.level[k] = prices[k] / terms[k]["exchange_rate"] if terms[k]["exchange_rate"] > 0.0 else 0.0
        self._find_levels(quotas)
        is_one_level, all_giving, all_taking = self.giving_level == self.taking_level, 0.0, 0.0
        for k in quotas:
            given, giving[k] = self._flow(self.most_out[k], self.giving_level - self.level[k])
            taken, taking[k] = self._flow(self.most_in[k], self.level[k] - self.taking_level)
            if is_one_level and giving[k] > 0.0:
                taking[k] = 0.0
            if given != taken:
                tonnes[k] += (given - taken) / terms[k]["exchange_rate"]
            all_giving, all_taking = all_giving + giving[k], all_taking + taking[k]
        for j in quotas:
            if giving[j] + taking[j] > 0.0:
                for k in quotas:
                    if is_one_level:
                        by_level = (giving[j] + taking[j]) * (giving[k] + taking[k]) / (all_giving + all_taking)
                    else:
                        by_level = giving[j] * _part(giving[k], all_giving) + taking[j] * _part(taking[k], all_taking)
                    by_level -= giving[j] + taking[j] if j == k else 0.0
                    if by_level != 0.0:
                        slope[j, k] += by_level / (terms[j]["exchange_rate"] * terms[k]["exchange_rate"])

    @subkernel
    def reach(self, quotas: Indices, step: Floats) -> float:
        """Return the multiple of a `step` in own prices that passes the first corner in the flows last found."""
        terms, width = self.ladder.terms, self.width
        all_giving = all_taking = giving_rise = taking_rise = 0.0
        for k in quotas:
            if self.giving[k] + self.taking[k] > 0.0:
                rise = step[k] / terms[k]["exchange_rate"]
                all_giving, giving_rise = all_giving + self.giving[k], giving_rise + self.giving[k] * rise
                all_taking, taking_rise = all_taking + self.taking[k], taking_rise + self.taking[k] * rise
        if self.giving_level == self.taking_level:
            common_rise = _part(giving_rise + taking_rise, all_giving + all_taking)
            more_moved = all_giving * common_rise - giving_rise
            reach = _passing(self.limit - self.moved, more_moved, self.limit)
            giving_rise = taking_rise = common_rise
        else:
            giving_rise, taking_rise = _part(giving_rise, all_giving), _part(taking_rise, all_taking)
            reach = _passing(self.taking_level - self.giving_level, giving_rise - taking_rise, width)
        for k in quotas:
            if terms[k]["exchange_rate"] > 0.0:
                rise, level = step[k] / terms[k]["exchange_rate"], self.level[k]
                reach = min(reach, self._reach_of_flow(self.most_out[k], self.giving_level - level, giving_rise - rise))
                reach = min(reach, self._reach_of_flow(self.most_in[k], level - self.taking_level, rise - taking_rise))
        return reach

    @subkernel
    def _steepness(self, most: float) -> float:
        return min(most, self.limit) / self.width

    @subkernel
    def _depth(self, most: float) -> float:
        """Return how far past the dividing level a quota must be, to give or take its `most`."""
        return self.width * max(most / self.limit, 1.0)

    @subkernel
    def _flow(self, most: float, past: float) -> tuple[float, float]:
        """Return what a quota gives or takes that is so far `past` the dividing level, and the slope."""
        if past < 0.0 or most <= 0.0:
            return 0.0, 0.0
        steepness = self._steepness(most)
        return (steepness * past, steepness) if steepness * past < most else (most, 0.0)

    @subkernel
    def _reach_of_flow(self, most: float, past: float, rise: float) -> float:
        if most <= 0.0:
            return math.inf
        return min(_passing(-past, rise, self.width), _passing(self._depth(most) - past, rise, self.width))

    @subkernel
    def _find_levels(self, quotas: Indices) -> None:
        """Move more and more value, from the lowest level to the highest, until the two meet or the limit binds."""
        low, high, moved = math.inf, -math.inf, 0.0
        for k in quotas:
            low = min(low, self.level[k]) if self.most_out[k] > 0.0 else low
            high = max(high, self.level[k]) if self.most_in[k] > 0.0 else high
        while low < high and moved < self.limit:
            giving, next_low = self._next_stretch(quotas, self.most_out, 1.0, low)
            taking, next_high = self._next_stretch(quotas, self.most_in, -1.0, high)
            if giving == 0.0:
                low = min(next_low, high)
            elif taking == 0.0:
                high = max(next_high, low)
            else:
                to_low, to_high = giving * (next_low - low), taking * (high - next_high)
                to_limit, to_meet = self.limit - moved, (high - low) * giving * taking / (giving + taking)
                more = min(min(to_low, to_high), min(to_limit, to_meet))
                moved = self.limit if more == to_limit else moved + more
                low = next_low if more == to_low else low + more / giving
                high = low if more == to_meet else next_high if more == to_high else high - more / taking
        self.giving_level, self.taking_level, self.moved = low, high, moved

    @subkernel
    def _next_stretch(self, quotas: Indices, most: Floats, sign: float, level: float) -> tuple[float, float]:
        """Return the slope of one side's flow as its dividing `level` moves inward, and where that slope ends."""
        slope, at, end = 0.0, sign * level, math.inf
        for k in quotas:
            if most[k] > 0.0:
                starts = sign * self.level[k]
                if at < starts:
                    end = min(end, starts)
                elif at < starts + self._depth(most[k]):
                    slope, end = slope + self._steepness(most[k]), min(end, starts + self._depth(most[k]))
        return slope, sign * end


@subkernel
def _part(amount: float, whole: float) -> float:
    return amount / whole if whole > 0.0 else 0.0


@subkernel
def _passing(distance: float, speed: float, scale: float) -> float:
    """Return the time in which something just passes a corner. One at which it stands already is no corner."""
    if distance * speed <= 0.0 or abs(distance) <= 0.01 * NUDGE * scale:
        return math.inf
    return (abs(distance) + NUDGE * scale) / abs(speed)
