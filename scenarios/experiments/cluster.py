"""Simulating on a Dask cluster. Inputs go out and tables come back over the network, so no files need be shared."""

import contextlib
import threading
import time
import uuid
from collections.abc import Callable, Generator, Iterator
from functools import lru_cache
from typing import Any

import cloudpickle

from ..compiling import when_compiling
from ..errors import InputError
from .experiment import Experiment, Piece
from .fingerprints import own_code
from .local import WorkerLost, packed

CONNECT_SECONDS, POLL_SECONDS = 10, 0.02
HEAD_START = 5.0  # seconds in which the first worker shows whether it must compile
_one_at_a_time = threading.Lock()  # Runs hold the GIL, and share their process's warning filters and BLAS limits.


def simulate_on(
    client: Any, experiment: Experiment, numbers: list[int], say: Callable[[str], None]
) -> Generator[Piece]:
    """Yield the pieces as they finish. `client` is a Dask Client, or a scheduler's address."""
    with _connected(client) as client:
        from distributed import KilledWorker

        if not client.nthreads():
            say("Waiting for Dask workers to join.")
        topic, compiling = f"quotasim-{uuid.uuid4().hex}", threading.Event()
        client.subscribe_topic(topic, lambda _: compiling.set())
        # As a task and not scattered data, it is sent again if the workers that hold it are lost.
        parcel = client.submit(bytes, packed(experiment), key=topic)
        waiting, under_way, room, announced = numbers[::-1], set(), 1, False
        recount = time.monotonic() + HEAD_START
        try:
            while waiting or under_way:
                while waiting and len(under_way) < room:
                    number = waiting.pop()
                    under_way.add(client.submit(_simulate, own_code(), parcel, number, topic, key=f"{topic}-{number}"))
                if client.status != "running":
                    raise ConnectionError
                time.sleep(POLL_SECONDS)
                done = {future for future in under_way if future.done()}
                if compiling.is_set() and not announced:
                    announced = True
                    say("The workers are compiling the model, which they do only once.")
                if done or (not announced and time.monotonic() > recount):
                    recount = time.monotonic() + HEAD_START
                    room = 2 * sum(client.nthreads().values()) + 2  # The spare tasks let an adaptive cluster grow.
                for future in done:
                    under_way.remove(future)
                    yield future.result()
        except KilledWorker:
            raise WorkerLost("Dask workers died again and again on one piece, perhaps for want of memory") from None
        except ModuleNotFoundError as error:
            raise InputError(f"The Dask workers lack {error.name}. Install the same packages there as here.") from None
        except Exception as error:
            if client.status != "running" or any(future.cancelled() for future in under_way) or _is_lost(error):
                raise WorkerLost("The connection to the Dask scheduler was lost") from error
            raise
        finally:
            if client.status == "running":
                with contextlib.suppress(Exception):
                    client.cancel([parcel, *under_way])
                    client.unsubscribe_topic(topic)


def _is_lost(error: Exception) -> bool:
    from concurrent.futures import CancelledError

    from distributed.comm.core import CommClosedError

    return isinstance(error, CancelledError | CommClosedError)


@contextlib.contextmanager
def _connected(client: Any) -> Iterator[Any]:
    if not isinstance(client, str):
        if not hasattr(client, "subscribe_topic"):
            raise InputError("client: give a Dask Client, or a scheduler's address such as tcp://HOST:8786.")
        yield client
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError('A cluster needs Dask. Install it with: pip install "dask[distributed]"') from None
    try:
        own = Client(client, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError):
        raise InputError(f'No Dask scheduler answers at "{client}". Give its address, as tcp://HOST:8786.') from None
    try:
        yield own
    finally:
        own.close()


@lru_cache(maxsize=1)
def _unpacked(experiment: bytes) -> Experiment:
    return cloudpickle.loads(experiment)


def _simulate(version: str, experiment: bytes, number: int, topic: str) -> Piece:
    from distributed import get_worker

    if version != own_code():
        raise InputError(f"A Dask worker has quotasim {own_code()}, and this machine {version}. Install the same.")
    worker = get_worker()
    with _one_at_a_time, when_compiling(lambda: worker.log_event(topic, "compiling")):
        return _unpacked(experiment).simulate(number)
