"""A pandas DataFrame as the cells that a file would give, so that both pass the same checks."""

from datetime import date
from numbers import Real

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ..errors import InputError
from .header import Grid
from .options import MOST_COLUMNS, MOST_ROWS

# R's integer NA, which reticulate hands over as it is stored.
_R_INTEGER_NA = -(2**31)
_LARGEST_EXACT = 2**53


def read_frame(frame: pd.DataFrame, source: str) -> Grid:
    """Return the frame's cells. Rows are counted from 1, and an index that has a name is a column like the others."""
    if frame.columns.nlevels > 1:
        raise InputError(f"{source}: its columns have {frame.columns.nlevels} levels of headings. Give each one name.")
    if len(frame) > MOST_ROWS or len(frame.columns) > MOST_COLUMNS:
        raise InputError(f"{source}: above the limit of {MOST_ROWS:,} rows or {MOST_COLUMNS:,} columns.")
    if levels := [name for name in frame.index.names if name is not None and name not in frame.columns]:
        frame = frame.reset_index(levels)
    columns = [_spell_column(column) for _, column in frame.items()]
    filled = np.zeros(len(frame), dtype=bool)
    for cells, _ in columns:
        filled |= pc.call_function("binary_length", [cells]).to_numpy() > 0
    rows = np.flatnonzero(filled)
    return Grid(
        source,
        None,
        [str(heading) for heading in frame.columns],
        rows + 1,
        [pa.chunked_array([cells.take(rows)]) for cells, _ in columns],
        typed={place: typed[rows] for place, (_, typed) in enumerate(columns)},
    )


def _spell_column(column: pd.Series) -> tuple[pa.Array, np.ndarray]:
    """Return the cells as text, and which of them are numbers, whose decimal mark is in no doubt."""
    if column.dtype.kind == "f":
        return _spell_floats(column), np.ones(len(column), dtype=bool)
    # Python takes True for 1, so a column of mixed kinds cannot be reduced to its distinct values.
    if column.dtype == object and pd.api.types.infer_dtype(column) != "string":
        codes, values = np.arange(len(column)), column.to_numpy()
    else:
        codes, values = column.factorize()
    values = [*values, None]  # A blank has the code -1.
    texts = pa.array([_spell(value) for value in values], pa.string())
    return texts.take(codes % len(values)), np.array([isinstance(value, Real) for value in values])[codes]


def _spell_floats(column: pd.Series) -> pa.Array:
    values = column.to_numpy(np.float32 if str(column.dtype).lower() == "float32" else float, na_value=np.nan)
    values = np.where(np.isnan(values), np.nan, values)  # R's NA is a NaN that makes NumPy warn.
    whole = (np.abs(values) < _LARGEST_EXACT) & (values == np.floor(values))
    # R holds most ids and years as floats, and they must match the same in a file: 2023, never 2.023e+03.
    as_whole = pa.array(np.where(whole, values, 0).astype(np.int64)).cast(pa.string())
    as_real = pa.array(values, mask=np.isnan(values)).cast(pa.string())
    return pc.call_function("if_else", [pa.array(whole), as_whole, as_real]).fill_null("")


def _spell(value: object) -> str:
    if pd.isna(value) is True or (isinstance(value, int | np.integer) and value == _R_INTEGER_NA):  # pyright: ignore
        return ""
    if isinstance(value, bool | np.bool_):
        return "TRUE" if value else "FALSE"
    if isinstance(value, float | np.floating):
        return repr(float(value)).removesuffix(".0")
    if isinstance(value, date):
        return value.isoformat()[:19].replace("T", " ").removesuffix(" 00:00:00")
    if isinstance(value, bytes):
        return value.decode("utf-8", "replace")
    return str(value).encode("utf-8", "replace").decode()
