"""The parts of a folder's tables: where each lies, and whether it is still as it was written.

Each piece of an experiment gives one part to each table. A piece counts once its receipt, unfinished/NUMBER.json, is
written, which is after its parts. At the end, the receipts become checksums.json, and the parts of a CSV table are
joined under its heading.
"""

import contextlib
import itertools
import json
from collections.abc import Iterable
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from .experiment import Piece
from .files import blocks, checksum, write_whole
from .formats import heading
from .manifest import Manifest

UNFINISHED, CHECKSUMS = "unfinished", "checksums.json"
_RECEIPT, _RECEIPTS = TypeAdapter(Piece), TypeAdapter(list[Piece])
_NUMBER = "[0-9]" * 6


class Parts:
    """In a piece that is stored, `tables` holds the size of each part in place of its bytes."""

    def __init__(self, root: Path, manifest: Manifest) -> None:
        self._root, self._manifest = root, manifest
        self.are_csv = manifest.table_format == "csv"

    def path(self, table: str, number: int) -> Path:
        """Return a part's own file, which a CSV part has only while the run is unfinished."""
        if self.are_csv:
            return self._root / UNFINISHED / f"{number:06}-{table}.csv"
        return self._root / table / f"part-{number:06}.parquet"

    def finished_files(self, table: str) -> list[Path]:
        if self.are_csv:
            return [self._root / f"{table}.csv"]
        return sorted((self._root / table).glob(f"part-{_NUMBER}.parquet"))

    def scaffolding(self) -> list[Path]:
        return sorted((self._root / UNFINISHED).glob(f"{_NUMBER}[.-]*"))

    def write(self, piece: Piece) -> None:
        for name, content in piece.tables.items():
            write_whole(self.path(name, piece.number), [content])
        piece.checksums = {name: checksum(content) for name, content in piece.tables.items()}
        piece.tables, piece.columns = {name: len(content) for name, content in piece.tables.items()}, {}
        self.write_receipt(piece)

    def write_receipt(self, piece: Piece) -> None:
        write_whole(self._root / UNFINISHED / f"{piece.number:06}.json", [json.dumps(vars(piece)).encode("ascii")])

    def finish(self, pieces: list[Piece]) -> None:
        """`pieces` are all that there are, in order."""
        for name, types in self._manifest.columns.items() if self.are_csv else ():
            paths = [self.path(name, piece.number) for piece in pieces if name in piece.tables]
            first = heading(types, all(block.isascii() for path in paths for block in blocks(path)))
            write_whole(self._root / f"{name}.csv", itertools.chain([first], *map(blocks, paths)), durable=True)
        receipts = json.dumps([vars(piece) for piece in pieces])
        write_whole(self._root / CHECKSUMS, [receipts.encode("ascii")], durable=True)

    def receipts(self) -> dict[int, Piece]:
        """Return the pieces on record, whatever has become of their parts. A damaged receipt counts for nothing."""
        pieces = []
        if not self._manifest.complete:
            for path in (self._root / UNFINISHED).glob("*.json"):
                with contextlib.suppress(OSError, ValidationError):
                    pieces.append(_RECEIPT.validate_json(path.read_bytes()))
        elif CHECKSUMS in self._manifest.files:
            with contextlib.suppress(OSError, ValidationError):
                pieces = _RECEIPTS.validate_json((self._root / CHECKSUMS).read_bytes())
        pieces.sort(key=lambda piece: piece.number)
        return {piece.number: piece for piece in pieces if self._makes_sense(piece)}

    def content(self, table: str, number: int, pieces: Iterable[Piece]) -> bytes:
        """Return one part, which `damaged` has passed."""
        return next(_read(*place[1:]) for place in self._places(table, pieces) if place[0].number == number)

    def damaged(self, table: str, pieces: Iterable[Piece]) -> list[int]:
        """Return the pieces whose part of a table is not as it was written."""
        numbers = []
        for piece, path, start, size in self._places(table, pieces):
            content = _read(path, start, size)
            written = piece.checksums.get(table)  # Version 0.1.0 kept only sizes.
            if len(content) != piece.tables[table] or written not in (None, checksum(content)):
                numbers.append(piece.number)
        return numbers

    def has_its_frame(self, table: str, pieces: Iterable[Piece]) -> bool:
        """Whether a finished table has nothing besides its parts, bar the heading of a CSV file."""
        places = self._places(table, pieces)
        if not self.are_csv:
            return set(self.finished_files(table)) <= {path for _, path, _, _ in places}
        path, first = self._root / f"{table}.csv", self._heading(table)
        size = len(first) + sum(piece.tables[table] for piece, *_ in places)
        return _read(path, 0, len(first)) == first and path.stat().st_size == size

    def split(self, table: str, pieces: Iterable[Piece]) -> None:
        """Give each part of a finished CSV table its own file again."""
        for piece, path, start, size in self._places(table, pieces):
            write_whole(self.path(table, piece.number), [_read(path, start, size)])

    def _places(self, table: str, pieces: Iterable[Piece]) -> list[tuple[Piece, Path, int, int]]:
        """Return each piece that has a part of the table, with its file, start and size; -1 is to the file's end."""
        holding = sorted((piece for piece in pieces if table in piece.tables), key=lambda piece: piece.number)
        if not (self.are_csv and self._manifest.complete):
            return [(piece, self.path(table, piece.number), 0, -1) for piece in holding]
        sizes = [piece.tables[table] for piece in holding]
        starts = itertools.accumulate(sizes, initial=len(self._heading(table)))
        return list(zip(holding, itertools.repeat(self._root / f"{table}.csv"), starts, sizes, strict=False))

    def _heading(self, table: str) -> bytes:
        """Return the line that a finished CSV file should start with, with a byte-order mark if it has one."""
        marked = heading(self._manifest.columns[table], plain_text=False)
        is_marked = _read(self._root / f"{table}.csv", 0, 3) == marked[:3]
        return marked if is_marked else heading(self._manifest.columns[table], plain_text=True)

    def _makes_sense(self, piece: Piece) -> bool:
        sized = all(isinstance(size, int) and size >= 0 for size in piece.tables.values())
        return sized and piece.rows.keys() == piece.tables.keys() <= self._manifest.columns.keys()


def _read(path: Path, start: int, size: int) -> bytes:
    try:
        with path.open("rb") as file:
            file.seek(start)
            return file.read(min(size, path.stat().st_size))
    except FileNotFoundError:
        return b""
