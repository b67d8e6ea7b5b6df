"""The cases of an experiment: named sets of overrides, crossed with a grid of values."""

import itertools
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ..errors import InputError
from ..inputs.overrides import TIMES, Overrides, as_keys
from ..inputs.values import is_missing, plain_value

Cases = dict[str, dict[str, Any]]
Vary = Mapping[str, Any] | Iterable[str]

BASE = "base"
MOST_CASES = 100_000
ALL_TRIED = 32  # cases, or figures for one key, up to which each is tried before any is run


def make_cases(cases: Mapping[str, Overrides | None] | None, vary: Vary | None) -> Cases:
    """Return each case's overrides by its label. The last key of `vary` changes fastest."""
    if cases is not None and not (isinstance(cases, Mapping) and cases):
        raise InputError('cases: give overrides by name, such as {"no trade": {"regime.trade": "none"}}.')
    named = {str(name): _plain(as_keys(keys)) for name, keys in (cases or {"": None}).items()}
    if cases and len(named) < len(cases):
        raise InputError("cases: two of the names are spelt alike. Rename one.")
    grid = as_grid(vary)
    if (count := len(named) * math.prod(map(len, grid.values()))) > MOST_CASES:
        raise InputError(f"The grid has {count:,} cases, and the most is {MOST_CASES:,}. Vary fewer keys or values.")
    made = {}
    for name, keys in named.items():
        for key in keys.keys() & grid.keys():
            raise InputError(f'{key} is varied, and also set by the case "{name}". Keep one.')
        for values in itertools.product(*grid.values()):
            point = dict(zip(grid, values, strict=True))
            label = ", ".join(filter(None, [name, *(f"{key}={_spelt(value)}" for key, value in point.items())]))
            if (label := label or BASE) in made:
                raise InputError(f'Two cases are called "{label}". Rename one.')
            made[label] = keys | _plain(point)
    return made


def telling_cases(cases: Cases) -> list[str]:
    """Return cases that between them try every value; but of a long range of figures, only its start and extremes."""
    if len(cases) <= ALL_TRIED:
        return list(cases)
    figures: dict[str, dict[float, str]] = defaultdict(dict)
    others: dict[tuple[str, str], str] = {}
    for label, overrides in cases.items():
        for key, value in overrides.items():
            if (figure := _figure(value)) is None:
                others.setdefault((key, repr(value)), label)
            else:
                figures[key].setdefault(figure, label)
    extremes = [tried[end(tried)] for tried in figures.values() for end in (max, min)]
    starts = [label for tried in figures.values() for label in itertools.islice(tried.values(), ALL_TRIED)]
    return list(dict.fromkeys([next(iter(cases)), *extremes, *starts, *others.values()]))


def _figure(value: Any) -> float | None:
    try:
        figure = float(value.removeprefix(TIMES) if isinstance(value, str) else value)
        return figure if math.isfinite(figure) else None
    except (TypeError, ValueError, OverflowError):
        return None


def as_grid(vary: Vary | None) -> dict[str, list[Any]]:
    """Return the values of each key, from a mapping or from texts such as "regime.trade=none,open"."""
    texts = [vary] if isinstance(vary, str) else vary or []
    pairs = as_keys(vary).items() if isinstance(vary, Mapping) else [split_values(text) for text in texts]
    grid = {}
    for key, given in pairs:
        if key in grid:
            raise InputError(f"{key} is varied twice. List all its values at once, as in {key}=A,B.")
        if isinstance(given, str):
            given = _values(key, given)
        if isinstance(given, np.ndarray):
            given = np.atleast_1d(given)
        listed = list(itertools.islice(given, MOST_CASES + 1)) if isinstance(given, Iterable) else [given]
        if len(listed) > MOST_CASES:
            raise InputError(f"{key} is varied over more than {MOST_CASES:,} values, which is the most. Give fewer.")
        values = grid[key] = [math.nan if _is_nan(each) else _plain(each) for each in listed]
        if not values:
            raise InputError(f"{key} is varied over no values. Give at least one.")
        if len({_spelt(value) for value in values}) < len(values):
            raise InputError(f"{key} is varied over the same value twice. Give each once.")
    return grid


def split_values(text: str) -> tuple[str, str]:
    key, equals, values = str(text).partition("=")
    if not equals or not key.strip():
        raise InputError(f'"{text}" names no values. Write KEY=A,B,C, or KEY=FIRST:LAST:COUNT for even steps.')
    return key.strip(), values


def _values(key: str, text: str) -> list[Any]:
    if re.search(r"\d,0\d\d(,|$)", text):
        raise InputError(f'{key}: commas part the values in "{text}". Write thousands without them, as in 1000.')
    if text.count(":") != 2 or "," in text:
        return [value.strip() for value in text.split(",")] if text.strip() else []
    try:
        first, last, count = map(float, text.split(":"))
        if not (math.isfinite(last - first) and count.is_integer() and 2 <= count <= MOST_CASES):
            raise ValueError
    except ValueError:
        raise InputError(
            f'{key}: "{text}" is not FIRST:LAST:COUNT, such as 0.1:0.5:5, with a count from 2 to {MOST_CASES:,}.'
        ) from None
    steps = (float(f"{value:.10g}") for value in np.linspace(first, last, int(count)))
    return [int(value) if value.is_integer() else value for value in steps]


def _is_nan(value: Any) -> bool:
    """NaN gives its case the label "nan", and any other missing value "none"."""
    return isinstance(value, float | np.floating) and is_missing(value)


def _plain(value: Any) -> Any:
    """Return `value` in the types that JSON keeps."""
    value = plain_value(value)
    if isinstance(value, Mapping):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_plain(each) for each in value]
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    return value if value is None or isinstance(value, str | int | float) else str(value)


def _spelt(value: Any) -> str:
    return "+".join(map(str, value)) if isinstance(value, list) else "none" if value is None else str(value)
