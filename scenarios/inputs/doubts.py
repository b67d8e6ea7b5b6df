"""What a table may hold by mistake: a forgotten cell, or a name spelt two ways."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable

import numpy as np
import pandas as pd

from .cells import Frames, is_blank
from .schema import SCHEMAS, Column, Schema

_COSTS = ("fixed_cost", "capital_cost", "variable_cost")  # Few vessels have none, so any gap is doubtful.
# These apply to some rows only, or a gap in them that mattered would be refused.
_OFTEN_EMPTY = (
    "multiplier",
    "price_multiplier",
    "tac_multiplier",
    "fixed_lease_price",
    "quadratic_cost",
    "model",
    "recruitment",
)
_INSTEAD = {"capacity": "its default", "landed_weight_kg": "stock_weight_kg", "discard_weight_kg": "the landed weight"}
_GROUPS = (
    ("vessels", "fleet"),
    ("vessels", "sector"),
    ("vessels", "port"),
    ("activity", "metier"),
    ("metiers", "gear"),
    ("stocks", "quota"),
)
SHORTEST_WORD = 5  # letters. Shorter words that differ by one, such as OTB and OTT, are mostly codes.


def forgotten_cells(frames: Frames) -> dict[tuple[str, str], str]:
    """Return a warning for each column, by table and name, that takes its default in a few rows among filled ones."""
    found = {}
    for table, frame in frames.items():
        for name, column in SCHEMAS[table].columns.items() if len(frame) > 1 else ():
            if (column.default is None and name not in _INSTEAD) or name in _OFTEN_EMPTY:
                continue
            if len(rows := _gaps(frame, SCHEMAS[table], column)):
                default = f"{column.default:g}" if isinstance(column.default, float) else f'"{column.default}"'
                more = f" The column has {len(rows) - 1:,} more like it." if len(rows) > 1 else ""
                found[table, name] = (
                    f"{frame['where'].iloc[rows[0]]}: {name} is empty, though other rows have it, and is taken as "
                    f"{_INSTEAD.get(name, default)}.{more} Fill it in, even if that is meant."
                )
    return found


def _gaps(frame: pd.DataFrame, schema: Schema, column: Column) -> np.ndarray:
    cells = frame[column.name].to_numpy()
    blank = is_blank(cells)
    if blank.all() or not blank.any():
        return np.array([], int)
    applies = np.ones(len(frame), bool)
    if column.models:
        applies = np.isin(np.where(is_blank(frame["model"]), "fox", frame["model"]), column.models)
    # Each stock's ages come from its own assessment, so only they are compared.
    group = pd.factorize(frame["stock"])[0] if schema.name == "ages" else np.zeros(len(frame), int)
    empty, filled = np.bincount(group, blank & applies), np.bincount(group, ~blank & applies)
    unlike_default = np.bincount(group, ~blank & (cells != column.default)) > 0
    doubtful = unlike_default & ((empty <= filled) | (column.name in _COSTS))
    return np.flatnonzero(blank & applies & doubtful[group])


def near_twins(frames: Frames) -> list[str]:
    """Return a warning for each name of a fleet, sector, metier, gear or quota that looks like a slip for another."""
    found = []
    for table, column in _GROUPS:
        names = frames[table][column].tolist()
        counts = Counter(name for name in names if name)
        for rare, usual in _twins(counts):
            found.append(
                f'{frames[table]["where"].iloc[names.index(rare)]}: {column} "{rare}" is very like "{usual}", but '
                f"counts as another {column}. Spell them alike if they are one."
            )
    return found


def _twins(counts: Counter[str]) -> list[tuple[str, str]]:
    """Return pairs that differ only in punctuation, or by a letter if one of them is used once and the other more."""
    by_letters, by_slip, pairs = {}, defaultdict(list), {}
    for name in sorted(counts, key=lambda name: (-counts[name], len(name), name)):
        if (usual := by_letters.setdefault(_bare(name), name)) != name:
            pairs[name] = usual
        for slip in sorted({_bare(name), *map(_bare, _less_a_letter(name))}):
            if counts[name] > 1:
                by_slip[slip].append(name)
            elif slip in by_slip:
                pairs.setdefault(name, by_slip[slip][0])
    return list(pairs.items())


def _bare(name: str) -> str:
    """Marks before a digit stay, since 1-12 is not 11-2."""
    return re.sub(r"(?<!\d)[\s_.,;:'\"`?!*/-]+|[\s_.,;:'\"`?!*/-]+(?!\d)", "", name.casefold())


def _less_a_letter(name: str) -> Iterable[str]:
    for word in re.finditer(rf"[^\W\d_]{{{SHORTEST_WORD},}}", name[:100]):
        yield from (name[:at] + name[at + 1 :] for at in range(*word.span()) if name[at].islower())
