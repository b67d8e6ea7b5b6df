"""Writing so that a crash leaves whole files or none, and so that two runs never share a folder."""

import contextlib
import os
import platform
import secrets
import shutil
import time
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import psutil

from ..errors import InputError

LOCK, PARTIAL = ".quotasim-lock", ".quotasim-partial"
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
        _patiently(lambda: partial.replace(path))
    except OSError as error:
        about_another_file = error.filename is not None and PARTIAL not in str(error.filename)
        if error.errno is None or about_another_file:
            raise
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()


def _patiently(change: Callable[[], object]) -> None:
    """Windows lets no file be replaced or deleted while it is open, as in a virus scanner or a synced folder."""
    for pause in PAUSES:
        with contextlib.suppress(PermissionError):
            change()
            return
        time.sleep(pause)
    change()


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
                _patiently(path.unlink)
    for parent in sorted(parents, reverse=True):
        with contextlib.suppress(OSError):
            for partial in parent.glob(f"{PARTIAL}*"):
                partial.unlink()
            parent.rmdir()


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Hold a folder, made if need be. One that was made for nothing is taken away again."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Give a folder for the results.")
    is_new, lock = not folder.exists(), folder / LOCK
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except (NotADirectoryError, FileExistsError, PermissionError) as error:
        raise InputError(f"{folder} cannot be made: {error.strerror}. Choose another folder.") from None
    if lock.exists() and not _is_held(lock):
        lock.unlink()
    try:
        file = lock.open("x", encoding="utf-8")
    except FileExistsError:
        raise InputError(f"Another run is writing to {folder}. Wait for it, or choose another folder.") from None
    try:
        with file:
            file.write(_signature(os.getpid()))
        yield
    finally:
        lock.unlink(missing_ok=True)
        if is_new and not any(folder.iterdir()):
            folder.rmdir()


def _signature(pid: int) -> str:
    return f"{pid} {platform.node()} {psutil.Process(pid).name()}"


def _is_held(lock: Path) -> bool:
    """A lock from another machine cannot be checked, and is taken for that of a job which ran out of time."""
    try:
        signature = lock.read_text(encoding="utf-8")
        pid = int(signature.partition(" ")[0])
        return signature == _signature(pid) and psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except (ValueError, psutil.Error):
        return False
