"""Tatonnement by semismooth Newton steps, with two slower kinds of step for when those stall."""

import contextlib
import math
from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dgesv  # pyright: ignore[reportAttributeAccessIssue]

from ..stocks.biology import Floats
from .complementarity import linearise, move, snap
from .floor import COLDEST, REWARMED, TEMPERATURES, Floor


@dataclass(slots=True)
class Call:
    """One call of prices, and the linear system `jacobian @ step = residual` that its answer gives."""

    prices: Floats
    answer: Floats  # as `linearise` leaves it
    residual: Floats
    gap: float  # length of the residual

    @property
    def excess(self) -> Floats:
        """Of supply."""
        return self.answer[0]

    @property
    def jacobian(self) -> Floats:
        return self.answer[1:]


class _OutOfRounds(Exception):
    pass


def search(floor: Floor, rounds: int, tolerance: float, nearby: bool) -> Floats:
    """Return clearing prices, or the best found in `rounds` calls. `nearby` says that the floor's prices are close."""
    auction = _Auction(floor, rounds, 1e-3 * tolerance)
    with contextlib.suppress(_OutOfRounds):
        auction.run(nearby)
    prices = auction.best.prices.copy()
    snap(prices, auction.best.excess, floor.fish_price, floor.cap, auction.precision)
    return prices


class _Auction:
    def __init__(self, floor: Floor, rounds: int, precision: float) -> None:
        self.floor, self.rounds_left, self.precision = floor, rounds, precision
        start = np.minimum(floor.prices, floor.cap)
        self.best = Call(start, np.zeros((1, len(start))), start, math.inf)

    def run(self, nearby: bool) -> None:
        prices = self.best.prices
        if nearby:
            self.newton(self.call(prices, COLDEST), COLDEST, self.precision, steps=5, cuts=2)
        stages = TEMPERATURES if self.floor.demand.jumps else (COLDEST,)
        now = REWARMED if any(prices.tolist()) and len(stages) > 1 else stages
        while not self.best.gap <= self.precision:  # A search that is trapped is let out by warming it again.
            for temperature in now:
                prices = self.settle(prices, temperature).prices
            now = stages

    def call(self, prices: Floats, temperature: float) -> Call:
        if self.rounds_left <= 0:
            raise _OutOfRounds
        floor, residual = self.floor, np.empty(len(prices))
        self.rounds_left -= 1
        answer = floor.ask(prices, temperature)
        gap = linearise(prices, floor.supply, floor.scale, floor.fish_price, floor.cap, answer, residual)
        call = Call(prices, answer, residual, gap)
        if temperature == COLDEST and gap < self.best.gap:
            self.best = call
        return call

    def step(self, call: Call, step: Floats, length: float, temperature: float) -> Call:
        prices = call.prices.copy()
        move(prices, step, length, self.floor.fish_price, self.floor.cap)
        return self.call(prices, temperature)

    def settle(self, prices: Floats, temperature: float) -> Call:
        """Clear the markets at one temperature: roughly, unless it is the last."""
        goal = self.precision if temperature == COLDEST else min(0.01, temperature)
        call = self.newton(self.call(prices, temperature), temperature, goal, steps=20, cuts=3)
        if call.gap > goal:
            call = self.drift(call, temperature, goal)
        if call.gap > goal:
            call = self.newton(self.one_by_one(call, temperature), temperature, goal, steps=20, cuts=12)
        return call

    def newton(self, call: Call, temperature: float, goal: float, steps: int, cuts: int) -> Call:
        """Take Newton steps, each cut back until it narrows the gap; stop when `cuts` tries don't.

        A step that had to be cut has crossed a jump in demand, so later ones reach no further than it then did.
        """
        reach = math.inf
        for _ in range(steps):
            if call.gap <= goal:
                break
            step = dgesv(call.jacobian, call.residual)[2]
            size = math.hypot(*step.tolist())
            length = reach / size if size > reach else 1.0
            for _ in range(cuts):
                trial = self.step(call, step, length, temperature)
                if trial.gap < (1.0 - 1e-4 * length) * call.gap:
                    break
                length *= 0.4
                reach = length * size
            else:
                break
            call = trial
        return call

    def drift(self, call: Call, temperature: float, goal: float) -> Call:
        """Let prices follow excess demand, dx/dt = -residual, by implicit steps that lengthen into Newton's.

        Demand under B.13 need not fall as a price rises, so the way to the equilibrium may widen the gap at first. A
        step is kept if it sets a record, or if it goes with the flow and its outcome is as foretold or not yet past.
        """
        damping = record = call.gap
        for _ in range(250):
            if call.gap <= goal:
                break
            step = dgesv(call.jacobian + damping * np.eye(len(call.prices)), call.residual)[2]
            trial = self.step(call, step, 1.0, temperature)
            moved = (call.prices - trial.prices) / self.floor.fish_price
            surprise = math.dist(trial.residual, call.residual - call.jacobian @ moved) / call.gap
            with_the_flow = moved @ call.residual > 0 and (surprise < 0.5 or moved @ trial.residual > 0)
            if trial.gap < 0.99 * record or with_the_flow:
                damping *= min(0.25, trial.gap / call.gap) if surprise < 0.25 else 0.5 if surprise < 0.6 else 1.0
                call, record = trial, min(record, trial.gap)
            else:
                damping = min(max(4.0 * damping, 2.0 * call.gap / max(math.hypot(*moved), 1e-14)), 1e30)
        return call

    def one_by_one(self, call: Call, temperature: float) -> Call:
        """Bracket and bisect the price of each of the worst markets in turn."""
        floor = self.floor
        for quota in np.flatnonzero(np.abs(call.residual) > 0.1 * np.abs(call.residual).max()):
            low, high, enough = 0.0, floor.cap[quota], 0.03 * abs(call.residual[quota])
            stride = max(temperature, 1e-3) * max(call.prices[quota], floor.fish_price[quota])
            for _ in range(40):
                if abs(call.residual[quota]) <= enough:
                    break
                prices = call.prices.copy()
                if call.excess[quota] < 0:
                    low = prices[quota]
                    prices[quota] = min(low + stride, 0.5 * (low + high))
                else:
                    high = prices[quota]
                    prices[quota] = max(high - stride, 0.5 * (low + high))
                call, stride = self.call(prices, temperature), 3.0 * stride
        return call
