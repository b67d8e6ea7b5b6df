"""A season at sea: bans stop vessels, the stocks give up their catch, and it is landed or discarded."""

from typing import Annotated

from ..arrays import Floats
from ..bundles import Bundle
from ..kernels import kernel, subkernel
from ..stocks.biology import DISCARDED, LANDED, SPREAD, VALUED
from ..stocks.population import Population
from .behaviours.plans import Plans
from .catches import Catches

PATIENCE = 20  # rounds in which to find where bans stop vessels, before starting again from the safe side


class Fishing(Bundle):
    """Carries out the vessels' plans."""

    population: Population
    plans: Plans
    catches: Catches

    catchability: Annotated[Floats, "rate"]  # with this season's luck; the rates' own array if there is none
    effort: Annotated[Floats, "activity"]  # days really fished this season
    pressure: Annotated[Floats, "season", "pattern"]
    yields: Annotated[Floats, "season", "pattern", 4]

    earlier_rates: Annotated[Floats, "pattern"]  # tonnes of quota for a unit of pressure, in the last round
    new_rates: Annotated[Floats, "pattern"]
    tonnes: Annotated[Floats, "quota"]  # that one vessel would land
    covered: Annotated[Floats, "quota"]  # the share of them for which it has quota

    @kernel
    def apply_luck(self, draws: Floats) -> None:
        """Multiply catchability by 1 + CV x the vessel's draw for the stock, cut off at 0 and 2 to stay unbiased."""
        fleet, rates, yields = self.catches.fleet, self.catches.rates, self.plans.expectations.yields
        t, stocks = self.plans.expectations.season, self.population.biology.stocks
        for a in range(len(fleet.activities)):
            for r in rates.of(a):
                cv = yields[t, rates.pattern[r], SPREAD] if stocks[rates.stock[r]]["catch_cv"] > 0.0 else 0.0
                change = cv * draws[fleet.activities[a]["vessel"], rates.stock[r]]
                self.catchability[r] = rates.catchability[r] * (1.0 + min(max(change, -1.0), 1.0))

    @subkernel
    def fish_season(self) -> None:
        t = self.plans.expectations.season
        self._stop_at_bans(t)
        self._exert_pressure(t)
        self.population.take_catch(t, self.pressure[t], self.yields[t])
        self._land(t)
        self.population.release_and_end_season(
            t, self.yields[t], self.catches.over_quota_discards, self.catches.rates.pattern
        )

    @subkernel
    def _stop_at_bans(self, t: int) -> None:
        """Stop each metier when the first quota that it draws on runs out, where a ban has no fee (B.20-B.21).

        Catch rates fall with everybody's effort (B.22), so this is a fixed point. It is sought from the effort
        intended, which is close to it after trade. If that is slow, it is approached from no effort at all, where
        rates are highest, so that no round lands more than is held.
        """
        fleet, stocks = self.catches.fleet, self.catches.quotas.stopping_stocks
        for a in range(len(self.effort)):
            self.effort[a] = self.plans.season_effort[a]
        for g in range(len(self.earlier_rates)):
            self.earlier_rates[g] = self.pressure[t, g] = 0.0
        for attempt in range(500 + PATIENCE if len(stocks) else 0):
            for v in range(len(fleet.vessels)):
                if not fleet.vessels[v]["under_quota"]:
                    self._add_pressure(fleet.activities_of(v), t)
                elif self.plans.day.needs_quota[v] and fleet.total(v, self.plans.season_effort) > 0.0:
                    self._cut_to_quota(v, t, attempt == PATIENCE)
            change = 0.0
            for s in stocks:
                self.population.find_landings(s, t, self.pressure[t], self.catches.quotas.on_catch[s], self.new_rates)
                stock = self.population.biology.stocks[s]
                for g in range(stock["first_pattern"], stock["end_pattern"]):
                    now, earlier = self.new_rates[g], self.earlier_rates[g]
                    change = max(change, abs(now - earlier) / max(max(now, earlier), 1e-300))
                    self.earlier_rates[g], self.pressure[t, g] = now, 0.0
            if change < 1e-12 and attempt != PATIENCE:
                return

    @subkernel
    def _cut_to_quota(self, v: int, t: int, start_again: bool) -> None:
        """Cut one vessel's effort at the last round's catch rates, and add what is left to the pressure."""
        fleet, rates, quotas = self.catches.fleet, self.catches.rates, self.catches.quotas
        intended, tonnes, covered, shortest = self.plans.season_effort, self.tonnes, self.covered, 1.0
        for k in range(len(covered)):
            tonnes[k] = 0.0
        for a in fleet.activities_of(v):
            for r in rates.under_quota(a):
                k, rate = quotas.of_stock[rates.stock[r]], self.earlier_rates[rates.pattern[r]]
                tonnes[k] += intended[a] * self.catchability[r] * rate * self.plans.share_kept[a, k]
        for k in range(len(covered)):
            landable = quotas.unused(v, k) + quotas.leeway[v, k]
            covered[k] = _share_covered(tonnes[k], landable) if quotas.stops_fishing[k] else 1.0
            shortest = min(shortest, covered[k])
        for a in fleet.activities_of(v):
            stop = shortest if fleet.vessels[v]["keeps_mix"] else 1.0
            for r in rates.under_quota(a):
                if self.catchability[r] * self.earlier_rates[rates.pattern[r]] > 0.0:
                    stop = min(stop, covered[quotas.of_stock[rates.stock[r]]])
            self.effort[a] = 0.0 if start_again else stop * intended[a]
            for r in rates.under_quota(a):
                self.pressure[t, rates.pattern[r]] += self.catchability[r] * self.effort[a]

    @subkernel
    def _add_pressure(self, activities: range, t: int) -> None:
        rates = self.catches.rates
        for a in activities:
            if self.effort[a] > 0.0:
                for r in rates.of(a):
                    self.pressure[t, rates.pattern[r]] += self.catchability[r] * self.effort[a]

    @subkernel
    def _exert_pressure(self, t: int) -> None:
        """Pressure on a pattern = the sum of catchability x days over all who fish with it (B.2)."""
        fleet = self.catches.fleet
        for g in range(self.pressure.shape[1]):
            self.pressure[t, g] = 0.0
        self._add_pressure(range(len(self.effort)), t)
        for a in range(len(self.effort)):
            fleet.effort[a] += self.effort[a]

    @subkernel
    def _land(self, t: int) -> None:
        """Add the season's catch to the year's."""
        fleet = self.catches.fleet
        for v in range(len(fleet.vessels)):
            if fleet.total(v, self.effort) > 0.0:
                self._find_cover(v, t)
                for a in fleet.activities_of(v):
                    if self.effort[a] > 0.0:
                        self._land_or_discard(v, a, t)

    @subkernel
    def _find_cover(self, v: int, t: int) -> None:
        """Find the share of what the vessel would like to land for which it has quota."""
        rates, quotas = self.catches.rates, self.catches.quotas
        for k in range(len(self.covered)):
            self.tonnes[k] = 0.0
        for a in self.catches.fleet.activities_of(v):
            for r in rates.under_quota(a):
                s, k = rates.stock[r], quotas.of_stock[rates.stock[r]]
                counted = quotas.counted_tonnes(s, self.yields[t], rates.pattern[r])
                self.tonnes[k] += self.effort[a] * self.catchability[r] * counted * self.plans.share_kept[a, k]
        for k in range(len(self.covered)):
            self.covered[k] = _share_covered(self.tonnes[k], quotas.unused(v, k) + quotas.leeway[v, k])

    @subkernel
    def _land_or_discard(self, v: int, a: int, t: int) -> None:
        """Over-quota fish are discarded where that is allowed and beats the fee, and are otherwise landed."""
        catches, plans, yields = self.catches, self.plans, self.yields[t]
        rates, quotas, prices = catches.rates, catches.quotas, catches.fleet.prices[catches.fleet.vessels[v]["sector"]]
        for r in rates.of(a):
            s, g, pressure = rates.stock[r], rates.pattern[r], self.effort[a] * self.catchability[r]
            k, caught, share_landed = quotas.of_stock[s], pressure * yields[g, LANDED], 1.0
            if r < rates.end_of_quota[a]:
                discarding = not quotas.banned[k] and plans.day.ceiling[a, k] < quotas.fee[k]
                share_landed = plans.share_kept[a, k] * (self.covered[k] if discarding else 1.0)
                charged = pressure * quotas.counted_tonnes(s, yields, g)
                quotas.caught[v, k] += charged
                quotas.used[v, k] += charged * share_landed
                catches.quota_rent[v, k] += charged * share_landed * (plans.prices[v, k] if plans.trading else 0.0)
                catches.over_quota_discards[r] += caught * (1.0 - share_landed)
            discarded = caught * (1.0 - share_landed) + pressure * yields[g, DISCARDED]
            share_sold = 1.0 if plans.day.discards_earn else share_landed
            value = share_sold * pressure * yields[g, VALUED] * prices[s]
            catches.landings[r] += caught * share_landed
            catches.discards[r] += discarded
            catches.value[r] += value
            catches.stock_landings[s] += caught * share_landed
            catches.stock_discards[s] += discarded
            catches.stock_sold[s] += caught * share_sold
            catches.stock_value[s] += value


@subkernel
def _share_covered(tonnes: float, unused: float) -> float:
    return max(unused, 0.0) / tonnes if tonnes > max(unused, 0.0) else 1.0
