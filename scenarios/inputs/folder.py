"""A scenario on disk: scenario.toml, and tables as CSV files or as the sheets of one workbook."""

import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
import tomli_w

from ..errors import InputError, Problems, suggest
from ..tables import ReadOptions, column_name, read_table, read_text, sheet_names, write_csv, write_workbook
from ..whole_files import write_whole
from .cells import Frames, absent_frame, is_blank, read_cells
from .regimes import Regime
from .schema import SCHEMAS
from .settings import FORMAT, flatten, nest

EXAMPLES = Path(__file__).parents[1] / "examples"
SETTINGS_FILE, WORKBOOK = "scenario.toml", "tables.xlsx"
MOST_SETTINGS_BYTES = 1_000_000
MOST_NESTING = 20
# A text that is never closed runs to the end, so that no part of the file is searched twice.
_TEXT_OR_COMMENT = re.compile(
    r'"""(?:[^\\]|\\.?)*?(?:"{3,5}|\Z)' r"|'''.*?(?:'{3,5}|\Z)" r'|"(?:[^"\\\n]|\\.)*+"?' r"|'[^'\n]*'?|#[^\n]*", re.S
)


class Event(NamedTuple):
    """Overrides that take effect at the start of a year, and stay."""

    year: int
    overrides: dict[str, Any]
    where: str

    def place(self, key: str) -> str:
        """Return the start of a message about one of its keys."""
        return self.where


def examples() -> list[str]:
    """Return the names of the built-in scenarios."""
    return sorted(path.parent.name for path in EXAMPLES.glob(f"*/{SETTINGS_FILE}"))


def locate(source: str | Path) -> Path:
    """Return the settings file of a folder, of a built-in, or the file itself. A folder comes before a built-in."""
    try:
        path = Path(source).expanduser()
        for candidate in (path / SETTINGS_FILE, path, EXAMPLES / str(source) / SETTINGS_FILE):
            if candidate.is_file():
                return candidate
        if path.is_dir():
            raise InputError(f"{source}: no {SETTINGS_FILE} in this folder. `quotasim new FOLDER` starts a scenario.")
    except (OSError, ValueError, RuntimeError) as error:
        if isinstance(error, InputError):
            raise
    raise InputError(f'No scenario folder or built-in "{source}".{suggest(str(source), examples())}')


class SettingsFile:
    """The dotted keys of scenario.toml, its events and regimes, and the line on which each stands."""

    def __init__(self, path: Path) -> None:
        self.name, text = path.name, read_text(path, most_bytes=MOST_SETTINGS_BYTES)
        self._lines = text.splitlines()
        try:
            if _has_long_key(text):
                raise RecursionError
            document = tomllib.loads("\n".join(self._lines))
            if _depth(document) > MOST_NESTING:
                raise RecursionError
        except RecursionError:
            raise InputError(f"{self.name}: values are nested more than {MOST_NESTING} deep.") from None
        except ValueError as error:
            place = re.search(r" \(at line (\d+).*\)", str(error))
            why = str(error).replace(place[0], "") if place else str(error)
            start = f"{self.name}, line {place[1]}" if place else self.name
            raise InputError(f'{start}: {why}. Write key = value, with text in "quotes" and a decimal point.') from None
        self.events, self.regimes = document.pop("events", []), document.pop("regimes", [])
        self.given = flatten(document)
        version = self.given.get("format")
        if version is None:
            raise InputError(f"{self.name}, line 1: the format is not stated. Start the file with format = {FORMAT}.")
        if version != FORMAT:
            raise InputError(f"{self.where('format')}: format is {version!r}, and this quotasim reads format {FORMAT}.")

    def where(self, key: str) -> str:
        section = ""
        for number, line in enumerate(self._lines, 1):
            if heading := re.match(r"\s*\[+([^\]]*)\]", line):
                section = heading[1].strip() + "."
            elif "=" in line and f"{key}.".startswith(section + line.partition("=")[0].strip().replace('"', "") + "."):
                return f"{self.name}, line {number}"
        return self.name

    def entry_lines(self, kind: str) -> list[str]:
        starts = [n for n, line in enumerate(self._lines, 1) if re.match(rf"\s*\[\[\s*{kind}\s*\]\]", line)]
        return [f"{self.name}, line {number}" for number in starts]


