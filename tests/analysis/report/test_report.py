import pytest
from browsing import cells, number

import quotasim
from quotasim.analysis.report import explorer

ODD = "=</script><b>$x$ & 'Bj\u00f8rn'"


@pytest.fixture
def visit(browser):
    """Opens a report, and fails the test if it logs an error or asks for anything."""
    page, faults = browser.new_page(), []
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", faults.append)

    def visit(path):
        page.on("request", lambda request: request.url == path.as_uri() or faults.append(request.url))
        page.goto(path.as_uri())
        return page

    yield visit
    page.close()
    assert not faults


@pytest.fixture(scope="module")
def comparison(tmp_path_factory):
    """The South East Trawl, with a vessel, a fleet, a stock and a metier whose names look like markup."""
    folder = tmp_path_factory.mktemp("report")
    source = quotasim.load("south-east-trawl", {"years": 5, "name": ODD}).save(folder / "scenario")
    for path in source.glob("*.csv"):
        text = path.read_text(encoding="utf-8").replace("danish seine", f"m{ODD}").replace("dory", f"s{ODD}")
        path.write_text(text.replace("seiner", ODD).replace("seine", f"f{ODD}"), encoding="utf-8")
    return quotasim.compare(source, replicates=2, output=folder / "out", format="csv")


def drawn(page, row, case):
    script = "c => Object.fromEntries(Chart.getChart(c).data.datasets.map(d => [d.label, d.data.map(p => p.y)]))"
    return page.locator(f"#{row} .plot canvas").nth(case).evaluate(script)


def test_a_picked_vessel_shows_the_numbers_of_the_result_tables(comparison, visit):
    results = comparison.results
    page = visit(results.folder / "report.html")
    page.fill("#search", "TRAWLER-17")
    assert len(cells(page.locator("#list"))) == 1
    page.click("#list tbody tr")
    page.select_option("#stock", "morwong")
    for c, case in enumerate(comparison.cases):
        where = {"case": case, "replicate": 0}
        years = results.read("vessels", vessel="trawler-17", **where)
        for shown, year in zip(cells(page.locator("#years table").nth(c)), years.itertuples(), strict=True):
            assert number(shown[1]) == pytest.approx(year.effort, abs=0.051)
            assert [number(text) for text in shown[2:4]] == pytest.approx([year.lease_income, year.profit], abs=0.51)
            assert (shown[0], shown[4]) == (str(year.year), year.limited_by)
        morwong, catch = results.read("catches", vessel="trawler-17", stock="morwong", **where), drawn(page, "catch", c)
        assert catch["landed"] == pytest.approx(list(morwong["landings"]), rel=1e-5)
        assert catch["quota after leasing"] == pytest.approx(list(morwong["allocated"] + morwong["leased"]), rel=1e-5)
        shadow = drawn(page, "shadow", c)["shadow price"]
        assert shadow == pytest.approx(list(morwong["shadow_price"]), rel=1e-5) and any(shadow)
        fleet = results.read("vessels", fleet="trawl", **where).groupby("year")["effort"].mean()
        assert drawn(page, "effort", c)["mean of trawl"] == pytest.approx(list(fleet), rel=1e-5)
    leased = [number(row[2]) for row in cells(page.locator("#trades table").last) if row[1] == "morwong"]
    assert sum(leased) == pytest.approx(morwong["leased"].sum(), abs=0.03)


def test_a_calibrated_vessel_shows_its_implicit_costs(visit, tmp_path):
    results = quotasim.run(quotasim.load("south-east-trawl", {"years": 2, "behaviour.model": "calibrated"}))
    page = visit(quotasim.write_report(results, tmp_path / "report.html"))
    recorded = results.read("vessels", vessel="seiner-01")["implicit_costs"]
    assert [number(row[4]) for row in cells(page.locator("#years table"))] == pytest.approx(list(recorded), abs=0.51)


