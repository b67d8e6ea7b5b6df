"""A table's text made into typed cells, each checked against its column of the schema.

A frame has every column of its schema, with NaN or "" where the user gave nothing, and `where`: the file and line.
"""

import re
from collections.abc import Callable, Mapping
from difflib import SequenceMatcher
from functools import cache

import numpy as np
import pandas as pd

from ..errors import MOST_SHOWN, Problems, suggest
from ..tables import Table, fold
from .schema import SCHEMAS, TINY, Column, Schema

Frames = Mapping[str, pd.DataFrame]
_FLAGS = dict.fromkeys(["", "na", "n/a"], np.nan) | dict.fromkeys(["1", "1.0", "true", "t", "yes"], 1.0)
_FLAGS |= dict.fromkeys(["0", "0.0", "false", "f", "no"], 0.0)


def empty_frame(schema: Schema, rows: int = 0, where: str = "") -> pd.DataFrame:
    return _frame({name: np.full(rows, column.blank) for name, column in schema.columns.items()}, [where] * rows)


@cache
def absent_frame(table: str) -> pd.DataFrame:
    """Return the frame of a table that a scenario lacks. All scenarios share it, as no frame is changed in place."""
    return empty_frame(SCHEMAS[table])


def read_cells(table: Table, schema: Schema, problems: Problems, notes: list[str]) -> pd.DataFrame:
    """Return the table as a frame, adding every fault in a heading or a cell to `problems`, and doubts to `notes`."""
    columns, start = schema.columns, table.at_header
    absent = [name for name in columns if name not in table.columns]
    aside = []
    for name in [name for name in table.columns if name not in columns]:
        if meant := _nearest(name, [each for each in absent if each != "note"]):
            problems.append(
                f'{start}: no column "{table.heading(name)}" is known here. Did you mean "{meant}"? '
                "If not, give it a name less like that."
            )
        else:
            homes = [f"{other.name}.csv" for other in SCHEMAS.values() if name in other.columns]
            aside.append(f'"{table.heading(name)}"' + (f" (a column of {homes[0]})" if homes else ""))
    if aside:
        notes.append(f'{start}: not read, as unknown here: {", ".join(aside)}. Free text goes in a column "note".')
    if not len(table):
        notes.append(f"{table.source} has a header but no rows. {schema.description}")
    cells = {name: np.full(len(table), columns[name].blank) for name in absent}
    for name, column in columns.items():
        must = column.required and not column.models
        if name in absent:
            if must:
                problems.append(f'{start}: the column "{name}" is missing. {column.description}')
            continue
        faults = len(problems)
        given = table.names(name) if column.is_text or column.kind == "flag" else table.numbers(name, problems)
        cells[name] = check_cells(column, given, table.where, problems)
        if must and len(problems) == faults:
            for row in np.flatnonzero(is_blank(cells[name]))[:MOST_SHOWN]:
                problems.append(f"{table.where(row)}: {name} is empty. {column.description}")
    return _frame({name: cells[name] for name in columns}, [table.where(row) for row in range(len(table))])


def _nearest(heading: str, names: list[str]) -> str | None:
    """Return the name that a heading is a slip for: a letter or two away, or with words added or left out."""
    words, heading = set(re.findall(r"[^\W\d_]+", heading)), heading[:100]
    near = {}
    for name in names:
        matcher = SequenceMatcher(None, heading, name)
        slips = max(len(heading), len(name)) - sum(block.size for block in matcher.get_matching_blocks())
        own = set(name.split("_"))
        if slips <= 1 + len(name) // 7 or own <= words or (words and words <= own):
            near[name] = matcher.ratio()
    return max(near, key=lambda name: near[name], default=None)


def check_cells(column: Column, cells: np.ndarray, where: Callable[[int], str], problems: Problems) -> np.ndarray:
    """Return the cells in their stored form, adding those that the column does not allow to `problems`."""
    if column.kind in ("choice", "flag"):
        allowed = (
            _FLAGS if column.kind == "flag" else {"": "", "na": "", "n/a": ""} | {name: name for name in column.choices}
        )
        for row in [row for row, cell in enumerate(cells) if fold(cell) not in allowed][:MOST_SHOWN]:
            choices = column.choices or ("true", "false")
            problems.append(f'{where(row)}: {column.name} cannot be "{cells[row]}".{suggest(cells[row], choices)}')
        return np.array([allowed.get(fold(cell), column.blank) for cell in cells], object if column.is_text else float)
    if column.is_text:
        return cells
    least = (
        "above zero" if column.least == TINY else "zero or more" if column.least == 0 else f"at least {column.least:g}"
    )
    faults = (
        (cells < column.least, least),
        (cells > column.most, f"at most {column.most:g}"),
        ((column.kind == "whole") & (np.floor(cells) < cells), "a whole number"),
    )
    for faulty, need in faults:
        for row in np.flatnonzero(faulty)[:MOST_SHOWN]:
            problems.append(f"{where(row)}: {column.name} is {cells[row]:g}, but must be {need}.")
    return cells


def is_blank(cells: np.ndarray | pd.Series) -> np.ndarray:
    cells = np.asarray(cells)
    return np.isnan(cells) if cells.dtype.kind == "f" else cells == ""


def with_defaults(frame: pd.DataFrame, schema: Schema) -> dict[str, np.ndarray]:
    """Return a frame's columns as arrays, with the schema's defaults in its empty cells."""
    if not len(frame):
        kinds = {name: object if column.is_text else float for name, column in schema.columns.items()}
        return {name: np.empty(0, kind) for name, kind in (kinds | {"where": object}).items()}
    cells = {str(name): column.to_numpy() for name, column in frame.items()}
    for name, column in schema.columns.items():
        if column.default is not None:
            cells[name] = np.where(is_blank(cells[name]), column.default, cells[name])
    return cells


def _frame(cells: Mapping[str, np.ndarray], where: list[str]) -> pd.DataFrame:
    columns = {**cells, "where": np.array(where, dtype=object)}
    # Text must be called `object`, or pandas would give it a type of its own.
    return pd.DataFrame({name: v if v.dtype.kind == "f" else pd.Series(v, dtype=object) for name, v in columns.items()})
