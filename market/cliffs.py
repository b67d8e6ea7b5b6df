"""Finding lease prices where demand falls in narrow cliffs. Under balancing rules, most markets clear on one.

With those rules and B.13, a vessel can also have two plans at one lease price, each of which bears out its own prices.
Its demand then jumps, and no price may clear the market until it is held to one of them.
"""

import math
from typing import Protocol

import numpy as np

from ..arrays import Floats, Indices, Ints
from ..bundles import Bundle
from ..kernels import kernel, subkernel
from .auction import is_scarce, lower_needless_prices
from .complementarity import ABSURD
from .floor import Bidders, TradingFloor, collect_demand, copy_into
from .newton import PRECISION
from .steps import Steps

WARM = 0.009  # the temperature of a first search, where no earlier price shows where to start
FIRST_REACH = 0.02  # of the fish price, by which a price may move in the first step from last year's
LEAST_SCALE = 1e-3  # tonnes, so that rounding error is not taken for a market
JUMP = 0.25  # temperatures of a price: less than any cliff in the demand of a vessel that can waver is wide


class Waverers(Protocol):
    """Whoever keeps each vessel's answer to the last call."""

    def keep_answers(self, vessels: Ints, is_before: bool) -> None:
        """Keep them as those on one side of a jump: before it, as the step goes, or after."""
        ...

    def hold_waverers(self, floor: TradingFloor) -> bool:
        """Hold whoever made the jump to one bid for the season, if it can have two. Return whether any was held."""
        ...


class NoWaverers:
    def keep_answers(self, vessels: Ints, is_before: bool) -> None: ...

    def hold_waverers(self, floor: TradingFloor) -> bool:
        return False


class CliffSearch:
    """The search on one floor. It is compiled whole if the bidders and the waverers are."""

    def __init__(self, floor: TradingFloor, waverers: Waverers) -> None:
        self._floor, self._waverers, self._quotas = floor, waverers, np.arange(len(floor.prices))
        self._steps = Steps(
            prices=floor.trial.prices, slope=floor.trial.slope, scale=floor.scale, fish_price=floor.fish_price
        ).with_zeros(quota=len(floor.prices), landmark=4)

    @property
    def landmarks(self) -> Floats:
        """(quota, 4): lease prices at which many vessels may change their bids at once. The traders fill them in."""
        return self._steps.landmarks

    def find_prices(self, bidders: Bidders, rounds: int) -> bool:
        """Move the floor's prices towards clearing in so many calls, and return whether they do."""
        self._floor.rounds_left = rounds
        search = _search_compiled if isinstance(bidders, Bundle) and isinstance(self._waverers, Bundle) else _search
        return search(self._floor, bidders, self._waverers, self._steps, self._quotas)


@subkernel
def _search(floor: TradingFloor, bidders: Bidders, waverers: Waverers, steps: Steps, quotas: Indices) -> bool:
    is_new = floor.calls == 0
    for k in quotas:
        floor.prices[k] = min(floor.prices[k], floor.cap[k])
        is_new = is_new and floor.prices[k] == 0.0
    if floor.calls == 0 and not _find_scale(floor, bidders, is_new):
        return True
    if is_new:
        _settle(floor, bidders, waverers, steps, quotas, WARM, WARM, 1.0)
    if not _settle(floor, bidders, waverers, steps, quotas, floor.coldest, PRECISION * floor.tolerance, FIRST_REACH):
        return False
    lower_needless_prices(floor, bidders)
    return True


@kernel
def _search_compiled(floor: TradingFloor, bidders: Bidders, waverers: Waverers, steps: Steps, quotas: Indices) -> bool:
    return _search(floor, bidders, waverers, steps, quotas)


@subkernel
def _find_scale(floor: TradingFloor, bidders: Bidders, is_new: bool) -> bool:
    """Measure each market by its supply, unless that has dwindled. Return whether some quota may be scarce."""
    is_ample = not is_new
    for k in range(len(floor.scale)):
        is_ample = is_ample and floor.supply[k] > 0.1 * floor.scale[k]
        floor.scale[k] = floor.supply[k]
    may_be_scarce = is_ample or is_scarce(floor, bidders)
    for k in range(len(floor.scale)):
        floor.scale[k] = max(floor.scale[k], LEAST_SCALE)
    return may_be_scarce


@subkernel
def _settle(
    floor: TradingFloor,
    bidders: Bidders,
    waverers: Waverers,
    steps: Steps,
    quotas: Indices,
    temperature: float,
    goal: float,
    reach: float,
) -> bool:
    """Clear the markets at one temperature. After a step that was cut back, the next may `reach` only twice as far."""
    copy_into(steps.prices, floor.prices)
    steps.begin_search()
    while floor.rounds_left > 0:
        floor.rounds_left -= 1
        collect_demand(floor, bidders, temperature)
        copy_into(floor.prices, steps.prices)
        _find_shortfalls(floor, steps)
        if steps.gap(quotas) <= goal:
            return True
        if steps.first_pull > 0.0:
            pull = steps.pull(quotas, steps.short)
            if steps.cuts_back(quotas, pull):
                waverers.keep_answers(floor.vessels, pull > 0.0)
                if _is_at_a_jump(steps, quotas, temperature):
                    if temperature > floor.coldest:
                        return False
                    if waverers.hold_waverers(floor):
                        steps.begin_search()
                        reach = FIRST_REACH
                continue
            reach = max(2.0 * steps.length * _size(steps), temperature if steps.long_length < math.inf else reach)
        waverers.keep_answers(floor.vessels, True)
        if not _set_out(floor, steps, quotas, reach):
            return False
    return False


@kernel
def _find_shortfalls(floor: TradingFloor, steps: Steps) -> None:
    """A price stays at zero while there is quota to spare, and at its cap while there is too little."""
    for k in range(len(steps.prices)):
        short = steps.short[k] = floor.trial.demand[k] - floor.supply[k]
        is_lowest, is_highest = steps.prices[k] <= 0.0, steps.prices[k] >= floor.cap[k]
        steps.is_cornered[k] = is_lowest or is_highest
        steps.is_free[k] = not ((is_lowest and short <= 0.0) or (is_highest and short >= 0.0))


@kernel
def _set_out(floor: TradingFloor, steps: Steps, quotas: Indices, reach: float) -> bool:
    """Begin a step, and return whether it has anywhere to go."""
    steps.aim(quotas)
    for k in quotas:
        steps.corner[k] = min(floor.cap[k], ABSURD * floor.fish_price[k]) if steps.step[k] > 0.0 else 0.0
    steps.set_out(quotas, min(reach / _size(steps), 1.0))
    return steps.length > 0.0 and steps.first_pull > 0.0


@subkernel
def _size(steps: Steps) -> float:
    """Return the most that the whole step moves any price, over the fish price."""
    size = 1e-300
    for k in range(len(steps.step)):
        size = max(size, abs(steps.step[k]) / steps.fish_price[k])
    return size


@kernel
def _is_at_a_jump(steps: Steps, quotas: Indices, temperature: float) -> bool:
    """Return whether the step's two sides are too near for a cliff to lie between, and too unlike for a slope to."""
    width = steps.long_length - steps.short_length
    for j in range(len(steps.step)):
        unit = min(steps.prices[j] + 1e-6 * steps.fish_price[j], steps.fish_price[j])
        if width * abs(steps.step[j]) > JUMP * temperature * unit:
            return False
    return steps.pull_when_short - steps.pull_when_long > 100.0 * width * abs(steps.pull_slope(quotas))
