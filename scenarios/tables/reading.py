"""From a file to a table with named columns."""

import warnings
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..errors import InputWarning, Problems
from .delimited import read_delimited
from .header import Grid
from .names import column_names, fold
from .options import UNSTATED, ReadOptions
from .table import Table
from .workbook import is_workbook, read_sheet

# What R, readr and pandas call a column of row names after a trip through a file.
_ROW_NAMES = ("x", "1", "unnamed:_0")
_TOTALS = ("total", "totals", "grand_total", "sum")


def read_table(
    path: Path, known: Collection[str], *, sheet: str | None = None, options: ReadOptions = UNSTATED
) -> Table:
    """Read a CSV file or a workbook's sheet. The `known` column names serve to find the header."""
    path = Path(path)
    grid = read_sheet(path, known, sheet) if is_workbook(path) else read_delimited(path, known, options)
    places = _places(grid, known)
    if _ends_with_totals(Table(grid, places, options)):
        warnings.warn(f"{grid.source}, line {grid.lines[-1]}: left out, as a row of totals.", InputWarning, 2)
        grid = replace(grid, lines=grid.lines[:-1], cells=[column[:-1] for column in grid.cells])
    return Table(grid, places, options)


def _ends_with_totals(table: Table) -> bool:
    """A last row called "Total" that holds the sum of a column is no vessel or stock."""
    if len(table) < 2 or not any(fold(cell).rstrip(":") in _TOTALS for cell in table.row(-1)):
        return False
    columns = (table.numbers(column, Problems()) for column in table.columns)
    return any(values[-1] and np.isclose(values[-1], np.nansum(values[:-1]), rtol=1e-3) for values in columns)


def _places(grid: Grid, known: Collection[str]) -> dict[str, int]:
    """Return where each column is, leaving out row names and empty columns."""
    places: dict[str, int] = {}
    problems = Problems()
    for place, name in enumerate(column_names(grid.headings, known)):
        if not name:
            filled = [row for row, cell in enumerate(grid.cells[place].to_pylist()) if cell.strip()] if places else []
            if filled:
                problems.append(
                    f'{grid.source}, line {grid.lines[filled[0]]}: "{grid.cells[place][filled[0]]}" is in column '
                    f"{place + 1}, which has no heading. Give the column a heading, or remove it."
                )
        elif name in places:
            problems.append(f'{grid.source}, line {grid.header_line}: two columns are called "{name}". Remove one.')
        elif places or name in known or name not in _ROW_NAMES:
            places[name] = place
    problems.raise_any()
    return places
