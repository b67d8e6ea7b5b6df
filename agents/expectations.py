"""What vessels expect of the rest of the year, and of a day in each of their metiers (IAM supplement, B.11, B.12)."""

from typing import Annotated

from ..arrays import Flags, Floats, Ints
from ..bundles import Bundle
from ..kernels import kernel, subkernel
from ..stocks.biology import LANDED, VALUED
from ..stocks.population import Population
from .catch_rates import Catchabilities
from .fleet import Fleet, other_revenue_a_day, owner_shares
from .management.quotas import Quotas

SETTLED = 1e-4  # change in forecast catch rates below which vessels do not plan again
RUINOUS = -1e15  # the earnings of a day in a closed metier


class Expectations(Bundle):
    """The forecast that all vessels share. Yields are what a unit of pressure catches: see `stocks.biology`."""

    population: Population
    season: int
    seasons_left: int
    year_left: float  # share of the year, this season included
    price_level: Annotated[Floats, "stock"]  # expected price over base price

    pressure: Annotated[Floats, "season", "pattern"]  # the fishing that is expected
    planned_pressure: Annotated[Floats, "season", "pattern"]  # what the vessels' plans add up to
    yields: Annotated[Floats, "season", "pattern", 4]
    revised_yields: Annotated[Floats, "season", "pattern", 4]
    mean_yields: Annotated[Floats, "pattern", 4]  # over the rest of the year
    last_yields: Annotated[Floats, "pattern", 4]  # last year's mean

    @kernel
    def forecast(self, stocks: Ints, season: int) -> None:
        """Project the `stocks` from this season on, under the fishing that is expected."""
        self.season, self.seasons_left = season, len(self.pressure) - season
        self.year_left = self.seasons_left / len(self.pressure)
        self.population.forecast(stocks, season, self.pressure, self.yields)
        average_yields(self.yields[season:], self.mean_yields)

    @kernel
    def revise(self, stocks: Ints) -> bool:
        """Expect the fishing that is now planned, and return whether it moves any catch rate enough to plan again."""
        moved = False
        self.population.forecast(stocks, self.season, self.planned_pressure, self.revised_yields)
        for t in range(len(self.pressure)):
            for g in range(self.pressure.shape[1]):
                self.pressure[t, g], self.planned_pressure[t, g] = self.planned_pressure[t, g], 0.0
            for s in stocks:
                stock = self.population.biology.stocks[s]
                for g in range(stock["first_pattern"], stock["end_pattern"]):
                    earlier = self.yields[t, g, LANDED]
                    moved = moved or abs(self.revised_yields[t, g, LANDED] - earlier) > SETTLED * earlier
        if moved:
            self._adopt_revision(stocks)
        return moved

    @subkernel
    def _adopt_revision(self, stocks: Ints) -> None:
        for s in stocks:
            stock = self.population.biology.stocks[s]
            for t in range(len(self.yields)):
                for g in range(stock["first_pattern"], stock["end_pattern"]):
                    for kind in range(4):
                        self.yields[t, g, kind] = self.revised_yields[t, g, kind]
        average_yields(self.yields, self.mean_yields)


@subkernel
def average_yields(yields: Floats, mean: Floats) -> None:
    """Fill `mean` (pattern, 4) with the mean of `yields` over their seasons."""
    for g in range(len(mean)):
        for kind in range(4):
            summed = 0.0
            for t in range(len(yields)):
                summed += yields[t, g, kind]
            mean[g, kind] = summed / len(yields)


