"""Where compiled kernels are kept.

Numba notices a change only in a kernel's own file, and not in the kernels that it calls, so an upgrade could run the
old model. The cache is therefore a folder named after a digest of all the source that kernels can reach.
"""

import atexit
import hashlib
import os
import shutil
import tempfile
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import numba
import platformdirs

PACKAGE = Path(__file__).parent
SOURCES = ("*.py", "stocks/**/*.py", "market/**/*.py", "agents/**/*.py", "scenarios/building/*.py")
SOURCES += ("scenarios/recording/*.py",)
PREFIX = "kernels-"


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
    scratch = tempfile.mkdtemp(prefix="quotasim-")
    atexit.register(shutil.rmtree, scratch, ignore_errors=True)
    return Path(scratch)


def source_digest() -> str:
    digest = hashlib.sha256(numba.__version__.encode("utf-8"))
    for path in sorted(path for pattern in SOURCES for path in PACKAGE.glob(pattern)):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:12]


def _places() -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen)
    yield PACKAGE / "__pycache__"
    yield platformdirs.user_cache_path("quotasim", appauthor=False)
