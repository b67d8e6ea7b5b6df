"""Text and tables for the terminal. Users' names are never markup, and numbers are never cut short."""

import math
import re
import shutil
import textwrap
from collections.abc import Mapping
from numbers import Integral, Real
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

from ..analysis.numerals import decimals_for

if TYPE_CHECKING:
    import pandas as pd

    from ..scenarios.experiments import Results

GAP = 2
NARROWEST_TEXT = 12
_UNGROUPED = ("year", "seed", "replicate")
_RULED = "    \n    \n -- \n" + "    \n" * 5  # rich's sketch of a table: dashes under the headings, and no other line
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def say(text: str = "", error: bool = False) -> None:
    """Print text as it is, bar control characters."""
    typer.echo(_CONTROLS.sub("?", text), err=error)


def print_table(frame: "pd.DataFrame", title: str = "", formats: Mapping[str, str] | None = None) -> None:
    """Print a table without its index. One too wide is printed in parts, each with the leading columns of names.

    `formats` gives columns a format such as ",.2f" or ".0%".
    """
    from rich.box import Box
    from rich.cells import cell_len
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    headings = [_CONTROLS.sub("?", str(name)) for name in frame.columns]
    values = [column.astype(object).where(column.notna(), None).tolist() for _, column in frame.items()]
    is_text = [any(isinstance(value, str) for value in column) for column in values]
    cells = [_cells(name, column, (formats or {}).get(name)) for name, column in zip(headings, values, strict=True)]
    words = [name.replace("_", " ") for name in headings]
    widths = [max(map(cell_len, ["-", *name.split(), *column])) for name, column in zip(words, cells, strict=True)]
    room = shutil.get_terminal_size((120, 24)).columns
    keys = _keys(cells)
    widths = _narrowed(widths, cells, is_text, keys, room)

    say(f"\n{textwrap.fill(title, room)}" if title else "")
    for number, part in enumerate(_parts(widths, keys, room)):
        table = Table(box=Box(_RULED, ascii=True), show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
        for place in part:
            side = "left" if is_text[place] else "right"
            table.add_column(Text(words[place]), justify=side, width=widths[place], overflow="fold")
        for row in zip(*(cells[place] for place in part), strict=True):
            table.add_row(*map(Text, row))
        if number:
            say()
        Console(width=sum(widths[place] + GAP for place in part) + GAP, highlight=False).print(table)


def finish(results: "Results") -> None:
    """Say where the results are. Exit with 1 if runs failed, so that a script notices."""
    if results.folder:
        say(f"\nResults are in {shown_path(results.folder)}")
    if failed := len(results.failures):
        say(f"{failed:,} of the runs failed, and are in no figure above. See failures.csv.", error=True)
        raise typer.Exit(1)


def shown_path(path: Path) -> str:
    here = Path.cwd()
    return str(path.relative_to(here) if path.is_relative_to(here) else path)


def _cells(name: str, values: list[Any], format: str | None) -> list[str]:
    reals = [abs(value) for value in values if isinstance(value, float) and math.isfinite(value) and value]
    decimals = decimals_for(max(reals, default=0.0))

    def spelt(value: Any) -> str:
        if value is None or isinstance(value, bool):
            return {None: "", True: "yes", False: "no"}[value]
        if not isinstance(value, Real):
            return _CONTROLS.sub("?", str(value))
        usual = ".0f" if name in _UNGROUPED else ",.0f" if isinstance(value, Integral) else f",.{decimals}f"
        text = f"{value:{format or usual}}"
        return text.removeprefix("-") if not text.strip("-0.,%") else text

    return [spelt(value) for value in values]


def _keys(cells: list[list[str]]) -> int:
    """Return how many leading columns it takes to tell the rows apart, within reason."""
    keys = 1
    while keys < min(3, len(cells)) and len(set(zip(*cells[:keys], strict=True))) < len(cells[0]):
        keys += 1
    return keys


def _narrowed(widths: list[int], cells: list[list[str]], is_text: list[bool], keys: int, room: int) -> list[int]:
    """Wrap long text at its spaces, if that makes the table fit, or as far as leaves room for figures."""
    least = [
        min(width, max([NARROWEST_TEXT, *(len(word) for cell in column for word in cell.split())])) if text else width
        for width, column, text in zip(widths, cells, is_text, strict=True)
    ]
    if sum(least) + GAP * (len(widths) - 1) > room:
        return [max(low, min(width, room // 2 // keys)) for low, width in zip(least, widths, strict=True)]
    widths = list(widths)
    while sum(widths) + GAP * (len(widths) - 1) > room:
        widths[max(range(len(widths)), key=lambda place: widths[place] - least[place])] -= 1
    return widths


def _parts(widths: list[int], keys: int, room: int) -> list[list[int]]:
    parts = [list(range(keys))]
    for place in range(keys, len(widths)):
        if len(parts[-1]) > keys and sum(widths[each] + GAP for each in parts[-1]) + widths[place] > room:
            parts.append(list(range(keys)))
        parts[-1].append(place)
    return parts
