"""One year's quotas: what they cover, on what terms, and who holds how much."""

from dataclasses import dataclass

import numpy as np

from ..stocks.biology import Flags, Floats, Ints


@dataclass
class Quotas:
    """Only quotas in force this year are here. One may cover several stocks."""

    names: list[str]
    of_stock: Ints  # (stock,): its quota, or -1
    stock_tac: Floats  # (stock,): tonnes for vessels and investors; zero for a stock with no quota
    vessel_tac: Floats  # (stock,): of which for vessels
    shares: Floats  # (vessel, stock) of `vessel_tac`
    metier_shares: Floats  # (activity, stock) of a vessel's own
    fee: Floats  # (quota,): money a tonne landed over quota; infinite where such landings are not an option
    banned: Flags  # (quota,): whether over-quota catch must be landed
    fixed_lease_price: Floats  # (stock,): zero for a stock with a quota

    def __post_init__(self) -> None:
        self.covers = (self.of_stock[:, np.newaxis] == np.arange(len(self.names))).astype(float)  # (stock, quota)
        self.tac = self.stock_tac @ self.covers
        self.hard = self.banned & np.isinf(self.fee)  # fishing stops when such a quota runs out
        self.allocated = self.shares @ (self.vessel_tac[:, np.newaxis] * self.covers)  # (vessel, quota)
        self.leased = np.zeros(self.allocated.shape)
        self.caught = np.zeros(self.allocated.shape)  # of a size to land, whether landed or not
        self.landed = np.zeros(self.allocated.shape)

    @property
    def held(self) -> Floats:
        return self.allocated + self.leased

    @property
    def left(self) -> Floats:
        """Tonnes that each vessel may still land; negative once it has overshot."""
        return self.held - self.landed
