"""Threads, signals and leaks."""

import contextlib
import dataclasses
import gc
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import pytest

import polyexpr

# It takes days, and reads nothing after the start.
ENDLESS = "cel.bind(l, '{}'.split(''), l.all(a, l.all(b, l.all(c, l.all(d, a == d)))))".format("x" * 2000)
NO_LIMITS = {"steps": 10**18, "iterations": 10**18}


@dataclasses.dataclass
class Order:
    price: Decimal
    tags: list


def test_threads_share_a_program():
    program = polyexpr.Engine(functions={"twice": lambda n: n * 2}).compile("l.map(e, twice(e) + n)")

    def work(n):
        forms = [{"l": [1, 2], "n": n}, f'{{"l": [1, 2], "n": {n}}}']
        return all(program.eval(data) == [2 + n, 4 + n] for data in forms * 200)

    with ThreadPoolExecutor(8) as pool:
        assert all(pool.map(work, range(16)))


def test_the_gil_is_released_for_json():
    """With switching off, the other thread runs only if the GIL is given up of its own accord."""
    program, text = polyexpr.compile("a"), '{"a": true, "unread": [' + "0," * 100_000 + "0]}"
    go, ran = threading.Lock(), []
    go.acquire()
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        thread = threading.Thread(target=lambda: ran.append(go.acquire()))
        thread.start()
        go.release()
        assert any(program.test(text) and ran for _ in range(10_000))
    finally:
        sys.setswitchinterval(interval)
    thread.join()


@pytest.mark.parametrize("call", ["program.eval({})", "program.eval('{}')", "engine.explain(program.source, {})"])
def test_ctrl_c_stops_a_long_evaluation(call):
    script = f"""
import os, signal, threading, polyexpr
signal.signal(signal.SIGINT, signal.default_int_handler)
started = threading.Event()
threading.Thread(target=lambda: (started.wait(), os.kill(os.getpid(), signal.SIGINT))).start()
engine = polyexpr.Engine(functions={{"start": started.set}}, limits={NO_LIMITS})
program = engine.compile({"start() == null && " + ENDLESS + " || true"!r})
try:
    {call}
except KeyboardInterrupt:
    print(engine.compile("'stopped'").eval())
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=600)
    assert (done.stdout, done.stderr) == ("stopped\n", "")


def test_a_timeout_stops_a_long_evaluation():
    with pytest.raises(polyexpr.ExprLimitError, match="deadline"):
        polyexpr.compile(ENDLESS, limits=NO_LIMITS).eval({}, timeout=0.01)


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs timers")
def test_what_a_signal_handler_raises_is_not_absorbed():
    def ring(*_):
        raise TimeoutError

    program = polyexpr.compile(ENDLESS + " || true", limits=NO_LIMITS)
    earlier = signal.signal(signal.SIGALRM, ring)
    try:
        with pytest.raises(TimeoutError):
            signal.setitimer(signal.ITIMER_REAL, 0.05)
            program.eval({})
    finally:
        signal.signal(signal.SIGALRM, earlier)


def test_a_million_evaluations_leak_nothing():
    resource = pytest.importorskip("resource")
    order = Order(Decimal("1.5"), ["a long enough tag"])
    data = {"order": order, "user": {"name": "Ada Lovelace"}, "thing": object()}
    engine = polyexpr.Engine(functions={"same": lambda value: value, "fail": lambda: 1 / 0})
    usual = engine.compile("user.name")
    rare = [engine.compile(source) for source in ("[same(order).tags, order.price, thing]", "fail()", "thing + 1", "x")]

    def run(count):
        for _ in range(count // 500):
            for _ in range(495):
                usual.eval(data)
            usual.eval('{"user": {"name": "Ada"}}')
            for program in rare:
                with contextlib.suppress(polyexpr.Error):
                    program.eval(data)
        gc.collect()
        watched = (data, order, order.tags, order.price, data["user"], data["user"]["name"], data["thing"])
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        return [sys.getrefcount(thing) for thing in watched], sys.getallocatedblocks(), peak

    counts, blocks, peak = run(10_000)
    later_counts, later_blocks, later_peak = run(1_000_000)
    assert later_counts == counts
    assert later_blocks - blocks < 500
    assert later_peak < peak * 1.05
