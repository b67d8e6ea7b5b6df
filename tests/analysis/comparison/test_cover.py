"""What compare, vessel and the manual's regimes make of balancing rules."""

import re
import tomllib
from pathlib import Path

import pytest
from fisheries import scenario, three_boats

import quotasim
from quotasim.analysis.comparison.caveats import remarks

# Alba would catch 100 t of cod a year, and holds 50 t. She borrows 5 t each year, and from the second repays 5 t.
BORROWER = {
    "stocks": "stock,model,price,tac cod,static,1000,50",
    "vessels": "vessel,quadratic_cost Alba,10",
    "activity": "vessel,metier,effort Alba,trawl,100",
    "catch_rates": "vessel,metier,stock,landings Alba,trawl,cod,100",
}


@pytest.fixture(scope="module")
def borrowing():
    settings = {"regime": {"borrowing": 0.1}, "discount_rate": 0.5}
    return quotasim.compare(scenario(settings, **BORROWER), trade="none", discards="banned", replicates=2)


def rows(sheets, title):
    (sheet,) = (sheet for sheet in sheets if title in sheet.title.casefold())
    return sheet.headings, [[cell.strip() for cell in row] for row in sheet.rows]


def test_compare_shows_what_was_borrowed_and_that_the_tac_was_passed(borrowing):
    expected = [["Catch of cod", "51.67"], ["by quota", "46.67"], ["by borrowing", "5.00"], ["owed at the end", "5.00"]]
    assert rows(borrowing.sheets(), "covered")[1] == expected
    assert rows(borrowing.sheets(), "against the tac")[1][1::2] == [["cod", "103.3"], ["cod", "110.0"]]
    told = " ".join(remarks(borrowing))
    assert 'cod to 110% under "no trade' in told and '5.0 t owed under "no trade' in told


def test_vessel_shows_its_books_in_a_table_and_a_figure(borrowing):
    alba = quotasim.vessel(borrowing, "Alba")
    headings, table = rows(alba.sheets(), "covered")
    assert headings == ["", "catch", "by quota", "by borrowing", "repaid", "owed"]
    assert [float(cell) for row in table[1:3] for cell in row[1:]] == [55, 50, 5, 0, 5, 50, 45, 5, 5, 5]
    (panel,) = alba.figures()["cover-Alba"].axes
    assert [bar.get_y() + bar.get_height() for bar in panel.patches] == pytest.approx([50, 45, 45, 55, 50, 50])


def test_without_balancing_rules_nothing_is_said_of_them():
    comparison = quotasim.compare(three_boats(), discards="banned")
    assert comparison.cover.empty and not re.search("passed|on the books", " ".join(remarks(comparison)))
    assert list(quotasim.vessel(comparison, "Alba").figures()) == ["years-Alba"]


def test_transaction_costs_are_their_share_of_what_was_paid_for_leases():
    comparison = quotasim.compare(three_boats({"market.transaction_cost": 0.1}), trade="open", discards="banned")
    assert comparison.totals["transaction_costs"][0] == pytest.approx(0.1 * comparison.leases["value"].sum())
    assert comparison.totals["transaction_costs"][0] > 0


@pytest.mark.filterwarnings("ignore::quotasim.InputWarning")
def test_the_manuals_regimes_run():
    page = (Path(quotasim.__file__).parent / "docs" / "regimes.md").read_text(encoding="utf-8")
    named = tomllib.loads(re.search(r"```toml\n(.*?)```", page, re.S)[1])
    comparison = quotasim.compare(three_boats(settings=named), regimes="all")
    assert list(comparison.cover["case"].unique()) == ["EU", "Iceland", "New Zealand", "US West Coast"]
    assert not comparison.results.uncleared
