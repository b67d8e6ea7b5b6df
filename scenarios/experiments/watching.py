"""Following this thread's runs year by year, to show their progress or to break them off."""

import contextlib
from collections.abc import Callable, Iterator
from contextvars import ContextVar

from ..model import FisheryModel

_watcher: ContextVar[Callable[[], object]] = ContextVar("watcher", default=lambda: None)


@contextlib.contextmanager
def after_each_year(act: Callable[[], object]) -> Iterator[None]:
    """Call `act` after each year that this thread simulates. A BaseException that it raises ends the experiment."""
    token = _watcher.set(act)
    try:
        yield
    finally:
        _watcher.reset(token)


def run_watched(model: FisheryModel) -> None:
    act = _watcher.get()
    while model.running:
        model.step()
        act()
