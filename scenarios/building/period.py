"""The years between two events, with the questions that decide whether a setting has an effect in them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...agents.behaviours.catalogue import BEHAVIOURS
from ...agents.management.rules import F_RULES, NONE
from ...arrays import Flags
from ..inputs.cells import Frames, is_blank, with_defaults
from ..inputs.checks import behaviours
from ..inputs.rows import Cells, rows_of
from ..inputs.schema import SCHEMAS
from ..inputs.settings import Settings
from .fishery import Fishery


@dataclass(eq=False)
class Period:
    """Years between events. Its flags are by stock unless they say otherwise."""

    years: range
    fishery: Fishery
    frames: Frames

    def table(self, name: str) -> Cells:
        return with_defaults(self.frames[name], SCHEMAS[name])

    @cached_property
    def stocks(self) -> Cells:
        return self.table("stocks")

    @cached_property
    def vessels(self) -> Cells:
        return self.table("vessels")

    @property
    def settings(self) -> Settings:
        return self.fishery.settings

    @cached_property
    def rule(self) -> np.ndarray:
        """Each stock's rule, or NONE if the period ends before TACs begin."""
        is_managed = self.years.stop > self.settings.first_managed_year
        return np.where(is_managed, self.fishery.policy["rule"], NONE)

    @property
    def has_tac(self) -> Flags:
        return self.rule != NONE

    @property
    def aims_at_f(self) -> Flags:
        return np.isin(self.rule, F_RULES)

    def in_force(self, rule: str) -> Flags:
        return self.has_tac & (self.fishery.policy[rule] > 0)

    def lacks(self, column: str) -> Flags:
        return is_blank(self.stocks[column])

    def by_row(self, table: str, of_stocks: Flags, column: str = "stock") -> Flags:
        return of_stocks[rows_of(self.frames[table][column], self.stocks["stock"])]

    def vessels_using(self, setting: str) -> Flags:
        names = [kind.name for kind in BEHAVIOURS if setting in kind.Settings.model_fields]
        return np.isin(behaviours(self.vessels, self.settings), names)

    def by_vessel(self, field: str) -> Flags:
        """Return a flag of the fleet's vessels, for each row of vessels.csv."""
        copies = (self.vessels["count"] * self.settings.fleet.scale).astype(np.int64)
        return self.fishery.fleet.vessels[field][np.cumsum(copies) - 1]
