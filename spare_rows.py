"""Lengthening bundles' arrays again and again, without making them anew each time."""

from collections.abc import Mapping
from operator import getitem
from typing import Any

import numpy as np

from .bundles import Bundle

MOST_SPARE = 200_000  # rows, as a very large fleet has no memory to spare


class SpareRows:
    """An array that it lengthens becomes the first rows of a longer one of zeros, which it keeps for next time."""

    def __init__(self, room: int) -> None:
        """There is `room` for so many times the rows that are first asked for."""
        self._room, self._bundles = room, list[Bundle]()
        self._most: dict[str, int] = {}  # rows for which there is room, by axis
        self._axes, self._longer, self._given = list[str](), list[np.ndarray](), list[np.ndarray]()  # of each array
        self._fields: list[tuple[int, dict[str, Any], str, Any, int]] = []  # an array's place here, and in a bundle

    def __reduce__(self) -> tuple[type, tuple[int]]:
        """The arrays of a copied bundle are no part of these."""
        return SpareRows, (self._room,)

    def lengthen(self, bundles: list[Bundle], sizes: Mapping[str, int]) -> None:
        """Add rows of zeros to each array whose first axis is among the `sizes`. What bundles share, they still do."""
        fits = sizes.keys() == self._most.keys() and all(size <= self._most[axis] for axis, size in sizes.items())
        if not (fits and bundles == self._bundles and self._is_untouched()):
            self._make_room(bundles, sizes)
        first_rows = {axis: slice(size) for axis, size in sizes.items()}
        arrays = list(map(getitem, self._longer, map(first_rows.__getitem__, self._axes)))
        for place, attributes, name, table, slot in self._fields:
            attributes[name], table[slot] = arrays[place], id(arrays[place])
        self._given = arrays

    def _is_untouched(self) -> bool:
        """Return whether the bundles hold what they were last given, as nobody has replaced an array since."""
        given = self._given
        return False not in [attributes[name] is given[place] for place, attributes, name, _, _ in self._fields]

    def _make_room(self, bundles: list[Bundle], sizes: Mapping[str, int]) -> None:
        self._most = {axis: min(self._room * size, size + MOST_SPARE) for axis, size in sizes.items()}
        self._bundles = bundles
        self._axes, self._longer, self._fields, places = [], [], [], dict[int, int]()
        for bundle in bundles:
            for name, slot, axis in bundle._first_axes:
                if axis in sizes:
                    rows = getattr(bundle, name)
                    if id(rows) not in places:
                        places[id(rows)] = len(self._longer)
                        self._axes.append(axis)
                        self._longer.append(np.zeros((self._most[axis], *rows.shape[1:]), rows.dtype))
                        self._longer[-1][: len(rows)] = rows
                    self._fields.append((places[id(rows)], vars(bundle), name, bundle._table, slot))
