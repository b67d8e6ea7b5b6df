"""All the stocks of a fishery as they stand, and their passage through the year."""

from typing import Annotated, Any

import numpy as np

from ..arrays import Codes, Floats, Ints, copy_rows
from ..bundles import Bundle
from ..kernels import kernel, subkernel
from . import age, season, seasonal
from .biology import AGE, LANDED, SEASONAL, Biology
from .recruitment import deviation, mean_recruits


class Population(Bundle):
    """Numbers in every cell, and the fishing that they have borne in the year under way or last fished."""

    biology: Biology
    numbers: Annotated[Floats, "cell"]
    # The manager sets a TAC before the year's recruits can be counted, and so assumes their mean (B.2, step 1).
    assumed_numbers: Annotated[Floats, "cell"]
    past_ssb: Annotated[Floats, "years ago", "stock"]
    other_scale: Annotated[Floats, "stock"]  # other fleets' F, over their base year's

    opening_numbers: Annotated[Floats, "season", "cell"]
    mortality: Annotated[Floats, "season", "cell"]
    catch: Annotated[Floats, "cell"]  # everybody's tonnes
    other_landings: Annotated[Floats, "stock"]  # tonnes, by fleets outside the model
    other_discards: Annotated[Floats, "stock"]
    released: Annotated[Floats, "season", "cell"]  # the share of the fish caught that were discarded and lived
    over_quota_discards: Annotated[Floats, "season", "pattern"]  # tonnes since January, if any of them live

    # Of the season last worked out, whether it was fished or only forecast
    trial_mortality: Annotated[Floats, "cell"]
    exposed: Annotated[Floats, "cell"]  # catch in numbers for each unit of F
    projected: Annotated[Floats, "cell"]  # numbers in a forecast

    def __init__(self, biology: Biology, numbers: Floats) -> None:
        if biology.stocks["fished_before_spawning"].any():
            biology = biology.replace(cells=copy_rows(biology.cells))  # Fishing will change their spawning_survival.
        self.biology, self.numbers, self.assumed_numbers = biology, numbers.copy(), numbers.copy()
        self.other_scale = np.ones(len(biology.stocks))
        # The years before the first are taken to have been like it.
        self.past_ssb = biomass_and_ssb(biology, self.numbers)[1:].repeat(biology.stocks["first_age"].max() + 1, axis=0)
        seasons, cells = biology.weights.shape
        self.with_zeros(season=seasons, cell=cells, stock=len(biology.stocks), pattern=len(biology.selectivity))

    def yields_under(self, pressure: Floats) -> Floats:
        """Return the yields (season, pattern, 4) of a year of `pressure` (season, pattern), and change nothing."""
        yields = np.zeros((*pressure.shape, 4))
        self.forecast(np.arange(len(self.other_scale)), 0, pressure, yields)
        return yields

    def fish_all_year(self, pressure: Floats) -> Floats:
        """Take the catch of a year of `pressure` (season, pattern), and return the yields that it gave."""
        yields = np.zeros((*pressure.shape, 4))
        for t in range(len(pressure)):
            self.fish(t, pressure[t], yields[t])
        return yields

    def fbar(self) -> Floats:
        """Return each stock's Fbar over the year just fished."""
        return fbar(self.biology, self.mortality, self.opening_numbers)

    @kernel
    def forecast(self, stocks: Ints, first_season: int, pressure: Floats, yields: Floats) -> None:
        """Fill the `stocks`' `yields` (season, pattern, 4) from `first_season` on, under `pressure`."""
        for s in stocks:
            stock = self.biology.stocks[s]
            for cell in range(stock["first_cell"], stock["end_cell"]):
                self.projected[cell] = self.numbers[cell]
            for t in range(first_season, len(pressure)):
                self.find_yields(s, t, self.projected, pressure[t], yields[t])
                if t + 1 < len(pressure):
                    own = slice(stock["first_cell"], stock["end_cell"])
                    cells, mortality = self.biology.cells[own], self.trial_mortality[own]
                    season.survive(stock, cells, self.projected[own], mortality, len(self.biology.weights))

    @kernel
    def fish(self, t: int, pressure: Floats, yields: Floats) -> None:
        """Take season `t`'s catch under `pressure` (pattern,), and fill the `yields` (pattern, 4) that it gives."""
        self.take_catch(t, pressure, yields)
        self._end_season(t)

    @subkernel
    def take_catch(self, t: int, pressure: Floats, yields: Floats) -> None:
        """Do the first half of `fish`, for vessels that may yet discard over quota."""
        for s in range(len(self.biology.stocks)):
            self.find_yields(s, t, self.numbers, pressure, yields)
            self._count_catch(s, t)

    @subkernel
    def release_and_end_season(self, t: int, yields: Floats, discarded: Floats, patterns: Codes) -> None:
        """End the season, sparing what lives of the tonnes `discarded` over quota since January, with `patterns`."""
        stocks, so_far, any_live = self.biology.stocks, self.over_quota_discards, False
        for s in range(len(stocks)):
            any_live |= stocks[s]["discard_survival"] > 0.0
        if any_live:
            for g in range(so_far.shape[1]):
                so_far[t, g] = 0.0
            for r in range(len(discarded)):
                so_far[t, patterns[r]] += discarded[r]
            for s in range(len(stocks)):
                self._release_over_quota(s, t, yields)
        self._end_season(t)

    @subkernel
    def _release_over_quota(self, s: int, t: int, yields: Floats) -> None:
        """Fish discarded over quota have the ages of those that their pattern would have landed."""
        biology, so_far = self.biology, self.over_quota_discards
        stock = biology.stocks[s]
        for g in range(stock["first_pattern"], stock["end_pattern"]):
            tonnes = so_far[t, g] - (so_far[t - 1, g] if t > 0 else 0.0)
            for cell in range(stock["first_cell"], stock["end_cell"]):
                mortality = self.mortality[t, cell]
                if tonnes > 0.0 and mortality > 0.0:
                    part = tonnes / yields[g, LANDED] * biology.selectivity[g, cell - stock["first_cell"]] / mortality
                    self.released[t, cell] += part * (stock["discard_survival"] - biology.cells[cell]["released"])

    @subkernel
    def _end_season(self, t: int) -> None:
        for s in range(len(self.biology.stocks)):
            self._survive(s, t)
            if self.biology.stocks[s]["fished_before_spawning"] and t + 1 == len(self.mortality):
                self._count_spawners(s)

    @subkernel
    def find_yields(self, s: int, t: int, numbers: Floats, pressure: Floats, yields: Floats) -> None:
        """Fill stock `s`'s rows of `yields` with what a unit of pressure would catch from `numbers` in season `t`."""
        biology, stock = self.biology, self.biology.stocks[s]
        own = slice(stock["first_cell"], stock["end_cell"])
        self._expose(s, numbers, pressure)
        season.pattern_yields(stock, biology.weights[t][own], biology.selectivity, self.exposed[own], yields)

    @subkernel
    def find_landings(self, s: int, t: int, pressure: Floats, with_discards: Any, tonnes: Floats) -> None:
        """Fill stock `s`'s rows of `tonnes` (pattern,) with the landings alone of `find_yields`, or with the catch."""
        biology, stock, exposed = self.biology, self.biology.stocks[s], self.exposed
        self._expose(s, self.numbers, pressure)
        for cell in range(stock["first_cell"], stock["end_cell"]):
            exposed[cell] *= biology.weights[t, cell]["landed"] + with_discards * biology.weights[t, cell]["discarded"]
        for g in range(stock["first_pattern"], stock["end_pattern"]):
            summed = 0.0
            for cell in range(stock["first_cell"], stock["end_cell"]):
                summed += biology.selectivity[g, cell - stock["first_cell"]] * exposed[cell]
            tonnes[g] = summed

    @subkernel
    def _expose(self, s: int, numbers: Floats, pressure: Floats) -> None:
        """Fill stock `s`'s `trial_mortality` and `exposed` for a season of `pressure` on `numbers`."""
        biology = self.biology
        stock, seasons = biology.stocks[s], len(biology.weights)
        own = slice(stock["first_cell"], stock["end_cell"])
        cells, mortality = biology.cells[own], self.trial_mortality[own]
        season.fishing_mortality(stock, cells, biology.selectivity, pressure, self.other_scale[s] / seasons, mortality)
        season.exposure(stock, cells, numbers[own], mortality, seasons, self.exposed[own])

    @subkernel
    def _survive(self, s: int, t: int) -> None:
        stock, cells, numbers = self.biology.stocks[s], self.biology.cells, self.numbers
        for cell in range(stock["first_cell"], stock["end_cell"]):
            numbers[cell] = season.survivors(
                stock, cells[cell], numbers[cell], self.mortality[t, cell], self.released[t, cell], len(self.mortality)
            )
        if stock["model"] == SEASONAL:
            seasonal.migrate(numbers[stock["first_cell"] : stock["end_cell"]], stock["ages"], stock["migration"])

    @subkernel
    def _count_catch(self, s: int, t: int) -> None:
        """Add the season's catch of a stock to the year's: F x exposed numbers x weight."""
        biology = self.biology
        stock, others = biology.stocks[s], self.other_scale[s] / len(biology.weights)
        if t == 0:
            self.other_landings[s] = self.other_discards[s] = 0.0
        for cell in range(stock["first_cell"], stock["end_cell"]):
            weight, mortality = biology.weights[t, cell], self.trial_mortality[cell]
            self.opening_numbers[t, cell], self.mortality[t, cell] = self.numbers[cell], mortality
            self.released[t, cell] = biology.cells[cell]["released"]
            earlier = self.catch[cell] if t > 0 else 0.0
            self.catch[cell] = earlier + mortality * self.exposed[cell] * (weight["landed"] + weight["discarded"])
            caught_by_others = others * biology.cells[cell]["other_mortality"] * self.exposed[cell]
            self.other_landings[s] += caught_by_others * weight["landed"]
            self.other_discards[s] += caught_by_others * weight["discarded"]

    @subkernel
    def _count_spawners(self, s: int) -> None:
        """Put the SSB that the year's F has left in place of January's forecast, and so too its recruits of age 0."""
        stock, cells, expected = self.biology.stocks[s], self.biology.cells, self.past_ssb[0, s]
        for cell in range(stock["first_cell"], stock["end_cell"]):
            lethal = 0.0
            for t in range(len(self.mortality)):
                lethal += age.lethal_mortality(self.mortality[t, cell], self.released[t, cell])
            cells[cell]["spawning_survival"] = age.survival_to_spawning(cells[cell], lethal)
        self.past_ssb[0, s] = weigh_stock(self.biology, s, self.opening_numbers[0])[1]
        if stock["first_age"] == 0 and mean_recruits(stock, expected) > 0.0:
            change = mean_recruits(stock, self.past_ssb[0, s]) / mean_recruits(stock, expected)
            for cell in range(stock["first_cell"], stock["end_cell"], stock["ages"]):
                self.numbers[cell] *= change

    @kernel
    def age_and_recruit(self, draws: Floats) -> None:
        """Age each stock, and add the recruits spawned `first_age` years ago (B.4), given a normal draw for each."""
        biology, numbers, past_ssb = self.biology, self.numbers, self.past_ssb
        for s in range(len(biology.stocks)):
            stock, recruits = biology.stocks[s], 0.0
            if stock["model"] == AGE or stock["model"] == SEASONAL:
                age.grow_older(numbers[stock["first_cell"] : stock["end_cell"]], stock["ages"], stock["plus_group"])
                for years_ago in range(stock["first_age"], 0, -1):
                    past_ssb[years_ago, s] = past_ssb[years_ago - 1, s]
                past_ssb[0, s] = weigh_stock(biology, s, numbers)[1]
                recruits = mean_recruits(stock, past_ssb[stock["first_age"], s])
            luck = deviation(stock["recruitment_sd"], draws[s])
            for cell in range(stock["first_cell"], stock["end_cell"]):
                self.assumed_numbers[cell] = numbers[cell] + recruits * biology.cells[cell]["recruit_share"]
                numbers[cell] += luck * recruits * biology.cells[cell]["recruit_share"]
            past_ssb[0, s] = weigh_stock(biology, s, numbers)[1]


