"""Times the command against DCSO's `bloom`, awk, jq, and `sort | uniq -c`."""
import argparse
import os
import statistics
import subprocess
import tempfile


def measure(command: str) -> tuple[float, float]:
    """Runs `command`, and returns its time in seconds and its peak memory in megabytes."""
    subprocess.run(f"/usr/bin/time -o usage -f '%e %M' {command} >/dev/null",
                   shell=True, check=True)
    with open("usage") as file:
        seconds, kilobytes = file.read().split()
    return float(seconds), float(kilobytes) / 1000


def report(title: str, commands: dict[str, str], peers: dict[str, str], repetitions: int) -> None:
    """Times `commands` and prints a table.

    `peers` maps each name to its baseline's name, or to the start of several names, of which the
    fastest is the baseline.
    """
    runs = [{name: measure(command) for name, command in commands.items()}
            for _ in range(repetitions)]
    seconds = {name: statistics.median(run[name][0] for run in runs) for name in commands}
    print(f"{title:26}{'seconds':>8}{'peak MB':>10}{'speed-up':>10}")
    for name in commands:
        wanted = peers.get(name)
        rivals = [seconds[other] for other in commands if wanted and other.startswith(wanted)]
        peer = seconds[wanted] if wanted in seconds else min(rivals, default=0)
        ratio = f"{peer / max(seconds[name], 0.01):.2f}" if peer else ""
        print(f"  {name:24}{seconds[name]:8.2f}{runs[0][name][1]:10.0f}{ratio:>10}", flush=True)


def compare(lines: int, repetitions: int, with_peer: bool) -> None:
    subprocess.run(f"seq {lines} | sed s/^/user/ >keys; sed s/$/:12/ keys >fields;"
                   f"seq 1 2 {2 * lines} | sed s/^/user/ >queries", shell=True, check=True)
    sized = f"wormhash build ours --capacity {lines}"
    commands = {"build --capacity": f"{sized} <keys",
                "build --capacity --field": f"{sized} --field 1 --delimiter : <fields",
                "build": "wormhash build ours <keys",
                "query": "wormhash query ours <queries"}
    peers = {name: "bloom " + name.split()[0] for name in commands}
    if with_peer:
        commands["bloom build"] = f"bloom create -p 0.01 -n {lines} theirs <keys"
        commands["bloom query"] = "bloom check theirs <queries"
    report(f"{lines} lines", commands, peers, repetitions)


def compare_dedup(lines: int, repetitions: int) -> None:
    subprocess.run(f"seq {lines} | sed 's|.*|https://www.example.org/items/&/view?page=2|' >urls",
                   shell=True, check=True)
    fresh = "sh -c 'rm -f seen; exec wormhash dedup seen urls {}'"
    commands = {"dedup --capacity": fresh.format(f"--capacity {lines}"), "dedup": fresh.format(""),
                "dedup --window-lines 1M": fresh.format("--window-lines 1M")}
    peers = dict.fromkeys(commands, "gawk")  # gawk was the faster awk.
    commands.update({name: f"{name} '!seen[$0]++' urls" for name in ["mawk", "gawk"]})
    report(f"{lines} URLs", commands, peers, repetitions)


def compare_events(lines: int, repetitions: int) -> None:
    """Times a month of events, of which a fifth are repeats, as JSON and as two fields."""
    events = f"""BEGIN {{ for (i = 0; i < {lines}; i++) {{
      id = sprintf("evt-%012d", rand() < 0.2 ? i * (1 - rand() / 20) : i); s = 2592000 * i / {lines}
      ts = sprintf("2026-03-%02dT%02d:%02d:%06.3fZ", 1 + s / 86400, s / 3600 % 24, s / 60 % 60,
                   s % 59.999)
      print id "\\t" ts >"fields"
      printf "{{'id':'%s','ts':'%s','user':{{'id':%d,'country':'DE'}},", id, ts,
             1e6 * rand() >"events"
      printf "'type':'click','amount':%.2f}}\\n", 100 * rand() >"events" }} }}"""
    subprocess.run(["mawk", events.replace("'", '\\"')], check=True)
    fresh = "sh -c 'rm -f seen; exec wormhash dedup seen {}'"
    commands = {f"jq | {awk}": f"""sh -c 'jq -r .id events | {awk} "!seen[\\$0]++"'"""
                for awk in ["mawk", "gawk"]}
    commands["dedup --json"] = fresh.format("events --json id")
    peers = {"dedup --json": "jq | "}
    for name, key, time in [("--json", "events --json id", "ts"),
                            ("--field", "fields --field 1", "2")]:
        commands[f"{name} --window"] = fresh.format(f"{key} --window 24h")
        commands[f"{name} --window --time"] = fresh.format(f"{key} --window 24h --time {time}")
        peers[f"{name} --window --time"] = f"{name} --window"
    report(f"{lines} events", commands, peers, repetitions)


def compare_counts(lines: int, repetitions: int) -> None:
    """Times counting URLs, of which a few are very frequent and most occur once or twice."""
    url = "https://www.example.org/items/%d/view?page=2\\n"
    subprocess.run(f"mawk 'BEGIN {{ for (i = 0; i < {lines}; i++) "
                   f"printf \"{url}\", {lines} * rand() ^ 3 }}' >visits", shell=True, check=True)
    build = "wormhash build counts visits --kind counting --fp 1e-6"
    once = "wormhash dedup seen visits | wormhash query counts --counts"
    commands = {"build": build, "query --counts": "wormhash query counts visits --counts",
                "both, each URL once": f"sh -c 'rm -f seen; {build}; {once}'",
                "sort | uniq -c": "sh -c 'LC_ALL=C sort -S 50% visits | uniq -c'"}
    report(f"{lines} URLs, counted", commands, {"both, each URL once": "sort | uniq -c"},
           repetitions)


def compare_costs(lines: int, repetitions: int) -> None:
    """Times jobs that risk a superlinear cost, each next to a simpler job for comparison."""
    keys = lines // 2
    subprocess.run(f"for i in 1 2 3 4; do seq {keys}; done >fours;"
                   f"yes a | head -n {2 * lines} >same;"
                   "wormhash build large fours --kind counting --fp 1e-6;"
                   "wormhash build hot same --kind counting", shell=True, check=True)
    remove = "sh -c 'cp hot copy; {}wormhash remove copy {}'"
    dedup = "sh -c 'rm -f seen; exec wormhash dedup seen urls --window 1h {}'"
    commands = {"query --counts": "wormhash query large fours --counts",
                "the same, --mmap": "wormhash query large fours --counts --mmap",
                "remove a key once": remove.format("echo a | ", ""),
                f"remove it {2 * lines} times": remove.format("", "same"),
                "dedup --window": dedup.format(""),
                "the same, saving often": dedup.format("--save-every 1s")}
    report(f"{keys} counts of 4", commands, {"the same, --mmap": "query --counts"}, repetitions)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lines", type=float, default=1e7,
                        help="for the comparison; then wormhash alone gets ten times as many")
    parser.add_argument("--repetitions", type=int, default=5)
    options = parser.parse_args()
    subprocess.run(["wormhash", "--version"], check=True)
    with tempfile.TemporaryDirectory() as directory:
        os.chdir(directory)
        compare(int(options.lines), options.repetitions, with_peer=True)
        compare_dedup(int(options.lines), options.repetitions)
        compare_events(int(options.lines), options.repetitions)
        compare_counts(int(options.lines), options.repetitions)
        compare_costs(int(options.lines), options.repetitions)
        compare(10 * int(options.lines), options.repetitions, with_peer=False)


if __name__ == "__main__":
    main()
