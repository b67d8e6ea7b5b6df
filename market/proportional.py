"""The papers' own tatonnement: move each price in proportion to its excess demand (IAM supplement, B.15)."""

import numpy as np

from ..arrays import Floats
from .auction import is_scarce
from .floor import COLDEST, Bidders, TradingFloor, collect_demand

ROUNDS = 500
FIRST_CALL = 1e-3  # of the fish price; the step multiplies, so it cannot start from zero
LARGEST_STEP = 0.2
DAMPING = 0.5


def find_prices(floor: TradingFloor, bidders: Bidders, rounds: int, step_size: float) -> None:
    if floor.calls > 0 or is_scarce(floor, bidders):
        floor.prices[:] = _best_prices(floor, bidders, rounds, step_size)


def _best_prices(floor: TradingFloor, bidders: Bidders, rounds: int, step_size: float) -> Floats:
    """Return the best prices called in `rounds`, where m becomes m (1 + lambda (demand - supply) / supply).

    A market's lambda is halved whenever its excess demand changes sign, and recovers slowly.
    """
    lowest = np.minimum(FIRST_CALL * floor.fish_price, floor.cap)
    prices = best = lowest
    steps, last_excess, least_gap = np.full(len(prices), step_size), np.zeros(len(prices)), np.inf
    for _ in range(rounds):
        floor.trial.prices[:] = prices
        collect_demand(floor, bidders, COLDEST)
        demand = floor.trial.demand
        unsettled = [k for k in range(len(prices)) if not floor.is_cleared(k, prices[k], demand[k])]
        if not unsettled:
            return prices
        excess = (demand - floor.supply) / floor.scale
        if (gap := np.abs(excess[unsettled]).max()) < least_gap:
            best, least_gap = prices, gap
        steps = np.where(excess * last_excess < 0, DAMPING * steps, np.minimum(1.05 * steps, step_size))
        moved = prices * (1.0 + np.clip(steps * excess, -LARGEST_STEP, LARGEST_STEP))
        slack = (prices <= lowest) & (excess <= 0)
        restart = (prices == 0) & (excess > 0)
        prices, last_excess = np.where(slack, 0.0, np.where(restart, lowest, np.minimum(moved, floor.cap))), excess
    return best
