"""The Mesa side of the long run: Vessels that enter and leave during a run."""

from collections import Counter
from collections.abc import Mapping
from functools import cached_property, lru_cache

import numpy as np

from ..agents import Manager, Vessel
from ..agents.long_run.long_run import LongRun
from ..agents.long_run.register import ADDED
from ..arrays import Ints
from ..errors import InputError, RunError, suggest
from .inputs.checks import INVESTORS
from .mesa_model import MesaModel
from .tables.names import fold, tidy

_folded = lru_cache(maxsize=2**14)(fold)  # Every replicate has the same names.


class ChangingFleetModel(MesaModel):
    year: int
    manager: Manager
    _long_run: LongRun | None = None

    def add_vessel(self, name: str, like: str | Vessel, *, owner: str | None = None) -> Vessel:
        """Add a vessel between steps, and return it. It holds no quota, and is its own `owner` unless one is named.

        It copies the class, fleet, port, costs, catchability and habits that another vessel now has. `like` is that
        vessel or its name, or the name of a fleet, which stands for its first vessel that has not left.
        """
        if self.manager.years_begun > self.year - self.settings.start_year:
            raise RunError("add_vessel cannot be called while a year is being fished. Call it between steps.")
        for what, given in (("name", name), ("owner", name if owner is None else owner)):
            if not isinstance(given, str) or not fold(given):
                raise InputError(f"add_vessel: the {what} must be some text, and not {given!r}.")
        name, model = tidy(name), self._row_of(like)
        if fold(name) in self._taken_names:
            raise InputError(f'add_vessel: the name "{name}" is already in use. Choose another.')
        long_run = self._long_run = self._long_run or LongRun(self.fishers, self, self.settings)
        owners = {} if owner is None else {fold(each): each for each in long_run.register.owner_names}
        owner = name if owner is None else owners.get(fold(owner), tidy(owner))
        self._taken_names.add(fold(name))
        long_run.add_vessels(self.year, ADDED, np.array([model], np.int64), [name], [owner])
        return self.vessels[name]

    def _row_of(self, like: str | Vessel) -> int:
        fleet = self.fleet
        if isinstance(like, Vessel) and like.model is self:
            return like.row
        if not isinstance(like, str):
            raise InputError(f"add_vessel: like must be a vessel of this model, or a name, and not {like!r}.")
        if like in fleet.names:
            return fleet.names.index(like)
        if like in fleet.fleet_names:
            members = np.flatnonzero(fleet.vessels["fleet"] == fleet.fleet_names.index(like))
            return int(members[fleet.vessels["active"][members].argmax()])
        known = [*fleet.fleet_names, *fleet.names]
        raise InputError(f'add_vessel: there is no vessel or fleet "{like}".{suggest(like, known)}')

    @cached_property
    def _taken_names(self) -> set[str]:
        """Folded. Results would confuse a newcomer with a vessel, a fleet, an owner or the investors of its name."""
        return set(map(_folded, (*self.fleet.names, *self.fleet.fleet_names, *self.fleet.owners, INVESTORS)))

    @cached_property
    def _newcomers_named(self) -> Counter[str]:
        """By fleet."""
        return Counter()

    def _name_newcomers(self, fleets: list[str]) -> list[str]:
        names, numbers, taken = [], self._newcomers_named, self._taken_names
        for fleet in fleets:
            numbers[fleet] += 1
            while (folded := _folded(name := f"{fleet} newcomer {numbers[fleet]}")) in taken:
                numbers[fleet] += 1
            taken.add(folded)
            names.append(name)
        return names

    def _admit(self, models: Ints) -> None:
        """Make the agents of the fleet's last vessels, each of the class of the one that it copies."""
        if self._vessels is not None:
            names = self.fleet.names
            for row, like in enumerate(models.tolist(), len(names) - len(models)):
                self._register_vessel(row, type(self._vessels[names[like]]))

    def _retire(self, rows: Ints) -> None:
        for row in () if self._vessels is None else rows.tolist():
            self.vessels[self.fleet.names[row]].remove()

    def _launch(self, classes: Mapping[str, type[Vessel]]) -> dict[str, Vessel]:
        vessels = super()._launch(classes)
        for row in np.flatnonzero(~self.fleet.vessels["active"]).tolist():
            self.deregister_agent(vessels[self.fleet.names[row]])
        return vessels
