"""All the stocks of a fishery as they stand, and their passage through the year."""

import numpy as np
from numba import njit
from numba.extending import register_jitable

from . import age, season
from .biology import AGE, DISCARDED, LANDED, SEASONAL, Biology, Floats, Ints, Records
from .recruitment import deviation, mean_recruits


class Population:
    """Numbers in every cell, and the fishing mortality that they have borne this year and last."""

    def __init__(self, biology: Biology, numbers: Floats) -> None:
        self.biology = biology
        self.numbers = numbers.copy()
        # The manager sets a TAC before the year's recruits can be counted, and so assumes their mean (B.2, step 1).
        self.assumed_numbers = numbers.copy()
        self.other_scale = np.ones(len(biology.stocks))
        self.every_stock = np.arange(len(biology.stocks))
        self.mortality = np.zeros(biology.weights.shape)  # (season, cell)
        self.seen = np.zeros(biology.weights.shape)  # (season, cell): numbers at the start of each season
        self.catch = np.zeros(len(numbers))  # (cell,): everybody's tonnes this year
        self.others = np.zeros((2, len(biology.stocks)))  # the tonnes that other fleets have LANDED and DISCARDED
        # (years ago, stock). The years before the first are taken to have been like it.
        self._past_ssb = np.tile(self.biomass()[1], (biology.stocks["first_age"].max() + 1, 1))

    def forecast(self, first_season: int, pressure: Floats, of: Ints | None = None) -> Floats:
        """Return yields (season, pattern, 4) from `first_season` on under `pressure` (season, pattern).

        If the forecast is only `of` some stocks, the others' yields are zero.
        """
        scratch = np.empty((len(pressure), len(self.numbers))), np.zeros(len(self.catch)), np.zeros(self.others.shape)
        of = self.every_stock if of is None else of
        return _fish(*self.biology, of, self.numbers.copy(), first_season, pressure, self.other_scale, *scratch)

    def fish(self, season: int, pressure: Floats) -> Floats:
        """Take a season's catch under `pressure` (pattern,), and return the yields (pattern, 4) that it gave."""
        if season == 0:
            self.catch, self.others = np.zeros(len(self.catch)), np.zeros(self.others.shape)
        self.seen[season] = self.numbers
        mortality = self.mortality[season : season + 1]
        state = (self.numbers, season, pressure[np.newaxis], self.other_scale, mortality, self.catch, self.others)
        return _fish(*self.biology, self.every_stock, *state)[0]

    def new_year(self, draws: Floats) -> None:
        """Age the stocks and add recruits, given a standard normal draw for each stock."""
        stocks, cells, weights, _ = self.biology
        _recruit(stocks, cells, weights[0], self.numbers, self.assumed_numbers, self._past_ssb, draws)

    def biomass(self) -> tuple[Floats, Floats]:
        """Return each stock's biomass and spawning biomass (B.3) at the start of the year."""
        return weigh(self.biology, self.numbers)

    def other_landings(self) -> Floats:
        """Return the tonnes of each stock that fleets outside the model have landed this year."""
        return self.others[LANDED]

    def mean_mortality(self) -> Floats:
        """Return each stock's F over the year just fished."""
        return mean_mortality(self.biology.stocks, self.biology.cells, self.mortality, self.seen)


def weigh(biology: Biology, numbers: Floats) -> tuple[Floats, Floats]:
    """Return the biomass and the spawning biomass of each stock, with January's weights."""
    return _weigh(biology.stocks, biology.cells, biology.weights[0], numbers)


@njit(cache=True)
def _weigh(stocks: Records, cells: Records, weights: Records, numbers: Floats) -> tuple[Floats, Floats]:
    biomass, ssb = np.zeros(len(stocks)), np.zeros(len(stocks))
    for s in range(len(stocks)):
        first, end, tonnes = stocks[s]["first_cell"], stocks[s]["end_cell"], 0.0
        for cell in range(first, end):
            tonnes += numbers[cell] * weights[cell]["stock"]
        biomass[s], ssb[s] = tonnes, _ssb(cells, weights, numbers, first, end)
    return biomass, ssb


