"""One vessel's own prices, where its plan needs just what its quota, its leases and the ladder cover.

A seller's own price is the lease price, and a buyer's is that with the cost of the transaction. One who does neither
has a price between the two. One who has sold all that it holds has a lower price, and one at its use cap a higher.
So this is a market of one with bounds on its prices, and the auctioneer's search serves for it.
"""

import math
from functools import cache
from typing import Annotated, Any

import numpy as np

from ...arrays import Flags, Floats, Ints
from ...bundles import Bundle
from ...kernels import kernel, subkernel
from ...market import newton
from ...market.auction import lower_needless_prices
from ...market.floor import Call, TradingFloor, collect_demand, copy_into
from ..behaviours.behaviour import Behaviour
from ..behaviours.smoothing import share_demanded
from .ladder import Ladder
from .transformation import Transformation

SOLD_OUT, LEASING, AT_CAP, APART = range(4)  # where a vessel stands in one quota's market
ROUNDS = 400
TOLERANCE = 1e-7


class Position(Bundle):
    """The vessel on the floor, whose prices count from `least_price`. Arrays by vessel keep what was last found."""

    ladder: Ladder
    transformation: Transformation
    floor: TradingFloor
    plain: Call  # what the vessel's behaviour is asked, at the costs of catch that follow from its own prices

    least_price: Annotated[Floats, "quota"]
    fixed_lease: Annotated[Floats, "quota"]  # tonnes leased in whatever the own price, as it stands at a limit
    cover_ratio: Annotated[Floats, "quota"]  # tonnes of cover for a tonne planned
    cover_slope: Annotated[Floats, "quota"]
    cost_slope: Annotated[Floats, "quota"]
    response: Annotated[Floats, "quota", "quota"]  # of what it is short of, to the prices at which it leases

    stance: Annotated[Ints, "vessel", "quota"]
    own_prices: Annotated[Floats, "vessel", "quota"]
    share_of_gap: Annotated[Floats, "vessel", "quota"]  # from a seller's price to a buyer's
    leased: Annotated[Floats, "vessel", "quota"]  # tonnes that it would lease in, less out
    is_held: Annotated[Flags, "vessel"]  # to one bid, whatever the prices
    held_bid: Annotated[Floats, "vessel", "quota"]

    def __init__(self, ladder: Ladder, transformation: Transformation) -> None:
        vessels, quotas = ladder.worth_later.shape
        self.ladder, self.transformation, self.plain = ladder, transformation, Call().with_zeros(quota=quotas)
        self.floor = TradingFloor("own", np.zeros(1, np.int64), quotas)
        self.floor.tolerance, self.stance = TOLERANCE, np.full((vessels, quotas), LEASING, np.int64)
        self.with_zeros(vessel=vessels, quota=quotas)

    @subkernel
    def use_cap_headroom(self, v: int, k: int) -> float:
        """Return the tonnes that the vessel may still lease in."""
        cap = self.ladder.terms[k]["use_cap"]
        return max(cap * self.ladder.plans.quotas.tac[k] - self.ladder.held(v, k), 0.0) if cap < 1.0 else math.inf

    @kernel
    def open_market(self, v: int, lease_prices: Floats, may_lease: bool, temperature: float) -> None:
        """Set each price's bounds by the vessel's stance, and start from where it last was.

        stance     own price              leases in
        SOLD_OUT   zero to a seller's     less all that it has unused
        LEASING    seller's to buyer's    what it is short of at either end, and nothing between
        AT_CAP     a buyer's and above    all that the use cap lets it
        APART      any                    nothing
        """
        ladder, floor, day = self.ladder, self.floor, self.ladder.plans.day
        floor.vessels[0], floor.coldest, floor.rounds_left = v, temperature, ROUNDS
        for k in range(len(lease_prices)):
            if not may_lease or self.stance[v, k] == APART:
                self.stance[v, k] = LEASING if may_lease else APART
            stance, unused = self.stance[v, k], max(ladder.plans.quotas.unused(v, k), 0.0)
            selling = ladder.own_price_at(k, lease_prices[k])[0]
            buying = ladder.own_price_at(k, lease_prices[k] * (1.0 + ladder.terms[k]["transaction_cost"]))[0]
            least = selling if stance == LEASING else buying if stance == AT_CAP else 0.0
            most = selling if stance == SOLD_OUT else buying if stance == LEASING else math.inf
            self.least_price[k], floor.cap[k] = least, most - least
            self.fixed_lease[k] = (
                -unused if stance == SOLD_OUT else self.use_cap_headroom(v, k) if stance == AT_CAP else 0.0
            )
            floor.supply[k], floor.fish_price[k] = unused + self.fixed_lease[k], max(day.fish_price[k], 1.0)
            floor.scale[k] = max(max(ladder.held(v, k), ladder.usual_catch[v, k]), 1e-9)
            last = self.share_of_gap[v, k] * (most - least) if stance == LEASING else self.own_prices[v, k] - least
            floor.prices[k] = min(max(last, 0.0), most - least)

    @kernel
    def set_costs(self, call: Call) -> None:
        """Turn the prices called into own prices, and those into what a planned tonne costs."""
        v, plain = self.floor.vessels[0], self.plain
        plain.temperature = call.temperature
        for k in range(len(call.prices)):
            self.own_prices[v, k] = self.least_price[k] + call.prices[k]
            terms = self.ladder.cost_of_catch(v, k, self.own_prices[v, k], call.temperature)
            plain.prices[k], self.cover_ratio[k], self.cost_slope[k], self.cover_slope[k] = terms
            plain.demand[k] = 0.0
            for j in range(len(call.prices)):
                plain.slope[k, j] = 0.0

    @kernel
    def add_shortfall(self, call: Call) -> None:
        """Add the cover that the plan and any overshoot take, less what the ladder gives."""
        v, ladder, plain, quotas = self.floor.vessels[0], self.ladder, self.plain, self.ladder.plans.quotas
        for k in range(len(call.prices)):
            price, held = self.own_prices[v, k], ladder.held(v, k) + self.fixed_lease[k]
            overshoot = max(-quotas.unused(v, k), 0.0) * (1.0 - 1e-9)
            unpaid, unpaid_slope = share_demanded(price, quotas.fee[k], call.temperature)
            later, later_slope = ladder.net_borrowing(v, k, price, call.temperature)
            by_fee, by_fee_slope = ladder.landed_on_fee_steps(k, price, call.temperature)
            call.demand[k] += self.cover_ratio[k] * plain.demand[k] + overshoot * unpaid - later - held * by_fee
            call.slope[k, k] += self.cover_slope[k] * plain.demand[k] + overshoot * unpaid_slope
            call.slope[k, k] -= later_slope + held * by_fee_slope
            for j in range(len(call.prices)):
                call.slope[k, j] += self.cover_ratio[k] * plain.slope[k, j] * self.cost_slope[j]
        self.transformation.add_demand(v, self.own_prices[v], call)

    @kernel
    def update_stances(self) -> bool:
        """Note what the vessel would lease, and return whether some limit makes it take another stance."""
        floor, ladder, v, changed = self.floor, self.ladder, self.floor.vessels[0], False
        for k in range(len(floor.prices)):
            stance, short, slack = self.stance[v, k], floor.trial.demand[k] - floor.supply[k], 1e-9 * floor.scale[k]
            at_least, at_most = floor.prices[k] <= 0.0, floor.prices[k] >= floor.cap[k]
            leased, unused = self.fixed_lease[k], max(ladder.plans.quotas.unused(v, k), 0.0)
            if stance == LEASING:
                self.share_of_gap[v, k] = floor.prices[k] / floor.cap[k] if floor.cap[k] > 0.0 else 0.0
                if (at_most and short > 0.0) or (at_least and short < 0.0):
                    leased = short / (1.0 + ladder.landed_on_fee_steps(k, self.own_prices[v, k], floor.coldest)[0])
                if leased > self.use_cap_headroom(v, k) + slack:
                    stance = AT_CAP
                elif leased < -unused - slack:
                    stance = SOLD_OUT
            elif stance != APART:
                leaves_limit = at_least and short < -slack if stance == AT_CAP else at_most and short > slack
                stance = LEASING if leaves_limit else stance
            self.leased[v, k] = min(max(leased, -unused), self.use_cap_headroom(v, k))
            changed, self.stance[v, k] = changed or stance != self.stance[v, k], stance
        return changed

    @kernel
    def add_leases(self, call: Call) -> None:
        """Add what the vessel would hold, and its slopes, to the market's call.

        An own price i that is between its bounds moves to keep that quota level, which takes S_ji S_ik / S_ii off each
        other slope S_jk. The slope in a lease price is what is left, times the own price's slope in the lease price.
        """
        floor, ladder, v, response = self.floor, self.ladder, self.floor.vessels[0], self.response
        for j in range(len(call.prices)):
            for k in range(len(call.prices)):
                response[j, k] = floor.trial.slope[j, k]
        for i in range(len(call.prices)):
            if 0.0 < floor.prices[i] < floor.cap[i] and response[i, i] != 0.0:
                for j in range(len(call.prices)):
                    for k in range(len(call.prices) if j != i else 0):
                        response[j, k] -= response[j, i] * response[i, k] / response[i, i] if k != i else 0.0
        for j in range(len(call.prices)):
            call.demand[j] += self.leased[v, j]
            if self._is_leasing(j):
                by_fee, by_fee_slope = ladder.landed_on_fee_steps(j, self.own_prices[v, j], call.temperature)
                response[j, j] -= self.leased[v, j] * by_fee_slope
                for k in range(len(call.prices)):
                    if self._is_leasing(k):
                        markup = 1.0 + ladder.terms[k]["transaction_cost"] * (self.leased[v, k] > 0.0)
                        by_lease_price = markup * ladder.own_price_at(k, markup * call.prices[k])[1]
                        call.slope[j, k] += response[j, k] * by_lease_price / (1.0 + by_fee)

    @subkernel
    def _is_leasing(self, k: int) -> bool:
        v = self.floor.vessels[0]
        return self.stance[v, k] == LEASING and (self.leased[v, k] != 0.0 or self.floor.cap[k] == 0.0)


