"""Draws the charts of docs/performance.md and docs/leveldb.md from the JSON of scripts/bench."""
import json
import pathlib
import sys
from collections.abc import Callable
from typing import Any

from matplotlib.figure import Figure

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1] / "bench"))
import report  # noqa: E402

Axes = Any
SIZES = ("160KB", "10MB", "335MB")


def new_figure(panels: int, title: str, **options: Any) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(10, 3.8), dpi=100, constrained_layout=True)
    figure.suptitle(title)
    return figure, list(figure.subplots(1, panels, squeeze=False, **options)[0])


def bars(axes: Axes, title: str, groups: list[str], series: dict[str, list[float]],
         level: bool = True) -> None:
    """Draws labelled bars for each of `groups`. If `level` is true, draws a line at y = 1."""
    width = 0.85 / len(series)
    for index, (name, values) in enumerate(series.items()):
        places = [place + width * (index - (len(series) - 1) / 2) for place in range(len(groups))]
        labels = [f"{value:.{1 if value < 9.95 else 0}f}" for value in values]
        axes.bar_label(axes.bar(places, values, width, label=name), labels, fontsize=7)
    if level:
        axes.axhline(1, color="k", linewidth=0.8)
    axes.set_xticks(range(len(groups)), groups)
    axes.set_title(title)
    axes.margins(y=0.25)


def flags_of(path: str) -> str:
    with open(path) as file:
        return f"{json.load(file)['context']['flags']} flags"


def mixes(paths: list[str]) -> Figure:
    runs = report.load(paths[0])
    figure, panels = new_figure(3, "Queries: times as fast as the textbook loop of double hashing",
                                sharey=True)
    for axes, size in zip(panels, SIZES):
        workload = f"integers/{size}-10bits"
        bars(axes, size, ["none present", "half", "all"], {
            f"{name}, {way}": [report.ratio(runs, (workload, name, operation + mix),
                                            (workload, "double-textbook", "query" + mix))[0]
                               for mix in ("_absent", "", "_present")]
            for name in ("standard", "blocked")
            for way, operation in (("one key", "query"), ("batch", "query_batch"))})
    panels[0].legend(fontsize="small", ncols=2)
    return figure


def field(paths: list[str]) -> Figure:
    runs = report.load(paths[0])
    times = report.medians(runs)
    figure, panels = new_figure(2, "The time of a batch query, against the filter's size")
    for axes, size in zip(panels, SIZES):
        for key in (key for key in runs if key[0] == f"integers/{size}-10bits"):
            first = runs[key][0]
            point = first["bits_a_key"], times[key]
            axes.plot(*point, {"boost": "s", "acero": "D"}.get(key[1].split("-")[0], "o"),
                      color=f"C{len(axes.lines) % 10}",
                      label=f"{key[1]}, {first['fp_rate']:.2g}" if first["fp_rate"] else key[1])
        axes.set(title=f"at about {size}", xlabel="bits a key", ylabel="nanoseconds", yscale="log")
        axes.set_yticks([2, 3, 5, 10, 20, 30], ["2", "3", "5", "10", "20", "30"])
        axes.minorticks_off()
        axes.legend(fontsize=7, title="filter, rate", title_fontsize=7, ncols=2, loc="lower right")
    return figure


def boost(paths: list[str]) -> Figure:
    title = "The sectorized filter: times as fast as Boost's fast_multiblock32<8>"
    figure, panels = new_figure(len(paths), title, sharey=True)
    operations = {"batch\nquery": "query_batch", "batch\ninsert": "insert_batch",
                  "single\nquery": "query", "single\ninsert": "insert"}
    for axes, path in zip(panels, paths):
        runs = report.load(path)
        bars(axes, flags_of(path), list(operations), {
            size: [report.ratio(runs, (f"integers/{size}-10bits", "sectorized", operation),
                                (f"integers/{size}-10bits", "boost-fast32", operation))[0]
                   for operation in operations.values()] for size in SIZES})
    panels[-1].legend(fontsize="small")
    return figure


def engine(paths: list[str]) -> Figure:
    figure, panels = new_figure(len(paths), "The sectorized filter: times as fast as Acero's",
                                sharey=True)
    operations = {"probe into a bitmap": "column_bitmap", "build": "build",
                  "build on two threads": "build_2_threads"}
    for axes, path in zip(panels, paths):
        runs = report.load(path)
        workloads = list(dict.fromkeys(key[0] for key in runs if key[1] == "acero"))
        bars(axes, flags_of(path), [workload.split("/")[1] for workload in workloads], {
            name: [report.ratio(runs, (workload, "sectorized", operation),
                                (workload, "acero", operation))[0] for workload in workloads]
            for name, operation in operations.items()})
    panels[-1].legend(fontsize="small")
    return figure


def leveldb(paths: list[str]) -> Figure:
    runs = report.load(paths[0])
    figure, panels = new_figure(2, "Wasted block reads for 10,000 Gets of absent keys", sharey=True)
    loads = [(value, bits) for value in (100, 1000) for bits in (10, 20)]
    policies = {"leveldb": "LevelDB's policy", "xxh3-double": "our hash, double hashing",
                "worm": "our policy"}
    for axes, keys in zip(panels, ("random", "numbered")):
        workloads = [f"leveldb/{keys}-{value}B-{bits}bits" for value, bits in loads]
        bars(axes, f"{keys} keys", [f"{value}-byte values\n{bits} bits" for value, bits in loads],
             {name: [1e4 * runs[load, policy, "get_absent"][0]["fp_rate"] for load in workloads]
              for policy, name in policies.items()}, level=False)
        axes.set(yscale="log", ylim=(0.3, 3000))
    panels[0].legend(fontsize="small", ncols=3)
    return figure


# Maps the name of a scripts/bench suite to the function that draws its chart.
CHARTS: dict[str, Callable[[list[str]], Figure]] = {
    chart.__name__: chart for chart in (mixes, field, boost, engine, leveldb)}
