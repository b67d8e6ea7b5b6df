"""The arrays that describe stocks of every kind.

A stock is a run of *cells*: one for a Fox or static stock, one for each sex and age of an age-structured stock, and
one for each area and age of a seasonal stock. Cells hold thousands of fish and weights are kilograms, so their product
is tonnes. A Fox or static cell holds tonnes, and weighs 1.

A *pattern* spreads fishing over the cells of one stock: it is a selectivity, confined to the area fished. The
*pressure* on a pattern is catchability times effort, summed over all who fish with it, so that a cell's fishing
mortality is the sum over patterns of pressure times selectivity (IAM supplement, B.2).
"""

from typing import Annotated

import numpy as np

from ..arrays import Flags, Floats, Records, copy_rows, record
from ..bundles import Bundle

MODELS = ("fox", "age", "seasonal", "static")
FOX, AGE, SEASONAL, STATIC = range(4)

RECRUITMENTS = ("constant", "beverton_holt", "hockey_stick", "ricker", "ricker_power", "shepherd")
CONSTANT, BEVERTON_HOLT, HOCKEY_STICK, RICKER, RICKER_POWER, SHEPHERD = range(6)

# What a unit of pressure yields: tonnes landed, tonnes discarded at age, landings weighted by their size's price over
# the stock's price, and the coefficient of variation of one vessel's catch.
LANDED, DISCARDED, VALUED, SPREAD = range(4)

STOCK = record(
    whole="model first_cell end_cell first_age ages first_pattern end_pattern recruitment",
    real="growth_rate carrying_capacity recruits unfished_ssb steepness breakpoint recruitment_sd recruitment_shift "
    "compensation recruitment_shape migration catch_cv discard_survival",
    flags="plus_group fished_before_spawning",
)

# Mortalities are rates a year. `recruit_share` is the cell's share of the stock's recruits, and is zero past the
# first age. `maturity` is what a tonne of January's fish would add to SSB if none were caught before spawning, and
# `spawning_survival` is the share that is not, under the F last borne: at first, the base year's.
# `released` is the share of the fish caught that are discarded at age and live. F counts them as caught.
CELL = record(
    real="natural_mortality other_mortality maturity recruit_share f_before_spawning spawning_survival released",
    flags="in_fbar",
)

# Of one fish in the sea, or for each fish caught. Seasonal stocks grow, so there is a row for each season.
WEIGHT = record(real="stock landed discarded valued")


class Biology(Bundle):
    """What does not change as stocks are fished, bar the `spawning_survival` of a population's own cells."""

    stocks: Annotated[Records, STOCK, "stock"]
    cells: Annotated[Records, CELL, "cell"]
    weights: Annotated[Records, WEIGHT, "season", "cell"]
    selectivity: Annotated[Floats, "pattern", "cell within its stock"]

    def arrays(self) -> dict[str, np.ndarray]:
        return {name: getattr(self, name) for name in self._fields}

    def copy(self) -> "Biology":
        return Biology(**{name: copy_rows(array) for name, array in self.arrays().items()})

    def is_shared(self) -> Flags:
        """Return for each stock whether fleets outside the model fish it."""
        return np.add.reduceat(self.cells["other_mortality"], self.stocks["first_cell"]) > 0.0
