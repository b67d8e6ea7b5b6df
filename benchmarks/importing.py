"""`quotasim import` on a 13 MB Stock Synthesis report of four seasons: the whole command, with its projection.

The report is not ours to ship. Give its path, or set QUOTASIM_REFERENCE_DATA.
"""

import os
import sys
from pathlib import Path

from measure import command, show, show_times


def main(report: str | None = None, repeats: str = "5") -> None:
    if not report and "QUOTASIM_REFERENCE_DATA" not in os.environ:
        sys.exit("Give the path of a Report.sso, or set QUOTASIM_REFERENCE_DATA.")
    path = Path(report or Path(os.environ["QUOTASIM_REFERENCE_DATA"], "data/stock-synthesis/southern-hake.sso.gz"))
    # The first run may have kernels to compile.
    runs = [command("import", "--assessment", str(path.resolve()), "-o", "stock") for _ in range(int(repeats) + 1)][1:]
    show_times(f"import, {path.name}", [seconds for seconds, _ in runs], "s", at_most=3)
    show(f"import, {path.name}: peak memory", max(memory for _, memory in runs), "GB", at_most=0.5)


if __name__ == "__main__":
    main(*sys.argv[1:])
