"""Numba's compiler, trimmed for many small functions that index arrays. `kernels` says what this means for them.

Each class here only overrides a step of numba's. If a later numba has no such step, its own way is taken, which is
slower but gives the same results.
"""

import gc
from typing import Any

from numba import types
from numba.core import codegen, compiler, compiler_machinery, lowering, typed_passes
from numba.np import arrayobj

LONG_LOOPS: set[Any] = set()

# Passes for what no kernel has: `with`, closures, comprehensions, arguments that may be None, and unrolled tuples.
NEEDLESS_PASSES = {"WithLifting", "InlineClosureLikes", "MakeFunctionToJitFunction", "InlineInlinables"}
NEEDLESS_PASSES |= {"InlineOverloads", "RewriteSemanticConstants", "DeadBranchPrune", "RewriteDynamicRaises"}
NEEDLESS_PASSES |= {"FindLiterallyCalls", "LiteralUnroll", "LiteralPropagationSubPipelinePass", "NopythonRewrites"}


class Library(codegen.JITCodeLibrary):
    """Code that is optimised once, as a whole, and not first a function at a time."""

    def _optimize_functions(self, ll_module: Any) -> None:
        ll_module.data_layout = self._final_module.data_layout

    def _optimize_final_module(self) -> None:
        """Numba optimises twice, the first time only so as to prune the counting of references."""
        made = self._codegen._module_pass_manager(opt=2)
        passes, *builder = made if isinstance(made, tuple) else (made,)
        passes.run(self._final_module, *builder)


class Fragment(Library):
    """Code that is only ever linked into other code, and so needs no machine code of its own."""

    def _optimize_final_module(self) -> None: ...

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _Lower(lowering.Lower):
    """Goes straight to an array's element, without first asking whether each index counts back from the end."""

    def setup_function(self, fndesc: Any) -> None:
        super().setup_function(fndesc)
        if self.func_ir.func_id.func not in LONG_LOOPS:  # Unrolling a loop over two or three quotas only slows it.
            self.function.attributes.add("optsize")

    def lower_getitem(self, resty: Any, expr: Any, value: Any, index: Any, signature: Any) -> Any:
        if expr.op == "static_getitem" or (address := self._address(value, index)) is None:
            return super().lower_getitem(resty, expr, value, index, signature)
        array = self.typeof(value.name)
        return self.context.cast(
            self.builder, arrayobj.load_item(self.context, self.builder, array, address), array.dtype, resty
        )

    def lower_setitem(self, target_var: Any, index_var: Any, value_var: Any, signature: Any) -> Any:
        given, is_written_out = self.typeof(value_var.name), isinstance(self.typeof(index_var.name), types.Literal)
        is_number = isinstance(given, types.Number | types.Boolean)
        if is_written_out or not is_number or (address := self._address(target_var, index_var)) is None:
            return super().lower_setitem(target_var, index_var, value_var, signature)
        array = self.typeof(target_var.name)
        value = self.context.cast(self.builder, self.loadvar(value_var.name), given, array.dtype)
        return arrayobj.store_item(self.context, self.builder, array, value, address)

    def _address(self, array_var: Any, index_var: Any) -> Any:
        """Return where one element of a contiguous array is, or nothing if this is any other kind of indexing."""
        array, index, builder = self.typeof(array_var.name), self.typeof(index_var.name), self.builder
        kinds = list(index) if isinstance(index, types.BaseTuple) else [index]
        is_element = type(array) is types.Array and array.layout == "C" and array.ndim == len(kinds)
        if not is_element or self.context.enable_boundscheck or not all(isinstance(k, types.Integer) for k in kinds):
            return None
        if any(getattr(kind, "literal_value", 0) < 0 for kind in kinds):
            return None
        view, indices = self.loadvar(array_var.name), self.loadvar(index_var.name)
        place, offset = self.context.data_model_manager[array].get_field_position, None
        for axis, kind in enumerate(kinds):
            step = builder.extract_value(indices, axis) if isinstance(index, types.BaseTuple) else indices
            step = self.context.cast(builder, step, kind, types.intp)
            if offset is not None:
                step = builder.add(step, builder.mul(offset, builder.extract_value(view, [place("shape"), axis])))
            offset = step
        return builder.gep(builder.extract_value(view, place("data")), [offset], inbounds=True)


@compiler_machinery.register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(typed_passes.NativeLowering):
    _name = f"{__name__}.lowering"

    @property
    def lowering_class(self) -> Any:
        return _Lower


class Compiler(compiler.Compiler):
    def define_pipelines(self) -> Any:
        (pipeline,) = super().define_pipelines()
        pipeline.passes = [
            (_Lowering if step is typed_passes.NativeLowering else step, why)
            for step, why in pipeline.passes
            if step.__name__ not in NEEDLESS_PASSES
        ]
        pipeline.finalize()
        return [pipeline]

    def compile_extra(self, func: Any) -> Any:
        state, was_collecting = self.state, gc.isenabled()
        if state.library is None:
            state.library = Library(state.targetctx.codegen(), func.__qualname__)
            state.library.enable_object_caching()
        gc.disable()  # Compiling makes millions of objects, and sweeping them takes a tenth of its time.
        try:
            return super().compile_extra(func)
        finally:
            if was_collecting:
                gc.enable()