@njit(cache=True)
def mean_mortality(stocks: Records, cells: Records, mortality: Floats, numbers: Floats) -> Floats:
    """Return each stock's Fbar: the plain mean over its reference ages (B.7), summed over the seasons.

    The areas of a seasonal stock are first pooled, each by the numbers in it.
    """
    fbar = np.zeros(len(stocks))
    for s in range(len(stocks)):
        first, end = stocks[s]["first_cell"], stocks[s]["end_cell"]
        groups = stocks[s]["ages"] if stocks[s]["model"] == SEASONAL else end - first
        counted = 0
        for group in range(first, first + groups):
            if not cells[group]["in_fbar"]:
                continue
            counted += 1
            for t in range(len(mortality)):
                caught = present = 0.0
                for cell in range(group, end, groups):
                    caught += mortality[t, cell] * numbers[t, cell]
                    present += numbers[t, cell]
                fbar[s] += caught / present if present > 0.0 else mortality[t, group]
        fbar[s] /= max(counted, 1)
    return fbar


@njit(cache=True)
def _fish(
    stocks: Records,
    cells: Records,
    weights: Records,
    selectivity: Floats,
    fished: Ints,
    numbers: Floats,
    first_season: int,
    pressure: Floats,
    other_scale: Floats,
    mortality: Floats,
    catch: Floats,
    others_catch: Floats,
) -> Floats:
    """Advance the `fished` stocks a season for each row of `pressure`; fill `mortality`, add to the catches."""
    seasons = len(weights)
    yields = np.zeros((len(pressure), len(selectivity), 4))
    exposed = np.empty(selectivity.shape[1])
    for t in range(len(pressure)):
        for s in fished:
            stock, others = stocks[s], float(other_scale[s]) / seasons
            own = slice(stock["first_cell"], stock["end_cell"])
            own_cells, own_numbers, own_mortality = cells[own], numbers[own], mortality[t][own]
            own_weights = weights[first_season + t][own]
            season.fishing_mortality(stock, own_cells, selectivity, pressure[t], others, own_mortality)
            season.exposure(stock, own_cells, own_numbers, own_mortality, seasons, exposed)
            season.pattern_yields(stock, own_weights, selectivity, exposed, yields[t])
            for cell in range(len(own_cells)):
                landed, discarded = own_weights[cell]["landed"], own_weights[cell]["discarded"]
                theirs = others * own_cells[cell]["other_mortality"] * exposed[cell]
                others_catch[LANDED, s] += theirs * landed
                others_catch[DISCARDED, s] += theirs * discarded
                catch[own.start + cell] += own_mortality[cell] * exposed[cell] * (landed + discarded)
            season.survive(stock, own_cells, own_numbers, own_mortality, seasons)
    return yields


@njit(cache=True)
def _recruit(
    stocks: Records, cells: Records, weights: Records, numbers: Floats, assumed: Floats, past_ssb: Floats, draws: Floats
) -> None:
    """Age each stock, and add the recruits spawned `first_age` years ago (B.4)."""
    for s in range(len(stocks)):
        stock = stocks[s]
        first, end = stock["first_cell"], stock["end_cell"]
        recruits = 0.0
        if stock["model"] == AGE or stock["model"] == SEASONAL:
            age.grow_older(numbers[first:end], stock["ages"], stock["plus_group"])
            for years_ago in range(stock["first_age"], 0, -1):
                past_ssb[years_ago, s] = past_ssb[years_ago - 1, s]
            past_ssb[0, s] = _ssb(cells, weights, numbers, first, end)
            recruits = mean_recruits(stock, past_ssb[stock["first_age"], s])
        luck = deviation(stock["recruitment_sd"], draws[s])
        for cell in range(first, end):
            assumed[cell] = numbers[cell] + recruits * cells[cell]["recruit_share"]
            numbers[cell] += luck * recruits * cells[cell]["recruit_share"]
        past_ssb[0, s] = _ssb(cells, weights, numbers, first, end)


@register_jitable
def _ssb(cells: Records, weights: Records, numbers: Floats, first: int, end: int) -> float:
    ssb = 0.0
    for cell in range(first, end):
        ssb += numbers[cell] * weights[cell]["stock"] * cells[cell]["maturity"]
    return ssb
