"""The sections of a Report.sso."""

import re
from collections.abc import Container, Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from .....scenarios.errors import InputError
from .....scenarios.tables import ReadOptions, read_text
from .....scenarios.tables.unpacking import first_bytes

# Older headings, in lower case, and the newest for the same things.
_RENAMED = {
    "year": "yr",
    "gender": "sex",
    "submorph": "platoon",
    "name": "fleet_name",
    "age": "int_age",
    "spawn_bio": "spawnbio",
    "adjusted": "bias_adjusted",
    "bias_adj": "bias_adjusted",
}
_TEXT = ("era", "beg/mid", "factor", "label", "fleet_name", "type")
_LINES_TO_HEADER = 100
_NUMBER = r"[-+]?\d+\.?\d*(?:e[+-]?\d{1,3})?"
_VERSION = re.compile(r"(?:V|Version_number: *)(\d\.\d\d)")
_OTHER_FILES = {
    "Composition_Database": "CompReport.sso",
    "#_SS_summary|#_LIKELIHOOD": "ss_summary.sso",
    "active-i active-j": "covar.sso",
    "#_StartYr|#_styr": "data file",
    "#_N_Growth_Patterns": "control file",
}


def is_report(path: Path) -> bool:
    start = first_bytes(path, 2000).replace(b"\0", b"")  # PowerShell saves text as UTF-16.
    return b"Stock_Synthesis" in start or b"#V3." in start[:10] or ".sso" in path.name.lower()


class ReportFile:
    def __init__(self, path: Path, options: ReadOptions) -> None:
        self.source = path.name
        self.text = read_text(path, options)
        version = _VERSION.search(self.text[:2000])
        if not version:
            raise InputError(f"{self.source}, line 1: this is not a Report.sso from Stock Synthesis 3.24 or 3.30.")
        self.version = float(version[1])
        if self.version < 3.24:
            raise InputError(f"{self.source}: it is from Stock Synthesis {version[1]}. Only 3.24 and later are read.")
        if not self.has("PARAMETERS|TIME_SERIES"):
            other = next((name for mark, name in _OTHER_FILES.items() if re.search(mark, self.text)), None)
            what = f"Stock Synthesis's {other}" if other else "another of Stock Synthesis's files, or it is cut short"
            raise InputError(f"{self.source}: this is {what}. Give the run's whole Report.sso.")

    def find(self, pattern: str) -> re.Match[str] | None:
        """Return the first match at the start of a line, which some versions indent."""
        return re.search(rf"\n *(?:{pattern})", self.text)

    def has(self, pattern: str) -> bool:
        return self.find(pattern) is not None

    def numbers(self, label: str) -> list[float]:
        """Return the numbers that follow `label`."""
        found = self.find(rf"(?:{label}):?((?:[ \t]+{_NUMBER})+)\s")
        return [float(word) for word in found[1].split()] if found else []

    def number(self, label: str, otherwise: float = np.nan) -> float:
        return next(iter(self.numbers(label)), otherwise)

    def parameters(self) -> dict[str, float]:
        """Return the model's parameters by label, in their order."""
        table = self.table("PARAMETERS", "num", "label", "value")
        return dict(zip(table["label"], table["value"], strict=True))

    def table(self, section: str, *columns: str, years: Container[int] | None = None) -> pd.DataFrame:
        """Return the table under the heading `section` whose header has `columns`. Ages are columns 0, 1, ..."""
        if (table := self.table_if_any(section, *columns, years=years)) is None:
            raise InputError(
                f"{self.source}: no {section} table. Either the file is cut short, or the run left that table out: "
                "run it again with detailed output (1) in starter.ss."
            )
        return table

    def table_if_any(self, section: str, *columns: str, years: Container[int] | None = None) -> pd.DataFrame | None:
        for heading in re.finditer(rf"\n *{section}(?![A-Z0-9]|_[A-Z0-9]).*\n", self.text):
            lines = (line[0].split() for line in re.compile(r".*\n").finditer(self.text, heading.end()))
            for _, words in zip(range(_LINES_TO_HEADER), lines, strict=False):
                header = [_RENAMED.get(word.lower(), word.lower()) for word in words]
                if set(columns) <= set(header):
                    return _frame(header, list(_rows(lines, header, years)))
        return None


def _rows(lines: Iterator[list[str]], header: list[str], years: Container[int] | None) -> Iterator[list[str]]:
    """Yield the rows up to the table's end, only for `years` if given, since most of a long table is history."""
    at = None if years is None else header.index("yr")
    begun = False
    for words in lines:
        # Some versions leave a blank line above SPAWN_RECRUIT's first year.
        if not words and not begun:
            continue
        begun = begun or words[0] not in ("S/Rcurve", "Virg", "Init")
        if words and words[0].startswith("#") and len(words[0]) > 1:
            continue
        if len(words) < min(3, len(header)):
            return
        if at is None or years is None or (at < len(words) and words[at].isdecimal() and int(words[at]) in years):
            yield words[: len(header)] + [""] * (len(header) - len(words))


def _frame(header: list[str], rows: list[list[str]]) -> pd.DataFrame:
    cells = np.array(rows, dtype=object).reshape(-1, len(header))
    columns = {}
    for name, column in zip(header, cells.T, strict=True):
        columns.setdefault(int(name) if name.isdecimal() else name, column if name in _TEXT else _floats(column))
    return pd.DataFrame(columns)


def _floats(cells: np.ndarray) -> np.ndarray:
    try:
        return cells.astype(float)
    except ValueError:
        return pd.to_numeric(pd.Series(cells), errors="coerce").to_numpy(float)
