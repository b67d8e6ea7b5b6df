"""How numba sees a bundle: its type, and the code by which a kernel reads its fields and calls its methods."""

from functools import cache
from typing import Any

from numba import extending, types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate

NUMBERS = {float: types.float64, int: types.int64, bool: types.boolean}
CLASSES: dict[str, type] = {}  # of bundles, by the name of their type


class BundleType(types.Type):
    """To a kernel, a bundle is the address of its table, which has eight bytes for each field."""

    def __init__(self, name: str, fields: dict[str, Any]) -> None:
        super().__init__(name)
        self.fields = fields


extending.register_model(BundleType)(extending.models.OpaqueModel)


@extending.infer_getattr
class _Fields(AttributeTemplate):
    key = BundleType

    def generic_resolve(self, bundle: BundleType, name: str) -> Any:
        return bundle.fields[name] if name in bundle.fields else types.BoundFunction(_method(bundle, name), bundle)


@cache
def _method(bundle: BundleType, name: str) -> type[AbstractTemplate]:
    """Teach numba that `bundle.name(...)` calls the kernel or subkernel of that name, with the bundle first."""
    method = getattr(CLASSES[bundle.name], name)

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


@extending.unbox(BundleType)
def _unbox(kind: BundleType, bundle: Any, c: Any) -> Any:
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


@extending.lower_getattr_generic(BundleType)
def _read_field(context: Any, builder: Any, kind: BundleType, table: Any, name: str) -> Any:
    field, offset = kind.fields[name], 8 * list(kind.fields).index(name)
    if field in NUMBERS.values():
        return context.unpack_value(builder, field, _at(builder, table, offset, context.get_data_type(field)))
    target = _constant(builder, table, offset, cgutils.voidptr_t)
    if isinstance(field, BundleType):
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


@extending.lower_setattr_generic(BundleType)
def _set_number(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    (kind, given), (table, value) = signature.args, arguments
    field, offset = kind.fields[name], 8 * list(kind.fields).index(name)
    if field not in NUMBERS.values():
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
