"""A table's text made into typed cells, each checked against its column of the schema.

A frame has every column of its schema, with NaN or "" where the user gave nothing, and `where`: the file and line.
"""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from ..errors import MOST_SHOWN, Problems, suggest
from ..tables import Table, fold
from .schema import TINY, Column, Schema

Frames = Mapping[str, pd.DataFrame]
_FLAGS = {"": np.nan, "na": np.nan} | dict.fromkeys(["1", "1.0", "true", "t", "yes"], 1.0)
_FLAGS |= dict.fromkeys(["0", "0.0", "false", "f", "no"], 0.0)


def empty_frame(schema: Schema, rows: int = 0, where: str = "") -> pd.DataFrame:
    return _frame({name: np.full(rows, column.blank) for name, column in schema.columns.items()}, [where] * rows)


def read_cells(table: Table, schema: Schema, problems: Problems) -> pd.DataFrame:
    """Return the table as a frame, adding every fault in a heading or a single cell to `problems`."""
    columns, start = schema.columns, f"{table.source}, line {table.header_line}"
    absent = [name for name in columns if name not in table.columns]
    for name in table.columns:
        if name not in columns:
            hint = suggest(name, absent) or ' Free text goes in a column called "note".'
            problems.append(f'{start}: no column "{table.heading(name)}" is known here.{hint}')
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


def check_cells(column: Column, cells: np.ndarray, where: Callable[[int], str], problems: Problems) -> np.ndarray:
    """Return the cells in their stored form, adding those that the column does not allow to `problems`."""
    if column.kind in ("choice", "flag"):
        allowed = _FLAGS if column.kind == "flag" else {"": "", "na": ""} | {name: name for name in column.choices}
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
    cells = {name: frame[name].to_numpy() for name in frame.columns}
    for name, column in schema.columns.items():
        if column.default is not None:
            cells[name] = np.where(is_blank(cells[name]), column.default, cells[name])
    return cells


def _frame(cells: Mapping[str, np.ndarray], where: list[str]) -> pd.DataFrame:
    columns = {**cells, "where": np.array(where, dtype=object)}
    return pd.DataFrame(
        {name: pd.Series(v, dtype=float if v.dtype.kind == "f" else object) for name, v in columns.items()}
    )
