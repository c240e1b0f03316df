"""A study is known to the window, the commands and the report by its declaration alone."""

import json
import subprocess
import sys

from tests.builders import ROOT

A_NEW_STUDY = """
import contextlib, io, json, sys
from pathlib import Path
from propdesk.errors import InputError, Remedy
from propdesk.portfolio import save_portfolio
from propdesk.portfolio.fields import field
from propdesk.studies import registry
from propdesk.studies.results import StudyResult
from propdesk.studies.study import Command, Flag, Group, Settings, Study
from propdesk.text.kinds import Kind
from tests.builders import three_properties

class Census(Settings):
    least: int = field("Least", Kind.INTEGER, "How many there must be.", default=0)

def count(context, settings):
    portfolio = context.portfolio
    if len(portfolio.properties) < settings.least:
        raise InputError("There are too few.", remedy=Remedy("settings", "least"))
    return StudyResult(f"{portfolio.name} has {len(portfolio.properties)} properties.")

rename = Flag("--as", str, "NAME", "Another name.", lambda old, name: old.replace(name=name))
registry.STUDIES += (
    Study(
        key="census", title="Census", about="Counts.", group=Group.STRATEGY, help="limits.md",
        settings=Census, compute=count, command=Command(flags=[rename]),
    ),
)

from python_calamine import CalamineWorkbook
from propdesk.cli.app import run_command
from propdesk.system import start_qt

def run(*words):
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(out):
        run_command(words)
    return out.getvalue().strip()

fund, book = (str(Path(sys.argv[1], name)) for name in ("fund.propdesk", "report.xlsx"))
save_portfolio(three_properties(), fund)
run("report", fund, "--section", "census", "-o", book)
application = start_qt(on_screen=False)
from propdesk.ui.shell.main_window import MainWindow
window = MainWindow()
print(json.dumps({
    "finding": json.loads(run("census", fund, "--as", "Mine", "--json"))["finding"],
    "refusal": run("census", fund, "--least", "4"),
    "has a sheet": "Census" in CalamineWorkbook.from_path(book).sheet_names,
    "last tab": list(window.tabs.groups()["Strategy"])[-1],
    "help": window.tabs.help_pages["Census"],
}))
window.close()
"""


def test_a_line_in_the_registry_gives_a_command_a_tab_and_a_section(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path))
    command = [sys.executable, "-c", A_NEW_STUDY, str(tmp_path)]
    assert json.loads(subprocess.check_output(command, cwd=ROOT)) == {
        "finding": "Mine has 3 properties.",
        "refusal": "fund.propdesk: There are too few. (Use --least.)",
        "has a sheet": True,
        "last tab": "Census",
        "help": "limits.md",
    }
