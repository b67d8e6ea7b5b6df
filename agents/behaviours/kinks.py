"""Profit that bends down each time a quota runs out, for days that take a fixed mix of catch."""

import math
from typing import Annotated

from ...arrays import Floats
from ...bundles import Bundle
from ...kernels import subkernel


class Kinks(Bundle):
    """Of one vessel or metier at a time."""

    catch: Annotated[Floats, "quota"]  # tonnes a day
    loss: Annotated[Floats, "quota"]  # money a day, once the quota has run out
    days: Annotated[Floats, "quota"]  # for which it lasts

    @subkernel
    def set_kink(self, k: int, catch: float, loss: float, unused: float) -> None:
        self.catch[k], self.loss[k] = catch, loss
        self.days[k] = max(unused, 0.0) / catch if catch > 0.0 else math.inf

    @subkernel
    def margin_beyond(self, k: int, margin: float) -> float:
        """Return what is left of a day's `margin` once quota `k` has run out, and so has every one that ends sooner."""
        for j in range(len(self.days)):
            if self.days[j] <= self.days[k]:
                margin -= self.loss[j]
        return margin

    @subkernel
    def raise_shadow_prices(self, days: float, gain: float, shadow_prices: Floats) -> None:
        """Value a further tonne, where a further day after `days` would `gain` so much with quota to spare.

        A quota that has run out is worth the loss that a tonne saves. The one at which fishing stops is worth what the
        days that a tonne allows would gain.
        """
        for k in range(len(self.days)):
            if self.days[k] < days:
                gain -= self.loss[k]
                shadow_prices[k] = max(shadow_prices[k], self.loss[k] / self.catch[k])
        for k in range(len(self.days)):
            if self.days[k] == days and gain > 0.0:
                shadow_prices[k] = max(shadow_prices[k], min(gain, self.loss[k]) / self.catch[k])
                gain -= self.loss[k]
