"""One run at a time in a folder. Other hosts are played by rewriting the lock that this process takes."""

import os
import re
import threading

import pytest
from fisheries import three_boats

import quotasim
from quotasim import InputError
from quotasim.scenarios.experiments import lock
from quotasim.scenarios.experiments.lock import LOCK, locked


def leave_lock(folder, **changes):
    """Leave a lock as a killed run would, with other values for some of its fields."""
    with locked(folder):
        text = (folder / LOCK).read_text(encoding="utf-8")
    for field, value in changes.items():
        text, count = re.subn(f"(?m)^{field}=.*", f"{field}={value}", text)
        assert count == 1
    (folder / LOCK).write_text(text, encoding="utf-8")


def test_two_runs_cannot_share_a_folder(tmp_path):
    fishery = three_boats()
    with pytest.raises(InputError, match="Another run"):
        quotasim.run(fishery, output=tmp_path, progress=lambda *_: quotasim.run(fishery, output=tmp_path, resume=True))


def test_a_live_run_on_another_host_keeps_its_folder(tmp_path):
    leave_lock(tmp_path, host="node-17")
    stop = threading.Event()

    def renew():
        while not stop.wait(0.02):
            os.utime(tmp_path / LOCK)

    (renewing := threading.Thread(target=renew)).start()
    try:
        with pytest.raises(InputError, match="Another run"):
            quotasim.run(three_boats(), output=tmp_path, resume=True)
    finally:
        stop.set()
        renewing.join()
    assert [path.name for path in tmp_path.iterdir()] == [LOCK]


@pytest.mark.parametrize("dead", [{"host": "node-17"}, {"start": 1}, {}], ids=["other host", "same id", "same process"])
def test_the_lock_of_a_dead_run_is_taken_over(tmp_path, monkeypatch, dead):
    monkeypatch.setattr(lock, "LEASE_SECONDS", 0.5)
    leave_lock(tmp_path, **dead)
    assert quotasim.run(three_boats(), output=tmp_path, resume=True).complete
    assert not (tmp_path / LOCK).exists()


def test_the_lock_that_the_first_release_left_is_taken_over(tmp_path):
    (tmp_path / LOCK).write_text(f"{os.getpid()} node-17 python", encoding="utf-8")
    assert quotasim.run(three_boats(), output=tmp_path, resume=True).complete


@pytest.mark.skipif(os.name == "nt", reason="a lock that is held cannot be replaced")
def test_a_run_that_stood_still_and_lost_its_folder_writes_no_more(tmp_path):
    def take_over(done, total):
        (tmp_path / LOCK).unlink()
        leave_lock(tmp_path, host="node-17")

    with pytest.raises(OSError, match="lost its lock"):
        quotasim.run(three_boats(), replicates=3, output=tmp_path, progress=take_over)
    assert [path.name for path in (tmp_path / "stocks").iterdir()] == ["part-000000.parquet"]
    assert "node-17" in (tmp_path / LOCK).read_text(encoding="utf-8")
