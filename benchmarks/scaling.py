"""Cost against the number of vessels, and the compiled vessels beside the same ones in plain Python."""

import gc
import statistics
import time
import tracemalloc
from collections.abc import Mapping

from measure import process, seconds, show

import quotasim

# For each behaviour: a scenario, and the smaller of the two scales compared
FLEETS = {
    "quadratic": ("south-east-trawl", {}, 100),
    "metier": ("sessf", {"years": 4}, 40),
    "dynamic": ("two-areas", {"years": 4, "observed_years": 0, "management.start_year": 2}, 1),
    "recursive": ("sessf", {"years": 4, "behaviour.model": "recursive"}, 40),
}
LARGE = "import quotasim; quotasim.FisheryModel('sessf', {'fleet.scale': 690}).run_model()"
MILLION = "import quotasim as q; q.run(q.load('sessf', {'fleet.scale': 6900}), tables=['stocks', 'market', 'fishery'])"


class PlainQuadratic(quotasim.Vessel):
    """Eq. 5 of Thebaud et al. (2017), worked out by each vessel for itself."""

    def choose_effort(self, lease_prices: Mapping[str, float]) -> float:
        model, margin = self.model, -float(self.variable_cost[0])
        stocks = zip(
            model.stock_names, model.fleet.prices[0], model.population.numbers, self.catchability[0], strict=True
        )
        for name, price, biomass, catchability in stocks:
            margin += (price - lease_prices[name]) * catchability * biomass
        return max(margin / self.quadratic_cost, 0.0)


def time_ratio(large: quotasim.Scenario, small: quotasim.Scenario) -> float:
    """One large run and ten small ones take turns, so that both meet the machine under the same load."""

    def each(scenario: quotasim.Scenario, runs: int) -> float:
        start = time.perf_counter()
        for _ in range(runs):
            quotasim.FisheryModel(scenario).run_model()
        gc.collect()
        return (time.perf_counter() - start) / runs

    each(small, 1)
    return statistics.median(each(large, 1) / each(small, 10) for _ in range(5))


def peak_memory(scenario: quotasim.Scenario) -> int:
    tracemalloc.start()
    quotasim.FisheryModel(scenario).run_model()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def main() -> None:
    for behaviour, (name, overrides, scale) in FLEETS.items():
        small, large = (quotasim.load(name, overrides | {"fleet.scale": times * scale}) for times in (1, 10))
        vessels = len(small.fishery.fleet.names)
        show(f"{behaviour}, {10 * vessels:,} vessels over {vessels:,}: time", time_ratio(large, small), "times", 12)
        show("  memory", peak_memory(large) / peak_memory(small), "times", 12)
    took, memory = process("-c", LARGE)
    show("100,050 metier vessels, base year and ten more, every table kept", took, "s", 60)
    show("  peak memory", memory, "GB", 4)
    took, memory = process("-c", MILLION)
    show("1,000,500 of them, from starting Python, with the small tables kept", took, "s", 20)
    show("  peak memory", memory, "GB", 4)

    trawl, plain = quotasim.load("south-east-trawl"), {"trawl": PlainQuadratic, "seine": PlainQuadratic}
    compiled_time, plain_time = (seconds(lambda c=c: quotasim.run(trawl, vessel_classes=c)) for c in (None, plain))
    show("south-east-trawl: plain Python vessels over compiled ones", plain_time / compiled_time, "times")
    profit = [quotasim.run(trawl, vessel_classes=classes).vessels["profit"] for classes in (None, plain)]
    show("  largest relative difference in a vessel's profit", (profit[1] / profit[0] - 1).abs().max(), "", 1e-6)


if __name__ == "__main__":
    main()
