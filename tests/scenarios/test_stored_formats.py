"""Scenarios and results in every released format. The folders in tests/stored are never rewritten."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import quotasim
from quotasim.scenarios.recording.columns import TABLES

FORMATS = sorted((Path(__file__).parents[1] / "stored").glob("format-*"))


def test_there_is_a_stored_folder_for_the_current_format():
    assert FORMATS[-1].name == f"format-{quotasim.load('south-east-trawl').settings.format}"


@pytest.mark.parametrize("table_format", ["csv", "parquet"])
@pytest.mark.parametrize("folder", FORMATS, ids=lambda folder: folder.name)
def test_stored_results_open_whole_and_their_scenario_still_gives_them(folder, table_format):
    stored, fresh = quotasim.open_results(folder / table_format), quotasim.run(folder / "scenario")
    assert stored.stocks.query("stock == 'cod'")["landings"].tolist() == pytest.approx([50, 40])
    assert stored.scenario.name == "Three made-up boats"
    for name in ("stocks", "vessels", "activity", "catches", "market", "trades", "fishery"):
        table = stored.read(name).drop(columns="iterations", errors="ignore")
        pd.testing.assert_frame_equal(table, fresh.read(name)[table.columns], rtol=1e-6, atol=1e-6)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("table_format", ["csv", "parquet"])
@pytest.mark.parametrize("folder", FORMATS, ids=lambda folder: folder.name)
def test_stored_results_open_whole_though_they_lack_later_columns(folder, table_format, tmp_path, monkeypatch):
    monkeypatch.setitem(TABLES, "vessels", TABLES["vessels"] | {"later": "A column of a later version."})
    written = json.loads((folder / table_format / "manifest.json").read_bytes())
    stored = quotasim.open_results(folder / table_format)
    for results in (stored, stored.save(tmp_path)):
        for name, columns in written["columns"].items():
            assert (list(results.read(name)), len(results.read(name))) == (list(columns), written["rows"][name])
        with pytest.raises(quotasim.InputError, match='stored before the table "vessels" had the column "later"'):
            results.read("vessels", ["later"])


def test_stored_results_without_checksums_are_still_never_read_short(tmp_path):
    path = shutil.copytree(FORMATS[0] / "csv", tmp_path / "copy") / "stocks.csv"
    path.write_bytes(b"".join(path.read_bytes().splitlines(keepends=True)[:-1]))
    with pytest.raises(quotasim.InputError, match="3 rows, but 4 were written"):
        quotasim.open_results(path.parent).read("stocks")
