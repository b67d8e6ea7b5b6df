"""Text tables: commas, semicolons, tabs, bars or spaces."""

import csv
import re
from collections.abc import Collection, Iterable, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import TextIO

from ..errors import MOST_SHOWN, InputError, Problems
from .header import Grid, gather, likeness, no_header
from .options import MOST_LINE_LENGTH, MOST_TITLE_ROWS, ReadOptions
from .text import find_encoding, open_text

_SEPARATORS = ",;\t| "
# Under a title: two codes, the first and last year, and the first and last age. Or, in its index, a code and files.
_LOWESTOFT = re.compile(
    r"[^\n]*\n *\d[ \t,]+\d\d?[^\n]*\n *(19|20)\d\d[ \t,]+(19|20)\d\d\b[^\n]*\n"
    r" *\d\d?[ \t,]+\d\d?\b[^\n]*\n *[1-5][\s,]*\n"
    r"|[^\n]*\n *[12]\s*\n(\S+\.(dat|txt)\s*\n){8}",
    re.I,
)


def read_delimited(path: Path, known: Collection[str], options: ReadOptions) -> Grid:
    with open_text(path, find_encoding(path, options)) as file:
        lines = _lines(path.name, file)
        top = list(islice(lines, MOST_TITLE_ROWS))
        if _LOWESTOFT.match("".join(line[:200].rstrip("\n") + "\n" for line in top[:12])):
            raise InputError(
                f"{path.name}: this is a Lowestoft (VPA suite) file, which holds an assessment's input and not its "
                "result. Give the assessed stock instead: an FLStock saved from R, or a Stock Synthesis Report.sso."
            )
        start, separator = _find_header(path.name, top, known)
        rows = _rows(path.name, chain(top[start:], lines), separator, start)
        _, headings = next(rows)
        first = list(islice(rows, 20))
        quoted = all(line.startswith('"') for line in top[start : start + 2])
        if (quoted or separator != ",") and _have_row_names([row for _, row in first], len(headings)):
            headings = ["", *headings]
        numbers, cells = gather(path.name, _fitted(path.name, chain(first, rows), headings), len(headings))
    return Grid(path.name, start + 1, headings, numbers, cells, separator)


def _lines(source: str, file: TextIO) -> Iterator[str]:
    for number, line in enumerate(iter(lambda: file.readline(MOST_LINE_LENGTH), ""), 1):
        if len(line) == MOST_LINE_LENGTH:
            raise InputError(f"{source}, line {number}: longer than the limit of {MOST_LINE_LENGTH:,} characters.")
        # Ctrl-Z ends files from old Windows programs.
        yield line.rstrip("\x1a")


def _find_header(source: str, top: list[str], known: Collection[str]) -> tuple[int, str]:
    """Return the index of the line that is most like the header, and the separator that makes it so."""
    best, found = 0, None
    # Spaces come last, since a title such as "Stock biomass and price" would pass for a header.
    for separators in (_SEPARATORS[:-1], " "):
        for index, line in enumerate(top):
            for separator in [mark for mark in separators if mark in line] or separators[0]:
                try:
                    row = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
                except csv.Error:
                    continue
                if (score := likeness(row, known)) > best:
                    best, found = score, (index, separator)
                    if 2 * score > len(row) > 2 and known:
                        return found
        if found:
            return found
    raise no_header(source, known, not "".join(top).strip())


def _rows(source: str, lines: Iterable[str], separator: str, before: int) -> Iterator[tuple[int, list[str]]]:
    """Yield each row that isn't blank, with the line on which it starts."""
    # A quote that is never closed swallows the blank line added here, and so shows as a cell of several lines.
    reader = csv.reader(chain(lines, ["\n", "\n"]), delimiter=separator, skipinitialspace=True)
    line = before + 1
    try:
        for row in reader:
            following = before + reader.line_num + 1
            if following > line + 1 and _swallows_rows(row, separator):
                raise csv.Error
            if row and (row[0].strip() or "".join(row).strip()):
                yield line, row
            line = following
    except csv.Error:
        raise InputError(f'{source}, line {line}: a quotation mark (") is opened and not closed.') from None


def _swallows_rows(row: list[str], separator: str) -> bool:
    """Tell a runaway quotation from a note with a line break: it holds whole rows, or runs to the end."""
    return any(cell.endswith("\n\n") or cell.count(separator) >= max(len(row) - 1, 1) for cell in row if "\n" in cell)


def _have_row_names(rows: list[list[str]], width: int) -> bool:
    """R's write.table numbers its rows without giving that column a heading."""
    numbered = all(len(row) == width + 1 and row[0].isdigit() for row in rows)
    return numbered and len({row[0] for row in rows}) == len(rows) and any(row[-1].strip() for row in rows)


def _fitted(source: str, rows: Iterable[tuple[int, list[str]]], headings: list[str]) -> Iterator[tuple[int, list[str]]]:
    """Yield rows as wide as the header. One with values too few or too many may have slipped sideways: refuse it."""
    width = len(headings)
    named = max(place for place, heading in enumerate(headings, 1) if heading.strip())
    problems = Problems()
    for line, row in rows:
        if len(row) == width:
            yield line, row
        elif len(row) >= named and not "".join(row[width:]).strip():
            yield line, (row + [""] * width)[:width]
        elif not row[0].startswith("#"):
            mend = (
                "Put quotation marks around any name or number that holds the separator, such as a decimal comma."
                if len(row) > width
                else "Give empty cells their separators too, or remove the line if it is a note."
            )
            problems.append(
                f"{source}, line {line}: the header has {named} columns but this row has {len(row)}. {mend}"
            )
            if len(problems) >= MOST_SHOWN:
                break
    problems.raise_any()
