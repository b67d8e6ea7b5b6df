"""What vessels bring to the market in shares: last year's leases."""

import numpy as np

from ...arrays import Floats, Ints
from ...kernels import kernel
from ...market.share_sales import ShareMarket
from ..management.quotas import Quotas
from .turnover import Turnover

REMNANT = 0.01  # of the mean holding: so little that a lessor offers all of it


@kernel
def _rank_sellers(turnover: Turnover, vessels: Ints) -> Ints:
    """Return those of a floor's `vessels` that still take part: lessors first, and then from the least cover up."""
    fleet, ranking, count = turnover.fleet, np.empty(len(vessels), np.int64), 0
    is_on_floor = np.zeros(len(fleet.vessels), np.bool_)
    for v in vessels:
        is_on_floor[v] = True
        if fleet.vessels[v]["lessor"]:
            ranking[count] = v
            count += 1
    for v in turnover.ranking[: turnover.ranked]:
        if is_on_floor[v] and fleet.vessels[v]["active"]:
            ranking[count] = v
            count += 1
    return ranking[:count]


@kernel
def trade_shares(
    market: ShareMarket, turnover: Turnover, quotas: Quotas, stocks: Ints, vessels: Ints, lease_prices: Floats
) -> None:
    """Hold one floor's sales of the `stocks`, given last year's `vessels`, `quotas` and `lease_prices`.

    A lessor has all its share to spare, and a vessel the part that it leased out. One that covered its costs would buy
    what it leased in. Nobody sells a share that has no price.
    """
    ranking = _rank_sellers(turnover, vessels)
    for s in stocks:
        k = quotas.of_stock[s]
        if k >= 0 and lease_prices[k] > 0.0 and quotas.vessels_tac[s] > 0.0:
            for v in ranking:
                held, leased, lacking = market.holdings[v, s], quotas.leased[v, k], 0.0
                if turnover.fleet.vessels[v]["lessor"]:
                    lacking = -held if held * len(ranking) > REMNANT else -held / market.pace
                elif leased < 0.0:
                    lacking = held * leased / max(quotas.allocated[v, k], -leased)
                elif turnover.years_of_loss[v] == 0:
                    lacking = leased / quotas.tac[k] * quotas.stock_tac[s] / quotas.vessels_tac[s]
                market.lacking[v] = lacking
            market.sell(s, ranking, float(quotas.vessels_tac[s]), float(lease_prices[k]))
