"""Overrides of cells, applied together so that their order does not matter.

Where two address one cell, the narrower stands: stocks.cod.tac before stocks.*.tac. Only if neither is narrower does
order decide. That earns a warning, as does a narrower one that a reader might take to be replaced by a later.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..errors import MOST_SHOWN, InputError, Problems
from ..tables import fold
from .addresses import Address, Finder, Match, new_row, no_such_row, read_address
from .cells import Frames, check_cells
from .links import link
from .overrides import NOTHING, TIMES
from .schema import SCHEMAS, Column
from .values import is_whole, plain_value

_EITHER = {"catchability": "landings", "landings": "catchability"}  # Filling one of these empties the other.


class _Multiple(float):
    """A factor on the cells as they stand."""


class _Edit(NamedTuple):
    key: str
    address: Address
    cell: float | str


class _Claim(NamedTuple):
    """An override's claim on some rows of one column."""

    key: str
    match: Match
    cell: float | str

    def is_narrower_than(self, other: "_Claim") -> bool:
        ours, theirs = self.match, other.match
        if (ours.rows & ~theirs.rows).any():
            return False
        return ours.rows.sum() < theirs.rows.sum() or ours.exactness > theirs.exactness


def set_cells(
    frames: Frames,
    overrides: Mapping[str, Any],
    where: Callable[[str], str],
    dated: bool,
    problems: Problems,
    notes: list[str],
) -> Frames:
    """Return the frames with the overrides in their cells, adding faults to `problems` and doubts to `notes`."""
    edits, frames, vessels, faults = [], dict(frames), frames["vessels"], len(problems)
    for key, value in overrides.items():
        try:
            edits.append(_read_edit(key, value, where(key), dated))
        except InputError as error:
            problems += error.problems
        if len(problems) > MOST_SHOWN:
            break
    # Fleets are settled first and rows added next, so that a fleet's name and `*` reach all that they will stand for.
    of_fleets = [edit for edit in edits if edit.address.column.name == "fleet"]
    others = [edit for edit in edits if edit.address.column.name != "fleet"]
    _write(frames, of_fleets, Finder(frames, vessels), where, problems, notes)
    grown = _add_rows(frames, others, vessels, where)
    _write(frames, others, Finder(frames, frames["vessels"], vessels), where, problems, notes)
    renamed = grown or any(edit.address.column.kind == "name" for edit in edits)
    return link(frames, problems) if renamed and len(problems) == faults else frames


def _read_edit(key: str, value: Any, where: str, dated: bool) -> _Edit:
    address = read_address(key, where)
    if dated and not address.column.dated:
        raise InputError(
            f"{where}: {address.column.name} describes the start of the run, so an event cannot change it."
        )
    return _Edit(key, address, _cell(address.column, plain_value(value), where))


def _cell(column: Column, value: Any, where: str) -> float | str:
    problems = Problems()
    text = "" if value is None else str(int(value) if is_whole(value) and column.is_text else value).strip()
    if column.is_text or column.kind == "flag":
        cells = np.array(["" if column.kind == "flag" and text.lower() in NOTHING else text], dtype=object)
    else:
        try:
            if text.startswith(TIMES) and math.isfinite(factor := float(text[1:])):
                return _Multiple(factor)
            cells = np.array([math.nan if text.lower() in NOTHING else float(text)])
        except ValueError:
            raise InputError(f'{where}: {column.name} is "{text}", not a number.') from None
    cell = check_cells(column, cells, lambda _: where, problems)[0]
    if column.required and not column.models and (cell == "" or cell != cell):
        problems.append(f"{where}: {column.name} cannot be empty.")
    problems.raise_any()
    return cell


def _add_rows(
    frames: dict[str, pd.DataFrame], edits: list[_Edit], first_vessels: pd.DataFrame, where: Callable[[str], str]
) -> bool:
    """Add the rows that overrides name and that their tables may gain. Return whether there were any."""
    finder, rows = Finder(frames, frames["vessels"], first_vessels), defaultdict(dict)
    for edit in edits:
        if finder.find(edit.address) is None and (row := new_row(edit.address, where(edit.key))) is not None:
            rows[edit.address.schema.name].setdefault(tuple(map(fold, edit.address.parts)), row)
    for table, added in rows.items():
        frames[table] = pd.concat([frames[table], *added.values()], ignore_index=True)
    return bool(rows)


def _write(
    frames: dict[str, pd.DataFrame],
    edits: list[_Edit],
    finder: Finder,
    where: Callable[[str], str],
    problems: Problems,
    notes: list[str],
) -> None:
    claims: dict[tuple[str, str], list[_Claim]] = defaultdict(list)
    for key, address, cell in edits:
        table, column = address.schema.name, address.column.name
        if (match := finder.find(address)) is None:
            if len(problems) <= MOST_SHOWN:
                problems.append(no_such_row(frames, address, where(key)))
            continue
        claims[table, column].append(_Claim(key, match, cell))
        if table == "catch_rates" and column in _EITHER and cell == cell and not isinstance(cell, _Multiple):
            claims[table, _EITHER[column]].append(_Claim(key, match, math.nan))
    for (table, column), rivals in claims.items():
        cells = frames[table][column].to_numpy(copy=True)
        for claim, rows in _settle(rivals, where, notes):
            if isinstance(claim.cell, _Multiple):
                schema = SCHEMAS[table].columns[column]
                cells[rows] = _multiplied(schema, cells[rows], claim.cell, where(claim.key), problems)
            else:
                cells[rows] = claim.cell
        frames[table] = frames[table].assign(**{column: pd.Series(cells, dtype=cells.dtype)})


def _multiplied(column: Column, cells: np.ndarray, factor: float, where: str, problems: Problems) -> np.ndarray:
    """An empty cell stays so, unless it stands for one figure in every row, as that of `multiplier` does."""
    if column.default and not column.models:
        cells = np.where(np.isnan(cells), float(column.default), cells)
    if len(cells) and np.isnan(cells).all():
        problems.append(f"{where}: {column.name} is empty there, so it has no multiple. Give a figure.")
    faults = Problems()
    cells = check_cells(column, factor * cells, lambda _: where, faults)
    problems += faults[:1]
    return cells


def _settle(claims: list[_Claim], where: Callable[[str], str], notes: list[str]) -> list[tuple[_Claim, np.ndarray]]:
    """Return each claim with the rows that it keeps."""
    holder, doubts = np.full(len(claims[0].match.rows), -1), []
    for number, claim in enumerate(claims):
        rows = claim.match.rows.copy()
        for earlier in np.unique(holder[rows & (holder >= 0)]):
            rival, shared = claims[earlier], rows & (holder == earlier)
            if rival.is_narrower_than(claim):
                rows &= ~shared
                winner = earlier
                why = f"the narrower {rival.key} stands, though it comes first. Put it last if so meant"
            elif not claim.is_narrower_than(rival):
                winner, why = number, f"it crosses {rival.key}, and as neither is narrower, the later stands"
            else:
                continue
            if str(rival.cell) != str(claim.cell):
                doubts.append((winner, shared, f"{where(claim.key)}: where two overrides set one cell, {why}."))
        holder[rows] = number
    notes += [doubt for winner, shared, doubt in doubts if (holder[shared] == winner).any()]
    return [(claim, holder == number) for number, claim in enumerate(claims)]
