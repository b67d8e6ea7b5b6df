"""Scenarios and results in every released format. The folders in tests/stored are never rewritten."""

from pathlib import Path

import pandas as pd
import pytest

import quotasim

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
