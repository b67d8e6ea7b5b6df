"""What happens to the fleet and its holdings each January, before quota is allocated."""

import math
from collections import Counter
from typing import Any, NamedTuple, Protocol

import numpy as np

from ...arrays import Floats, Ints, Records, append_rows
from ...market.share_sales import SALE, ShareMarket, years_purchase
from ..fishers import Fishers
from ..management.settings import RegimeSettings
from .bidding import trade_shares
from .holdings import enforce_cap, needs_no_quota, share_out
from .newcomers import lengthen, make_room
from .register import Entry, Register
from .turnover import Turnover


class Agents(Protocol):
    """Whoever keeps the Vessels that stand for the fleet's rows."""

    def _admit(self, row: int, like: int) -> None: ...
    def _retire(self, row: int) -> None: ...
    def _is_taken(self, name: str) -> bool: ...


class Sales(NamedTuple):
    year: int
    ledger: Records


class LongRun:
    """`settings` are all of the scenario's."""

    def __init__(self, fishers: Fishers, agents: Agents, settings: Any) -> None:
        self._fishers, self._agents, self._settings = fishers, agents, settings
        fleet = self._fleet = fishers.fleet
        self.register, self.sales = Register(fleet, settings.start_year), list[Sales]()
        self._turnover = Turnover(fleet=fleet, pace=settings.fleet.pace)
        self._turnover.with_zeros(vessel=len(fleet.names), fleet=len(fleet.fleet_names))
        self._has_left = np.zeros(len(fleet.names), bool)  # for its losses, and not by `Vessel.remove`
        self._is_gone = ~fleet.vessels["active"]  # either way, as far as the register knows
        self._deciders = 0  # how many vessels there were last year, if they chose their effort
        self._newcomers = Counter[str]()  # by fleet

    def begin_year(self, year: int, regime: RegimeSettings, tac: Floats) -> None:
        """Vessels leave, their shares pass on, shares are sold, and newcomers enter, all by last year's results."""
        fleet, turnover, terms, stocks = (
            self._fleet,
            self._turnover,
            self._settings.fleet,
            np.isfinite(tac).nonzero()[0],
        )
        if fleet.membership_changed:
            self._note_removals(year)
        turnover.review(self._fishers.accounts, self._deciders)
        fleets = len(fleet.fleet_names)
        markets = np.arange(fleets) if regime.trade == "within_fleet" else np.zeros(fleets, np.int64)
        ranking = fleet.vessels["active"][: self._deciders].nonzero()[0]
        ranking = ranking[turnover.cover[ranking].argsort(kind="stable")]

        if terms.exit_years:
            self._leave(year, turnover.leavers(ranking, markets, terms.exit_years))
            self._pass_on_shares(regime, stocks)
        if regime.ownership_cap:
            enforce_cap(fleet, self.register.owners, stocks, regime.ownership_cap)
        if regime.share_sales and regime.trade != "none" and self._deciders:
            self._sell_shares(year, regime, stocks)
        if terms.entry_years:
            may_enter = np.ones(len(fleet.names), bool) if regime.trade != "none" else needs_no_quota(fleet, stocks)
            self._enter(year, turnover.models(ranking, markets, may_enter, terms.entry_years, self._free_licences()))
        is_observed = year < self._settings.start_year + self._settings.observed_years
        self._deciders = 0 if is_observed else len(fleet.names)

    def add_vessels(self, entry: Entry, names: list[str], owners: list[str]) -> None:
        assert entry.models is not None
        make_room(self._fishers, entry.models, names)
        lengthen(self._turnover, len(self._fleet.names))
        staying = np.zeros(len(names), bool)
        self._has_left, self._is_gone = append_rows(self._has_left, staying), append_rows(self._is_gone, staying)
        self.register.enter(entry, owners)
        for row, like in zip(entry.vessels.tolist(), entry.models.tolist(), strict=True):
            self._agents._admit(row, like)

    def _note_removals(self, year: int) -> None:
        if len(removed := (~self._fleet.vessels["active"] & ~self._is_gone).nonzero()[0]):
            self._is_gone[removed] = True
            self.register.entries.append(Entry(year, "left", "removed", removed))

    def _leave(self, year: int, leavers: Ints) -> None:
        if len(leavers):
            self._fleet.vessels["active"][leavers], self._fleet.membership_changed = False, True
            self._has_left[leavers] = self._is_gone[leavers] = True
            self.register.entries.append(Entry(year, "left", "losses", leavers, self._turnover.cover[leavers]))
            for row in leavers.tolist():
                self._agents._retire(row)

    def _pass_on_shares(self, regime: RegimeSettings, stocks: Ints) -> None:
        """Those who have left lease out their quota if they may. If not, it goes to the rest."""
        fleet, can_lease = self._fleet, regime.trade != "none"
        if not can_lease and fleet.holdings[self._has_left].any():
            share_out(fleet, self._has_left)
            if regime.allocation == "last_catch":
                self._forget_catches()
        lessors = self._has_left & can_lease & (fleet.holdings.take(stocks, axis=1) @ np.ones(len(stocks)) > 0.0)
        if regime.allocation == "last_catch":  # Last year's catch brings quota even to one that holds no shares.
            lessors = self._has_left & can_lease & (len(stocks) > 0)
        if (lessors != fleet.vessels["lessor"]).any():
            fleet.vessels["lessor"], fleet.membership_changed = lessors, True

    def _forget_catches(self) -> None:
        catches = self._fishers.work.catches
        rates_each = np.diff(catches.rates.first)
        gone = self._fleet.for_each_activity(self._has_left)[: len(rates_each)].repeat(rates_each)
        catches.landings[gone] = catches.over_quota_discards[gone] = 0.0

    def _sell_shares(self, year: int, regime: RegimeSettings, stocks: Ints) -> None:
        """Each floor expects last January's lease prices for ever. Lessors sell first, then those with least cover."""
        fleet, quotas = self._fleet, self._fishers.quotas
        assert quotas is not None
        market = ShareMarket(holdings=fleet.holdings, owners=self.register.owners, lacking=np.empty(len(fleet.names)))
        market.cap, market.pace = regime.ownership_cap or math.inf, regime.sales_pace
        market.ledger = np.empty(len(fleet.names) * len(stocks), SALE)
        is_lessor = fleet.vessels["lessor"]
        takes_part = np.logical_or(is_lessor, fleet.vessels["active"])
        priority = np.where(is_lessor, -np.inf, self._turnover.cover)
        for traders in self._fishers.traders:
            vessels = traders.floor.vessels[takes_part[traders.floor.vessels]]
            prices = traders.opening_prices * years_purchase(self._settings.discount_rate)
            trade_shares(
                market, self._turnover, quotas, stocks, vessels[priority[vessels].argsort(kind="stable")], prices
            )
        self.sales.append(Sales(year, market.ledger[: market.sales].repeat(1)))

    def _free_licences(self) -> int:
        terms, vessels = self._settings.fleet, self._fleet.vessels
        if terms.licences is None:
            return len(vessels)
        return min(terms.licences * terms.scale - int(np.count_nonzero(vessels["active"])), len(vessels))

    def _enter(self, year: int, models: Ints) -> None:
        if len(models):
            fleet = self._fleet
            names = [self._new_name(fleet.fleet_names[code]) for code in fleet.vessels["fleet"][models].tolist()]
            rows = np.arange(len(models)) + len(fleet.names)
            self.add_vessels(
                Entry(year, "entered", "profits", rows, self._turnover.cover[models], models), names, names
            )

    def _new_name(self, fleet: str) -> str:
        while True:
            self._newcomers[fleet] += 1
            if not self._agents._is_taken(name := f"{fleet} newcomer {self._newcomers[fleet]}"):
                return name
