"""Forward-looking vessels: one year, the 40-year run, and the solver beside QuantEcon's."""

import statistics
import time

import numpy as np
from measure import command, seconds, show
from quantecon.markov import DiscreteDP, backward_induction
from scipy import sparse
from scipy.stats import norm

import quotasim
from quotasim.agents import solve_season

# A made-up year like that of two-areas, in kg and EUR: each area is rich in one species.
MEAN = np.tile([[0.27, 0.16], [0.16, 0.27]], (12, 1, 1))
SD, REWARD, QUOTA, FEE = 0.04 * MEAN, 30 * MEAN.sum(axis=2) - 1.2, 0.74, 3000.0


def as_a_markov_problem(steps: int) -> DiscreteDP:
    """Return the same year with its transitions written out, as a general solver needs them."""
    left, draws = np.linspace(0, QUOTA, steps + 1), norm.ppf((np.arange(20_000) + 0.5) / 20_000)
    moves, rewards = [], []
    for option in range(2):
        each, fines = [], []
        for stock in range(2):
            after = left[:, np.newaxis] - (MEAN[0, option, stock] + SD[0, option, stock] * draws)
            distance = [np.abs(np.maximum(after, 0) - point) / left[1] for point in left]
            each.append(sparse.csr_matrix(np.array([np.maximum(1 - d, 0).mean(axis=1) for d in distance]).T))
            fines.append(FEE * np.maximum(-after, 0).mean(axis=1))
        moves.append(sparse.kron(*each))
        rewards.append(REWARD[0, option] - np.add.outer(*fines).ravel())
    states = len(rewards[0])
    transitions = sparse.vstack([*moves, sparse.identity(states)]).tocsr()
    pairs = np.tile(np.arange(states), 3), np.repeat(np.arange(3), states)
    return DiscreteDP(np.concatenate([*rewards, np.zeros(states)]), transitions, 1 - 1e-12, *pairs)


def managed_year() -> float:
    model, times = quotasim.FisheryModel("two-areas"), []
    while model.running:
        start = time.perf_counter()
        model.step()
        times.append(time.perf_counter() - start)
    return statistics.median(times[25:])


def main() -> None:
    year = seconds(lambda: solve_season(MEAN, SD, REWARD, QUOTA, FEE, 3).simulate(8000), 30)
    show("two quotas at 100 steps: solved, and 8,000 vessels simulated", 1e3 * year, "ms", 30)
    show("a managed year of two-areas: three solutions, stocks, accounts, tables", 1e3 * managed_year(), "ms")
    scenario = quotasim.load("two-areas")
    show("two-areas, 40 years", seconds(lambda: quotasim.FisheryModel(scenario).run_model(), 3), "s", 5)
    took, memory = command("run", "two-areas")
    show("quotasim run two-areas, with start-up and every table written", took, "s")
    show("  its peak memory", memory, "GB", 1)

    steps, start = 40, time.perf_counter()
    problem = as_a_markov_problem(steps)
    show(f"{steps} steps: writing out the transitions for QuantEcon", 1e3 * (time.perf_counter() - start), "ms")
    show("  QuantEcon's backward_induction", 1e3 * seconds(lambda: backward_induction(problem, 12), 30), "ms")
    ours = seconds(lambda: solve_season(MEAN, SD, REWARD, QUOTA, FEE, 3, steps=steps), 30)
    show("  solve_season, transitions included", 1e3 * ours, "ms")
    value = solve_season(MEAN, SD, REWARD, QUOTA, FEE, 3, steps=steps).value
    show("  difference in the year's value", 100 * abs(value / backward_induction(problem, 12)[0][0, -1] - 1), "%", 0.1)


if __name__ == "__main__":
    main()
