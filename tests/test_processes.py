"""Workers that are killed, orphaned, idle or greedy, whether forked or spawned as on Windows and macOS."""

import multiprocessing
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import psutil
import pytest
import sympy as sp

import lawsmith
from lawsmith.common import store, workers

STUDY = [
    "simulate",
    "weibull",
    "--true",
    "shape=2,scale=1",
    "--sizes",
    "2000",
    "--replicates",
    "20000",
    "--jobs",
    "2",
]
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs the signals and permissions of POSIX")


@pytest.fixture(params=["fork", "spawn"])
def start(request, monkeypatch):
    if request.param == "spawn":
        monkeypatch.setenv("LAWSMITH_SPAWN", "1")
        monkeypatch.setattr(workers, "_FORKS", False)
    elif not workers._FORKS:
        pytest.skip("this system does not fork")


def waited(condition):
    for _ in range(2400):
        if found := condition():
            return found
        time.sleep(0.05)
    raise AssertionError("it never happened")


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@posix
@pytest.mark.parametrize("end", ["terminate", "kill", "kill a worker"])
def test_a_study_that_is_ended_keeps_its_batches_and_leaves_no_process(tmp_path, start, end):
    command = [sys.executable, "-m", "lawsmith", *STUDY, "--checkpoints", tmp_path]
    with psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as run:
        waited(lambda: len(list(tmp_path.glob("*/*.npz"))) > 2)
        children = run.children(recursive=True)
        busiest = max(children, key=lambda child: child.cpu_times().user)
        busiest.kill() if end == "kill a worker" else getattr(run, end)()
        said = run.stderr.read()
    waited(lambda: all(map(is_gone, children)))
    assert len(said.splitlines()) == (end != "kill") and ("kill" in end or "resumes" in said), said
    assert end != "kill a worker" or (run.returncode == 2 and "fits are kept" in said)
    assert len(list(tmp_path.glob("*/*.npz"))) > 2


def test_a_greedy_job_is_stopped_and_the_others_go_on(start, monkeypatch):
    def greedy():
        held = []
        for _ in range(100):
            held.append(os.urandom(2**10) * 2**14)
            time.sleep(0.05)

    monkeypatch.setenv("LAWSMITH_MEMORY", "0.3")
    found = dict(workers.run_all([greedy, partial(pow, 2, 3)], [60, 60], 1))
    assert "memory" in found[0].reason and found[1] == 8


def test_an_idle_worker_is_quiet(start, capfd):
    assert dict(workers.run_all([partial(time.sleep, 6), partial(pow, 2, 3)], [60, 60], 2)) == {0: None, 1: 8}
    assert capfd.readouterr().err == ""


def verdicts(order):
    law = lawsmith.model("exponential")
    right = sp.factorial(order) / law["rate"] ** order
    claims = [lawsmith.Claim(str(k), law, law.moment(order), k * right) for k in (1, 2)]
    value = lawsmith.evaluate(law.moment(order), {"rate": 1}, digits=40)
    return [each.verdict for each in lawsmith.verify(claims, cache=False)], abs(
        value - sp.factorial(order)
    ) < 1e-35


def test_in_threads_and_in_a_pool():
    right = [(["confirmed", "refuted"], True)] * 3
    with ThreadPoolExecutor(3) as threads:
        assert list(threads.map(verdicts, [1, 2, 3])) == right
    if sys.platform == "linux":
        with multiprocessing.get_context("fork").Pool(2) as pool:
            assert pool.map(verdicts, [1, 2, 3]) == right


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a full device")
def test_a_full_disk_gives_one_message():
    with open("/dev/full", "w") as full:
        done = subprocess.run(
            [sys.executable, "-m", "lawsmith", "list"],
            stdout=full,
            stderr=subprocess.PIPE,
            text=True,
            check=False,
        )
    assert (done.returncode, done.stderr) == (
        2,
        "lawsmith: cannot write the output: No space left on device\n",
    )


@posix
@pytest.mark.parametrize("shared", ["", "things"])
def test_a_cache_that_others_can_write_to_is_not_used(tmp_path, monkeypatch, shared):
    monkeypatch.setenv("LAWSMITH_CACHE", str(tmp_path))
    things = store.Store("things")
    things.put("key", "text")
    assert things.get("key") == "text"
    (tmp_path / shared).chmod(0o777)
    assert things.get("key") is None


def test_a_study_of_months_says_so_at_once():
    command = [
        sys.executable,
        "-m",
        "lawsmith",
        *STUDY[:4],
        "--sizes",
        "1e7",
        "--replicates",
        "1e7",
        "--no-resume",
    ]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as run:
        said = run.stderr.readline()
        run.kill()
    assert "expected to take about" in said and "days" in said


def test_formulas_at_the_stated_limits_are_read():
    assert lawsmith.check("exponential", "moment(1000)", "1", budget=2).to_json()["claims"]
    nested = "(" * 40 + r"1/\lambda" + ")" * 40
    assert lawsmith.check("exponential", "mean", nested).to_json()["claims"][0]["verdict"] == "confirmed"
