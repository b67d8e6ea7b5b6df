"""Finding one floor's prices, from the first call to the last."""

import math

from ..kernels import kernel, subkernel
from . import newton
from .floor import Bidders, TradingFloor, collect_demand, copy_into

ROUNDS = 3000
SAMPLE = 10_000  # vessels, among whom a much larger floor's prices are first sought


@subkernel
def find_prices(floor: TradingFloor, bidders: Bidders, rounds: int) -> None:
    """Move the floor's prices to where its markets clear, or as near as `rounds` calls get."""
    again = floor.calls > 0
    if again or is_scarce(floor, bidders):
        floor.rounds_left = rounds
        newton.search(floor, bidders, again)
        lower_needless_prices(floor, bidders)


@kernel
def find_prices_compiled(floor: TradingFloor, bidders: Bidders, rounds: int) -> None:
    find_prices(floor, bidders, rounds)


def start_from_a_sample(floor: TradingFloor, bidders: Bidders, rounds: int) -> None:
    """Take the prices that clear a like market among every n-th vessel, from which few calls on all are needed."""
    sample = TradingFloor(floor.name, floor.vessels[:: len(floor.vessels) // SAMPLE].copy(), len(floor.prices))
    share = len(sample.vessels) / len(floor.vessels)
    sample.supply, sample.overshoot = share * floor.supply, share * floor.overshoot
    sample.cap, sample.fish_price, sample.prices = floor.cap, floor.fish_price, floor.prices
    sample.tolerance = floor.tolerance
    find_prices_compiled(sample, bidders, rounds)
    floor.scale[:], floor.calls = sample.scale / share, 1


@subkernel
def is_scarce(floor: TradingFloor, bidders: Bidders) -> bool:
    """Offer all quota free, which shows the scale of each market. If there is enough of each, free it stays."""
    scarce = False
    for k in range(len(floor.prices)):
        floor.trial.prices[k] = 0.0
    floor.trial.is_probe = True
    collect_demand(floor, bidders, floor.coldest)
    floor.trial.is_probe = False
    for k in range(len(floor.prices)):
        scale = max(floor.supply[k], 1e-3 * floor.trial.demand[k])
        floor.scale[k] = scale if scale > 0.0 else 1.0
        scarce = scarce or floor.trial.demand[k] > floor.supply[k]
    if not scarce:
        copy_into(floor.prices, floor.trial.prices)
    return scarce


@subkernel
def lower_needless_prices(floor: TradingFloor, bidders: Bidders) -> None:
    """Bring each price down to the lowest that leaves demand as it is, where that is not where the search stopped.

    With no quota on offer, every price that puts all buyers off clears the market. And if some will not be put off,
    the search has run the price up for nothing.
    """
    for k in range(len(floor.prices)):
        suspect = 0.0 if floor.supply[k] <= 0.0 else 1e3 * floor.fish_price[k]
        if not suspect < floor.prices[k] < floor.cap[k]:
            continue
        copy_into(floor.trial.prices, floor.prices)
        collect_demand(floor, bidders, floor.coldest)
        copy_into(floor.current.demand, floor.trial.demand)
        low, high = 0.0, math.log1p(floor.prices[k] / floor.fish_price[k])
        for _ in range(36):
            middle, unchanged = 0.5 * (low + high), True
            floor.trial.prices[k] = math.expm1(middle) * floor.fish_price[k]
            collect_demand(floor, bidders, floor.coldest)
            for j in range(len(floor.prices)):
                unchanged = unchanged and abs(
                    floor.trial.demand[j] - floor.current.demand[j]
                ) <= 0.01 * floor.tolerance_tonnes(j)
            if unchanged:
                floor.prices[k], high = floor.trial.prices[k], middle
            else:
                low = middle
