"""The fleet's register: who owns each vessel, where it lies, and when it came or left."""

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints
from ..fleet import Fleet


class Entry(NamedTuple):
    """Some vessels that came or left together."""

    year: int
    change: str
    reason: str
    vessels: Ints
    cover: Floats | None = None  # last year's, on which they decided
    models: Ints | None = None  # the vessels that they copy


class Register:
    def __init__(self, fleet: Fleet, first_year: int) -> None:
        count = len(fleet.names)
        self.entries = [Entry(first_year, "present", "", np.arange(count))]
        self.owner_names = list(fleet.owners or fleet.names)  # by vessel
        self.ports = list(fleet.ports or [""] * count)
        self._first_vessels: dict[str, int] = {}
        self.owners = self._codes(0)  # for each vessel, its owner's first

    def enter(self, entry: Entry, owners: list[str]) -> None:
        """Register newcomers, which lie in the ports of the vessels that they copy."""
        assert entry.models is not None
        self.entries.append(entry)
        self.owner_names += owners
        self.ports += [self.ports[model] for model in entry.models.tolist()]
        self.owners = np.concatenate([self.owners, self._codes(len(self.owners))])

    def _codes(self, start: int) -> Ints:
        names = enumerate(self.owner_names[start:], start)
        return np.array([self._first_vessels.setdefault(name, row) for row, name in names], np.int64)
