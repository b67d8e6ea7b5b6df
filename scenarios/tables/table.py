"""A table whose cells are text until the caller says what a column holds."""

from collections.abc import Callable, Collection
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ..errors import MOST_SHOWN, InputError, Problems, suggest
from .dates import read_date
from .header import Grid
from .names import fold, tidy, unescape_name
from .numbers import BLANKS, are_among, read_numbers, trimmed
from .options import ReadOptions, how_to_state

_ROWS_OF_EVIDENCE = 20_000


class Table:
    """The rows of one file, sheet or data frame. `lines` holds each row's line number, for messages."""

    def __init__(self, grid: Grid, places: dict[str, int], options: ReadOptions) -> None:
        self.source = grid.source
        self.header_line = grid.header_line
        self.lines = grid.lines
        self.columns = list(places)
        self._grid, self._places, self._options = grid, places, options

    def __len__(self) -> int:
        return len(self.lines)

    def where(self, row: int) -> str:
        """Return the start of a message about a row, such as "stocks.csv, line 3"."""
        return f"{self.source}, {'row' if self.header_line is None else 'line'} {self.lines[row]}"

    @property
    def at_header(self) -> str:
        """The start of a message about the headings."""
        return self.source if self.header_line is None else f"{self.source}, line {self.header_line}"

    def heading(self, column: str) -> str:
        """Return a column's heading as the file spells it."""
        return tidy(self._grid.headings[self._places[column]])

    def row(self, row: int) -> list[str]:
        """Return a row's cells as the file spells them."""
        return [self._cells(column)[row].as_py() for column in self.columns]

    def require(self, *columns: str) -> None:
        """Refuse the table unless it has all of `columns`."""
        others = [column for column in self.columns if column not in columns]
        if missing := [column for column in columns if column not in self._places]:
            start = self.at_header
            raise InputError(*(f'{start}: no column "{column}".{suggest(column, others)}' for column in missing))

    def names(self, column: str) -> np.ndarray:
        """Return a column as tidy text, with "" for a blank. `007` and `NA` stay names."""
        codes, names = self.coded(column)
        return names[codes]

    def coded(self, column: str) -> tuple[np.ndarray, np.ndarray]:
        """Return `names` in the lean form for long tables: each row's index into the distinct names, and those."""
        encoded = self._cells(column).dictionary_encode().combine_chunks()
        names = [tidy(name) for name in encoded.dictionary.to_pylist()]
        if self._grid.separator:
            names = [unescape_name(name) for name in names]
        merged, distinct = pd.factorize(np.array(names, dtype=object))
        return merged.astype(np.int32)[encoded.indices.to_numpy()], np.asarray(distinct, dtype=object)

    def categories(self, column: str) -> "pd.Categorical[Any]":
        """Return `names` sorted into categories. Spellings that differ in case or spacing take the commonest one."""
        codes, names = self.coded(column)
        order = np.lexsort((names.astype(str), -np.bincount(codes, minlength=len(names))))
        keys = np.array([fold(name) for name in names], dtype=object)
        _, first, merged = np.unique(keys[order], return_index=True, return_inverse=True)
        return pd.Categorical.from_codes(merged[np.argsort(order)][codes], pd.Index(list(names[order][first])))

    def repeats(self, rows: np.ndarray) -> np.ndarray:
        """Return those of `rows` that are exact copies of an earlier one among them."""
        alike = np.zeros(len(rows), dtype=np.int64)
        for column in self.columns if len(rows) else []:
            codes = self._cells(column).take(rows).combine_chunks().dictionary_encode().indices.to_numpy()
            alike, _ = pd.factorize(alike * len(rows) + codes)
        return rows[pd.Index(alike).duplicated()]

    def holds(self, column: str, words: Collection[str]) -> np.ndarray:
        """Mark the rows whose cell is one of `words`, in any case."""
        return are_among(trimmed(self._cells(column)), words)

    def numbers(self, column: str, problems: Problems, unknown: Collection[str] = ()) -> np.ndarray:
        """Return a column as floats, with NaN for blanks, NA and the codes for `unknown` values.

        A bad cell gives NaN too, and is added to `problems`.
        """
        cells = trimmed(self._cells(column))
        stated = self._options.decimal
        point, comma = self._readings(column, cells)
        in_doubt = (point != comma) & ~np.isnan(point) & ~np.isnan(comma)
        # One statement covers all of a scenario's files, so it settles doubts but doesn't overrule a clear column.
        marks = _marks_shown(point, comma)
        if in_doubt.any() and len(marks) != 1:
            marks = {stated} if stated else marks or self._marks
        values = np.where(np.isnan(point) | (in_doubt & (marks == {","})), comma, point)
        bad = ~np.isfinite(values)
        if bad.any():
            bad &= ~are_among(cells, [*BLANKS, *unknown])
            self._report(column, bad, problems, lambda row: f"not a {'finite ' * int(np.isinf(values[row]))}number.")
        if len(marks) != 1:
            bad |= in_doubt
            self._report(column, in_doubt, problems, lambda row: _doubt(point[row], comma[row]), most=1)
        values[bad] = np.nan
        return values

    def dates(self, column: str, problems: Problems, alike: Collection[str] = ()) -> np.ndarray:
        """Return a column as days (datetime64). Blanks give NaT; so does a bad cell, which is added to `problems`.

        The columns `alike` help to show whether the day comes first.
        """
        codes, texts = self.coded(column)
        texts = np.concatenate([texts, *(self.coded(other)[1] for other in alike)])
        by_day, by_month = (
            np.array([read_date(text, day_first) for text in texts], dtype="datetime64[D]")
            for day_first in (True, False)
        )
        day_first = self._options.day_first
        if day_first is None:
            only_day = np.count_nonzero(np.isnat(by_month) & ~np.isnat(by_day))
            only_month = np.count_nonzero(np.isnat(by_day) & ~np.isnat(by_month))
            in_doubt = (by_day != by_month) & ~np.isnat(by_day) & ~np.isnat(by_month)
            if in_doubt[codes].any() and bool(only_day) == bool(only_month):
                why = "which could have the day or the month first. Say which, with --day-first or --month-first."
                self._report(column, in_doubt[codes], problems, lambda _: why, most=1)
                return np.where(in_doubt, np.datetime64("NaT", "D"), np.fmax(by_day, by_month))[codes]
            day_first = only_day >= only_month
        days = by_day if day_first else by_month
        bad = np.isnat(days) & np.array([text.lower() not in BLANKS for text in texts], dtype=bool)
        example = "31/12/2023" if day_first else "12/31/2023"
        self._report(column, bad[codes], problems, lambda _: f"not a date such as 2023-12-31 or {example}.")
        return days[codes]

    def _cells(self, column: str) -> pa.ChunkedArray:
        self.require(column)
        return self._grid.cells[self._places[column]]

    def _readings(self, column: str, cells: pa.ChunkedArray) -> tuple[np.ndarray, np.ndarray]:
        """Return what the cells mean with a decimal point, and with a decimal comma."""
        point = read_numbers(cells, ".")
        typed = self._grid.typed.get(self._places[column])
        if self._is_plain or (typed is not None and typed.all()):
            return point, point
        comma = read_numbers(cells, ",")
        if typed is not None:
            comma = np.where(typed[: len(cells)], point, comma)
        return point, comma

    @cached_property
    def _is_plain(self) -> bool:
        """An ordinary CSV file has commas only between its cells, so its points are decimal points."""
        return self._grid.separator == "," and not any(
            b"," in chunk.buffers()[2].to_pybytes() and _has_number_with_comma(chunk)
            for cells in self._grid.cells
            for chunk in cells.chunks
            if chunk.buffers()[2] is not None
        )

    @cached_property
    def _marks(self) -> set[str]:
        """The decimal marks that the table's columns of numbers show beyond doubt."""
        marks: set[str] = set()
        for column in self.columns:
            cells = trimmed(self._cells(column)[:_ROWS_OF_EVIDENCE])
            point, comma = self._readings(column, cells)
            if np.all(~np.isnan(point) | ~np.isnan(comma) | are_among(cells, BLANKS)):
                marks |= _marks_shown(point, comma)
        return marks

    def _report(
        self, column: str, bad: np.ndarray, problems: Problems, why: Callable[[int], str], most: int = MOST_SHOWN
    ) -> None:
        rows = np.flatnonzero(bad)
        for row in rows[:most].tolist():
            cell = tidy(self._cells(column)[row].as_py())[:60]
            problems.append(f'{self.where(row)}: {column} is "{cell}", {why(row)}')
        if len(rows) > most:
            problems[-1] += f" The column has {len(rows) - most:,} more like it."


def _has_number_with_comma(chunk: pa.Array) -> bool:
    cells = trimmed(pa.chunked_array([[cell for cell in chunk.to_pylist() if "," in cell]], pa.string()))
    return not np.isnan(read_numbers(cells, ",")).all()


def _marks_shown(point: np.ndarray, comma: np.ndarray) -> set[str]:
    """Return each mark without which some cell makes no sense, as 0,5 makes none with a decimal point."""
    readings = ((".", point, comma), (",", comma, point))
    return {mark for mark, own, other in readings if np.any(~np.isnan(own) & np.isnan(other))}


def _doubt(point: float, comma: float) -> str:
    return (
        f"which is {point:g} with a decimal point but {comma:g} with a decimal comma, and the file doesn't show "
        f"which it uses. State the mark: {how_to_state('decimal', ',')}."
    )
