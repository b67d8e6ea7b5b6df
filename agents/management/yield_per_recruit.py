"""The harvest rule of Alzorriz et al. (2019, Eq. 2.4.1): aim at the highest yield per recruit."""

import numpy as np

from ...arrays import Floats
from ...stocks import equilibrium
from ...stocks.biology import SEASONAL
from ...stocks.population import Population
from ...stocks.reference import Exploitation


def yield_per_recruit_tac(population: Population, exploitation: Exploitation, numbers: Floats) -> float:
    """Return the TAC for a stock that starts the year with `numbers`, and was last fished as `exploitation`.

    For a seasonal stock, take last year's harvest rates h = C / (C + N) by season and age, with the areas summed, and
    the multiple k of them with the highest yield per recruit. The TAC is the sum of k h N w, where N is this year's
    numbers projected under last year's fishing. Any other stock gets its landings at F_max.
    """
    stock, own = exploitation.stock, exploitation.own
    mortality = np.ascontiguousarray(population.mortality[:, own])
    if stock["model"] != SEASONAL or not mortality.any():
        return exploitation.landings(numbers, exploitation.f_max())
    by_area = (len(mortality), -1, stock["ages"])
    seen = population.opening_numbers[:, own].reshape(by_area)
    caught = (mortality.reshape(by_area) * seen).sum(axis=1)
    rate = np.divide(caught, caught + seen.sum(axis=1), out=np.zeros_like(caught), where=caught > 0.0)
    if not rate.any():
        return 0.0
    exploitation.pattern = np.tile(rate / rate.sum(axis=0).mean(), seen.shape[1])
    aimed = exploitation.f_max() * exploitation.pattern
    return equilibrium.landings(stock, exploitation.cells, exploitation.weights, numbers, mortality, aimed)
