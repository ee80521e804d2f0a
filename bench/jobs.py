"""Runs the manual's three jobs on made-up data, and checks each against DuckDB's exact answer.

The jobs are a semi-join of two Parquet tables, the removal of repeated JSON events, and a block
list in a hosts file. Each is timed at several sizes, to show how its time and memory grow.
"""
import argparse
import filecmp
import os
import shlex
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator

import duckdb
from cli_benchmark import measure

# A job has a name, a shell command, and a function that says whether the command's output is exact.
Job = tuple[str, str, Callable[[], bool]]

IN_PYTHON = """
import pyarrow.parquet as pq
import wormhash
offers = wormhash.Filter.from_keys(pq.read_table("offers", columns=["shop", "day"]), 1e-9)
sales = pq.read_table("sales")
pq.write_table(sales.filter(offers.contains(sales.select(["shop", "day"]))), "kept.parquet")
"""

ON_DASK = """
import dask.dataframe as dd
import wormhash.dask
offers = wormhash.dask.from_keys(dd.read_parquet("offers")[["shop", "day"]], 1e-9)
kept = wormhash.dask.semi_join(dd.read_parquet("sales"), offers, on=["shop", "day"])
kept.to_parquet("kept", write_index=False, overwrite=True)
"""


def write_lines(query: str, path: str) -> None:
    duckdb.sql(f"copy ({query}) to '{path}' (format csv, header false, quote '', delimiter '|')")


def printing_job(name: str, script: str) -> Job:
    """Returns a job that must print the file "expected". A timed run drops its output."""
    def is_exact() -> bool:
        subprocess.run(f"({script}) >printed", shell=True, check=True)
        return os.path.getsize("printed") > 0 and filecmp.cmp("printed", "expected", shallow=False)

    return name, f"sh -c {shlex.quote(script)}", is_exact


def semi_joins(rows: int) -> Iterator[Job]:
    """Keeps the sales whose shop had an offer that day. One sale in 100 has no shop."""
    shop = f"(hash(i, salt) % {rows // 2000 + 1})::int"
    day = "date '2025-01-01' + (hash(-i, salt + 1) % 730)::int"
    for table, count, salt in [("sales", rows, 1), ("offers", rows // 10, 3)]:
        os.mkdir(table)
        files = count // 500_000 + 2
        for file in range(files):
            duckdb.sql(f"""copy (select i, if(i % 100 = 99, null, {shop}) as shop, {day} as day
                from range({file}, {count}, {files}) as t(i), (select {salt} as salt))
                to '{table}/{file}.parquet'""")
    exact = "from 'sales/*.parquet' semi join 'offers/*.parquet' using (shop, day) select i"

    def is_exact(path: str) -> bool:
        wanted, kept = (duckdb.execute(f"{query} order by i").fetchnumpy()["i"]
                        for query in [exact, f"from '{path}' select i"])
        return 0 < len(wanted) == len(kept) and bool((wanted == kept).all())

    with open("in_python.py", "w") as python, open("on_dask.py", "w") as dask:
        python.write(IN_PYTHON)
        dask.write(ON_DASK)
    yield "semi-join, Python", f"{sys.executable} in_python.py", lambda: is_exact("kept.parquet")
    yield "semi-join, Dask", f"{sys.executable} on_dask.py", lambda: is_exact("kept/*.parquet")


def events(rows: int) -> Iterator[Job]:
    """Drops the repeats from a month of events, which are up to ten minutes out of order.

    A fifth of the events repeat an earlier one. No repeat comes 23 to 28 hours after the first,
    because a filter may keep a key for an eighth of its window longer than it must.
    """
    hour, firsts = 3_600_000, rows * 4 // 5
    duckdb.sql(f"""create or replace table events as
        with firsts as (select i, i * {720 * hour} // {firsts} as at_time,
                               (hash(i) % {40 * hour})::bigint as gap from range({firsts}) t(i)),
        arrivals as (select i, at_time from firsts union all
                     select i, at_time + gap + if(gap > {23 * hour}, {5 * hour}, 0)
                     from firsts where i % 4 = 0)
        select i, row_number() over (order by at_time, i) as line,
            epoch_ms(1772323200000 + at_time - (hash(at_time) % {hour // 6})::bigint) as ts
        from arrivals""")
    json = """printf('{"id":"evt-%d","ts":"%sZ","type":"click"}', i, replace(ts::text, ' ', 'T'))"""
    write_lines(f"select {json} from events order by line", "events.jsonl")
    write_lines(f"""select {json} from events
        qualify coalesce(ts - lag(ts) over (partition by i order by line) > interval 24 hours, true)
        order by line""", "expected")
    yield printing_job("JSON events", """rm -f events.worm
        wormhash dedup events.worm events.jsonl --json id --window 24h --time ts""")


def hosts(rows: int) -> Iterator[Job]:
    """Drops the lines of a DNS log that ask for one of a tenth as many blocked domains."""
    duckdb.sql(f"""create or replace table blocked as
        select 3 * i as site, i % 50 = 0 as is_commented_out from range({rows // 10}) t(i)""")
    duckdb.sql(f"""create or replace table asked as
        select i, hash(i) % {rows // 2} as site from range({rows}) t(i)""")
    write_lines("""select if(is_commented_out, '# ', '') || '0.0.0.0' || if(site % 2, '  ', chr(9))
        || if(site % 5, '', 'www.site' || site || '.example ') || 'site' || site || '.example'
        || if(site % 7, '', ' # tracker') from blocked""", "hosts")
    line = f"""printf('Mar %2d 10:00:01 dnsmasq: query[A] %s%d.example from 10.0.0.7',
        1 + 30 * i // {rows}, if(i % 3, 'site', 'Site'), site)"""
    write_lines(f"select {line} from asked order by i", "dns.log")
    write_lines(f"""select {line} from asked
        where site not in (select site from blocked where not is_commented_out) order by i""",
                "expected")
    yield printing_job("hosts file", """rm -f blocked.worm
        wormhash build blocked.worm hosts --blanks --field 2- --each-field --comment '#' \\
            --ignore-case --fp 1e-9
        wormhash query -v blocked.worm dns.log --blanks --field 6""")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=float, nargs="+", default=[1e5, 1e6, 1e7])
    parser.add_argument("--repetitions", type=int, default=3)
    options = parser.parse_args()
    duckdb.sql("set enable_progress_bar = false")
    print(f"{'job':20}{'rows':>10}{'seconds':>10}{'peak MB':>10}  answer")
    all_are_exact = True
    for make_jobs in [semi_joins, events, hosts]:
        for rows in map(int, options.rows):
            with tempfile.TemporaryDirectory() as directory:
                os.chdir(directory)
                for name, command, is_exact in make_jobs(rows):
                    runs = [measure(command) for _ in range(options.repetitions)]
                    seconds, megabytes = map(statistics.median, zip(*runs))
                    answer = "exact" if is_exact() else "WRONG"
                    all_are_exact &= answer == "exact"
                    print(f"{name:20}{rows:10}{seconds:10.2f}{megabytes:10.0f}  {answer}")
                os.chdir("/")
    sys.exit(0 if all_are_exact else "a job's answer differs from the exact one")


if __name__ == "__main__":
    main()
