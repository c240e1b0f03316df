"""Runs the benchmarks, each in a process of its own, and prints one table.

A benchmark is a module `bench_NAME.py` here whose `run()` yields `Row`s, and which fails if its
answers differ from its peer's. The exit status is 1 if one fails; a missed target is only shown.
"""

import argparse
import sys
import traceback
from pathlib import Path

from tests.benchmarks.measuring import in_new_process, rows_of
from tests.benchmarks.rows import PeerAbsentError, table

NAMES = sorted(
    each.stem.removeprefix("bench_") for each in Path(__file__).parent.glob("bench_*.py")
)


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of: {', '.join(NAMES)}")
    names = parser.parse_args().names or NAMES
    if unknown := [name for name in names if name not in NAMES]:
        parser.error(f"There is no benchmark {unknown[0]}. Choose from: {', '.join(NAMES)}.")
    rows, notes, status = [], [], 0
    for name in names:
        print(f"Running {name}…", file=sys.stderr, flush=True)
        try:
            rows += in_new_process(rows_of, name)
        except PeerAbsentError as absent:
            notes.append(f"{name} was not run: {absent}")
        except Exception:
            traceback.print_exc()
            notes.append(f"{name} failed; see above.")
            status = 1
    print(table(rows), *notes, sep="\n")
    return status


if __name__ == "__main__":
    sys.exit(main())
