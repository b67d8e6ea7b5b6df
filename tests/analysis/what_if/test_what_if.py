"""The page of `quotasim explore`, driven as a user would drive it."""

import json
import shlex
import signal
import socket
import subprocess
import sys
import threading
import urllib.error
import urllib.request

import psutil
import pytest
from browsing import cells, number
from typer.testing import CliRunner

import quotasim
from quotasim.analysis.what_if import session as sessions
from quotasim.analysis.what_if.controls import control_groups
from quotasim.analysis.what_if.serving import serving
from quotasim.cli import app
from quotasim.scenarios.inputs.settings import setting_fields

pytest.importorskip("flask")
ODD = "</script><b>$x$ & 'Bj\u00f8rn'"
CASE = "open trade, discards banned"
PATIENCE = 600  # seconds, as the first run may have to compile


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """The South East Trawl, with a fishery, a vessel, a fleet and a stock whose names look like markup."""
    folder = tmp_path_factory.mktemp("what if") / "scenario"
    for path in quotasim.load("south-east-trawl", {"years": 4, "name": ODD}).save(folder).glob("*.csv"):
        text = path.read_text(encoding="utf-8").replace("morwong", f"s{ODD}").replace("danish seine", "m")
        path.write_text(text.replace("seiner", ODD).replace("seine", f"f{ODD}"), encoding="utf-8")
    return folder


@pytest.fixture
def page(browser, source, tmp_path):
    """Fails the test if the page logs an error, or asks anything of another server."""
    with serving(source, output=tmp_path / "saved") as address:
        page, faults = browser.new_page(), []
        page.set_default_timeout(1000 * PATIENCE)
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", faults.append)
        page.on("request", lambda request: request.url.startswith(address) or faults.append(request.url))
        page.goto(address)
        yield settled(page)
        page.close()
    assert not faults


def settled(page):
    page.wait_for_selector('body[aria-busy="false"]')
    return page


def enter(page, key, text):
    field = page.locator(f"[name={json.dumps(key, ensure_ascii=False)}]")
    field.fill(text)
    field.press("Enter")
    settled(page)


def figures(page, table):
    """Return the baseline's and the what-if's figure in each row."""
    return {row[0]: [number(cell) for cell in row[1:3]] for row in cells(page.locator(f"#{table} table")) if row[1]}


def drawn(canvas):
    return canvas.evaluate(
        "c => Object.fromEntries(Chart.getChart(c).data.datasets.map(d => [d.label, d.data.map(p => p.y)]))"
    )


def of_case(table, case=CASE):
    return table.loc[table["case"] == case]


