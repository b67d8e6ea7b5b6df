"""Some vessels of one behaviour, each of which answers the lease prices by finding its own."""

from functools import cache
from typing import Any

from ...arrays import Floats, Ints
from ...bundles import Bundle
from ...kernels import kernel
from ...market.floor import COLDEST, Call
from ..behaviours.behaviour import Behaviour
from ..behaviours.market_of_one import gross_earnings
from ..behaviours.plans import UNDECIDED
from .bids import Bids
from .settlement import Settlement

TRACE = 1e-7  # of its usual days: what a vessel with no quota is left planning at the lowest price that puts it off


class OwnMarket(Bundle):
    """Python runs this for a user's vessel. `compiled_for` gives the class that kernels can run for a behaviour."""

    bids: Bids
    settlement: Settlement
    demand_jumps: bool
    behaviour: Any

    def add_demand(self, vessels: Ints, call: Call) -> None:
        bids = self.bids
        bids.search.take_call(call.prices, call.temperature)
        for v in vessels:
            if bids.add_holding(v, call):
                self.find_prices(v, True)
                bids.add_leases(call)

    def plan(self, vessels: Ints, prices: Floats, trading: bool) -> None:
        plans = self.settlement.ladder.plans
        self.bids.search.take_call(prices, COLDEST)
        for v in vessels:
            if trading and plans.fleet.vessels[v]["trades"]:
                self.plan_vessel(v, True)
            else:
                plans.commitment[v] = UNDECIDED
                self.plan_without_leasing(v)
                plans.commitment[v] = UNDECIDED
                for a in plans.fleet.activities_of(v):
                    plans.effort[a] *= plans.effort[a] > TRACE * max(plans.fleet.base_days(v), 1.0)

    def plan_without_leasing(self, v: int) -> None:
        """Weigh sailing against port just as `plan_without_trade` does, so that a rule gets no credit for that."""
        plans, behaviour = self.settlement.ladder.plans, self.behaviour
        if behaviour.as_published:
            self.plan_vessel(v, False)
            return
        behaviour.plan_vessel(v, plans.no_prices, COLDEST)
        plans.commitment[v] = 1.0 if plans.sailing[v] > 0.0 else 0.0
        self.plan_vessel(v, False)
        if plans.sailing[v] > 0.0:
            earnings = gross_earnings(plans, v, behaviour.averaging_days(v)) - self.settlement.cost_of_plan(v)
            if earnings <= plans.avoidable_costs(v):
                plans.commitment[v] = 0.0
                self.plan_for_port(v)

    def plan_for_port(self, v: int) -> None:
        """One that may lease values quota at its lease price. Any other needs its own, to expect next year's."""
        plans, search = self.settlement.ladder.plans, self.bids.search
        if plans.trading and plans.fleet.vessels[v]["trades"]:
            search.pass_over(v, True)
            self.behaviour.plan_vessel(v, search.own_prices[v], COLDEST)
        else:
            self.plan_vessel(v, False)

    def plan_vessel(self, v: int, may_lease: bool) -> None:
        search = self.bids.search
        if search.position.ladder.own_count[v]:
            self.find_prices(v, may_lease)
            self.bids.note_answer(may_lease)
        else:
            search.pass_over(v, may_lease)
        if not self.behaviour.day.needs_quota[v]:
            self.behaviour.plan_vessel(v, search.own_prices[v], COLDEST)

    def find_prices(self, v: int, may_lease: bool) -> None:
        """Find the vessel's own prices and what it would lease. If it needs quota, its plan is left at those prices."""
        search, position = self.bids.search, self.bids.search.position
        search.begin(v, may_lease)
        while True:
            self.behaviour.add_demand(position.vessel, position.question)
            if search.take_answer():
                return


@cache
def compiled_for(behaviour: type[Behaviour]) -> type[OwnMarket]:
    members = {"__annotations__": {"behaviour": behaviour}, "__module__": __name__}
    return type(f"OwnMarketOf{behaviour.__name__}", (OwnMarket,), members | _KERNELS)


_METHODS = ("add_demand", "plan", "plan_without_leasing", "plan_for_port", "plan_vessel", "find_prices")
_KERNELS = {name: kernel(getattr(OwnMarket, name)) for name in _METHODS}
