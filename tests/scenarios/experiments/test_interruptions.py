"""Real processes, broken off in each way, and a real Dask cluster on loopback."""

import contextlib
import json
import os
import runpy
import signal
import sys
import time

import pandas as pd
import psutil
import pytest
from fisheries import THREE_BOATS, write

import quotasim

# The rule notes which processes call it and, if told to, keeps them waiting, so that no test races the clock.
SCRIPT = """
import os, pathlib, sys, time
import quotasim

def rule(view):
    if marks := os.environ.get("MARKS"):
        pathlib.Path(marks, str(os.getpid())).touch()
        if len(os.listdir(marks)) < int(os.environ["PROCESSES"]):
            time.sleep(0.1)
        elif os.environ.get("DAWDLE"):
            time.sleep(0.02)
    return 0.02 * view.biomass

OPTIONS = dict(vary={"regime.trade": ["none", "open"]}, replicates=96, rules={"cod": rule})
if __name__ == "__main__":
    quotasim.run(sys.argv[1], output=sys.argv[2], format=sys.argv[3], workers=2, **OPTIONS)
"""
TABLES = ["stocks", "vessels", "trades"]


@pytest.fixture(scope="module")
def fishery(tmp_path_factory):
    folder = write(tmp_path_factory.mktemp("fishery"), {"fleet": {"catchability_cv": 0.2}, "years": 2}, **THREE_BOATS)
    (folder / "script.py").write_text(SCRIPT.replace("dict(", f"dict(tables={TABLES}, "), encoding="utf-8")
    return folder


@pytest.fixture(scope="module")
def options(fishery):
    return runpy.run_path(str(fishery / "script.py"))["OPTIONS"]


@pytest.fixture(scope="module")
def unbroken(fishery, options):
    return quotasim.run(fishery, **options)


@pytest.fixture
def start(tmp_path):
    started = []

    def start(*arguments, folder=tmp_path, **environment):
        folder.mkdir(exist_ok=True)
        command = [sys.executable, *map(str, arguments)]
        errors = (tmp_path / f"stderr-{len(started)}").open("w+", encoding="utf-8")
        started.append(psutil.Popen(command, cwd=folder, env=os.environ | environment, stderr=errors))
        started[-1].errors = errors
        return started[-1]

    yield start
    for process in started:
        with contextlib.suppress(psutil.Error):
            for each in [*process.children(recursive=True), process]:
                each.kill()
            process.wait()
        process.errors.close()


@pytest.fixture
def marks(tmp_path):
    (tmp_path / "marks").mkdir()
    return tmp_path / "marks"


def wait_for(condition):
    deadline = time.monotonic() + 240
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def said(process):
    process.errors.seek(0)
    return process.errors.read()


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def assert_same(results, expected):
    for table in TABLES:
        pd.testing.assert_frame_equal(results.read(table), expected.read(table), check_exact=True)


def assert_intact_and_resumes(folder, expected, resume):
    with pytest.warns(quotasim.ResultsWarning, match="unfinished"):
        kept = quotasim.open_results(folder).vessels
    assert 0 < len(kept) < len(expected.vessels)
    same_runs = expected.vessels.merge(kept[["case", "replicate"]].drop_duplicates())
    pd.testing.assert_frame_equal(kept, same_runs, check_exact=True)

    told = []
    assert_same(resume(output=folder, resume=True, progress=lambda done, _: told.append(done)), expected)
    assert told[0] > len(kept.groupby(["case", "replicate"])), "finished runs were made again"
    assert not (folder / "unfinished").exists()


@pytest.mark.parametrize(("victim", "format"), [("worker", "parquet"), ("parent", "csv")])
def test_a_killed_process_loses_nothing_finished(fishery, options, unbroken, start, marks, tmp_path, victim, format):
    out = tmp_path / "out"
    parent = start(fishery / "script.py", fishery, out, format, MARKS=str(marks), PROCESSES="2", DAWDLE="yes")
    wait_for(lambda: len(list(marks.iterdir())) == 2 and list(out.glob("unfinished/*.json")))
    (worker,) = (child for child in parent.children() if (marks / str(child.pid)).exists())
    (worker if victim == "worker" else parent).kill()
    assert parent.wait(120) != 0
    wait_for(lambda: has_ended(worker))
    if victim == "worker":
        assert "A worker was killed" in said(parent)
    assert_intact_and_resumes(out, unbroken, lambda **more: quotasim.run(fishery, format=format, **options, **more))


