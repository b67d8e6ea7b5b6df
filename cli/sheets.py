"""Printing sentences and ready-made tables within the terminal's width."""

import shutil
import textwrap
from collections.abc import Iterable
from typing import TYPE_CHECKING

from .printing import say

if TYPE_CHECKING:
    from ..analysis.sheets import Sheet

WIDEST = 100


def print_sentences(texts: Iterable[str], mark: str = "") -> None:
    for text in filter(None, texts):
        say(textwrap.fill(text, _room(), initial_indent=mark, subsequent_indent=" " * len(mark)))


def print_remarks(warnings: Iterable[str], notes: Iterable[str]) -> None:
    """Print the scenario's notes, and then the warnings, where they are last to leave the screen."""
    for texts, mark in ((list(notes), "Note: "), (list(warnings), "Warning: ")):
        if texts:
            say()
            print_sentences(texts, mark)


def print_sheet(sheet: "Sheet") -> None:
    """Print a table. Text wraps at its spaces to fit, and a table that is still too wide is printed in parts."""
    rows = [[*row, *[""] * (len(sheet.headings) - len(row))] for row in sheet.rows]
    headings, widths = list(sheet.headings), _widths(sheet, rows)
    say(f"\n{sheet.title}")
    parts = [[0]]
    for place in range(1, len(widths)):
        if len(parts[-1]) > 1 and sum(widths[each] + 2 for each in parts[-1]) + widths[place] > _room():
            parts.append([0])
        parts[-1].append(place)
    for part in parts:
        if part is not parts[0]:
            say()
        rule = ["-" * width for width in widths]
        for number, row in enumerate([headings, rule, *rows]):
            cells = [_wrapped(row[place], widths[place]) for place in part]
            height = max(map(len, cells))
            cells = [[""] * (height - len(c)) + c if number == 0 else c + [""] * (height - len(c)) for c in cells]
            for line in zip(*cells, strict=True):
                sides = (str.ljust if place < sheet.names else str.rjust for place in part)
                say("  ".join(side(c, widths[p]) for side, c, p in zip(sides, line, part, strict=True)).rstrip())
    print_sentences([sheet.note])


def _room() -> int:
    return min(max(shutil.get_terminal_size((WIDEST, 24)).columns, 40), WIDEST)


def _wrapped(text: str, width: int) -> list[str]:
    indent = " " * (len(text) - len(text.lstrip()))
    return textwrap.wrap(text, width, subsequent_indent=indent, break_on_hyphens=False) or [""]


def _widths(sheet: "Sheet", rows: list[list[str]]) -> list[int]:
    """Give each column its longest word, then share the room left among cells, and after them among headings."""
    columns = list(zip(sheet.headings, *rows, strict=True))
    widths = [max(len(word) for cell in column for word in [" ", *cell.split()]) for column in columns]
    widths[0] += 2
    cells = [max(map(len, column[1:]), default=0) for column in columns]
    phrases = [max(map(len, heading.replace(", ", ",\n").split("\n"))) for heading in sheet.headings]
    for wanted in ([min(cells[0], 24), *cells[1:]], cells, phrases):
        while sum(widths) + 2 * len(widths) - 2 < _room():
            short = [place for place, width in enumerate(widths) if width < wanted[place]]
            if not short:
                break
            widths[min(short, key=lambda place: widths[place])] += 1
    return widths
