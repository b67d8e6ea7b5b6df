"""A scenario in memory: its settings as a mapping, and its tables as DataFrames."""

import contextlib
import re
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from ...errors import InputError, Problems, suggest
from ..tables import ReadOptions, Source, read_table
from .cells import Frames, empty_frame, read_cells
from .overrides import with_settings
from .schema import SCHEMAS
from .settings import FORMAT, flatten
from .values import plain_value


class GivenSettings:
    """What a SettingsFile is to scenario.toml."""

    def __init__(self, settings: Mapping[str, Any] | None) -> None:
        document = plain_value(settings)
        if document is None or (
            isinstance(document, list) and not document
        ):  # R's empty list cannot say that it has names.
            document = {}
        if not isinstance(document, dict):
            raise InputError('The settings must be given by name, such as {"years": 5, "regime.trade": "none"}.')
        self.events, self.regimes = (document.pop(kind, None) or [] for kind in ("events", "regimes"))
        self.given = {"format": FORMAT} | with_settings({}, flatten(document))
        if self.given["format"] != FORMAT:
            raise InputError(f"the settings: format is {self.given['format']!r}, and this quotasim reads {FORMAT}.")

    def where(self, key: str) -> str:
        return "the settings"

    def entry_lines(self, kind: str) -> list[str]:
        count = len(entries) if isinstance(entries := getattr(self, kind), list) else 0
        return [f"the settings, {kind.removesuffix('s')} {number}" for number in range(1, count + 1)]


def read_given(
    tables: Mapping[str, Source | None], options: ReadOptions, problems: Problems, notes: list[str]
) -> Frames:
    """Return every table of the schema, empty where an optional one is not given."""
    problems += [f'No table is called "{name}".{suggest(name, SCHEMAS)}' for name in tables if name not in SCHEMAS]
    frames = {}
    for name, schema in SCHEMAS.items():
        frames[name] = empty_frame(schema)
        if (source := tables.get(name)) is not None:
            try:
                table = read_table(source, schema.columns, options=options, name=name)
                frames[name] = read_cells(table, schema, problems, notes)
            except InputError as error:
                problems += error.problems
        elif schema.required:
            problems.append(f"The {name} table is missing. {schema.description}")
    return frames


@contextlib.contextmanager
def speaking_of_tables(tables: Mapping[str, Source | None]) -> Iterator[None]:
    """Make faults speak of "the stocks table" where they would of stocks.csv, unless that was a file."""
    in_memory = [name for name in SCHEMAS if isinstance(tables.get(name), pd.DataFrame | None)]
    file = re.compile(rf"\b({'|'.join(in_memory) or '(?!)'})\.csv\b")
    try:
        yield
    except InputError as error:
        raise InputError(*(file.sub(r"the \1 table", problem) for problem in error.problems)) from None
