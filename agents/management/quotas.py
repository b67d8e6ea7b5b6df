"""The quotas in force: what they cover, on what terms, and who holds how much of them this year."""

from typing import Annotated

import numpy as np

from ...arrays import Codes, Flags, Floats, Ints, Records
from ...bundles import Bundle
from ...kernels import kernel, subkernel
from ...stocks.biology import DISCARDED, LANDED
from ..fleet import Fleet


class Quotas(Bundle):
    """One quota may cover several stocks. The same bundle serves each year until the terms change."""

    names: list[str]
    terms: Records  # (quota,) of POLICY, for its balancing rules
    codes: Annotated[Codes, "quota"]  # its place among all that the scenario has
    of_stock: Annotated[Ints, "stock"]  # its quota, or -1
    fee: Annotated[Floats, "quota"]  # money a tonne landed over quota, on its last step; infinite if there is no fee
    banned: Annotated[Flags, "quota"]  # whether over-quota catch must be landed
    stops_fishing: Annotated[Flags, "quota"]  # when it runs out: a ban with no fee
    stopping_stocks: Annotated[Ints, "stock under such a quota"]
    fixed_lease_price: Annotated[Floats, "stock"]  # zero for a stock with a quota
    on_catch: Annotated[Flags, "stock"]  # whether fish discarded at age count against its quota
    investor_share: Annotated[Floats, "stock"]

    held_by_vessels: Annotated[Floats, "stock"]  # the sum of their holdings
    stock_tac: Annotated[Floats, "stock"]  # tonnes for vessels and investors; zero for a stock with no quota
    vessels_tac: Annotated[Floats, "stock"]  # of which for vessels
    shares: Annotated[Floats, "vessel", "stock"]  # of `vessels_tac`
    metier_shares: Floats | None  # (activity, stock) of a vessel's own, if they are not the fleet's `metier_holdings`
    tac: Annotated[Floats, "quota"]
    unallocated: Annotated[Floats, "quota"]  # the investors' tonnes

    allocated: Annotated[Floats, "vessel", "quota"]
    leased: Annotated[Floats, "vessel", "quota"]  # tonnes in, less tonnes out
    carried: Annotated[Floats, "vessel", "quota"]  # tonnes that balancing rules have brought in, less out
    leeway: Annotated[Floats, "vessel", "quota"]  # tonnes that they let it land beyond what is unused
    caught: Annotated[Floats, "vessel", "quota"]  # that would count against it, if all were landed
    used: Annotated[Floats, "vessel", "quota"]  # the same, less what was discarded for want of quota

    @property
    def covers(self) -> Floats:
        """(stock, quota): 1 where the quota covers the stock."""
        return (self.of_stock[:, np.newaxis] == np.arange(len(self.names))).astype(float)

    def all_unused(self) -> Floats:
        return self.allocated + self.carried + self.leased - self.used

    @subkernel
    def counted_tonnes(self, s: int, yields: Floats, g: int) -> float:
        """Return the tonnes that count against stock `s`'s quota, from a unit of pressure on its pattern `g`."""
        return yields[g, LANDED] + yields[g, DISCARDED] if self.on_catch[s] else yields[g, LANDED]

    @subkernel
    def unused(self, v: int, k: int) -> float:
        """Return the tonnes that a vessel may still land; negative once it has overshot."""
        return self.allocated[v, k] + self.carried[v, k] + self.leased[v, k] - self.used[v, k]

    @kernel
    def share_out(self, tac: Floats, reserved: Floats, fleet: Fleet) -> bool:
        """Begin a year, and return whether the fleet's holdings are sound.

        Each vessel gets its share of each stock's TAC, less what is `reserved` for others. Investors keep the rest.
        """
        for s in range(len(tac)):
            self.stock_tac[s] = tac[s] - reserved[s] if self.of_stock[s] >= 0 else 0.0
            self.vessels_tac[s] = self.stock_tac[s] * (1.0 - self.investor_share[s])
        for k in range(len(self.tac)):
            self.tac[k] = given = 0.0
            for v in range(len(self.shares)):
                self.allocated[v, k] = self.leased[v, k] = self.caught[v, k] = self.used[v, k] = 0.0
            for s in range(len(self.of_stock)):
                if self.of_stock[s] == k:
                    self.tac[k] += self.stock_tac[s]
                    for v in range(len(self.shares)):
                        self.allocated[v, k] += self.shares[v, s] * self.vessels_tac[s]
            for v in range(len(self.shares)):
                given += self.allocated[v, k]
            is_rounding = self.tac[k] - given < 1e-12 * self.tac[k]
            self.unallocated[k] = 0.0 if is_rounding else self.tac[k] - given
        return self._are_shares(fleet.holdings)

    @subkernel
    def _are_shares(self, holdings: Floats) -> bool:
        """Return whether no holding is negative, and none of a stock add up to more than the whole."""
        held, faults = self.held_by_vessels, 0
        for s in range(len(held)):
            held[s] = 0.0
        for v in range(len(holdings)):
            for s in range(len(held)):
                held[s] += holdings[v, s]
                faults += holdings[v, s] < 0.0
        for s in range(len(held)):
            faults += not held[s] <= 1.0 + 1e-9
        return faults == 0
