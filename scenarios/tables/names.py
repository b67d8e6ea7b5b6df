"""How names and headers are tidied and matched, and kept from running as spreadsheet formulas."""

import re
import unicodedata
from collections.abc import Collection

import pandas as pd

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\xad"))
# Apostrophes are allowed in front, so that a name which already looks escaped survives the round trip.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def tidy(name: str) -> str:
    """Return `name` composed (NFC), with plain single spaces and none at its ends."""
    return " ".join(unicodedata.normalize("NFC", name).translate(_INVISIBLE).split())


def fold(name: str) -> str:
    """Return the key under which names match, whatever their case and spacing."""
    return "_".join(tidy(name).casefold().replace("_", " ").split())


def column_name(heading: str) -> str:
    """Return a heading in lower snake case."""
    return fold(re.sub(r"[.\-]", " ", heading))


def column_names(headings: Collection[str], known: Collection[str]) -> list[str]:
    """Return the `column_name` of each heading, with `GrowthRate` too becoming a known `growth_rate`."""
    by_letters = {name.replace("_", ""): name for name in known}
    names = [column_name(heading) for heading in headings]
    return [name if name in known else by_letters.get(name.replace("_", ""), name) for name in names]


def escape_name(name: object) -> object:
    return f"'{name}" if isinstance(name, str) and _FORMULA.match(name) else name


def unescape_name(name: object) -> object:
    return name[1:] if isinstance(name, str) and name.startswith("'") and _FORMULA.match(name) else name


def escape(column: pd.Series) -> pd.Series:
    """Put an apostrophe before text that a spreadsheet would take for a formula."""
    changed = {name: escaped for name in _texts(column) if (escaped := escape_name(name)) != name}
    if not changed:
        return column
    if isinstance(column.dtype, pd.CategoricalDtype):
        return column.cat.rename_categories(changed)
    return column.mask(column.isin(list(changed)), column.map(changed.get))


def _texts(column: pd.Series) -> list[str]:
    if isinstance(column.dtype, pd.CategoricalDtype):
        return [name for name in column.cat.categories if isinstance(name, str)]
    return [name for name in column.unique() if isinstance(name, str)] if column.dtype.kind == "O" else []
