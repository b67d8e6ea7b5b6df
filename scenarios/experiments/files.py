"""Reading, checking and deleting the files of a results folder."""

import contextlib
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path

from ..whole_files import PARTIAL, patiently, write_whole

__all__ = ["blocks", "checksum", "is_inside", "remove", "write_whole"]


def checksum(content: bytes) -> str:
    return f"{zlib.crc32(content):08x}"


def blocks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        yield from iter(lambda: file.read(1 << 22), b"")


def is_inside(path: Path, folder: Path) -> bool:
    return path.parent.resolve().is_relative_to(folder.resolve()) and path.name != ".."


def remove(paths: Iterable[Path], folder: Path) -> None:
    """Delete those of `paths` that are files within `folder`, and the subfolders that this empties."""
    parents = set()
    for path in paths:
        if is_inside(path, folder):
            parents |= {parent for parent in path.parents if folder in parent.parents}
            if path.is_file():
                patiently(path.unlink)
    for parent in sorted(parents, reverse=True):
        with contextlib.suppress(OSError):
            for partial in parent.glob(f"{PARTIAL}*"):
                partial.unlink()
            parent.rmdir()
