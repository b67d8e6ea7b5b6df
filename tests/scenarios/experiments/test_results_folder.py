import json

import pandas as pd
import pytest
from fisheries import THREE_BOATS, three_boats

import quotasim
from quotasim import InputError

AWKWARD = {"Alba": "=1+1", "Brisa": "007", "Calma": "NA", "haddock": "églefin"}
ALWAYS = ("manifest.json", "cases.csv", "checksums.json")
OPTIONS = {"vary": {"regime.trade": ["none", "open"]}, "replicates": 2, "seed": 3}


@pytest.fixture(scope="module")
def fishery():
    tables = dict(THREE_BOATS)
    for name, awkward in AWKWARD.items():
        tables = {table: text.replace(name, awkward) for table, text in tables.items()}
    return three_boats({"fleet.catchability_cv": 0.2, "stocks.églefin.tac": None}, **tables)


def assert_same(results, expected):
    assert (results.tables, results.cases, results.seed) == (expected.tables, expected.cases, expected.seed)
    for table in expected.tables:
        pd.testing.assert_frame_equal(results.read(table), expected.read(table), check_exact=True)


@pytest.mark.parametrize(("format", "other"), [("parquet", "csv"), ("csv", "parquet")])
def test_tables_and_summaries_read_back_unchanged(fishery, tmp_path, format, other):
    expected = quotasim.run(fishery, **OPTIONS)
    summary = pd.DataFrame({"=name": ["=x", "", "1", 'a,"b"\nc'], "npv": [0.1, None, 1e-300, 3], "met": [True] * 4})
    quotasim.run(fishery, output=tmp_path / "a", format=format, **OPTIONS).store("trial", {"npv": summary}, {"n": 1})
    quotasim.open_results(tmp_path / "a").save(tmp_path / "b", other)
    for folder in "ab":
        results = quotasim.open_results(tmp_path / folder)
        assert_same(results, expected)
        assert (results.analysis, results.details) == ("trial", {"n": 1})
        pd.testing.assert_frame_equal(results.summaries["npv"], summary, check_exact=True)
    assert set(results.vessels["vessel"]) == {"=1+1", "007", "NA"}


def test_other_programs_can_read_the_tables(fishery, tmp_path):
    results = quotasim.run(fishery, **OPTIONS)
    for format in ("csv", "parquet"):
        results.save(tmp_path / format, format)
    pd.testing.assert_frame_equal(pd.read_parquet(tmp_path / "parquet" / "stocks"), results.stocks)
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "csv" / "stocks.csv"), results.stocks, check_dtype=False)
    assert "'=1+1" in set(pd.read_csv(tmp_path / "csv" / "vessels.csv")["vessel"])
    assert (tmp_path / "csv" / "stocks.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    assert (tmp_path / "csv" / "fishery.csv").read_bytes().startswith(b"case,replicate,year,")


def test_the_stored_inputs_give_the_same_results_again(fishery, tmp_path):
    results = quotasim.run(fishery, output=tmp_path, **OPTIONS)
    assert_same(quotasim.run(tmp_path / "inputs", vary=OPTIONS["vary"], replicates=2), results)
    again = quotasim.run(quotasim.open_results(tmp_path).scenario_of("regime.trade=none"))
    assert again.fishery["profit"].equals(results.read("fishery", case="regime.trade=none", replicate=0)["profit"])


def test_results_open_even_if_their_inputs_cannot_be_rebuilt(fishery, tmp_path):
    expected = quotasim.run(fishery, output=tmp_path, **OPTIONS)
    (tmp_path / "inputs" / "stocks.csv").unlink()
    results = quotasim.open_results(tmp_path)
    assert_same(results, expected)
    assert results.settings_of("regime.trade=none").regime.trade == "none"
    assert "2 cases x 2 replicates" in results._repr_html_()


def test_only_the_tables_chosen_are_kept(fishery, tmp_path):
    results = quotasim.run(fishery, tables=["stocks"], output=tmp_path, format="csv")
    assert {path.name for path in tmp_path.iterdir()} == {*ALWAYS, "inputs", "stocks.csv"}
    assert not hasattr(results, "trades")
    with pytest.raises(InputError, match="--tables"):
        results.read("trades")


def test_overwrite_is_asked_for_and_replaces_only_what_quotasim_wrote(fishery, tmp_path):
    quotasim.run(fishery, output=tmp_path, **OPTIONS).file("figures/old.png").touch()
    mine = [tmp_path / "notes.txt", tmp_path / "figures" / "mine.png", tmp_path / "stocks" / "mine.R"]
    for path in mine:
        path.touch()
    with pytest.raises(InputError, match="already holds results"):
        quotasim.run(fishery, output=tmp_path)
    with pytest.raises(quotasim.RunError):
        quotasim.run(fishery, output=tmp_path, overwrite=True, rules={"cod": lambda view: -1})
    assert len(quotasim.open_results(tmp_path).fishery) == 12

    quotasim.run(fishery, output=tmp_path, overwrite=True, tables=["fishery"], format="csv")
    left = {path for path in tmp_path.rglob("*") if path.is_file() and path.parent.name != "inputs"}
    assert left == {*mine, *(tmp_path / name for name in (*ALWAYS, "fishery.csv"))}


def test_a_users_own_stocks_csv_is_never_replaced(fishery, tmp_path):
    (tmp_path / "stocks.csv").write_bytes(b"mine")
    for options, message in (({}, "not empty"), ({"resume": True}, "not empty"), ({"overwrite": True}, "in the way")):
        with pytest.raises(InputError, match=message):
            quotasim.run(fishery, output=tmp_path, format="csv", **options)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"mine"]


