"""Which assessment goes with which landings, when the sources name a stock differently."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np

from ....scenarios.errors import InputError, Problems, suggest
from ....scenarios.tables import ReadOptions, Source, fold, read_table
from .assessment import AssessedStock
from .flr import FlrTable
from .flr_sources import read_stocks
from .stock_synthesis import is_report, read_report

Readers = dict[str, Callable[[int | None], AssessedStock]]


@dataclass
class Names:
    """The scenario's stock for each name in the landings and each assessment, and any TACs stated."""

    landings: dict[str, str] = field(default_factory=dict)
    assessments: dict[str, str] = field(default_factory=dict)
    tacs: dict[str, float] = field(default_factory=dict)

    def stocks(self) -> dict[str, str]:
        """Return the stock for each name that it goes by."""
        known = self.landings | self.assessments
        return known | {stock: stock for stock in known.values()}


def find_assessments(sources: Iterable[tuple[str, Source]], ranges: Source | None, options: ReadOptions) -> Readers:
    """Return a reader for each stock in `sources`. One that holds a single unnamed stock takes the name given."""
    readers: Readers = {}
    any_flr = False
    for given, source in sources:
        name = given or _own_name(source)
        if isinstance(source, str | Path) and is_report(Path(source)):
            where, found = Path(source).name, {name: partial(read_report, Path(source), name, options=options)}
        else:
            table, any_flr = FlrTable(read_stocks(source, name, ranges, options)), True
            where, found = table.source, {stock: partial(table.assessment, stock) for stock in table.names}
            if not found:
                raise InputError(f"{where} has no rows.")
            if given and len(found) == 1:
                found = {given: found[table.names[0]]}
            if given and fold(given) not in map(fold, found):
                raise InputError(f'{where} has no stock "{given}".{suggest(given, found)}')
            found = {stock: reader for stock, reader in found.items() if not given or fold(stock) == fold(given)}
        for stock in found:
            if fold(stock) in map(fold, readers):
                raise InputError(f'{where}: a second assessment called "{stock}". Name each: --assessment NAME=FILE.')
        readers |= found
    if ranges is not None and not any_flr:
        raise InputError("--ranges goes with an FLR table, and none was given.")
    return readers


def _own_name(source: Source) -> str:
    """A stock is named after its file, or after the folder of a file that is just called Report."""
    if not isinstance(source, str | Path):
        return "stock"
    path = Path(source)
    stem = Path(path.stem).stem if path.suffix.lower() in (".gz", ".bz2", ".xz") else path.stem
    return path.absolute().parent.name if fold(stem) == "report" else stem


def match(source: Source | None, landed: list[str] | None, assessed: list[str], options: ReadOptions) -> Names:
    """Match by the table `source`, and otherwise by name. With no `landed` names, every assessment is a stock."""
    names = Names() if source is None else _read(source, landed or [], assessed, options)
    stocks = {fold(stock): stock for stock in [*names.landings.values(), *names.assessments.values()]}
    for name in landed or []:
        names.landings.setdefault(name, stocks.setdefault(fold(name), name))
    for name in assessed:
        stock = stocks.get(fold(name), name if landed is None and source is None else None)
        if stock and name not in names.assessments and stock not in names.assessments.values():
            names.assessments[name] = stock
    if assessed and not names.assessments:
        raise InputError(
            f"No assessment ({', '.join(assessed)}) has the name of a stock in the landings. Match them with --names, "
            "a table with the columns stock, landings and assessment, or name one with --assessment NAME=FILE."
        )
    return names


def _read(source: Source, landed: list[str], assessed: list[str], options: ReadOptions) -> Names:
    known = ("stock", "landings", "assessment", "tac")
    table = read_table(source, known, options=options, name="names")
    table.require("stock")
    names, problems = Names(), Problems()
    for column in set(table.columns) - {*known, "note"}:
        start = table.at_header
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
