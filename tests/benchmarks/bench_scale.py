"""Import, open, value and save at 100,000 leases, beside the same at 10,000."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from propdesk.importing.files.sources import open_file
from propdesk.importing.records.importer import plan_import
from propdesk.importing.records.options import Options
from propdesk.importing.records.schema import RENT_ROLL
from propdesk.portfolio import load_portfolio, save_portfolio
from propdesk.valuation import value_portfolio
from tests.benchmarks.made_up import made_up_portfolio, write_rent_roll
from tests.benchmarks.measuring import in_new_process, longest_hold, time_and_memory
from tests.benchmarks.rows import Row

STEPS = ("Import", "Open", "Value", "Save")


def _files(folder, leases):
    return folder / f"{leases}.csv", folder / f"{leases}.propdesk"


def _chain(folder, leases, measure):
    """Each step's measure. The imported and the opened portfolio must be the one that was made."""
    table, file = _files(folder, leases)
    empty, measures = made_up_portfolio(0), {}

    def step(name, work):
        measures[name], answer = measure(work)
        return answer

    portfolio = step("Open", lambda: load_portfolio(file))
    valuation = step("Value", lambda: value_portfolio(portfolio))
    copy = folder / "copy.propdesk"
    step("Save", lambda: save_portfolio(portfolio, copy))
    assert len(valuation.properties.leases.rent) == leases
    assert copy.read_bytes() == file.read_bytes()
    copy.unlink()
    opened = valuation.properties.exposure.money
    portfolio = valuation = None
    plan = step("Import", lambda: plan_import(open_file(table), RENT_ROLL, Options(), empty))
    np.testing.assert_array_equal(value_portfolio(plan.portfolio).properties.exposure.money, opened)
    return measures


def _costs(folder, leases, few):
    _chain(folder, few, time_and_memory)  # loads the libraries that are imported on first use
    return _chain(folder, leases, time_and_memory)


def _holds(folder, leases):
    file = _files(folder, leases)[1]
    portfolio = load_portfolio(file)
    value_portfolio(portfolio)
    works = {
        "open": lambda: load_portfolio(file),
        "value": lambda: value_portfolio(portfolio),
        "save": lambda: save_portfolio(portfolio, folder / "copy.propdesk"),
    }
    return {name: longest_hold(work) for name, work in works.items()}


def _whole_process(*arguments):
    began = time.perf_counter()
    subprocess.run([sys.executable, *map(str, arguments)], check=True, capture_output=True)
    return time.perf_counter() - began


def _beside_pandas(folder, leases, rounds):
    """On the wall clock, from the start of Python to its end."""
    table, day = _files(folder, leases)[0], made_up_portfolio(0).valuation_date
    ours, theirs = [], []
    for count in range(rounds):
        file = folder / f"whole {count}.propdesk"
        ours.append(_whole_process("-m", "propdesk", "import", table, "--date", day, "-o", file))
        theirs.append(_whole_process("-c", f"import pandas; pandas.read_csv({str(table)!r})"))
    work = f"Import and save {leases:,} leases, whole process"
    return Row(work, min(ours), "pandas reads the file", min(theirs), within=4)


def run(small=10_000, large=100_000, rounds=2):
    few, costs = small // 50, {small: [], large: []}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for leases in (few, small, large):
            portfolio, (table, file) = made_up_portfolio(leases), _files(folder, leases)
            write_rent_roll(portfolio, table)
            save_portfolio(portfolio, file)
        for leases in (small, large) * rounds:
            costs[leases].append(in_new_process(_costs, folder, leases, few))
        holds = in_new_process(_holds, folder, large)
        yield _beside_pandas(folder, large, rounds)
    for step in STEPS:
        ours, base = (np.min([each[step] for each in costs[n]], axis=0) for n in (large, small))
        for at, (what, unit) in enumerate((("time", "s"), ("memory", "MB"))):
            work = f"{step} {large:,} leases, {what}"
            yield Row(work, ours[at], f"{small:,} leases", base[at], within=12, unit=unit)
    for step, hold in holds.items():
        yield Row(f"Longest hold of the lock, {step} {large:,} leases", hold, under=0.1)