class DayAtSea(Bundle):
    """An average day at sea in each activity, as its vessel expects it."""

    fleet: Fleet
    rates: Catchabilities
    quotas: Quotas
    expectations: Expectations
    crew_shares_costs: bool
    discards_earn: bool

    revenue: Annotated[Floats, "activity"]  # gross
    other_revenue: Annotated[Floats, "activity"]  # the part of it from species outside the model
    earnings: Annotated[Floats, "activity"]  # to the owner, before fixed costs and the cost of quota
    believed_catch: Annotated[Floats, "activity", "quota"]  # tonnes, at the catch rates that the vessel goes by
    forecast_catch: Annotated[Floats, "activity", "quota"]  # tonnes for which it will need quota
    ceiling: Annotated[Floats, "activity", "quota"]  # the most worth paying for a tonne: what it costs to go without
    needs_quota: Annotated[Flags, "vessel"]
    fish_price: Annotated[Floats, "quota"]  # the best that a tonne fetches

    @subkernel
    def find_earnings(self, a: int, yields: Floats, metier_days: float, vessel_days: float) -> None:
        """Earnings = the owner's share of revenue, less its share of variable costs, less leases at fixed prices.

        Other species' revenue is the mean over `metier_days` in the year, and rising costs that over `vessel_days`.
        """
        rates, quotas, activity = self.rates, self.quotas, self.fleet.activities[a]
        vessel = self.fleet.vessels[activity["vessel"]]
        self.other_revenue[a] = other_revenue_a_day(activity, metier_days)
        revenue, fixed_leases = self.other_revenue[a], 0.0
        for r in rates.of(a):
            s, g = rates.stock[r], rates.pattern[r]
            revenue += rates.catchability[r] * yields[g, VALUED] * self.expected_price(vessel["sector"], s)
            fixed_leases += rates.catchability[r] * yields[g, LANDED] * quotas.fixed_lease_price[s]
        keeps, bears = owner_shares(vessel, self.crew_shares_costs)
        cost = activity["variable_cost"] + 0.5 * vessel["quadratic_cost"] * vessel_days
        self.revenue[a], self.earnings[a] = revenue, keeps * revenue - bears * cost - fixed_leases
        if activity["closed"]:
            self.earnings[a] = RUINOUS

    @subkernel
    def find_reservation_prices(self, a: int, yields: Floats) -> None:
        """A tonne without quota costs the fee under a ban; otherwise the owner's share of its price, if less."""
        rates, quotas = self.rates, self.quotas
        vessel = self.fleet.vessels[self.fleet.activities[a]["vessel"]]
        keeps = owner_shares(vessel, self.crew_shares_costs)[0]
        for k in range(len(quotas.fee)):
            tonnes = value = 0.0
            for r in rates.under_quota(a):
                s, g = rates.stock[r], rates.pattern[r]
                if quotas.of_stock[s] == k and quotas.counted_tonnes(s, yields, g) > 0.0:
                    price, charged = self.expected_price(vessel["sector"], s), quotas.counted_tonnes(s, yields, g)
                    tonnes += rates.catchability[r] * charged
                    value += keeps * (rates.catchability[r] * yields[g, VALUED] * price)
                    self.fish_price[k] = max(self.fish_price[k], price * (yields[g, VALUED] / charged))
            lost = value / tonnes if tonnes > 0.0 and not self.discards_earn else 0.0
            self.believed_catch[a, k] = tonnes
            self.ceiling[a, k] = quotas.fee[k] if quotas.banned[k] else min(lost, quotas.fee[k])

    @kernel
    def forecast_quota_use(self, vessels: Ints, yields: Floats) -> None:
        """Forecast catch = catchability x the landings of a unit of pressure, summed over each quota's stocks."""
        rates = self.rates
        for v in vessels:
            tonnes = 0.0
            for a in self.fleet.activities_of(v):
                for k in range(len(self.fish_price)):
                    self.forecast_catch[a, k] = 0.0
                for r in rates.under_quota(a):
                    caught = rates.catchability[r] * self.quotas.counted_tonnes(
                        rates.stock[r], yields, rates.pattern[r]
                    )
                    self.forecast_catch[a, self.quotas.of_stock[rates.stock[r]]] += caught
                    tonnes += caught
            self.needs_quota[v] = tonnes > 0.0

    @subkernel
    def may_go_without_quota(self, v: int) -> bool:
        """Return whether the vessel would sooner discard than pay some price that a market can reach."""
        for a in self.fleet.activities_of(v):
            for k in range(len(self.fish_price)):
                reachable = min(self.fish_price[k], self.quotas.fee[k]) * (1.0 - 1e-9)
                if self.forecast_catch[a, k] > 0.0 and self.ceiling[a, k] < reachable:
                    return True
        return False

    @subkernel
    def expected_price(self, sector: int, s: int) -> float:
        return self.fleet.prices[sector, s] * self.expectations.price_level[s]
