"""Dated events: carrying what an event changes into a running model, and leaving all else as the run has it."""

from collections.abc import Iterator

import numpy as np

from ..agents.fleet import Fleet
from ..stocks.biology import Biology, Floats, Records


def parameters(biology: Biology, fleet: Fleet, policy: Records, flexibility: Floats) -> Iterator[np.ndarray]:
    """Yield every array that an event can change, with a table's fields one by one. Catchability comes first."""
    tables = (fleet.vessels, fleet.activities, policy, biology.stocks, biology.cells, biology.weights)
    yield from (
        fleet.catchability,
        fleet.prices,
        fleet.holdings,
        fleet.metier_holdings,
        biology.selectivity,
        flexibility,
    )
    for table in tables:
        yield from (table[name] for name in table.dtype.names or ())


def carry_over(
    live: Iterator[np.ndarray], before: Iterator[np.ndarray], after: Iterator[np.ndarray], skill: Floats
) -> None:
    """Copy into `live` the values that differ between `before` and `after`. Vessels keep their `skill` at catching."""
    for number, (own, old, new) in enumerate(zip(live, before, after, strict=True)):
        changed = (old != new) & ((old == old) | (new == new))  # NaN has not changed into NaN.
        own[changed] = (new * skill if number == 0 else new)[changed]