def _has_long_key(text: str) -> bool:
    """Python's reader takes time and memory with the square of a dotted key's length, so it must not meet one."""
    keys = re.findall(r"[\w\-. \t]+", _TEXT_OR_COMMENT.sub("x", text))
    return any(key.count(".") > MOST_NESTING for key in keys)


def _depth(value: Any) -> int:
    inner = value.values() if isinstance(value, dict) else value if isinstance(value, list) else None
    return 0 if inner is None else 1 + max(map(_depth, inner), default=0)


def read_frames(folder: Path, options: ReadOptions, problems: Problems, warnings: list[str]) -> dict[str, pd.DataFrame]:
    """Return every table of the schema, empty where an optional one is absent."""
    found: dict[str, tuple[Path, str | None]] = {}
    files = sorted(path for path in folder.iterdir() if path.is_file() and not path.name.startswith(("~$", ".")))
    for path in files:
        suffix = path.suffix.lower()
        for sheet in sheet_names(path) if suffix == ".xlsx" else [None] if suffix == ".csv" else []:
            own_file = column_name(path.stem) in SCHEMAS  # stocks.csv, or stocks.xlsx whatever its sheet is called
            name, label = column_name(path.stem if own_file or sheet is None else sheet), path.name
            if name in found and not (own_file and found[name][0] == path):
                problems.append(f"{label}: the table {name} is also in {found[name][0].name}. Keep one.")
            elif name in SCHEMAS:
                found[name] = (path, None if own_file else sheet)
            elif "Did you mean" in (hint := suggest(name, SCHEMAS)):
                warnings.append(f'{label}: no table is called "{name}", so it is not read.{hint}')
    frames = {}
    for name, schema in SCHEMAS.items():
        frames[name] = absent_frame(name)
        if name in found:
            try:
                table = read_table(found[name][0], schema.columns, sheet=found[name][1], options=options)
                frames[name] = read_cells(table, schema, problems, warnings)
            except InputError as error:
                problems += error.problems
        elif schema.required:
            problems.append(f"{name}.csv is missing from {folder}. {schema.description}")
    return frames


def as_given(frames: Frames) -> dict[str, pd.DataFrame]:
    """Return the tables that have rows, without their empty columns."""
    tables = {}
    for name, frame in frames.items():
        schema = SCHEMAS[name]
        if len(frame) or schema.required:
            columns = [
                c for c in schema.columns.values() if (c.required and not c.models) or not is_blank(frame[c.name]).all()
            ]
            whole = {column.name: "Int64" for column in columns if column.kind in ("whole", "flag")}
            tables[name] = frame[[column.name for column in columns]].astype(whole)
    return tables


def write_folder(
    folder: Path, given: Mapping[str, Any], events: list[Event], regimes: list[Regime], frames: Frames, workbook: bool
) -> None:
    """The settings go last, so that a folder whose writing was broken off is no scenario."""
    document = nest({key: value for key, value in given.items() if value is not None and not key.startswith("files.")})
    text = tomli_w.dumps(document)
    entries = [("events", {"year": event.year}, event.overrides) for event in events]
    for kind, heading, keys in [*entries, *(("regimes", {"name": each.name}, each.overrides) for each in regimes)]:
        overrides = {key: "" if value is None else value for key, value in keys.items()}
        text += f"\n[[{kind}]]\n{tomli_w.dumps(heading)}\n[{kind}.set]\n{tomli_w.dumps(overrides)}"
    tables = as_given(frames)
    if workbook:
        write_workbook(tables, folder / WORKBOOK)
    else:
        for name, table in tables.items():
            write_csv(table, folder / f"{name}.csv")
    write_whole(folder / SETTINGS_FILE, [text.encode("utf-8")])
