"""Named arrays that Python and kernels share.

    class DayAtSea(Bundle):
        needed: Annotated[Floats, "activity", "quota"]
        year_left: float

Python reads and sets these fields as it does any attribute. A kernel reads `day.needed[a, k]`, writes into the arrays,
sets the numbers and calls the methods that are kernels or subkernels. It must not return one of the arrays. Fields may
also be bundles; those of any other type are for Python alone.

Numba's own `structref` would compile a constructor for each class and an accessor for each field that Python uses, and
cannot be copied or pickled. A bundle compiles nothing: it is a table of addresses, whose arrays Python keeps alive.
"""

import array
import ctypes
import inspect
from functools import lru_cache
from typing import Any, ClassVar, NamedTuple, Self, get_args

import numba
import numpy as np
from numba import extending, types

from .bundle_types import CLASSES, NUMBERS, BundleType

_ADDRESSES = ("_table", "_reals", "_address")
# Python's own way to bind a callable as a method, which is quicker than numba's
_AS_METHOD = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.py_object)(("PyInstanceMethod_New", ctypes.pythonapi))


class _Number(NamedTuple):
    """A field that is kept in the table itself, so that kernels can set it."""

    slot: int
    kind: type

    def __get__(self, bundle: "Bundle | None", owner: type) -> Any:
        if bundle is None:
            return self
        return bundle._reals[self.slot] if self.kind is float else self.kind(bundle._table[self.slot])

    def __set__(self, bundle: "Bundle", value: Any) -> None:
        if self.kind is float:
            bundle._reals[self.slot] = value
        else:
            bundle._table[self.slot] = int(value)


class _Array(NamedTuple):
    slot: int
    name: str
    dtype: np.dtype
    axes: tuple[str | int, ...]

    def __set__(self, bundle: "Bundle", values: np.ndarray) -> None:
        right_type = isinstance(values, np.ndarray) and (values.dtype is self.dtype or values.dtype == self.dtype)
        if not (right_type and values.ndim == len(self.axes) and values.flags.c_contiguous):
            raise TypeError(f"{self.name} must be a contiguous array of {self.dtype}, by {self.axes}.")
        bundle.__dict__[self.name], bundle._table[self.slot] = values, id(values)


class _Part(NamedTuple):
    slot: int
    name: str
    kind: type

    def __set__(self, bundle: "Bundle", part: "Bundle") -> None:
        if type(part) is not self.kind:
            raise TypeError(f"{self.name} must be a {self.kind.__name__}.")
        bundle.__dict__[self.name], bundle._table[self.slot] = part, part._table.buffer_info()[0]
        bundle.__dict__.pop("_address", None)  # so that the new part's fields are checked too


class _Once(NamedTuple):
    """An attribute that is worked out on first use by a function that keeps it. `cached_property` takes a lock."""

    find: Any

    def __get__(self, bundle: "Bundle | None", owner: type) -> Any:
        return self if bundle is None else self.find(bundle)


class Bundle:
    """Its keywords set its fields."""

    _fields: ClassVar[dict[str, Any]] = {}
    _numba_type_: ClassVar[BundleType]
    _references: ClassVar[frozenset[str]]
    _parts: ClassVar[list[str]]
    _first_axes: ClassVar[list[tuple[str, int, Any]]]  # of each array, after its name and slot
    _table: Any

    def __init_subclass__(cls) -> None:
        fields, kinds = dict(cls._fields), dict(cls._numba_type_.fields if cls._fields else {})
        for name, hint in inspect.get_annotations(cls).items():
            if described := _describe(len(fields), name, hint):
                fields[name], kinds[name] = described
                setattr(cls, name, fields[name])
        cls._fields, cls._numba_type_ = fields, BundleType(f"{cls.__module__}.{cls.__qualname__}", kinds)
        cls._references = frozenset(name for name, field in fields.items() if type(field) is not _Number)
        cls._parts = [name for name, field in fields.items() if type(field) is _Part]
        cls._first_axes = [(name, field.slot, field.axes[0]) for name, field in fields.items() if type(field) is _Array]
        for name, member in list(vars(cls).items()):
            if extending.is_jitted(member):
                setattr(cls, name, _AS_METHOD(member))
        CLASSES[cls._numba_type_.name] = cls

    def __new__(cls, *arguments: Any, **keywords: Any) -> Self:
        bundle = super().__new__(cls)
        bundle._table = array.array("q", bytes(8 * len(cls._fields)))
        return bundle

    def __init__(self, **fields: Any) -> None:
        self.__setstate__(fields)

    def __getstate__(self) -> dict[str, Any]:
        numbers = {name: getattr(self, name) for name, field in self._fields.items() if type(field) is _Number}
        return numbers | {name: value for name, value in vars(self).items() if name not in _ADDRESSES}

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name, value in state.items():
            setattr(self, name, value)

    def with_zeros(self, **sizes: int) -> Self:
        """Fill each array that is not yet set with zeros, given the size of each axis."""
        fields, table = self.__dict__, self._table
        for name, slot, shape, dtype, nothing in _shapes(type(self), *sizes.items()):
            if name not in fields:
                values = fields[name] = np.zeros(shape, dtype) if nothing is None else nothing
                table[slot] = id(values)
        return self

    def replace(self, **fields: Any) -> Self:
        """Return a bundle that shares all but these `fields` with this one."""
        bundle = self.__new__(type(self))
        bundle._table[:] = self._table
        shared, table = bundle.__dict__, bundle._table
        shared.update(self.__dict__, _table=table)
        shared.pop("_reals", None)
        shared.pop("_address", None)
        bundle.__setstate__(fields)
        return bundle

    def _find_address(self) -> int:
        """Return what a kernel is given, once it is sure to find every field."""
        fields = self.__dict__
        if not self._references <= fields.keys():
            raise AttributeError(f"{type(self).__name__}.{min(self._references - fields.keys())} was never set.")
        for name in self._parts:
            assert fields[name]._address
        address = fields["_address"] = self._table.buffer_info()[0]
        return address

    def _view_reals(self) -> Any:
        reals = self.__dict__["_reals"] = memoryview(self._table).cast("B").cast("d")
        return reals

    _address, _reals = _Once(_find_address), _Once(_view_reals)


@lru_cache(maxsize=256)
def _shapes(kind: type[Bundle], *sizes: tuple[str, int]) -> list[tuple[str, int, Any, np.dtype, Any]]:
    """Return how to make each array. One that would hold nothing is made here, once for all."""
    size_of, found = dict[Any, Any](sizes), []
    for field in kind._fields.values():
        if type(field) is _Array:
            shape = tuple(map(size_of.get, field.axes, field.axes))
            is_empty = 0 in shape and all(isinstance(size, int) for size in shape)
            found.append(
                (field.name, field.slot, shape, field.dtype, np.zeros(shape, field.dtype) if is_empty else None)
            )
    return found


def _describe(slot: int, name: str, hint: Any) -> tuple[Any, Any] | None:
    """Return a field and its type in numba, or nothing if it is for Python alone."""
    if hint in (float, int, bool):
        return _Number(slot, hint), NUMBERS[hint]
    if isinstance(hint, type) and issubclass(hint, Bundle):
        return _Part(slot, name, hint), hint._numba_type_
    match get_args(hint):
        case (_, np.dtype() as dtype, *axes) if axes:
            return _Array(slot, name, dtype, tuple(axes)), types.Array(numba.from_dtype(dtype), len(axes), "C")
    return None
