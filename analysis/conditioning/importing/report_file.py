"""The sections of a Stock Synthesis Report.sso, versions 3.24 and 3.30."""

import re
from itertools import takewhile
from pathlib import Path

import numpy as np
import pandas as pd

from ....scenarios.errors import InputError
from ....scenarios.tables import ReadOptions, read_text
from ....scenarios.tables.text import first_bytes

# Version 3.24's headings, in lower case, and 3.30's for the same things.
_RENAMED = {"year": "yr", "gender": "sex", "submorph": "platoon", "name": "fleet_name", "age": "int_age"}
_TEXT = ("era", "beg/mid", "factor", "label", "fleet_name", "type")
_LINES_TO_HEADER = 30


def is_report(path: Path) -> bool:
    return b"Stock_Synthesis" in first_bytes(path, 2000) or path.suffix.lower() == ".sso"


class ReportFile:
    def __init__(self, path: Path, options: ReadOptions) -> None:
        self.source = path.name
        self.text = read_text(path, options)
        if not re.search(r"V3\.(24|30)", self.text[:2000]):
            raise InputError(f"{self.source}, line 1: this is not a Report.sso from Stock Synthesis 3.24 or 3.30.")

    def number(self, pattern: str, otherwise: float | None = None) -> float:
        """Return the number that follows `pattern` at the start of a line."""
        found = re.search(rf"^(?:{pattern}):?\s+(-?\d+\.?\d*(?:e[+-]?\d{{1,3}})?)\s", self.text, re.M | re.I)
        if found:
            return float(found[1])
        if otherwise is None:
            raise InputError(f"{self.source}: no value for {re.findall(r'[A-Za-z_]{4,}', pattern)[0]}. Is it whole?")
        return otherwise

    def has(self, pattern: str) -> bool:
        return re.search(f"^(?:{pattern})", self.text, re.M) is not None

    def table(self, section: str, *columns: str) -> pd.DataFrame:
        """Return the table under the heading `section` whose header has `columns`. Ages are columns 0, 1, ..."""
        for heading in re.finditer(rf"^{section}(?!\w).*\n", self.text, re.M):
            lines = (line[0].split() for line in re.compile(r".*\n").finditer(self.text, heading.end()))
            for _, words in zip(range(_LINES_TO_HEADER), lines, strict=False):
                header = [_RENAMED.get(word.lower(), word.lower()) for word in words]
                if set(columns) <= set(header):
                    rows = takewhile(lambda row: len(row) > 3, lines)
                    return _frame(header, [row[: len(header)] for row in rows if row[0][0] != "#"])
        raise InputError(
            f"{self.source}: no {section} table with the columns {', '.join(columns)}. If the file is whole, run "
            "the assessment again with detailed output switched on in starter.ss."
        )


def _frame(header: list[str], rows: list[list[str]]) -> pd.DataFrame:
    cells = np.array([row + [""] * (len(header) - len(row)) for row in rows], dtype=object).reshape(-1, len(header))
    return pd.DataFrame(
        {
            int(name) if name.isdecimal() else name: column if name in _TEXT else pd.to_numeric(column, errors="coerce")
            for name, column in zip(header, cells.T, strict=True)
        }
    )
