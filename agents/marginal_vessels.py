"""Vessels that a lease price leaves just undecided between sailing and saving their fixed costs in port.

The market clears with each of them bidding for part of a year. But a part of a year pays a whole year's fixed costs,
so they then pool those bids: as many as the pool allows sail all year, and the rest stay in port.
"""

import numpy as np

from ..arrays import Floats, Ints
from ..kernels import kernel, subkernel
from ..market.floor import TradingFloor
from ..market.trades import OrderBook
from .behaviours.plans import Plans


def commit_marginal_vessels(plans: Plans, floor: TradingFloor, book: OrderBook) -> bool:
    """Settle how much of the year each marginal vessel on the floor sails, and return whether there was any."""
    marginal = _find_marginal(plans, floor.vessels)
    if len(marginal):
        keenest_first = marginal[(-plans.sailing[marginal]).argsort(kind="stable")]
        pool = np.maximum(floor.supply - floor.demand, 0.0)
        _commit(plans, keenest_first, book, floor.prices, pool)
    return bool(len(marginal))


@kernel
def _find_marginal(plans: Plans, vessels: Ints) -> Ints:
    marginal, count = np.empty(len(vessels), np.int64), 0
    for v in vessels:
        if 0.0 < plans.sailing[v] < 1.0 and plans.avoidable_costs(v) > 0.0:
            marginal[count] = v
            count += 1
    return marginal[:count]


@kernel
def _commit(plans: Plans, vessels: Ints, book: OrderBook, prices: Floats, pool: Floats) -> None:
    """Give whole years first. What is then left goes to a vessel that can fish it without a loss, if there is one."""
    for v in vessels:
        for k in range(len(pool)):
            pool[k] += plans.sailing[v] * _whole_year(plans, v, k, book)
    for v in vessels:
        plans.commitment[v] = 1.0 if _share_within(plans, v, book, pool) == 1.0 else 0.0
        _draw_on(pool, plans, v, book)
    for v in vessels:
        if plans.commitment[v] == 0.0:
            share = _share_within(plans, v, book, pool)
            plans.commitment[v] = share if _pays(plans, v, share, book, prices) else 0.0
            _draw_on(pool, plans, v, book)


@subkernel
def _whole_year(plans: Plans, v: int, k: int, book: OrderBook) -> float:
    """Return the quota that a whole year would take. Of its bid, what it would bank or transform is no part."""
    return min(book.wanted[v, k], plans.planned_catch(v, k)) / plans.sailing[v]


@subkernel
def _share_within(plans: Plans, v: int, book: OrderBook, pool: Floats) -> float:
    """Return the share of a whole year for which the pool has the quota."""
    share = 1.0
    for k in range(len(pool)):
        whole_year = _whole_year(plans, v, k, book)
        if whole_year > max(pool[k], 0.0) * (1.0 + 1e-9):
            share = min(share, max(pool[k], 0.0) / whole_year)
    return share


@subkernel
def _draw_on(pool: Floats, plans: Plans, v: int, book: OrderBook) -> None:
    for k in range(len(pool)):
        pool[k] -= plans.commitment[v] * _whole_year(plans, v, k, book)


@subkernel
def _pays(plans: Plans, v: int, share: float, book: OrderBook, prices: Floats) -> bool:
    """Return whether a `share` of the year covers the fixed costs, which a whole year at these prices just does.

    The vessel's own quota costs it nothing here, as nobody else is left to buy it.
    """
    own_quota = 0.0
    for k in range(len(prices)):
        own_quota += prices[k] * min(share * _whole_year(plans, v, k, book), max(book.unused[v, k], 0.0))
    return own_quota > (1.0 - share) * plans.avoidable_costs(v)
