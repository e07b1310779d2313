"""Times Solverscope against its peers and its limits, and prints medians and ratios."""

import argparse
import json
import tempfile
import time
from dataclasses import asdict
from pathlib import Path

import guests
import libraries
import scaling
import systems
import window
from harness import Bench

GROUPS = {"libraries": libraries.rows, "systems": systems.rows, "window": window.rows,
          "scaling": scaling.rows, "guests": guests.rows}


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("programs", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("--json", type=Path, metavar="FILE", help="also write the rows to this file")
    parser.add_argument("--repeats", type=int, default=5, help="the runs of which the median is taken")
    parser.add_argument("--only", choices=GROUPS, action="append", help="one group; may be repeated")
    arguments = parser.parse_args()

    start = time.monotonic()
    rows = []
    print(f"{'work : peer':<48}{'ours':>9}{'peer':>9}{'ratio':>7}{'target':>8}")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(arguments.programs, Path(folder), arguments.repeats)
        for group in arguments.only or ["libraries", "systems", "window", "guests"]:
            for row in GROUPS[group](bench):
                rows.append(asdict(row))
                print(f"{row.name:<48}{row.ours:>9.3f}{row.peer:>9.3f}{row.ratio:>7.2f}{row.target:>8}",
                      "met" if row.met else "missed", flush=True)
    print(f"{time.monotonic() - start:.0f} s in all")
    if arguments.json:
        partial_file = arguments.json.with_name(arguments.json.name + ".part")
        partial_file.write_text(json.dumps(rows, indent=2) + "\n")
        partial_file.replace(arguments.json)


if __name__ == "__main__":
    main()
