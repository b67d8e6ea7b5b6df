"""The main job: a run, the whole `compare` command, `--help`, and the first run's compiling."""

import os
import tempfile

from measure import command, process, replicates, show, show_times, timings

import quotasim


def main() -> None:
    trawl, sessf = quotasim.load("south-east-trawl"), quotasim.load("sessf")
    show_times("for scale, summing 100,000 numbers in Python", timings(lambda: sum(i for i in range(10**5)), 200), "ms")
    show_times("south-east-trawl, 8 years", timings(lambda: quotasim.FisheryModel(trawl).run_model(), 500), "ms", 10)
    show_times("the same through quotasim.run", timings(lambda: quotasim.run(trawl), 500), "ms")
    show_times("sessf, one replicate", timings(replicates(quotasim, sessf), 500), "ms", 20)
    compare = ("compare", "south-east-trawl")
    show_times("quotasim compare south-east-trawl", [command(*compare)[0] for _ in range(7)], "s", 6)
    show_times("quotasim --help", [command("--help")[0] for _ in range(9)], "s", 0.3)
    with tempfile.TemporaryDirectory() as empty:
        first, _ = process("-m", "quotasim", *compare, environment=os.environ | {"NUMBA_CACHE_DIR": empty})
    show("the first compare, which compiles", first, "s", 30)


if __name__ == "__main__":
    main()
