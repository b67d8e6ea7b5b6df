"""Who decides by which behaviour, and on which floor."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..arrays import Floats, Ints
from .balancing.behaviour import Balancing
from .behaviours.behaviour import Baseline, Behaviour
from .behaviours.catalogue import BEHAVIOURS, behaviours_in
from .behaviours.custom import Custom
from .traders import ALL_FLEETS, Traders
from .workspace import Rules, Workspace


class DecisionGroups:
    """`own_vessels` are those, by row, whose class overrides `choose_effort`."""

    def __init__(self, work: Workspace, rules: Rules, baseline: Baseline, own_vessels: Mapping[int, Any]) -> None:
        plans, fleet = work.plans, work.plans.fleet
        self._work, self._plans, self._own_vessels = work, plans, own_vessels
        self._is_by_fleet, kinds = rules.trade == "within_fleet", behaviours_in(fleet)
        floors = enumerate(fleet.fleet_names) if self._is_by_fleet else [(ALL_FLEETS, "all")]
        # These are kept even if nobody is left on a floor.
        self.all_traders = [Traders(name, code, work) for code, name in floors] if plans.trading else []
        self._prototypes = {BEHAVIOURS.index(kind): kind(plans, rules.behaviour, baseline) for kind in kinds}
        self.parts = [part for behaviour in self._prototypes.values() for part in behaviour.parts]
        self._rows = len(fleet.vessels)
        self.regroup(baseline)

        self.any_knows_stocks = any(kind.knows_stocks for kind in kinds)
        # If all go by last year's catch rates, a forecast serves only for their need of quota and for their luck.
        varies = plans.expectations.population.biology.stocks["catch_cv"] > 0.0
        self.heeded_stocks = ((plans.quotas.of_stock >= 0) | varies | self.any_knows_stocks).nonzero()[0]

    def regroup(self, baseline: Baseline) -> None:
        """Take in the vessels that the fleet now has."""
        plans, vessels = self._plans, self._plans.fleet.vessels
        if self._rows != len(vessels):
            self._rows = len(vessels)
            for behaviour in self._prototypes.values():
                behaviour.admit_newcomers(baseline)
        self.active = vessels["active"].nonzero()[0]
        self.custom: dict[int, Custom] = {}
        self.traders: list[Traders] = []
        self.deciders: list[tuple[Behaviour, Floats]] = []  # each with the lease prices of its floor
        for traders in self.all_traders:
            if len(active := traders.take_vessels()):
                traders.take_behaviours(self._behaviours(active))
                self.traders.append(traders)
                self.deciders += [(behaviour, traders.floor.prices) for behaviour in traders.behaviours]
        if not plans.trading:
            self.deciders = [(behaviour, plans.no_prices) for behaviour in self._behaviours(self.active)]
        has_copies = plans.trading and len(plans.effort) > len(plans.fleet.pattern_rows)
        self.with_copies = [behaviour for behaviour, _ in self.deciders if has_copies and behaviour.may_be_alike]
        self.any_needs_random_draws = any(behaviour.needs_random_draws for behaviour, _ in self.deciders)

    def begin_year(self) -> None:
        investors = self._investors_quota_by_vessel() if self._is_by_fleet and self.traders else None
        for traders in self.traders:
            traders.begin_year(investors)
        for behaviour, _ in self.deciders:
            behaviour.begin_year()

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
        for code, group in groups.items():
            if len(group):  # With one floor, no copy of the behaviour is needed.
                prototypes[code].vessels = group
                behaviours.append(prototypes[code].replace() if self._is_by_fleet else prototypes[code])
        return [self._with_ladder(behaviour) for behaviour in behaviours]

    def _with_ladder(self, behaviour: Behaviour) -> Behaviour:
        ledger = self._work.ledger
        if ledger is None or behaviour.why_no_balancing or not (ledger.keeps_books or behaviour.heeds_risk):
            return behaviour
        return Balancing(behaviour, ledger, self._work.catches_vary)

    def _investors_quota_by_vessel(self) -> Floats:
        """Investors split their quota among fleets as the vessels' own is split, or equally if vessels have none."""
        quotas = self._plans.quotas
        weight = quotas.shares @ quotas.covers
        weight = np.where(weight.sum(axis=0) > 0.0, weight, 1.0)
        return quotas.unallocated * weight / weight.sum(axis=0)
