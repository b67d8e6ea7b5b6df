import gzip
import re
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from mutations import mutations
from synthetic_reports import CURVES, Model

import quotasim
from quotasim import InputError, InputWarning, import_scenario

FAULTS = Path(__file__).parent / "faults" / "stock-synthesis"
PAGE = (Path(__file__).parents[3] / "docs" / "assessments.md").read_text(encoding="utf-8")


@pytest.fixture
def build(tmp_path):
    def build(text, **settings):
        (tmp_path / "fish.sso").write_text(text, encoding="utf-8")
        return import_scenario(assessments=[tmp_path / "fish.sso"], **settings)

    return build


def series(text):
    """Read a report's yearly SSB, dead catch and landings, apart from the code under test."""
    lines = re.search(r"\n(Area Yr Era Seas .*?)\n *#?\n", text.replace("\r", ""), re.S)[1].splitlines()
    rows = pd.DataFrame([dict(zip(lines[0].split(), line.split(), strict=False)) for line in lines[1:]])
    rows = rows.apply(pd.to_numeric, errors="coerce").groupby("Yr").sum()
    totals = {
        name: rows.filter(like=f"{kind}(B)").sum(axis=1) for name, kind in (("catch", "dead"), ("landings", "retain"))
    }
    return pd.DataFrame({"ssb": rows["SpawnBio"], **totals})


def replay(scenario, years):
    """Run the whole model at base-year effort, with mean recruitment."""
    stock = scenario.fishery.stock_names[0]
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        steady = scenario.override({"years": years, "observed_years": years, f"stocks.{stock}.recruitment_sd": 0})
    model = quotasim.FisheryModel(steady)
    model.run_model()
    return model.table("stocks").set_index("year")


def proof(scenario):
    """Return the note on the projection, and its gap."""
    (note,) = (note for note in scenario.settings.notes if "Projected" in note)
    return note, abs(float(re.search(r"([-+\d.]+)%", note)[1])) / 100


STRUCTURES = {
    **{f"curve {number}": ({"curve": number}, 0.002) for number in CURVES},
    "late spawning": ({"spawn_month": 7}, 0.001),
    "late spawning, unstated": ({"spawn_month": 4, "states_month": False}, 0.001),
    "settlement at age 1": ({"spawn_month": 10, "settles_at_age": 1}, 0.001),
    "unequal sexes": ({"female_share": 0.7}, 0.001),
    # One year's recruits are spawned before the event takes effect.
    "growth in the forecast": ({"forecast_growth": 1.2}, 0.02),
    "a recruitment multiplier": ({"forecast_multiplier": 0.6}, 0.001),
    "seasons": ({"seasons": 4, "spawn_month": 8}, 0.02),
    "areas": ({"areas": 2}, 0.02),
    "growth patterns": ({"patterns": 2}, 0.02),
    "sex change": ({"sex_change": 0.15, "female_share": 1.0}, 0.02),
}


@pytest.mark.filterwarnings("error::quotasim.InputWarning")
@pytest.mark.parametrize("structure", STRUCTURES)
def test_at_its_base_year_f_an_imported_stock_takes_the_course_of_its_report(build, structure):
    settings, tolerance = STRUCTURES[structure]
    text = Model(forecast_f=0.3, **settings).report()
    scenario = build(text)
    ours, theirs = replay(scenario, 10)[["ssb", "catch"]], series(text).loc[2020:2029, ["ssb", "catch"]]
    np.testing.assert_allclose(ours.iloc[0], theirs.iloc[0], rtol=1e-4)
    np.testing.assert_allclose(ours, theirs, rtol=tolerance)
    assert proof(scenario)[1] <= tolerance


@pytest.mark.parametrize("settings", [{"spawn_month": 7}, {"spawn_month": 10, "settles_at_age": 1}])
def test_spawners_and_their_recruits_follow_a_forecast_that_fishes_less(build, settings):
    assert proof(build(Model(forecast_f=0.05, **settings).report()))[1] <= 0.001


@pytest.mark.parametrize(
    ("settings", "cause", "innocent"),
    [({"forecast_deviation": -0.5}, "recruits stray", "F at age"), ({"forecast_age_selected": 5}, "F at age", "stray")],
)
def test_a_large_gap_is_a_warning_that_names_its_cause(build, settings, cause, innocent):
    with pytest.warns(InputWarning, match=cause):
        note, gap = proof(build(Model(**settings).report()))
    assert gap > 0.02
    assert innocent not in note


