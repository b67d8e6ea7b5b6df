"""Writing tables that spreadsheets open safely and that read back unchanged."""

from collections.abc import Iterator, Mapping
from numbers import Real
from pathlib import Path

import numpy as np
import pandas as pd

from ..errors import InputError
from .names import escape, escape_name

_ROWS_AT_ONCE = 100_000
# What Excel can hold. XlsxWriter drops the rest without a word.
_SHEET_ROWS, _SHEET_COLUMNS = 1_048_576, 16_384


def write_csv(frame: pd.DataFrame, path: Path) -> None:
    with Path(path).open("wb") as file:
        file.writelines(csv_parts(frame))


def csv_parts(frame: pd.DataFrame) -> Iterator[bytes]:
    """Yield a CSV file. It starts with a byte-order mark, which Excel needs, only if it has accents."""
    safe = pd.DataFrame({escape_name(name): escape(column) for name, column in frame.items()})
    texts = [safe.columns, *(column.unique() for _, column in safe.items() if column.dtype.kind == "O")]
    # R's read.csv can take the mark for part of the first heading, so plain files go without.
    plain = all(str(text).isascii() for distinct in texts for text in distinct)
    yield safe.iloc[:0].to_csv(index=False, lineterminator="\n").encode("utf-8" if plain else "utf-8-sig")
    for start in range(0, len(safe), _ROWS_AT_ONCE):
        yield safe.iloc[start : start + _ROWS_AT_ONCE].to_csv(index=False, header=False, lineterminator="\n").encode()


def write_workbook(frames: Mapping[str, pd.DataFrame], path: Path) -> None:
    """Write an xlsx workbook with a sheet for each table."""
    from xlsxwriter import Workbook

    for name, frame in frames.items():
        if len(frame) >= _SHEET_ROWS or len(frame.columns) > _SHEET_COLUMNS:
            raise InputError(
                f"{Path(path).name}: the table {name} has {len(frame):,} rows and {len(frame.columns):,} columns, "
                f"but a sheet holds {_SHEET_ROWS - 1:,} and {_SHEET_COLUMNS:,}. Write CSV files instead."
            )
    with Path(path).open("wb") as file, Workbook(file, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for name, frame in frames.items():
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 0)
            for place, (heading, column) in enumerate(frame.items()):
                sheet.write_string(0, place, str(heading), bold)
                sheet.set_column(place, place, min(max(len(str(cell)) for cell in [heading, *column[:200]]), 40) + 2)
                for row, (cell, blank) in enumerate(zip(column, column.isna(), strict=True), 1):
                    if blank or cell == "":
                        continue
                    if isinstance(cell, Real) and not isinstance(cell, bool) and np.isfinite(float(cell)):
                        sheet.write_number(row, place, _Exact(cell))
                    else:
                        sheet.write_string(row, place, str(cell))


class _Exact(float):
    """XlsxWriter formats numbers to 16 digits, one too few to bring every float back."""

    def __format__(self, specification: str) -> str:
        return repr(float(self))
