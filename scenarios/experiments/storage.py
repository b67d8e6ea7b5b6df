"""Where pieces go as they finish: memory, or a results folder."""

import tempfile
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path

import pandas as pd
import pyarrow as pa

from ..errors import InputError
from ..scenario import Scenario
from .experiment import Piece
from .faults import ResultsWarning
from .files import is_inside, remove, write_whole
from .formats import decode, empty, whole_csv
from .manifest import MANIFEST, Manifest, read_manifest
from .parts import CHECKSUMS, Parts

INPUTS, SUMMARY = "inputs", "summary"
CASES, FAILURES = "cases.csv", "failures.csv"


class Memory:
    path: Path | None = None

    def __init__(self, manifest: Manifest) -> None:
        self.manifest = manifest
        self.pieces: dict[int, Piece] = {}

    def add(self, piece: Piece) -> None:
        self.pieces[piece.number] = piece

    def finish(self) -> None:
        self._tally()
        self.manifest.complete = True

    def columns(self, table: str) -> list[str]:
        return next(piece.tables[table].column_names for piece in self.pieces.values() if table in piece.tables)

    def parts(self, table: str, columns: list[str]) -> Iterator[pa.Table]:
        """Yield the table in the order of its runs, in at least one part."""
        return (self.pieces[number].tables[table].select(columns) for number in self._holding(table))

    def _tally(self) -> None:
        self.manifest.tally([self.pieces[number] for number in sorted(self.pieces)])

    def _holding(self, table: str) -> list[int]:
        return sorted(number for number, piece in self.pieces.items() if table in piece.rows)


