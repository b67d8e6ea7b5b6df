"""How warnings, errors and the wait for the compiler reach the terminal."""

import errno
import io
import signal
import sys
import warnings
from contextlib import AbstractContextManager
from functools import cache
from typing import Any

from .printing import say

BAD_INPUT, BROKEN_OFF, INTERRUPTED = 2, 1, 130


def prepare_terminal() -> None:
    """Show quotasim's warnings as single lines, survive names that the console lacks, and end tidily if told to."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    usual = warnings.showwarning

    def show(message: Any, category: type[Warning], *place: Any, **more: Any) -> None:
        if category.__module__.startswith("quotasim"):
            _say_once(f"Warning: {message}")
        else:
            usual(message, category, *place, **more)

    warnings.showwarning = show
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # which is how SLURM ends a job


def announcing_compilation() -> AbstractContextManager[Any]:
    from ..scenarios.compiling import when_compiling

    return when_compiling(
        lambda: _say_once("Compiling a part of the model. This happens once, in half a minute at most.")
    )


def explain(error: BaseException) -> int | None:
    """Say what went wrong and return the exit code, unless it is a fault in quotasim that deserves its traceback."""
    from ..scenarios.errors import InputError

    run_error = getattr(sys.modules.get("quotasim.errors"), "RunError", InputError)  # Importing it is slow.
    if isinstance(error, InputError | run_error):
        text, code = str(error), BAD_INPUT
    elif isinstance(error, KeyboardInterrupt):
        text, code = "Interrupted.", INTERRUPTED
    elif isinstance(error, MemoryError):
        text, code = "Out of memory. Reduce the vessels, --tables or --workers.", BROKEN_OFF
    elif isinstance(error, OSError) and error.errno != errno.EPIPE:
        place = f"{error.filename}: " if error.filename else ""
        mend = {errno.ENOSPC: " Free some space.", errno.EACCES: " Is it open in another program?"}
        text, code = f"{place}{error.strerror or error}.{mend.get(error.errno or 0, '')}", BROKEN_OFF
    else:
        return None
    say("\n".join([text, *getattr(error, "__notes__", [])]), error=True)
    return code


@cache
def _say_once(text: str) -> None:
    say(text, error=True)
