"""Noticing when numba compiles a kernel, as opposed to loading it from its cache."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any

import mesa  # noqa: F401  Its import inspects every module already loaded, so it is quicker before numba's than after.
from numba.core import event


class _Listener(event.Listener):
    def __init__(self, act: Callable[[], object]) -> None:
        self._act = act

    def on_start(self, event: Any) -> None:
        self._act()

    def on_end(self, event: Any) -> None: ...


def when_compiling(act: Callable[[], object]) -> AbstractContextManager[Any]:
    """Call `act` each time that this process starts to compile, while in this context."""
    return event.install_listener("numba:compile", _Listener(act))
