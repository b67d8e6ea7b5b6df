"""The year's catch so far."""

from typing import Annotated

import numpy as np

from ..arrays import Floats
from ..bundles import Bundle
from ..kernels import subkernel
from .catch_rates import Catchabilities
from .fleet import Fleet
from .management.quotas import Quotas


class Catches(Bundle):
    """Tonnes, but for `value`, which is money at base prices."""

    fleet: Fleet
    rates: Catchabilities
    quotas: Quotas

    landings: Annotated[Floats, "rate"]
    discards: Annotated[Floats, "rate"]
    over_quota_discards: Annotated[Floats, "rate"]  # the part of the discards that was of a size to land
    value: Annotated[Floats, "rate"]
    quota_rent: Annotated[Floats, "vessel", "quota"]  # of landings, each at its season's lease price

    stock_landings: Annotated[Floats, "stock"]
    stock_discards: Annotated[Floats, "stock"]
    stock_sold: Annotated[Floats, "stock"]  # Discards are sold too if they earn.
    stock_value: Annotated[Floats, "stock"]

    def make_room(self, earlier: "Catches") -> None:
        """Start with no catch. The `earlier` arrays serve if they fit, as fresh memory is slow for a large fleet."""
        for name in ("landings", "discards", "over_quota_discards", "value"):
            tonnes = vars(earlier).get(name)
            if tonnes is not None and len(tonnes) == len(self.rates.stock):
                tonnes.fill(0.0)
            else:
                tonnes = np.zeros(len(self.rates.stock))
            setattr(self, name, tonnes)

    def landable_by_activity(self) -> Floats:
        """Return the catch (activity, stock) that was of a size to land, whether landed or not."""
        tonnes = np.zeros((len(self.fleet.activities), len(self.stock_landings)))
        activity = np.repeat(np.arange(len(self.rates.first) - 1), np.diff(self.rates.first))
        tonnes[activity, self.rates.stock] = self.landings + self.over_quota_discards
        return tonnes

    @subkernel
    def clear(self) -> None:
        for a in range(len(self.fleet.effort)):
            for r in self.rates.of(a) if self.fleet.effort[a] > 0.0 else range(0):
                self.landings[r] = self.discards[r] = self.over_quota_discards[r] = self.value[r] = 0.0
            self.fleet.effort[a] = 0.0
        for v in range(len(self.quota_rent)):
            for k in range(self.quota_rent.shape[1]):
                self.quota_rent[v, k] = 0.0
        for s in range(len(self.stock_landings)):
            self.stock_landings[s] = self.stock_discards[s] = self.stock_sold[s] = self.stock_value[s] = 0.0
