"""The two ways in which functions are compiled with numba.

A *kernel* is called from Python, or from other kernels. A *subkernel* is a small step within kernels: it is compiled
only as part of them, and Python runs it as it is written. With numba's own `register_jitable`, each such step would be
optimised and turned into machine code by itself and then again in every caller, which doubles the first run's wait.

In both:

- Dividing by zero gives infinity, as it does in NumPy.
- An index that is worked out must not be negative. One that is written out, as in `values[-1]`, may be.
- There are no comprehensions, inner functions, `with` blocks or arguments that may be None.
- Only a function that names `np`, or calls one above it that does, may make or return arrays. The others are spared
  the counting of references.
"""

import inspect
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

import numba
from numba import extending, types
from numba.core import compiler, registry, targetconfig
from numba.core import config as numba_config
from numba.core.errors import TypingError
from numba.core.typing.templates import AbstractTemplate, infer_global

from .compiler import LONG_LOOPS, Compiler, Fragment
from .kernel_cache import cache_folder, share_safely

Function = TypeVar("Function", bound=Callable[..., Any])

_MAKERS_OF_ARRAYS: set[Any] = {"np", "copy"}


def kernel(function: Function) -> Function:
    config: Any = numba_config
    usual, config.CACHE_DIR = config.CACHE_DIR, str(cache_folder())
    options = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": _makes_arrays(function)}
    try:
        return share_safely(numba.njit(cache=True, pipeline_class=Compiler, **options)(function))
    finally:
        config.CACHE_DIR = usual


def long_kernel(function: Function) -> Function:
    """Make a kernel whose inner loops are long enough to gain from unrolling and vector instructions."""
    LONG_LOOPS.add(function)
    return kernel(function)


def subkernel(function: Function) -> Function:
    makes_arrays = _makes_arrays(function)

    @cache
    def compiled(arguments: tuple[Any, ...]) -> Any:
        target: Any = registry.cpu_target
        flags: Any = compiler.Flags()
        flags.forceinline = flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
        flags.nrt, flags.error_model = makes_arrays, "numpy"
        library = Fragment(target.target_context.codegen(), function.__qualname__)
        contexts = target.typing_context, target.target_context
        return Compiler(*contexts, library, arguments, None, flags, {}).compile_extra(function)

    class Template(AbstractTemplate):
        key = function

        def generic(self, arguments: tuple[Any, ...], keywords: Any) -> Any:
            if keywords:
                raise TypingError("A subkernel takes no keywords.")
            caller: Any = targetconfig.ConfigStack().top()
            signature = compiled(tuple(map(types.unliteral, arguments))).signature
            if isinstance(signature.return_type, types.Array) and not (makes_arrays and caller.nrt):
                raise TypingError("A subkernel returns arrays only where `np` is named.")
            return signature.replace(pysig=inspect.signature(function))

    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        result = compiled(signature.args)
        context.add_linking_libs([result.library])
        return context.call_internal(builder, result.fndesc, signature, arguments)

    infer_global(function, types.Function(Template))
    extending.lower_builtin(function, types.VarArg(types.Any))(call)
    return function


def _makes_arrays(function: Any) -> bool:
    if makes_arrays := not _MAKERS_OF_ARRAYS.isdisjoint(function.__code__.co_names):
        _MAKERS_OF_ARRAYS.add(function.__name__)
    return makes_arrays
