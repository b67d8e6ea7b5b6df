"""Any behaviour, planning with the ladder. It still decides its days by its own rule, at the prices that it is told."""

import math
from typing import Any

import numpy as np

from ...arrays import Floats, Ints, Records
from ...kernels import kernel, subkernel
from ...market.floor import COLDEST, Call
from ...market.trades import OrderBook
from ..behaviours.behaviour import Behaviour
from ..behaviours.market_of_one import gross_earnings
from ..behaviours.plans import UNDECIDED
from ..expectations import DayAtSea
from .ledger import BalancingBooks
from .own_market import OwnMarket, compiled_for
from .settlement import BORROWED, DISCARDED, FIRST_STEP, UNBANKED, Settlement


class Balancing(Behaviour):
    compiles_search = False

    def __init__(self, inner: Behaviour, ledger: BalancingBooks) -> None:
        self.__setstate__({name: getattr(inner, name) for name in Behaviour._fields})
        self.inner, self._ledger, self._ladder = inner, ledger, ledger.ladder
        self._open_own_market()

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in super().__getstate__().items() if name != "_own"}

    def _open_own_market(self) -> None:
        kind = compiled_for(type(self.inner)) if self.inner.is_compiled else OwnMarket
        self._own = kind(position=self._ledger.position, behaviour=self.inner, demand_jumps=True)
        self._each: Any = _plan_each if self.inner.is_compiled else _plan_each_in_python

    def begin_year(self) -> None:
        if "_own" not in vars(self):  # in a copy
            self._open_own_market()
        self.inner.begin_year()

    def value_days(self, vessels: Ints, day: DayAtSea, yields: Floats) -> None:
        self.inner.value_days(vessels, day, yields)

    def believed_yields(self) -> Floats:
        return self.inner.believed_yields()

    def expect(self, prices: Floats) -> None:
        self._ladder.summarise_usual_catch(self.vessels, self.inner.heeds_risk)
        self.inner.expect(prices)
        self.demand_jumps = self._own.demand_jumps = self.inner.demand_jumps or self._ledger.has_balancing_rules

    def most_days(self) -> Floats:
        return self.inner.most_days()

    def enter_implicit_costs(self, accounts: Records) -> None:
        self.inner.enter_implicit_costs(accounts)

    def plan_with_free_quota(self, zeros: Floats) -> None:
        self.inner.plan_with_free_quota(zeros)

    def add_demand(self, vessels: Ints, call: Call) -> None:
        self._own.add_market_demand(vessels, call)

    def plan(self, prices: Floats, temperature: float) -> None:
        self._each(self._own, self._ledger.settlement, self.vessels, prices, self.plans.trading)

    def fix_ambiguous_bids(self, prices: Floats) -> None:
        """Under B.13 a vessel can have two plans at one price, each of which bears out its own prices.

        Which it finds depends on where it comes from, so its demand jumps and no price may clear the market. It is
        held to the smaller of the trades.
        """
        position, vessels, bids = self._ledger.position, self.vessels, []
        for change in (0.1 * sign * np.eye(len(prices)) for sign in (-1.0, 1.0)):
            for start in (*change, change.sum(axis=0)):
                self.plan(prices * (1.0 + start), COLDEST)
                self.plan(prices, COLDEST)
                bids.append(position.leased[vessels])
        sizes = self._ladder.usual_catch[vessels] + self.quotas.allocated[vessels]
        wavers = (np.ptp(bids, axis=0) > 1e-4 * sizes).any(axis=1) & ~position.is_held[vessels]
        smallest = np.array(bids)[(np.abs(bids) @ prices).argmin(axis=0), np.arange(len(vessels))]
        position.is_held[vessels[wavers]], position.held_bid[vessels[wavers]] = True, smallest[wavers]

    def bid(self, prices: Floats, book: OrderBook) -> None:
        self.plan(prices, COLDEST)
        position, vessels, unused = self._ledger.position, self.vessels, self.quotas.all_unused()[self.vessels]
        self._wanted = unused + position.leased[vessels]
        is_held = position.is_held[vessels, np.newaxis] & (self.plans.commitment[vessels, np.newaxis] == UNDECIDED)
        book.unused[vessels] = unused
        book.wanted[vessels] = np.where(is_held, unused + position.held_bid[vessels], self._wanted)

    def choose(self, prices: Floats, heed_bans: bool) -> None:
        """A vessel that did not get what it bid for, or found no room in the market, makes the best of what it has."""
        vessels = self.vessels
        if self.plans.trading:
            missed = np.abs(self.quotas.all_unused()[vessels] - self._wanted) > 1e-6 * self._ladder.usual_catch[vessels]
            commitment = self.plans.commitment[vessels]
            is_left_out = (commitment != UNDECIDED) & (commitment < 1.0)
            vessels = vessels[(missed.any(axis=1) & self.day.needs_quota[vessels]) | is_left_out]
        self._each(self._own, self._ledger.settlement, vessels, prices, False)

    def set_sail(self, prices: Floats, draws: Floats) -> None:
        self.choose(prices, False)
        _set_landing_limits(self._ledger, self.vessels)
        self._ledger.position.is_held[self.vessels] = False
        self.plans.take_to_sea(self.vessels)


