"""What held each vessel's effort back: its capacity, profit, or a choke quota."""

import math
from typing import Annotated

from ..arrays import Floats, Records
from ..bundles import Bundle
from ..kernels import kernel, subkernel
from .behaviours.plans import Plans

LEFT, CAPACITY, PROFIT = -3, -2, -1
HAS_LEFT = "having left"
NEARLY = 0.995  # Plans rest on a forecast of catch rates, so days can fall a little short of them by chance.
TRIFLE = 2e-3  # of the fish price: a price of quota that puts nobody off


def limit_names(quotas: list[str]) -> list[str]:
    """Return the names that the codes in `limited_by` index."""
    return [*quotas, HAS_LEFT, "capacity", "profit"]


class BindingLimits(Bundle):
    """Compares each vessel's year with the one that it would have planned in January, had quota been free."""

    plans: Plans
    most_days: Annotated[Floats, "vessel"]
    free_days: Annotated[Floats, "vessel"]
    free_need: Annotated[Floats, "vessel", "quota"]  # tonnes
    fish_price: Annotated[Floats, "quota"]
    mean_prices: Annotated[Floats, "vessel", "quota"]  # of quota, over the seasons
    opening_prices: Annotated[Floats, "vessel", "quota"]  # January's shadow prices

    @kernel
    def note_free_plans(self) -> None:
        """Keep the plans that now stand, which are those at no price."""
        plans, fleet = self.plans, self.plans.fleet
        for k in range(len(self.fish_price)):
            self.fish_price[k] = plans.day.fish_price[k]
        for v in range(len(fleet.vessels)):
            self.free_days[v] = fleet.total(v, plans.effort)
            for k in range(len(self.fish_price)):
                self.free_need[v, k], self.mean_prices[v, k] = plans.planned_catch(v, k), 0.0

    @subkernel
    def note_prices(self) -> None:
        """Count the prices by which vessels fish this season."""
        for v in range(len(self.mean_prices)):
            for k in range(len(self.fish_price)):
                self.mean_prices[v, k] += self.plans.prices[v, k] / len(self.plans.expectations.pressure)
                if self.plans.expectations.season == 0:
                    self.opening_prices[v, k] = self.plans.shadow_prices[v, k]

    @subkernel
    def record(self, accounts: Records) -> None:
        """Enter each vessel's `limited_by`: LEFT, CAPACITY, PROFIT, or a quota's place among all the scenario has."""
        for v in range(len(accounts)):
            days, limit = accounts[v]["effort"], PROFIT
            if not self.plans.fleet.vessels[v]["active"]:
                limit = LEFT
            elif days >= NEARLY * self.most_days[v]:
                limit = CAPACITY
            elif days < NEARLY * self.free_days[v]:
                limit = self._choke(v)
            accounts[v]["limited_by"] = self.plans.quotas.codes[limit] if limit >= 0 else limit
            self.plans.fleet.choked[v] = limit >= 0

    @subkernel
    def _choke(self, v: int) -> int:
        """Return the quota that would cost the vessel's free plan most.

        If none cost anything, it is the quota that ran out last, since the vessel fished on past the others; failing
        that, the one nearest its end. Of several that it used up exactly, each in its own metiers, it is the one that
        fell furthest short of its needs.
        """
        quotas, choke, dearest, nearest = self.plans.quotas, PROFIT, 0.0, math.inf
        for k in range(len(self.fish_price)):
            held, caught, need = quotas.allocated[v, k] + quotas.leased[v, k], quotas.caught[v, k], self.free_need[v, k]
            bill = need * self.mean_prices[v, k]
            if bill > dearest and self.mean_prices[v, k] > TRIFLE * self.fish_price[k]:
                choke, dearest = k, bill
            elif dearest == 0.0 and need > max(held, 0.0):
                uptake = caught / held if held > 0.0 else 1.0 + 1e6 * (caught > 0.0)
                distance = abs(uptake - 1.0) if uptake >= 1.0 - 1e-6 else 1e9 - uptake
                if distance <= 1e-6:
                    distance = 1e-6 * held / need
                if distance < nearest:
                    choke, nearest = k, distance
        return choke
