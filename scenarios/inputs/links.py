"""Names across tables: each refers to something, has one spelling, and keys one row. Rows are then put in order."""

import re
from collections import Counter
from collections.abc import Iterable

import numpy as np
import pandas as pd

from ..errors import MOST_SHOWN, Problems, suggest
from ..tables import fold
from .cells import Frames, with_defaults
from .schema import SCHEMAS

# For each kind of name: the table and column that define it, and the columns that refer to it.
_HOMES = {
    "stock": ("stocks", "stock"),
    "vessel": ("vessels", "vessel"),
    "metier": ("activity", "metier"),
    "sector": ("vessels", "sector"),
    "area": ("areas", "area"),
    "sex": ("ages", "sex"),
    "fleet": ("vessels", "fleet"),
    "gear": ("metiers", "gear"),
    "quota": ("stocks", "quota"),
    "owner": ("vessels", "owner"),
    "port": ("vessels", "port"),
}
_HOMES["landings_of"] = _HOMES["stock"]


def link(frames: Frames, problems: Problems) -> dict[str, pd.DataFrame]:
    """Return the frames with one spelling for each name, and sorted so that the order of rows can change nothing."""
    cells = {name: with_defaults(frame, SCHEMAS[name]) for name, frame in frames.items()}
    spellings = {kind: _spellings(cells[table][column]) for kind, (table, column) in _HOMES.items()}
    linked = dict(frames)
    for name, frame in frames.items():
        if not len(frame):
            continue
        respelt = {}
        for column in [column for column in _HOMES if column in frame]:
            known, given = spellings[column], cells[name][column]
            found = {spelling: known.get(fold(spelling)) for spelling in set(given) - {""}}
            for row in [row for row, cell in enumerate(given) if cell and not found[cell]][:MOST_SHOWN]:
                home, kind = _HOMES[column]
                problem = f'no {kind} "{given[row]}" in {home}.csv.{suggest(given[row], known.values())}'
                problems.append(f"{cells[name]['where'][row]}: {problem}")
            respelt[column] = pd.Series([found.get(cell) or cell for cell in given], index=frame.index, dtype=object)
        linked[name] = _in_order(frame.assign(**respelt), SCHEMAS[name].keys, problems)
    return linked


def named(key: str, names: list[str], among: list[str], problems: Problems) -> list[str]:
    """Return `names` as they are spelt in `among`."""
    spellings = {fold(name): name for name in among}
    for name in names:
        if fold(name) not in spellings:
            problems.append(f'{key}: there is no "{name}" in stocks.csv.{suggest(name, among)}')
    return [spellings[fold(name)] for name in names if fold(name) in spellings]


def natural(name: str) -> tuple[list[str | int], str]:
    """Return a key that sorts "boat 2" before "boat 10"."""
    return [int(part) if i % 2 else part for i, part in enumerate(re.split(r"([0-9]{1,30})", fold(name)))], name


def _spellings(names: Iterable[str]) -> dict[str, str]:
    """Return the spelling to use for each folded name: the commonest, and among equals the first in the alphabet."""
    ranked = sorted(((-count, name) for name, count in Counter(names).items()), reverse=True)
    return {fold(name): name for _, name in ranked if name}


def _in_order(frame: pd.DataFrame, keys: tuple[str, ...], problems: Problems) -> pd.DataFrame:
    ranks = []
    for key in keys:
        cells = frame[key].to_numpy()
        if cells.dtype.kind != "f":
            rank = {name: i for i, name in enumerate(sorted(set(cells), key=natural))}
            cells = np.array([rank[name] for name in cells])
        ranks.append(cells)
    order = np.lexsort(ranks[::-1])
    frame, ranks = frame.take(order).reset_index(drop=True), np.array(ranks)[:, order]
    for row in np.flatnonzero((ranks[:, 1:] == ranks[:, :-1]).all(axis=0))[:MOST_SHOWN]:
        first, again = frame.iloc[row], frame.iloc[row + 1]
        what = ", ".join(
            f'{key} "{again[key]}"' if key != "age" else f"age {again[key]:g}" for key in keys if again[key] != ""
        )
        problems.append(f"{again['where']}: duplicate of {first['where']} ({what}). Remove one, or rename it.")
    return frame
