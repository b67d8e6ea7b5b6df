"""One year's quotas: what they cover, on what terms, and who holds how much."""

from typing import NamedTuple

import numpy as np
from numba import njit

from ..stocks.biology import Flags, Floats, Ints


class Terms(NamedTuple):
    """The quotas in force, whatever their size. One may cover several stocks."""

    names: list[str]
    codes: Ints  # (quota,): its place among all that the scenario has
    of_stock: Ints  # (stock,): its quota, or -1
    fee: Floats  # (quota,): money a tonne landed over quota; infinite where such landings are not an option
    banned: Flags  # (quota,): whether over-quota catch must be landed
    fixed_lease_price: Floats  # (stock,): zero for a stock with a quota
    covers: Floats  # (stock, quota): 1 or 0
    hard: Flags  # (quota,): whether fishing stops when it runs out
    bound: Ints  # the stocks under hard quotas

    @classmethod
    def of(
        cls, names: list[str], codes: Ints, of_stock: Ints, fee: Floats, banned: Flags, fixed_lease_price: Floats
    ) -> "Terms":
        covers, hard = (of_stock[:, np.newaxis] == np.arange(len(names))).astype(float), banned & np.isinf(fee)
        return cls(names, codes, of_stock, fee, banned, fixed_lease_price, covers, hard, np.flatnonzero(covers @ hard))


class Quotas:
    """A year's tonnes under some `Terms`, whose fields it shares."""

    def __init__(
        self, terms: Terms, stock_tac: Floats, vessel_tac: Floats, shares: Floats, metier_shares: Floats
    ) -> None:
        self.names, self.codes, self.of_stock, self.covers = terms.names, terms.codes, terms.of_stock, terms.covers
        self.fee, self.banned, self.hard, self.bound = terms.fee, terms.banned, terms.hard, terms.bound
        self.fixed_lease_price = terms.fixed_lease_price
        self.stock_tac = stock_tac  # (stock,): tonnes for vessels and investors; zero for a stock with no quota
        self.vessel_tac = vessel_tac  # (stock,): of which for vessels
        self.shares = shares  # (vessel, stock) of `vessel_tac`
        self.metier_shares = metier_shares  # (activity, stock) of a vessel's own
        self.tac, self.unallocated, self.allocated = _share_out(
            self.of_stock, len(self.names), stock_tac, vessel_tac, shares
        )
        self.leased = np.zeros(self.allocated.shape)  # (vessel, quota), like `allocated`
        self.caught = np.zeros(self.allocated.shape)  # of a size to land, whether landed or not
        self.landed = np.zeros(self.allocated.shape)

    @property
    def held(self) -> Floats:
        return self.allocated + self.leased

    @property
    def left(self) -> Floats:
        """Tonnes that each vessel may still land; negative once it has overshot."""
        return self.held - self.landed


@njit(cache=True)
def _share_out(
    quota_of: Ints, quotas: int, stock_tac: Floats, vessel_tac: Floats, shares: Floats
) -> tuple[Floats, Floats, Floats]:
    """Return the tonnes of each quota in all, those left to investors, and each vessel's (vessel, quota)."""
    tac, unallocated, allocated = np.zeros(quotas), np.zeros(quotas), np.zeros((len(shares), quotas))
    for s, k in enumerate(quota_of):
        if k >= 0:
            tac[k] += stock_tac[s]
            for v in range(len(shares)):
                allocated[v, k] += shares[v, s] * vessel_tac[s]
    for k in range(quotas):
        given = 0.0
        for v in range(len(shares)):
            given += allocated[v, k]
        if tac[k] - given >= 1e-12 * tac[k]:  # Less is rounding error.
            unallocated[k] = tac[k] - given
    return tac, unallocated, allocated


@njit(cache=True)
def are_shares(holdings: Floats) -> bool:
    """Return whether no holding (vessel, stock) is negative, and none of a stock add up to more than the whole."""
    held, faults = np.zeros(holdings.shape[1]), 0
    for v in range(len(holdings)):
        for s in range(len(held)):
            held[s] += holdings[v, s]
            faults += holdings[v, s] < 0.0
    for s in range(len(held)):
        faults += not held[s] <= 1.0 + 1e-9
    return faults == 0
