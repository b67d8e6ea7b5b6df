"""The kinds of array that every layer shares."""

from collections.abc import Iterator
from typing import Annotated, Any, Protocol

import numpy as np
from numpy.typing import NDArray

# To a type checker these are loose, because NumPy's types cannot tell a row from a number.
Floats = Annotated[NDArray[Any], np.dtype(np.float64)]
Ints = Annotated[NDArray[Any], np.dtype(np.int64)]
Codes = Annotated[NDArray[Any], np.dtype(np.int32)]
Flags = Annotated[NDArray[Any], np.dtype(np.bool_)]
Records = Any


class Indices(Protocol):
    """An array of whole numbers that a kernel runs through, to index others by."""

    def __iter__(self) -> Iterator[int]: ...
    def __len__(self) -> int: ...
    def __getitem__(self, place: int, /) -> int: ...


def record(whole: str = "", real: str = "", flags: str = "", codes: str = "") -> np.dtype:
    """Return the type of a row with the named whole, real and true-or-false fields. Codes are small whole numbers."""
    kinds = ((whole, "i8"), (real, "f8"), (codes, "i4"), (flags, "?"))
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


def copy_rows(rows: Records) -> Records:
    """Return a copy of an array. NumPy's own `copy` takes records a field at a time, which is ten times slower."""
    return rows.repeat(1, axis=0) if rows.dtype.names else rows.copy()


def append_rows(rows: Records, more: Records) -> Records:
    """Return two contiguous arrays joined. As bytes, records are joined ten times as fast."""
    if not rows.dtype.names:
        return np.concatenate([rows, more])
    return np.concatenate([rows.view(np.uint8), more.view(np.uint8)]).view(rows.dtype)


def with_room(ledger: Records, used: int, needed: int) -> Records:
    """Return a ledger that starts with the rows `used` of this one, and has room for well over those `needed`."""
    longer = np.empty(4 * needed, ledger.dtype)
    longer[:used].view(np.uint8)[:] = ledger[:used].view(np.uint8)
    return longer
