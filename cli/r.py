"""The Python half of quotasim.R, which carries values between R and quotasim.

reticulate's own conversions turn a logical NA into true, and depend on its version and on pandas'. So only lists, texts
and bytes cross over. A value is a dict with its `kind`; a vector's numbers are doubles, with NaN for NA.
"""

import warnings
from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError, RunError

_LARGEST_INTEGER = 2**31 - 1  # of R's
_TYPES: dict[str, Any] = {"logical": "boolean", "integer": "Int64", "double": "float64"}
_KINDS = {"boolean": "logical", "integer": "integer", "floating": "double", "mixed-integer-float": "double"}


def r_script() -> str:
    """Return the path of the script that makes quotasim at home in R: `source(quotasim$r_script())`."""
    return str(Path(__file__).with_name("quotasim.R"))


class Held:
    """An object of ours in R's hands, where reticulate will not try to convert it."""

    def __init__(self, value: Any) -> None:
        self.value = value


def attribute(held: Held, name: str) -> dict[str, Any]:
    return _reply(lambda: getattr(held.value, name))


def call(held: Held, arguments: dict[str, Any], keywords: dict[str, Any]) -> dict[str, Any]:
    return _reply(lambda: held.value(*_from_r(arguments), **dict(_from_r(keywords))))


def describe(held: Held) -> str:
    return (held.value.__doc__ or "") if callable(held.value) else repr(held.value)


def names(held: Held) -> list[str]:
    return [name for name in dir(held.value) if not name.startswith("_")]


def _reply(work: Callable[[], Any]) -> dict[str, Any]:
    reply: dict[str, Any] = {}
    with warnings.catch_warnings(record=True) as caught:
        try:
            reply["value"] = _to_r(work())
        except (InputError, RunError, OSError, AttributeError) as error:
            reply["error"] = str(error)
    return reply | {"warnings": list(dict.fromkeys(str(each.message) for each in caught))}


def _from_r(sent: dict[str, Any]) -> Any:
    if sent["kind"] == "as it is":
        return sent["value"].value if isinstance(sent.get("value"), Held) else sent.get("value")
    if sent["kind"] == "table":
        columns = [_column_from_r(column) for column in sent["items"]]
        return pd.DataFrame(dict(enumerate(columns))).set_axis(sent["names"], axis=1)
    if sent["kind"] == "list":
        values = [_from_r(item) for item in sent["items"]]
    else:
        values = [_cell_from_r(cell) for cell in _column_from_r(sent).tolist()]
    if sent.get("names") is not None:
        if "" in sent["names"] or len(set(sent["names"])) < len(values):
            raise InputError(f"Give each entry of a list a name of its own, or none. These are named {sent['names']}.")
        return dict(zip(sent["names"], values, strict=True))
    return values[0] if len(values) == 1 and sent["kind"] != "list" else values


def _cell_from_r(cell: Any) -> Any:
    """R writes 2 for both 2 and 2.0. As a whole number it serves for both, and reads better in the name of a case."""
    is_whole = isinstance(cell, float) and cell.is_integer() and abs(cell) <= 2**53
    return int(cell) if is_whole else None if pd.isna(cell) else cell


def _column_from_r(sent: dict[str, Any]) -> pd.Series:
    numbers = np.frombuffer(sent["numbers"], "<f8")
    if sent["kind"] == "character":  # Its numbers count its levels from 1.
        return pd.Series(np.array([None, *sent["levels"]], object)[np.nan_to_num(numbers).astype(int)], dtype=object)
    return pd.Series(numbers).astype(_TYPES[sent["kind"]])


def _to_r(value: Any) -> dict[str, Any]:
    if value is None:
        return {"kind": "as it is"}
    if isinstance(value, pd.DataFrame):
        is_labelled = any(value.index.names) or value.index.dtype.kind not in "iu"
        frame = value.reset_index() if is_labelled else value
        items = [_column_to_r(column) for _, column in frame.items()]
        return {"kind": "table", "items": items, "names": [str(name) for name in frame.columns], "rows": len(frame)}
    if isinstance(value, pd.Series):
        return _column_to_r(value) | ({} if value.index.dtype.kind in "iu" else {"names": list(map(str, value.index))})
    if isinstance(value, np.ndarray) and value.dtype.names is None:
        return _column_to_r(pd.Series(value.ravel("F"))) | ({"dim": list(value.shape)} if value.ndim > 1 else {})
    if isinstance(value, Mapping):
        return {"kind": "list", "items": [_to_r(each) for each in value.values()], "names": list(map(str, value))}
    if _is_scalar(value):
        return _column_to_r(pd.Series([value]))
    if type(value) in (list, tuple):
        if all(map(_is_scalar, value)):
            return _column_to_r(pd.Series(value, dtype=object))
        return {"kind": "list", "items": [_to_r(each) for each in value]}
    return {"kind": "function" if callable(value) else "object", "value": Held(value)}


def _is_scalar(value: Any) -> bool:
    return isinstance(value, str | bool | int | float | np.generic | PathLike)


def _column_to_r(column: pd.Series) -> dict[str, Any]:
    if column.dtype.kind == "M":
        return {"kind": "time", "numbers": _packed((column - pd.Timestamp(0, tz=column.dt.tz)).dt.total_seconds())}
    if kind := _KINDS.get(pd.api.types.infer_dtype(column)):
        is_too_large = kind == "integer" and (column.dropna().abs() > _LARGEST_INTEGER).any()
        return {"kind": "double" if is_too_large else kind, "numbers": _packed(column)}
    codes, levels = (column.map(str, na_action="ignore") if column.dtype == object else column).factorize()
    places = pd.Series(codes + 1).where(codes >= 0)
    return {"kind": "character", "numbers": _packed(places), "levels": [str(level) for level in levels]}


def _packed(column: pd.Series) -> bytearray:
    return bytearray(column.to_numpy(float, na_value=np.nan).astype("<f8").tobytes())
