"""Any behaviour, planning with the ladder. It still decides its days by its own rule, at the prices that it is told."""

from typing import Any

from ...arrays import Floats, Ints, Records
from ...market.floor import COLDEST, Bidders, Call, TradingFloor
from ...market.trades import OrderBook
from ..behaviours.behaviour import Behaviour
from ..behaviours.plans import UNDECIDED
from ..expectations import DayAtSea
from .ledger import BalancingBooks
from .own_market import OwnMarket, compiled_for
from .usual_catch import summarise_usual_catch


class Balancing(Behaviour):
    def __init__(self, inner: Behaviour, ledger: BalancingBooks, catches_vary: bool) -> None:
        self.__setstate__({name: getattr(inner, name) for name in Behaviour._fields})
        self.inner, self._ledger, self._ladder = inner, ledger, ledger.ladder
        ledger.bids.may_waver[self.vessels] = inner.may_waver
        self._heeds_risk = inner.heeds_risk and catches_vary
        self._open_own_market()

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in super().__getstate__().items() if name != "_own"}

    def _open_own_market(self) -> None:
        kind = compiled_for(type(self.inner)) if self.inner.is_compiled else OwnMarket
        self._own = kind(bids=self._ledger.bids, settlement=self._ledger.settlement, behaviour=self.inner)

    @property
    def compiled_bidders(self) -> Bidders | None:
        return self._own if self.inner.is_compiled else None

    def begin_year(self) -> None:
        if "_own" not in vars(self):  # in a copy
            self._open_own_market()
        self.inner.begin_year()

    def value_days(self, vessels: Ints, day: DayAtSea, yields: Floats) -> None:
        self.inner.value_days(vessels, day, yields)

    def believed_yields(self) -> Floats:
        return self.inner.believed_yields()

    def expect(self, prices: Floats) -> None:
        summarise_usual_catch(self._ladder, self.vessels, self._heeds_risk)
        self.inner.expect(prices)
        self.demand_jumps = self._own.demand_jumps = self.inner.demand_jumps or self._ledger.has_balancing_rules

    def most_days(self) -> Floats:
        return self.inner.most_days()

    def enter_implicit_costs(self, accounts: Records) -> None:
        self.inner.enter_implicit_costs(accounts)

    def plan_with_free_quota(self, zeros: Floats) -> None:
        self.inner.plan_with_free_quota(zeros)

    def add_demand(self, vessels: Ints, call: Call) -> None:
        self._own.add_demand(vessels, call)

    def plan(self, prices: Floats, temperature: float) -> None:
        self._own.plan(self.vessels, prices, self.plans.trading)

    def add_pressure_after_search(self, floor: TradingFloor) -> None:
        self._own.plan(self._ledger.bids.unplanned(self.vessels, floor), floor.prices, True)
        self.plans.add_pressure(self.vessels)

    def bid(self, prices: Floats, book: OrderBook) -> None:
        self.plan(prices, COLDEST)
        self._ledger.bids.enter(self.vessels, book)

    def bid_again(self, prices: Floats, book: OrderBook) -> None:
        committed = self.vessels[self.plans.commitment.take(self.vessels) != UNDECIDED]
        self._own.plan(committed, prices, True)
        self._ledger.bids.enter(committed, book)

    def choose(self, prices: Floats, heed_bans: bool) -> None:
        """A vessel that did not get what it bid for, or found no room in the market, makes the best of what it has."""
        vessels = self._ledger.bids.disappointed(self.vessels) if self.plans.trading else self.vessels
        self._own.plan(vessels, prices, False)

    def set_sail(self, prices: Floats, draws: Floats) -> None:
        self.choose(prices, False)
        self._ledger.set_landing_limits(self.vessels)
        self.plans.take_to_sea(self.vessels)
