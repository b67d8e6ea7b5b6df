"""The year that docs/model.md works through, held to a run of its own code and to plain arithmetic."""

import math
import re
from pathlib import Path

import pytest

PAGE = (Path(__file__).parent.parent / "docs" / "model.md").read_text(encoding="utf-8")
EXAMPLE = PAGE[PAGE.index("## One vessel's year") : PAGE.index("## A year in general")]
HEADING, *ROWS = [line.strip("| ").split(" | ") for line in EXAMPLE.splitlines() if line.startswith("| ")]
CASES = HEADING[1:]


@pytest.fixture(scope="module")
def results():
    names = {}
    exec(re.search(r"```python\n(.*?)```", EXAMPLE, re.S)[1], names)
    return names["results"]


def as_printed(case):
    """Return the table's column, each figure with the rounding that its last digit allows."""
    cells = {label: figures[CASES.index(case)].replace(",", "") for label, *figures in ROWS}
    decimals = {label: 2 if label.endswith(("Days", "landed, t", "discarded, t")) else 0 for label in cells}
    return {label: pytest.approx(float(cell), abs=0.5 * 10 ** -decimals[label]) for label, cell in cells.items()}


@pytest.mark.parametrize("case", CASES)
def test_albas_year_is_what_the_model_gives(results, case):
    def row(table, year=2026, **names):
        wanted = {"case": case, "year": year} | names
        (found,) = table[(table[list(wanted)] == list(wanted.values())).all(axis=1)].itertuples()
        return found

    alba = row(results.vessels, vessel="Alba")
    cod, haddock = (row(results.catches, vessel="Alba", stock=stock) for stock in ("cod", "haddock"))
    assert alba.limited_by == "cod"
    assert as_printed(case) == {
        "Price of cod quota": cod.shadow_price,
        "Days": alba.effort,
        "Cod landed, t": cod.landings,
        "Cod discarded, t": cod.discards,
        "Haddock landed, t": haddock.landings,
        "Revenue": alba.revenue,
        "Wages": alba.wages,
        "Variable costs": alba.variable_costs,
        "Fixed costs": alba.fixed_costs,
        "Paid for leases": -alba.lease_income,
        "Profit": alba.profit,
        "Cod in the sea next January, t": row(results.stocks, 2027, stock="cod").biomass,
    }


@pytest.mark.parametrize("case", CASES)
def test_albas_year_follows_from_the_pages_arithmetic(case):
    trades = case == "Open trade"
    price = (30 - 24) * 400 if trades else (100 - 12 / 0.2) * 100
    price = min(price, 0.75 * 2500) if "allowed" in case else price
    days, brisas_days = 100 - price / 100, 100 - trades * price / 200
    cod = 0.2 * days
    leased = trades * (cod - 12)
    landed = min(cod, 12 + leased)
    revenue = 2500 * landed + 1500 * days
    assert as_printed(case) == {
        "Price of cod quota": price,
        "Days": days,
        "Cod landed, t": landed,
        "Cod discarded, t": cod - landed,
        "Haddock landed, t": days,
        "Revenue": revenue,
        "Wages": revenue / 4,
        "Variable costs": 500 * days,
        "Fixed costs": 20000,
        "Paid for leases": price * leased,
        "Profit": 0.75 * revenue - 500 * days - 20000 - price * leased,
        "Cod in the sea next January, t": 1000 + 0.1 * 1000 * math.log(2) - cod - 0.1 * brisas_days,
    }
