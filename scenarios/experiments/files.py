"""Writing so that a crash leaves whole files or none, and so that two runs never share a folder."""

import contextlib
import os
import platform
from collections.abc import Iterable, Iterator
from pathlib import Path

import psutil

from ..errors import InputError

LOCK, PARTIAL = ".quotasim-lock", ".quotasim-partial"


def write_whole(path: Path, parts: Iterable[bytes], durable: bool = False) -> None:
    """Write under another name, then rename. Its leading dot hides it from readers of Parquet datasets."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(PARTIAL)
    try:
        partial.unlink(missing_ok=True)
        with partial.open("xb") as file:
            file.writelines(parts)
            if durable:
                file.flush()
                os.fsync(file.fileno())
        partial.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        partial.unlink(missing_ok=True)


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
                path.unlink()
    for parent in sorted(parents, reverse=True):
        with contextlib.suppress(OSError):
            (parent / PARTIAL).unlink(missing_ok=True)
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
