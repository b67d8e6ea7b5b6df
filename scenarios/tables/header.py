"""Finding the header below any title rows, and gathering the rows under it into columns."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from ..errors import InputError
from .names import column_names
from .options import MOST_COLUMNS, MOST_ROWS, MOST_TITLE_ROWS

_CELLS_AT_ONCE = 50_000


@dataclass
class Grid:
    """A file's cells as text, a column for each heading. `typed` marks cells that a workbook holds as numbers.

    A data frame has no `header_line`, and its `lines` count its rows.
    """

    source: str
    header_line: int | None
    headings: list[str]
    lines: np.ndarray
    cells: list[pa.ChunkedArray]
    separator: str | None = None
    typed: dict[int, np.ndarray] = field(default_factory=dict)


def likeness(row: Sequence[str], known: Collection[str]) -> int:
    """Return how much a row looks like the header: its known names, or else its filled cells if none are known."""
    filled = [cell for cell in row[:MOST_COLUMNS] if cell.strip() and len(cell) < 200]
    if not known:
        return len(filled)
    return len(set(column_names([cell for cell in filled if not re.match(r"[\d.,]+$", cell)], known)) & set(known))


def no_header(source: str, known: Collection[str], empty: bool) -> InputError:
    wanted = f"a header with columns such as {', '.join(list(known)[:6])}" if known else "a header"
    if empty:
        return InputError(f"{source} is empty. It needs {wanted}.")
    return InputError(f"{source}, line 1: expected {wanted}, here or in the first {MOST_TITLE_ROWS} lines.")


def gather(
    source: str, rows: Iterable[tuple[int, Sequence[str]]], width: int
) -> tuple[np.ndarray, list[pa.ChunkedArray]]:
    """Return the line numbers and columns of `rows`, packed a batch at a time so that large files stay lean."""
    if width > MOST_COLUMNS:
        raise InputError(f"{source}: {width:,} columns is above the limit of {MOST_COLUMNS:,}.")
    chunks: list[list[pa.Array]] = [[] for _ in range(width)]
    lines: list[np.ndarray] = []
    numbers: list[int] = []
    cells: list[str] = []
    at_once = max(_CELLS_AT_ONCE, 1000 * width)

    def pack() -> None:
        lines.append(np.array(numbers, dtype=np.int64))
        for place, column in enumerate(chunks):
            column.append(pa.array(cells[place::width], pa.string()))
        numbers.clear()
        cells.clear()

    for line, row in rows:
        numbers.append(line)
        cells.extend(row)
        if len(cells) >= at_once:
            if line > MOST_ROWS:
                raise InputError(f"{source}: more than the limit of {MOST_ROWS:,} rows.")
            pack()
    pack()
    return np.concatenate(lines), [pa.chunked_array(column) for column in chunks]
