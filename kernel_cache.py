"""Where compiled kernels are kept.

Numba notices a change only in a kernel's own file, and not in the kernels that it calls, so an upgrade could run the
old model. The cache is therefore a folder named after a digest of all the source that kernels can reach.
"""

import atexit
import contextlib
import hashlib
import os
import pickle
import shutil
import tempfile
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import numba
import platformdirs
from numba.core import caching

PACKAGE = Path(__file__).parent
SOURCES = ("*.py", "stocks/**/*.py", "market/**/*.py", "agents/**/*.py", "scenarios/building/*.py")
SOURCES += ("scenarios/recording/*.py",)
PREFIX = "kernels-"
SCRATCH = "QUOTASIM_KERNEL_SCRATCH"  # the variable by which a process tells its workers of a temporary cache


@cache
def cache_folder() -> Path:
    """Return the first folder that can be written to; failing all, one that lasts only as long as this process."""
    name = PREFIX + source_digest()
    for place in _places():
        try:
            is_new = not (place / name).is_dir()
            (place / name).mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=place / name).close()
        except OSError:
            continue
        if is_new and place.is_relative_to(PACKAGE):  # Elsewhere, other installs may be using the other folders.
            for outdated in set(place.glob(f"{PREFIX}*")) - {place / name}:
                shutil.rmtree(outdated, ignore_errors=True)
        return place / name
    scratch = os.environ[SCRATCH] = tempfile.mkdtemp(prefix="quotasim-")
    atexit.register(shutil.rmtree, scratch, ignore_errors=True)
    return Path(scratch) / name


def source_digest() -> str:
    digest = hashlib.sha256(numba.__version__.encode("utf-8"))
    for path in source_files():
        digest.update(path.relative_to(PACKAGE).as_posix().encode("utf-8") + b"\0" + path.read_bytes() + b"\0")
    return digest.hexdigest()[:12]


def source_files() -> list[Path]:
    return sorted(path for pattern in SOURCES for path in PACKAGE.glob(pattern) if path.is_file())


def _places() -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen)
    yield PACKAGE / "__pycache__"
    with contextlib.suppress(RuntimeError, KeyError):  # A container's user may have no home at all.
        if (own := platformdirs.user_cache_path("quotasim", appauthor=False)).is_absolute():
            yield own
    if (scratch := os.environ.get(SCRATCH)) and Path(scratch).is_dir():
        yield Path(scratch)


class FileForEachSignature(caching.IndexDataCacheFile):
    """Numba numbers a kernel's versions in an index. Two workers that compile it for different arguments at once can
    take the same number, and one is then given the other's code ever after. Here each file says what it holds.
    """

    def save(self, key: Any, data: Any) -> None:
        with contextlib.suppress(OSError):  # A full disk, or a file that Windows holds open, only costs time.
            self._save_data(self._name_for(key), (self._source_stamp, key, data))

    def load(self, key: Any) -> Any:
        try:
            stamp, saved_key, data = self._load_data(self._name_for(key))
        except (OSError, EOFError, pickle.UnpicklingError):
            return None
        return data if stamp == self._source_stamp and saved_key == key else None

    def _name_for(self, key: Any) -> str:
        digest = hashlib.sha256(repr(key).encode("utf-8")).hexdigest()[:12]
        return f"{self._index_name.removesuffix('.nbi')}.{digest}.nbc"


def share_safely(dispatcher: Any) -> Any:
    """Make a kernel's cache safe for workers that compile at once."""
    files = getattr(getattr(dispatcher, "_cache", None), "_cache_file", None)  # None if compiling is switched off
    if type(files) is caching.IndexDataCacheFile:
        files.__class__ = FileForEachSignature
    return dispatcher
