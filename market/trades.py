"""Trades in order of priority (IAM supplement, B.3 step 5)."""

from typing import Annotated

from ..arrays import Floats, Ints, Records, record
from ..bundles import Bundle
from ..kernels import kernel, subkernel
from .floor import TradingFloor

INVESTORS = -1
TRADE = record(codes="quota seller buyer", real="tonnes lease_price")
DUST = 1e-12  # of the quota on offer: rounding error, not a trade


class OrderBook(Bundle):
    """What each vessel brings to the market this season, and what it has come away with this year."""

    unused: Annotated[Floats, "vessel", "quota"]  # tonnes held and not landed; negative after an overshoot
    wanted: Annotated[Floats, "vessel", "quota"]  # tonnes for the rest of the year
    priority: Annotated[Floats, "vessel"]  # profit a day

    leased: Annotated[Floats, "vessel", "quota"]  # tonnes in, less tonnes out
    lease_income: Annotated[Floats, "vessel"]
    investor_income: float

    ledger: Annotated[Records, TRADE, "trade"]  # this season's, on all floors
    trades: int  # rows of the ledger in use


@kernel
def close_bidding(floor: TradingFloor, book: OrderBook) -> int:
    """Add up the bids, which would cover any overshoot too, and return how many markets did not clear."""
    uncleared = 0
    for k in range(len(floor.prices)):
        demand = 0.0
        for v in floor.vessels:
            demand += book.wanted[v, k] - min(book.unused[v, k], 0.0)
        floor.demand[k], floor.cleared[k] = demand, floor.is_cleared(k, floor.prices[k], demand)
        uncleared += not floor.cleared[k]
    return uncleared


@kernel
def match(floor: TradingFloor, book: OrderBook, ranking: Ints) -> None:
    """Match sellers with buyers, quota by quota. `ranking` orders the floor's vessels from the least profitable up.

    Investors sell first, then the least profitable vessels; the most profitable buy first. Unsold quota stays with its
    holder.
    """
    for k in range(len(floor.prices)):
        on_offer = floor.investors[k]
        for v in floor.vessels:
            on_offer += max(book.unused[v, k] - book.wanted[v, k], 0.0)
        dust = DUST * on_offer
        selling, buying = INVESTORS, len(ranking)
        seller = buyer = INVESTORS
        offered, sought = floor.investors[k], 0.0
        while True:
            if not offered > dust:  # which also ends the trading if a bid is not a number
                selling += 1
                if selling == len(ranking):
                    break
                seller = int(floor.vessels[ranking[selling]])
                offered = book.unused[seller, k] - book.wanted[seller, k]
            elif not sought > dust:
                buying -= 1
                if buying < 0:
                    break
                buyer = int(floor.vessels[ranking[buying]])
                sought = book.wanted[buyer, k] - book.unused[buyer, k]
            else:
                tonnes = min(offered, sought)
                offered, sought = offered - tonnes, sought - tonnes
                _lease(floor, book, k, seller, buyer, tonnes)


@subkernel
def _lease(floor: TradingFloor, book: OrderBook, k: int, seller: int, buyer: int, tonnes: float) -> None:
    """Move the quota one way and the money the other, and enter the trade in the ledger."""
    money = tonnes * floor.prices[k]
    book.leased[buyer, k] += tonnes
    book.lease_income[buyer] -= money
    if seller == INVESTORS:
        floor.investors[k] -= tonnes
        book.investor_income += money
    else:
        book.leased[seller, k] -= tonnes
        book.lease_income[seller] += money
    trade = book.ledger[book.trades]
    trade["quota"], trade["seller"], trade["buyer"] = k, seller, buyer
    trade["tonnes"], trade["lease_price"] = tonnes, floor.prices[k]
    book.trades += 1
