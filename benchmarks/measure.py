"""Timing, peak memory and the printed line that every benchmark shares."""

import contextlib
import gc
import itertools
import statistics
import subprocess
import sys
import tempfile
import time
import timeit
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import psutil

_REPLICATES = itertools.count()


def timings(work: Callable[[], object], repeats: int) -> list[float]:
    """Return the seconds of each of `repeats` calls of `work`, after one that compiles and warms it."""
    work()
    return timeit.repeat(work, "gc.enable()", number=1, repeat=repeats, globals={"gc": gc})


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    return statistics.median(timings(work, repeats))


def in_turn(works: Mapping[str, Callable[[], object]], turns: int = 40, each: int = 10) -> dict[str, float]:
    """Return each work's median seconds. They take turns of `each` calls, so that a busy host slows all alike."""
    times: dict[str, list[float]] = {name: [] for name in works}
    for _ in range(turns):
        for name, work in works.items():
            times[name] += timings(work, each)
    return {name: statistics.median(taken) for name, taken in times.items()}


def replicates(package: Any, scenario: Any) -> Callable[[], object]:
    """Return a function that runs a new replicate each time, as a repeated one would find its random draws made."""
    return lambda: package.FisheryModel(scenario, replicate=next(_REPLICATES)).run_model()


def process(*arguments: str, environment: Mapping[str, str] | None = None) -> tuple[float, float]:
    """Run Python with `arguments` in an empty folder; return seconds, and peak GB summed over its processes."""
    with tempfile.TemporaryDirectory() as folder:
        start, peak = time.perf_counter(), 0
        child = psutil.Popen([sys.executable, *arguments], cwd=folder, env=environment, stdout=subprocess.DEVNULL)
        while child.poll() is None:
            with contextlib.suppress(psutil.Error):
                peak = max(peak, sum(p.memory_info().rss for p in [child, *child.children(recursive=True)]))
            with contextlib.suppress(psutil.TimeoutExpired):
                child.wait(0.1)
        if child.returncode:
            raise RuntimeError(f"{arguments} ended with exit code {child.returncode}")
        return time.perf_counter() - start, peak / 1e9


def command(*arguments: str) -> tuple[float, float]:
    """Run a quotasim command; return its seconds and peak GB."""
    return process("-m", "quotasim", *arguments)


def show(what: str, value: float, unit: str, at_most: float | None = None, at_least: float | None = None) -> None:
    """Print a measured figure beside its target."""
    verdict = ""
    if at_most is not None:
        verdict = f"target at most {at_most:g}: {'met' if value <= at_most else 'MISSED'}"
    if at_least is not None:
        verdict = f"target at least {at_least:g}: {'met' if value >= at_least else 'MISSED'}"
    print(f"{what:<68}{value:>10.4g} {unit:<6}{verdict}", flush=True)


def show_times(what: str, times: Sequence[float], unit: str, at_most: float | None = None) -> None:
    """Print the median of `times` beside its target, and the fastest, which a busy host disturbs least."""
    scale = {"s": 1.0, "ms": 1e3}[unit]
    show(what, scale * statistics.median(times), unit, at_most)
    show(f"  the fastest of {len(times)}", scale * min(times), unit)
