"""Draws the charts of docs/performance.md and docs/leveldb.md from the JSON of scripts/bench.

Each chart answers one question. Every bar has its label beside it, so there is no legend.
"""
import json
import pathlib
import sys
from collections.abc import Callable
from typing import Any, NamedTuple

from matplotlib.figure import Figure

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1] / "bench"))
import report  # noqa: E402

Axes = Any
SIZES = ("160KB", "10MB", "335MB")
# Our filters are blue and their rivals orange. Each has a lighter shade for a second kind of call.
OURS, OURS_TOO, RIVAL, RIVAL_TOO = "C0", "C9", "C1", "#ffbb78"


class Run:
    """The results of one run of scripts/bench."""

    def __init__(self, path: str) -> None:
        with open(path) as file:
            context = json.load(file)["context"]
        self.processor = context["processor"]
        kernels = {"avx512": "AVX-512", "avx2": "AVX2"}.get(context["kernels"], context["kernels"])
        self.build = f"{context['flags']} flags, {kernels} kernels"
        self.results = report.load(path)
        self.times = report.medians(self.results)

    def ratio(self, ours: report.Key, other: report.Key) -> float:
        return report.ratio(self.results, ours, other)[0]

    def lead(self, workload: str, ours: str, other: str, operation: str) -> float:
        """Returns how many times as fast the filter `ours` is as `other`."""
        return self.ratio((workload, ours, operation), (workload, other, operation))

    def counter(self, key: report.Key, name: str) -> float:
        return float(self.results[key][0][name])


class Bar(NamedTuple):
    label: str
    value: float
    colour: str = OURS


def new_figure(runs: list[Run], title: str, panels: int, height: float,
               **options: Any) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(10, height), dpi=100, constrained_layout=True)
    where = " and ".join(dict.fromkeys(run.processor for run in runs))
    figure.suptitle(f"{title}\non {where}" + (f", with {runs[0].build}" if len(runs) == 1 else ""))
    return figure, list(figure.subplots(1, panels, squeeze=False, **options)[0])


def bar_chart(runs: list[Run], title: str, panels: dict[str, list[Bar]],
              unit: str = "times as fast") -> Figure:
    """Draws a panel of bars for each of `panels`. Ratios get one scale, and a line at 1."""
    are_ratios = unit.startswith("times")
    labels = [[bar.label for bar in bars] for bars in panels.values()]
    figure, all_axes = new_figure(runs, title, len(panels), 1.3 + 0.22 * max(map(len, labels)),
                                  sharex=are_ratios,
                                  sharey=all(other == labels[0] for other in labels))
    for axes, (name, bars) in zip(all_axes, panels.items()):
        texts, values, colours = zip(*bars)
        drawn = axes.barh(range(len(bars)), values, color=colours, tick_label=texts)
        axes.bar_label(drawn, [f"{value:.{2 if value < 1.995 else 1 if value < 9.95 else 0}f}"
                               for value in values], padding=2, fontsize=8,
                       bbox={"color": "white", "pad": 0})
        if are_ratios:
            axes.axvline(1, color="k", linewidth=0.8, zorder=1.5)
        axes.set(title=name, xlabel=unit, ylim=(len(bars) - 0.4, -0.6))
        axes.margins(x=0.17)
    return figure


def mixes(runs: list[Run]) -> Figure:
    shares = {"none": "_absent", "half": "", "all": "_present"}
    rows = [("double hashing", "double-fastrange", "query", RIVAL),
            ("worm", "standard", "query", OURS),
            ("double hashing, in batches", "double-fastrange", "query_batch", RIVAL_TOO),
            ("worm, in batches", "standard", "query_batch", OURS_TOO)]
    return bar_chart(runs[:1], "Queries of a standard filter, against the textbook loop", {
        size: [Bar(f"{share} present: {label}",
                   runs[0].ratio((f"integers/{size}-10bits", name, operation + mix),
                                 (f"integers/{size}-10bits", "double-textbook", "query" + mix)),
                   colour)
               for share, mix in shares.items() for label, name, operation, colour in rows]
        for size in SIZES})


def field(runs: list[Run]) -> Figure:
    run = runs[0]

    def bar(key: report.Key) -> Bar:
        rate = run.counter(key, "fp_rate")
        label = f"{key[1]}: {run.counter(key, 'bits_a_key'):.3g} bits"
        return Bar(label + (f", {100 * rate:.2g}%" if rate else ""), run.times[key],
                   RIVAL if key[1].startswith(("boost", "acero")) else OURS)

    return bar_chart(runs[:1], "A batch query, with each filter's bits a key and measured rate", {
        f"about {size}": sorted((bar(key) for key in run.times
                                 if key[0] == f"integers/{size}-10bits"), key=lambda it: it.value)
        for size in SIZES[:2]}, "nanoseconds a key")


def calls(runs: list[Run]) -> Figure:
    def bars(run: Run, size: str, operation: str) -> list[Bar]:
        workload = f"calls/{size}:sectorized:{operation}"
        lengths = sorted((key[2] for key in run.times if key[:2] == (workload, "batch")), key=int)
        return [Bar(f"{length} a call", run.ratio((workload, "batch", length),
                                                  (workload, "boost", length)))
                for length in lengths]

    return bar_chart(runs[:1], "The sectorized filter's batch calls, against Boost's", {
        f"{operation}, {size}": bars(runs[0], size, operation)
        for size in SIZES[:2] for operation in ("query", "insert")})


