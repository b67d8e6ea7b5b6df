"""A vessel's best plan for a year of random catches under quota (Alzorriz et al. 2019)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ....arrays import Floats, Ints
from ....memory import usable_memory
from . import grid

AXES = 3
STEPS = 100


def grid_bytes(seasons: int, options: int, tracked: int, steps: int) -> int:
    """Return the memory that one solution takes, with its working arrays."""
    return 8 * ((seasons + 1) * (options + 1) + 3) * (steps + 1) ** tracked


def too_large(size: int) -> str:
    """Return why grids of `size` bytes cannot be solved here, or nothing if they can."""
    room = usable_memory() / 2
    if size <= room:
        return ""
    return f"The grid needs {size / 1e9:,.1f} GB, and half of what this process may use is {room / 1e9:,.1f} GB."


def most_caught(mean: Floats, sd: Floats) -> Floats:
    """Return the most of each stock that a vessel could catch in each season, from arrays (season, option, stock)."""
    return (mean + grid.REACH * sd).max(axis=1, initial=0.0)


def on_axes(values: Floats) -> Floats:
    """Return an array whose last dimension runs over tracked stocks, padded in front to the grid's three axes."""
    padded = np.zeros((*values.shape[:-1], AXES))
    padded[..., AXES - values.shape[-1] :] = values
    return padded


class Options(NamedTuple):
    """What a vessel may do in each season. Arrays are (season, option, tracked stock), or as far as they go."""

    mean: Floats
    sd: Floats
    fee: Floats
    reward: Floats
    choice: Ints  # (option,)


class Solution:
    """The value of quota left, from zero to `top`."""

    def __init__(self, options: Options, top: Floats, sigma: float, steps: int) -> None:
        step, (seasons, count) = on_axes(top) / steps, options.reward.shape
        points = np.where(step > 0.0, np.int64(steps + 1), np.int64(1))
        self.tracked, self.value = len(top), np.zeros((seasons + 1, points.prod()))
        self.grid = grid.Grid(
            points=points,
            step=step,
            mean=on_axes(options.mean),
            sd=on_axes(options.sd),
            fee=on_axes(options.fee),
            reward=np.ascontiguousarray(options.reward),
            choice=np.append(options.choice, options.choice[-1] + 1).astype(np.int64),
            sigma=sigma,
            value=self.value,
            future=np.empty((seasons, count, points.prod())),
        )
        grid.induct(self.grid)

    def place(self, left: Floats) -> Floats:
        """Return the share of vessels at each point of the grid, given their quota left (vessel, tracked stock)."""
        return grid.place(self.grid.points, self.grid.step, on_axes(left))

    def spread_forward(self, mass: Floats) -> tuple[Floats, Floats]:
        """Return expected shares (season, option + 1) and fines (season, option, tracked stock)."""
        shares, fines = grid.spread_forward(self.grid, mass)
        return shares, fines[..., AXES - self.tracked :]

    def draw_options(self, season: int, left: Floats, draws: Floats) -> Ints:
        """Return the option that each vessel takes; one past the last is port."""
        return grid.draw_options(self.grid, season, on_axes(left), draws)

    def value_slopes(self, season: int, left: Floats) -> Floats:
        """Return what V gains from each tonne of the last tenth of an axis that a vessel has `left`.

        V rises in a step for each trip that quota allows, so its slope at one point would say little.
        """
        left, slopes = on_axes(np.maximum(left, 0.0)), np.zeros(left.shape)
        for stock, axis in enumerate(range(AXES - self.tracked, AXES)):
            if (span := 0.1 * self.grid.step[axis] * (self.grid.points[axis] - 1)) > 0.0:
                low, high = left.copy(), left.copy()
                high[:, axis] = np.maximum(left[:, axis], span)
                low[:, axis] = high[:, axis] - span
                slopes[:, stock] = (
                    grid.value_at(self.grid, season, high) - grid.value_at(self.grid, season, low)
                ) / span
        return np.maximum(slopes, 0.0)


