"""The guard stops what must be stopped, and leaves all else alone."""

import subprocess
import sys
import threading
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from simcheck import check, checking
from simcheck.running import guard, session

UNIFORM = stats.uniform()


def endless(n):
    while True:
        try:
            sum(range(10))
        except Exception:
            continue


def test_an_endless_loop_is_stopped_in_any_thread(monkeypatch):
    monkeypatch.setattr(session, "TIME_LIMIT", 0.05)
    with ThreadPoolExecutor(1) as pool:
        verdict = pool.submit(check, endless, UNIFORM).result()
    assert verdict.kind == "too slow" and "in endless" in verdict.listing


def test_a_function_that_fills_memory_is_stopped():
    def hoarder(n):
        kept = []
        while True:
            kept.append(np.ones(100_000))
            time.sleep(0.001)

    assert "megabytes" in check(hoarder, UNIFORM).message
    assert "megabytes" in check(lambda n, rng: rng.random(10**9)[:n], UNIFORM).message


def test_the_debugger_keeps_its_trace_function():
    seen, before = set(), sys.gettrace()

    def tracer(frame, event, arg):
        return None

    def sampler(n, rng):
        seen.add(sys.gettrace())
        return rng.random(n)

    sys.settrace(tracer)
    try:
        verdict = check(sampler, UNIFORM)
    finally:
        sys.settrace(before)
    assert verdict and seen == {tracer}


def test_other_threads_keep_their_output_and_warnings(capsys):
    def chatter():
        print("\n".join(["elsewhere"] * 50))
        warnings.warn("from elsewhere", stacklevel=1)

    def sampler(n, rng):
        warnings.warn("from the student", stacklevel=1)
        if n == 4:
            (thread := threading.Thread(target=chatter)).start()
            thread.join()
        return None

    with pytest.warns(UserWarning) as caught:
        verdict = check(sampler, UNIFORM)
    assert [str(warning.message) for warning in caught] == ["from elsewhere"]
    assert capsys.readouterr().out.count("elsewhere") == 50
    assert "print" not in verdict.message


def test_it_works_without_threads_their_clock_or_a_user_site():
    program = """
import site, sys, threading, time
from scipy import stats
def refuse(self):
    raise RuntimeError("can't start new thread")
threading.Thread.start = refuse
del time.thread_time, threading.get_native_id
site.getusersitepackages = lambda: None
sys.modules["psutil"] = None
from simcheck import check
from simcheck.running import session
session.TIME_LIMIT = 0.5
def endless(n):
    while True:
        pass
right, wrong = lambda n, rng: rng.random(n), lambda n, rng: 1 + rng.random(n)
for sampler in (right, wrong, endless):
    print(check(sampler, stats.uniform()).kind, sys.gettrace())
"""
    root = Path(__file__).parents[3]
    done = subprocess.run(
        [sys.executable, "-c", program],
        capture_output=True,
        text=True,
        cwd=root,
        timeout=120,
    )
    assert done.stdout == "None None\nshift None\ntoo slow None\n", done.stderr


def test_a_pause_costs_no_values_and_a_long_check_says_so(monkeypatch, capsys):
    monkeypatch.setattr(guard, "NOTICE", 0.2)
    pauses = [1.0]

    def sampler(n, rng):
        time.sleep(pauses.pop() if pauses else 0)
        return rng.random(n)

    assert check(sampler, UNIFORM).message.startswith("Your 200,000 values")
    assert capsys.readouterr().out == "Still checking your function ...\n"


@pytest.mark.parametrize("sized", [True, False])
@pytest.mark.parametrize(("pause", "passes"), [(0.0005, True), (0.05, False)])
def test_a_slow_sampler_passes_on_fewer_values_but_not_on_a_handful(
    sized, pause, passes, monkeypatch
):
    monkeypatch.setattr(checking, "SECONDS", 1)

    def one(rng):
        time.sleep(pause)
        return rng.random()

    verdict = check(
        (lambda n, rng: [one(rng) for _ in range(n)]) if sized else one, UNIFORM
    )
    assert verdict.passed == passes
    assert "is slow" in verdict.message if passes else verdict.kind == "too slow"
