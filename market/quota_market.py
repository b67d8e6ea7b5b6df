"""The agent that finds lease prices and makes the trades."""

import warnings
from collections.abc import Sequence
from typing import Any, Protocol

import mesa

from ..bundles import Bundle
from ..errors import MarketWarning
from . import auction, proportional
from .floor import Bidders, TradingFloor
from .settings import MarketSettings
from .trades import OrderBook, close_bidding, match

ATTEMPTS = 8  # among which the rounds are shared, where vessels may waver


class Traders(Protocol):
    """The vessels on one floor, as the market deals with them."""

    floor: TradingFloor
    book: OrderBook
    quota_names: list[str]
    may_waver: bool  # whether a vessel could have two bids for one price

    @property
    def bidders(self) -> Bidders: ...

    def fix_ambiguous_bids(self) -> None:
        """Hold each vessel that has two bids at the floor's prices to one of them, for the rest of the season."""
        ...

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
            elif isinstance(bidders, Bundle):
                if len(floor.vessels) >= 5 * auction.SAMPLE and not floor.calls:
                    auction.start_from_a_sample(floor, bidders, auction.ROUNDS)
                auction.find_prices_compiled(floor, bidders, settings.rounds or auction.ROUNDS)
            else:
                rounds, attempts = settings.rounds or auction.ROUNDS, ATTEMPTS if traders.may_waver else 1
                for _ in range(attempts):
                    auction.find_prices(floor, bidders, -(-rounds // attempts))
                    if floor.best_gap <= floor.tolerance or not traders.may_waver:
                        break
                    traders.fix_ambiguous_bids()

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
