"""The yearly market in permanent shares of a TAC.

A share costs the present value of the leases that it is expected to bring, so nobody gains by the price. Those who
lease quota in buy it, to be sure of what they use; those who lease it out sell, to free their capital.
"""

from typing import Annotated

import numpy as np

from ..arrays import Floats, Ints, Records, record, with_room
from ..bundles import Bundle
from ..kernels import kernel, subkernel

SALE = record(codes="year stock seller buyer", real="share tonnes share_price")
DUST = 1e-12  # of a TAC: rounding error, not a sale


@subkernel
def years_purchase(discount_rate: float) -> float:
    """Return the present value of 1 a year for ever, from this year on: (1 + r) / r."""
    return (1.0 + discount_rate) / discount_rate


class ShareMarket(Bundle):
    holdings: Annotated[Floats, "vessel", "stock"]
    owners: Annotated[Ints, "vessel"]  # each below the number of vessels
    year: int
    discount_rate: float
    cap: float  # the most that an owner may hold
    pace: float  # the part of its spare share that an owner offers

    lacking: Annotated[Floats, "vessel"]  # the share of one stock that it would buy; negative if it has some to spare
    ledger: Annotated[Records, SALE, "sale"]  # of all years
    sales: int  # rows of the ledger in use

    def open(self, year: int, stocks: int) -> None:
        """Make room in the ledger for the most that a year's sales of so many `stocks` could write."""
        self.year = year
        if len(self.ledger) < (most := self.sales + stocks * len(self.owners)):
            self.ledger = with_room(self.ledger, self.sales, most)

    @kernel
    def sell(self, s: int, ranking: Ints, tonnes: float, lease_price: float) -> None:
        """Sell shares of a stock whose TAC is so many `tonnes`, at the present value of a `lease_price` for ever.

        The first of the `ranking` sell first, and the last buy first, each as far as its owner's cap allows.
        """
        price = lease_price * years_purchase(self.discount_rate)
        room, lacking = np.full(len(self.owners), self.cap), self.lacking
        for v in range(len(self.owners)):
            room[self.owners[v]] -= self.holdings[v, s]
        self._net_by_owner(ranking)
        selling, buying, seller, buyer, offered, sought = -1, len(ranking), 0, 0, 0.0, 0.0
        while True:
            if offered <= DUST:
                selling += 1
                if selling == len(ranking):
                    return
                seller = ranking[selling]
                offered = min(-self.pace * lacking[seller], self.holdings[seller, s])
            elif sought <= DUST:
                buying -= 1
                if buying < 0:
                    return
                buyer = ranking[buying]
                sought = min(lacking[buyer], float(room[self.owners[buyer]]))
            else:
                share = float(min(offered, sought))
                offered, sought = offered - share, sought - share
                room[self.owners[buyer]] -= share
                self._transfer(s, seller, buyer, share, tonnes, price)

    @subkernel
    def _net_by_owner(self, vessels: Ints) -> None:
        """Set each owner's vessels' needs against each other, so that it either buys or sells."""
        short, spare = np.zeros(len(self.owners)), np.zeros(len(self.owners))
        for v in vessels:
            short[self.owners[v]] += max(self.lacking[v], 0.0)
            spare[self.owners[v]] += max(-self.lacking[v], 0.0)
        for v in vessels:
            owner = self.owners[v]
            if self.lacking[v] > 0.0:
                self.lacking[v] *= max(1.0 - spare[owner] / short[owner], 0.0)
            elif self.lacking[v] < 0.0:
                self.lacking[v] *= max(1.0 - short[owner] / spare[owner], 0.0)

    @subkernel
    def _transfer(self, s: int, seller: int, buyer: int, share: float, tonnes: float, price: float) -> None:
        self.holdings[seller, s] = max(self.holdings[seller, s] - share, 0.0)
        self.holdings[buyer, s] += share
        sale = self.ledger[self.sales]
        sale["year"], sale["stock"], sale["seller"], sale["buyer"] = self.year, s, seller, buyer
        sale["share"], sale["tonnes"], sale["share_price"] = share, share * tonnes, price
        self.sales += 1