class Folder(Memory):
    def __init__(self, path: Path, manifest: Manifest) -> None:
        super().__init__(manifest)
        self.path = self.root = path
        self.stored = Parts(path, manifest)
        self._waiting: Mapping[str, bytes] = {}
        self._replaced: Folder | None = None
        self._checked: dict[str, list[tuple[int, int]]] = {}  # by table, each file's size and time when last checked

    @classmethod
    def open(cls, path: Path) -> "Folder":
        """Return the folder as it stands. If it is unfinished, only its sound pieces count."""
        folder = cls(path, read_manifest(path))
        folder.pieces = folder.stored.receipts()
        if not folder.manifest.complete:
            folder.discard(folder.damaged())
        return folder

    def prepare(self, tables: list[str], inputs: Mapping[str, bytes], old: "Folder | None") -> None:
        """Get ready to replace any `old` results. Nothing changes until the first piece has finished."""
        cases = pd.DataFrame([{"case": label} | keys for label, keys in self.manifest.cases.items()], dtype=object)
        self._waiting = {f"{INPUTS}/{name}": each for name, each in inputs.items()} | {CASES: whole_csv(cases)[0]}
        self._replaced = old
        self._spare_others(tables, set(old._written()) if old else set())

    def damaged(self) -> set[int]:
        """Return the pieces that have a part which is not as it was written."""
        return {
            number for table in self.manifest.columns for number in self.stored.damaged(table, self.pieces.values())
        }

    def discard(self, numbers: set[int]) -> None:
        self.pieces = {number: piece for number, piece in self.pieces.items() if number not in numbers}
        self._tally()

    def add(self, piece: Piece) -> None:
        if self._waiting:
            self._begin()
        if piece.columns.keys() - self.manifest.columns.keys():
            self.manifest.columns |= piece.columns
            self.write_manifest()
        lacking = self.manifest.columns.keys() - piece.tables.keys()  # An earlier try may have left parts of these.
        remove((self.stored.path(table, piece.number) for table in lacking), self.root)
        self.stored.write(piece)
        super().add(piece)

    def finish(self) -> None:
        if not self.manifest.complete:
            self.file(CHECKSUMS)
            self.stored.finish([self.pieces[number] for number in sorted(self.pieces)])
            self._tally()
            if failures := [failure.model_dump() for failure in self.manifest.failures]:
                write_whole(self.file(FAILURES), [whole_csv(pd.DataFrame(failures))[0]])
            elif FAILURES in self.manifest.files:
                remove([self.root / FAILURES], self.root)
            self.manifest.complete = True
            self.write_manifest()
        remove(self.stored.scaffolding(), self.root)

    def columns(self, table: str) -> list[str]:
        return list(self.manifest.columns[table])

    def parts(self, table: str, columns: list[str]) -> Iterator[pa.Table]:
        types, complete, rows, found = self.manifest.columns[table], self.manifest.complete, 0, False
        if complete:
            paths = self.stored.finished_files(table)
        else:
            paths = [self.stored.path(table, number) for number in self._holding(table)]
        self._check(table, paths)
        for path in paths:
            for part in self.decoded(path, types, columns, headed=complete):
                rows, found = rows + len(part), True
                yield part
        if rows != (written := self.manifest.rows[table]):
            raise InputError(f'{self.root}: the table "{table}" has {rows:,} rows, but {written:,} were written.')
        if not found:
            yield empty(types).select(columns)

    def decoded(self, path: Path, types: Mapping[str, str], columns: list[str], headed: bool) -> Iterator[pa.Table]:
        try:
            yield from decode(path, types, columns, headed)
        except FileNotFoundError:
            raise InputError(f"{path} is missing. Put it back, or run again.") from None
        except MemoryError:
            raise
        except (pa.ArrowException, ValueError, KeyError) as error:
            why = str(error).partition("\n")[0][:150]
            raise InputError(f"{path} is damaged, or has been edited since it was written: {why}") from None

    def file(self, name: str) -> Path:
        """Return the path of a file that is about to be written, and list it as quotasim's."""
        path = self.root / name
        if not is_inside(path, self.root):
            raise InputError(f'"{name}" is not a file within {self.root}.')
        self.require_same_results()
        path.parent.mkdir(parents=True, exist_ok=True)
        if (listed := Path(name).as_posix()) not in self.manifest.files:
            self.manifest.files.append(listed)
            self.write_manifest()
        return path

    def write_manifest(self) -> None:
        write_whole(
            self.root / MANIFEST, [self.manifest.model_dump_json(indent=1).encode("utf-8"), b"\n"], durable=True
        )

    def require_same_results(self) -> None:
        """Results are read when they are used, by which time another run may have overwritten them."""
        if read_manifest(self.root).fingerprints != self.manifest.fingerprints:
            raise InputError(f"{self.root} has been overwritten since these results were opened. Open it again.")

    def _check(self, table: str, paths: list[Path]) -> None:
        """Refuse a table whose parts are damaged. A CSV file may have been edited on purpose, so it earns a warning."""
        state = [(status.st_size, status.st_mtime_ns) for status in (path.stat() for path in paths if path.exists())]
        if self._checked.get(table) == state:
            return
        self.require_same_results()
        pieces, finished = self.pieces.values(), self.manifest.complete
        damaged, mend = self.stored.damaged(table, pieces), "Repeat the command with --resume to make it again."
        if not pieces:
            if finished and CHECKSUMS in self.manifest.files:
                message = f"{self.root / CHECKSUMS} is damaged or missing, so the tables cannot be checked."
                warnings.warn(message, ResultsWarning, stacklevel=2)
        elif self.stored.are_csv and finished:
            if paths[0].exists() and (damaged or not self.stored.has_its_frame(table, pieces)):
                message = f"{paths[0]} has been edited or damaged since it was written. {mend}"
                warnings.warn(message, ResultsWarning, stacklevel=2)
        elif damaged:
            raise InputError(f"{self.stored.path(table, damaged[0])} is damaged or missing. {mend}")
        self._checked[table] = state

    def _begin(self) -> None:
        if old := self._replaced:
            old.manifest.complete = False  # so that a crash halfway leaves nothing that passes for whole results
            old.write_manifest()
            remove(old._written(), self.root)
        self.manifest.files = list(self._waiting)
        self.write_manifest()
        for name, content in self._waiting.items():
            write_whole(self.root / name, [content], durable=True)
        self._waiting, self._replaced = {}, None

    def _written(self) -> Iterator[Path]:
        yield from self.stored.scaffolding()
        for name in self.manifest.columns:
            yield from self.stored.finished_files(name)
        yield from (self.root / name for name in self.manifest.files)

    def _spare_others(self, tables: list[str], ours: set[Path]) -> None:
        wanted = [*(self.root / name for name in [*self._waiting, FAILURES, CHECKSUMS]), *self.stored.scaffolding()]
        wanted += [*(self.root / INPUTS).glob("*.csv"), *(self.root / INPUTS).glob("*.xlsx")]
        for name in tables:
            wanted += self.stored.finished_files(name)
        for path in wanted:
            if path.exists() and path not in ours:
                raise InputError(
                    f"{path} is in the way, and quotasim did not write it. Move it, or choose another folder."
                )


def input_files(scenario: Scenario) -> dict[str, bytes]:
    """Return the files of the scenario, as it would be saved."""
    with tempfile.TemporaryDirectory() as scratch:
        return {path.name: path.read_bytes() for path in sorted(scenario.save(scratch).iterdir())}
