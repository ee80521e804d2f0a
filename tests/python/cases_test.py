"""Runs tests/cases.tsv through Python and the command. tests/c/cases_test.cc covers C++ and C."""
import datetime
import os
import pathlib
import subprocess

import pytest
from wormhash import Filter

TABLE = (pathlib.Path(__file__).parents[1] / "cases.tsv").read_text(encoding="utf-8")
CASES = [line.split("\t") for line in TABLE.splitlines() if not line.startswith("#")]
SWITCHES = ["trim", "ignore_case"]


def through_python(options, keys):
    options = {name: bool(value) if name in SWITCHES else int(value) if value.isdigit() else value
               for name, value in options.items()}
    if options.pop("parts", None):
        keys = [tuple(key.split(",")) for key in keys]
    try:
        if "hours" in options:
            built = Filter(fp_rate=0.001, window=datetime.timedelta(**options), clock="events")
            keys, times = zip(*(key.split(",") for key in keys))
            built.update(keys, times=times)
            keys = keys[-1:]  # The others may have expired.
        elif "capacity" in options:
            built = Filter(fp_rate=0.001, **options)
            built.update(keys)
        else:
            built = Filter.from_keys(keys, 0.001, **options)
    except (ValueError, TypeError) as error:
        return f"error: {error}"
    assert built.contains(keys).all() and all(key in built for key in keys)
    return "file: " + built.to_bytes()[56:64].hex()


def through_the_command(options, keys):
    if "parts" in options:
        options.update(field="1-" + options.pop("parts"), delimiter=",")
    if "hours" in options:
        options.update(window=options.pop("hours") + "h", field=1, time=2, delimiter=",")
    flags = ["--" + name.replace("_", "-") + ("" if name in SWITCHES else f"={value}")
             for name, value in options.items()]
    done = subprocess.run([os.environ["WORMHASH"], "build", "-", "--fp", "0.001", *flags],
                          input="\n".join(keys).encode(), capture_output=True)
    return f"error: {done.stderr}" if done.returncode else "file: " + done.stdout[56:64].hex()


@pytest.mark.filterwarnings("ignore:the ceiling is ignored")
@pytest.mark.parametrize("through", [through_python, through_the_command])
@pytest.mark.parametrize("options, keys, expected", CASES)
def test_a_case_gives_its_file_or_its_error(through, options, keys, expected):
    got = through(dict(option.split("=") for option in options.split()), keys.split("|"))
    outcome, detail = expected.split(": ")
    assert got.startswith(outcome) and detail in got
