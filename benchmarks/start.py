"""The main job: a run, the whole `compare` command, `--help`, and the first run's compiling."""

import os
import statistics
import tempfile

from measure import command, process, seconds, show

import quotasim


def main() -> None:
    trawl, sessf = quotasim.load("south-east-trawl"), quotasim.load("sessf")
    show("south-east-trawl, 8 years", 1e3 * seconds(lambda: quotasim.FisheryModel(trawl).run_model(), 200), "ms", 10)
    show("  through quotasim.run", 1e3 * seconds(lambda: quotasim.run(trawl), 200), "ms")
    show("sessf, one replicate", 1e3 * seconds(lambda: quotasim.FisheryModel(sessf).run_model(), 200), "ms", 20)
    show("  through quotasim.run", 1e3 * seconds(lambda: quotasim.run(sessf), 200), "ms")
    compare = ("compare", "south-east-trawl")
    show("quotasim compare south-east-trawl", statistics.median(command(*compare)[0] for _ in range(5)), "s", 6)
    show("quotasim --help", statistics.median(command("--help")[0] for _ in range(9)), "s", 0.3)
    with tempfile.TemporaryDirectory() as empty:
        first, _ = process("-m", "quotasim", *compare, environment=os.environ | {"NUMBA_CACHE_DIR": empty})
    show("the first compare, which compiles", first, "s", 30)


if __name__ == "__main__":
    main()
