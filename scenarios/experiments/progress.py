"""The progress bar, with the time left. In a log file it is an occasional line."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator
from datetime import timedelta

Report = Callable[[int, int], object]  # is told the runs done, and the runs in all

LOG_SECONDS = 15.0


@contextlib.contextmanager
def reporting(progress: bool | Report, done: int, total: int) -> Iterator[Report]:
    """Yield the function to tell of progress: the user's own, a bar, or one that does nothing."""
    if callable(progress) or not progress or total == 1:
        yield progress if callable(progress) else lambda done, total: None
        return
    from rich import progress as bars
    from rich.console import Console

    console = Console(stderr=True)
    if not (console.is_terminal or console.is_jupyter):
        yield _Log()
        return
    columns = (bars.BarColumn(), bars.MofNCompleteColumn(), "runs,", bars.TimeRemainingColumn(), "left")
    with bars.Progress(
        *columns, console=console, transient=True, refresh_per_second=4, speed_estimate_period=600
    ) as bar:
        task = bar.add_task("", total=total, completed=done)
        yield lambda done, _: bar.update(task, completed=done)


class _Log:
    def __init__(self) -> None:
        self._first, self._start, self._last = 0, 0.0, 0.0

    def __call__(self, done: int, total: int) -> None:
        now = time.monotonic()
        if not self._first:  # The clock starts here, so that compiling does not count.
            self._first, self._start, self._last = done, now, now
        if now - self._last > max(LOG_SECONDS, (now - self._start) / 10) and self._first < done < total:
            self._last, left = now, (now - self._start) * (total - done) / (done - self._first)
            print(f"{done:,} of {total:,} runs, {timedelta(seconds=round(left))} left", file=sys.stderr, flush=True)
