"""Prints Google Benchmark's JSON as medians and ratios."""
import json
import signal
import statistics
import sys
from collections import defaultdict
from typing import Any

BASELINE = "double-fastrange"
# Maps each of our filters to a list of rival filters. The report compares our filter with the first
# rival in the list that has results for the workload.
PEERS = {"sectorized": ["boost-fast32", "acero"], "blocked": ["boost-block"],
         "standard": ["boost-classical", "double-textbook"], "growing": ["chain"],
         "counting": ["growing"], "expiring": ["growing", "rotating-pair"], "worm": ["leveldb"],
         "mapped": ["loaded"], "watched": ["plain"], "given": ["built-in"],
         "short-spans": ["built-in"], "own-times": ["batch-times"]}
# In the suite `keys`, each type of column is compared with this one.
USUAL_KEYS = "int64"

COUNTERS = {"extra_bytes": "bytes beyond the words", "peak_bits_a_key": "bits a key at the peak",
            "longest_insert_ms": "ms for the longest insert",
            "longest_erase_ms": "ms for the longest erase",
            "left_bits_a_key": "bits left for each key that there was"}

# The nanoseconds by which a batch call may exceed single calls for the same keys.
CALL_ALLOWANCE = 5

# A Key names a benchmark, as (workload, filter, operation).
Key = tuple[str, str, str]
Runs = dict[Key, list[dict[str, Any]]]


def load(path: str) -> Runs:
    """Returns the results of each benchmark's rounds, in the order in which they ran."""
    with open(path) as file:
        runs = json.load(file)["benchmarks"]
    grouped = defaultdict(list)
    for run in runs:
        if run["run_type"] == "iteration":
            suite, workload, name, operation = run["run_name"].split("/")[:4]
            grouped[f"{suite}/{workload}", name, operation].append(run)
    return grouped


def medians(runs: Runs) -> dict[Key, float]:
    """Returns each benchmark's median time, in nanoseconds per key."""
    return {key: statistics.median(1e9 / run["items_per_second"] for run in group)
            for key, group in runs.items() if "items_per_second" in group[0]}


def ratio(runs: Runs, ours: Key, other: Key) -> tuple[float, float]:
    """Returns how many times as fast `ours` is as `other`, and the spread of that ratio.

    The ratio is computed for each round, and the median is returned. The spread is half the
    interquartile range of the rounds' ratios, divided by the median.
    """
    ratios = [a["items_per_second"] / b["items_per_second"]
              for a, b in zip(runs[ours], runs[other])]
    middle = statistics.median(ratios)
    low, _, high = statistics.quantiles(ratios) if len(ratios) > 1 else 3 * ratios
    return middle, (high - low) / 2 / middle


def shown(runs: Runs, ours: Key, others: list[Key]) -> str:
    for other in others:
        if other in runs and other != ours:
            return "{:.2f} ±{:3.0%}".format(*ratio(runs, ours, other))
    return ""


def bases_of(key: Key) -> list[Key]:
    """Returns what to compare `key` with: a simpler operation on its filter, then BASELINE."""
    workload, name, operation = key
    if workload.startswith("keys/"):
        return [(workload, USUAL_KEYS, operation)]
    plainer = operation.removesuffix("_2_threads").removesuffix("_nulls").removesuffix("_selected")
    if plainer == operation and operation in ("column_bitmap", "column_selection"):
        plainer = "column_bools"
    single = operation.replace("_batch", "").replace("limit", "query")
    return [(workload, name, plainer), (workload, BASELINE, single)]


def call_cell(runs: Runs, key: Key, time: float) -> str:
    """Returns the time of a batch or column call, with a mark if single calls are faster."""
    workload, form, length = key
    single = (workload, "single", "1")
    if form in ("single", "boost") or single not in runs:
        return f"{time:8.2f} "
    lost = int(length) * time * (1 - ratio(runs, key, single)[0])
    return f"{time:8.2f}{'!' if lost > CALL_ALLOWANCE else '~' if lost > 0 else ' '}"


def print_calls(runs: Runs) -> None:
    """Prints the suite `calls`, with a row for each form of a call and a column for each length."""
    times = medians(runs)
    lengths = sorted({key[2] for key in runs}, key=int)
    heading = ""
    losses = 0
    for workload, form in dict.fromkeys(key[:2] for key in runs if key[1] != "single"):
        size, name, operation = workload.removeprefix("calls/").split(":")
        if size != heading:
            heading = size
            print(f"\n{size + ', keys a call:':34}",
                  *(f"{title:>8} " for title in ["single", *lengths]), sep="")
        keys = [(workload, "single", "1"), *((workload, form, length) for length in lengths)]
        cells = [call_cell(runs, key, times[key]) if key in runs else 9 * " " for key in keys]
        losses += sum(cell.endswith("!") for cell in cells)
        print(f"  {name:11} {operation:7} {form:12}{''.join(cells)}".rstrip())
    print("\nMedian nanoseconds a key. A marked call is slower than single calls for its keys:"
          f" ~ by at most {CALL_ALLOWANCE} ns for the whole call, and ! by more."
          f" {losses} calls have a !.")
    print("The rows any (AnyFilter), c and uuids use a sectorized filter, and concurrent a blocked"
          " one. The operation nulls is a query of a column in which a tenth of the rows are null.")


def print_ratios(runs: Runs) -> None:
    times = medians(runs)
    heading = ""
    workloads = list(dict.fromkeys(key[0] for key in runs))
    for key in sorted(runs, key=lambda key: (workloads.index(key[0]), key)):
        workload, name, operation = key
        first = runs[key][0]
        if workload != heading:
            heading = workload
            print(f"\n{workload:46}{'ns':>10}{'fp rate':>10}{'speed-up':>12}{'over peer':>12}")
        line = f"  {name:17} {operation:26}"
        if key not in times:
            for counter in sorted(COUNTERS.keys() & first.keys()):
                print(f"{line}{first[counter]:10.1f} {COUNTERS[counter]}")
            continue
        rate = f"{first['fp_rate']:.2e}" if "fp_rate" in first else ""
        speed_up = shown(runs, key, bases_of(key))
        lead = shown(runs, key, [(workload, peer, operation) for peer in PEERS.get(name, [])])
        print(f"{line}{times[key]:10.2f}{rate:>10}{speed_up:>12}{lead:>12}".rstrip())
    print("\nMedian nanoseconds a key. A ratio is the median of the rounds, ± half the range of"
          " their middle half.")
    print("Speed-up is over bools, a dense column or one thread where the name says otherwise, and"
          f" else over {BASELINE}, one key at a time. A type of key is over {USUAL_KEYS}.")
    print("Peers:", "; ".join(f"{' or '.join(peers)} for {ours}" for ours, peers in PEERS.items()))


def main(path: str) -> None:
    with open(path) as file:
        context = json.load(file)["context"]
    print(f"wormhash {context['wormhash']}, with its {context['kernels']} kernels,"
          f" on {context['processor']}")
    runs = load(path)
    calls = {key: group for key, group in runs.items() if key[0].startswith("calls/")}
    if len(calls) < len(runs):
        print_ratios({key: group for key, group in runs.items() if key not in calls})
    if calls:
        print_calls(calls)


if __name__ == "__main__":
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    main(sys.argv[1])
