"""`quotasim metiers` on synthetic logbooks: the whole command, from the file to the figures."""

import sys
import tempfile
from pathlib import Path

from measure import command, show


def cluster(hauls: int, *layout: str) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        logbook = str(Path(folder, "logbook.csv"))
        command("logbook", logbook, "--hauls", str(hauls), *layout)
        return command("metiers", logbook, "-o", str(Path(folder, "metiers")))


def main(hauls: int = 200_000) -> None:
    seconds, memory = cluster(hauls, "--eflalo")
    show(f"metiers, {hauls:,} hauls, EFLALO", seconds, "s", at_most=30)
    show(f"metiers, {hauls:,} hauls, EFLALO: peak memory", memory, "GB", at_most=1)
    seconds, memory = cluster(hauls)
    show(f"metiers, {hauls:,} hauls, long table", seconds, "s", at_most=30)
    show(f"metiers, {hauls:,} hauls, long table: peak memory", memory, "GB", at_most=1)
    more_seconds, more_memory = cluster(10 * hauls)
    show(f"metiers, ten times the hauls: time ({more_seconds:.0f} s)", more_seconds / seconds, "times", at_most=10)
    show(f"metiers, ten times the hauls: memory ({more_memory:.2f} GB)", more_memory / memory, "times", at_most=10)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
