import io
import re
import sys

import pytest
from matplotlib.text import Text

import quotasim
from quotasim.analysis import plots
from quotasim.analysis.display.style import file_name, label, line, panels
from quotasim.cli.sheets import print_sheet

AWKWARD = {
    "a zero TAC": {"stocks.*.tac": 0},
    "no quotas": {"stocks.*.tac": None},
    "everybody in port": {"activity.*.*.variable_cost": 1e9},
    "one year, and a shared quota": {"years": 1, "stocks.dory.quota": "mixed", "stocks.morwong.quota": "mixed"},
    "static stocks": {"stocks.*.growth_rate": None, "stocks.*.carrying_capacity": None, "stocks.*.model": "static"},
}


def texts(figure):
    figure.savefig(io.BytesIO(), format="raw", dpi=20)
    return [text.get_text() for text in figure.findobj(Text)]


@pytest.mark.parametrize("overrides", AWKWARD.values(), ids=AWKWARD)
def test_an_awkward_fishery_is_printed_drawn_and_reported_without_a_nan(overrides, tmp_path, capsys):
    scenario = quotasim.load("south-east-trawl", {"years": 2, "vessels.*.count": 1} | overrides)
    comparison = quotasim.compare(scenario, discards=["banned"])
    trajectory = quotasim.vessel(comparison, "trawler", cases=comparison.cases[1:])
    for sheet in comparison.sheets() + trajectory.sheets():
        print_sheet(sheet)
    page = quotasim.write_report(comparison, tmp_path / "r.html").read_text(encoding="utf-8").partition("<script")[0]
    drawn = [*texts(plots.plot_regime(comparison, comparison.cases[1])), *texts(plots.plot_vessel(trajectory))]
    assert not re.search(r"\b(nan|inf)\b", " ".join([capsys.readouterr().out, page, *drawn]), re.IGNORECASE)


@pytest.mark.parametrize("table", ["stocks", "vessels", "fishery"])
def test_results_with_few_tables_still_give_a_report(table, tmp_path):
    scenario = quotasim.load("south-east-trawl", {"years": 2})
    results = quotasim.run(scenario, vary={"stocks.morwong.tac": [300, 600]}, tables=[table])
    page = quotasim.write_report(results, tmp_path / "r.html").read_text(encoding="utf-8")
    assert ('id="stocks"' in page, 'id="vessels"' in page) == (table == "stocks", table == "vessels")


def test_a_regimes_figure_draws_that_regimes_results_on_the_scales_of_all():
    comparison = quotasim.compare("south-east-trawl", trade=["none"])
    free, ban = (plots.plot_regime(comparison, case) for case in comparison.cases)
    flathead = comparison.results.read("stocks", case=comparison.cases[1], stock="flathead")
    assert list(flathead["biomass"]) in [list(curve.get_ydata()) for curve in ban.axes[0].lines]
    assert [axes.get_ylim() for axes in free.axes] == [axes.get_ylim() for axes in ban.axes]
    assert all(axes.get_ylabel() for axes in ban.axes)
    assert ban._repr_png_().startswith(b"\x89PNG")
    assert "<table>" in comparison._repr_html_()


def test_a_seasonal_vessel_shows_where_it_fished_and_the_quota_it_had_left():
    small = {"vessels.*.count": 5, "years": 3, "observed_years": 0, "management.start_year": 2, "behaviour.steps": 20}
    results = quotasim.run(quotasim.load("two-areas", small | {"catch_rates.*.*.*.catchability": 0.02}))
    trajectory = quotasim.vessel(results, "vessel-2", year=2)
    sheet = next(sheet for sheet in trajectory.sheets() if "seasons of year 2" in sheet.title)
    days = results.read("activity", vessel="vessel-2", year=2).set_index("season")["metier"]
    assert [row[1] for row in sheet.rows] == [days.get(season, "in port") for season in range(1, 13)]
    left = results.read("quota_left", vessel="vessel-2", year=2, stock="species_1")["tonnes"]
    assert list(plots.plot_seasons(trajectory).axes[1].lines[0].get_ydata()) == list(left)
    assert float(sheet.rows[-1][3]) == pytest.approx(left.iloc[-1], abs=0.006)


def test_names_with_dollars_and_underscores_are_drawn_as_they_are():
    figure, (axes,) = panels(title=r"$\bad$", legend={"_first": line(0), "a$b$c": line(1)})
    label(axes, "$^$", "AU$ or US$")
    assert {r"\$\bad\$", "\u200b_first", r"a\$b\$c", r"\$^\$"} <= set(texts(figure))


def test_28_stocks_each_have_a_line_of_their_own():
    assert len({str(line(place)) for place in range(28)}) == 28


def test_file_names_are_legal_on_windows_and_stay_distinct():
    names = ["a/b", "a\\b", "a:b", "a_b", "..", "CON", "nul", "", "x" * 300, "x" * 301, "Bj\u00f8rn"]
    stems = [file_name(name) for name in names]
    assert len(set(stems)) == len(names)
    assert all(re.fullmatch(r"[\w-]{1,80}", stem) and stem.upper() not in ("CON", "NUL") for stem in stems)


def test_every_public_figure_can_be_imported_and_leaves_pyplot_alone():
    assert all(callable(getattr(plots, name)) for name in dir(plots))
    assert "matplotlib.pyplot" not in sys.modules or not sys.modules["matplotlib.pyplot"].get_fignums()
