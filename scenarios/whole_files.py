"""Writing so that a crash or a full disk leaves whole files or none."""

import contextlib
import os
import secrets
import shutil
import time
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from .errors import require_empty

PARTIAL = ".quotasim-partial"
PAUSES = (0.01, 0.05, 0.1, 0.25, 0.5, 1.0, 1.0)  # seconds between tries at a file that another program holds


def write_whole(path: Path, parts: Iterable[bytes], durable: bool = False) -> None:
    """Write under another name, then rename, so that `path` holds all that it did or all of `parts`.

    `durable` waits for the disk, so that this is true after a power cut too.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    # The leading dot hides it from readers of Parquet datasets, and the ending keeps two writers apart.
    partial = path.with_name(f"{PARTIAL}-{secrets.token_hex(4)}")
    try:
        with partial.open("xb") as file:
            file.writelines(parts)
            if durable:
                file.flush()
                os.fsync(file.fileno())
        if os.access(path, os.W_OK):
            with contextlib.suppress(OSError):  # Some network drives have no permissions to set.
                shutil.copymode(path, partial)
        patiently(lambda: partial.replace(path))
    except OSError as error:
        about_another_file = error.filename is not None and PARTIAL not in str(error.filename)
        if error.errno is None or about_another_file:
            raise
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()


def patiently(change: Callable[[], object]) -> None:
    """Windows lets no file be replaced or deleted while it is open, as in a virus scanner or a synced folder."""
    for pause in PAUSES:
        with contextlib.suppress(PermissionError):
            change()
            return
        time.sleep(pause)
    change()


@contextlib.contextmanager
def filling(folder: Path) -> Iterator[None]:
    """Make a folder, or take an empty one. If filling it fails, leave it as it was, for another try."""
    require_empty(folder)
    is_new = not folder.exists()
    folder.mkdir(parents=True, exist_ok=True)
    try:
        yield
    except BaseException:
        with contextlib.suppress(OSError):
            for path in list(folder.iterdir()):
                path.unlink()
            if is_new:
                folder.rmdir()
        raise
