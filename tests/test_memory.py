"""The memory that may be used. Control groups are played by folders."""

import psutil
import pytest

from quotasim import memory

V1, V2 = "memory.limit_in_bytes", "memory.max"


@pytest.mark.parametrize(
    ("own", "limits", "expected"),
    [
        ("0::/jobs/7/step", {f"jobs/7/step/{V2}": "max", f"jobs/7/{V2}": 2e8, f"jobs/{V2}": 4e8}, 2e8),
        ("0::/", {V2: 3e8}, 3e8),
        ("5:cpu:/a\n4:memory:/slurm/7\n0::/", {f"memory/slurm/7/{V1}": 1e8, f"memory/a/{V1}": 5}, 1e8),
        ("4:cpu,memory:/docker/unseen", {f"memory/{V1}": 3e8}, 3e8),
        ("4:memory:/", {f"memory/{V1}": 9223372036854771712}, None),
        (None, {}, None),
    ],
    ids=["a job's", "a container's", "a job's in v1", "a container's in v1", "no limit", "no groups"],
)
def test_a_control_groups_limit_binds_all_its_processes_together(tmp_path, monkeypatch, own, limits, expected):
    if own:
        (tmp_path / "own").write_text(own + "\n", encoding="utf-8")
    for name, limit in limits.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{limit if limit == 'max' else int(limit)}\n", encoding="utf-8")
    monkeypatch.setattr(memory, "_OWN_GROUPS", tmp_path / "own")
    monkeypatch.setattr(memory, "_GROUPS", tmp_path)
    monkeypatch.setattr(memory, "_process_limit", lambda: float("inf"))
    assert memory.usable_memory() == memory.usable_memory(8) == (expected or psutil.virtual_memory().total)
