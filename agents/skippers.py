"""A year's decisions: vessels grouped by behaviour and by trading floor, and their dealings with the market."""

from collections.abc import Mapping

import numpy as np
from numba import njit

from ..market.floor import Floor, price_range
from ..market.quota_market import Outcome
from ..market.trades import pay
from ..stocks.biology import Flags, Floats, Ints
from .behaviour import Behaviour, Plans, each_demand
from .custom import Custom
from .dynamic import Dynamic
from .fleet import Fleet
from .limits import find_limits
from .metier import Metier
from .observed import Observed
from .outlook import Outlook
from .quadratic import Quadratic
from .quotas import Quotas
from .recursive import Recursive
from .settings import BehaviourSettings
from .vessel import Vessel

BUILT_IN = (Quadratic, Metier, Dynamic, Recursive)


class Traders:
    """The vessels of one floor, whose behaviours together answer the market as its `Demand`."""

    def __init__(self, name: str, rows: Ints, behaviours: list[Behaviour], investors: Floats, prices: Floats) -> None:
        self.name, self.rows, self.behaviours, self.investors, self.prices = name, rows, behaviours, investors, prices
        self.overshoot: Floats | None = None  # tonnes landed beyond quota in earlier seasons, which vessels would cover

    @property
    def jumps(self) -> bool:
        return any(behaviour.jumps for behaviour in self.behaviours)

    def add_total(self, prices: Floats, temperature: float, answer: Floats) -> None:
        if self.overshoot is not None:
            answer[0] += self.overshoot
        for behaviour in self.behaviours:
            behaviour.add_total(prices, temperature, answer)

    def orders(self, prices: Floats, wanted: Floats, priority: Floats) -> None:
        for behaviour in self.behaviours:
            behaviour.orders(prices, wanted)
        priority[self.rows] = self.behaviours[0].plans.priority[self.rows]


