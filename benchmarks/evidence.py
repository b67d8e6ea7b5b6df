"""`advice` and `hindcast` on the North Sea, and the default `sensitivity sessf`, as whole commands.

The North Sea's data are not ours to ship: set QUOTASIM_REFERENCE_DATA. Name some of the three to run only those.
"""

import os
import sys
import tempfile
from pathlib import Path

from measure import command, show

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))


def report(what: str, arguments: list[str], at_most: float, warming: list[str]) -> None:
    command(*arguments, *warming)  # compiles the kernels
    seconds, memory = command(*arguments)
    show(what, seconds, "s", at_most=at_most)
    show(f"{what}: peak memory", memory, "GB", at_most=1)


def main(*chosen: str) -> None:
    chosen = chosen or ("advice", "hindcast", "sensitivity")
    if "sensitivity" in chosen:
        report("sensitivity sessf", ["sensitivity", "sessf"], 60, ["--samples", "2"])
    if "QUOTASIM_REFERENCE_DATA" not in os.environ:
        sys.exit("Set QUOTASIM_REFERENCE_DATA to time advice and hindcast.")
    data = Path(os.environ["QUOTASIM_REFERENCE_DATA"]).resolve()
    if "advice" in chosen:
        from ices_forecast import write_scenario

        with tempfile.TemporaryDirectory() as folder:
            restrictive = write_scenario(data / "reference" / "ices-2022", Path(folder))
            report("advice, North Sea", ["advice", folder, "--restrictive", ",".join(restrictive)], 5, [])
    if "hindcast" in chosen:
        tables = [f"--{name}={data}/data/north-sea/history_{name}.csv" for name in ("effort", "landings")]
        report("hindcast, North Sea", ["hindcast", *tables, "--column=effort=kw_days", "--fit-to=2020"], 30, [])


if __name__ == "__main__":
    main(*sys.argv[1:])
