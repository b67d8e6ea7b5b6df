"""What every behaviour shares: a plan of effort at given lease prices, and the demand for quota that follows."""

import math
from typing import NamedTuple

import numpy as np
from numba import njit

from ..market.floor import COLDEST
from ..stocks.biology import Floats, Ints, Records
from .fleet import Fleet
from .outlook import Outlook
from .settings import BehaviourSettings

EDGE = 12.0  # temperatures from its middle at which a smoothed jump is complete
_TAIL = 1.0 / (1.0 + math.exp(EDGE))


class Plans(NamedTuple):
    """Working arrays for the whole fleet, of which each behaviour fills its own vessels' rows."""

    margin: Floats  # (activity,): the owner's earnings from a day, after leasing quota
    exposure: Floats  # (activity, quota): how fast the margin falls with the lease price
    effort: Floats  # (activity,): days in the rest of the year
    response: Floats  # (activity, quota): slope of effort in the lease price
    priority: Floats  # (vessel,): profit a day, which ranks it in trades
    kept: Floats  # (activity, quota): share of its catch that the vessel chooses to land
    habit: Floats  # (activity,): share of the vessel's base-year days

    @classmethod
    def blank(cls, fleet: Fleet, quotas: int) -> "Plans":
        margin, effort = np.zeros((2, len(fleet.activities)))
        exposure, response, kept = np.zeros((3, len(fleet.activities), quotas))
        return cls(margin, exposure, effort, response, np.zeros(len(fleet.vessels)), kept + 1.0, fleet.habits())


class Behaviour:
    """Decides for the vessels in `rows`, which share a trading floor. One is made anew each year.

    A subclass gives `plan`, and `mind_quota` if it reacts to running out before it is forced to stop.
    """

    jumps = True
    outlook: Outlook

    def __init__(self, rows: Ints, fleet: Fleet, settings: BehaviourSettings, plans: Plans) -> None:
        self.rows, self.fleet, self.settings, self.plans = rows, fleet, settings, plans

    def expect(self, outlook: Outlook, prices: Floats) -> None:
        """Take in new expectations. `prices` are the last lease prices known."""
        self.outlook = outlook

    def plan(self, prices: Floats, temperature: float) -> None:
        """Fill `effort`, `response` and `priority`, supposing that any amount of quota can be leased at `prices`."""
        raise NotImplementedError

    def mind_quota(self, prices: Floats, left: Floats, ceiling: Floats) -> None:
        """Cut planned `effort` where a quota would run out, and going on at a loss of `ceiling` would not pay."""

    def most_effort(self) -> Floats:
        """Return the most days that each of the vessels could fish this year."""
        return self.fleet.vessels["capacity"][self.rows]

    def total(self, prices: Floats, temperature: float) -> tuple[Floats, Floats]:
        """Return the vessels' demand for each quota, and its slope in each price."""
        self.plan(prices, temperature)
        day, plans = self.outlook.day, self.plans
        arrays = (day.needed, day.ceiling, plans.effort, plans.response)
        return total_demand(self.rows, self.fleet.vessels, *arrays, prices, temperature)

    def orders(self, prices: Floats, wanted: Floats) -> None:
        """Fill the vessels' rows of `wanted` with the quota that each would hold."""
        self.plan(prices, COLDEST)
        day = self.outlook.day
        each_demand(self.rows, self.fleet.vessels, day.needed, day.ceiling, self.plans.effort, prices, wanted)

    def choose(self, prices: Floats, heed_bans: bool = False) -> None:
        """Fill `effort` for the rest of the year, within the quota now held.

        Bans are enforced at sea, on the catch that is really made, so they enter here only for a forecast.
        """
        self.plan(prices, COLDEST)
        outlook = self.outlook
        if heed_bans or not outlook.quotas.hard.all():
            ceiling = outlook.day.ceiling if heed_bans else np.where(outlook.quotas.hard, 0.0, outlook.day.ceiling)
            self.mind_quota(prices, outlook.quotas.left, ceiling)

    def foresee(self, prices: Floats, pressure: Floats) -> None:
        """Add to `pressure` (season left, pattern) the fishing that the vessels are heading for."""
        if self.outlook.trading:
            self.plan(prices, COLDEST)
        else:
            self.choose(prices, heed_bans=True)
        fleet, year = self.fleet, np.zeros(pressure.shape[1])
        add_pressure(self.rows, fleet.vessels, fleet.catchability, fleet.pattern, self.plans.effort, year)
        pressure += year / len(pressure)

    def set_out(self, prices: Floats, draws: Floats, effort: Floats) -> None:
        """Fill `effort` (activity,) for this season, given a uniform draw for each vessel."""
        self.choose(prices)
        _one_season(self.rows, self.fleet.vessels, self.plans.effort, self.outlook.seasons_left, effort)

    def _margins(self, prices: Floats) -> None:
        day, plans = self.outlook.day, self.plans
        margins(self.rows, self.fleet.vessels, day.earnings, day.charged, day.ceiling, prices, *plans[:2])


