"""Tables in xlsx workbooks."""

import re
import warnings
import zipfile
from collections.abc import Collection, Generator
from contextlib import contextmanager
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from python_calamine import CalamineWorkbook

from ..errors import InputError, InputWarning, suggest
from .header import Grid, gather, likeness, no_header
from .names import fold
from .options import MOST_SHEET_CELLS, MOST_TITLE_ROWS, MOST_UNPACKED_BYTES
from .unpacking import first_bytes

_ADDRESS = re.compile(rb'<(?:\w+:)?c\s[^>]*?\br="([A-Z]+)(\d+)"')
_ERROR = re.compile(rb'<(?:\w+:)?c\s(?=[^>]*\bt="e")[^>]*?\br="([A-Z]+)(\d+)"')
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell\s[^>]*?\bref="([A-Z]+)(\d+):([A-Z]+)(\d+)"')
_FORMULA = rb"<(?:\w+:)?f\b[^>]*?(?:/>|>[^<]*</(?:\w+:)?f>)"
_UNCALCULATED = re.compile(
    _ADDRESS.pattern.replace(rb"c\s", rb'c\s(?![^>]*\bt="str")')
    + rb"[^>]*>\s*"
    + _FORMULA
    + rb"(?!\s*<(?:\w+:)?(?:v>[^<]|is>))"
)


def is_workbook(path: Path) -> bool:
    """Tell a workbook from a text file by its contents, since names mislead."""
    start = first_bytes(path, 4)
    if start == b"\xd0\xcf\x11\xe0":
        raise InputError(f"{path.name}: this is an old or password-protected workbook. Save it as plain xlsx or CSV.")
    return start == b"PK\x03\x04"


def sheet_names(path: Path) -> list[str]:
    """Return the names of a workbook's sheets, in order."""
    with _opened(path) as (book, _):
        return book.sheet_names


def read_sheet(path: Path, known: Collection[str], sheet: str | None) -> Grid:
    """Read the sheet named, or else the only one that has the known columns."""
    with _opened(path) as (book, archive):
        names = [name for name in book.sheet_names if sheet is None or fold(name) == fold(sheet)]
        if not names:
            raise InputError(f'{path.name}: no sheet "{sheet}".{suggest(sheet or "", book.sheet_names)}')
        found = []
        for name in names:
            source = f"{path.name}, sheet {name}"
            xml = archive.read(_part(archive, name))
            faults = _inspect(source, xml)
            rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            scores = [likeness([_spell(cell) for cell in row], known) for row in rows[:MOST_TITLE_ROWS]]
            found.append((max(scores, default=0), source, scores, rows, faults, _MERGED.findall(xml)))
    score, source, scores, rows, faults, merged = max(found, key=lambda candidate: candidate[0])
    if not score:
        raise no_header(source, known, not rows)
    if len(alike := [name for name, other in zip(names, found, strict=True) if other[0] == score]) > 1:
        raise InputError(f"{path.name}: sheets {', '.join(alike)} all fit. Put the table in a file of its own.")
    for (row, column), fault in faults.items():
        if row < len(rows) and column < len(rows[row]):
            rows[row][column] = fault
    _warn_of_merged_cells(source, merged, scores.index(score) + 1, rows)
    return _grid(source, rows, scores.index(score))


def _warn_of_merged_cells(source: str, merged: list[tuple[bytes, ...]], header_line: int, rows: list[list]) -> None:
    """Merged cells look as if each held the value, but only the first does. A merged title does no harm."""
    within = [
        (b"%b%b:%b%b" % (left, top, right, bottom)).decode()
        for left, top, right, bottom in merged
        if int(bottom) > header_line and header_line <= int(top) <= len(rows) and _column(left) < len(rows[0])
    ]
    if within:
        warnings.warn(
            f"{source}: the cells {', '.join(within[:5])}{' and others' * (len(within) > 5)} are merged, so only the "
            "first has the value and the rest are read as empty. Unmerge them, and fill in each.",
            InputWarning,
            stacklevel=2,
        )


def _grid(source: str, rows: list[list], start: int) -> Grid:
    headings = [_spell(cell) for cell in rows[start]]
    spelt = ((line, [_spell(cell) for cell in row]) for line, row in enumerate(rows[start + 1 :], start + 2))
    lines, cells = gather(source, ((line, row) for line, row in spelt if "".join(row).strip()), len(headings))
    typed = {
        place: np.array([type(rows[line - 1][place]) in (int, float) for line in lines.tolist()], dtype=bool)
        for place in range(len(headings))
    }
    return Grid(source, start + 1, headings, lines, cells, typed=typed)


def _spell(cell: object) -> str:
    return repr(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)


@contextmanager
def _opened(path: Path) -> Generator[tuple[CalamineWorkbook, zipfile.ZipFile]]:
    first_bytes(path, 0)
    try:
        with zipfile.ZipFile(path) as archive, path.open("rb") as file:
            if sum(part.file_size for part in archive.infolist()) > MOST_UNPACKED_BYTES:
                raise InputError(
                    f"{path.name}: unpacks to more than the limit of {MOST_UNPACKED_BYTES / 1e6:,.0f} MB. "
                    "Save the table as CSV."
                )
            if not {"xl/workbook.xml", "[Content_Types].xml", "mimetype"} & set(archive.namelist()):
                raise InputError(f"{path.name}: this is a zip archive, not an xlsx workbook. Unpack it first.")
            archive.getinfo("xl/workbook.xml")
            yield CalamineWorkbook.from_filelike(file), archive
    except (InputError, KeyboardInterrupt, MemoryError, SystemExit):
        raise
    except BaseException as error:  # A damaged file can make the Rust reader panic, which is no Exception.
        raise InputError(f"{path.name}: not an xlsx workbook, or a damaged one. Save it again as xlsx.") from error


def _part(archive: zipfile.ZipFile, name: str) -> str:
    """Return where in the archive a sheet is kept."""
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    sheet = next(sheet for sheet in sheets if sheet.get("name") == name)
    link = next(value for key, value in sheet.items() if key.endswith("}id"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(other.attrib["Target"] for other in links if other.get("Id") == link)
    return target[1:] if target.startswith("/") else f"xl/{target}"


def _inspect(source: str, xml: bytes) -> dict[tuple[int, int], str]:
    """Refuse a sheet too large to lay out, and find the failed formulas, which calamine would give as blanks."""
    letters, last_row = {b"A"}, 0
    for cell in re.finditer(_ADDRESS.pattern + rb"[^>]*(?<!/)>", xml):
        letters.add(cell[1])
        last_row = max(last_row, int(cell[2]))
    last_column = max(letters, key=_column)
    if last_row * (_column(last_column) + 1) > MOST_SHEET_CELLS:
        raise InputError(
            f"{source}: its cells reach to row {last_row} and column {last_column.decode()}, above the limit of "
            f"{MOST_SHEET_CELLS:,} cells. Delete stray cells, or save the table as CSV."
        )
    return {
        (int(cell[2]) - 1, _column(cell[1])): fault
        for pattern, fault in ((_UNCALCULATED, "#UNCALCULATED FORMULA"), (_ERROR, "#ERROR"))
        for cell in pattern.finditer(xml)
    }


def _column(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters))) - 1
