"""Numbers as people write them: decimal points or commas, and thousands separators."""

import re
from collections.abc import Collection

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

BLANKS = ("", "na", "n/a", "null", "<na>")
_EXPONENT = r"([eE][+-]?[0-9]+)?"
_PLAIN = rf"^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+){_EXPONENT}$"


def _pattern(decimal: str) -> str:
    mark, other = re.escape(decimal), "," if decimal == "." else r"\."
    grouped = "|".join(rf"[1-9][0-9]{{0,2}}({gap}[0-9]{{3}})+" for gap in (other, "[ '’\xa0\u202f\u2009]"))
    return rf"^'?[+\-−]?(({grouped})({mark}[0-9]*)?|([0-9]+({mark}[0-9]*)?|{mark}[0-9]+){_EXPONENT})$"


def read_numbers(cells: pa.ChunkedArray, decimal: str) -> np.ndarray:
    """Return what trimmed `cells` mean if `decimal` is the decimal mark, with NaN where they can't be so read."""
    if decimal == "." and _matching(cells, _PLAIN).all():
        return _floats(cells)
    values = np.full(len(cells), np.nan)
    fits = _matching(cells, _pattern(decimal))
    if fits.any():
        digits = pc.call_function("filter", [cells, pa.array(fits)])
        for old, new in (("−", "-"), (rf"[^0-9eE+\-{decimal}]", ""), (",", ".")):
            digits = pc.call_function("replace_substring_regex", [digits], pc.ReplaceSubstringOptions(old, new))
        values[fits] = _floats(digits)
    return values


def are_among(cells: pa.ChunkedArray, words: Collection[str]) -> np.ndarray:
    return _matching(cells, f"(?i)^({'|'.join(map(re.escape, words))})$")


def trimmed(cells: pa.ChunkedArray) -> pa.ChunkedArray:
    return pc.call_function("utf8_trim", [cells], pc.TrimOptions(" \t\n\xa0\u202f\u200b\ufeff"))


def _matching(cells: pa.ChunkedArray, pattern: str) -> np.ndarray:
    return pc.call_function("match_substring_regex", [cells], pc.MatchSubstringOptions(pattern)).to_numpy()


def _floats(cells: pa.ChunkedArray) -> np.ndarray:
    return np.array(cells.cast(pa.float64()).to_numpy())