class Observed(Behaviour):
    """Replays base-year effort."""

    def plan(self, prices: Floats, temperature: float) -> None:
        own = self.fleet.activities_of(self.rows)
        self.plans.effort[own] = self.fleet.activities["base_effort"][own] * self.outlook.year_left

    def most_effort(self) -> Floats:
        return self.fleet.by_vessel(self.fleet.activities["base_effort"])[self.rows]


@njit(cache=True)
def smooth_step(z: float) -> tuple[float, float]:
    """Return the logistic function and its slope, stretched to reach 0 and 1 so that a vessel can stay in port."""
    if abs(z) >= EDGE:
        return (1.0 if z > 0.0 else 0.0), 0.0
    logistic = 1.0 / (1.0 + math.exp(-z))
    return (logistic - _TAIL) / (1.0 - 2.0 * _TAIL), logistic * (1.0 - logistic) / (1.0 - 2.0 * _TAIL)


@njit(cache=True)
def covered(price: float, ceiling: float, temperature: float) -> tuple[float, float]:
    """Return the share of its catch for which a vessel leases quota, and the slope: all, up to its ceiling."""
    if price <= ceiling:
        return 1.0, 0.0
    width = 5.0 * temperature * ceiling
    if price >= ceiling + width:
        return 0.0, 0.0
    past = (price - ceiling) / width
    return 1.0 - past * past * (3.0 - 2.0 * past), -6.0 * past * (1.0 - past) / width


@njit(cache=True)
def margins(
    rows: Ints, vessels: Records, earnings: Floats, charged: Floats, ceiling: Floats, prices: Floats,
    margin: Floats, exposure: Floats,
) -> None:  # fmt: skip
    """Fill `margin` with a day's earnings less, for each quota, tonnes times the lease price or the ceiling."""
    for v in rows:
        for a in range(vessels[v]["first_activity"], vessels[v]["end_activity"]):
            net = earnings[a]
            for k in range(len(prices)):
                net -= charged[a, k] * min(prices[k], ceiling[a, k])
                exposure[a, k] = charged[a, k] if prices[k] <= ceiling[a, k] * (1.0 + 1e-12) else 0.0
            margin[a] = net


@njit(cache=True)
def total_demand(
    rows: Ints, vessels: Records, needed: Floats, ceiling: Floats, effort: Floats, response: Floats,
    prices: Floats, temperature: float,
) -> tuple[Floats, Floats]:  # fmt: skip
    """Return the quota that the planned effort needs, and its slope (quota, price)."""
    count = len(prices)
    demand, slope = np.zeros(count), np.zeros((count, count))
    for v in rows:
        for a in range(vessels[v]["first_activity"], vessels[v]["end_activity"]):
            for j in range(count):
                if needed[a, j] > 0.0:
                    share, share_slope = covered(prices[j], ceiling[a, j], temperature)
                    demand[j] += effort[a] * needed[a, j] * share
                    slope[j, j] += effort[a] * needed[a, j] * share_slope
                    for k in range(count):
                        slope[j, k] += response[a, k] * needed[a, j] * share
    return demand, slope


@njit(cache=True)
def each_demand(
    rows: Ints, vessels: Records, needed: Floats, ceiling: Floats, effort: Floats, prices: Floats, wanted: Floats
) -> None:
    for v in rows:
        for a in range(vessels[v]["first_activity"], vessels[v]["end_activity"]):
            for k in range(len(prices)):
                wanted[v, k] += effort[a] * needed[a, k] * covered(prices[k], ceiling[a, k], COLDEST)[0]


@njit(cache=True)
def add_pressure(
    rows: Ints, vessels: Records, catchability: Floats, pattern: Ints, effort: Floats, pressure: Floats
) -> None:
    """Add catchability times effort to each pattern (B.2)."""
    for v in rows:
        for a in range(vessels[v]["first_activity"], vessels[v]["end_activity"]):
            if effort[a] > 0.0:
                for s in range(catchability.shape[1]):
                    pressure[pattern[a, s]] += catchability[a, s] * effort[a]


@njit(cache=True)
def _one_season(rows: Ints, vessels: Records, planned: Floats, seasons_left: int, effort: Floats) -> None:
    for v in rows:
        for a in range(vessels[v]["first_activity"], vessels[v]["end_activity"]):
            effort[a] = planned[a] / seasons_left
