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
from functools import cache, lru_cache
from typing import Any, ClassVar, NamedTuple, Self, get_args

import numba
import numpy as np
from numba import extending, types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate

_ADDRESSES = ("_table", "_reals", "_address")
# Python's own way to bind a callable as a method, which is quicker than numba's
_AS_METHOD = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.py_object)(("PyInstanceMethod_New", ctypes.pythonapi))
_NUMBERS = {float: types.float64, int: types.int64, bool: types.boolean}


class _BundleType(types.Type):
    """To a kernel, a bundle is the address of its table, which has eight bytes for each field."""

    def __init__(self, name: str, fields: dict[str, Any]) -> None:
        super().__init__(name)
        self.fields = fields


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
    _numba_type_: ClassVar[_BundleType]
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
        cls._fields, cls._numba_type_ = fields, _BundleType(f"{cls.__module__}.{cls.__qualname__}", kinds)
        cls._references = frozenset(name for name, field in fields.items() if type(field) is not _Number)
        cls._parts = [name for name, field in fields.items() if type(field) is _Part]
        cls._first_axes = [(name, field.slot, field.axes[0]) for name, field in fields.items() if type(field) is _Array]
        for name, member in list(vars(cls).items()):
            if extending.is_jitted(member):
                setattr(cls, name, _AS_METHOD(member))
        _CLASSES[cls._numba_type_.name] = cls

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


_CLASSES: dict[str, type[Bundle]] = {}


def _describe(slot: int, name: str, hint: Any) -> tuple[Any, Any] | None:
    """Return a field and its type in numba, or nothing if it is for Python alone."""
    if hint in (float, int, bool):
        return _Number(slot, hint), _NUMBERS[hint]
    if isinstance(hint, type) and issubclass(hint, Bundle):
        return _Part(slot, name, hint), hint._numba_type_
    match get_args(hint):
        case (_, np.dtype() as dtype, *axes) if axes:
            return _Array(slot, name, dtype, tuple(axes)), types.Array(numba.from_dtype(dtype), len(axes), "C")
    return None


extending.register_model(_BundleType)(extending.models.OpaqueModel)


@extending.infer_getattr
class _Fields(AttributeTemplate):
    key = _BundleType

    def generic_resolve(self, bundle: _BundleType, name: str) -> Any:
        return bundle.fields[name] if name in bundle.fields else types.BoundFunction(_method(bundle, name), bundle)


@cache
def _method(bundle: _BundleType, name: str) -> type[AbstractTemplate]:
    """Teach numba that `bundle.name(...)` calls the kernel or subkernel of that name, with the bundle first."""
    method = getattr(_CLASSES[bundle.name], name)

    def resolve(context: Any, arguments: tuple[Any, ...]) -> tuple[Any, Any]:
        function = context.resolve_value_type(method)
        return function, context.resolve_function_type(function, arguments, {})

    class Method(AbstractTemplate):
        key = (bundle.name, name)

        def generic(self, arguments: tuple[Any, ...], keywords: Any) -> Any:
            return resolve(self.context, (bundle, *arguments))[1].as_method()

    @extending.lower_builtin(Method.key, types.VarArg(types.Any))
    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        compiled = context.get_function(*resolve(context.typing_context, signature.args))
        context.add_linking_libs(getattr(compiled, "libs", ()))
        return compiled(builder, arguments)

    return Method


@extending.unbox(_BundleType)
def _unbox(kind: _BundleType, bundle: Any, c: Any) -> Any:
    number = c.pyapi.object_getattr(bundle, _interned("_address", c))
    failed, address = cgutils.is_null(c.builder, number), cgutils.alloca_once(c.builder, cgutils.voidptr_t, zfill=True)
    with c.builder.if_then(c.builder.not_(failed)):
        c.builder.store(c.pyapi.long_as_voidptr(number), address)
        c.pyapi.decref(number)
    return extending.NativeValue(c.builder.load(address), is_error=failed)


def _interned(text: str, c: Any) -> Any:
    """Return a string that is made once. Python looks an attribute up far more slowly by a new one."""
    builder, name = c.builder, f"quotasim.interned.{text}"
    if (kept := builder.module.globals.get(name)) is None:
        kept = cgutils.add_global_variable(builder.module, c.pyapi.pyobj, name)
        kept.initializer, kept.linkage = c.pyapi.pyobj(None), "internal"
    with builder.if_then(cgutils.is_null(builder, builder.load(kept)), likely=False):
        signature = cgutils.ir.FunctionType(c.pyapi.pyobj, [c.pyapi.cstring])
        intern = cgutils.get_or_insert_function(builder.module, signature, "PyUnicode_InternFromString")
        builder.store(builder.call(intern, [c.context.insert_const_string(builder.module, text)]), kept)
    return builder.load(kept)


@extending.lower_getattr_generic(_BundleType)
def _read_field(context: Any, builder: Any, kind: _BundleType, table: Any, name: str) -> Any:
    field, offset = kind.fields[name], 8 * list(kind.fields).index(name)
    if field in _NUMBERS.values():
        return context.unpack_value(builder, field, _at(builder, table, offset, context.get_data_type(field)))
    target = _constant(builder, table, offset, cgutils.voidptr_t)
    if isinstance(field, _BundleType):
        return target
    # NumPy's C interface puts `data`, `nd` and `dimensions` straight after the header that every object has.
    header, layout, whole = object.__basicsize__, context.data_model_manager[field], cgutils.intp_t
    view, dimensions = context.get_constant_null(field), _constant(builder, target, header + 16, cgutils.voidptr_t)
    place, item = layout.get_field_position, whole(context.get_abi_sizeof(context.get_data_type(field.dtype)))
    items, stride = whole(1), item
    for axis in reversed(range(field.ndim)):
        size = _constant(builder, dimensions, 8 * axis, whole)
        view = builder.insert_value(view, size, [place("shape"), axis])
        view = builder.insert_value(view, stride, [place("strides"), axis])
        items, stride = builder.mul(items, size), builder.mul(stride, size)
    view = builder.insert_value(builder.insert_value(view, items, place("nitems")), item, place("itemsize"))
    return builder.insert_value(
        view, _constant(builder, target, header, view.type.elements[place("data")]), place("data")
    )


@extending.lower_setattr_generic(_BundleType)
def _set_number(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    (kind, given), (table, value) = signature.args, arguments
    field, offset = kind.fields[name], 8 * list(kind.fields).index(name)
    if field not in _NUMBERS.values():
        raise TypeError(f"A kernel can write into {name}, but cannot replace it.")
    place = _at(builder, table, offset, context.get_data_type(field))
    context.pack_value(builder, field, context.cast(builder, value, given, field), place)


def _at(builder: Any, start: Any, offset: int, kind: Any) -> Any:
    return builder.bitcast(builder.gep(start, [cgutils.intp_t(offset)]), kind.as_pointer())


def _constant(builder: Any, start: Any, offset: int, kind: Any) -> Any:
    """Load what cannot change while a kernel runs, and say so, which lets the compiler lift it out of loops."""
    value = builder.load(_at(builder, start, offset, kind))
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value
