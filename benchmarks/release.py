"""This checkout against an earlier release from its own history: a replicate, the IAM case, and the first compare."""

import importlib
import os
import statistics
import subprocess
import sys
import tempfile
import warnings
import zipfile
from pathlib import Path

from measure import in_turn, process, replicates, show

import quotasim

RELEASE = "91f45a2"


def unpack_release(folder: Path) -> None:
    """The package imports itself by relative names, so it runs beside this one as `released`."""
    archive = folder / "release.zip"
    git = ["git", "archive", "--prefix=released/", "-o", str(archive), RELEASE]
    subprocess.run(git, cwd=Path(__file__).parents[1], check=True)
    with zipfile.ZipFile(archive) as files:
        files.extractall(folder)


def first_compare(package: str, folder: Path) -> float:
    with tempfile.TemporaryDirectory() as empty:
        path = os.pathsep.join([str(folder), *sys.path])
        environment = os.environ | {"NUMBA_CACHE_DIR": empty, "PYTHONPATH": path}
        return process("-m", package, "compare", "south-east-trawl", environment=environment)[0]


def main(folder: Path) -> None:
    warnings.simplefilter("ignore")
    unpack_release(folder)
    sys.path.append(str(folder))
    released = importlib.import_module("released")
    cases = {"sessf": "sessf"}
    if data := os.environ.get("QUOTASIM_REFERENCE_DATA"):
        cases["the IAM case"] = str(Path(data, "reference", "iam-market", "scenario"))
    else:
        print("Set QUOTASIM_REFERENCE_DATA for the IAM case.")
    for name, source in cases.items():
        then, now = released.load(source), quotasim.load(source, {"behaviour.as_published": True})
        times = in_turn({"then": replicates(released, then), "now": replicates(quotasim, now)})
        show(f"{name}, as published: one replicate", 1e3 * times["now"], "ms")
        show(f"  speed over that of {RELEASE}", times["then"] / times["now"], "times", at_least=2)

    pairs = [(first_compare("released", folder), first_compare("quotasim", folder)) for _ in range(3)]
    show("the first compare, which compiles", statistics.median(now for _, now in pairs), "s")
    show(f"  over that of {RELEASE}", statistics.median(now / then for then, now in pairs), "times", at_most=1)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        main(Path(scratch))