@pytest.mark.skipif(sys.platform != "linux", reason="limits the file size of a running process")
@pytest.mark.parametrize(("mishap", "code", "message"), [("ctrl-c", 130, "Interrupted"), ("full disk", 1, "too large")])
def test_a_command_broken_off_says_how_to_resume(fishery, start, tmp_path, mishap, code, message):
    out, options = tmp_path / "out", {"replicates": 320, "tables": TABLES}
    arguments = ("--replicates", 320, "--tables", ",".join(TABLES), "--workers", 1, "-o", out)
    # A suite started in the background ignores Ctrl-C, and the command would inherit that.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    command = start("-m", "quotasim", "run", fishery, *arguments)
    signal.signal(signal.SIGINT, inherited)
    wait_for(lambda: list(out.glob("unfinished/*.json")))
    if mishap == "ctrl-c":
        command.send_signal(signal.SIGINT)
    else:
        command.rlimit(psutil.RLIMIT_FSIZE, (2000, 2000))  # A write now stops halfway, as on a full disk.
    assert command.wait(120) == code
    assert message in said(command) and "--resume" in said(command) and "Traceback" not in said(command)
    expected = quotasim.run(fishery, **options)
    assert_intact_and_resumes(out, expected, lambda **more: quotasim.run(fishery, **options, **more))


def test_two_workers_give_the_same_results_as_one(fishery, options, unbroken, marks, monkeypatch):
    monkeypatch.setenv("MARKS", str(marks))
    monkeypatch.setenv("PROCESSES", "2")
    assert_same(quotasim.run(fishery, workers=2, **options), unbroken)
    assert len(list(marks.iterdir())) == 2


def test_dask_gives_the_same_results_with_no_files_shared(fishery, options, unbroken, start, marks, tmp_path):
    distributed = pytest.importorskip("distributed")
    card, quiet = tmp_path / "scheduler.json", ("--host", "127.0.0.1", "--no-dashboard")
    quiet += ("--dashboard-address", "127.0.0.1:0")  # Even with no dashboard, Dask serves HTTP there.
    scheduler = start("-m", "dask", "scheduler", *quiet, "--port", 0, "--scheduler-file", card, folder=tmp_path / "s")
    wait_for(lambda: card.exists() and card.read_bytes().strip().endswith(b"}"))
    # Dask moves no task that is quicker done than sent, so the first worker dawdles until the second has had one.
    address, environment = json.loads(card.read_bytes())["address"], {"MARKS": str(marks), "PROCESSES": "2"}
    workers = [
        start(
            "-m", "dask", "worker", address, *quiet, "--nthreads", 2, "--no-nanny", folder=tmp_path / n, **environment
        )
        for n in ("a", "b")
    ]
    scenario = quotasim.new(tmp_path / "copy", fishery)
    loaded = quotasim.load(scenario)
    scenario.rename(tmp_path / "gone")
    with distributed.Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)
        sockets = [each for process in (scheduler, *workers) for each in process.net_connections()]
        assert {each.laddr.ip for each in sockets} == {"127.0.0.1"}
        assert_same(quotasim.run(loaded, client=client, **options), unbroken)
        assert {path.name for path in marks.iterdir()} == {str(worker.pid) for worker in workers}
        with pytest.raises(quotasim.RunError, match='"cod" failed in 2020'):
            quotasim.run(loaded, client=client, rules={"cod": lambda view: 1 / 0})

    def lose_a_worker(done, total):
        if done == 30:
            workers[0].kill()

    assert_same(
        quotasim.run(loaded, client=address, output=tmp_path / "out", progress=lose_a_worker, **options), unbroken
    )
    assert not [*(tmp_path / "a").iterdir(), *(tmp_path / "b").iterdir()]