def test_the_explorer_draws_how_catch_was_covered(visit, tmp_path):
    changes = {"years": 3, "regime.borrowing": 0.1, "regime.discards": "banned", "regime.trade": "none"}
    results = quotasim.run(quotasim.load("south-east-trawl", changes))
    page = visit(quotasim.write_report(results, tmp_path / "report.html"))
    most = results.cover.nlargest(1, "by_borrowing").iloc[0]
    page.fill("#search", most["vessel"])
    page.click("#list tbody tr")
    page.select_option("#stock", most["stock"])
    own = results.read("cover", vessel=most["vessel"], stock=most["stock"])
    assert drawn(page, "cover", 0)["by borrowing"] == pytest.approx(list(own["by_borrowing"]), rel=1e-5)
    assert "by borrowing" in page.inner_text("#quotas")


def test_the_report_opens_with_the_answer_and_its_list_sorts_by_npv(comparison, visit):
    page = visit(comparison.results.folder / "report.html")
    sections = page.locator("section").evaluate_all("all => all.map(section => section.id)")
    assert " ".join(sections) == "answer stocks quotas markets leases winners concentration vessels inputs"
    npv = [number(text.split()[0]) for text in cells(page.locator("#answer table").first)[0][1:]]
    assert npv == pytest.approx(list(comparison.totals["npv"] / 1e6), abs=0.0051)
    assert page.locator("[data-chart]").evaluate_all("all => all.every(canvas => Chart.getChart(canvas))")
    page.locator("#list th").last.click()
    best = comparison.vessels.loc[comparison.vessels["case"] == comparison.cases[-1]].nlargest(52, "npv")
    assert [row[0] for row in cells(page.locator("#list"))] == list(best["vessel"])


def test_names_that_look_like_markup_stay_text(comparison, visit):
    page = visit(comparison.results.folder / "report.html")
    page.fill("#search", f"{ODD}-02")
    page.click("#list tbody tr")
    assert (page.title(), page.text_content("#chosen")) == (ODD, f"{ODD}-02, of f{ODD}")
    assert f"m{ODD}" in drawn(page, "effort", 0)
    assert page.locator("b").count() == 0


def test_a_large_fleet_is_sampled_openly_and_keeps_the_vessels_asked_for(comparison, visit, tmp_path, monkeypatch):
    monkeypatch.setattr(explorer, "MOST_ROWS", 1500)
    page = visit(quotasim.write_report(comparison, tmp_path / "small.html", vessels=["trawler-21"]))
    names = [row[0] for row in cells(page.locator("#list"))]
    assert "trawler-21" in names and len(names) < 20
    assert f"holds {len(names)} of the 52 vessels" in page.text_content("#vessels")


def test_a_report_replaces_an_earlier_report_and_nothing_else(comparison, tmp_path):
    path = quotasim.write_report(comparison, tmp_path / "r.html")
    assert quotasim.write_report(comparison.results, path, cases=comparison.cases[:1]) == path
    assert "This shows 1 of 4 cases" in path.read_text(encoding="utf-8")
    path.write_text("my notes", encoding="utf-8")
    with pytest.raises(quotasim.InputError, match="not a report"):
        quotasim.write_report(comparison, path)
    assert path.read_text(encoding="utf-8") == "my notes"


def test_viability_and_strategies_have_sections_of_their_own(tmp_path):
    scenario = quotasim.load("south-east-trawl", {"years": 2})
    viability = quotasim.viability(scenario, {"flathead": [0.05, 0.1]}, replicates=1)
    page = quotasim.write_report(viability.results, tmp_path / "v.html").read_text(encoding="utf-8")
    assert 'id="viability"' in page and viability.verdict() in page and "data:image/png" in page
    ranked = quotasim.strategies(scenario, cases={"low": {"stocks.morwong.tac": 100}, "as it is": {}})
    page = quotasim.write_report(ranked, tmp_path / "s.html").read_text(encoding="utf-8")
    assert 'id="strategies"' in page and f"{ranked.summaries['strategies']['npv_profit'].max():,.0f}" in page
