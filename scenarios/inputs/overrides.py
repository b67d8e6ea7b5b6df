"""The one syntax of `--set`, `--vary`, Python and dated events: `regime.trade=none`, `stocks.flathead.tac=2000`."""

import re
from collections.abc import Iterable, Mapping
from typing import Any, get_args, get_origin

from ..errors import InputError
from ..tables import fold
from .schema import SCHEMAS
from .settings import flatten, setting_fields
from .values import plain_value

Overrides = Mapping[str, Any] | Iterable[str]

NOTHING = ("", "none", "na", "nan", "n/a", "<na>")
TIMES = "x"  # before a figure, for a multiple of the cells as they stand


def as_keys(overrides: Overrides | None) -> dict[str, Any]:
    """Return a mapping, nested or not, or texts such as "years=20", as values by dotted key."""
    if overrides is None or isinstance(overrides, Mapping):
        return flatten(overrides or {})
    keys = {}
    for text in [overrides] if isinstance(overrides, str) else overrides:
        key, equals, value = str(text).partition("=")
        if not equals or not key.strip():
            raise InputError(f'"{text}" is not an override. Write KEY=VALUE, such as regime.trade=none.')
        keys[key.strip()] = value.strip()
    return keys


def is_cell(key: str) -> bool:
    return key.partition(".")[0] in SCHEMAS


def layered(earlier: Mapping[str, Any], later: Mapping[str, Any]) -> dict[str, Any]:
    """Return one set of overrides in which `later` replaces all that it covers of `earlier`, narrower keys included."""
    return {key: value for key, value in earlier.items() if not any(covers(each, key) for each in later)} | dict(later)


def covers(broad: str, key: str) -> bool:
    """Whether one key sets all that another does, as far as their spelling shows."""
    if not is_cell(key):
        return broad == key
    (rows, _, column), (its_rows, _, its_column) = fold(broad).rpartition("."), fold(key).rpartition(".")
    left_off = r"(\..+)?" if len(SCHEMAS[key.partition(".")[0]].keys) > 1 else ""
    return column == its_column and bool(re.fullmatch(re.escape(rows).replace(r"\*", ".+") + left_off, its_rows))


def with_settings(given: Mapping[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    """Return the settings `given`, with overrides. One whose value is missing goes back to its default."""
    changed = dict(given) | {key: setting_value(key, value) for key, value in overrides.items()}
    return {key: value for key, value in changed.items() if value is not None or key not in setting_fields()}


def setting_value(key: str, value: Any) -> Any:
    """Return a setting's value, with text made into the list or the absence that it spells."""
    value, field = plain_value(value), setting_fields().get(key)
    if field is None or not isinstance(value, str):
        return value
    kinds = (field.annotation, *get_args(field.annotation))
    if type(None) in kinds and value.lower() in NOTHING:
        return None
    if any(get_origin(kind) is list for kind in kinds) and value != "all":
        names = [value] if key == "notes" else value.strip("[]").replace("+", ",").split(",")
        return [name.strip(" \"'") for name in names if name.strip()]
    return value
