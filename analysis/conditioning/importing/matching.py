"""Which assessment goes with which landings, when the sources name a stock differently."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np

from ....scenarios.errors import InputError, Problems, suggest
from ....scenarios.tables import ReadOptions, fold, read_table
from .assessment import AssessedStock
from .flr import FlrTable
from .report_file import is_report
from .stock_synthesis import read_report

Readers = dict[str, Callable[[int | None], AssessedStock]]


@dataclass
class Names:
    """The scenario's stock for each name in the landings and each assessment, and any TACs stated."""

    landings: dict[str, str] = field(default_factory=dict)
    assessments: dict[str, str] = field(default_factory=dict)
    tacs: dict[str, float] = field(default_factory=dict)


def find_assessments(files: Iterable[tuple[str, Path]], ranges: Path | None, options: ReadOptions) -> Readers:
    """Return a reader for each stock in `files`. A file of one unnamed stock takes the name given, or its own."""
    readers: Readers = {}
    any_flr = False
    for given, path in files:
        name = given or (path.absolute().parent.name if fold(path.stem) == "report" else path.stem)
        if is_report(path):
            found: Readers = {name: partial(read_report, path, name, options=options)}
        else:
            table, any_flr = FlrTable(path, name, ranges, options), True
            found = {stock: partial(table.assessment, stock) for stock in table.names}
            if not found:
                raise InputError(f"{table.source} has no rows.")
            if given and fold(given) not in map(fold, found):
                raise InputError(f'{table.source} has no stock "{given}".{suggest(given, found)}')
            found = {stock: reader for stock, reader in found.items() if not given or fold(stock) == fold(given)}
        for stock in found:
            if fold(stock) in map(fold, readers):
                raise InputError(
                    f'{path.name}: a second assessment called "{stock}". Name each: --assessment NAME=FILE.'
                )
        readers |= found
    if ranges and not any_flr:
        raise InputError(f"{ranges.name}: --ranges goes with an FLR table, and none was given.")
    return readers


def match(path: Path | None, landed: list[str] | None, assessed: list[str], options: ReadOptions) -> Names:
    """Match by the table at `path`, and otherwise by name. With no `landed` names, every assessment is a stock."""
    names = _read(path, landed or [], assessed, options) if path else Names()
    stocks = {fold(stock): stock for stock in [*names.landings.values(), *names.assessments.values()]}
    for name in landed or []:
        names.landings.setdefault(name, stocks.setdefault(fold(name), name))
    for name in assessed:
        stock = stocks.get(fold(name), name if landed is None and not path else None)
        if stock and name not in names.assessments and stock not in names.assessments.values():
            names.assessments[name] = stock
    if assessed and not names.assessments:
        raise InputError(
            f"No assessment ({', '.join(assessed)}) has the name of a stock in the landings. Match them with --names, "
            "a table with the columns stock, landings and assessment, or name one with --assessment NAME=FILE."
        )
    return names


def _read(path: Path, landed: list[str], assessed: list[str], options: ReadOptions) -> Names:
    known = ("stock", "landings", "assessment", "tac")
    table = read_table(path, known, options=options)
    table.require("stock")
    names, problems = Names(), Problems()
    for column in set(table.columns) - {*known, "note"}:
        start = f"{table.source}, line {table.header_line}"
        problems.append(f'{start}: no column "{table.heading(column)}" is known here.{suggest(column, known)}')
    stocks = list(table.categories("stock"))
    problems += [f"{table.where(row)}: stock is empty." for row, stock in enumerate(stocks) if not stock]
    for column, among, matched in (("landings", landed, names.landings), ("assessment", assessed, names.assessments)):
        spelt: Mapping[str, str] = {fold(name): name for name in among}
        for row, name in enumerate(table.names(column) if column in table.columns else []):
            if not name or (name == "NA" and "na" not in spelt):
                continue
            if fold(name) not in spelt:
                where = "the base year's landings" if column == "landings" else "the assessments"
                problems.append(f'{table.where(row)}: no "{name}" in {where}.{suggest(name, among)}')
            elif matched.setdefault(spelt[fold(name)], stocks[row]) != stocks[row]:
                problems.append(f'{table.where(row)}: "{name}" is matched to {matched[spelt[fold(name)]]} already.')
            elif column == "assessment" and list(matched.values()).count(stocks[row]) > 1:
                problems.append(f"{table.where(row)}: {stocks[row]} has another assessment already.")
    present = {*names.landings.values(), *names.assessments.values()}
    own_names = set(map(fold, [*landed, *assessed]))
    tacs = table.numbers("tac", problems) if "tac" in table.columns else np.full(len(table), np.nan)
    for row, (stock, tac) in enumerate(zip(stocks, tacs, strict=True)):
        if stock not in present and fold(stock) not in own_names and not problems:
            problems.append(f'{table.where(row)}: "{stock}" is matched to no landings and no assessment.')
        if tac < 0 or (tac >= 0 and names.tacs.setdefault(fold(stock), tac) != tac):
            problems.append(f"{table.where(row)}: tac is {tac:g}, which is negative or not that of an earlier row.")
    problems.raise_any()
    return names
