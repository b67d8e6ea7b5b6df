"""The vessels of one trading floor, whose behaviours together answer the market."""

import math

import numpy as np

from ..arrays import Flags, Floats, Ints
from ..kernels import kernel
from ..market.cliffs import CliffSearch
from ..market.floor import Bidders, Call, TradingFloor
from ..market.trades import OrderBook
from .behaviours.behaviour import Behaviour
from .behaviours.plans import Plans
from .marginal_vessels import commit_marginal_vessels
from .workspace import Workspace

ALL_FLEETS = -1


class Traders:
    behaviours: list[Behaviour]

    def __init__(self, name: str, fleet: int, work: Workspace) -> None:
        """The floor is for one `fleet`, or for ALL_FLEETS."""
        self.plans, self.book, self.quota_names = work.plans, work.book, work.plans.quotas.names
        self.floor, self._fleet = TradingFloor(name, np.zeros(0, np.int64), len(self.quota_names)), fleet
        self.floor.trial.is_to_all = True
        self.opening_prices = np.zeros(len(self.quota_names))  # last January's, from which the next search starts
        self._ledger = work.ledger if work.plans.has_ladder else None
        self.cliffs = CliffSearch(self.floor, self._ledger.bids) if self._ledger else None
        self._any_spared_in_port = not self.plans.fleet.vessels["pays_in_port"][self._members()].all()

    def _members(self) -> Flags | slice:
        """Pick out the vessels whose share of investors' quota comes here, those that have left among them."""
        return slice(None) if self._fleet == ALL_FLEETS else self.plans.fleet.vessels["fleet"] == self._fleet

    def take_vessels(self) -> Ints:
        """Put on the floor those who may now trade, and return those of them who may also fish."""
        is_active, is_lessor = self.plans.fleet.vessels["active"], self.plans.fleet.vessels["lessor"]
        if self._fleet != ALL_FLEETS:
            is_active, is_lessor = is_active & self._members(), is_lessor & self._members()
        self.floor.vessels, self._lessors = (is_active | is_lessor).nonzero()[0], is_lessor.nonzero()[0]
        self.book.priority[self._lessors] = -math.inf  # They have no other use for their quota, so they sell first.
        return is_active.nonzero()[0]

    def take_behaviours(self, behaviours: list[Behaviour]) -> None:
        self.behaviours, first = behaviours, behaviours[0]
        self._may_be_marginal = self._any_spared_in_port and not first.as_published
        self._is_compiled = len(behaviours) == 1 and first.compiled_bidders is not None
        self.floor.demand_is_linear = self._is_compiled and first.demand_is_linear

    @property
    def bidders(self) -> Bidders:
        compiled = self.behaviours[0].compiled_bidders if self._is_compiled else None
        return self if compiled is None else compiled

    @property
    def demand_jumps(self) -> bool:
        return any(behaviour.demand_jumps for behaviour in self.behaviours)

    def add_demand(self, vessels: Ints, call: Call) -> None:
        for behaviour in self.behaviours:
            behaviour.add_demand(behaviour.vessels, call)

    def begin_year(self, investors: Floats | None) -> None:
        """Take in the investors' quota, or their part (vessel, quota) for each vessel, and that of vessels removed."""
        floor, quotas = self.floor, self.plans.quotas
        floor.prices[:] = self.opening_prices
        floor.investors[:] = quotas.unallocated if investors is None else investors[self._members()].sum(axis=0)
        if len(floor.vessels) < len(quotas.allocated):
            _pass_on_to_investors(floor, self.plans, self._fleet)

    def open_market(self) -> None:
        _open(self.floor, self.plans, self.book)
        if self.cliffs and self._ledger:
            self._ledger.ladder.mark_cliffs(self.behaviours[0].vessels.item(0), self.cliffs.landmarks)

    def add_planned_pressure(self) -> None:
        if self._is_compiled:
            self.behaviours[0].add_pressure_after_search(self.floor)
            return
        for behaviour in self.behaviours:
            behaviour.add_planned_pressure(self.floor.prices)

    def place_bids(self) -> None:
        for behaviour in self.behaviours:
            behaviour.bid(self.floor.prices, self.book)
        if len(self._lessors):
            self.plans.enter_bids(self._lessors, self.plans.day.forecast_catch, self.floor.prices, self.book)

    def round_marginal_bids(self) -> None:
        if self._may_be_marginal and commit_marginal_vessels(self.plans, self.floor, self.book):
            self.plans.any_marginal = True
            for behaviour in self.behaviours:
                behaviour.bid_again(self.floor.prices, self.book)
        self.plans.note_lease_prices(self.floor.vessels, self.floor.prices)
        if self.plans.expectations.season == 0:
            self.opening_prices[:] = self.floor.prices


@kernel
def _pass_on_to_investors(floor: TradingFloor, plans: Plans, fleet: int) -> None:
    for v in range(len(plans.fleet.vessels)):
        vessel = plans.fleet.vessels[v]
        if not (vessel["active"] or vessel["lessor"]) and (fleet == ALL_FLEETS or vessel["fleet"] == fleet):
            for k in range(len(floor.investors)):
                floor.investors[k] += plans.quotas.unused(v, k)


@kernel
def _open(floor: TradingFloor, plans: Plans, book: OrderBook) -> None:
    """The supply is all unused quota. A price is capped by the fee, and by the fish price if discards are allowed."""
    quotas, fish_price = plans.quotas, plans.day.fish_price
    floor.calls = book.trades = 0
    floor.set_fish_prices(fish_price)
    for k in range(len(fish_price)):
        supply = overshoot = 0.0
        for v in floor.vessels:
            supply += max(quotas.unused(v, k), 0.0)
            overshoot += 0.0 if quotas.stops_fishing[k] else max(-quotas.unused(v, k), 0.0)
        floor.supply[k], floor.overshoot[k] = supply + floor.investors[k], overshoot
        floor.cap[k] = min(math.inf if quotas.banned[k] else fish_price[k], quotas.fee[k])
        floor.cap[k] = floor.cap[k] if plans.prices_are_capped else math.inf
