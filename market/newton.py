"""Tatonnement by semismooth Newton steps on the conditions for a cleared market.

Write x for price over fish price, u for the cap on x, and z for excess supply over its scale. A market has cleared when
min(x, max(x - u, z)) = 0. Fischer and Burmeister's phi(a, b) = a + b - sqrt(a^2 + b^2) has the sign of min(a, b) and a
smooth square, so it takes the place of both the min and the max.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import njit
from scipy.linalg.lapack import dgesv  # pyright: ignore[reportAttributeAccessIssue]

from ..stocks.biology import Floats
from .floor import COLDEST, TEMPERATURES, Floor

ROUGH = 0.01  # residual at which a warm stage hands over to the next
HALVINGS = 12
STEPS_A_STAGE = 25


class Call(NamedTuple):
    """One call of prices, and the linear system `matrix @ step = residual` that its answer gives."""

    prices: Floats
    excess: Floats
    residual: Floats
    matrix: Floats
    gap: float


class _OutOfRounds(Exception):
    pass


def search(floor: Floor, rounds: int, tolerance: float, nearby: bool) -> Floats:
    """Return clearing prices, or the best found in `rounds` calls. `nearby` says that the floor's prices are close."""
    auction = _Auction(floor, rounds, max(1e-3 * tolerance, 1e-12))
    try:
        auction.run(nearby)
    except _OutOfRounds:
        pass
    return _snap(auction.best.prices, auction.best.excess, floor.fish_price, floor.cap, auction.precision)


class _Auction:
    def __init__(self, floor: Floor, rounds: int, precision: float) -> None:
        self.floor, self.rounds_left, self.precision = floor, rounds, precision
        self.best = Call(floor.prices, np.zeros_like(floor.prices), floor.prices, floor.prices, math.inf)

    def run(self, nearby: bool) -> None:
        start = np.minimum(self.floor.prices, self.floor.cap)
        if nearby and self.newton(self.call(start, COLDEST), COLDEST, self.precision, 4, 3).gap <= self.precision:
            return
        stages = TEMPERATURES if self.floor.demand.jumps else (COLDEST,)
        while True:  # Demand need not be monotone, so a search can be trapped. Warming it again lets it out.
            for temperature in stages:
                start = self.settle(start, temperature).prices
            if self.best.gap <= self.precision:
                return

    def call(self, prices: Floats, temperature: float) -> Call:
        if self.rounds_left <= 0:
            raise _OutOfRounds
        floor = self.floor
        self.rounds_left -= 1
        floor.calls += 1
        demand, slope = floor.demand.total(prices, temperature)
        call = Call(prices, *_linearise(prices, demand, slope, floor.supply, floor.scale, floor.fish_price, floor.cap))
        if temperature == COLDEST and call.gap < self.best.gap:
            self.best = call
        return call

    def settle(self, prices: Floats, temperature: float) -> Call:
        """Take Newton steps, and whenever they stall, plain ones."""
        goal = self.precision if temperature == COLDEST else min(ROUGH, temperature)
        call = self.call(prices, temperature)
        for _ in range(6):
            call = self.newton(call, temperature, goal, STEPS_A_STAGE, HALVINGS)
            if call.gap <= goal:
                break
            call = self.follow_excess(call, temperature)
        return call

    def newton(self, call: Call, temperature: float, goal: float, steps: int, halvings: int) -> Call:
        for _ in range(steps):
            if call.gap <= goal:
                break
            step, length = dgesv(call.matrix, call.residual)[2], 1.0
            for _ in range(halvings):
                prices = _move(call.prices, step, length, self.floor.fish_price, self.floor.cap)
                trial = self.call(prices, temperature)
                if trial.gap < (1.0 - 1e-4 * length) * call.gap:
                    break
                length *= 0.4
            else:
                break
            call = trial
        return call

    def follow_excess(self, call: Call, temperature: float) -> Call:
        """Clear the markets one at a time, each by moving its price with its excess demand until that changes sign."""
        floor = self.floor
        for quota in np.flatnonzero(np.abs(call.residual) > 0.1 * np.abs(call.residual).max()):
            low, high = 0.0, floor.cap[quota]
            stride = max(temperature, 1e-3) * max(call.prices[quota], floor.fish_price[quota])
            enough = 0.03 * abs(call.residual[quota])
            for _ in range(40):
                prices = call.prices.copy()
                if abs(call.residual[quota]) <= enough:
                    break
                if call.excess[quota] < 0:
                    low = prices[quota]
                    prices[quota] = min(low + stride, 0.5 * (low + high))
                else:
                    high = prices[quota]
                    prices[quota] = max(high - stride, 0.5 * (low + high))
                stride *= 3.0
                call = self.call(prices, temperature)
        return call


@njit(cache=True)
def _phi(a: float, b: float) -> tuple[float, float, float]:
    """Return phi(a, b) and its two derivatives, in a form that loses no digits when one argument is tiny."""
    norm = math.hypot(a, b)
    if norm == 0.0:
        return 0.0, 1.0, 1.0
    value = 2.0 * a * b / (a + b + norm) if a + b > 0.0 else a + b - norm
    return value, 1.0 - a / norm, 1.0 - b / norm


@njit(cache=True)
def _linearise(
    prices: Floats, demand: Floats, slope: Floats, supply: Floats, scale: Floats, fish_price: Floats, cap: Floats
) -> tuple[Floats, Floats, Floats, float]:
    """Return z, the residual phi(x, -phi(u - x, -z)), its Jacobian in x, and its length."""
    n = len(prices)
    excess, residual, matrix, squares = np.empty(n), np.empty(n), np.empty((n, n)), 0.0
    for j in range(n):
        excess[j] = (supply[j] - demand[j]) / scale[j]
        inner, inner_x, inner_z = excess[j], 0.0, 1.0
        if cap[j] < math.inf:
            inner, inner_x, inner_z = _phi((cap[j] - prices[j]) / fish_price[j], -excess[j])
            inner = -inner
        residual[j], outer_x, outer = _phi(prices[j] / fish_price[j], inner)
        for k in range(n):
            matrix[j, k] = -outer * inner_z * slope[j, k] * fish_price[k] / scale[j]
        # More markets than marginal vessels leave the Jacobian singular, hence the small constant.
        matrix[j, j] += outer_x + outer * inner_x + 1e-12
        squares += residual[j] ** 2
    return excess, residual, matrix, math.sqrt(squares)


@njit(cache=True)
def _move(prices: Floats, step: Floats, length: float, fish_price: Floats, cap: Floats) -> Floats:
    """Return prices after `length` of a step, first shortened so that no price more than doubles past the fish's."""
    longest = 1.0
    for j in range(len(prices)):
        longest = max(longest, abs(step[j]) / max(1.0, prices[j] / fish_price[j]))
    moved = np.empty(len(prices))
    for j in range(len(prices)):
        moved[j] = min(max(prices[j] - length * step[j] * fish_price[j] / longest, 0.0), cap[j])
    return moved


@njit(cache=True)
def _snap(prices: Floats, excess: Floats, fish_price: Floats, cap: Floats, precision: float) -> Floats:
    """Put prices that are within rounding of zero or their cap exactly there."""
    snapped = prices.copy()
    for j in range(len(prices)):
        if excess[j] > precision and prices[j] < 10.0 * precision * fish_price[j]:
            snapped[j] = 0.0
        elif excess[j] < -precision and cap[j] - prices[j] < 10.0 * precision * fish_price[j]:
            snapped[j] = cap[j]
    return snapped
