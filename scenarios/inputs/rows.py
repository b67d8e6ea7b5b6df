"""Checked tables as plain arrays: finding their rows, and naming the faulty ones."""

from collections.abc import Iterable, Mapping

import numpy as np

from ...arrays import Flags
from ..errors import MOST_SHOWN

Cells = dict[str, np.ndarray]
Tables = Mapping[str, Cells]


def flag(table: Cells, faulty: Flags, message: str, found: list[str]) -> None:
    """Add `message` for each faulty row, with its {column} fields filled from the row."""
    for row in np.flatnonzero(faulty)[:MOST_SHOWN]:
        found.append(f"{table['where'][row]}: " + message.format_map({name: table[name][row] for name in table}))


def rows_of(names: Iterable[str], among: Iterable[str]) -> np.ndarray:
    """Return the place of each name in `among`, or -1."""
    place = {name: row for row, name in enumerate(among)}
    return np.array([place.get(name, -1) for name in names], dtype=np.int64)


def activity_rows(table: Cells, activity: Cells) -> np.ndarray:
    """Return the row in `activity` of each row's vessel and metier, or -1."""
    return rows_of(table["vessel"] + "\n" + table["metier"], activity["vessel"] + "\n" + activity["metier"])
