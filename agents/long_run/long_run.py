"""What happens to the fleet and its holdings each January, before quota is allocated."""

import math
from typing import Any, Protocol

import numpy as np

from ...arrays import Floats, Ints, Records
from ...market.share_sales import ShareMarket
from ...spare_rows import SpareRows
from ..fishers import Fishers
from ..management.settings import RegimeSettings
from .bidding import trade_shares
from .holdings import enforce_cap, needs_no_quota, share_out
from .newcomers import make_room
from .register import ENTERED, LEFT, REMOVED, Register
from .turnover import Turnover


class Agents(Protocol):
    """Whoever keeps the Vessels that stand for the fleet's rows."""

    def _name_newcomers(self, fleets: list[str]) -> list[str]: ...
    def _admit(self, models: Ints) -> None: ...
    def _retire(self, rows: Ints) -> None: ...


class LongRun:
    """`settings` are all of the scenario's."""

    def __init__(self, fishers: Fishers, agents: Agents, settings: Any) -> None:
        self._fishers, self._agents, self._settings = fishers, agents, settings
        fleet = self._fleet = fishers.fleet
        self.register = Register(fleet, settings.start_year)
        self._turnover = Turnover(fleet=fleet, pace=settings.fleet.pace)
        self._turnover.with_zeros(vessel=len(fleet.names), fleet=len(fleet.fleet_names))
        self._turnover.is_gone = ~fleet.vessels["active"]
        self._market = ShareMarket(holdings=fleet.holdings, owners=self.register.owners)
        self._market.with_zeros(vessel=len(fleet.names), sale=0)
        self._market.discount_rate = settings.discount_rate
        self._spare_rows = SpareRows(room=3)
        self._deciders = 0  # how many vessels there were last year, if they chose their effort

    @property
    def sales(self) -> Records:
        """Every sale of a share so far."""
        return self._market.ledger[: self._market.sales]

    def begin_year(self, year: int, regime: RegimeSettings, tac: Floats) -> None:
        """Vessels leave, their shares pass on, shares are sold, and newcomers enter, all by last year's results."""
        fleet, turnover, terms = self._fleet, self._turnover, self._settings.fleet
        stocks = np.isfinite(tac).nonzero()[0]
        if fleet.membership_changed:
            self._note_removals(year)
        turnover.review(self._fishers.accounts, self._deciders, regime.trade == "within_fleet")
        if terms.exit_years:
            self._leave(year, turnover.let_go(terms.exit_years))
            self._pass_on_shares(regime, stocks)
        if regime.ownership_cap:
            enforce_cap(fleet, self.register.owners, stocks, regime.ownership_cap)
        if regime.share_sales and regime.trade != "none" and self._deciders:
            self._sell_shares(year, regime, stocks)
        if terms.entry_years:
            turnover.is_barred[:] = regime.trade == "none" and ~needs_no_quota(fleet, stocks)
            self._enter(year, turnover.models(terms.entry_years, self._free_licences()))
        is_observed = year < self._settings.start_year + self._settings.observed_years
        self._deciders = 0 if is_observed else len(fleet.names)

    def add_vessels(self, year: int, kind: int, models: Ints, names: list[str], owners: list[str]) -> None:
        """Add a copy of each of the `models`, and register it as a newcomer of this `kind`."""
        make_room(self._fishers, models, names, self._spare_rows, [self._turnover, self.register, self._market])
        self.register.enter(year, kind, models, owners, self._turnover.cover)
        self._agents._admit(models)

    def _note_removals(self, year: int) -> None:
        if len(removed := (~self._fleet.vessels["active"] & ~self._turnover.is_gone).nonzero()[0]):
            self._turnover.is_gone[removed] = True
            self.register.write(year, REMOVED, removed, self._turnover.cover)

    def _leave(self, year: int, leavers: Ints) -> None:
        if len(leavers):
            self._fleet.membership_changed = True
            self.register.write(year, LEFT, leavers, self._turnover.cover)
            self._agents._retire(leavers)

    def _pass_on_shares(self, regime: RegimeSettings, stocks: Ints) -> None:
        """Those who have left lease out their quota if they may. If not, it goes to the rest."""
        fleet, can_lease = self._fleet, regime.trade != "none"
        if not can_lease and fleet.holdings[self._turnover.has_left].any():
            share_out(fleet, self._turnover.has_left)
            if regime.allocation == "last_catch":
                self._forget_catches()
        # Last year's catch brings quota even to one that holds no shares.
        if self._turnover.find_lessors(stocks, can_lease, regime.allocation == "last_catch"):
            fleet.membership_changed = True

    def _forget_catches(self) -> None:
        catches = self._fishers.work.catches
        gone = self._fleet.for_each_activity(self._turnover.has_left).repeat(np.diff(catches.rates.first))
        catches.landings[gone] = catches.over_quota_discards[gone] = 0.0

    def _sell_shares(self, year: int, regime: RegimeSettings, stocks: Ints) -> None:
        """Each floor expects last January's lease prices for ever. Lessors sell first, then those with least cover."""
        market, quotas = self._market, self._fishers.quotas
        assert quotas is not None
        market.cap, market.pace = regime.ownership_cap or math.inf, regime.sales_pace
        market.open(year, len(stocks))
        for traders in self._fishers.traders:
            trade_shares(market, self._turnover, quotas, stocks, traders.floor.vessels, traders.opening_prices)

    def _free_licences(self) -> int:
        terms, vessels = self._settings.fleet, self._fleet.vessels
        if terms.licences is None:
            return len(vessels)
        return min(terms.licences * terms.scale - int(np.count_nonzero(vessels["active"])), len(vessels))

    def _enter(self, year: int, models: Ints) -> None:
        if len(models):
            fleet_names = [self._fleet.fleet_names[code] for code in self._fleet.vessels["fleet"][models].tolist()]
            names = self._agents._name_newcomers(fleet_names)
            self.add_vessels(year, ENTERED, models, names, names)
