"""The memory that this process may really use, which a job scheduler or container can put far below the machine's."""

import contextlib
import sys
from functools import cache
from pathlib import Path, PurePosixPath

import psutil

_OWN_GROUPS, _GROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


def usable_memory(processes: int = 1, spare_others: bool = False) -> float:
    """Return the bytes that so many processes like this one may hold together, what this one holds included.

    That is the least of the machine's memory, its control group's limit, and what `ulimit -v` and `-d` leave each.
    With `spare_others`, what other programs hold just now is left to them.
    """
    machine = psutil.virtual_memory()
    shared = machine.available + psutil.Process().memory_info().rss if spare_others else machine.total
    return min(shared, _group_limit(_OWN_GROUPS, _GROUPS), processes * _process_limit())


def _process_limit() -> float:
    """These limits count address space, of which libraries take much that they never fill."""
    room = float("inf")
    if sys.platform == "linux":  # macOS accepts such limits without enforcing them, and Windows has none.
        import resource

        for kind, counted in ((resource.RLIMIT_AS, "vms"), (resource.RLIMIT_DATA, "data")):
            if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                held = psutil.Process().memory_info()
                room = min(room, max(limit - getattr(held, counted), 0) + held.rss)
    return room


@cache
def _group_limit(own_groups: Path, groups: Path) -> float:
    """Return the least limit of this process's control group and those above it, in version 1 or 2."""
    try:
        lines = own_groups.read_text(encoding="utf-8", errors="replace").splitlines()
    except OSError:
        lines = []
    limit = float("inf")
    for line in lines:
        controllers, _, name = line.partition(":")[2].partition(":")
        if "memory" in controllers.split(","):
            top, file = groups / "memory", "memory.limit_in_bytes"
        elif not controllers:
            top, file = groups, "memory.max"
        else:
            continue
        group = PurePosixPath(name.lstrip("/"))
        for level in (group, *group.parents):  # A container sees its own group at the top, whatever its name.
            with contextlib.suppress(OSError, ValueError):  # "max" is no limit.
                limit = min(limit, int((top / level / file).read_text(encoding="ascii")))
    return limit
