"""Objects in R's .RData and .rds files. They are parsed as data: no function or promise in them is ever run."""

import re
import warnings
from collections.abc import Collection, Generator, Iterator
from contextlib import contextmanager
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError, suggest
from .frames import read_frame
from .header import Grid, likeness
from .names import fold
from .options import MOST_ROWS, MOST_UNPACKED_BYTES, ReadOptions
from .unpacking import first_bytes, read_bytes

_WORKSPACE = re.compile(rb"RD[XAB][23]\r?\n")
_SINGLE_OBJECT = re.compile(rb"X\n\0\0\0[\2\3]|B\n[\2\3]\0\0\0|A\r?\n[23]\r?\n\d{6}")
_LATIN_1 = 1 << 2  # R's flag on a string
_MOST_DEPTH, _MOST_OBJECTS = 4, 100_000


class RValue:
    """One R object. The slots of an S4 object, such as an FLStock, are its `attributes`."""

    def __init__(self, parsed: Any, code_page: str) -> None:
        self._parsed, self._code_page = parsed.referenced_object or parsed, code_page
        self.kind: str = self._parsed.info.type.name

    @cached_property
    def attributes(self) -> dict[str, "RValue"]:
        return dict(RValue(self._parsed.attributes, self._code_page).members()) if self._parsed.attributes else {}

    def labels(self, attribute: str) -> list[Any]:
        """Return an attribute such as `class`, `names` or `levels`, or nothing if the object lacks it."""
        return list(self.attributes[attribute].vector()) if attribute in self.attributes else []

    def members(self) -> Iterator[tuple[str, "RValue"]]:
        """Yield the names and members of a list. A member with no name has its place, from 1."""
        if self.kind == "VEC":
            names = self.labels("names")
            for place, member in enumerate(self._parsed.value):
                yield str((names[place] if names else "") or place + 1), RValue(member, self._code_page)
        pair = self._parsed
        while pair.info.type.name == "LIST":
            name = self._text((pair.tag.referenced_object or pair.tag).value) if pair.tag else None
            member, pair = pair.value
            yield name or "", RValue(member, self._code_page)

    def vector(self) -> Any:
        """Return the elements as a pandas or NumPy array, with NA as missing. It is empty if this is no vector."""
        values = self._parsed.value
        if self.kind == "STR":
            return np.array([self._text(text) for text in values], dtype=object)
        if self.kind in ("INT", "LGL"):
            masked = pd.arrays.IntegerArray if self.kind == "INT" else pd.arrays.BooleanArray
            return masked(np.ma.getdata(values), np.ma.getmaskarray(values))
        return values if self.kind == "REAL" else np.empty(0)

    def _text(self, parsed: Any) -> str | None:
        if parsed.value is None:
            return None
        try:
            return parsed.value.decode("cp1252" if parsed.info.gp & _LATIN_1 else "utf-8")
        except UnicodeDecodeError:
            return parsed.value.decode(self._code_page, "replace")


def is_r_data(path: Path) -> bool:
    start = first_bytes(path, 16)
    return bool(_WORKSPACE.match(start) or _SINGLE_OBJECT.match(start))


@contextmanager
def r_objects(path: Path, options: ReadOptions) -> Generator[list[tuple[str, RValue]]]:
    """Give a file's objects by name, and those within its lists as `list$member`. Any fault in them is one message."""
    from rdata.parser import parse_data

    data = read_bytes(path, MOST_UNPACKED_BYTES)
    is_workspace = _WORKSPACE.match(data)
    try:
        with warnings.catch_warnings(action="ignore"):
            parsed = parse_data(data, altrep_constructor_dict=_expanders(path.name))
        stated = parsed.extra.encoding or ""
        top = RValue(parsed.object, options.encoding or (stated if re.fullmatch(r"CP125\d", stated) else "cp1252"))
        yield list(islice(_within(top.members() if is_workspace else iter([("", top)]), 0), _MOST_OBJECTS))
    except InputError:
        raise
    except (NotImplementedError, RecursionError):
        raise InputError(
            f"{path.name}: it holds a kind of R object that cannot be read here, or too many objects. In R, save "
            "what is needed on its own, with saveRDS()."
        ) from None
    except Exception as error:  # The parser has no error of its own for a damaged file.
        raise InputError(f"{path.name}: this R file is damaged or cut short. Save it again.") from error


