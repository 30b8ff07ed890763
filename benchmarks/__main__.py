"""Time exactqp beside its peers, cross-check the answers, and write the tables and the plot."""

import argparse
import json
import platform
import re
import sys
from itertools import chain
from pathlib import Path

from benchmarks import cases, peers, report
from benchmarks.measure import Record, faults, measure


def _machine(found: dict[str, str], limit: float) -> str:
    info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    processor = named[1] if named else platform.processor()
    return (
        f"One core of {processor}, Python {platform.python_version()}, at most {limit:g} s a problem. "
        f"Peers: {', '.join(found.values()) or 'none'}."
    )


def _outcome(run: Record) -> str:
    if run.get("answer") in peers.UNTIMED:
        return str(run["answer"])
    return f"{'' if run['solved'] else '>'}{run['seconds']:.3f} s"


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    add = parser.add_argument
    add("--corpus", type=Path, metavar="FILE", help="labelled matrices, one JSON object a line")
    add("--programs", type=Path, metavar="FOLDER", help="LP and MPS files")
    add("--optima", type=Path, metavar="FILE", help="a CSV file with each program's name, set and value")
    add("--seeds", type=int, default=5, metavar="N", help="problems of each family (5)")
    add("--time-limit", type=float, default=60, metavar="SECONDS", help="for each problem and solver (60)")
    add("--only", default="", metavar="TEXT", help="the groups whose title holds this text")
    add("--peers", nargs="*", choices=list(peers.PEERS), default=list(peers.PEERS), help="all by default")
    add("--output", type=Path, default=Path("docs/benchmarks.md"), metavar="PAGE", help="(%(default)s)")
    add("--records", type=Path, metavar="FILE", help="also save every measurement, as JSON")
    options = parser.parse_args(argv)
    found = {name: package for name, package in peers.installed().items() if name in options.peers}
    groups = chain(
        cases.seeded_groups(options.seeds),
        cases.corpus_groups(options.corpus) if options.corpus else [],
        cases.program_groups(options.programs, options.optima) if options.programs else [],
    )
    records = []
    for group in [group for group in groups if group.cases and options.only in group.title]:
        for record in measure(group, found, options.time_limit):
            runs = {"exactqp": record, **record["peers"]}
            times = (f"{name} {_outcome(run)}" for name, run in runs.items())
            print(f"{group.title}, {record['name']}:", ", ".join([*times, *faults(record)]), flush=True)
            records.append(record)
        if options.records:
            options.records.write_text(json.dumps(records))
    if not records:
        parser.error("no problem was selected")
    report.write(records, _machine(found, options.time_limit), options.output)
    return 1 if any(map(faults, records)) else 0


if __name__ == "__main__":
    sys.exit(main())
