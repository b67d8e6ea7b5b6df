"""What exit, entry, sales of shares and a cap add to 30 years of sessf, and how that grows with the fleet."""

import itertools
import statistics
import sys
import warnings

from measure import in_turn, show, timings

import quotasim

LONG_RUN = {"fleet.exit_years": 3, "fleet.entry_years": 3, "regime.share_sales": True, "regime.ownership_cap": 0.1}


def main(years: int = 30, repeats: int = 40) -> None:
    warnings.simplefilter("ignore")
    cases = {"without": {}, "with": LONG_RUN, "ten times": LONG_RUN | {"fleet.scale": 10}}
    cases["no entry"] = LONG_RUN | {"fleet.entry_years": None}
    scenarios = {name: quotasim.load("sessf", {"years": years} | keys) for name, keys in cases.items()}
    times: dict[str, list[float]] = {name: [] for name in cases}
    for _ in range(repeats):  # In turn, so that a busy host slows all alike.
        for name, scenario in scenarios.items():
            times[name] += timings(lambda scenario=scenario: quotasim.run(scenario), 1)
    without, with_all, larger, no_entry = (statistics.median(each) for each in times.values())
    show(f"sessf, {years} years, every table kept", 1e3 * without, "ms")
    show("  with exit, entry, sales and a cap, over that", with_all / without, "times", at_most=1.5)
    show("  with ten times the vessels, over the last", larger / with_all, "times", at_most=12)
    show("  with all but entry, over the first", no_entry / without, "times")
    seeds = itertools.count()
    runs = {name: lambda name=name: quotasim.run(scenarios[name], seed=next(seeds)) for name in ("without", "with")}
    others = in_turn(runs, repeats, 3)
    show("  with all of it, on other seeds, under which other fleets grow", others["with"] / others["without"], "times")
    before, after = (quotasim.run(scenarios[name]).fishery["active_vessels"].mean() for name in ("without", "with"))
    print(f"    In a mean year, {before:.0f} vessels fish without the long run and {after:.0f} with it.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
