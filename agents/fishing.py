"""A season at sea: bans stop vessels, the stocks give up their catch, and it is landed or discarded."""

import numpy as np
from numba import njit

from ..stocks import season as stock_season
from ..stocks.biology import DISCARDED, LANDED, SPREAD, VALUED, Flags, Floats, Ints, Records
from ..stocks.population import Population
from .behaviour import add_pressure
from .fleet import QUADRATIC, Fleet, total
from .outlook import Outlook

LANDINGS, DISCARDS, SOLD, VALUE = range(4)  # Discards are sold too if they earn.
PATIENCE = 20  # rounds in which to find where bans stop vessels, before starting again from the safe side


class Catches:
    """The year's catch so far, in tonnes by (vessel, stock), and if asked `by_activity` too."""

    def __init__(self, fleet: Fleet, seasons: int, patterns: int, quotas: int, by_activity: bool = False) -> None:
        self.landings, self.discards = np.zeros(fleet.holdings.shape), np.zeros(fleet.holdings.shape)
        self.value = np.zeros(fleet.holdings.shape)  # at base prices
        self.by_stock = np.zeros((fleet.holdings.shape[1], 4))  # summed over vessels: see LANDINGS
        self.by_activity = np.zeros(fleet.catchability.shape if by_activity else (0, 0))  # of a size to land
        self.lease_value = np.zeros((len(fleet.vessels), quotas))  # of landings, each at its season's lease price
        self.pressure = np.zeros((seasons, patterns))
        self.yields = np.zeros((seasons, patterns, 4))

    def fish(
        self,
        population: Population,
        outlook: Outlook,
        effort: Floats,
        kept: Floats,
        prices: Floats,
        luck: Floats | None,
    ) -> None:
        """Fish a season with `effort` (activity,), which is cut in place where a ban stops it.

        `prices` are lease prices by (vessel, quota), and `luck` a standard normal draw by (vessel, stock).
        """
        fleet, quotas, season = outlook.fleet, outlook.quotas, outlook.season
        vessels, pattern, catchability = fleet.vessels, fleet.pattern, fleet.catchability
        if luck is not None:
            catchability = _with_luck(fleet.activities, catchability, pattern, outlook.forecast[0], luck)
        left = quotas.left
        if len(bound := quotas.bound):
            stocks, cells, weights, selectivity = population.biology
            _stop_at_quota(
                stocks, cells, weights[season], selectivity, population.numbers, population.other_scale, len(weights),
                vessels, catchability, pattern, quotas.of_stock, bound, left, effort,
            )  # fmt: skip
        add_pressure(np.arange(len(effort)), catchability, pattern, effort, self.pressure[season : season + 1])
        self.yields[season] = population.fish(season, self.pressure[season])
        _land(
            vessels, catchability, pattern, effort, self.yields[season], fleet.prices,
            quotas.of_stock, left, kept, outlook.would_discard(), outlook.discards_earn, prices,
            self.landings, self.discards, self.value, self.by_stock, self.by_activity, self.lease_value,
            quotas.caught, quotas.landed,
        )  # fmt: skip
        fleet.effort += effort


@njit(cache=True)
def _with_luck(activities: Records, catchability: Floats, pattern: Ints, yields: Floats, luck: Floats) -> Floats:
    """Return catchability times a normal multiplier with mean 1, cut off at 0 and 2 so that it stays unbiased."""
    lucky = np.empty(catchability.shape)
    for a in range(len(activities)):
        for s in range(catchability.shape[1]):
            change = yields[pattern[a, s], SPREAD] * luck[activities[a]["vessel"], s]
            lucky[a, s] = catchability[a, s] * (1.0 + min(max(change, -1.0), 1.0))
    return lucky


