"""Compiling with numba, and where the compiled code is kept.

Numba notices a change only in a kernel's own file, and not in the kernels that it calls, so an upgrade could run the
old model. The cache is therefore a folder named after a digest of all the source that kernels can reach.
"""

import atexit
import hashlib
import os
import shutil
import tempfile
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
import platformdirs
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

PACKAGE = Path(__file__).parent
SOURCES = ("*.py", "stocks/**/*.py", "market/**/*.py", "agents/**/*.py", "scenarios/building/*.py")
SOURCES += ("scenarios/recording/*.py",)
OPTIONS: dict[str, Any] = {"error_model": "numpy"}  # Dividing by zero gives infinity, as it does in NumPy.
PREFIX = "kernels-"


def kernel(function: Function) -> Function:
    """Compile a function on its first call, from Python or from another kernel, and keep the result on disk."""
    config: Any = numba.config
    usual, config.CACHE_DIR = config.CACHE_DIR, str(cache_folder())
    try:
        return numba.njit(cache=True, no_cfunc_wrapper=True, **OPTIONS)(function)
    finally:
        config.CACHE_DIR = usual


def subkernel(function: Function) -> Function:
    """Let kernels call a function, which compiles sooner than a kernel does. Python runs it as it is written."""
    return register_jitable(**OPTIONS)(function)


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