def test_a_moved_tac_shows_what_compare_finds_and_the_command_repeats_it(page, source, tmp_path):
    page.get_by_label("flathead TAC, t, as a slider").fill("1500")
    settled(page).wait_for_function("() => !document.getElementById('regimes').textContent.includes('…')")
    pair = [quotasim.compare(quotasim.load(source, keys)) for keys in ({}, {"stocks.flathead.tac": 1500})]
    npv = [list(each.totals["npv"] / 1e6) for each in pair]
    assert abs(npv[1][-1] - npv[0][-1]) > 0.1
    totals, regimes, fleets = (figures(page, table) for table in ("totals", "regimes", "fleets"))
    assert totals["NPV of profit, AU$ million"] == pytest.approx([npv[0][-1], npv[1][-1]], abs=0.0051)
    surplus = [of_case(each.totals)["total_surplus"].item() / 1e6 for each in pair]
    assert number(cells(page.locator("#totals table"))[1][3]) == pytest.approx(surplus[1] - surplus[0], abs=0.0051)
    assert list(regimes) == pair[0].cases
    page.locator("#list tbody tr", has_text="trawler-17").click()
    page.wait_for_selector("#years table")
    for s, (side, comparison) in enumerate(zip(("baseline", "what if"), pair, strict=True)):
        read = comparison.results.read
        assert [row[s] for row in regimes.values()] == pytest.approx(npv[s], abs=0.0051)
        assert totals["Catch, t a year"][s] == pytest.approx(of_case(comparison.totals)["catch"].item(), abs=0.51)
        by_fleet = of_case(comparison.fleets).set_index("fleet")["npv"] / 1e6
        assert {name: row[s] for name, row in fleets.items()} == pytest.approx(by_fleet.to_dict(), abs=0.0051)
        chokes = of_case(comparison.chokes).set_index("fleet")["choke"].fillna("none")
        assert all(row[4 + s].startswith(chokes[row[0]]) for row in cells(page.locator("#fleets table")))
        for section, table, column in (("stocks", "stocks", "ssb"), ("leases", "market", "lease_price")):
            shown = drawn(page.locator(f"#{section} canvas[aria-label=flathead]"))[side]
            assert shown == pytest.approx(list(read(table, case=CASE, stock="flathead")[column]), rel=1e-4, abs=1e-9)
        profit = read("fishery", case=CASE)["profit"]
        assert drawn(page.locator("#all-profit canvas"))[side] == pytest.approx(list(profit), rel=1e-4)
        own = [number(row[3]) for row in cells(page.locator("#years table").nth(s))]
        assert own == pytest.approx(list(read("vessels", case=CASE, vessel="trawler-17")["profit"]), abs=0.51)

    words = shlex.split(page.text_content("#command"))
    assert CliRunner().invoke(app, [*words[1:], "--workers", "1", "-o", str(tmp_path / "again")]).exit_code == 0
    assert quotasim.open_results(tmp_path / "again").summaries["totals"]["npv"].equals(pair[1].totals["npv"])


def test_a_bad_value_is_explained_and_the_last_good_result_can_be_pinned_and_saved(page, source, tmp_path):
    key = f"stocks.s{ODD}.tac"
    enter(page, key, "300")
    page.select_option('[name="regime.trade"]', "within_fleet")
    before, after = figures(settled(page), "totals")["NPV of profit, AU$ million"]
    enter(page, key, "<b>1,200")
    assert 'tac is "<b>1,200", not a number' in page.text_content("#problems")
    assert figures(page, "totals")["NPV of profit, AU$ million"] == [before, after] and before != after

    page.click("#save")
    page.wait_for_selector("#saved a")
    saved = quotasim.open_results(tmp_path / "saved" / "what-if").summaries["totals"]
    assert of_case(saved, "trade within fleets, discards banned")["npv"].item() / 1e6 == pytest.approx(
        after, abs=0.0051
    )
    assert "The answer" in page.request.get(page.url + page.get_attribute("#saved a", "href")).text()
    assert shlex.split(page.text_content("#command"))[3:] == [
        "--trade",
        "none,within_fleet,open",
        "--set",
        f"{key}=300",
    ]

    page.click("#pin")
    page.get_by_text("Baseline: trade within fleets").wait_for()
    page.click("#reset")
    assert figures(settled(page), "totals")["NPV of profit, AU$ million"] == [after, before]
    assert page.text_content("#problems") == ""
    page.locator("#list tbody tr", has_text=f"{ODD}-02").click()
    page.wait_for_selector("#years table")
    assert (page.title(), page.text_content("#chosen")) == (f"What if: {ODD}", f"{ODD}-02, of f{ODD}")
    assert page.locator("b").count() == 0


def wait_until(session, is_so):
    state = session.state(-1, -1)
    while not is_so(state):
        state = session.state(state["version"], -1)
    return state