@njit(cache=True)
def _stop_at_quota(
    stocks: Records, cells: Records, weights: Records, selectivity: Floats, numbers: Floats, other_scale: Floats,
    seasons: int, vessels: Records, catchability: Floats, pattern: Ints, quota_of: Ints, bound: Ints, left: Floats,
    effort: Floats,
) -> None:  # fmt: skip
    """Stop each metier when the first quota that it draws on runs out, of those of the `bound` stocks (B.20-B.21).

    Catch rates fall with everybody's effort (B.22), so this is a fixed point. It is sought from the effort intended,
    which is close to it after trade. If that is slow, it is approached from no effort at all, where rates are highest,
    so that no round lands more than is held.
    """
    intended, lasts = effort.copy(), np.empty(left.shape[1])
    pressure, yields = np.zeros(len(selectivity)), np.zeros((len(selectivity), 4))
    mortality, exposed, earlier = np.empty(selectivity.shape[1]), np.empty(selectivity.shape[1]), np.zeros(len(yields))
    for attempt in range(500 + PATIENCE):
        for v in range(len(vessels)):
            first, end, shortest = vessels[v]["first_activity"], vessels[v]["end_activity"], 1.0
            if total(intended, first, end) == 0.0:
                continue
            for k in range(len(lasts)):
                lasts[k] = 0.0
            for a in range(first, end):
                for s in bound:
                    lasts[quota_of[s]] += intended[a] * catchability[a, s] * yields[pattern[a, s], LANDED]
            for k in range(len(lasts)):
                lasts[k] = max(left[v, k], 0.0) / lasts[k] if lasts[k] > max(left[v, k], 0.0) else 1.0
                shortest = min(shortest, lasts[k])
            for a in range(first, end):
                stop = shortest if vessels[v]["behaviour"] == QUADRATIC else 1.0  # Its mix of metiers is fixed.
                for s in bound:
                    if catchability[a, s] * yields[pattern[a, s], LANDED] > 0.0:
                        stop = min(stop, lasts[quota_of[s]])
                effort[a] = 0.0 if attempt == PATIENCE else stop * intended[a]
                for s in bound:
                    pressure[pattern[a, s]] += catchability[a, s] * effort[a]
        change = 0.0
        for s in bound:
            stock, own = stocks[s], slice(stocks[s]["first_cell"], stocks[s]["end_cell"])
            others = float(other_scale[s]) / seasons
            stock_season.fishing_mortality(stock, cells[own], selectivity, pressure, others, mortality)
            stock_season.exposure(stock, cells[own], numbers[own], mortality, seasons, exposed)
            stock_season.pattern_yields(stock, weights[own], selectivity, exposed, yields)
            for g in range(stock["first_pattern"], stock["end_pattern"]):
                change = max(change, abs(yields[g, LANDED] - earlier[g]) / max(yields[g, LANDED], earlier[g], 1e-300))
                earlier[g], pressure[g] = yields[g, LANDED], 0.0
        if change < 1e-12 and attempt != PATIENCE:
            return


@njit(cache=True)
def _land(
    vessels: Records, catchability: Floats, pattern: Ints, effort: Floats, yields: Floats, fish_prices: Floats,
    quota_of: Ints, left: Floats, kept: Floats, discarding: Flags, discards_earn: bool, lease_prices: Floats,
    landings: Floats, discards: Floats, value: Floats, by_stock: Floats, by_activity: Floats, lease_value: Floats,
    quota_caught: Floats, quota_landed: Floats,
) -> None:  # fmt: skip
    """Add the season's catch to the year's. Over-quota fish are landed unless the activity is `discarding`."""
    within = np.empty(left.shape[1])  # the share of what a vessel would land for which it has quota
    for v in range(len(vessels)):
        first, end = vessels[v]["first_activity"], vessels[v]["end_activity"]
        for k in range(len(within)):
            within[k] = 0.0
        for a in range(first, end):
            if effort[a] > 0.0:
                for s, k in enumerate(quota_of):
                    if k >= 0:
                        within[k] += effort[a] * catchability[a, s] * yields[pattern[a, s], LANDED] * kept[a, k]
        for k in range(left.shape[1]):
            within[k] = max(left[v, k], 0.0) / within[k] if within[k] > max(left[v, k], 0.0) else 1.0
        for a in range(first, end):
            if effort[a] == 0.0:
                continue
            for s, k in enumerate(quota_of):
                pressure, g, share = effort[a] * catchability[a, s], pattern[a, s], 1.0
                if pressure == 0.0:
                    continue
                caught = pressure * yields[g, LANDED]
                if k >= 0:
                    share = kept[a, k] * (within[k] if discarding[a, k] else 1.0)
                    quota_caught[v, k] += caught
                    quota_landed[v, k] += caught * share
                    lease_value[v, k] += caught * share * lease_prices[v, k]
                if len(by_activity):
                    by_activity[a, s] += caught
                thrown, sold = caught * (1.0 - share) + pressure * yields[g, DISCARDED], 1.0 if discards_earn else share
                worth = sold * pressure * yields[g, VALUED] * fish_prices[vessels[v]["sector"], s]
                landings[v, s] += caught * share
                discards[v, s] += thrown
                value[v, s] += worth
                by_stock[s, LANDINGS] += caught * share
                by_stock[s, DISCARDS] += thrown
                by_stock[s, SOLD] += caught * sold
                by_stock[s, VALUE] += worth
