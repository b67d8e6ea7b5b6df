"""The tables of an experiment, in memory or in a folder, and what an analysis made of them."""

import contextlib
import html
import json
import warnings
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property, reduce
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from ...memory import usable_memory
from ..errors import InputError, InputWarning, Problems, suggest
from ..inputs.overrides import is_cell, layered, with_settings
from ..inputs.settings import Settings, check_settings, flatten, setting_fields
from ..recording.columns import TABLES
from ..recording.labels import plain
from ..scenario import Scenario, load
from .claiming import claim
from .experiment import Piece, add_table
from .faults import ResultsWarning, warn_of_faults
from .files import blocks, write_whole
from .fingerprints import FIRST_RELEASE, of_input
from .formats import check_format, compute, empty, whole_csv
from .lock import locked
from .manifest import Failure, Manifest
from .storage import INPUTS, SUMMARY, Folder, Memory, input_files

MOST_PLAIN_ROWS = 20_000_000  # beyond which names are categories, to save memory
PART_ROWS = 50_000


class _NotKept(InputError, AttributeError):
    """So that `hasattr` can ask for a table."""


class Results:
    """What `run` and `open_results` return. Each table kept is a DataFrame attribute, such as `results.stocks`."""

    def __init__(self, store: Memory, scenario: Scenario | None = None) -> None:
        self._store, self._manifest, self._given = store, store.manifest, scenario
        self.folder = store.path
        self.cases, self.replicates = store.manifest.cases, store.manifest.replicates
        self.seed, self.version, self.complete = store.manifest.seed, store.manifest.version, store.manifest.complete
        self.tables = tuple(store.manifest.rows)
        self.uncleared = store.manifest.uncleared  # lease markets, for each case that had any

    def __getattr__(self, name: str) -> pd.DataFrame:
        if name.startswith("_") or name not in (*TABLES, *self.__dict__.get("tables", ())):
            raise AttributeError(f"Results have no attribute {name!r}.")
        frame = self.__dict__[name] = self.read(name)
        return frame

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self.tables})

    def __repr__(self) -> str:
        return f"<Results of {self.caption}; tables {', '.join(self.tables)}>"

    def _repr_html_(self) -> str:
        sizes = pd.DataFrame({"table": self.tables, "rows": [f"{rows:,}" for rows in self._manifest.rows.values()]})
        shown = {"Tables": sizes} | self.summaries | ({"Failures": self.failures} if len(self.failures) else {})
        sections = (
            f"<details{' open' * (place < 2)}><summary>{html.escape(name)}</summary>"
            f"{frame.to_html(index=False, max_rows=20, na_rep='')}</details>"
            for place, (name, frame) in enumerate(shown.items())
        )
        return f"<p><b>Results of {html.escape(self.caption)}</b></p>{''.join(sections)}"

    @property
    def caption(self) -> str:
        """One line on what was run."""
        counts = {"case": len(self.cases), "replicate": self.replicates}
        size = " x ".join(f"{count:,} {name}{'s' * (count > 1)}" for name, count in counts.items())
        failed = f", {len(self._manifest.failures):,} failed" * bool(self._manifest.failures)
        return f"{self.settings.name}: {size}, seed {self.seed}{failed}{', unfinished' * (not self.complete)}"

    @property
    def analysis(self) -> str:
        """The command that made the results, such as "run" or "viability"."""
        return self._manifest.analysis

    @property
    def details(self) -> dict[str, Any]:
        """What the analysis noted besides its tables."""
        return self._manifest.details

    @cached_property
    def summaries(self) -> dict[str, pd.DataFrame]:
        """The analysis's own tables."""
        frames, store = {}, self._store
        for name, types in self._manifest.summaries.items():
            assert isinstance(store, Folder)
            parts = store.decoded(store.root / SUMMARY / f"{name}.csv", types, list(types), headed=True)
            frames[name] = pa.concat_tables([plain(part) for part in parts] or [empty(types)]).to_pandas()
        return frames

    @property
    def failures(self) -> pd.DataFrame:
        """The case, replicate, seed and error of each run that failed, and so has no rows in any table."""
        rows = [failure.model_dump() for failure in self._manifest.failures]
        return pd.DataFrame(rows, columns=pd.Index(Failure.model_fields))

    @cached_property
    def settings(self) -> Settings:
        """The settings before any case's overrides. Unlike `scenario`, they need nothing rebuilt."""
        return self._settings({})

    def settings_of(self, case: str) -> Settings:
        return self._settings(self._overrides(case))

    @cached_property
    def scenario(self) -> Scenario:
        """The scenario before any case's overrides."""
        if self._given is None:
            self._warn_of_edited_inputs()
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            scenario = self._given or load(Path(self.folder or "") / INPUTS)
            return scenario.override({} if scenario.settings.seed == self.seed else {"seed": self.seed})

    def scenario_of(self, case: str) -> Scenario:
        """Return the scenario as a case ran it."""
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            overrides = self._overrides(case)
            if FIRST_RELEASE in self._manifest.fingerprints:  # which applied overrides in turn
                overrides = reduce(layered, ({key: value} for key, value in overrides.items()), {})
            scenario = self.scenario.override(overrides)
            # A saved scenario omits settings that are idle in it, though a case may have woken them.
            saved = flatten(scenario.settings.model_dump())
            for key, value in flatten(self.settings_of(case).model_dump(exclude={"files"})).items():
                with contextlib.suppress(InputError):
                    scenario = scenario.override({} if saved[key] == value else {key: value})
        return scenario

    def read(self, table: str, columns: Iterable[str] | None = None, **where: Any) -> pd.DataFrame:
        """Return part of a table without holding the rest: `read("catches", ["year", "catch"], vessel="trawler 1")`.

        Each keyword names a column, and the value or values to keep.
        """
        parts, size, room = [], 0, usable_memory() / 4
        for part in self._parts(table, columns, where):
            parts.append(part)
            if (size := size + part.get_total_buffer_size()) > room:
                raise InputError(
                    f'The table "{table}" has {self._manifest.rows[table]:,} rows, too many for memory. '
                    "Read some of its columns or cases with Results.read."
                )
        whole = pa.concat_tables(parts)
        return (whole if len(whole) > MOST_PLAIN_ROWS else plain(whole)).to_pandas()

    def read_parts(self, table: str, columns: Iterable[str] | None = None, **where: Any) -> Iterator[pd.DataFrame]:
        """Yield what `read` would return in parts, to sum up a table that memory cannot hold."""
        batch, rows = [], 0
        for part in self._parts(table, columns, where):
            if rows >= PART_ROWS:
                yield plain(pa.concat_tables(batch)).to_pandas()
                batch, rows = [], 0
            batch, rows = [*batch, part], rows + len(part)
        yield plain(pa.concat_tables(batch)).to_pandas()

    def store(
        self, analysis: str, summaries: Mapping[str, pd.DataFrame], details: Mapping[str, Any] | None = None
    ) -> None:
        """Keep an analysis's tables, without their indexes, and any `details` that JSON can hold."""
        self.__dict__["summaries"] = dict(summaries)
        self._manifest.analysis = analysis
        self._manifest.details = json.loads(json.dumps(dict(details or {}), default=lambda value: value.tolist()))
        if isinstance(self._store, Folder):
            self._store.require_same_results()
            self._manifest.summaries = {}
            for name, frame in summaries.items():
                content, types = whole_csv(frame)
                write_whole(self.file(f"{SUMMARY}/{name}.csv"), [content])
                self._manifest.summaries[name] = types
            self._store.write_manifest()

    def file(self, name: str) -> Path:
        """Return the path for a figure or report in the folder, and list it among those that `overwrite` clears."""
        if not isinstance(self._store, Folder):
            raise InputError("These results are in memory. Give them a folder with `save`, or `run(..., output=)`.")
        return self._store.file(name)

    def save(self, folder: str | Path, format: str = "parquet", overwrite: bool = False) -> "Results":
        """Write the results to a folder, and return them as they are there."""
        path = Path(folder).expanduser()
        check_format(format)
        if not self.complete:
            raise InputError(f"{self.folder} is unfinished. Finish it with --resume before saving a copy.")
        if self.folder and path.resolve() == self.folder.resolve():
            raise InputError(f"The results are already in {path}. Choose another folder.")
        if self.folder:
            listed = [Path(name) for name in self._manifest.files if Path(name).parent.name == INPUTS]
            inputs = {name.name: b"".join(blocks(self.folder / INPUTS / name.name)) for name in listed}
        else:
            inputs = input_files(self.scenario)
        fresh = {"complete": False, "table_format": format, "columns": {}, "summaries": {}, "fingerprints": {}}
        manifest = Manifest.model_validate(
            self._manifest.model_dump() | fresh | {"settings": self.settings.model_dump()}
        )
        with locked(path) as confirm_lock:
            copy = claim(path, manifest, list(self.tables), inputs, overwrite, resume=False)
            failures = [failure.model_dump() for failure in self._manifest.failures]
            copy.add(Piece(0, 0, failures=failures, uncleared=self._manifest.uncleared))
            for table in self.tables:
                for part in self._parts(table, None, {}):
                    add_table(piece := Piece(len(copy.pieces), 0), table, part, format)
                    confirm_lock()
                    copy.add(piece)
            copy.finish()
            saved = Results(copy, self._given)
            saved.store(self.analysis, self.summaries, self.details)
        return saved

    def _parts(self, table: str, columns: Iterable[str] | None, where: Mapping[str, Any]) -> Iterator[pa.Table]:
        if table not in self.tables:
            kept = ", ".join(self.tables) or "none"
            raise _NotKept(f'The table "{table}" is not in these results, which have {kept}. See --tables.')
        known = self._store.columns(table)
        wanted = known if columns is None else list(dict.fromkeys(_listed(columns)))
        for name in {*wanted, *where} - set(known):
            if name in TABLES.get(table, ()):
                raise InputError(
                    f'These results were stored before the table "{table}" had the column "{name}". Run them again.'
                )
            raise InputError(f'The table "{table}" has no column "{name}".{suggest(name, known)}')
        values = {name: _listed(given) for name, given in where.items()}
        for case in values.get("case", ()):
            self._overrides(case)
        for part in self._store.parts(table, list(dict.fromkeys([*wanted, *where]))):
            for name, kept in values.items():
                try:
                    part = part.filter(compute.is_in(part[name], pa.array(kept))) if kept else part.slice(0, 0)
                except (pa.ArrowTypeError, pa.ArrowInvalid):
                    raise InputError(f'The column "{name}" cannot hold {where[name]!r}.') from None
            yield part.select(wanted)

    def _warn_of_edited_inputs(self) -> None:
        for name, written in self._manifest.fingerprints.items():
            path = Path(self.folder or "") / INPUTS / name
            is_input = f"{INPUTS}/{name}" in self._manifest.files
            if is_input and (not path.is_file() or of_input(path.read_bytes()) != written):
                message = f"{path} has changed since the run, so it is no longer the input that gave these results."
                warnings.warn(message, ResultsWarning, stacklevel=4)

    def _overrides(self, case: str) -> dict[str, Any]:
        if case not in self.cases:
            raise InputError(f'There is no case "{case}".{suggest(str(case), self.cases)}')
        return self.cases[case]

    def _settings(self, overrides: Mapping[str, Any]) -> Settings:
        given = flatten(self._given.settings.model_dump() if self._given else self._manifest.settings)
        settings = {key: value for key, value in overrides.items() if not is_cell(key)}
        given = with_settings(given | {"seed": self.seed}, settings)
        return check_settings({key: given[key] for key in setting_fields() if key in given}, str, Problems())


def open_results(folder: str | Path | Results) -> Results:
    """Return the results in a folder. Tables are read when they are first used. Open results stay as they are."""
    if isinstance(folder, Results):
        return folder
    store = Folder.open(Path(folder).expanduser())
    if not store.manifest.complete:
        done, runs = sum(piece.runs for piece in store.pieces.values()), store.manifest.runs
        message = f"{folder} is unfinished, with {done:,} of {runs:,} runs. Repeat its command with --resume."
        warnings.warn(message, ResultsWarning, stacklevel=2)
    warn_of_faults(store.manifest)
    return Results(store)


def _listed(given: Any) -> list[Any]:
    return [given] if isinstance(given, str) or not isinstance(given, Iterable) else list(given)
