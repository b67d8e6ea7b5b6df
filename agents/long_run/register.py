"""The fleet's register: who owns each vessel, where it lies, and when it came or left."""

import math
from typing import Annotated

import numpy as np

from ...arrays import Floats, Ints, Records, record, with_room
from ...bundles import Bundle
from ...kernels import kernel
from ..fleet import Fleet

# `like` is the vessel that a newcomer copies, or NOBODY; and `cover` is last year's, on which it decided.
ENTRY = record(codes="year kind vessel like", real="cover")
KINDS = (("present", ""), ("entered", "profits"), ("entered", "added"), ("left", "losses"), ("left", "removed"))
PRESENT, ENTERED, ADDED, LEFT, REMOVED = range(5)
NOBODY = -1


class Register(Bundle):
    owners: Annotated[Ints, "vessel"]  # its owner's first vessel
    entries: Annotated[Records, ENTRY, "entry"]
    count: int  # of the entries in use

    def __init__(self, fleet: Fleet, first_year: int) -> None:
        vessels = len(fleet.names)
        self.owner_names = list(fleet.owners or fleet.names)  # by vessel
        self._first_vessels: dict[str, int] = {}
        self.owners, self.entries = np.array(self._codes(0), np.int64), np.empty(2 * vessels, ENTRY)
        self.write(first_year, PRESENT, np.arange(vessels), np.zeros(vessels))

    def enter(self, year: int, kind: int, models: Ints, owners: list[str], cover: Floats) -> None:
        """Register the fleet's last vessels, which are copies of the `models`. Each vessel comes and leaves once."""
        self.owner_names += owners
        self.owners[-len(owners) :] = self._codes(len(self.owners) - len(owners))
        if len(self.entries) < 2 * len(self.owners):
            self.entries = with_room(self.entries, self.count, 2 * len(self.owners))
        self.write(year, kind, models, cover)

    @kernel
    def write(self, year: int, kind: int, vessels: Ints, cover: Floats) -> None:
        """Make an entry for each of the `vessels`, or for each newcomer that copies one."""
        for place in range(len(vessels)):
            entry, v = self.entries[self.count + place], vessels[place]
            entry["year"], entry["kind"], entry["vessel"], entry["like"] = year, kind, v, NOBODY
            entry["cover"] = cover[v] if kind in (ENTERED, LEFT) and math.isfinite(cover[v]) else math.nan
            if kind in (ENTERED, ADDED):
                entry["vessel"], entry["like"] = len(self.owners) - len(vessels) + place, v
        self.count += len(vessels)

    def _codes(self, start: int) -> list[int]:
        names = enumerate(self.owner_names[start:], start)
        return [self._first_vessels.setdefault(name, row) for row, name in names]
