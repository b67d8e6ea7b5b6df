"""A scenario as arrays, ready to be copied into any number of runs."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...agents.base_year import BaseYear
from ...agents.behaviours.behaviour import Behaviour, Setup
from ...agents.behaviours.catalogue import behaviours_in
from ...agents.fleet import Fleet
from ...agents.workspace import Rules
from ...arrays import Flags, Floats, Records
from ...errors import Problems
from ...stocks.biology import STATIC, Biology
from ...stocks.reference import Exploitation
from ..inputs.links import named
from ..inputs.settings import Settings


class Classes(NamedTuple):
    """The cells of one stock, or of all. A Fox or static cell has no age."""

    sex: np.ndarray
    area: np.ndarray
    age: Floats
    numbers: Floats
    selectivity: Floats
    cells: Records
    weights: Records  # (cell, season)


@dataclass(eq=False)
class Fishery:
    settings: Settings
    stock_names: list[str]
    quota_names: list[str]
    biology: Biology
    classes: Classes  # the sex, area, age and starting numbers of each cell
    measured: Flags  # (stock,): false for a static stock whose biomass is not given
    price: Floats  # (stock,): the mean over sectors
    flexibility: Floats  # (stock, stock landed)
    fleet: Fleet
    base: BaseYear
    base_fleet: Fleet = field(init=False)  # before the multipliers of costs and prices
    base_price: Floats = field(init=False)  # likewise
    policy: Records = field(init=False)
    restated: Flags = field(init=False)  # (stock,): the events that began this stage gave it a tac

    @property
    def rules(self) -> Rules:
        return Rules(self.settings.behaviour, self.settings.accounts, self.settings.regime, self.settings.discount_rate)

    @property
    def has_long_run(self) -> bool:
        """Whether the fleet or its holdings may change, or there are owners or ports to keep a register of."""
        terms, regime, fleet = self.settings.fleet, self.settings.regime, self.fleet
        changes = terms.exit_years or terms.entry_years or regime.share_sales or regime.ownership_cap
        return bool(changes or fleet.owners or fleet.ports)

    def setups(self) -> dict[type[Behaviour], Setup]:
        """Return what each behaviour that some vessel has is shown of the scenario."""
        return {
            behaviour: Setup(self.fleet, vessels, self.base, self.policy, self.settings, self._find_quotas)
            for behaviour, vessels in behaviours_in(self.fleet).items()
        }

    def _find_quotas(self, key: str, names: list[str]) -> list[str]:
        found = named(key, names, self.quota_names, problems := Problems())
        problems.raise_any()
        return found

    def exploitation(self, stock: int) -> Exploitation:
        """Return the stock as it is fished in the base year, so that multiples of its pattern are Fbar."""
        return Exploitation(self.biology, stock, self.base.pattern)

    def is_static(self) -> Flags:
        return self.biology.stocks["model"] == STATIC
