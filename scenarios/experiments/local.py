"""Simulating on this machine. The calling process is itself one of the workers, which saves the memory of one."""

import contextlib
import os
import queue
import signal
import threading
import time
from collections.abc import Callable, Generator
from concurrent.futures import BrokenExecutor
from typing import Any

import cloudpickle
import psutil

from ..compiling import when_compiling
from ..errors import InputError
from .experiment import Experiment, Piece

HEAD_START = 0.5  # seconds alone, in which a small job finishes
FIRST_RUN = 2.0  # further seconds in which a long first run shows whether it must compile
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"), "1")

_experiment: Experiment  # in a worker process


class WorkerLost(OSError):
    """A worker process ended without giving its results."""


def simulate_here(
    experiment: Experiment, numbers: list[int], workers: int, on_run: Callable[[], object]
) -> Generator[Piece]:
    """Yield the pieces as they finish. `on_run` is called after each of this process's own runs."""
    if workers == 1:
        yield from (experiment.simulate(number, on_run) for number in numbers)
        return
    crew = _Crew(packed(experiment), numbers[1:], workers - 1)
    try:
        with when_compiling(crew.compiling):
            crew.start()
            number, left = numbers[0], len(numbers)
            while left:
                if number is not None:
                    crew.finished.put(experiment.simulate(number, lambda: (crew.after_run(), on_run())))
                with contextlib.suppress(queue.Empty):
                    while left:  # A timeout, because on Windows Ctrl-C cannot break a wait without one
                        outcome = crew.finished.get(block=number is None, timeout=0.2)
                        if isinstance(outcome, BaseException):
                            raise outcome
                        left -= 1
                        yield outcome
                number = crew.take()
    except BrokenExecutor:
        raise WorkerLost("A worker was killed, perhaps for want of memory, which fewer --workers would save") from None
    finally:
        crew.dismiss()


def packed(experiment: Experiment) -> bytes:
    """Return the experiment for another process, with any rules and classes defined in a script or notebook."""
    try:
        return cloudpickle.dumps(experiment)
    except Exception as error:
        raise InputError(f"The rules or vessel classes cannot be sent to workers ({error}). Use workers=1.") from error


class _Crew:
    """Worker processes, each fed one piece at a time by a thread, so that none sits on work while another is idle."""

    def __init__(self, experiment: bytes, numbers: list[int], size: int) -> None:
        self.finished: queue.Queue[Piece | BaseException] = queue.Queue()
        self._compiled, self._warm, self._dismissed = (threading.Event() for _ in range(3))
        self._lock = threading.Lock()
        self._experiment, self._waiting, self._size = experiment, numbers[::-1], size
        self._pool: Any = None

    def start(self) -> None:
        self._compiled.set()
        for _ in range(self._size):
            threading.Thread(target=self._feed, daemon=True).start()

    def compiling(self) -> None:
        self._compiled.clear()

    def after_run(self) -> None:
        self._compiled.set()
        self._warm.set()

    def take(self) -> int | None:
        with self._lock:
            return self._waiting.pop() if self._waiting else None

    def dismiss(self) -> None:
        with self._lock:
            self._waiting.clear()
            self._dismissed.set()
            self.after_run()
        if self._pool:
            self._pool.shutdown(kill_workers=True)

    def _feed(self) -> None:
        if hasattr(signal, "pthread_sigmask"):  # Workers inherit this, and so are deaf to Ctrl-C while they start up.
            signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        self._dismissed.wait(HEAD_START)
        self._warm.wait(FIRST_RUN)
        self._compiled.wait()  # Workers then find the kernels in the cache.
        try:
            self._submit(int).result()  # A worker takes no piece until it has started up.
            while (number := self.take()) is not None:
                self.finished.put(self._submit(_simulate, number).result())
                while self.finished.qsize() > 4 * self._size and not self._dismissed.wait(0.01):
                    pass  # Memory stays flat, however slow the disk.
        except BaseException as error:
            if not self._dismissed.is_set():
                self.finished.put(error)

    def _submit(self, *task: Any) -> Any:
        with self._lock:
            if self._dismissed.is_set():
                raise BrokenExecutor
            if self._pool is None:
                # Unlike multiprocessing, loky does not run the user's script again in each worker.
                from loky import ProcessPoolExecutor

                arguments = (os.getpid(), self._experiment)
                self._pool = ProcessPoolExecutor(self._size, initializer=_sign_on, initargs=arguments, env=_ONE_THREAD)
            return self._pool.submit(*task)


def _sign_on(parent: int, experiment: bytes) -> None:
    global _experiment
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to deal with.
    threading.Thread(target=_follow, args=(parent,), daemon=True).start()
    _experiment = cloudpickle.loads(experiment)


def _follow(parent: int) -> None:
    """End this worker when its parent has gone."""
    with contextlib.suppress(psutil.Error):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    os._exit(1)


def _simulate(number: int) -> Piece:
    return _experiment.simulate(number)
