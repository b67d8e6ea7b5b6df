"""The manager's sums: how the stocks look in January, and what a fishing mortality would land (B.7-B.9)."""

from typing import Annotated

from ...arrays import Floats, Records
from ...bundles import Bundle
from ...kernels import kernel, subkernel
from ...stocks import equilibrium
from ...stocks.biology import WEIGHT
from ...stocks.population import Population, stock_fbar, weigh_stock

HIGHEST_F = 20.0


class Assessments(Bundle):
    population: Population
    weights: Annotated[Records, WEIGHT, "season", "cell"]  # where a quota is on catch, all of it counts as landed
    base_pattern: Annotated[Floats, "season", "cell"]  # the base year's F over its Fbar
    pattern: Annotated[Floats, "season", "cell"]  # last year's
    numbers: Annotated[Floats, "cell"]  # as the manager believes them to be

    mortality: Annotated[Floats, "season", "cell"]  # the F that is being tried
    other_mortality: Annotated[Floats, "season", "cell"]  # other fleets' part of it

    @kernel
    def assess(self, s: int, counted: Floats, error: float) -> tuple[float, float]:
        """Take a stock's numbers to be `error` times those `counted`, and return its biomass and spawning biomass.

        B.8 scales last year's F at age. A stock that nobody fished then is taken to be fished as in the base year.
        """
        population, stock = self.population, self.population.biology.stocks[s]
        last_f = stock_fbar(population.biology, s, population.mortality, population.opening_numbers)
        for cell in range(stock["first_cell"], stock["end_cell"]):
            self.numbers[cell] = error * counted[cell]
            for t in range(len(self.pattern)):
                self.pattern[t, cell] = (
                    population.mortality[t, cell] / last_f if last_f > 1e-12 else self.base_pattern[t, cell]
                )
        return weigh_stock(population.biology, s, self.numbers)

    @kernel
    def landings_at(self, s: int, f: float) -> float:
        """Return what an Fbar of `f` would land from the stock as last assessed (B.9)."""
        return self._landings(s, self.numbers, self.pattern, f, self.mortality)

    @kernel
    def f_that_lands(self, s: int, tonnes: float) -> float:
        """Return the Fbar that lands `tonnes` when fished as in the base year, by the Illinois method."""
        numbers, pattern = self.population.assumed_numbers, self.base_pattern
        last, last_miss = HIGHEST_F, self._landings(s, numbers, pattern, HIGHEST_F, self.mortality) - tonnes
        if last_miss <= 0.0 or tonnes <= 0.0:
            return HIGHEST_F if last_miss <= 0.0 else 0.0
        other, other_miss = 0.0, -tonnes  # The root always lies between this and the last.
        for _ in range(200):
            f = (other * last_miss - last * other_miss) / (last_miss - other_miss)
            miss = self._landings(s, numbers, pattern, f, self.mortality) - tonnes
            if abs(miss) <= 1e-14 * tonnes or abs(f - last) <= 1e-15 * f:
                return f
            if miss * last_miss < 0.0:
                other, other_miss = last, last_miss
            else:
                other_miss *= 0.5
            last, last_miss = f, miss
        return last

    @kernel
    def other_landings_at(self, s: int, f: float) -> float:
        """Return what fleets outside the model land, when the whole Fbar is `f` and is spread as in the base year."""
        population, stock = self.population, self.population.biology.stocks[s]
        for cell in range(stock["first_cell"], stock["end_cell"]):
            yearly = population.other_scale[s] * population.biology.cells[cell]["other_mortality"]
            for t in range(len(self.pattern)):
                self.other_mortality[t, cell] = yearly / len(self.pattern)
        return self._landings(s, population.assumed_numbers, self.base_pattern, f, self.other_mortality)

    @subkernel
    def _landings(self, s: int, numbers: Floats, pattern: Floats, f: float, part: Floats) -> float:
        """Return the landings of `part` of a mortality of `f` times `pattern`."""
        biology = self.population.biology
        stock = biology.stocks[s]
        for cell in range(stock["first_cell"], stock["end_cell"]):
            for t in range(len(pattern)):
                self.mortality[t, cell] = f * pattern[t, cell]
        own = slice(stock["first_cell"], stock["end_cell"])
        cells, weights = biology.cells[own], self.weights[:, own]
        return equilibrium.landings(stock, cells, weights, numbers[own], self.mortality[:, own], part[:, own])