def _expanders(source: str) -> dict[bytes, Any]:
    """R stores 1:n as three numbers, so a small file could unfold to any size."""
    from rdata.parser import DEFAULT_ALTREP_MAP

    unfolded = 0.0

    def counted(expand: Any) -> Any:
        def expand_within_limit(state: Any) -> Any:
            nonlocal unfolded
            unfolded += abs(state.value[0])
            if not unfolded <= MOST_ROWS:
                raise InputError(f"{source}: its sequences unpack to more than the limit of {MOST_ROWS:,} numbers.")
            return expand(state)

        return expand_within_limit

    return {name: counted(one) if name.startswith(b"compact") else one for name, one in DEFAULT_ALTREP_MAP.items()}


def _within(members: Iterator[tuple[str, RValue]], depth: int) -> Iterator[tuple[str, RValue]]:
    for name, value in members:
        yield name, value
        if value.kind == "VEC" and depth < _MOST_DEPTH and "data.frame" not in value.labels("class"):
            inner = ((f"{name}${own}".lstrip("$"), member) for own, member in value.members())
            yield from _within(inner, depth + 1)


def read_r_table(path: Path, known: Collection[str], wanted: str | None, options: ReadOptions) -> Grid:
    """Read the data frame named, or else the one whose columns fit best."""
    with r_objects(path, options) as objects:
        frames = {name: value for name, value in objects if "data.frame" in value.labels("class")}
        if not frames:
            raise InputError(f"{path.name}: it holds no data frame, and a table is needed here.")
        names = [name for name in frames if wanted is None or fold(name) == fold(wanted)]
        if not names:
            raise InputError(f'{path.name}: no data frame "{wanted}".{suggest(wanted or "", frames)}')
        scores = {name: likeness([column for column, _ in frames[name].members()], known) for name in names}
        best = [name for name in names if scores[name] == max(scores.values())]
        if len(best) > 1:
            raise InputError(
                f"{path.name}: the data frames {', '.join(best[:8])} fit equally well. Save the one that is meant "
                "on its own, with saveRDS()."
            )
        source = f"{path.name}, data frame {best[0]}" if best[0] else path.name
        return read_frame(_data_frame(frames[best[0]]), source)


def _data_frame(frame: RValue) -> pd.DataFrame:
    """Columns that are themselves lists or matrices, such as a map's shapes, are left out."""
    simple = ("STR", "INT", "LGL", "REAL")
    kept = [(name, own) for name, own in frame.members() if own.kind in simple and own.labels("dim")[1:] in ([], [1])]
    columns = {place: pd.Series(_column(own)) for place, (_, own) in enumerate(kept)}
    if len({len(column) for column in columns.values()}) > 1:
        raise ValueError("columns of different lengths")
    return pd.DataFrame(columns).set_axis([name for name, _ in kept], axis=1)


def _column(column: RValue) -> Any:
    values, classes = column.vector(), column.labels("class")
    if "factor" in classes:
        return np.array([None, *column.labels("levels")], dtype=object)[values.to_numpy(int, na_value=0)]
    if "integer64" in classes:  # data.table's long ids are kept in the bits of a double.
        return pd.arrays.IntegerArray(values.view(np.int64), values.view(np.int64) == np.iinfo(np.int64).min)
    if "Date" in classes:
        return pd.to_datetime(pd.Series(values).astype(float), unit="D", errors="coerce")
    if "POSIXct" in classes:
        times = pd.to_datetime(pd.Series(values).astype(float), unit="s", utc=True, errors="coerce")
        return times.dt.tz_convert(next(iter(column.labels("tzone")), None) or "UTC")
    return values
