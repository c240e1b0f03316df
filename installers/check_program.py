"""Uses an installed program as its owner would, on a machine with no Python.

    python -m installers.check_program PROGRAM

What it must do comes from the source: its studies, its imports, its data and its manual.
"""

import ast
import csv
import json
import os
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import xlsxwriter
from PySide6.QtCore import qVersion

from propdesk.bundled import EXAMPLE, manual, resource
from propdesk.importing.series.shipped import shipped_series
from propdesk.portfolio import load_portfolio
from propdesk.studies.registry import STUDIES

ROOT = Path(__file__).resolve().parents[1]
_SAMPLES = ROOT / "tests/samples"
_WINDOWS_NEEDS = ("SYSTEMROOT", "WINDIR", "TEMP", "TMP", "USERPROFILE", "LOCALAPPDATA", "APPDATA")

Check = Callable[[], None]


class CheckError(Exception):
    pass


def expect(holds: object, otherwise: str) -> None:
    if not holds:
        raise CheckError(otherwise)


@dataclass(frozen=True, slots=True)
class Program:
    path: Path
    folder: Path

    @property
    def environment(self) -> dict[str, str]:
        """The path is a folder with no programs in it."""
        kept = {name: os.environ[name] for name in _WINDOWS_NEEDS if name in os.environ}
        folder = str(self.folder)
        return kept | {"PATH": folder, "HOME": folder, "LANG": "C.UTF-8", "OMP_NUM_THREADS": "1"}

    def run(self, *arguments: str | Path, given: str = "", **variables: str) -> Any:
        done = subprocess.run(
            [self.path, *arguments],
            cwd=self.folder,
            env=self.environment | variables,
            input=given,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=900,
        )
        failed = done.returncode or "Traceback" in done.stderr
        expect(not failed, f"exit status {done.returncode}\n{done.stderr}")
        return json.loads(done.stdout)

    def ask(self, *arguments: str | Path) -> Any:
        return self.run(*arguments, "--json")


def imported_modules() -> list[str]:
    """Every module that the source names, those imported inside functions included."""
    names = set()
    for file in (ROOT / "propdesk").rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                names |= {each.name for each in node.names}
            elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
                names.add(node.module)
    # Some exist on one platform only.
    return sorted(name for name in names if find_spec(name.partition(".")[0]))


def _contents(program: Program) -> None:
    found = program.run(given="\n".join(imported_modules()), PROPDESK_SELF_CHECK="1")
    series = {each.name: len(each.observations) for each in shipped_series()}
    expect(found["series"] == series, f"the public series are {found['series']}")
    pages = {each.relative_to(manual()).as_posix() for each in manual().rglob("*.*")}
    expect(not (lost := pages - set(found["manual"])), f"the manual lacks {lost}")
    expect({"png", "jpeg", "svg"} <= set(found["pictures"]), f"it reads only {found['pictures']}")
    expect(found["icons"], "icons are not drawn")
    expect(found["printer"], "there is nothing to print with")
    for words in ("GNU LESSER GENERAL PUBLIC LICENSE", f"Shiboken6 {qVersion()}", "OpenBLAS"):
        expect(words in found["notices"], f'the notices lack "{words}"')


def _study(program: Program, key: str) -> None:
    expect(program.ask(key, EXAMPLE)["finding"], "it has no finding")


def _import(program: Program, suffix: str) -> None:
    text = (_SAMPLES / "rent_roll.csv").read_text("utf-8")
    table, saved = program.folder / f"roll{suffix}", program.folder / f"from{suffix}.propdesk"
    rows = list(csv.reader(text.splitlines()))
    if suffix == ".xlsx":
        with xlsxwriter.Workbook(table, {"strings_to_numbers": True}) as book:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    else:
        table.write_text(text, "cp1252", errors="replace")  # an encoding that must be guessed
    series = _SAMPLES / "indices.csv"
    program.ask("import", table, "--series", series, "--date", "2026-12-31", "-o", saved)
    portfolio = load_portfolio(saved)
    expect(portfolio.properties[0].name == rows[1][0], "the first property's name is misread")
    leases = sum(len(each.leases) for each in portfolio.properties)
    expect(leases == len(rows) - 1, f"{leases} leases came from {len(rows) - 1} rows")
    expect("Office price" in [each.name for each in portfolio.series], "a series is missing")


def _report_text(file: Path) -> str:
    if file.suffix == ".xlsx":
        with zipfile.ZipFile(file) as book:
            return "".join(book.read(name).decode(errors="replace") for name in book.namelist())
    import pdfplumber

    with pdfplumber.open(file) as pdf:
        return " ".join(page.extract_text() for page in pdf.pages[:3])


def _report(program: Program, name: str) -> None:
    program.ask("report", EXAMPLE, "-o", name)
    title = load_portfolio(resource(EXAMPLE)).name
    expect(title in _report_text(program.folder / name), f'its text lacks "{title}"')


def program_checks(program: Program) -> dict[str, Check]:
    """The slowest come first. The example is in the program's folder from here on."""
    program.ask("example", "-o", EXAMPLE)
    return {
        **{name: partial(_report, program, name) for name in ("report.pdf", "report.xlsx")},
        "modules, data, manual and notices": partial(_contents, program),
        **{f"import {each}": partial(_import, program, each) for each in (".xlsx", ".csv")},
        **{each.key: partial(_study, program, each.key) for each in reversed(STUDIES)},
    }


def run_checks(checks: Mapping[str, Check]) -> int:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        jobs = {name: pool.submit(check) for name, check in checks.items()}
        for name, job in jobs.items():
            error = job.exception()
            line = f"FAILED {name}: {type(error).__name__}: {error}" if error else f"ok {name}"
            print(line, flush=True)
    failed = sum(job.exception() is not None for job in jobs.values())
    print(f"installed: {len(jobs) - failed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(run_checks(program_checks(Program(Path(sys.argv[1]).resolve(), Path(scratch)))))
