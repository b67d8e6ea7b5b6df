"""Real TACs, by stock and year."""

from collections.abc import Mapping

import numpy as np

from ....scenarios.errors import suggest
from ....scenarios.tables import ReadOptions, Source, fold
from ..logbooks.columns import read_columns

_HEADINGS = {"stock": ("species",), "year": (), "tac": ("quota", "tonnes")}
EVERY_YEAR = -1


def read_tacs(source: Source, stock_of: Mapping[str, str], options: ReadOptions) -> dict[str, dict[int, float]]:
    """Return tonnes by stock and year, with NaN for no quota.

    `stock_of` gives the scenario's stock for each name that it goes by.
    """
    columns = read_columns(source, "tacs", _HEADINGS, {}, options)
    table, problems = columns.table, columns.problems
    table.require(*(columns.found.get(role, role) for role in ("stock", "tac")))
    columns.unknown, unlimited = ("none",), table.holds(columns.found["tac"], ("none",))
    spelt = {fold(name): stock for name, stock in stock_of.items()}
    years = np.nan_to_num(columns.years(), nan=EVERY_YEAR)
    rows = list(zip(columns.names("stock"), years, columns.numbers("tac"), strict=True))
    if not rows:
        problems.append(f"{table.source} has no rows. Give a stock, year and tac on each.")
    problems.raise_any()
    tacs: dict[str, dict[int, float]] = {}
    for row, (name, year, tonnes) in enumerate(rows):
        if fold(name) not in spelt:
            problems.append(f'{table.where(row)}: no stock "{name}" is landed or assessed.{suggest(name, stock_of)}')
        elif not (tonnes >= 0 or unlimited[row]):
            problems.append(f"{table.where(row)}: tac is empty or negative. Give tonnes, or none for no quota.")
        elif int(year) in (own := tacs.setdefault(spelt[fold(name)], {})):
            problems.append(f'{table.where(row)}: a second TAC for "{name}" in that year. Add them up in one row.')
        else:
            own[int(year)] = float(tonnes)
    problems.raise_any()
    return tacs


def schedule(tacs: Mapping[int, float], first_year: int) -> tuple[float | None, dict[int, float]]:
    """Return the TAC in force in `first_year`, if any, and those of later years. Each stands until the next."""
    until_then = [year for year in tacs if year <= first_year]
    later = {year: tacs[year] for year in sorted(tacs) if year > first_year}
    return (tacs[max(until_then)] if until_then else None), later