def edit_manifest(folder, **changes):
    path = folder / "manifest.json"
    path.write_text(json.dumps(json.loads(path.read_bytes()) | changes), encoding="utf-8")


def test_a_manifest_cannot_make_overwrite_reach_outside_its_folder(fishery, tmp_path):
    (outside := tmp_path / "thesis.txt").touch()
    quotasim.run(fishery, output=tmp_path / "out")
    listed = json.loads((tmp_path / "out" / "manifest.json").read_bytes())["files"]
    edit_manifest(tmp_path / "out", files=[*listed, "../thesis.txt", str(outside)])
    quotasim.run(fishery, output=tmp_path / "out", overwrite=True)
    assert outside.exists()


def test_damaged_or_newer_results_are_refused_and_never_read_short(fishery, tmp_path):
    quotasim.run(fishery, output=tmp_path, **OPTIONS)
    next((tmp_path / "stocks").iterdir()).unlink()
    next((tmp_path / "vessels").iterdir()).write_bytes(b"PAR1")
    for table, message in (("stocks", "missing"), ("vessels", "damaged")):
        with pytest.raises(InputError, match=message):
            quotasim.open_results(tmp_path).read(table)
    edit_manifest(tmp_path, format=2)
    with pytest.raises(InputError, match="format 2"):
        quotasim.open_results(tmp_path)


def test_results_overwritten_since_they_were_opened_are_neither_read_nor_written_to(fishery, tmp_path):
    first = quotasim.run(fishery, output=tmp_path, seed=1)
    quotasim.run(fishery, output=tmp_path, seed=2, overwrite=True)
    for use in (lambda: first.read("fishery"), lambda: first.store("trial", {}), lambda: first.file("report.html")):
        with pytest.raises(InputError, match="overwritten since"):
            use()
    assert quotasim.open_results(tmp_path).seed == 2


def test_edited_inputs_do_not_pass_for_those_that_gave_the_results(fishery, tmp_path):
    quotasim.run(fishery, output=tmp_path)
    path = tmp_path / "inputs" / "stocks.csv"
    path.write_bytes(path.read_bytes().replace(b"3600", b"9900"))
    with pytest.warns(quotasim.ResultsWarning, match="stocks.csv has changed since the run"):
        assert quotasim.open_results(tmp_path).scenario.name


def share_of_biomass(share):
    return {"cod": lambda view: share * view.biomass}


def test_resuming_with_changed_inputs_is_refused(fishery, tmp_path):
    def interrupt(done, total):
        raise KeyboardInterrupt

    options = OPTIONS | {"scenario": fishery, "output": tmp_path, "rules": share_of_biomass(0.02)}
    with pytest.raises(KeyboardInterrupt):
        quotasim.run(progress=interrupt, **options)
    for change, name in (
        ({"scenario": fishery.override({"stocks.cod.price": 3601})}, "stocks.csv"),
        ({"scenario": fishery.override({"years": 4})}, "the settings"),
        ({"seed": 4}, "the seed"),
        ({"replicates": 3}, "the replicates"),
        ({"vary": {"regime.trade": ["open", "none"]}}, "the cases"),
        ({"tables": ["stocks"]}, "the tables"),
        ({"format": "csv"}, "the format"),
        ({"rules": share_of_biomass(0.03)}, "the harvest rules"),
    ):
        with pytest.raises(InputError, match=f"have changed.*{name}"):
            quotasim.run(resume=True, **options | change)
    (tmp_path / "stocks" / "part-000000.parquet").write_bytes(b"")  # as after a power cut
    options["rules"] = share_of_biomass(0.02)
    assert_same(quotasim.run(resume=True, **options), quotasim.run(**options | {"output": None}))
