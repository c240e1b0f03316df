"""The keys that the commands print with --json, as paths such as `loans[].payment`."""

import contextlib
import io
import json
import shlex
import shutil

from propdesk.bundled import EXAMPLE, resource
from propdesk.cli.app import run_command
from propdesk.portfolio import load_portfolio, save_portfolio
from tests.builders import SAMPLES

_FEW = "--paths 20 --years 3 --seed 1"
# Every command, and again with each flag that brings keys of its own.
LINES = (
    "import rent_roll.csv --date 2026-12-31 -o new.propdesk --loans loans.csv "
    "--liabilities liabilities.csv --assets assets.csv --sectors sectors.csv --series monthly.csv",
    "example -o copy.propdesk",
    "template -o template.xlsx",
    "series monthly.csv",
    "overview fund.propdesk",
    "value fund.propdesk",
    "value-and-yield fund.propdesk",
    "debt-and-equity fund.propdesk",
    "cashflow fund.propdesk",
    "cashflow fund.propdesk --period month --years 1",
    "what-if fund.propdesk",
    "what-if fund.propdesk --vary ltv --against yield",
    "stress fund.propdesk",
    "refinancing fund.propdesk",
    "bridge fund.propdesk",
    "bridge fund.propdesk --earlier earlier.propdesk",
    "immunise fund.propdesk --rate 4% --swap-years 10",
    "beta fund.propdesk --market All --start 2020-01",
    "risk fund.propdesk --sector All --paths 1000",
    "flow-through --return 10% --growth 4% --review 5",
    "flow-through fund.propdesk",
    "tails fund.propdesk --resamples 100",
    "equity-duration fund.propdesk",
    "equity-duration fund.propdesk --discount-rate 8% --growth 4% --sensitivity 0.5",
    f"scenarios fund.propdesk {_FEW} -o set.csv",
    "scenarios fund.propdesk --scenarios scenarios.csv",
    f"projection fund.propdesk {_FEW}",
    f"clouds fund.propdesk {_FEW}",
    f"strategies fund.propdesk {_FEW}",
    f"strategies fund.propdesk {_FEW} --search yes --grid-steps 2",
    "roll-forward fund.propdesk --date 2027-12-31 -o later.propdesk",
    "report fund.propdesk -o report.xlsx --section value",
    "export fund.propdesk -o export.xlsx",
)


def lay_out_inputs(folder):
    for table in SAMPLES.glob("*.csv"):
        shutil.copy(table, folder)
    example = load_portfolio(resource(EXAMPLE))
    save_portfolio(example, folder / "fund.propdesk")
    save_portfolio(example.replace(valuation_date="2026-06-30"), folder / "earlier.propdesk")


def printed_keys(line, folder):
    printed = io.StringIO()
    with contextlib.chdir(folder), contextlib.redirect_stdout(printed):
        status = run_command([*shlex.split(line), "--json"])
    assert status == 0, f"propdesk {line} ended with status {status}"
    return sorted(set(key_paths(json.loads(printed.getvalue()))))


def key_paths(value, path=""):
    if isinstance(value, dict):
        for key, inner in value.items():
            inner_path = f"{path}.{key}" if path else key
            yield inner_path
            yield from key_paths(inner, inner_path)
    elif isinstance(value, list):
        for each in value:
            yield from key_paths(each, f"{path}[]")
