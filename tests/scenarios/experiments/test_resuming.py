"""Resuming never mixes two experiments, and never keeps a damaged part."""

import json
import random
import runpy
import sys
import types
import warnings

import pandas as pd
import pytest
from fisheries import three_boats

import quotasim
from quotasim import InputError, ResultsWarning

OPTIONS = {"replicates": 4, "tables": ["stocks", "vessels"]}


@pytest.fixture(scope="module")
def fishery():
    return three_boats({"fleet.catchability_cv": 0.2, "years": 2})


def break_off(fishery, folder, **options):
    def interrupt(done, total):
        if done == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        quotasim.run(fishery, output=folder, progress=interrupt, **OPTIONS, **options)


def resume(fishery, folder, **options):
    return quotasim.run(fishery, output=folder, resume=True, **OPTIONS, **options)


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


# Each holds a share of biomass, SHARE, in another place.
PLACES = {
    "a module's constant": "import advice\nadvice.share = SHARE\ndef rule(view): return advice.share * view.biomass",
    "a property": """class Rule:
        @property
        def share(self): return SHARE
        def __call__(self, view): return self.share * view.biomass\nrule = Rule()""",
    "a static method": """class Rule:
        @staticmethod
        def share(): return SHARE
        def __call__(self, view): return self.share() * view.biomass\nrule = Rule()""",
    "a slot": """import dataclasses\n@dataclasses.dataclass(slots=True)\nclass Rule:
        share: float
        def __call__(self, view): return self.share * view.biomass\nrule = Rule(SHARE)""",
    "a decimal": "import decimal\nshare = decimal.Decimal('SHARE')\ndef rule(view): return float(share) * view.biomass",
    "an index": "import pandas\ns = pandas.Series(1, [SHARE])\ndef rule(view): return s.index[0] * view.biomass",
}


@pytest.mark.parametrize("place", PLACES)
def test_a_changed_figure_in_a_users_code_is_refused_by_name(fishery, tmp_path, monkeypatch, place):
    def rules(share):
        monkeypatch.setitem(sys.modules, "advice", types.ModuleType("advice"))
        (tmp_path / "mine.py").write_text(PLACES[place].replace("SHARE", str(share)), encoding="utf-8")
        return {"cod": runpy.run_path(str(tmp_path / "mine.py"))["rule"]}

    break_off(fishery, tmp_path / "out", rules=rules(0.02))
    with pytest.raises(InputError, match="have changed since it began: the harvest rules"):
        resume(fishery, tmp_path / "out", rules=rules(0.004))
    results = resume(fishery, tmp_path / "out", rules=rules(0.02))
    assert results.read("stocks", stock="cod", year=2020)["tac"].tolist() == [50] * 4


@pytest.mark.parametrize("format", ["parquet", "csv"])
def test_a_changed_file_that_a_rule_reads_is_found_by_running_again(fishery, tmp_path, format):
    advice, out = tmp_path / "advice.txt", tmp_path / "out"
    options = {"rules": {"cod": lambda view: float(advice.read_bytes())}, "format": format}
    advice.write_bytes(b"50")
    break_off(fishery, out, **options)
    for _ in ("unfinished", "finished"):
        advice.write_bytes(b"10")
        before = contents(out)
        with pytest.raises(InputError, match="now give other results"):
            resume(fishery, out, **options)
        assert contents(out) == before
        advice.write_bytes(b"50.00000000001")  # as another processor might give
        assert resume(fishery, out, **options).read("stocks", stock="cod")["tac"].tolist() == pytest.approx([50] * 8)


def test_code_that_cannot_be_checked_is_said_to_be_so(fishery, tmp_path):
    random.seed(1)
    rules = {"cod": lambda view: random.uniform(10, 50)}
    break_off(fishery, tmp_path, rules=rules)
    with pytest.warns(ResultsWarning, match="other results each time"):
        assert resume(fishery, tmp_path, rules=rules).complete