def test_an_earlier_base_year_is_proved_with_the_reports_own_recruits(build):
    note, gap = proof(build(Model().report(), year=2014.0))
    assert "to 2024" in note
    assert gap <= 0.001


@pytest.mark.parametrize("name", ["control", "zero-recruits", "3.30.16-indent"])
def test_a_report_in_equilibrium_stays_there(name):
    scenario = import_scenario(assessments=FAULTS / f"{name}.sso")
    assert replay(scenario, 10)["ssb"].tolist() == pytest.approx([2404.88] * 10, rel=1e-4)
    assert scenario.tables["stocks"]["recruits_thousands"][0] == pytest.approx(1000)
    assert any(re.search(r"Unfished, its SSB settles [-+]0.0%", note) for note in scenario.settings.notes)


def test_the_forecasts_m_takes_over_after_the_base_year():
    with pytest.warns(InputWarning, match="latest M, growth or maturity"):
        scenario = import_scenario(assessments=FAULTS / "forecast-m.sso")
    assert "M (on average 0.1, against 0.2 in 2020)" in " ".join(scenario.settings.notes)
    assert replay(scenario, 3)["ssb"].tolist() == pytest.approx(2404.88 * np.exp([0, 0, 0.1]), rel=1e-4)


def test_spawning_output_that_is_no_weight_is_labelled_and_keeps_its_unit():
    scenario = import_scenario(assessments=FAULTS / "eggs-as-tonnes.sso")
    assert scenario.tables["stocks"]["ssb_unit"][0] == "spawning output"
    assert replay(scenario, 2)["ssb"].tolist() == pytest.approx([2.40488] * 2, rel=1e-4)
    assert "ssb_unit" not in import_scenario(assessments=FAULTS / "control.sso").tables["stocks"]


def test_fbar_spans_the_ages_that_the_report_states():
    points = import_scenario(assessments=FAULTS / "fbar-range.sso").reference_points()
    assert points["base_f"][0] == pytest.approx(0.15, rel=1e-4)


REFUSED = {
    "could not replace itself": lambda text: text.replace("SR_BH_steep 1", "SR_BH_steep 0.25").replace(
        "6894.23", "69000"
    ),
    "for spawning output in 2020": lambda text: text.replace("TIME 1 2404.88", "TIME 1 3000"),
    "for the dead catch of fleet 1": lambda text: text.replace("655.279", "400"),
    "no CATCH_AT_AGE table": lambda text: text.replace("CATCH_AT_AGE", "#"),
    "file is cut short": lambda text: text[: text.index("NUMBERS_AT_AGE")],
    "from Stock Synthesis 3.21": lambda text: text.replace("V3.30.21", "V3.21d"),
    "Stock Synthesis's CompReport.sso": lambda text: "#V3.30.21\nComposition_Database\n",
    "lasts 3 months": lambda text: Model(months=3).report(),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_report_that_would_mislead_is_refused_with_its_file_and_cause(build, cause):
    with pytest.raises(InputError, match=f"^fish.sso: .*{cause}") as refusal:
        build(REFUSED[cause]((FAULTS / "control.sso").read_text(encoding="utf-8")))
    assert len(refusal.value.problems) == 1


@pytest.mark.filterwarnings("ignore::quotasim.InputWarning")
def test_a_mutated_report_gives_a_stock_or_a_message(build):
    built = 0
    for text in mutations([(FAULTS / "forecast-m.sso").read_text(encoding="utf-8")], trials=10, seed=0):
        try:
            built += np.isfinite(build(text).reference_points()["base_f"]).all()
        except InputError as error:
            assert str(error)
    assert 0 < built < 10


@pytest.mark.filterwarnings("ignore::quotasim.InputWarning")
@pytest.mark.parametrize(("file", "gap"), re.findall(r"^\| `(\S+\.sso\S*)` \|.*?\| ([\d.]+)% \|", PAGE, re.M))
def test_a_real_report_gives_its_own_base_year_and_the_gap_in_the_manual(reference_data, file, gap):
    path = reference_data / "data" / "stock-synthesis" / file
    theirs = series((gzip.decompress if file.endswith("gz") else bytes)(path.read_bytes()).decode())
    scenario = import_scenario(assessments=[path])
    ours = replay(scenario, 2)[list(theirs)]
    np.testing.assert_allclose(ours.iloc[0], theirs.loc[ours.index[0]], rtol=2e-4)
    assert ours["ssb"].iloc[1] == pytest.approx(theirs["ssb"][ours.index[1]], rel=0.01)
    assert 100 * proof(scenario)[1] == pytest.approx(float(gap))