class Skippers:
    """Everyone who fishes this year. `own_vessels` are those, by row, whose class overrides `choose_effort`."""

    outlook: Outlook

    def __init__(
        self, fleet: Fleet, quotas: Quotas, settings: BehaviourSettings, trade: str, observed: bool,
        own_vessels: Mapping[int, Vessel], last_prices: Mapping[tuple[str, str], float],
    ) -> None:  # fmt: skip
        self.fleet, self.quotas, self.settings = fleet, quotas, settings
        self.trading = trade != "none" and bool(quotas.names)
        self.plans = Plans.blank(fleet, len(quotas.names))
        self.custom: dict[int, Custom] = {}
        self.lease_prices = np.zeros(quotas.allocated.shape)  # (vessel, quota), this season
        self.lease_income = np.zeros(len(fleet.vessels))
        self.investor_income = 0.0
        self._summed_prices = np.zeros(quotas.allocated.shape)
        self.groups: list[Traders] = []
        for name, rows, investors in self._floors(trade):
            if len(rows):
                behaviours = self._behaviours(rows, observed, own_vessels)
                prices = np.array([last_prices.get((name, quota), 0.0) * self.trading for quota in quotas.names])
                self.groups.append(Traders(name, rows, behaviours, investors, prices))

    @property
    def draw_lots(self) -> bool:
        """Whether any vessel's choice needs a random draw."""
        return any(isinstance(behaviour, Dynamic) for group in self.groups for behaviour in group.behaviours)

    def expect(self, outlook: Outlook) -> None:
        self.outlook = outlook
        for group in self.groups:
            for behaviour in group.behaviours:
                behaviour.expect(outlook, group.prices)

    def open_floors(self) -> list[Floor]:
        """Return the floors on which quota is leased this season."""
        if not self.trading:
            return []
        quotas, left, floors = self.quotas, self.quotas.left, []
        cap, yardstick = price_range(self.outlook.fish_price, quotas.fee, quotas.banned)
        for group in self.groups:
            supply, overshoot = _stock_take(group.rows, left, quotas.hard, group.investors)
            group.overshoot = overshoot if self.outlook.season > 0 else None
            floors.append(Floor(group.name, group.rows, group, group.investors, supply, cap, yardstick, group.prices))
        return floors

    def hear(self, floors: list[Floor]) -> None:
        """Take note of the prices found."""
        for group, floor in zip(self.groups, floors, strict=False):
            group.prices = floor.prices

    def foresee(self, pressure: Floats) -> Floats:
        """Return the pressure, shaped like `pressure`, that the plans at these prices add up to."""
        planned = np.zeros(pressure.shape)
        for group in self.groups:
            for behaviour in group.behaviours:
                behaviour.foresee(group.prices, planned)
        return planned

    def pay(self, outcome: Outcome) -> None:
        """Pay for one floor's trades."""
        self.investor_income += pay(outcome.trades, self.lease_income)

    def set_out(self, draws: Floats) -> Floats:
        """Return the days (activity,) that vessels mean to fish this season."""
        if self.outlook.season == 0:
            self._imagine_free_quota()
        effort = np.zeros(len(self.fleet.activities))
        for group in self.groups:
            if self.trading:
                self.lease_prices[group.rows] = group.prices
            for behaviour in group.behaviours:
                behaviour.set_out(group.prices, draws, effort)
        if self.trading:
            self._summed_prices += self.lease_prices
        return effort

    def limits(self, effort: Floats) -> Ints:
        """Return what limited each vessel, once it has fished `effort` days in the year."""
        most = np.zeros(len(effort))
        for group in self.groups:
            for behaviour in group.behaviours:
                most[behaviour.rows] = behaviour.most_effort()
        quotas, prices = self.quotas, self._summed_prices / (self.outlook.season + 1)
        return find_limits(effort, most, *self._free, quotas.held, quotas.caught, prices)

    def _imagine_free_quota(self) -> None:
        free, need, day = np.zeros(len(self.quotas.names)), np.zeros(self.quotas.allocated.shape), self.outlook.day
        for group in self.groups:
            for behaviour in group.behaviours:
                behaviour.plan_freely(free)
            each_demand(group.rows, self.fleet.vessels, day.needed, day.ceiling, self.plans.effort, free, need)
        self._free = self.fleet.by_vessel(self.plans.effort), need, self.outlook.fish_price

    def _floors(self, trade: str) -> list[tuple[str, Ints, Floats]]:
        """Return each floor's name, its vessels, and the quota that investors bring to it."""
        fleet, quotas = self.fleet, self.quotas
        outside, active = quotas.unallocated.copy(), fleet.vessels["active"]
        if trade != "within_fleet":
            rows = active.nonzero()[0]
            return [("all", rows, outside if len(rows) == len(active) else outside + ~active @ quotas.allocated)]
        # Investors split their quota among fleets as the vessels' own is split, or equally if vessels have none.
        weight = quotas.shares @ quotas.covers
        weight = np.where(weight.sum(axis=0) > 0.0, weight, 1.0)
        offered = outside * weight / weight.sum(axis=0) + quotas.allocated * ~active[:, np.newaxis]
        members = [np.flatnonzero(fleet.vessels["fleet"] == code) for code in range(len(fleet.fleet_names))]
        named = zip(fleet.fleet_names, members, strict=True)
        return [(name, rows[active[rows]], offered[rows].sum(axis=0)) for name, rows in named]

    def _behaviours(self, rows: Ints, observed: bool, own_vessels: Mapping[int, Vessel]) -> list[Behaviour]:
        shared, codes = (self.fleet, self.settings, self.plans), self.fleet.vessels["behaviour"]
        if observed:
            return [Observed(rows, *shared)]
        behaviours: list[Behaviour] = []
        if own_vessels:
            own = np.isin(rows, list(own_vessels))
            for row in rows[own].tolist():
                self.custom[row] = Custom(own_vessels[row], BUILT_IN[codes[row]](np.array([row]), *shared))
                behaviours.append(self.custom[row])
            rows = rows[~own]
        codes = codes[rows]
        present = np.bincount(codes).nonzero()[0].tolist()
        return behaviours + [BUILT_IN[code](rows[codes == code], *shared) for code in present]


@njit(cache=True)
def _stock_take(rows: Ints, left: Floats, hard: Flags, investors: Floats) -> tuple[Floats, Floats]:
    """Return the tonnes of each quota that are unused on a floor, and those landed beyond it that want covering."""
    supply, overshoot = np.zeros(len(hard)), np.zeros(len(hard))
    for k in range(len(hard)):
        for v in rows:
            supply[k] += max(left[v, k], 0.0)
            overshoot[k] += 0.0 if hard[k] else max(-left[v, k], 0.0)
        supply[k] += investors[k]
    return supply, overshoot
