"""From a file or a data frame to a table with named columns."""

import warnings
from collections.abc import Collection
from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from ..errors import InputError, InputWarning, Problems
from .delimited import read_delimited
from .frames import read_frame
from .header import Grid
from .names import column_names, fold
from .options import UNSTATED, ReadOptions
from .r_data import is_r_data, read_r_table
from .table import Table
from .workbook import is_workbook, read_sheet

Source = Path | str | pd.DataFrame

# What R, readr and pandas call a column of row names after a trip through a file.
_ROW_NAMES = ("x", "1", "unnamed:_0")
_TOTALS = ("total", "totals", "grand_total", "sum")


def read_table(
    source: Source,
    known: Collection[str],
    *,
    sheet: str | None = None,
    options: ReadOptions = UNSTATED,
    name: str = "given",
) -> Table:
    """Read a CSV file, a workbook's sheet, a data frame in an R file, or a DataFrame.

    The `known` column names serve to find the header. Messages call a DataFrame "the `name` table".
    """
    if isinstance(source, pd.DataFrame):
        grid = read_frame(source, f"the {name} table")
    elif not isinstance(source, str | PathLike):
        raise InputError(f"The {name} table must be a file or a DataFrame, not {type(source).__name__}.")
    elif is_workbook(path := Path(source)):
        grid = read_sheet(path, known, sheet)
    else:
        grid = read_r_table(path, known, sheet, options) if is_r_data(path) else read_delimited(path, known, options)
    places = _places(grid, known)
    if _ends_with_totals(whole := Table(grid, places, options)):
        warnings.warn(f"{whole.where(-1)}: left out, as a row of totals.", InputWarning, 2)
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
    problems, table = Problems(), Table(grid, {}, UNSTATED)
    for place, name in enumerate(column_names(grid.headings, known)):
        if not name:
            filled = [row for row, cell in enumerate(grid.cells[place].to_pylist()) if cell.strip()] if places else []
            if filled:
                problems.append(
                    f'{table.where(filled[0])}: "{grid.cells[place][filled[0]]}" is in column '
                    f"{place + 1}, which has no heading. Give the column a heading, or remove it."
                )
        elif name in places:
            problems.append(f'{table.at_header}: two columns are called "{name}". Remove one.')
        elif places or name in known or name not in _ROW_NAMES:
            places[name] = place
    problems.raise_any()
    return places
