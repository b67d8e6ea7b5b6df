"""A scenario as arrays, ready to be copied into any number of runs."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...agents.fleet import Fleet
from ...stocks.biology import STATIC, Biology, Flags, Floats, Records
from ...stocks.reference import Exploitation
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


class BaseYear(NamedTuple):
    """The first year, if it were fished with the `effort` of activity.csv."""

    catchability: Floats  # (row of activity.csv, stock), as calibrated
    pressure: Floats  # (season, pattern)
    landed: Floats  # (pattern,): landings for a unit of pressure
    value: Floats  # (pattern,): the same, weighted by price at size
    landings: Floats  # (stock,), other fleets' included
    f: Floats  # (stock,)
    pattern: Floats  # (season, cell): F over Fbar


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
    policy: Records = field(init=False)

    def exploitation(self, stock: int) -> Exploitation:
        """Return the stock as it is fished in the base year, so that multiples of its pattern are Fbar."""
        return Exploitation(self.biology, stock, self.base.pattern)

    def is_static(self) -> Flags:
        return self.biology.stocks["model"] == STATIC
