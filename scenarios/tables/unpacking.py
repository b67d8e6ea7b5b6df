"""A file's bytes, unpacked if it is compressed, and never more of them than a limit allows."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Generator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..errors import InputError
from .options import MOST_BYTES

_PACKINGS = ((rb"\x1f\x8b", gzip.open), (rb"BZh[1-9]1AY&SY", bz2.open), (rb"\xfd7zXZ\x00", lzma.open))


@contextmanager
def open_bytes(path: Path, most: int = MOST_BYTES) -> Generator[io.BufferedReader]:
    """Open a file, refusing one that is missing, unreadable or too large. Its contents say if it is compressed."""
    try:
        if not path.is_file():
            raise InputError(f"{path}: {'this is not a file' if path.exists() else 'no such file'}.")
        if (size := path.stat().st_size) > most:
            raise InputError(f"{path.name}: {size / 1e6:,.0f} MB is above the limit of {most / 1e6:,.0f} MB.")
        file = path.open("rb")
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Is it open in another program?") from None
    with file:
        unpack = next((unpack for mark, unpack in _PACKINGS if re.match(mark, file.peek(10))), None)
        if unpack is None:
            yield file
        else:
            with unpack(file) as contents:
                yield io.BufferedReader(_Unpacked(contents, path.name, most))


def first_bytes(path: Path, count: int, most: int = MOST_BYTES) -> bytes:
    with open_bytes(path, most) as file:
        return file.read(count)


def read_bytes(path: Path, most: int) -> bytes:
    """Return a whole file. It is measured first, so that one which unpacks past the limit never fills the memory."""
    with open_bytes(path, most) as file:
        while file.read(1 << 20):
            pass
    with open_bytes(path, most) as file:
        return file.read()


class _Unpacked(io.RawIOBase):
    def __init__(self, contents: Any, source: str, most: int) -> None:
        self._contents, self._source, self._most, self._count = contents, source, most, 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            count = self._contents.readinto(buffer)
        except (OSError, EOFError, zlib.error, lzma.LZMAError):
            raise InputError(f"{self._source}: this compressed file is damaged or cut short. Copy it again.") from None
        self._count += count
        if self._count > self._most:
            raise InputError(f"{self._source}: unpacks to more than the limit of {self._most / 1e6:,.0f} MB.")
        return count
