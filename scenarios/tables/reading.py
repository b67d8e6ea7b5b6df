"""From a file to a table with named columns."""

from collections.abc import Collection
from pathlib import Path

from ..errors import Problems
from .delimited import read_delimited
from .header import Grid
from .names import column_names
from .options import UNSTATED, ReadOptions
from .table import Table
from .workbook import is_workbook, read_sheet

# What R, readr and pandas call a column of row names after a trip through a file.
_ROW_NAMES = ("x", "1", "unnamed:_0")


def read_table(
    path: Path, known: Collection[str], *, sheet: str | None = None, options: ReadOptions = UNSTATED
) -> Table:
    """Read a CSV file or a workbook's sheet. The `known` column names serve to find the header."""
    path = Path(path)
    grid = read_sheet(path, known, sheet) if is_workbook(path) else read_delimited(path, known, options)
    return Table(grid, _places(grid, known), options)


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
