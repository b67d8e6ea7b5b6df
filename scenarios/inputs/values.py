"""Values as callers pass them: R gives 2 as 2.0, and NumPy and pandas have their own numbers and missing values."""

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError


def is_missing(value: Any) -> bool:
    """Whether a value is None, NaN, or pandas' or NumPy's mark for one that is missing."""
    return value is np.ma.masked or (pd.api.types.is_scalar(value) and bool(pd.isna(value)))


def plain_value(value: Any) -> Any:
    """Return `value` in Python's own types, with None for one that is missing."""
    if is_missing(value):
        return None
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, np.ndarray | pd.Series | pd.Index | pd.api.extensions.ExtensionArray):
        return plain_value(value.tolist())
    if isinstance(value, Mapping):
        return {key: plain_value(each) for key, each in value.items()}
    return [plain_value(each) for each in value] if isinstance(value, list | tuple) else value


def is_whole(value: Any) -> bool:
    if isinstance(value, bool) or not isinstance(value, Real):
        return False
    return isinstance(value, int) or (math.isfinite(value) and value == math.floor(value))


def whole_number(name: str, value: Any, least: int) -> int:
    """Return an argument that must be a whole number, or refuse it."""
    if type(value) is int and least <= value < 2**63:
        return value
    value = plain_value(value)
    if not is_whole(value) or not least <= value < 2**63:
        raise InputError(f"{name} is {value!r}, but it should be a whole number from {least}, of at most 18 digits.")
    return int(value)
