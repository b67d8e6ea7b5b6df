"""The one syntax of `--set`, `--vary`, Python and dated events: `regime.trade=none`, `stocks.flathead.tac=2000`."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, get_args, get_origin

import numpy as np
import pandas as pd

from ..errors import InputError, Problems, suggest
from ..tables import fold
from .cells import Frames, check_cells, empty_frame
from .schema import SCHEMAS, Column, Schema
from .settings import flatten, setting_fields

Overrides = Mapping[str, Any] | Iterable[str]

_NOTHING = ("", "none", "na", "nan")
_EITHER = {"catchability": "landings", "landings": "catchability"}  # Setting one of these empties the other.
_GROWING = ("catch_rates", "holdings", "sector_prices", "flexibilities", "metiers")  # A missing row may be set.


def as_keys(overrides: Overrides | None) -> dict[str, Any]:
    """Return a mapping, nested or not, or texts such as "years=20", as values by dotted key."""
    if overrides is None or isinstance(overrides, Mapping):
        return flatten(overrides or {})
    keys = {}
    for text in [overrides] if isinstance(overrides, str) else overrides:
        key, equals, value = str(text).partition("=")
        if not equals or not key.strip():
            raise InputError(f'"{text}" is not an override. Write KEY=VALUE, such as regime.trade=none.')
        keys[key.strip()] = value.strip()
    return keys


def is_cell(key: str) -> bool:
    return key.partition(".")[0] in SCHEMAS


def setting_value(key: str, value: Any) -> Any:
    """Return a setting's value, with text made into the list or the absence that it spells."""
    value = value.item() if isinstance(value, np.generic) else value
    field = setting_fields().get(key)
    if field is None or not isinstance(value, str):
        return value
    kinds = (field.annotation, *get_args(field.annotation))
    if type(None) in kinds and value.lower() in _NOTHING:
        return None
    if any(get_origin(kind) is list for kind in kinds) and value != "all":
        names = [value] if key == "notes" else value.strip("[]").replace("+", ",").split(",")
        return [name.strip(" \"'") for name in names if name.strip()]
    return value


def set_cell(frames: Frames, key: str, value: Any, where: str, dated: bool) -> tuple[str, pd.DataFrame]:
    """Return the name of the table that `key` addresses, and a copy of it with `value` in those cells.

    A key is the table, the row's names in the order of the schema's keys, and the column. `*` stands for any name, a
    fleet for its vessels, and names left off the end for any.
    """
    table, *names, name = key.split(".") if "." in key else (key, "")
    schema, frame = SCHEMAS[table], frames[table].copy()
    columns = {name: column for name, column in schema.columns.items() if name not in schema.keys}
    if not names:
        raise InputError(f"{where}: name a row and a column, as in {table}.{'.'.join(schema.keys).upper()}.COLUMN.")
    if name not in columns:
        raise InputError(f'{where}: {table}.csv has no column "{name}" to set.{suggest(name, columns)}')
    if dated and not columns[name].dated:
        raise InputError(f"{where}: {name} describes the start of the run, so an event cannot change it.")
    cell = _cell(columns[name], value, where)
    readings = list(_readings(names, len(schema.keys)))
    rows = next((rows for parts in readings if (rows := _matches(frames, schema, parts)).any()), None)
    if rows is None:
        frame = pd.concat([frame, _new_row(frames, schema, names, where)], ignore_index=True)
        rows = np.arange(len(frame)) == len(frame) - 1
    if table == "catch_rates" and name in _EITHER:
        frame.loc[rows, _EITHER[name]] = np.nan
    frame.loc[rows, name] = cell
    return table, frame


def _cell(column: Column, value: Any, where: str) -> float | str:
    text, problems = "" if value is None else str(value).strip(), Problems()
    if column.is_text or column.kind == "flag":
        cells = np.array([text], dtype=object)
    else:
        try:
            cells = np.array([math.nan if text.lower() in _NOTHING else float(text)])
        except ValueError:
            raise InputError(f'{where}: {column.name} is "{text}", not a number.') from None
    cell = check_cells(column, cells, lambda _: where, problems)[0]
    if column.required and not column.models and (cell == "" or cell != cell):
        problems.append(f"{where}: {column.name} cannot be empty.")
    problems.raise_any()
    return cell


def _readings(names: list[str], most: int) -> Iterator[list[str]]:
    """Yield each way to read the dotted parts as at most `most` names, since a name may itself hold dots."""
    if most > 1:
        for cut in range(1, min(len(names), 12)):
            for rest in _readings(names[cut:], most - 1):
                yield [".".join(names[:cut]), *rest]
    yield [".".join(names)]


def _matches(frames: Frames, schema: Schema, parts: list[str]) -> np.ndarray:
    frame, vessels = frames[schema.name], frames["vessels"]
    rows = np.ones(len(frame), bool)
    for key, part in zip(schema.keys, parts, strict=False):
        if part == "*":
            continue
        names = [name for name in set(frame[key]) if fold(f"{name:g}" if key == "age" else name) == fold(part)]
        if key == "vessel" and not any(fold(name) == fold(part) for name in vessels["vessel"]):
            names = [
                name
                for name, fleet in zip(vessels["vessel"], vessels["fleet"], strict=True)
                if fold(fleet) == fold(part)
            ]
        rows &= frame[key].isin(names).to_numpy()
    return rows


def _new_row(frames: Frames, schema: Schema, names: list[str], where: str) -> pd.DataFrame:
    """Return a row for the names, if the table may gain one. Whether they all exist is checked with the rest."""
    keys = [key for key in schema.keys if schema.columns[key].required]
    if schema.name in _GROWING and len(names) == len(keys) and "*" not in names:
        row = empty_frame(schema, 1, where)
        for key, name in zip(keys, names, strict=True):
            row.loc[0, key] = name
        return row
    name, known = ".".join(names), frames[schema.name][list(schema.keys[: len(names)])].astype(str)
    spelt = dict.fromkeys(".".join(row) for row in known.itertuples(index=False))
    raise InputError(f'{where}: no {" and ".join(known.columns)} "{name}" in {schema.name}.csv.{suggest(name, spelt)}')
