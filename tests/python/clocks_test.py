"""Tests the Python package when the system clock is wrong. docs/time.md has the rules."""
import datetime
import operator
import os
import pathlib
import pickle
import subprocess
import sys
import time

import pytest
import wormhash
from wormhash import Filter, FilterWarning

pytestmark = pytest.mark.filterwarnings("error")
HOUR = datetime.timedelta(hours=1)
DATE = 1_700_000_000
PROGRAM = pathlib.Path(os.environ["WORMHASH"])


def run_with_fake_clocks(directory, lead, code):
    (directory / "clocks").write_text(f"{lead} 0")
    subprocess.run([sys.executable, "-Werror", "-c", code], cwd=directory, check=True, env={
        **os.environ, "FAKE_CLOCKS": "clocks", "LD_PRELOAD": PROGRAM.parent / "fake_system.so"})


@pytest.fixture
def ahead(tmp_path):
    """Returns the path of a filter that was saved while the system clock was two hours ahead."""
    run_with_fake_clocks(tmp_path, 7200, """import datetime, wormhash
wormhash.Filter.from_keys(["b"], window=datetime.timedelta(hours=1)).save("f")""")
    return tmp_path / "f"


def test_whoever_opens_a_filter_from_the_future_is_told_and_can_reset_it(ahead):
    for open_it in [lambda: wormhash.load(ahead, mmap=True), lambda: wormhash.load(ahead),
                    lambda: Filter.from_bytes(ahead.read_bytes())]:
        with pytest.warns(FilterWarning, match="seconds ahead.*reset_clock"):
            loaded = open_it()
        assert "b" in loaded
    loaded.reset_clock()
    assert "b" in pickle.loads(pickle.dumps(loaded))
    assert loaded.now == pytest.approx(1000 * time.time(), abs=6e5)


@pytest.mark.parametrize("unite", [operator.or_, operator.ior, lambda a, b: b | a,
                                   lambda a, b: a.update(b) or a])
def test_every_union_with_such_a_filter_is_told_and_loses_no_key(ahead, unite):
    with pytest.warns(FilterWarning):
        peer = wormhash.load(ahead)
    with pytest.warns(FilterWarning, match="united filters.*seconds ahead"):
        united = unite(Filter.from_keys(range(1000), window=HOUR), peer)
    assert united.contains([*range(1000), "b"]).all()


def test_a_step_of_the_date_is_told_even_by_a_single_query(tmp_path):
    run_with_fake_clocks(tmp_path, 0, """import datetime, pathlib, pytest, wormhash
f = wormhash.Filter.from_keys(["a"], window=datetime.timedelta(hours=1))
pathlib.Path("clocks").write_text("86400 0")
with pytest.warns(wormhash.FilterWarning, match="stepped .* ahead"):
    assert "a" in f
f.save("f")
assert "a" in wormhash.load("f")
pathlib.Path("clocks").write_text("91800 5400")
assert "a" not in f""")


@pytest.mark.parametrize("calls", ["f.add('a'); f.reset_clock()",
                                   "f.add('b'); f.reset_clock(); f.add('a')",
                                   "f.add('b'); f.clear(); f.add('a')",
                                   "f.add('a'); f = f.copy()",
                                   "f.add('a'); f = f | f",
                                   "f.add('a'); f = wormhash.Filter.from_bytes(f.to_bytes())",
                                   "f.add('a'); f.save('f'); f = wormhash.load('f', mmap=True)"])
def test_a_step_of_the_date_just_after_a_fresh_start_loses_no_key(tmp_path, calls):
    run_with_fake_clocks(tmp_path, 0, f"""import datetime, pathlib, pytest, wormhash
f = wormhash.Filter(window=datetime.timedelta(hours=1))
{calls}
pathlib.Path("clocks").write_text("86400 0")
with pytest.warns(wormhash.FilterWarning, match="stepped .* ahead"):
    assert "a" in f""")


def test_a_time_in_another_unit_is_told_and_can_be_undone():
    events = Filter(window=3600)
    events.advance_to(1000 * DATE)
    events.add("a")
    with pytest.warns(FilterWarning, match="lags many windows.*reset_clock"):
        events.advance_to(DATE)
    events.reset_clock(DATE)
    for late in [3600, 0, -7200, -86400, 3600]:
        events.advance_to(DATE + late)
    assert "a" in events
    events.advance_to(DATE + 4050)
    assert "a" not in events


def test_keys_from_before_the_first_time_are_told_when_it_expires_them():
    lost, kept = (Filter.from_keys(["a"], window=86400) for _ in range(2))
    with pytest.warns(FilterWarning, match="had the time 0"):
        lost.advance_to(DATE)
    kept.reset_clock(DATE)
    assert "a" not in lost and "a" in kept


def test_a_window_of_lines_shows_its_unit_and_is_not_a_clock(tmp_path):
    subprocess.run([PROGRAM, "build", tmp_path / "f", "--window-lines", "9"], input=b"a\n")
    lines = wormhash.load(tmp_path / "f")
    assert lines.window == 9 and repr(lines.window) == "9 inserts"
    assert repr(Filter(window=lines.window).window) == "9 inserts"
    with pytest.warns(FilterWarning, match="counts inserts"):
        lines.advance_to(DATE)


def test_each_key_of_a_generator_gets_its_own_time():
    def replay(events, log):
        for when, key in log:
            events.advance_to(when)
            yield key

    log = [(0, float("nan")), (0, "a"), (5, "a"), (20, "a"), (20, "b"), (35, "c")]
    events = Filter(fp_rate=1e-6, window=10)
    assert events.update_if_new(replay(events, log[1:])).tolist() == [True, False, True, True, True]
    events = Filter(fp_rate=1e-6, window=10)
    events.update(replay(events, log))
    assert events.estimated_count == 1
    assert events.contains(replay(events, [(45, "c"), (50, "c")])).tolist() == [True, False]


def test_a_slow_generator_sees_real_time_pass():
    def slowly():
        for _ in range(2):
            yield "a"
            time.sleep(0.01)

    assert Filter(window=datetime.timedelta(milliseconds=1)).update_if_new(slowly()).all()
