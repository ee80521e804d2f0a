"""Tests sharing a filter between threads, and interrupting a long call."""
import functools
import itertools
import multiprocessing
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from wormhash import Filter


@pytest.mark.parametrize("kind", ["growing", "blocked", "cuckoo"])
def test_no_key_is_lost(kind):
    shared, keys = Filter(1e6, kind=kind), np.arange(600_000)
    shared.update(keys[:1000])

    def add_singly(part):
        for key in part.tolist():
            shared.add(key)
            assert key in shared

    def add_batches(part):
        for piece in np.array_split(part, 50):
            shared.update(piece)

    def read(_):
        for _ in range(20):
            assert shared.copy().contains(keys[:1000]).all() and shared.contains(keys)[:1000].all()

    jobs = [(add_singly, keys[1000:20000]), (add_batches, keys[20000::2]),
            (add_batches, keys[20001::2]), (read, None)]
    with ThreadPoolExecutor(len(jobs)) as pool:
        for done in [pool.submit(*job) for job in jobs]:
            done.result()
    assert shared.contains(keys).all()


def test_unions_both_ways_do_not_wait_for_each_other():
    a, b = (Filter.from_keys(range(start, start + 9999), kind="growing") for start in [0, 5000])
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(Filter.update, [a, b] * 200, [b, a] * 200, timeout=120))
    assert a == b


def test_a_batch_lets_other_threads_run():
    # With a 1000-second switch interval, the other thread runs only if update() releases the GIL.
    f, keys, go, ran = Filter(), np.arange(100_000), threading.Event(), []
    interval = sys.getswitchinterval()
    other = threading.Thread(target=lambda: go.wait() and ran.append(True))
    f.contains(keys)
    other.start()
    sys.setswitchinterval(1000)
    try:
        go.set()
        assert any(f.update(keys) or ran for _ in range(2000))
    finally:
        sys.setswitchinterval(interval)
        other.join()


@pytest.mark.parametrize("keys", [np.broadcast_to(7, 10**13), itertools.repeat("endless")])
@pytest.mark.parametrize("call", [Filter().update, Filter.from_keys])
def test_a_long_batch_is_interrupted(call, keys):
    earlier = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, 0.05)
            call(keys)
    finally:
        signal.signal(signal.SIGALRM, earlier)


def test_python_can_exit_during_a_daemon_threads_batch():
    done = subprocess.run([sys.executable, "-c", """if True:
        import itertools, threading, time, wormhash
        f = wormhash.Filter()
        threading.Thread(target=f.update, args=[itertools.count()], daemon=True).start()
        while not f.estimated_count:
            time.sleep(0.01)
        """], capture_output=True, timeout=120)
    assert (done.returncode, done.stderr) == (0, b"")


def run(program):
    done = subprocess.run([sys.executable, "-X", "dev", "-W", "ignore", "-c", program],
                          capture_output=True, timeout=120)
    assert (done.returncode, done.stderr) == (0, b"")


def test_the_child_of_a_fork_during_a_batch_has_a_whole_filter():
    run("""if True:
        import os, signal, threading, numpy, wormhash
        f, keys = wormhash.Filter(), numpy.arange(2_000_000)
        f.update(keys[:9999])
        adding = threading.Thread(target=f.update, args=[keys])
        adding.start()
        for _ in range(5):
            if os.fork() == 0:
                signal.alarm(20)
                os._exit(0 if 7 in f and f.contains(keys[:9999]).all() else 1)
            assert os.wait()[1] == 0
        adding.join()
        """)


def test_a_key_outlives_its_list_while_the_package_imports():
    run(f"""if True:
        import sys, uuid, wormhash
        f, keys = wormhash.Filter.from_bytes({Filter().to_bytes()}), [uuid.UUID(int=7)]
        sys.addaudithook(lambda event, _: event == "import" and keys.clear())
        f.update(keys)
        assert not keys and uuid.UUID(int=7) in f
        """)


def test_a_process_pool_maps_a_method():
    f = Filter.from_keys([1], 1e-9)
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.map(f.contains, [[1, 2]])[0].tolist() == [True, False]
        assert pool.map(f.__contains__, [1, 2]) == [True, False]
        assert pool.map(functools.partial(Filter.from_keys, fp_rate=1e-9), [[1]]) == [f]


@pytest.mark.parametrize("kind", ["blocked", "standard", "growing", "cuckoo"])
def test_threads_change_no_bit_and_no_answer(kind):
    keys = np.arange(600_000)
    one, many = (Filter(1_000_000, kind=kind) for _ in range(2))
    one.update(keys[::2])
    many.update(keys[::2].copy(), threads=3)
    assert one == many and (one.contains(keys) == many.contains(keys, threads=3)).all()
    with pytest.raises(ValueError, match="at least 1"):
        many.update(keys, threads=0)
