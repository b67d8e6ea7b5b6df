"""Tables within the terminal's width. Numbers are never cut short."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from rich.cells import cell_len

from .printing import print_sentences, room, say

if TYPE_CHECKING:
    import pandas as pd

    from ..analysis.display.sheets import Sheet

GAP = 2
NAME_WIDTH = 24  # that the first column gets before any other is widened
MOST_REPEATED = 3  # columns of names that start each part of a wide table


def print_table(frame: "pd.DataFrame", title: str = "", formats: Mapping[str, str] | None = None) -> None:
    """Print a frame without its index. `formats` gives columns a format such as ",.2f" or ".0%"."""
    from ..analysis.display.sheets import sheet_of

    print_sheet(sheet_of(frame, title, formats=formats))


def print_sheet(sheet: "Sheet") -> None:
    """Print a table. Text wraps at its spaces to fit, and a table that is still too wide is printed in parts."""
    rows = [[*row, *[""] * (len(sheet.headings) - len(row))] for row in sheet.rows]
    widths = _widths(sheet.headings, rows)
    say()
    print_sentences([sheet.title])
    for number, part in enumerate(_parts(widths, _repeated(sheet, rows))):
        if number:
            say()
        _print_row(sheet, sheet.headings, part, widths, at_foot=True)
        for row in [["-" * width for width in widths], *rows]:
            _print_row(sheet, row, part, widths)
    print_sentences([sheet.note])


def _print_row(sheet: "Sheet", row: Sequence[str], part: list[int], widths: list[int], at_foot: bool = False) -> None:
    cells = [_wrapped(row[place], widths[place]) for place in part]
    height, columns = max(map(len, cells)), []
    for place, lines in zip(part, cells, strict=True):
        blank = [""] * (height - len(lines))
        lines = blank + lines if at_foot else lines + blank
        columns.append([_padded(line, widths[place], sheet.is_left(place)) for line in lines])
    for line in zip(*columns, strict=True):
        say((" " * GAP).join(line).rstrip())


def _wrapped(text: str, width: int) -> list[str]:
    indent = " " * (len(text) - len(text.lstrip()))
    return textwrap.wrap(text, width, subsequent_indent=indent, break_on_hyphens=False) or [""]


def _padded(text: str, width: int, left: bool) -> str:
    spaces = " " * (width - cell_len(text))
    return text + spaces if left else spaces + text


def _span(widths: list[int]) -> int:
    return sum(widths) + GAP * (len(widths) - 1)


def _widths(headings: Sequence[str], rows: list[list[str]]) -> list[int]:
    """Give each column its longest word, then share the room left among cells, and after them among headings."""
    columns, most = list(zip(headings, *rows, strict=True)), room()
    widths = [max(cell_len(word) for cell in column for word in [" ", *cell.split()]) for column in columns]
    cells = [max(map(cell_len, column[1:]), default=0) for column in columns]
    phrases = [max(map(cell_len, heading.replace(", ", ",\n").split("\n"))) for heading in headings]
    widths[0] += 2  # for an indent
    names = min(cells[0], NAME_WIDTH)
    if _span(widths) > most:  # It is printed in parts anyway.
        return [max(widths[0], names), *widths[1:]]
    for wanted in ([names, *cells[1:]], cells, phrases):
        while _span(widths) < most and (short := [place for place, w in enumerate(widths) if w < wanted[place]]):
            widths[min(short, key=lambda place: widths[place])] += 1
    return widths


def _repeated(sheet: "Sheet", rows: list[list[str]]) -> int:
    """Return how many leading columns of names it takes to tell the rows apart."""
    count = 1
    while count < min(sheet.names, MOST_REPEATED) and len({tuple(row[:count]) for row in rows}) < len(rows):
        count += 1
    return count


def _parts(widths: list[int], repeated: int) -> list[list[int]]:
    """Return the columns of each part of a table, so that each part fits."""
    parts = [list(range(repeated))]
    for place in range(repeated, len(widths)):
        if len(parts[-1]) > repeated and _span([widths[each] for each in [*parts[-1], place]]) > room():
            parts.append(list(range(repeated)))
        parts[-1].append(place)
    return parts
