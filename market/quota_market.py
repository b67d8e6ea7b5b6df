"""The agent that finds lease prices and makes the trades."""

import math
import warnings
from collections.abc import Sequence
from typing import Any, Protocol

import mesa

from ..bundles import Bundle
from ..errors import MarketWarning
from . import auction, proportional
from .cliffs import CliffSearch
from .floor import Bidders, TradingFloor
from .settings import MarketSettings
from .trades import OrderBook, close_bidding, match

TURNS = 4  # that each of two searches may take, under balancing rules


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
            floor = traders.floor
            floor.tolerance = settings.tolerance
            if settings.step == "proportional":
                rounds = settings.rounds or proportional.ROUNDS
                proportional.find_prices(floor, traders.bidders, rounds, settings.step_size)
            else:
                _search(traders, settings.rounds or auction.ROUNDS)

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


def _search(traders: Traders, rounds: int) -> None:
    """Under balancing rules the search for cliffs goes first. If it is slow, the two searches take turns."""
    floor, bidders, cliffs = traders.floor, traders.bidders, traders.cliffs
    search = auction.find_prices_compiled if isinstance(bidders, Bundle) else auction.find_prices
    if cliffs is None:
        if isinstance(bidders, Bundle) and len(floor.vessels) >= 5 * auction.SAMPLE and not floor.calls:
            auction.start_from_a_sample(floor, bidders, auction.ROUNDS)
        search(floor, bidders, rounds)
        return
    rounds_each = math.ceil(rounds / (2 * TURNS))
    for _ in range(TURNS):
        if cliffs.find_prices(bidders, rounds_each):
            return
        search(floor, bidders, rounds_each)
        if floor.best_gap <= floor.tolerance:
            return