def biomass_and_ssb(biology: Biology, numbers: Floats) -> Floats:
    """Return two rows: the biomass and the spawning biomass of each stock."""
    tonnes = np.empty((2, len(biology.stocks)))
    _weigh_stocks(biology, numbers, tonnes)
    return tonnes


@kernel
def _weigh_stocks(biology: Biology, numbers: Floats, tonnes: Floats) -> None:
    for s in range(len(biology.stocks)):
        tonnes[0, s], tonnes[1, s] = weigh_stock(biology, s, numbers)


@subkernel
def weigh_stock(biology: Biology, s: int, numbers: Floats) -> tuple[float, float]:
    """Return a stock's biomass, the sum of N w, and its spawning biomass (B.3), with January's weights.

    Fish that spawn later in the year are taken to be fished until then as they last were.
    """
    biomass = ssb = 0.0
    for cell in range(biology.stocks[s]["first_cell"], biology.stocks[s]["end_cell"]):
        tonnes = numbers[cell] * biology.weights[0, cell]["stock"]
        biomass += tonnes
        ssb += tonnes * biology.cells[cell]["maturity"] * biology.cells[cell]["spawning_survival"]
    return biomass, ssb


def fbar(biology: Biology, mortality: Floats, numbers: Floats) -> Floats:
    each = np.empty(len(biology.stocks))
    _find_fbar(biology, mortality, numbers, each)
    return each


@kernel
def _find_fbar(biology: Biology, mortality: Floats, numbers: Floats, each: Floats) -> None:
    for s in range(len(each)):
        each[s] = stock_fbar(biology, s, mortality, numbers)


@subkernel
def stock_fbar(biology: Biology, s: int, mortality: Floats, numbers: Floats) -> float:
    """Return the plain mean of F over a stock's reference ages (B.7), summed over the seasons.

    The areas of a seasonal stock are first pooled, each by the `numbers` (season, cell) in it.
    """
    stock = biology.stocks[s]
    first, end = stock["first_cell"], stock["end_cell"]
    groups = stock["ages"] if stock["model"] == SEASONAL else end - first
    summed, counted = 0.0, 0
    for group in range(first, first + groups):
        if not biology.cells[group]["in_fbar"]:
            continue
        counted += 1
        for t in range(len(mortality)):
            caught = present = 0.0
            for cell in range(group, end, groups):
                caught += mortality[t, cell] * numbers[t, cell]
                present += numbers[t, cell]
            summed += caught / present if present > 0.0 else mortality[t, group]
    return summed / max(counted, 1)
