"""Trades in order of priority (IAM supplement, B.3 step 5)."""

import numpy as np
from numba import njit

from ..stocks.biology import Floats, Ints, Records, record

INVESTORS = -1
TRADE = record(whole="quota seller buyer", real="tonnes lease_price")
DUST = 1e-12  # of the quota on offer: rounding error, not a trade


@njit(cache=True)
def positions(vessels: Ints, left: Floats, wanted: Floats) -> tuple[Floats, Floats]:
    """Return what each vessel has to spare of each quota, and the demand of all, who would cover any overshoot too."""
    spare, demand = np.zeros(left.shape), np.zeros(left.shape[1])
    for v in vessels:
        for quota in range(len(demand)):
            spare[v, quota] = left[v, quota] - wanted[v, quota]
            demand[quota] += wanted[v, quota] - min(left[v, quota], 0.0)
    return spare, demand


@njit(cache=True)
def match(ranked: Ints, spare: Floats, investors: Floats, prices: Floats, leased: Floats, ledger: Records) -> int:
    """Match sellers with buyers, quota by quota; write the trades to `ledger` and return how many there were.

    `ranked` lists vessels from the least profitable to the most, and `spare` (vessel, quota) is what each holds beyond
    its needs. Investors sell first, then the least profitable vessels; the most profitable buy first. Unsold quota
    stays with its holder. `spare`, `investors` and `leased` (vessel, quota) are updated in place.
    """
    count = 0
    for quota in range(len(prices)):
        on_offer = investors[quota]
        for vessel in ranked:
            on_offer += max(spare[vessel, quota], 0.0)
        dust = DUST * on_offer
        selling, buying = INVESTORS, len(ranked) - 1
        while selling < len(ranked) and buying >= 0:
            seller, buyer = INVESTORS if selling == INVESTORS else ranked[selling], ranked[buying]
            offered = investors[quota] if seller == INVESTORS else spare[seller, quota]
            wanted = -spare[buyer, quota]
            if offered <= dust:
                selling += 1
            elif wanted <= dust:
                buying -= 1
            else:
                tonnes = min(offered, wanted)
                if seller == INVESTORS:
                    investors[quota] -= tonnes
                else:
                    spare[seller, quota] -= tonnes
                    leased[seller, quota] -= tonnes
                spare[buyer, quota] += tonnes
                leased[buyer, quota] += tonnes
                trade = ledger[count]
                trade["quota"], trade["seller"], trade["buyer"] = quota, seller, buyer
                trade["tonnes"], trade["lease_price"] = tonnes, prices[quota]
                count += 1
    return count


def make_trades(ranked: Ints, spare: Floats, investors: Floats, prices: Floats, leased: Floats) -> Records:
    """Return the ledger of `match`."""
    ledger = np.empty((len(ranked) + 1) * len(prices), TRADE)
    return ledger[: match(ranked, spare, investors, prices, leased, ledger)].copy()


@njit(cache=True)
def pay(trades: Records, income: Floats) -> float:
    """Move the money for `trades` in vessels' `income`, and return what investors are paid."""
    investors = 0.0
    for trade in trades:
        money = trade["tonnes"] * trade["lease_price"]
        income[trade["buyer"]] -= money
        if trade["seller"] == INVESTORS:
            investors += money
        else:
            income[trade["seller"]] += money
    return investors
