"""Result tables as Parquet and CSV, and back again unchanged."""

import io
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, BinaryIO

import pandas as pd
import pyarrow as pa
import pyarrow.compute
import pyarrow.csv as csv
import pyarrow.parquet as parquet

from ..errors import InputError, suggest
from ..recording.labels import is_text, plain
from ..tables.names import escape_name, unescape_name

FORMATS = ("parquet", "csv")
BYTE_ORDER_MARK = b"\xef\xbb\xbf"  # Excel needs it to show accents. R can stumble on it, so plain files go without.

Types = Mapping[str, str]  # Arrow's name for the type of each column
compute: Any = pyarrow.compute  # Its functions are made at run time, out of a type checker's sight.


def check_format(format: str) -> None:
    if format not in FORMATS:
        raise InputError(f'There is no format "{format}".{suggest(str(format), FORMATS)}')


def encode(table: pa.Table, format: str) -> tuple[bytes, dict[str, str]]:
    """Return a Parquet file or rows of CSV, and the columns' types. NaN becomes an empty cell, which R reads as NA."""
    table = pa.table([_blanked(column) for column in table.columns], names=table.column_names)
    types = {field.name: "string" if is_text(field.type) else str(field.type) for field in table.schema}
    buffer = io.BytesIO()
    if format == "parquet":
        repeating: Any = [name for name, kind in types.items() if kind != "double"]
        parquet.write_table(table, buffer, compression="snappy", use_dictionary=repeating, store_schema=False)
    else:
        csv.write_csv(_in_capitals(plain(_respelt(table, escape_name))), buffer, csv.WriteOptions(include_header=False))
    return buffer.getvalue(), types


def heading(types: Types, plain_text: bool) -> bytes:
    """Return the first line of a CSV file."""
    line = pd.DataFrame(columns=pd.Index([escape_name(name) for name in types])).to_csv(
        index=False, lineterminator="\n"
    )
    return (b"" if plain_text and line.isascii() else BYTE_ORDER_MARK) + line.encode("utf-8")


def whole_csv(frame: pd.DataFrame) -> tuple[bytes, dict[str, str]]:
    """Return a small table as a CSV file, and its columns' types."""
    columns = {}
    for name, column in frame.items():
        try:
            values = pa.array(column, from_pandas=True)
        except (pa.ArrowInvalid, pa.ArrowTypeError):
            values = None
        if values is None or not (pa.types.is_primitive(values.type) and values.type != pa.null()):
            values = pa.array(column.astype(object).map(str, na_action="ignore"), pa.string(), from_pandas=True)
        columns[str(name)] = values
    rows, types = encode(pa.table(columns), "csv")
    return heading(types, rows.isascii()) + rows, types


def decode(path: Path, types: Types, columns: list[str], headed: bool = True) -> Iterator[pa.Table]:
    """Yield some columns of a file, a part at a time."""
    with path.open("rb") as file:
        if path.suffix == ".parquet" or path.stat().st_size:
            yield from decode_stream(file, path.suffix[1:], types, columns, headed)


def decode_stream(file: BinaryIO, format: str, types: Types, columns: list[str], headed: bool) -> Iterator[pa.Table]:
    if format == "parquet":
        texts = [name for name in columns if types[name] == "string"]
        yield parquet.ParquetFile(file, read_dictionary=texts).read(columns)
        return
    stored = {name: str(escape_name(name)) for name in types}
    conversion = csv.ConvertOptions(
        column_types={stored[name]: kind for name, kind in types.items()},
        include_columns=[stored[name] for name in columns],
        null_values=[""],
        strings_can_be_null=True,
        quoted_strings_can_be_null=False,
    )
    reading = csv.ReadOptions(column_names=None if headed else list(stored.values()), block_size=1 << 23)
    parsing = csv.ParseOptions(newlines_in_values=True, ignore_empty_lines=len(types) > 1)
    for batch in csv.open_csv(file, reading, parsing, conversion):
        yield _respelt(pa.table(batch.columns, names=columns), unescape_name)


def empty(types: Types) -> pa.Table:
    return pa.schema(list(types.items())).empty_table()


def _blanked(column: pa.ChunkedArray) -> pa.ChunkedArray | pa.Array:
    return pa.array(column.to_numpy(), from_pandas=True) if pa.types.is_floating(column.type) else column


def _in_capitals(table: pa.Table) -> pa.Table:
    """R's read.csv takes TRUE for a logical, but Arrow's true for text. Arrow reads both."""
    columns = [compute.if_else(each, "TRUE", "FALSE") if each.type == pa.bool_() else each for each in table.columns]
    return pa.table(columns, names=table.column_names)


def _respelt(table: pa.Table, spell: Callable[[object], object]) -> pa.Table:
    for place, field in enumerate(table.schema):
        if is_text(field.type):
            coded = table.column(place).dictionary_encode().combine_chunks()
            names = pa.array([spell(name) for name in coded.dictionary.to_pylist()], pa.string())
            table = table.set_column(place, field.name, pa.DictionaryArray.from_arrays(coded.indices, names))
    return table