class OwnMarket(Bundle):
    """The bidder on a vessel's own floor. `compiled_for` gives the class that kernels can run for a behaviour."""

    position: Position
    demand_jumps: bool
    behaviour: Any

    def add_demand(self, vessels: Ints, call: Call) -> None:
        self.position.set_costs(call)
        self.behaviour.add_demand(vessels, self.position.plain)
        self.position.add_shortfall(call)

    def find_prices(self, v: int, lease_prices: Floats, may_lease: bool, temperature: float) -> None:
        """Find the vessel's own prices and what it would lease. If it needs quota, its plan is left at those prices."""
        position, floor = self.position, self.position.floor
        for _ in range(2 * len(lease_prices) + 2):
            position.open_market(v, lease_prices, may_lease, temperature)
            newton.search(floor, self, True)
            if not may_lease:
                lower_needless_prices(floor, self)
            if not floor.is_call_current():
                copy_into(floor.trial.prices, floor.prices)
                collect_demand(floor, self, temperature)
            if not position.update_stances():
                return

    def add_market_demand(self, vessels: Ints, call: Call) -> None:
        """A vessel that is outside the market wants just what it holds. The floor has counted overshoots already."""
        plans = self.position.ladder.plans
        for v in vessels:
            for k in range(len(call.prices)):
                unused = plans.quotas.unused(v, k)
                call.demand[k] += max(unused, 0.0) if plans.quotas.stops_fishing[k] else unused
                call.demand[k] += self.position.held_bid[v, k] if self.position.is_held[v] else 0.0
            if plans.fleet.vessels[v]["trades"] and not self.position.is_held[v]:
                self.find_prices(v, call.prices, True, call.temperature)
                self.position.add_leases(call)


@cache
def compiled_for(behaviour: type[Behaviour]) -> type[OwnMarket]:
    members = {"__annotations__": {"behaviour": behaviour}, "__module__": __name__}
    return type(f"OwnMarketOf{behaviour.__name__}", (OwnMarket,), members | _KERNELS)


_KERNELS = {name: kernel(getattr(OwnMarket, name)) for name in ("add_demand", "find_prices", "add_market_demand")}
