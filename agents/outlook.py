"""What vessels expect of a day's fishing in each of their metiers (IAM supplement, B.11 and B.12)."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numba import njit
from numba.extending import register_jitable

from ..stocks.biology import LANDED, SPREAD, VALUED, Flags, Floats, Ints, Records
from ..stocks.population import Population
from .fleet import METIER, QUADRATIC, RECURSIVE, Fleet, total
from .quotas import Quotas

SETTLED = 1e-4  # change in forecast catch rates below which vessels do not plan again


class Day(NamedTuple):
    """A day in each activity. Arrays are (activity,) in money, or (activity, quota)."""

    revenue: Floats  # gross
    earnings: Floats  # to the owner, before fixed costs and the lease of quota
    charged: Floats  # tonnes of quota that the vessel believes it takes
    needed: Floats  # tonnes of quota that the forecast says it takes
    spread: Floats  # standard deviation of `needed`
    ceiling: Floats  # the most worth paying for a tonne of quota: what it costs to go without


@dataclass
class Outlook:
    """Expectations for the rest of the year, shared by all behaviours."""

    fleet: Fleet
    quotas: Quotas
    season: int
    forecast: Floats  # (season left, pattern, 4): yields
    remembered: Floats  # (pattern, 4): last year's yields
    price_level: Floats  # (stock,): expected price over base price
    crew_shares_costs: bool
    discards_earn: bool
    trading: bool

    def __post_init__(self) -> None:
        self.seasons_left = len(self.forecast)
        self.year_left = self.seasons_left / (self.season + self.seasons_left)

    @cached_property
    def _whole_fleet(self) -> tuple[Day, Floats]:
        return self.survey(np.arange(len(self.fleet.vessels)), over_seasons(self.forecast))

    @cached_property
    def day(self) -> Day:
        """An average day in the rest of the year."""
        return self._whole_fleet[0]

    @property
    def fish_price(self) -> Floats:
        return self._whole_fleet[1]

    def would_discard(self) -> Flags:
        """Return for each (activity, quota) whether over-quota catch is discarded: if allowed, and it beats the fee."""
        if all(self.quotas.banned.tolist()):
            return np.zeros((len(self.fleet.activities), len(self.quotas.names)), bool)
        return self.day.ceiling < self.quotas.fee

    def survey(self, vessels: Ints, yields: Floats) -> tuple[Day, Floats]:
        """Return the Day of the activities of `vessels`, in order, and the best price a tonne of each quota fetches."""
        fleet, quotas = self.fleet, self.quotas
        rows, count = len(fleet.activities_of(vessels)), len(quotas.names)
        money, tonnes, fish_price = np.zeros((2, rows)), np.zeros((4, rows, count)), np.zeros(count)
        day = Day(money[0], money[1], tonnes[0], tonnes[1], tonnes[2], tonnes[3])
        _survey(
            vessels, fleet.vessels, fleet.activities, fleet.last_effort, fleet.catchability, fleet.pattern,
            fleet.prices * self.price_level, yields, self.remembered,
            quotas.of_stock, quotas.fee, quotas.banned, quotas.fixed_lease_price,
            self.crew_shares_costs, self.discards_earn, *day, fish_price,
        )  # fmt: skip
        return day, fish_price


def over_seasons(yields: Floats) -> Floats:
    """Return the mean of `yields` (season, pattern, 4)."""
    return yields[0] if len(yields) == 1 else yields.mean(axis=0)


def heeded_stocks(fleet: Fleet, quotas: Quotas, population: Population) -> Ints:
    """Return the stocks whose forecast bears on the year, once there is a last year for vessels to remember.

    `metier` vessels go by that. If there are no others, a forecast serves only for their need of quota and their luck.
    """
    if np.count_nonzero(fleet.vessels["behaviour"] != METIER):
        return population.every_stock
    return np.logical_or(quotas.of_stock >= 0, population.biology.stocks["catch_cv"]).nonzero()[0]


@njit(cache=True)
def has_moved(forecast: Floats, earlier: Floats) -> bool:
    """Return whether any catch rate differs from its `earlier` forecast by enough to plan again."""
    for t in range(len(forecast)):
        for g in range(forecast.shape[1]):
            if abs(forecast[t, g, LANDED] - earlier[t, g, LANDED]) > SETTLED * earlier[t, g, LANDED]:
                return True
    return False


@register_jitable
def owner_shares(crew_share: float, marketing_share: float, crew_shares_costs: bool) -> tuple[float, float]:
    """Return the owner's share of revenue and of variable costs."""
    if crew_shares_costs:
        return (1.0 - crew_share) * (1.0 - marketing_share), 1.0 - crew_share
    return 1.0 - crew_share - marketing_share, 1.0


@njit(cache=True)
def _survey(
    rows: Ints, vessels: Records, activities: Records, last_effort: Floats, catchability: Floats, pattern: Ints,
    prices: Floats, forecast: Floats, remembered: Floats,
    quota_of: Ints, fee: Floats, banned: Flags, fixed_lease_price: Floats,
    crew_shares_costs: bool, discards_earn: bool,
    revenue: Floats, earnings: Floats, charged: Floats, needed: Floats, spread: Floats, ceiling: Floats,
    fish_price: Floats,
) -> None:  # fmt: skip
    row = -1
    for v in rows:
        vessel = vessels[v]
        first, end = vessel["first_activity"], vessel["end_activity"]
        keeps, bears = owner_shares(vessel["crew_share"], vessel["marketing_share"], crew_shares_costs)
        # `metier` vessels go by last year's catch rates (B.11); the others know the stock.
        believed = remembered if vessel["behaviour"] == METIER else forecast
        # `quadratic` vessels weigh rising costs and falling revenue at the margin. The others reckon with averages.
        usual_days = total(last_effort, first, end) if vessel["behaviour"] == RECURSIVE else vessel["capacity"]
        rising = 0.0 if vessel["behaviour"] == QUADRATIC else 0.5 * vessel["quadratic_cost"] * usual_days
        for a in range(first, end):
            activity, row = activities[a], row + 1
            fallen = 0.0 if vessel["behaviour"] == QUADRATIC else activity["other_revenue_decline"] * last_effort[a]
            gross = max(activity["other_revenue"] - fallen, 0.0)
            fixed_lease = 0.0
            for s in range(len(quota_of)):
                q = catchability[a, s]
                if q == 0.0:
                    continue
                g, k, price = pattern[a, s], quota_of[s], prices[vessel["sector"], s]
                landed, value = q * believed[g, LANDED], q * believed[g, VALUED] * price
                gross += value
                fixed_lease += landed * fixed_lease_price[s]
                if k >= 0:
                    charged[row, k] += landed
                    needed[row, k] += q * forecast[g, LANDED]
                    spread[row, k] += (q * forecast[g, LANDED] * forecast[g, SPREAD]) ** 2
                    ceiling[row, k] += keeps * value
                    if landed > 0.0:
                        fish_price[k] = max(fish_price[k], price * (believed[g, VALUED] / believed[g, LANDED]))
            revenue[row] = gross
            earnings[row] = keeps * gross - bears * (activity["variable_cost"] + rising) - fixed_lease
            for k in range(len(fee)):
                spread[row, k] = math.sqrt(spread[row, k])
                worth = ceiling[row, k] / charged[row, k] if charged[row, k] > 0.0 and not discards_earn else 0.0
                ceiling[row, k] = fee[k] if banned[k] else min(worth, fee[k])
