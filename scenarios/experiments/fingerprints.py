"""Digests of all that decides an experiment's results, so that a resumed run cannot mix two experiments."""

import contextlib
import datetime
import functools
import hashlib
import numbers
import sys
import types
from collections import deque
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ... import __version__
from .experiment import Experiment

OWN_CODE = "the code of quotasim"
FIRST_RELEASE = "the version of quotasim"  # which only its folders have, in place of OWN_CODE
DEPTH = 12  # to which a user's code is followed into what it uses
_LIBRARIES = {"quotasim", "mesa", "numpy", "pandas", "scipy", "numba", *sys.stdlib_module_names}
_VALUES = (types.NoneType, str, bytes, numbers.Number, np.generic, range, datetime.date, datetime.timedelta)


def fingerprints(experiment: Experiment, inputs: Mapping[str, bytes]) -> dict[str, str]:
    """Return a digest of each part, by its name. `inputs` are the files of the saved scenario."""
    settings = experiment.scenario.settings
    parts = {
        OWN_CODE: own_code(),
        "the seed": settings.seed if experiment.seed is None else experiment.seed,
        "the settings": settings.model_dump_json(exclude={"seed"}),
        "the cases": [(label, [*map(str, keys), *map(str, keys.values())]) for label, keys in experiment.cases.items()],
        "the replicates": experiment.replicates,
        "the tables kept": experiment.tables,
        "the format": experiment.format,
        "the harvest rules": _described(experiment.rules, DEPTH, {}),
        "the vessel classes": _described(experiment.vessel_classes, DEPTH, {}),
        "the analysis": _described(experiment.measure, DEPTH, {}),
    }
    return {name: _digest(part) for name, part in parts.items()} | {n: of_input(each) for n, each in inputs.items()}


def of_input(content: bytes) -> str:
    return _digest(content.replace(b"\r\n", b"\n"))


@functools.cache
def own_code() -> str:
    """Return the version and a digest of the model's source, which can change while the version does not."""
    root, digest = Path(__file__).parents[2], hashlib.sha256()
    for layer in ("scenarios", "agents", "market", "stocks"):
        for path in sorted((root / layer).rglob("[!.]*.py"), key=Path.as_posix):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"{__version__}+{digest.hexdigest()[:8]}"


def _digest(part: Any) -> str:
    return hashlib.sha256(repr(part).encode("utf-8")).hexdigest()[:16]


def _described(thing: Any, depth: int, seen: dict[tuple[int, int], tuple[Any, str]]) -> str:
    """Return a digest of code with the values that it uses, which is the same in every process."""
    if isinstance(thing, _VALUES):
        return repr(thing)
    if isinstance(thing, np.ndarray) and thing.dtype != object:
        return _digest((thing.shape, thing.dtype.str, hashlib.sha256(thing.tobytes()).digest()))
    if depth == 0 or isinstance(thing, types.ModuleType):
        return ""
    if (key := (id(thing), depth)) not in seen:
        parts = [_described(part, depth - 1, seen) for part in _parts(thing)]
        # Holding on to the thing keeps its id from being given to another.
        seen[key] = thing, _digest(sorted(parts) if isinstance(thing, set | frozenset) else parts)
    return seen[key][1]


def _parts(thing: Any) -> list[Any]:
    if isinstance(thing, Mapping):
        return [each for pair in thing.items() for each in pair]
    if isinstance(thing, list | tuple | set | frozenset | deque):
        return list(thing)
    if isinstance(thing, np.ndarray):
        return list(thing.flat)
    if isinstance(thing, pd.Series | pd.DataFrame):
        return [thing.to_numpy(), *(axis.to_numpy() for axis in thing.axes)]
    if isinstance(thing, functools.partial | functools.partialmethod):
        return [thing.func, thing.args, thing.keywords]
    if isinstance(thing, functools.cached_property):
        return [thing.func]
    if isinstance(thing, property):
        return [thing.fget, thing.fset]
    if isinstance(thing, types.MethodType):
        return [thing.__func__, thing.__self__]
    if isinstance(thing, types.CodeType):
        return [thing.co_code, thing.co_consts, thing.co_names]
    if isinstance(thing, types.FunctionType):
        return _parts_of_function(thing)
    if isinstance(thing, type):
        if _is_library(thing.__module__):
            return [thing.__qualname__]
        # Copying an object leaves `__slotnames__` on its class, and other such names are Python's own too.
        own = {name: each for name, each in vars(thing).items() if name[:2] != "__" or callable(each)}
        return [own, thing.__bases__]
    if (wrapped := getattr(thing, "__wrapped__", None)) is not None:
        return [wrapped]  # by numba or a cache, whose own state is beside the point
    return [type(thing), getattr(thing, "__dict__", None), _slots(thing)]


def _parts_of_function(function: types.FunctionType) -> list[Any]:
    if _is_library(function.__module__):
        return [function.__qualname__]
    names = _names(function.__code__)
    used = [function.__globals__.get(name) for name in names]
    for cell in function.__closure__ or ():
        with contextlib.suppress(ValueError):  # A variable that has no value yet
            used.append(cell.cell_contents)
    modules = [each for each in used if _is_users_module(each)]
    for module in modules:  # The list grows, so that `package.module.CONSTANT` is reached.
        found = [vars(module)[name] for name in names if name in vars(module)]
        modules += [each for each in found if _is_users_module(each) and each not in modules]
        used += found
    return [function.__code__, function.__defaults__, function.__kwdefaults__, *used]


def _slots(thing: Any) -> list[Any]:
    classes = (each for each in type(thing).__mro__ if not _is_library(each.__module__))
    names = (n for each in classes for n, slot in vars(each).items() if isinstance(slot, types.MemberDescriptorType))
    return [getattr(thing, name, None) for name in names]


def _is_library(module: str | None) -> bool:
    return (module or "").partition(".")[0] in _LIBRARIES


def _is_users_module(thing: Any) -> bool:
    return isinstance(thing, types.ModuleType) and not _is_library(thing.__name__)


def _names(code: types.CodeType) -> list[str]:
    inner = (each for each in code.co_consts if isinstance(each, types.CodeType))
    return [*code.co_names, *(name for each in inner for name in _names(each))]
