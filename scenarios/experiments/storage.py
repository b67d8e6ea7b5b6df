"""Where pieces go as they finish: memory, or a results folder."""

import itertools
import json
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path

import pandas as pd
import pyarrow as pa

from ..errors import InputError
from ..scenario import Scenario
from .experiment import Piece
from .files import LOCK, PARTIAL, blocks, is_inside, remove, write_whole
from .formats import decode, empty, heading, whole_csv
from .manifest import MANIFEST, Manifest, read_manifest

INPUTS, SUMMARY, UNFINISHED = "inputs", "summary", "unfinished"
CASES, FAILURES = "cases.csv", "failures.csv"
_LITTER = (LOCK, PARTIAL, ".DS_Store", "Thumbs.db", "desktop.ini")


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
    """A piece counts once its receipt, unfinished/NUMBER.json, is written, which is after its tables."""

    def __init__(self, path: Path, manifest: Manifest) -> None:
        super().__init__(manifest)
        self.path = self.root = path
        self._waiting: Mapping[str, bytes] = {}
        self._replaced: Folder | None = None

    @classmethod
    def open(cls, path: Path) -> "Folder":
        folder = cls(path, read_manifest(path))
        if not folder.manifest.complete:
            for receipt in (path / UNFINISHED).glob("*.json"):
                folder._accept(receipt)
            folder._tally()
        return folder

    @classmethod
    def claim(
        cls, path: Path, manifest: Manifest, tables: list[str], inputs: Mapping[str, bytes],
        overwrite: bool, resume: bool,
    ) -> "Folder":  # fmt: skip
        """Return the folder to write to, or refuse. Nothing in it changes until the first piece has finished."""
        folder, old = cls(path, manifest), cls.open(path) if (path / MANIFEST).exists() else None
        if old and resume:
            ours, theirs = manifest.fingerprints, old.manifest.fingerprints
            if changed := [name for name in ours | theirs if ours.get(name) != theirs.get(name)]:
                raise InputError(
                    f"{path} cannot be resumed, because these have changed since it began: {', '.join(changed)}. "
                    "Put them back, or start again with --overwrite or another folder."
                )
            folder = old
        elif old and not overwrite:
            mend = "" if old.manifest.complete else "--resume to finish them, "
            raise InputError(f"{path} already holds results. Add {mend}--overwrite to replace them, or choose another.")
        elif (path / "scenario.toml").exists():
            raise InputError(f"{path} is not empty: it holds a scenario. Give the results a folder of their own.")
        elif not overwrite and any(not each.name.startswith(_LITTER) for each in path.iterdir()):
            raise InputError(f"{path} is not empty, and holds no results. Choose a new or empty folder.")
        else:
            folder._replaced = old
        if not (old and resume and (old.pieces or old.manifest.complete)):
            cases = pd.DataFrame([{"case": label} | keys for label, keys in manifest.cases.items()], dtype=object)
            folder._waiting = {f"{INPUTS}/{name}": each for name, each in inputs.items()} | {CASES: whole_csv(cases)[0]}
            folder._spare_others(tables, set(old._written()) if old else set())
        return folder

    def add(self, piece: Piece) -> None:
        if self._waiting:
            self._begin()
        if piece.columns.keys() - self.manifest.columns.keys():
            self.manifest.columns |= piece.columns
            self.write_manifest()
        sizes = {name: len(content) for name, content in piece.tables.items()}
        for name, content in piece.tables.items():
            write_whole(self._part(name, piece.number), [content])
        piece.tables, piece.columns = sizes, {}
        write_whole(self.root / UNFINISHED / f"{piece.number:06}.json", [json.dumps(vars(piece)).encode("ascii")])
        super().add(piece)

    def finish(self) -> None:
        if not self.manifest.complete:
            for name, types in self.manifest.columns.items() if self._is_csv else ():
                parts = [self._part(name, number) for number in self._holding(name)]
                first = heading(types, all(block.isascii() for part in parts for block in blocks(part)))
                write_whole(self.root / f"{name}.csv", itertools.chain([first], *map(blocks, parts)), durable=True)
            super().finish()
            if failures := [failure.model_dump() for failure in self.manifest.failures]:
                write_whole(self.file(FAILURES), [whole_csv(pd.DataFrame(failures))[0]])
            self.write_manifest()
        remove(self._scaffolding(), self.root)

    def columns(self, table: str) -> list[str]:
        return list(self.manifest.columns[table])

    def parts(self, table: str, columns: list[str]) -> Iterator[pa.Table]:
        types, complete, rows, found = self.manifest.columns[table], self.manifest.complete, 0, False
        if not complete:
            paths = [self._part(table, number) for number in self._holding(table)]
        else:
            paths = [self.root / f"{table}.csv"] if self._is_csv else self._dataset(table)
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
        path.parent.mkdir(parents=True, exist_ok=True)
        if (listed := Path(name).as_posix()) not in self.manifest.files:
            self.manifest.files.append(listed)
            self.write_manifest()
        return path

    def write_manifest(self) -> None:
        write_whole(
            self.root / MANIFEST, [self.manifest.model_dump_json(indent=1).encode("utf-8"), b"\n"], durable=True
        )

    @property
    def _is_csv(self) -> bool:
        return self.manifest.table_format == "csv"

    def _begin(self) -> None:
        if old := self._replaced:
            old.manifest.complete = False  # so that a crash halfway leaves nothing that passes for whole results
            old.write_manifest()
            remove(old._written(), self.root)
        self.manifest.files = list(self._waiting)
        self.write_manifest()
        for name, content in self._waiting.items():
            write_whole(self.root / name, [content])
        self._waiting, self._replaced = {}, None

    def _accept(self, receipt: Path) -> None:
        """Count a piece only if its files are whole, which a power cut may have prevented."""
        try:
            piece = Piece(**json.loads(receipt.read_bytes()))
            if all(self._part(name, piece.number).stat().st_size == size for name, size in piece.tables.items()):
                self.pieces[piece.number] = piece
        except (OSError, ValueError, TypeError, AttributeError):
            return

    def _part(self, table: str, number: int) -> Path:
        if self._is_csv:
            return self.root / UNFINISHED / f"{number:06}-{table}.csv"
        return self.root / table / f"part-{number:06}.parquet"

    def _dataset(self, table: str) -> list[Path]:
        return sorted((self.root / table).glob(f"part-{'[0-9]' * 6}.parquet"))

    def _scaffolding(self) -> list[Path]:
        return sorted((self.root / UNFINISHED).glob(f"{'[0-9]' * 6}[.-]*"))

    def _written(self) -> Iterator[Path]:
        yield from self._scaffolding()
        for name in self.manifest.columns:
            yield from [self.root / f"{name}.csv"] if self._is_csv else self._dataset(name)
        yield from (self.root / name for name in self.manifest.files)

    def _spare_others(self, tables: list[str], ours: set[Path]) -> None:
        wanted = [*(self.root / name for name in [*self._waiting, FAILURES]), *self._scaffolding()]
        wanted += [*(self.root / INPUTS).glob("*.csv"), *(self.root / INPUTS).glob("*.xlsx")]
        for name in tables:
            wanted += [self.root / f"{name}.csv"] if self._is_csv else self._dataset(name)
        for path in wanted:
            if path.exists() and path not in ours:
                raise InputError(
                    f"{path} is in the way, and quotasim did not write it. Move it, or choose another folder."
                )


def input_files(scenario: Scenario) -> dict[str, bytes]:
    """Return the files of the scenario, as it would be saved."""
    with tempfile.TemporaryDirectory() as scratch:
        return {path.name: path.read_bytes() for path in sorted(scenario.save(scratch).iterdir())}
