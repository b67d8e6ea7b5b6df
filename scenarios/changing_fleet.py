"""The Mesa side of the long run: Vessels that enter and leave during a run."""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from ..agents import Manager, Vessel
from ..agents.long_run.long_run import LongRun
from ..agents.long_run.register import Entry
from ..errors import InputError, RunError, suggest
from .inputs.checks import INVESTORS
from .mesa_model import MesaModel
from .tables.names import fold, tidy

_folded = lru_cache(maxsize=2**14)(fold)  # Every replicate has the same names.


class ChangingFleetModel(MesaModel):
    year: int
    manager: Manager
    _long_run: LongRun | None = None
    _names_in_use: set[str] | None = None  # folded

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
        if self._is_taken(name):
            raise InputError(f'add_vessel: the name "{name}" is already in use. Choose another.')
        long_run = self._long_run = self._long_run or LongRun(self.fishers, self, self.settings)
        owners = {} if owner is None else {fold(each): each for each in long_run.register.owner_names}
        entry = Entry(self.year, "entered", "added", np.array([len(self.fleet.names)]), models=np.array([model]))
        long_run.add_vessels(entry, [name], [name if owner is None else owners.get(fold(owner), tidy(owner))])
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

    def _is_taken(self, name: str) -> bool:
        """Results would confuse a newcomer with a vessel, a fleet, an owner or the investors of the same name."""
        if self._names_in_use is None:
            fleet = self.fleet
            self._names_in_use = set(map(_folded, {*fleet.names, *fleet.fleet_names, *fleet.owners, INVESTORS}))
        return _folded(name) in self._names_in_use

    def _admit(self, row: int, like: int) -> None:
        names = self.fleet.names
        if self._names_in_use is not None:
            self._names_in_use.add(_folded(names[row]))
        if self._vessels is not None:
            self._register_vessel(row, type(self._vessels[names[like]]))

    def _retire(self, row: int) -> None:
        if self._vessels is not None:
            self._vessels[self.fleet.names[row]].remove()

    def _launch(self, classes: Mapping[str, type[Vessel]]) -> dict[str, Vessel]:
        vessels = super()._launch(classes)
        for row in np.flatnonzero(~self.fleet.vessels["active"]).tolist():
            self.deregister_agent(vessels[self.fleet.names[row]])
        return vessels