def zero(path):
    content = path.read_bytes()
    middle = len(content) // 2
    path.write_bytes(content[:middle] + bytes(20) + content[middle + 20 :])


def truncate(path):
    path.write_bytes(path.read_bytes()[:-20])


@pytest.mark.parametrize("damage", [zero, truncate, lambda path: path.unlink()], ids=["zeroed", "truncated", "lost"])
@pytest.mark.parametrize(
    ("format", "finished", "file", "made"),
    [
        ("parquet", False, "stocks/part-000001.parquet", [2, 3, 4]),
        ("parquet", False, "unfinished/000001.json", [2, 3, 4]),
        ("csv", False, "unfinished/000001-stocks.csv", [2, 3, 4]),
        ("parquet", True, "stocks/part-000001.parquet", [4]),
        ("parquet", True, "checksums.json", [1, 2, 3, 4]),
        ("csv", True, "stocks.csv", None),
    ],
)
def test_a_damaged_part_is_run_again(fishery, tmp_path, damage, format, finished, file, made):
    quotasim.run(fishery, output=tmp_path / "unbroken", format=format, **OPTIONS)
    out, told = tmp_path / "out", []
    (resume if finished else break_off)(fishery, out, format=format)
    damage(out / file)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        resume(fishery, out, format=format, progress=lambda done, _: told.append(done))
    assert sum("are made again" in str(each.message) for each in caught) == finished
    assert made in (None, told)
    mended = {name: content for name, content in contents(out).items() if "changed" not in name.name}
    assert mended == contents(tmp_path / "unbroken")


def test_a_figure_changed_in_a_finished_table_is_never_read_in_silence(fishery, tmp_path):
    resume(fishery, tmp_path / "parquet")
    zero(tmp_path / "parquet" / "stocks" / "part-000002.parquet")
    with pytest.raises(InputError, match="part-000002.parquet is damaged.*--resume"):
        quotasim.open_results(tmp_path / "parquet").read("stocks", ["year"])

    expected, path = resume(fishery, tmp_path / "csv", format="csv").stocks, tmp_path / "csv" / "stocks.csv"
    path.write_bytes(edited := path.read_bytes().replace(b",2500,", b",2600,", 1))
    with pytest.warns(ResultsWarning, match="stocks.csv has been edited"):
        assert quotasim.open_results(tmp_path / "csv").stocks["biomass"][0] == 2600
    with pytest.warns(ResultsWarning, match="1 of its 4 runs are made again. stocks.csv is kept as stocks-changed-1"):
        pd.testing.assert_frame_equal(resume(fishery, tmp_path / "csv", format="csv").stocks, expected)
    assert path.with_name("stocks-changed-1.csv").read_bytes() == edited


def test_resuming_sound_finished_results_changes_nothing(fishery, tmp_path):
    resume(fishery, tmp_path)
    before = contents(tmp_path)
    resume(fishery, tmp_path, progress=lambda *_: pytest.fail("a run was made"))
    assert contents(tmp_path) == before


def test_an_unfinished_folder_without_checksums_opens_but_is_not_finished_by_other_code(fishery, tmp_path):
    break_off(fishery, tmp_path)
    for path, lacking in [(tmp_path / "manifest.json", None), *((p, "checksums") for p in tmp_path.glob("unf*/*"))]:
        document = json.loads(path.read_bytes())
        del (document if lacking else document["fingerprints"])[lacking or "the code of quotasim"]
        path.write_text(json.dumps(document), encoding="utf-8")
    with pytest.warns(ResultsWarning, match="2 of 4 runs"):
        assert len(quotasim.open_results(tmp_path).stocks) == 8
    with pytest.raises(InputError, match="other code of quotasim.*still open"):
        resume(fishery, tmp_path)
    assert quotasim.run(fishery, output=tmp_path, overwrite=True).complete
