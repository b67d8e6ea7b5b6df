"""From bytes to text: encodings."""

import codecs
import io
import re
import warnings
from collections.abc import Generator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from ..errors import InputError, InputWarning
from .options import MOST_BYTES, MOST_TEXT_BYTES, UNSTATED, ReadOptions, how_to_state
from .unpacking import first_bytes, open_bytes

_BLOCK = 1 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp932", "cp936", "mac_roman"]


def find_encoding(path: Path, options: ReadOptions, most: int = MOST_BYTES) -> str:
    """Return a file's encoding. What the file itself shows comes before `options`, which may cover many files."""
    start = first_bytes(path, 4096, most)
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    if b"\0" in start:
        even, odd = start[::2].count(0), start[1::2].count(0)
        if max(even, odd) < len(start) / 8 or min(even, odd) > len(start) / 16:
            raise InputError(f"{path.name}: this is not a text file. Save it as CSV or xlsx.")
        return "utf-16-le" if odd > even else "utf-16-be"
    sample = _first_block_not_in_utf8(path, most)
    return "utf-8" if sample is None else options.encoding or _code_page(path, sample)


@contextmanager
def open_text(path: Path, encoding: str, most: int = MOST_BYTES) -> Generator[TextIO]:
    """Open a text file, turning undecodable bytes into a message."""
    try:
        with open_bytes(path, most) as contents, io.TextIOWrapper(contents, encoding) as file:
            yield file
    except UnicodeError:
        raise InputError(
            f"{path.name}: some characters are not {encoding}. Save the file as UTF-8, or state its encoding, "
            f"such as {how_to_state('encoding', 'cp1250')}."
        ) from None


def read_text(path: Path, options: ReadOptions = UNSTATED, most_bytes: int = MOST_TEXT_BYTES) -> str:
    """Return a whole text file, whatever its encoding and line ends."""
    with open_text(path, find_encoding(path, options, most_bytes), most_bytes) as file:
        return file.read()


def _first_block_not_in_utf8(path: Path, most: int) -> bytes | None:
    decoder = codecs.getincrementaldecoder("utf-8")()
    with open_bytes(path, most) as file:
        block = b""
        try:
            while more := file.read(_BLOCK):
                decoder.decode(block := more)
            decoder.decode(b"", final=True)
        except UnicodeDecodeError:
            return block
    return None


def _code_page(path: Path, sample: bytes) -> str:
    """No file records its code page, so say which was taken and show a name as it was read."""
    words = re.findall(rb'[^,;\t"\r\n]*', sample)
    words = list(dict.fromkeys(word for word in words if not word.isascii()))[:200]
    text = b" ".join(words)[:20_000]
    broken = [word for word in words if "\ufffd" in word.decode("utf-8", "replace")]
    if len(re.findall(rb"\xc3[\x80-\xbf]", text)) >= max(text.decode("utf-8", "replace").count("\ufffd"), 1):
        raise InputError(
            f"{path.name} mixes UTF-8 with another encoding, in cells such as {b''.join(broken[:1])[:40]!r}. "
            "Retype them, and save the file as UTF-8."
        )
    encoding = "cp1252"
    # Detection is unreliable on a few names, so it is asked only when the text can't be Western European.
    if re.search(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]", text):
        from charset_normalizer import from_bytes

        if best := from_bytes(text, cp_isolation=_OTHER_CODE_PAGES).best():
            encoding = best.encoding
    examples = ", ".join(f'"{word[:40].decode(encoding, "replace").strip()}"' for word in words[:3])
    warnings.warn(
        f"{path.name} is not UTF-8, so it was read as {encoding}, which gives {examples}. If that is wrong, or to "
        f"confirm it, state the encoding: {how_to_state('encoding', encoding)}.",
        InputWarning,
        stacklevel=2,
    )
    return encoding
