"""What every behaviour shares: a plan of effort at given lease prices, and the demand for quota that follows."""

import math
from typing import NamedTuple

import numpy as np
from numba import njit
from numba.extending import register_jitable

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
    response: Floats  # (activity, quota): slope of effort in the lease price, where there is effort
    priority: Floats  # (vessel,): profit a day, which ranks it in trades
    kept: Floats  # (activity, quota): share of its catch that the vessel chooses to land
    habit: Floats  # (activity,): share of the vessel's base-year days

    @classmethod
    def blank(cls, fleet: Fleet, quotas: int) -> "Plans":
        rows, by_quota = len(fleet.activities), (len(fleet.activities), quotas)
        margin, exposure, effort, response = np.zeros(rows), np.zeros(by_quota), np.zeros(rows), np.zeros(by_quota)
        return cls(margin, exposure, effort, response, np.zeros(len(fleet.vessels)), np.ones(by_quota), fleet.habits)


class Behaviour:
    """Decides for the vessels in `rows`, which share a trading floor. One is made anew each year.

    A subclass gives `plan`, and `mind_quota` if it has its own way to meet the end of a quota.
    """

    jumps = True
    stops_itself = False  # whether it plans around a ban, or leaves it to the check at sea to stop each metier
    outlook: Outlook

    def __init__(self, rows: Ints, fleet: Fleet, settings: BehaviourSettings, plans: Plans) -> None:
        self.rows, self.fleet, self.settings, self.plans = rows, fleet, settings, plans
        self.own = fleet.activities_of(rows)

    def expect(self, outlook: Outlook, prices: Floats) -> None:
        """Take in new expectations. `prices` are the last lease prices known."""
        self.outlook = outlook

    def plan(self, prices: Floats, temperature: float) -> None:
        """Fill `effort`, `response` and `priority`, supposing that any amount of quota can be leased at `prices`."""
        raise NotImplementedError

    def mind_quota(self, prices: Floats, left: Floats, ceiling: Floats) -> None:
        """Cut planned `effort` where a quota would run out, and going on at a loss of `ceiling` would not pay."""
        day, plans = self.outlook.day, self.plans
        arrays = (plans.margin, day.charged, day.needed, ceiling, prices, left, plans.effort)
        stop_when_unprofitable(self.rows, self.fleet.vessels, *arrays)

    def plan_freely(self, free: Floats) -> None:
        """Plan as if quota were `free` and had never run out."""
        self.plan(free, COLDEST)

    def most_effort(self) -> Floats:
        """Return the most days that each of the vessels could fish this year."""
        return self.fleet.vessels["capacity"][self.rows]

    def add_total(self, prices: Floats, temperature: float, answer: Floats) -> None:
        """Add the vessels' demand for each quota to the first row of `answer`, and its slope to the others."""
        self.plan(prices, temperature)
        day, plans = self.outlook.day, self.plans
        add_demand(self.own, day.needed, day.ceiling, plans.effort, plans.response, prices, temperature, answer)

    def orders(self, prices: Floats, wanted: Floats) -> None:
        """Fill the vessels' rows of `wanted` with the quota that each would hold."""
        self.plan(prices, COLDEST)
        day = self.outlook.day
        each_demand(self.rows, self.fleet.vessels, day.needed, day.ceiling, self.plans.effort, prices, wanted)

    def choose(self, prices: Floats, heed_bans: bool = False) -> None:
        """Fill `effort` for the rest of the year, within the quota now held.

        Bans are enforced at sea, on the catch that is really made. A forecast must `heed_bans` here instead.
        """
        self.plan(prices, COLDEST)
        outlook, heed_bans = self.outlook, heed_bans or self.stops_itself
        if heed_bans or not all(outlook.quotas.hard.tolist()):
            ceiling = outlook.day.ceiling if heed_bans else np.where(outlook.quotas.hard, 0.0, outlook.day.ceiling)
            self.mind_quota(prices, outlook.quotas.left, ceiling)

    def foresee(self, prices: Floats, pressure: Floats) -> None:
        """Add to `pressure` (season left, pattern) the fishing that the vessels are heading for."""
        if self.outlook.trading:
            self.plan(prices, COLDEST)
        else:
            self.choose(prices, heed_bans=True)
        add_pressure(self.own, self.fleet.catchability, self.fleet.pattern, self.plans.effort, pressure)

    def set_out(self, prices: Floats, draws: Floats, effort: Floats) -> None:
        """Fill `effort` (activity,) for this season, given a uniform draw for each vessel."""
        self.choose(prices)
        effort[self.own] = self.plans.effort[self.own] / self.outlook.seasons_left

    def _margins(self, prices: Floats) -> None:
        day, plans = self.outlook.day, self.plans
        margins(self.own, day.earnings, day.charged, day.ceiling, prices, plans.margin, plans.exposure)


