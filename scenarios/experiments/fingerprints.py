"""Digests of all that decides an experiment's results, so that a resumed run cannot mix two experiments."""

import functools
import hashlib
import types
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ... import __version__
from .experiment import Experiment

DEPTH = 8  # to which a user's code is followed into what it uses
_LIBRARIES = ("quotasim", "mesa", "numpy", "pandas", "scipy", "numba", "builtins")


def fingerprints(experiment: Experiment, inputs: Mapping[str, bytes]) -> dict[str, str]:
    """Return a digest of each part, by its name. `inputs` are the files of the saved scenario."""
    settings = experiment.scenario.settings
    parts = {
        "the version of quotasim": __version__,
        "the seed": settings.seed if experiment.seed is None else experiment.seed,
        "the settings": settings.model_dump_json(exclude={"seed"}),
        "the cases": [(label, [*map(str, keys), *map(str, keys.values())]) for label, keys in experiment.cases.items()],
        "the replicates": experiment.replicates,
        "the tables kept": experiment.tables,
        "the format": experiment.format,
        "the harvest rules": _described(experiment.rules, DEPTH),
        "the vessel classes": _described(experiment.vessel_classes, DEPTH),
        "the analysis": _described(experiment.measure, DEPTH),
        **{name: content.replace(b"\r\n", b"\n") for name, content in inputs.items()},
    }
    return {name: hashlib.sha256(repr(part).encode("utf-8")).hexdigest()[:16] for name, part in parts.items()}


def _described(thing: Any, depth: int) -> Any:
    """Return code with the values that it uses, in a form that is the same in every process."""
    if thing is None or isinstance(thing, str | bytes | int | float | np.generic):
        return repr(thing)
    if isinstance(thing, np.ndarray | pd.Series | pd.DataFrame):
        return repr(np.asarray(thing).tolist())
    if depth == 0 or isinstance(thing, types.ModuleType):
        return ""
    if isinstance(thing, set | frozenset):
        return sorted(repr(_described(each, depth - 1)) for each in thing)
    return [_described(part, depth - 1) for part in _parts(thing)]


def _parts(thing: Any) -> list[Any]:
    if isinstance(thing, Mapping):
        return [each for pair in thing.items() for each in pair]
    if isinstance(thing, list | tuple):
        return list(thing)
    if isinstance(thing, functools.partial):
        return [thing.func, thing.args, thing.keywords]
    if isinstance(thing, types.MethodType):
        return [thing.__func__, thing.__self__]
    if isinstance(thing, types.CodeType):
        return [thing.co_code, thing.co_consts, thing.co_names]
    if not isinstance(thing, type | types.FunctionType):
        wrapped = getattr(thing, "__wrapped__", None)  # by numba or a cache, whose own state is beside the point
        return [wrapped] if wrapped else [type(thing), getattr(thing, "__dict__", None)]
    if (thing.__module__ or "").partition(".")[0] in _LIBRARIES:
        return [thing.__qualname__]
    if isinstance(thing, type):
        own = {name: each for name, each in vars(thing).items() if name[:2] != "__" or callable(each)}
        return [own, thing.__bases__]
    used = [thing.__globals__.get(name) for name in _names(thing.__code__)]
    enclosed = [cell.cell_contents for cell in thing.__closure__ or ()]
    return [thing.__code__, thing.__defaults__, thing.__kwdefaults__, *used, *enclosed]


def _names(code: types.CodeType) -> list[str]:
    inner = (each for each in code.co_consts if isinstance(each, types.CodeType))
    return [*code.co_names, *(name for each in inner for name in _names(each))]
