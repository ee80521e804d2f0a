"""Prints Google Benchmark's JSON as medians and ratios."""
import json
import statistics
import sys
from collections import defaultdict
from typing import Any

BASELINE = "double-fastrange"
# The counterpart of each of our filters.
PEERS = {"sectorized": "boost-fast32", "blocked": "boost-block", "standard": "boost-classical",
         "growing": "chain"}

COUNTERS = {"extra_bytes": "bytes beyond the words", "peak_bits_a_key": "bits a key at the peak",
            "longest_insert_ms": "ms for the longest insert"}

# (workload, filter, operation)
Key = tuple[str, str, str]


def load(path: str) -> dict[Key, list[dict[str, Any]]]:
    """The repetitions of each benchmark, in the order of their registration."""
    with open(path) as file:
        runs = json.load(file)["benchmarks"]
    grouped = defaultdict(list)
    for run in sorted(runs, key=lambda run: int(run["family_index"])):
        if run["run_type"] == "iteration":
            suite, workload, name, operation = run["run_name"].split("/")[:4]
            grouped[f"{suite}/{workload}", name, operation].append(run)
    return grouped


def medians(runs: dict[Key, list[dict[str, Any]]]) -> dict[Key, float]:
    """Nanoseconds a key."""
    return {key: statistics.median(1e9 / run["items_per_second"] for run in group)
            for key, group in runs.items() if "items_per_second" in group[0]}


def main(path: str) -> None:
    runs = load(path)
    times = medians(runs)
    with open(path) as file:
        print("wormhash {wormhash}, with its {kernels} kernels".format(**json.load(file)["context"]))
    heading = ""
    workloads = list(dict.fromkeys(key[0] for key in runs))
    for key, group in sorted(runs.items(), key=lambda entry: workloads.index(entry[0][0])):
        workload, name, operation = key
        if workload != heading:
            heading = workload
            print(f"\n{workload:42}{'ns':>10}{'fp rate':>10}{'speed-up':>10}{'over peer':>11}")
        line = f"  {name:17} {operation:22}"
        if key not in times:
            for counter in sorted(COUNTERS.keys() & group[0].keys()):
                print(f"{line}{group[0][counter]:10.1f} {COUNTERS[counter]}")
            continue
        rate = f"{group[0]['fp_rate']:.2e}" if "fp_rate" in group[0] else ""
        single = operation.replace("_batch", "").replace("limit", "query")
        baseline = times.get((workload, BASELINE, single))
        ratio = f"{baseline / times[key]:.2f}" if baseline else ""
        peer = times.get((workload, PEERS.get(name, ""), operation))
        lead = f"{peer / times[key]:.2f}" if peer else ""
        print(f"{line}{times[key]:10.2f}{rate:>10}{ratio:>10}{lead:>11}".rstrip())
    print(f"\nMedian nanoseconds a key. Speed-up is over {BASELINE}, one key at a time.")
    print("Peers: " + ", ".join(f"{peer} for {ours}" for ours, peer in PEERS.items()) + ".")


if __name__ == "__main__":
    main(sys.argv[1])
