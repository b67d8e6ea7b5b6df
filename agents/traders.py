"""The vessels of one trading floor, whose behaviours together answer the market."""

import math

import numpy as np

from ..arrays import Floats, Ints
from ..kernels import kernel
from ..market.cliffs import CliffSearch
from ..market.floor import Bidders, Call, TradingFloor
from ..market.trades import OrderBook
from .behaviours.behaviour import Behaviour
from .behaviours.plans import Plans
from .marginal_vessels import commit_marginal_vessels
from .workspace import Workspace


class Traders:
    """`members` are the vessels whose share of investors' quota comes here, those that have left among them."""

    def __init__(self, floor: TradingFloor, behaviours: list[Behaviour], work: Workspace, members: Ints) -> None:
        plans, book = work.plans, work.book
        self.floor, self.behaviours, self.plans, self.book = floor, behaviours, plans, book
        self.quota_names, self._members = plans.quotas.names, members
        self._lessors = self._departed = members[~plans.fleet.vessels["active"][members]]
        if len(self._departed):
            is_lessor = plans.fleet.vessels["lessor"][self._departed]
            self._lessors, self._departed = self._departed[is_lessor], self._departed[~is_lessor]
            book.priority[self._lessors] = -math.inf  # They have no other use for their quota, so they sell first.
        self.opening_prices = np.zeros(len(floor.prices))  # last January's, from which this January's search starts
        self._may_be_marginal = not (behaviours[0].as_published or plans.fleet.vessels["pays_in_port"][members].all())
        self.cliffs = CliffSearch(floor, work.ledger.bids) if work.ledger and plans.has_ladder else None
        self._is_compiled = len(behaviours) == 1 and behaviours[0].compiled_bidders is not None
        floor.demand_is_linear = self._is_compiled and behaviours[0].demand_is_linear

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
        floor.investors[:] = quotas.unallocated if investors is None else investors[self._members].sum(axis=0)
        if len(self._departed):
            floor.investors[:] += quotas.all_unused()[self._departed].sum(axis=0)

    def open_market(self) -> None:
        _open(self.floor, self.plans, self.book)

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
