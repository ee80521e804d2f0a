"""Draws the JSON of `wormhash simulate` or `wormhash mixer avalanche`, or every kind's size."""
import argparse
import json
import math
import pathlib
import subprocess
import sys
from collections import defaultdict
from typing import Any, Callable

import matplotlib
from matplotlib.figure import Figure

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1] / "bench"))
import report  # noqa: E402
import speed_charts  # noqa: E402

Row = dict[str, Any]
Axes = Any

COLOURS = {"worm": "C0", "standard": "C0", "blocked-worm": "C1", "blocked": "C1", "parquet": "C2",
           "cuckoo": "C3", "independent": "C2", "blocked-independent": "C2", "independent32": "C2",
           "double-fastrange": "C3", "blocked-double": "C3", "worm32": "C3", "worm-even": "C3",
           "double-modulo": "C4", "double-mask": "C5", "enhanced-double": "C6",
           "sectorized": "C4", "ribbon": "C9", "growing": "C5", "counting": "C6",
           "expiring": "C8", "worm-add": "C9",
           "worm-rotate": "C4", "remix": "C5", "blocked-remix": "C6",
           "worm32 at 2^j + 1": "C7"}
RATE = "false-positive rate"


def group(rows: list[Row], key: Callable[[Row], Any]) -> dict[Any, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[key(row)].append(row)
    return groups


def panels(figure: Figure, count: int, **options: Any) -> list[Axes]:
    all_axes = list(figure.subplots(1, count, squeeze=False, **options)[0])
    for axes in all_axes:
        axes.grid(alpha=0.25)
    return all_axes


def draw_rates(axes: Axes, rows: list[Row], x: Callable[[Row], float], exact: str = "") -> None:
    """Plots each scheme's measured rates with error bars, and the theoretical rates as curves.

    If `exact` is not empty, only the scheme of that name gets a curve.
    """
    schemes = group(rows, lambda row: row["scheme"])
    # Unless every scheme has a colour of its own, the schemes take the colours in turn.
    have_colours = len({COLOURS[name] for name in schemes if name in COLOURS}) == len(schemes)
    for index, (scheme, points) in enumerate(schemes.items()):
        points = sorted(points, key=x)
        xs = [x(row) for row in points]
        colour = COLOURS[scheme] if have_colours else f"C{index % 10}"
        # A logarithmic axis has no zero, so such a rate is an arrow down from its upper bound.
        rates = [row["measured"] or row["high"] for row in points]
        errors = [[(row["measured"] - row["low"]) or row["high"] / 2 for row in points],
                  [row["high"] - rate for row, rate in zip(points, rates)]]
        axes.errorbar(xs, rates, errors, uplims=[row["measured"] == 0 for row in points],
                      color=colour, label=scheme, fmt="osD^v<>"[index % 7],
                      fillstyle="none" if index else "full", capsize=3)
        if exact in ("", scheme):
            axes.plot(xs, [row["expected"] for row in points], linewidth=1, zorder=-index,
                      color="black" if exact else colour, label="exact" if exact else None)
    axes.set_yscale("log")
    # A long legend goes beside the chart, where it covers no point.
    beside = {"loc": "upper left", "bbox_to_anchor": (1, 1)} if len(schemes) > 9 else {}
    axes.legend(fontsize="small", **beside)


def by_size(figure: Figure, rows: list[Row]) -> None:
    groups = group(rows, lambda row: row["probes"])
    for axes, (probes, points) in zip(panels(figure, len(groups)), groups.items()):
        draw_rates(axes, points, lambda row: float(row["bits"]), exact=points[0]["scheme"])
        axes.set(xscale="log", xlabel="bits in the filter", ylabel=RATE,
                 title=f"{probes} probes, half the bits set")


def by_bits_per_key(axes: Axes, rows: list[Row]) -> None:
    draw_rates(axes, rows, lambda row: float(row["bits"] / row["keys"]))
    axes.set(xlabel="bits a key", ylabel=RATE, title="Measured, and exact (lines)")


def by_keys(figure: Figure, rows: list[Row]) -> None:
    groups = group(rows, lambda row: row["target"])
    for axes, (target, points) in zip(panels(figure, len(groups)), groups.items()):
        axes.axhline(target, color="black", linestyle="--", label="requested")
        draw_rates(axes, points, lambda row: float(row["keys"]))
        axes.set(xscale="log", xlabel="keys", ylabel=RATE, ylim=(target / 300, target * 2),
                 title=f"ForCapacity(keys, {target:g})")


def by_row(figure: Figure, rows: list[Row]) -> None:
    """Plots each row's measured rate divided by its theoretical rate. Works for any experiment."""
    hashes_vary = len({(row["hash"], row["pattern"]) for row in rows}) > 1
    groups = group(rows, lambda row: f"{row['hash']}, {row['pattern']}" if hashes_vary
                   else f"{row['bits']} / {row['probes']}")
    places = {id(row): index for index, points in enumerate(groups.values()) for row in points}
    ratios = [{**row, **{name: row[name] / row["expected"]
                         for name in ("measured", "low", "high", "expected")},
               "place": places[id(row)]} for row in rows]
    (axes,) = panels(figure, 1)
    axes.axhline(1, color="black", linewidth=1, label="exact")
    draw_rates(axes, ratios, lambda row: float(row["place"]), exact="none")
    axes.set_xticks(range(len(groups)), list(groups), fontsize=7,
                    rotation=90 if len(groups) > 10 else 0)
    axes.set(ylabel="measured / exact rate",
             xlabel="hash, keys" if hashes_vary else "bits / probes")


# For each flag that `wormhash simulate` can sweep, this has the field that repeats its value,
# the field for the horizontal axis, and that axis's label. The earlier flags are the better axes.
SWEPT = {"bits-per-key": ("asked_bits_per_key", "bits_per_key", "bits a key"),
         "fp": ("target", "bits_per_key", "bits a key"),
         "bits": ("asked_bits", "bits", "bits in the filter"),
         "keys": ("keys", "keys", "keys"),
         "probes": ("asked_probes", "probes", "probes")}


def with_full_names(rows: list[Row]) -> list[Row]:
    """Adds the hash and the pattern of keys to each row's scheme, if the rows differ in them."""
    varying = [name for name in ("hash", "pattern") if len({row[name] for row in rows}) > 1]
    return [{**row, "scheme": ", ".join(row[name] for name in ["scheme", *varying])}
            for row in rows]


def by_sweep(figure: Figure, rows: list[Row], swept: list[str]) -> None:
    """Plots the rates against the flag with the most values. The other flags get panels."""
    along = max((flag for flag in SWEPT if flag in swept),
                key=lambda flag: len({row[SWEPT[flag][0]] for row in rows}))
    _, field, label = SWEPT[along]
    groups = group(with_full_names(rows), lambda row: " ".join(
        f"--{flag} {row[SWEPT[flag][0]]:.12g}" for flag in swept if flag != along))
    columns = min(3, len(groups))
    lines = math.ceil(len(groups) / columns)
    figure.set_size_inches(max(10, 4.5 * columns), 4.2 * lines)
    for place, (title, points) in enumerate(groups.items(), start=1):
        axes = figure.add_subplot(lines, columns, place)
        axes.grid(alpha=0.25)
        draw_rates(axes, points, lambda row: float(row[field]))
        xs = [row[field] for row in points]
        axes.set(xscale="log" if max(xs) > 20 * min(xs) else "linear", xlabel=label, ylabel=RATE,
                 title=f"{title}\nMeasured, and exact (lines)".strip())


def by_speed(axes: Axes, rows: list[Row]) -> None:
    """Plots each row's rate against the time of its query."""
    sized = [{**row, "scheme": f"{row['scheme']}, {row['bits_per_key']:.1f} bits a key"}
             for row in with_full_names(rows)]
    draw_rates(axes, sized, lambda row: float(row["query_ns"]), exact="none")
    # The axis spans a factor of five at least, so it does not magnify the noise in equal rates.
    low, high = axes.get_ylim()
    axes.set_ylim(min(low, high / 5), max(high, low * 2))
    axes.set(xlabel="nanoseconds a query", ylabel=RATE, xlim=(0, None), title="Rate against speed")


def by_scheme(figure: Figure, rows: list[Row]) -> None:
    """Gives each scheme a line of the chart, and each number of keys a panel."""
    groups = group(rows, lambda row: row["keys"])
    for axes, points in zip(panels(figure, len(groups), sharex=True, sharey=True), groups.values()):
        names = [row["scheme"] for row in points]
        axes.plot([row["expected"] for row in points], names, "k|", markersize=12, label="exact")
        axes.errorbar([row["measured"] for row in points], names, fmt="o", fillstyle="none",
                      xerr=[[row["measured"] - row["low"] for row in points],
                            [row["high"] - row["measured"] for row in points]], label="measured")
        axes.set(xscale="log", xlabel=RATE,
                 title=f"{points[0]['keys']:,} keys\nin about {points[0]['asked_bits']:,} bits")
    figure.axes[0].invert_yaxis()
    figure.axes[0].legend(fontsize="small")


def collisions(figure: Figure, rows: list[Row]) -> None:
    (axes,) = panels(figure, 1)
    axes.bar_label(axes.barh(range(len(rows)), [row["collisions"] for row in rows], tick_label=[
        f"{row['scheme']}, {row['compared']} of {row['ranges']}" for row in rows]), padding=2)
    axes.set(xscale="symlog", xlabel="hashes whose indices an earlier hash had")
    axes.invert_yaxis()


def speeds(axes: Axes, path: str) -> None:
    """Plots the query times in `path`, a JSON file from `scripts/bench kinds`."""
    times = report.medians(report.load(path))
    cases = [(size, operation) for operation in ("query_batch", "query")
             for size in ("160KB", "10MB", "335MB")]
    for index, name in enumerate(("standard", "blocked", "parquet", "cuckoo")):
        axes.bar([place + 0.2 * index - 0.3 for place in range(len(cases))],
                 [times[f"integers/{size}-10bits", name, operation] for size, operation in cases],
                 0.2, color=COLOURS[name], label=name)
    axes.set_xticks(range(len(cases)), [f"{size}\n{'batch' if 'batch' in operation else 'single'}"
                                        for size, operation in cases])
    axes.set(yscale="log", ylabel="nanoseconds a query", title="Speed at 10 bits a key")
    axes.legend(fontsize="small")


def sizes(keys: str) -> Figure:
    """Plots each kind's bits per key against the false-positive rate, using `wormhash size`."""
    rates = [10 ** (-step / 10) for step in range(10, 71)]
    rows = [{**row, "asked": rate} for rate in rates for row in json.loads(subprocess.check_output(
        ["wormhash", "size", "--keys", keys, "--any-size", "--fp", str(rate), "--format", "json"]
    ))["kinds"] if row["error"] is None]
    figure = Figure(figsize=(8, 4.6), dpi=100, constrained_layout=True)
    (axes,) = panels(figure, 1)
    for kind, points in group(rows, lambda row: row["kind"]).items():
        axes.plot([row["asked"] for row in points], [row["bits_per_key"] for row in points],
                  color=COLOURS[kind], label=kind)
    axes.plot(rates, [-math.log2(rate) for rate in rates], "k:", label="the bound, log2(1 / rate)")
    axes.set(xscale="log", xlim=(rates[0], rates[-1]), ylim=(0, 50), xlabel=RATE,
             ylabel="bits a key", title=f"{keys} keys")
    axes.legend(fontsize="small")
    return figure


def heat_maps(figure: Figure, data: Row) -> None:
    for axes, result in zip(panels(figure, len(data["results"])), data["results"]):
        scores = result["z_scores"]
        limit = max(4, min(20, max(abs(score) for score in scores)))
        image = axes.imshow([scores[at:at + 64] for at in range(0, len(scores), 64)],
                            cmap="RdBu_r", vmin=-limit, vmax=limit, aspect="auto",
                            interpolation="nearest")
        axes.grid(False)
        axes.set(xlabel="output bit", ylabel="bin of masks",
                 title=f"{data['mixer'][:30]}, order {result['order']}: {result['statistic']:.2f}")
        figure.colorbar(image, ax=axes, label="bias in standard deviations", extend="both")


def draw(data: Row, bench: str) -> Figure:
    figure = Figure(figsize=(10, 4.2), dpi=100, constrained_layout=True)
    rows = data["results"]
    experiment = data.get("experiment")
    if "z_scores" in rows[0]:
        heat_maps(figure, data)
    elif experiment == "small-filters":
        by_size(figure, rows)
    elif experiment == "word-size":
        by_size(figure, [{**row, "scheme": "worm32 at 2^j + 1"}
                         if row["scheme"] == "worm32" and row["bits"] % 64 == 1 else row
                         for row in rows])
    elif experiment in ("blocked", "kinds"):
        all_axes = panels(figure, 2 if bench else 1)
        by_bits_per_key(all_axes[0], rows)
        if bench:
            speeds(all_axes[1], bench)
    elif experiment == "study":
        by_scheme(figure, rows)
    elif experiment == "entropy":
        collisions(figure, rows)
    elif experiment == "sizing":
        by_keys(figure, rows)
    elif data.get("sweep"):
        by_sweep(figure, rows, data["sweep"].split(","))
    elif "query_ns" in rows[0]:
        by_speed(panels(figure, 1)[0], rows)
    else:
        by_row(figure, rows)
    if data.get("interrupted"):
        figure.suptitle("The run was interrupted, so some results are missing")
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/plot", description=__doc__)
    parser.add_argument("json", nargs="?", default="-", type=argparse.FileType(),
                        help="the output of --format json; by default, standard input")
    parser.add_argument("-o", "--output", default="plot.png", help="a .png, .svg or .pdf file")
    parser.add_argument("--bench", default="", help="for `kinds`: the JSON of scripts/bench kinds")
    parser.add_argument("--sizes", metavar="KEYS", help="instead, every kind's size for these keys")
    parser.add_argument("--suite", nargs="+", metavar=("NAME", "JSON"),
                        help="instead, a chart of runs of scripts/bench: "
                             + ", ".join(speed_charts.CHARTS))
    parser.add_argument("--processor", default="", metavar="NAME",
                        help="for --suite: the processor's name, if the JSON has a vague one")
    options = parser.parse_args()
    if options.suite and (options.suite[0] not in speed_charts.CHARTS or len(options.suite) < 2):
        parser.error(f"--suite takes one of {', '.join(speed_charts.CHARTS)}, and then its files")
    matplotlib.rcParams["font.size"] = 9
    try:
        figure = (sizes(options.sizes) if options.sizes
                  else speed_charts.draw(options.suite[0], options.suite[1:], options.processor)
                  if options.suite
                  else draw(json.load(options.json), options.bench))
        figure.savefig(options.output)
    except (KeyError, IndexError, TypeError) as error:
        parser.error(f"{options.json.name} has no results that can be drawn ({error!r})")
    except json.JSONDecodeError as error:
        parser.error(f"the input is not JSON; give the command --format json ({error})")
    except (OSError, ValueError, subprocess.CalledProcessError) as error:
        parser.error(f"cannot draw {options.json.name}: {error}")
    print(f"wrote {options.output}", file=sys.stderr)


if __name__ == "__main__":
    main()
