"""Newton's steps in some prices, for a want of quota that is straight but for corners and narrow cliffs.

A step ends at the first corner that is known (Katzenelson 1965). Its *pull* is the sum of step x shortfall, which falls
through zero where the step should stop. If it goes far past that, it has crossed a cliff, and is cut back on to it.

Under B.13 a shortfall can rise with its price. No price would come to rest there, so steps are then damped until they
lead away.
"""

import math
from typing import Annotated

from ..arrays import Flags, Floats, Indices
from ..bundles import Bundle
from ..kernels import kernel, subkernel

LEAST_DAMPING = 1e-9  # so that where there is no slope, a step runs on to its corner
NEAR_ENOUGH = 0.25  # of a step's first pull, which may be left or overshot


class Steps(Bundle):
    """Only the entries for the `quotas` that a method is given are used."""

    prices: Annotated[Floats, "quota"]  # that are being tried
    short: Annotated[Floats, "quota"]  # tonnes
    slope: Annotated[Floats, "quota", "quota"]  # of each shortfall in each price
    scale: Annotated[Floats, "quota"]  # tonnes by which a shortfall is measured
    fish_price: Annotated[Floats, "quota"]  # by which a price is measured
    is_free: Annotated[Flags, "quota"]  # whether the price moves to end the shortfall
    is_cornered: Annotated[Flags, "quota"]  # whether it can move only the way that its shortfall pulls
    landmarks: Annotated[Floats, "quota", "landmark"]  # prices at which a cliff is likely; zero for none

    response: Annotated[Floats, "quota", "quota"]  # see `eliminate`
    is_unsolved: Annotated[Flags, "quota"]
    damping: float
    least_gap: float  # so far

    # The step under way
    start: Annotated[Floats, "quota"]
    step: Annotated[Floats, "quota"]
    weight: Annotated[Floats, "quota"]  # of each shortfall in the pull
    corner: Annotated[Floats, "quota"]  # that each price is heading for
    length: float  # the multiple of the step that is being tried
    short_length: float  # the longest that has fallen short
    long_length: float  # the shortest that has gone too far
    first_pull: float  # zero if there is no step
    pull_when_short: float
    pull_when_long: float

    @subkernel
    def begin_search(self) -> None:
        self.first_pull, self.length, self.damping, self.least_gap = 0.0, 0.0, LEAST_DAMPING, math.inf

    @subkernel
    def gap(self, quotas: Indices) -> float:
        """Return the length of the shortfalls that the free prices have yet to end."""
        squares = 0.0
        for k in quotas:
            squares += (self.short[k] / self.scale[k]) ** 2 if self.is_free[k] else 0.0
        return math.sqrt(squares)

    @subkernel
    def eliminate(self, quotas: Indices, damping: float) -> float:
        """Solve for the free prices, by exchanging each with its shortfall in `response`, which starts as the slopes.

        The row of a free quota is then its price's, and its column its shortfall's. The steepest go first. Return the
        damping that was lacking, if any, to make each shortfall fall with its price.
        """
        response, count, lacking = self.response, 0, 0.0
        for j in quotas:
            for k in quotas:
                response[j, k] = self.slope[j, k]
            self.is_unsolved[j] = self.is_free[j]
            count += self.is_free[j]
        for _ in range(count):
            i, steepest = quotas[0], math.inf
            for k in quotas:
                if self.is_unsolved[k] and response[k, k] / self._unit_slope(k) < steepest:
                    i, steepest = k, response[k, k] / self._unit_slope(k)
            lacking = max(lacking, steepest - 0.5 * damping)
            self._exchange(quotas, i, (min(steepest, 0.5 * damping) - damping) * self._unit_slope(i))
        return lacking

    @kernel
    def aim(self, quotas: Indices) -> None:
        """Find Newton's step. A price that it would push into its corner stays where it is."""
        gap = self.gap(quotas)
        if self.length == 1.0 or gap < 0.5 * self.least_gap:
            self.damping = max(min(0.25, gap / self.least_gap) * self.damping, LEAST_DAMPING)
        self.least_gap = min(self.least_gap, gap)
        for _ in range(100):
            lacking = self.eliminate(quotas, self.damping)
            if lacking > 0.0:
                self.damping = 2.0 * self.damping + 3.0 * lacking
            elif not self._would_pass_a_corner(quotas):
                break
        for k in quotas:
            self.weight[k] = self.step[k]
        if self.pull(quotas, self.short) <= 0.0:  # Cross-effects have turned the step against the shortfalls.
            for k in quotas:
                self.weight[k] = self.short[k] / self.scale[k] ** 2 if self.is_free[k] else 0.0

    @subkernel
    def set_out(self, quotas: Indices, longest: float) -> None:
        """Try as much of the step as the corners allow, once they are filled in, up to `longest`."""
        for k in quotas:
            self.start[k] = self.prices[k]
            if self.step[k] != 0.0:
                longest = min(longest, (self.corner[k] - self.start[k]) / self.step[k])
        self.first_pull = self.pull_when_short = self.pull(quotas, self.short)
        self.short_length, self.long_length = 0.0, math.inf
        self._move(quotas, longest)

    @kernel
    def cuts_back(self, quotas: Indices, pull: float) -> bool:
        """Return whether the step has yet to find where its `pull` ends. If so, move the prices to another try."""
        gap = self.gap(quotas)
        has_arrived = abs(pull) <= NEAR_ENOUGH * self.first_pull or gap < NEAR_ENOUGH * self.least_gap
        if has_arrived or (pull > 0.0 and self.long_length == math.inf):
            return False
        if pull > 0.0:
            self.short_length, self.pull_when_short = self.length, pull
        else:
            self.long_length, self.pull_when_long = self.length, pull
        if self.long_length - self.short_length <= 1e-14 * self.long_length:
            return False
        pull_slope = self.pull_slope(quotas)
        length = self.length - pull / pull_slope if pull_slope < 0.0 else 0.0
        if self.short_length < length < self.long_length:
            if gap < 0.9 * self.least_gap:  # It is on the cliff, whose slopes will aim a better step.
                return False
        else:  # One cliff is best found by halving, and many by a chord.
            chord = self.pull_when_short / (self.pull_when_short - self.pull_when_long)
            halfway = self.short_length + (0.25 + 0.5 * chord) * (self.long_length - self.short_length)
            length = self._nearest_landmark(quotas, halfway)
        self._move(quotas, length)
        return True

    @subkernel
    def pull(self, quotas: Indices, short: Floats) -> float:
        pull = 0.0
        for k in quotas:
            pull += self.weight[k] * short[k]
        return pull

    @subkernel
    def pull_slope(self, quotas: Indices) -> float:
        slope = 0.0
        for j in quotas:
            for k in quotas:
                slope += self.weight[j] * self.slope[j, k] * self.step[k]
        return slope

    @subkernel
    def _nearest_landmark(self, quotas: Indices, length: float) -> float:
        """Return the length nearest to this one that takes a price to an untried landmark, or else this one."""
        nearest, distance, margin = length, math.inf, 1e-6 * (self.long_length - self.short_length)
        for k in quotas:
            for i in range(self.landmarks.shape[1] if self.step[k] != 0.0 else 0):
                there = (self.landmarks[k, i] - self.start[k]) / self.step[k]
                if self.short_length + margin < there < self.long_length - margin and abs(there - length) < distance:
                    nearest, distance = there, abs(there - length)
        return nearest

    @subkernel
    def _unit_slope(self, k: int) -> float:
        """Return the slope by which others, and the damping, are measured."""
        return self.scale[k] / max(self.fish_price[k], self.prices[k])

    @subkernel
    def _exchange(self, quotas: Indices, i: int, pivot: float) -> None:
        response, inverse, self.is_unsolved[i] = self.response, 1.0 / pivot, False
        for j in quotas:
            if j != i:
                response[j, i] *= inverse
                for k in quotas:
                    response[j, k] -= response[j, i] * response[i, k] if k != i else 0.0
        for k in quotas:
            response[i, k] *= -inverse
        response[i, i] = inverse

    @subkernel
    def _would_pass_a_corner(self, quotas: Indices) -> bool:
        """Work out the step, and fix each price that it would push into its corner."""
        would = False
        for j in quotas:
            self.step[j] = 0.0
            for k in quotas:
                if self.is_free[j] and self.is_free[k]:
                    self.step[j] -= self.response[j, k] * self.short[k]
        for k in quotas:
            if self.is_free[k] and self.is_cornered[k] and self.step[k] * self.short[k] < 0.0:
                self.is_free[k], would = False, True
        return would

    @subkernel
    def _move(self, quotas: Indices, length: float) -> None:
        self.length = length
        for k in quotas:
            is_there = self.step[k] != 0.0 and length >= (self.corner[k] - self.start[k]) / self.step[k]
            self.prices[k] = self.corner[k] if is_there else self.start[k] + length * self.step[k]
