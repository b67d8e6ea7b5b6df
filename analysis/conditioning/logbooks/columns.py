"""Finding what is needed among a user's own columns."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ....scenarios.errors import InputError, Problems, suggest
from ....scenarios.tables import ReadOptions, Source, Table, column_name, read_table

Headings = Mapping[str, Sequence[str]]
_LARGEST = 1e15


@dataclass
class Columns:
    """A table, read by the part that each column plays. Bad cells gather in `problems`; `unknown` codes are blanks."""

    table: Table
    found: dict[str, str]
    stated: Mapping[str, str]
    problems: Problems = field(default_factory=Problems)
    unknown: Collection[str] = ()

    def __contains__(self, role: str) -> bool:
        return role in self.found

    def require(self, *needs: str) -> None:
        """Refuse a table that lacks any of `needs`, each a role or a choice such as "date or year"."""
        Problems(
            f"{self.table.at_header}: no column for {need}. "
            f"If it has another heading, give --column {need.split()[0]}=HEADING."
            for need in needs
            if not any(role in self for role in need.split(" or "))
        ).raise_any()

    def names(self, role: str) -> "pd.Categorical[Any]":
        """Return a column of names, or several joined, as for fleet=Country+Length."""
        first, *others = (self.table.categories(column) for column in _parts(self.found[role], self.table.columns))
        if not others:
            return first
        codes, distinct = pd.MultiIndex.from_arrays([first, *others]).factorize()
        return pd.Categorical(np.array([" ".join(filter(None, parts)) for parts in distinct], dtype=object)[codes])

    def numbers(self, role: str) -> np.ndarray:
        """Return a column of numbers, all blank if the table lacks it."""
        return self.amounts(self.found.get(role, ""))

    def amounts(self, column: str) -> np.ndarray:
        """The same, by heading. Figures so large or small that sums and ratios would overflow are dealt with here."""
        if column not in self.table.columns and column not in self.found.values():
            return np.full(len(self.table), np.nan)
        values = self.table.numbers(column, self.problems, self.unknown)
        size = np.abs(values)
        for row in np.flatnonzero(size > _LARGEST)[:5]:
            self.problems.append(f"{self.table.where(row)}: {column} is {values[row]:g}, which is impossibly large.")
        values[size < 1 / _LARGEST] = 0.0
        return values

    def years(self) -> np.ndarray:
        years = self.numbers("year")
        for row in np.flatnonzero((years % 1 > 0) | (years < 0) | (years > 9999))[:5]:
            self.problems.append(f"{self.table.where(row)}: {years[row]:g} is not a year.")
        return years


def read_columns(
    source: Source, name: str, headings: Headings, stated: Mapping[str, str], options: ReadOptions
) -> Columns:
    """Read a table. A role is played by the column `stated`, or else by the first of its usual `headings` present."""
    for role in stated:
        if role not in headings:
            raise InputError(f'--column {role}=...: there is no use for a column "{role}".{suggest(role, headings)}')
    chosen = {role: "+".join(map(column_name, heading.split("+"))) for role, heading in stated.items()}
    usual = {role: [role, *others] for role, others in headings.items()}
    known = [*usual, *"+".join(chosen.values()).split("+"), *sum(usual.values(), [])]
    table = read_table(source, [heading for heading in dict.fromkeys(known) if heading], options=options, name=name)
    table.require(*(part for heading in chosen.values() for part in _parts(heading, table.columns)))
    free = set(table.columns) - set(chosen.values())
    present = {role: [heading for heading in names if heading in free] for role, names in usual.items()}
    return Columns(table, {role: names[0] for role, names in present.items() if names} | chosen, stated)


def _parts(heading: str, columns: list[str]) -> list[str]:
    return [heading] if heading in columns else heading.split("+")