def if_new(runs: list[Run]) -> Figure:
    def cost(run: Run, size: str, name: str) -> float:
        prefix = f"calls/{size}:{name}:"
        return run.ratio((prefix + "insert", "batch", "1024"),
                         (prefix + "if_new", "column", "1024"))

    return bar_chart(runs, "Inserting 1024 keys and saying which are new, against only inserting", {
        run.build: [Bar(f"{name}, {size}", cost(run, size, name), colour)
                    for name in ("sectorized", "parquet", "blocked", "standard")
                    for size, colour in zip(SIZES, (OURS, OURS_TOO))]
        for run in runs}, "times as long")


def strings(runs: list[Run]) -> Figure:
    rows = [("XXH64, batch", "blocked-xxh64", "query_batch", OURS),
            ("XXH3, batch", "blocked", "query_batch", OURS),
            ("XXH64, single", "blocked-xxh64", "query", OURS_TOO),
            ("XXH3, single", "blocked", "query", OURS_TOO),
            ("LevelDB", "leveldb", "query", RIVAL), ("libbloom", "libbloom", "query", RIVAL)]
    return bar_chart(runs[:1], "Queries of strings in our blocked filter, and in two others", {
        title: [Bar(label, runs[0].times[f"strings/{title.lower()}", name, operation], colour)
                for label, name, operation, colour in rows]
        for title in ("words", "UUIDs", "URLs")}, "nanoseconds a key")


def boost(runs: list[Run]) -> Figure:
    operations = {"batch query": "query_batch", "batch insert": "insert_batch",
                  "single query": "query", "single insert": "insert"}
    return bar_chart(runs, "The sectorized filter, against Boost's fast_multiblock32<8>", {
        run.build: [Bar(f"{label}, {size}",
                        run.lead(f"integers/{size}-10bits", "sectorized", "boost-fast32", call),
                        OURS if "batch" in label else OURS_TOO)
                    for label, call in operations.items() for size in SIZES]
        for run in runs})


def engine_workloads(run: Run, name: str) -> dict[str, str]:
    """Returns the workloads of the suite `engine` that have the filter `name`, by their sizes."""
    return {key[0].split("/")[1]: key[0] for key in run.results if key[1] == name}


def engine(runs: list[Run]) -> Figure:
    rows = [("probe into a bitmap", "column_bitmap", OURS), ("build", "build", OURS_TOO)]
    return bar_chart(runs, "The sectorized filter, against Acero's", {
        run.build: [Bar(f"{label}, {size}", run.lead(workload, "sectorized", "acero", operation),
                        colour)
                    for label, operation, colour in rows
                    for size, workload in engine_workloads(run, "acero").items()]
        for run in runs})


def threads(runs: list[Run]) -> Figure:
    run = runs[0]
    return bar_chart(runs[:1], "Filling a filter on two threads, against one", {
        name: [Bar(size, run.ratio((workload, name, "build_2_threads"), (workload, name, "build")))
               for size, workload in engine_workloads(run, name).items()]
        for name in ("sectorized", "blocked", "standard")})


def forgetting(runs: list[Run]) -> Figure:
    run = runs[0]
    workload = next(key[0] for key in run.times if key[1:] == ("growing", "insert_batch"))
    names = [key[1] for key in run.times if (key[0], key[2]) == (workload, "insert_batch")]

    def bars(value: Callable[[str], float]) -> list[Bar]:
        return [Bar(name, value(name), OURS if name in report.PEERS else RIVAL) for name in names]

    return bar_chart(runs[:1], "Ten million keys, in structures that can grow or forget", {
        "insert, ns": bars(lambda name: run.times[workload, name, "insert_batch"]),
        "query, ns": bars(lambda name: run.times[workload, name, "query_batch"]),
        "bits a key": bars(lambda name: run.counter((workload, name, "grow"), "peak_bits_a_key")),
        "longest insert, ms": bars(lambda name: run.counter((workload, name, "grow"),
                                                            "longest_insert_ms"))}, " ")


def leveldb(runs: list[Run]) -> Figure:
    policies = [("LevelDB's policy", "leveldb", RIVAL),
                ("our hash, double hashing", "xxh3-double", OURS_TOO), ("our policy", "worm", OURS)]
    return bar_chart(runs[:1], "Wasted block reads for 10,000 Gets of absent keys", {
        f"{keys} keys": [
            Bar(f"{value}-byte values, {bits} bits: {label}", 1e4 * runs[0].counter(
                (f"leveldb/{keys}-{value}B-{bits}bits", policy, "get_absent"), "fp_rate"), colour)
            for value in (100, 1000) for bits in (10, 20) for label, policy, colour in policies]
        for keys in ("random", "numbered")}, "reads")


# Maps the name of a chart to the function that draws it. A chart takes runs of the suite of
# scripts/bench with its name, except that `if_new` takes `calls`, and `threads` takes `engine`.
CHARTS: dict[str, Callable[[list[Run]], Figure]] = {
    chart.__name__: chart for chart in (mixes, field, calls, if_new, strings, boost, engine,
                                        threads, forgetting, leveldb)}


def draw(name: str, paths: list[str], processor: str) -> Figure:
    """Draws the chart `name`. If `processor` is not empty, it replaces the name in the files."""
    runs = [Run(path) for path in paths]
    for run in runs:
        run.processor = processor or run.processor
    return CHARTS[name](runs)
