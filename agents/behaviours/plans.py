"""The vessels' plans for the rest of the year, and the sums on them that every behaviour shares."""

import math
from typing import Annotated

from ...arrays import Floats, Ints
from ...bundles import Bundle
from ...kernels import kernel, subkernel
from ...market.floor import COLDEST, Call
from ...market.trades import OrderBook
from ..expectations import DayAtSea, Expectations
from ..fleet import Fleet
from ..management.quotas import Quotas
from .smoothing import share_demanded, smooth_step

UNDECIDED = -1.0
ROUNDING = 1.0 + 1e-12


class Plans(Bundle):
    """Arrays for the whole fleet, of which each behaviour fills its own vessels' rows."""

    fleet: Fleet
    quotas: Quotas
    expectations: Expectations
    day: DayAtSea
    trading: bool
    prices_are_capped: bool  # by the fee, and by the fish price if discards are allowed
    has_ladder: bool  # whether vessels plan with balancing rules
    any_marginal: bool  # whether this season's trades settled some vessel's `commitment`

    margin: Annotated[Floats, "activity"]  # the owner's earnings from a day, less the cost of its quota
    effort: Annotated[Floats, "activity"]  # days in the rest of the year
    slope: Annotated[Floats, "activity", "quota"]  # of effort in the quota's price
    profit_a_day: Annotated[Floats, "vessel"]  # which ranks the vessel in trades
    sailing: Annotated[Floats, "vessel"]  # share of its days that it fishes: 0 in port, and between if it is marginal
    commitment: Annotated[Floats, "vessel"]  # that share once it is settled, or else UNDECIDED
    answers_for: Annotated[Floats, "vessel"]  # how many others in the market's calls; -1 if another answers for it

    # What the vessel takes to sea this season
    season_effort: Annotated[Floats, "activity"]
    share_kept: Annotated[Floats, "activity", "quota"]  # of its catch, that it chooses to land
    prices: Annotated[Floats, "vessel", "quota"]  # at which it planned: lease prices, or those of its market of one
    shadow_prices: Annotated[Floats, "vessel", "quota"]  # what a further tonne is worth to it

    no_prices: Annotated[Floats, "quota"]  # zeros
    share_lasting: Annotated[Floats, "quota"]  # of one vessel's plan, for which each quota lasts

    @subkernel
    def find_margins(self, v: int, prices: Floats) -> None:
        """Margin = a day's earnings less, for each quota, its tonnes times the price or the ceiling (B.11)."""
        day = self.day
        for a in self.fleet.activities_of(v):
            margin = day.earnings[a]
            for k in range(len(prices)):
                margin -= day.believed_catch[a, k] * min(prices[k], day.ceiling[a, k])
            self.margin[a] = margin

    @subkernel
    def margin_slope(self, a: int, k: int, prices: Floats) -> float:
        """Return the slope of a margin in a quota's price."""
        return -self.day.believed_catch[a, k] if prices[k] <= self.day.ceiling[a, k] * ROUNDING else 0.0

    @subkernel
    def avoidable_costs(self, v: int) -> float:
        """Return the fixed and capital costs that the vessel would save by staying in port from now on."""
        vessel = self.fleet.vessels[v]
        if vessel["pays_in_port"] or self.fleet.total(v, self.fleet.effort) > 0.0:
            return 0.0
        return vessel["fixed_cost"] + vessel["capital_cost"]

    @subkernel
    def decide_to_sail(self, v: int, advantage: float) -> float:
        """Sail if that has an `advantage` over port, measured in temperatures; or keep to what is settled."""
        self.sailing[v] = smooth_step(advantage) if self.commitment[v] == UNDECIDED else self.commitment[v]
        return self.sailing[v]

    @subkernel
    def planned_catch(self, v: int, k: int) -> float:
        tonnes = 0.0
        for a in self.fleet.activities_of(v):
            tonnes += self.effort[a] * self.day.forecast_catch[a, k]
        return tonnes

    @subkernel
    def add_vessel_demand(self, v: int, catch: Floats, call: Call, responds: bool, vessels: float) -> None:
        """Add `vessels` x days x `catch` a day x the share covered to demand, and its slope if effort `responds`."""
        for a in self.fleet.activities_of(v):
            days = self.effort[a]
            for j in range(len(call.prices) if days > 0.0 else 0):
                tonnes = vessels * catch[a, j]
                if tonnes > 0.0:
                    share, share_slope = share_demanded(call.prices[j], self.day.ceiling[a, j], call.temperature)
                    call.demand[j] += days * tonnes * share
                    if share_slope != 0.0:
                        call.slope[j, j] += days * tonnes * share_slope
                    for k in range(len(call.prices) if responds else 0):
                        call.slope[j, k] += self.slope[a, k] * tonnes * share

    @kernel
    def add_demand(self, vessels: Ints, catch: Floats, call: Call) -> None:
        for v in vessels:
            self.add_vessel_demand(v, catch, call, True, 1.0)

    @kernel
    def enter_bids(self, vessels: Ints, catch: Floats, prices: Floats, book: OrderBook) -> None:
        """Enter the quota that each vessel has, and that its plan needs if it takes `catch` a day."""
        for v in vessels:
            for k in range(len(prices)):
                wanted = 0.0
                for a in self.fleet.activities_of(v):
                    wanted += (
                        self.effort[a] * catch[a, k] * share_demanded(prices[k], self.day.ceiling[a, k], COLDEST)[0]
                    )
                book.unused[v, k], book.wanted[v, k] = self.quotas.unused(v, k), wanted

    @subkernel
    def cost_without_quota(self, a: int, k: int, heed_bans: bool) -> float:
        """Return the ceiling; or nothing for a ban that is left to be enforced at sea, on the catch really made."""
        return 0.0 if self.quotas.stops_fishing[k] and not heed_bans else self.day.ceiling[a, k]

    @subkernel
    def stop_where_quota_ends(self, v: int, prices: Floats, heed_bans: bool) -> None:
        """B.20-B.21, where a vessel may go on: a metier stops at the first exhausted quota that leaves it no margin."""
        day, lasting = self.day, self.share_lasting
        for k in range(len(prices)):
            tonnes = self.planned_catch(v, k)
            lasting[k] = max(self.quotas.unused(v, k), 0.0) / tonnes if tonnes > 0.0 else math.inf
        for a in self.fleet.activities_of(v):
            stop = 1.0
            for k in range(len(prices)):
                dearer_without = self.cost_without_quota(a, k, heed_bans) > prices[k] * ROUNDING
                if lasting[k] < stop and day.believed_catch[a, k] > 0.0 and dearer_without:
                    beyond = self.margin[a]
                    for j in range(len(prices)):
                        if lasting[j] <= lasting[k] and day.believed_catch[a, j] > 0.0:
                            extra = max(self.cost_without_quota(a, j, heed_bans) - prices[j], 0.0)
                            beyond -= day.believed_catch[a, j] * extra
                    stop = lasting[k] if beyond <= 0.0 else stop
            self.effort[a] *= stop

    @kernel
    def add_pressure(self, vessels: Ints) -> None:
        """Add catchability x days to the pressure that is planned (B.2), spread equally over the seasons."""
        rates, planned = self.day.rates, self.expectations.planned_pressure
        for v in vessels:
            for a in self.fleet.activities_of(v):
                if self.effort[a] > 0.0:
                    days = self.effort[a] / len(planned)
                    for r in rates.of(a):
                        for t in range(len(planned)):
                            planned[t, rates.pattern[r]] += rates.catchability[r] * days

    @kernel
    def take_to_sea(self, vessels: Ints) -> None:
        """Fish an equal part of the plan in each season that is left."""
        for v in vessels:
            for a in self.fleet.activities_of(v):
                is_open = not self.fleet.activities[a]["closed"]
                self.season_effort[a] = is_open * self.effort[a] / self.expectations.seasons_left

    @kernel
    def drop_departed(self) -> None:
        """Those who have left plan nothing, and need no quota."""
        for v in range(len(self.sailing)):
            if not self.fleet.vessels[v]["active"]:
                self.sailing[v], self.day.needs_quota[v] = 0.0, False
                for a in self.fleet.activities_of(v):
                    self.effort[a] = self.season_effort[a] = 0.0
                for k in range(len(self.no_prices)):
                    self.prices[v, k] = self.shadow_prices[v, k] = 0.0

    @kernel
    def note_lease_prices(self, vessels: Ints, prices: Floats) -> None:
        for v in vessels:
            for k in range(len(prices)):
                self.prices[v, k] = self.shadow_prices[v, k] = prices[k]