def _plan_each_in_python(own: Any, settlement: Settlement, vessels: Ints, prices: Floats, trading: bool) -> None:
    """Plan each vessel's year. One that cannot lease sails part of a year only if that pays the costs of sailing."""
    plans = settlement.ladder.plans
    for v in vessels:
        may_lease = trading and plans.fleet.vessels[v]["trades"]
        if not may_lease:
            plans.commitment[v] = UNDECIDED
        _plan(own, v, prices, may_lease)
        costs = 0.0 if may_lease or own.behaviour.as_published else plans.avoidable_costs(v)
        if costs > 0.0 and 0.0 < plans.sailing[v] < 1.0:
            plans.commitment[v] = 1.0
            _plan(own, v, prices, may_lease)
            if _gain_from_sailing(settlement, v, own.behaviour.averaging_days(v)) <= costs:
                plans.commitment[v] = 0.0
                _plan(own, v, prices, may_lease)
            plans.commitment[v], plans.sailing[v] = UNDECIDED, plans.commitment[v]


_plan_each = kernel(_plan_each_in_python)


@subkernel
def _plan(own: Any, v: int, prices: Floats, may_lease: bool) -> None:
    own.find_prices(v, prices, may_lease, COLDEST)
    if not own.behaviour.day.needs_quota[v]:
        own.behaviour.plan_vessel(v, own.position.plain.prices, COLDEST)


@kernel
def _gain_from_sailing(settlement: Settlement, v: int, averaging_days: float) -> float:
    plans = settlement.ladder.plans
    _expect_catch(settlement, v, 0.0)
    cost_in_port = settlement.cover(v)
    _expect_catch(settlement, v, 1.0)
    return gross_earnings(plans, v, averaging_days) - settlement.cover(v) + cost_in_port


@subkernel
def _expect_catch(settlement: Settlement, v: int, share_of_plan: float) -> None:
    """Put to the settlement the catch so far and that of the plan. Under a ban, only a de minimis may be discarded."""
    plans, terms = settlement.ladder.plans, settlement.ladder.terms
    for k in range(len(terms)):
        planned = share_of_plan * plans.planned_catch(v, k)
        settlement.catch[k] = plans.quotas.used[v, k] + planned
        settlement.may_discard[k] = planned * (terms[k]["de_minimis"] if plans.quotas.banned[k] else 1.0)


@kernel
def _set_landing_limits(ledger: BalancingBooks, vessels: Ints) -> None:
    """Tell each vessel what to discard under a de minimis, and how far it may land beyond its unused quota."""
    ladder, settlement, plans = ledger.ladder, ledger.settlement, ledger.ladder.plans
    for v in vessels:
        _expect_catch(settlement, v, 1.0)
        settlement.cover(v)
        for k in range(len(ladder.terms)):
            worth = ladder.worth_of_holding(k, ledger.position.own_prices[v, k])
            plans.shadow_prices[v, k] = worth
            if not plans.trading:
                plans.prices[v, k] = worth
            plans.quotas.leeway[v, k] = settlement.transformed[k] + _cheap_rungs(settlement, v, k)
            if plans.quotas.banned[k]:
                planned = plans.planned_catch(v, k)
                for a in plans.fleet.activities_of(v):
                    plans.share_kept[a, k] = 1.0 - (settlement.taken[k, DISCARDED] / planned if planned > 0.0 else 0.0)


@subkernel
def _cheap_rungs(settlement: Settlement, v: int, k: int) -> float:
    """Return the tonnes that the vessel would sooner borrow or pay for than discard, less those that it would bank."""
    discarding = math.inf if settlement.ladder.plans.quotas.banned[k] else settlement.price[k, DISCARDED]
    tonnes = -settlement.limit[k, UNBANKED]
    for rung in range(settlement.price.shape[1]):
        if (rung in (UNBANKED, BORROWED) or rung >= FIRST_STEP) and settlement.price[k, rung] < discarding:
            tonnes += settlement.limit[k, rung]
    return tonnes
