"""Who decides by which behaviour, and on which floor."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..arrays import Floats, Ints
from ..market.floor import TradingFloor
from .balancing.behaviour import Balancing
from .behaviours.behaviour import Baseline, Behaviour
from .behaviours.catalogue import BEHAVIOURS, behaviours_in
from .behaviours.custom import Custom
from .traders import Traders
from .workspace import Rules, Workspace


class DecisionGroups:
    """`own_vessels` are those, by row, whose class overrides `choose_effort`."""

    def __init__(self, work: Workspace, rules: Rules, baseline: Baseline, own_vessels: Mapping[int, Any]) -> None:
        plans, fleet = work.plans, work.plans.fleet
        self._plans, self._own_vessels, self._is_by_fleet = plans, own_vessels, rules.trade == "within_fleet"
        self._ledger, self._catches_vary = work.ledger, work.catches_vary
        kinds, is_active = behaviours_in(fleet), fleet.vessels["active"]
        self._prototypes = {BEHAVIOURS.index(kind): kind(plans, rules.behaviour, baseline) for kind in kinds}
        self.active = is_active.nonzero()[0]
        self.custom: dict[int, Custom] = {}
        self.traders: list[Traders] = []
        self.deciders: list[tuple[Behaviour, Floats]] = []  # each with the lease prices of its floor
        if plans.trading:
            may_trade = np.logical_or(is_active, fleet.vessels["lessor"])
            for name, members in self._floors().items():
                if len(vessels := members[is_active[members]]):
                    floor = TradingFloor(name, members[may_trade[members]], len(plans.quotas.names))
                    self.traders.append(Traders(floor, self._behaviours(vessels), work, members))
                    self.deciders += [(behaviour, floor.prices) for behaviour in self.traders[-1].behaviours]
        else:
            self.deciders = [(behaviour, plans.no_prices) for behaviour in self._behaviours(self.active)]

        self.any_knows_stocks = any(kind.knows_stocks for kind in kinds)
        self.any_needs_random_draws = any(behaviour.needs_random_draws for behaviour, _ in self.deciders)
        # If all go by last year's catch rates, a forecast serves only for their need of quota and for their luck.
        varies = plans.expectations.population.biology.stocks["catch_cv"] > 0.0
        self.heeded_stocks = ((plans.quotas.of_stock >= 0) | varies | self.any_knows_stocks).nonzero()[0]

    def begin_year(self) -> None:
        investors = self._investors_quota_by_vessel() if self._is_by_fleet and self.traders else None
        for traders in self.traders:
            traders.begin_year(investors)
        for behaviour, _ in self.deciders:
            behaviour.begin_year()

    def _floors(self) -> dict[str, Ints]:
        fleet = self._plans.fleet
        if not self._is_by_fleet:
            return {"all": np.arange(len(fleet.vessels))}
        return {name: np.flatnonzero(fleet.vessels["fleet"] == code) for code, name in enumerate(fleet.fleet_names)}

    def _behaviours(self, vessels: Ints) -> list[Behaviour]:
        codes, prototypes, behaviours = self._plans.fleet.vessels["behaviour"], self._prototypes, []
        if self._own_vessels:
            is_own = np.isin(vessels, list(self._own_vessels))
            for row in vessels[is_own].tolist():
                built_in = prototypes[codes[row]].for_vessels(np.array([row], np.int64))
                self.custom[row] = Custom(self._own_vessels[row], built_in)
                behaviours.append(self.custom[row])
            vessels = vessels[~is_own]
        groups = {code: vessels[codes[vessels] == code] if len(prototypes) > 1 else vessels for code in prototypes}
        behaviours += [prototypes[code].for_vessels(group) for code, group in groups.items() if len(group)]
        return [self._with_ladder(behaviour) for behaviour in behaviours]

    def _with_ladder(self, behaviour: Behaviour) -> Behaviour:
        ledger = self._ledger
        if ledger is None or behaviour.why_no_balancing or not (ledger.keeps_books or behaviour.heeds_risk):
            return behaviour
        return Balancing(behaviour, ledger, self._catches_vary)

    def _investors_quota_by_vessel(self) -> Floats:
        """Investors split their quota among fleets as the vessels' own is split, or equally if vessels have none."""
        quotas = self._plans.quotas
        weight = quotas.shares @ quotas.covers
        weight = np.where(weight.sum(axis=0) > 0.0, weight, 1.0)
        return quotas.unallocated * weight / weight.sum(axis=0)
