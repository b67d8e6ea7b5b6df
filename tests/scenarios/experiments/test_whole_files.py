"""Files are replaced whole or not at all."""

import errno
import sys
from pathlib import Path

import pytest

import quotasim
from quotasim.scenarios import whole_files
from quotasim.scenarios.experiments.files import write_whole


@pytest.fixture
def edited(tmp_path):
    (tmp_path / "fleets.csv").write_bytes(b"edited")
    return tmp_path / "fleets.csv"


def hold_open(monkeypatch, tries):
    """Refuse so many replacements, as Windows does while another program has the file open."""
    replace, refusals = Path.replace, iter(range(tries))

    def held(source, target):
        if next(refusals, None) is not None:
            raise PermissionError(errno.EACCES, "Access is denied", str(source))
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", held)
    monkeypatch.setattr(whole_files, "PAUSES", (0, 0, 0))


def test_a_file_held_open_for_a_moment_is_replaced(edited, monkeypatch):
    hold_open(monkeypatch, 3)
    write_whole(edited, [b"new"])
    assert [path.read_bytes() for path in edited.parent.iterdir()] == [b"new"]


def test_a_file_that_stays_open_is_named_and_left_as_it_was(edited, monkeypatch):
    hold_open(monkeypatch, 4)
    with pytest.raises(PermissionError, match="fleets.csv"):
        write_whole(edited, [b"new"])
    assert [path.read_bytes() for path in edited.parent.iterdir()] == [b"edited"]


def test_a_full_disk_leaves_the_old_file(edited):
    def parts():
        yield b"half"
        raise OSError(errno.ENOSPC, "No space left on device")

    with pytest.raises(OSError, match="No space.*fleets.csv"):
        write_whole(edited, parts())
    assert [path.read_bytes() for path in edited.parent.iterdir()] == [b"edited"]


def test_two_writers_in_one_folder_do_not_swap_their_files(edited):
    def parts():
        yield b"first"
        write_whole(edited.with_name("other.csv"), [b"second"])

    write_whole(edited, parts())
    assert (edited.read_bytes(), edited.with_name("other.csv").read_bytes()) == (b"first", b"second")


@pytest.mark.skipif(sys.platform == "win32", reason="has no such permissions")
def test_a_private_file_stays_private(edited):
    edited.chmod(0o600)
    write_whole(edited, [b"new"])
    assert edited.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("write", [quotasim.new, lambda folder: quotasim.load("south-east-trawl").save(folder)])
def test_a_scenario_is_written_whole_or_not_at_all(tmp_path, monkeypatch, write):
    replace = Path.replace

    def fill_up(source, target):
        if target.name == "scenario.toml":
            raise OSError(errno.ENOSPC, "No space left on device")
        return replace(source, target)

    with monkeypatch.context() as patch, pytest.raises(OSError, match="No space"):
        patch.setattr(Path, "replace", fill_up)
        write(tmp_path / "mine")
    assert not list(tmp_path.iterdir())
    assert len(quotasim.load(write(tmp_path / "mine")).fishery.fleet.names) == 52
