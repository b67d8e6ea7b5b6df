"""One run at a time in a results folder, across hosts and containers.

The lock is a lease that its holder keeps renewing. The system's own file locks would not do, since many clusters'
file systems accept them and then tell no other host.
"""

import contextlib
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from filelock import SoftFileLease, Timeout

from ..errors import InputError

LOCK = ".quotasim-lock"
LEASE_SECONDS = 15.0  # without renewal, after which the holder is taken for dead; all versions must agree on it
RENEWALS_A_LEASE = 30


class FolderLost(OSError):
    """Another run took over the folder while this one stood still."""


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[Callable[[], None]]:
    """Hold a folder, made if need be. Yield a function to call before writing, which raises if the hold is lost."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Give a folder for the results.")
    is_new, renewal = not folder.exists(), LEASE_SECONDS / RENEWALS_A_LEASE
    lease = SoftFileLease(folder / LOCK, lease_duration=LEASE_SECONDS, heartbeat_interval=renewal)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder} cannot be made: {error.strerror}. Choose another folder.") from None

    def confirm() -> None:
        owner = lease.owner
        if owner is None or owner.token != lease.token:
            raise FolderLost(f"This run has lost its lock on {folder}, perhaps to another, and writes no more there")

    try:
        _take(lease, folder, renewal)
        yield confirm
    finally:
        lease.release()
        if is_new:
            with contextlib.suppress(OSError):  # It goes only if it was made for nothing.
                folder.rmdir()


def _take(lease: SoftFileLease, folder: Path, renewal: float) -> None:
    """Wait out the lease of a dead run, but refuse at the first sign of life."""
    first_seen, deadline = None, time.monotonic() + 2 * LEASE_SECONDS
    while True:
        with contextlib.suppress(Timeout):
            lease.acquire(blocking=False)
            return
        renewed = _last_renewal(folder / LOCK)
        first_seen = first_seen or renewed
        if renewed not in (None, first_seen) or time.monotonic() > deadline:
            raise InputError(f"Another run is writing to {folder}. Wait for it, or choose another folder.")
        time.sleep(renewal / 5)


def _last_renewal(lock: Path) -> int | None:
    try:
        with lock.open("rb"):  # Opening it makes NFS ask the server, and not its cache.
            return lock.stat().st_mtime_ns
    except OSError:
        return None
