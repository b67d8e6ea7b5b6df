"""The agent that finds lease prices and makes the trades."""

import math
import warnings
from collections.abc import Sequence
from typing import Any, Protocol

import mesa

from ..bundles import Bundle
from ..errors import MarketWarning
from . import auction, proportional
from .cliffs import CliffSearch, NoWaverers
from .floor import Bidders, TradingFloor
from .settings import MarketSettings
from .trades import OrderBook, close_bidding, match

TURNS = 8  # among which the rounds are shared, where there are two searches to try


class Traders(Protocol):
    """The vessels on one floor, as the market deals with them."""

    floor: TradingFloor
    book: OrderBook
    quota_names: list[str]
    cliffs: CliffSearch | None  # if they plan with balancing rules

    @property
    def bidders(self) -> Bidders: ...

    def place_bids(self) -> None:
        """Enter in the book what each vessel wants at the floor's prices, and its priority."""
        ...

    def round_marginal_bids(self) -> None:
        """Round the bids of vessels that must sail for a whole year or not at all."""
        ...


class QuotaMarket(mesa.Agent):
    """A Walrasian auctioneer: it calls prices, collects demand, and lets nobody trade until the prices are found."""

    def __init__(self, model: mesa.Model, settings: MarketSettings) -> None:
        super().__init__(model)
        self.settings = settings
        self.uncleared = 0  # markets, in all years so far

    def find_prices(self, groups: Sequence[Traders]) -> None:
        """Move each floor's prices to where its markets clear, or as near as the search gets."""
        settings = self.settings
        for traders in groups:
            floor, bidders = traders.floor, traders.bidders
            floor.tolerance = settings.tolerance
            if settings.step == "proportional":
                proportional.find_prices(floor, bidders, settings.rounds or proportional.ROUNDS, settings.step_size)
            elif traders.cliffs:
                _search_among_cliffs(floor, bidders, traders.cliffs, settings.rounds or auction.ROUNDS)
            else:
                _search(floor, bidders, settings.rounds or auction.ROUNDS)

    def make_trades(self, groups: Sequence[Traders]) -> None:
        """Trade on each floor at its prices, and warn of the first market in the run that did not clear."""
        for traders in groups:
            floor, book = traders.floor, traders.book
            traders.place_bids()
            uncleared = close_bidding(floor, book)
            if uncleared and not self.uncleared:
                self._warn(traders.quota_names[int(floor.cleared.argmin())])
            self.uncleared += uncleared
            traders.round_marginal_bids()
            match(floor, book, book.priority.take(floor.vessels).argsort(kind="stable"))

    def _warn(self, quota: str) -> None:
        model: Any = self.model
        message = f'The lease market for "{quota}" did not clear in {model.year}. See `cleared` in the market table.'
        warnings.warn(message, MarketWarning, stacklevel=4)


def _search(floor: TradingFloor, bidders: Bidders, rounds: int) -> None:
    """The usual search has all turns but the last. If it fails, the search among cliffs tries from its best prices."""
    if isinstance(bidders, Bundle) and len(floor.vessels) >= 5 * auction.SAMPLE and not floor.calls:
        auction.start_from_a_sample(floor, bidders, auction.ROUNDS)
    if not _clears_as_usual(floor, bidders, rounds - rounds // TURNS) and rounds >= TURNS:
        best_prices = floor.prices.copy()
        if not CliffSearch(floor, NoWaverers()).find_prices(bidders, rounds // TURNS):
            floor.prices[:] = best_prices


def _search_among_cliffs(floor: TradingFloor, bidders: Bidders, cliffs: CliffSearch, rounds: int) -> None:
    """If that search is slow, it and the usual one take turns."""
    rounds_each = math.ceil(rounds / TURNS)
    for _ in range(TURNS // 2):
        if cliffs.find_prices(bidders, rounds_each) or _clears_as_usual(floor, bidders, rounds_each):
            return


def _clears_as_usual(floor: TradingFloor, bidders: Bidders, rounds: int) -> bool:
    floor.best_gap = 0.0  # as it stays, if no quota is scarce
    (auction.find_prices_compiled if isinstance(bidders, Bundle) else auction.find_prices)(floor, bidders, rounds)
    return floor.best_gap <= floor.tolerance