@register_jitable
def smooth_step(z: float) -> tuple[float, float]:
    """Return the logistic function and its slope, stretched to reach 0 and 1 so that a vessel can stay in port."""
    if abs(z) >= EDGE:
        return (1.0 if z > 0.0 else 0.0), 0.0
    logistic = 1.0 / (1.0 + math.exp(-z))
    return (logistic - _TAIL) / (1.0 - 2.0 * _TAIL), logistic * (1.0 - logistic) / (1.0 - 2.0 * _TAIL)


@register_jitable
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
    own: Ints, earnings: Floats, charged: Floats, ceiling: Floats, prices: Floats, margin: Floats, exposure: Floats
) -> None:
    """Fill `margin` with a day's earnings less, for each quota, tonnes times the lease price or the ceiling."""
    for a in own:
        net = earnings[a]
        for k in range(len(prices)):
            net -= charged[a, k] * min(prices[k], ceiling[a, k])
            exposure[a, k] = charged[a, k] if prices[k] <= ceiling[a, k] * (1.0 + 1e-12) else 0.0
        margin[a] = net


@njit(cache=True)
def add_demand(
    own: Ints, needed: Floats, ceiling: Floats, effort: Floats, response: Floats, prices: Floats, temperature: float,
    answer: Floats,
) -> None:  # fmt: skip
    """Add the quota that the planned effort needs to the first row of `answer`, and its slope to the others."""
    for a in own:
        if effort[a] > 0.0:
            for j in range(len(prices)):
                if needed[a, j] > 0.0:
                    share, share_slope = covered(prices[j], ceiling[a, j], temperature)
                    answer[0, j] += effort[a] * needed[a, j] * share
                    answer[1 + j, j] += effort[a] * needed[a, j] * share_slope
                    for k in range(len(prices)):
                        answer[1 + j, k] += response[a, k] * needed[a, j] * share


@njit(cache=True)
def each_demand(
    rows: Ints, vessels: Records, needed: Floats, ceiling: Floats, effort: Floats, prices: Floats, wanted: Floats
) -> None:
    for v in rows:
        for a in range(vessels[v]["first_activity"], vessels[v]["end_activity"]):
            for k in range(len(prices)):
                wanted[v, k] += effort[a] * needed[a, k] * covered(prices[k], ceiling[a, k], COLDEST)[0]


@njit(cache=True)
def add_pressure(own: Ints, catchability: Floats, pattern: Ints, effort: Floats, pressure: Floats) -> None:
    """Add catchability times effort to each pattern (B.2), spread equally over `pressure` (season, pattern)."""
    added = np.zeros(pressure.shape[1])
    for a in own:
        if effort[a] > 0.0:
            for s in range(catchability.shape[1]):
                added[pattern[a, s]] += catchability[a, s] * effort[a]
    for t in range(len(pressure)):
        for g in range(len(added)):
            pressure[t, g] += added[g] / len(pressure)


@njit(cache=True)
def stop_when_unprofitable(
    rows: Ints, vessels: Records, margin: Floats, charged: Floats, needed: Floats, ceiling: Floats,
    prices: Floats, left: Floats, effort: Floats,
) -> None:  # fmt: skip
    """B.20-B.21 where a vessel may go on: a metier stops at the first exhausted quota that leaves it no margin."""
    lasts = np.empty(len(prices))  # the share of the plan for which each quota lasts
    for v in rows:
        first, end = vessels[v]["first_activity"], vessels[v]["end_activity"]
        for k in range(len(prices)):
            tonnes = 0.0
            for a in range(first, end):
                tonnes += effort[a] * needed[a, k]
            lasts[k] = max(left[v, k], 0.0) / tonnes if tonnes > 0.0 else math.inf
        for a in range(first, end):
            stop = 1.0
            for k in range(len(prices)):
                if lasts[k] < stop and charged[a, k] > 0.0 and ceiling[a, k] > prices[k] * (1.0 + 1e-12):
                    beyond = margin[a]
                    for j in range(len(prices)):
                        if lasts[j] <= lasts[k] and charged[a, j] > 0.0:
                            beyond -= charged[a, j] * max(ceiling[a, j] - prices[j], 0.0)
                    stop = lasts[k] if beyond <= 0.0 else stop
            effort[a] *= stop
