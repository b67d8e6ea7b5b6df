"""What is too large is refused before it is built. The requests are made in a process with capped memory and time."""

import json
import os
import subprocess
import sys

import pytest
from fisheries import THREE_BOATS, write

import quotasim
from quotasim.scenarios.experiments import size

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")

# Each request gets 1 GB beyond what the libraries take, and all together 40 s of processor time.
CAPPED = """
import json, resource, sys, time, psutil, quotasim
from quotasim.memory import usable_memory

quotasim.load(sys.argv[1])
held = psutil.Process().memory_info()
resource.setrlimit(resource.RLIMIT_AS, (held.vms + 10**9,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (int(time.process_time()) + 40,) * 2)
answers = {"room": usable_memory() - held.rss}
for name, request in json.loads(sys.stdin.read()).items():
    try:
        quotasim.run(quotasim.load(request.pop("folder"), request.pop("set", None)), **request)
        answers[name] = "ran"
    except (quotasim.InputError, MemoryError) as error:
        answers[name] = f"{type(error).__name__}: {error}"
print(json.dumps(answers))
"""
KEY = "a" + ".a" * 30_000
EVENTS = "".join(f'[[events]]\nyear = {year}\n"stocks.cod.tac" = 9\n' for year in range(2020, 7020))
REQUESTS = {
    "a long grid": ({"vary": ["stocks.cod.tac=1:2:100000"], "replicates": 10**6}, "Reduce --replicates"),
    "a slip at a grid's end": ({"vary": ["regime.investor_share=0:1.01:100000"]}, "less than or equal to 1"),
    "a grid's largest case": ({"vary": ["years=1:10000:10000"], "replicates": 10}, "Reduce --replicates"),
    "results past the cap": ({"replicates": 500_000}, "of memory to spare"),
    "too many vessels": ({"set": ["vessels.Alba.count=9000000"]}, "Reduce fleet.scale, or count"),
    "too many vessels in a grid": ({"vary": ["fleet.scale=1:1000000:1000"]}, "Reduce fleet.scale, or count"),
    "too many events": ({"toml": EVENTS, "set": ["fleet.scale=10000", "years=9999"]}, "Put them in fewer years"),
    "a long key": ({"toml": f"{KEY} = 1"}, "nested more than 20 deep"),
    "a long heading": ({"toml": f"[{KEY}]"}, "nested more than 20 deep"),
    "a long key of quoted parts": ({"toml": "x = {" + '"a".' * 200_000 + "a = 1}"}, "nested more than 20 deep"),
    "a long key in an event": ({"toml": f'[[events]]\nyear = 2021\n"ages.{KEY}.maturity" = 1'}, "name a row"),
    "many unknown keys": ({"toml": "\n".join(f"k{n} = 1" for n in range(50_000))}, "and 49960 more"),
    "unclosed texts": ({"toml": 'x = "' + '\\"' * 300_000}, "scenario.toml"),
    "a note full of dots": ({"toml": f'notes = ["{KEY}", """{KEY}"""] # {KEY}'}, None),
}


@pytest.fixture(scope="module")
def answers(tmp_path_factory):
    plain, requests = write(tmp_path_factory.mktemp("plain"), **THREE_BOATS), {}
    quotasim.run(plain)  # so that the capped process finds the kernels compiled
    for name, (request, _) in REQUESTS.items():
        folder = write(tmp_path_factory.mktemp("large"), **THREE_BOATS)
        with (folder / "scenario.toml").open("a", encoding="utf-8") as file:
            file.write(request.get("toml", ""))
        requests[name] = {key: value for key, value in request.items() if key != "toml"} | {"folder": str(folder)}
    few_threads = os.environ | {"OMP_NUM_THREADS": "1", "MALLOC_ARENA_MAX": "1"}  # Each would take address space.
    command = [sys.executable, "-c", CAPPED, str(plain)]
    done = subprocess.run(command, input=json.dumps(requests), capture_output=True, text=True, env=few_threads)
    assert done.returncode == 0, done.stderr[-2000:]
    return json.loads(done.stdout)


def test_the_cap_is_what_the_process_may_use(answers):
    assert answers["room"] == pytest.approx(1e9, rel=0.01)


@pytest.mark.parametrize("name", REQUESTS)
def test_only_what_is_too_large_is_refused_and_within_the_caps(answers, name):
    if message := REQUESTS[name][1]:
        assert answers[name].startswith("InputError") and message in answers[name]
    else:
        assert answers[name] == "ran"


def test_workers_share_the_memory_of_a_control_group(monkeypatch):
    monkeypatch.setattr(size, "usable_memory", lambda *_, **__: 6e8)
    assert size.workers_that_fit(size.Size({}, 0, 1)) == 1
    with pytest.raises(quotasim.InputError, match="Reduce --workers to 2"):
        quotasim.run("south-east-trawl", replicates=8, workers=4)


def test_an_endless_list_of_values_is_refused():
    with pytest.raises(quotasim.InputError, match="more than 100,000 values"):
        quotasim.run("south-east-trawl", vary={"seed": range(10**15)})