class SeasonPolicy:
    """What `solve_season` returns. Expectations are over a vessel's random catches and its choice errors."""

    def __init__(
        self, mean: Floats, sd: Floats, reward: Floats, quota: Floats, fee: Floats, sigma: float, steps: int
    ) -> None:
        self._mean, self._sd, self._reward = mean, sd, reward
        self._binding = binding = np.flatnonzero(quota < most_caught(mean, sd).sum(axis=0))
        if len(binding) > AXES:
            raise ValueError(f"{len(binding)} quotas could bind, and at most {AXES} can be tracked.")
        seasons, options = reward.shape
        if reason := too_large(grid_bytes(seasons, options, int(np.count_nonzero(quota[binding])), steps)):
            raise ValueError(f"{reason} Use fewer steps.")
        self._quota, fees = quota[binding], np.broadcast_to(fee, mean.shape)
        mean, sd, fees = mean[..., binding], sd[..., binding], fees[..., binding]
        self._solution = Solution(Options(mean, sd, fees, reward, np.arange(options)), self._quota, sigma, steps)
        self._expected: tuple[Floats, Floats] | None = None

    @property
    def value(self) -> float:
        """The year's expected profit for a vessel that never errs."""
        return float(self._solution.value[0, -1])

    def expected_shares(self) -> Floats:
        """Return the share of vessels that take each option, shaped (season, option + 1). The last is port."""
        return self._forward()[0].copy()

    def expected_landings(self) -> Floats:
        """Return a vessel's landings of each stock over the year."""
        catch = np.vectorize(grid.overshoot)(0.0, self._mean, self._sd)
        return np.einsum("to,tos->s", self._forward()[0][:, :-1], catch)

    def expected_profit(self) -> float:
        """Return a vessel's rewards less fees over the year."""
        shares, fines = self._forward()
        return float((shares[:, :-1] * self._reward).sum() - fines.sum())

    def simulate(self, vessels: int, seed: int = 0) -> tuple[Ints, Floats]:
        """Return each vessel's own random path: its options (season, vessel) and its landings (vessel, stock)."""
        random, (seasons, _, stocks) = np.random.default_rng(seed), self._mean.shape
        mean, sd = (np.concatenate([terms, np.zeros((seasons, 1, stocks))], axis=1) for terms in (self._mean, self._sd))
        options, landings = np.empty((seasons, vessels), np.int64), np.zeros((vessels, stocks))
        for t in range(seasons):
            left = self._quota - landings.take(self._binding, axis=1)
            options[t] = self._solution.draw_options(t, left, random.random(vessels))
            luck = random.standard_normal(landings.shape)
            landings += np.maximum(mean[t].take(options[t], axis=0) + sd[t].take(options[t], axis=0) * luck, 0.0)
        return options, landings

    def _forward(self) -> tuple[Floats, Floats]:
        if self._expected is None:
            self._expected = self._solution.spread_forward(self._solution.place(self._quota[np.newaxis]))
        return self._expected


def solve_season(
    catch_mean: ArrayLike,
    catch_sd: ArrayLike,
    reward: ArrayLike,
    quota: ArrayLike,
    fee: ArrayLike,
    sigma: float,
    *,
    steps: int = STEPS,
) -> SeasonPolicy:
    """Solve a year by backward induction over quota left, with staying in port added as the last option.

    Catches are normal, cut off at zero, and shaped (season, option, stock); `reward` is (season, option). `quota` and
    `fee`, for each unit landed beyond it, are one number or one for each stock; either may be infinite. Vessels plan on
    never erring, and then choose by a logit with scale `sigma`. Each quota is cut into `steps`.
    """
    mean, reward = np.array(catch_mean, dtype=float), np.array(reward, dtype=float)
    if mean.ndim != 3 or reward.shape != mean.shape[:2] or not mean.size:
        raise ValueError(
            f"catch_mean must be shaped (season, option, stock) and reward (season, option), not {mean.shape} and "
            f"{reward.shape}."
        )
    sd = _shaped("catch_sd", catch_sd, mean.shape)
    quota, fee = _shaped("quota", quota, mean.shape[2:]), _shaped("fee", fee, mean.shape[2:])
    for name, values in (("catch_mean", mean), ("catch_sd", sd), ("reward", reward)):
        if not np.isfinite(values).all():
            raise ValueError(f"{name} must be finite.")
    for name, values in (("catch_mean", mean), ("catch_sd", sd), ("quota", quota), ("fee", fee), ("sigma", sigma)):
        if not np.all(np.asarray(values) >= 0.0):
            raise ValueError(f"{name} must be zero or more.")
    if steps < 1:
        raise ValueError("steps must be 1 or more.")
    return SeasonPolicy(mean, sd, reward, quota, fee, sigma, int(steps))


def _shaped(name: str, values: ArrayLike, shape: tuple[int, ...]) -> Floats:
    array = np.asarray(values, dtype=float)
    if array.ndim and array.shape != shape:
        raise ValueError(f"{name} must be one number or shaped {shape}, not {array.shape}.")
    return np.broadcast_to(array, shape).copy()