def test_a_slow_run_shows_progress_and_a_newer_change_cancels_it_within_a_year(source, tmp_path, monkeypatch):
    session = sessions.Session(source, {}, 1, tmp_path)
    wait_until(session, lambda state: not state["pending"])
    years, may_go_on, real = [], threading.Event(), sessions.after_each_year

    def slowly(act):
        def after_year():
            years.append(asked[-1])
            act()
            if asked[-1] == "1000":
                may_go_on.wait(PATIENCE)

        return real(after_year)

    def noting(question, *more):
        asked.append(question.keys["stocks.flathead.tac"])
        return answer(question, *more)

    asked, answer = [None], sessions.answer
    for name, stand_in in (("after_each_year", slowly), ("answer", noting), ("PROGRESS_SECONDS", -1.0)):
        monkeypatch.setattr(sessions, name, stand_in)
    session.change({"stocks.flathead.tac": "1000"})
    wait_until(session, lambda state: state["progress"] == {"text": "Running", "share": 0.25})
    session.change({"stocks.flathead.tac": "1200"})
    may_go_on.set()
    view = wait_until(session, lambda state: not state["pending"])["view"]
    session.close()
    assert years.count("1000") == 2 and view["number"] == 2 and view["command"].endswith("tac=1200")


def test_the_settings_of_a_behaviour_that_is_left_are_dropped_and_not_refused(source, tmp_path):
    session = sessions.Session(source, {"behaviour.model": "metier", "behaviour.alpha": "0.5"}, 2, tmp_path)
    session.change({"behaviour.model": "quadratic"})
    state = wait_until(session, lambda state: not state["pending"])
    session.close()
    assert not state["problems"] and "alpha=0.5" in state["view"]["baseline"]
    assert state["view"]["command"].endswith("--set behaviour.model=quadratic --replicates 2")
    assert "±" in state["view"]["totals"] and "surplus" not in state["view"]["totals"]


@pytest.mark.filterwarnings("ignore::quotasim.InputWarning")
@pytest.mark.parametrize("name", quotasim.examples())
def test_every_rule_and_behaviour_has_a_control_whose_value_is_the_scenarios(name):
    scenario = quotasim.load(name)
    controls = {each.key: each for group in control_groups(scenario) for each in (*group.shown, *group.folded)}
    assert {key for key in setting_fields() if key.startswith(("regime.", "behaviour."))} <= controls.keys()
    model = scenario.settings.behaviour.model
    values = {key: each.value for key, each in controls.items() if not each.models or model in each.models}
    values.pop("behaviour.sigma" if model == "metier" else "", None)  # which is refused unless shares are a logit
    same = scenario.override(values)
    assert same.settings == scenario.settings
    assert same.fishery.policy.tobytes() == scenario.fishery.policy.tobytes()


def status(address, **request):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        return opener.open(urllib.request.Request(address, **request)).status
    except urllib.error.HTTPError as error:
        return error.code


def test_the_page_answers_only_at_its_own_address_and_only_for_its_controls(source):
    with serving(source) as address:
        assert address.startswith("http://127.0.0.1:") and status(address) == 200
        assert status(address.rsplit("/", 2)[0] + "/") == 404
        assert status(address, headers={"Host": "elsewhere.invalid"}) == 400
        for body in (b'{"fleet.scale": "9"}', b'{"regime.trade": 1}', b"[", b"[]"):
            assert status(address + "change", data=body, headers={"Content-Type": "application/json"}) == 400


def test_a_port_that_is_taken_and_a_bad_scenario_are_refused_before_any_page_opens():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        for arguments, told in (
            (["south-east-trawl", "--port", str(taken.getsockname()[1])], "is taken"),
            (["south-east-trawl", "--set", "years=many"], "years"),
        ):
            result = CliRunner().invoke(app, ["explore", *arguments, "--no-browser"])
            assert result.exit_code == 2 and told in result.output


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C cannot be sent to one process")
def test_the_command_gives_its_address_listens_on_loopback_alone_and_ends_at_ctrl_c(tmp_path):
    command = [sys.executable, "-m", "quotasim", "explore", "south-east-trawl", "--no-browser"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert status(process.stdout.readline().split()[-1]) == 200
            listening = [
                each.laddr.ip for each in psutil.Process(process.pid).net_connections() if each.status == "LISTEN"
            ]
            assert set(listening) == {"127.0.0.1"}
            process.send_signal(signal.SIGTERM)
            assert process.wait(PATIENCE) == 0
        finally:
            process.kill()
