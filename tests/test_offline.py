"""Opening a file runs nothing in it, and propdesk makes no network connection.

An audit hook in a child process sees what Python does. Qt and the workbook reader are beyond it, so
the files also link to a server on this computer, which must stay unvisited.
"""

import json
import select
import socket

import pytest
import xlsxwriter

from propdesk.cli.app import commands as all_commands
from propdesk.portfolio import save_portfolio
from propdesk.studies.registry import STUDIES
from tests.builders import SAMPLES
from tests.confined import confined
from tests.extremes import full_portfolio
from tests.importing.books import LINK, parts_of, raw_xlsx, zipped

WATCHED = """
commands, portfolio, private = json.loads(sys.argv[1])
seen = []
def audit(event, arguments):
    outward = ("socket.", "urllib.", "http.", "webbrowser.", "subprocess.", "os.system", "os.exec")
    if event.startswith((*outward, "os.posix_spawn", "os.fork", "pickle.find_class")):
        seen.append([event, repr(arguments)[:200]])
    elif event in ("open", "compile") and private in str(arguments[0]):
        seen.append([event, private])
sys.addaudithook(audit)

import contextlib, io
from pathlib import Path
from propdesk.cli.app import run_command
from propdesk.system import start_qt
application = start_qt(on_screen=False)
outcomes = []
for command in commands:
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(out):
        outcomes.append([run_command(command), out.getvalue()])

from PySide6.QtCore import QTimer
from propdesk.ui.shell.launch import run_window
def leave():
    for window in application.topLevelWidgets():
        if hasattr(window, "document") and window.document.path and not window.runner.busy:
            outcomes.append([0, window.document.portfolio.name])
            window.close()
            application.quit()
timer = QTimer(interval=200, timeout=leave)
timer.start()
run_window(application, Path(portfolio))
print(json.dumps([seen, outcomes]))
"""


def active_workbook(path, address, private):
    """With a formula, links, a macro project and a web query, none of which may be followed."""
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Property", "Rent", "Yield", "Tenant"])
        sheet.write_url(1, 0, address, string="Alpha")
        sheet.write_formula(1, 1, "=1+1", None, 700)
        sheet.write_formula(1, 2, f'=WEBSERVICE("{address}")', None, 0.07)
        sheet.write_formula(1, 3, f"='[{private}]S'!A1", None, "Saved")
    link = f'<Relationship Id="x" Type="{LINK}/externalLinkPath" Target="{address}" '
    parts = parts_of(path.read_bytes())
    links = parts["xl/_rels/workbook.xml.rels"].decode()
    parts["xl/_rels/workbook.xml.rels"] = links.replace("</R", link + 'TargetMode="External"/></R')
    parts["xl/vbaProject.bin"] = b"Sub Auto_Open()"
    parts["xl/connections.xml"] = f'<connection refreshOnLoad="1"><webPr url="{address}"/>'
    path.write_bytes(zipped(parts))


def commands_for(folder, address, private):
    fund, out = str(folder / "fund.propdesk"), str(folder / "out")
    markup = f'<img src="{address}"><img src="{private}">{{{{ open("{private}") }}}}'
    portfolio = full_portfolio()
    first, *rest = portfolio.properties
    save_portfolio(
        portfolio.replace(name=markup, properties=[first.replace(name=markup), *rest]), fund
    )
    active_workbook(folder / "active.xlsm", address, private)
    entities = f'<!DOCTYPE a [<!ENTITY a SYSTEM "{address}"><!ENTITY b SYSTEM "{private}">]>'
    (folder / "entities.xlsx").write_bytes(raw_xlsx(prolog=entities, text="&a;&b;"))
    (folder / "code.csv").write_text(f"Property,Rent,Yield\nA,=open('{private}').read(),5%")
    day = ["--date", "2026-12-31", "-o", f"{out}.propdesk"]
    return [
        *(["import", str(folder / n), *day] for n in ("entities.xlsx", "code.csv", "active.xlsm")),
        ["value", f"{out}.propdesk", "--json"],
        *([study.key, fund] for study in STUDIES),
        ["series", str(SAMPLES / "indices.csv")],
        ["example", "-o", f"{out}-example.propdesk"],
        ["template", "-o", f"{out}-blank.xlsx"],
        ["roll-forward", fund, "--date", "2027-12-31", "-o", f"{out}-later.propdesk"],
        ["report", fund, "--section", "overview", "-o", f"{out}.pdf"],
        ["report", fund, "--section", "overview", "-o", f"{out}.xlsx"],
        ["export", fund, "-o", f"{out}-tables.xlsx"],
    ]


def test_no_command_and_no_window_reaches_out(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path))
    private = tmp_path / "private.txt"
    private.write_text("Not for the portfolio")
    with socket.create_server(("127.0.0.1", 0)) as server:
        commands = commands_for(tmp_path, f"http://127.0.0.1:{server.getsockname()[1]}/", private)
        order = json.dumps([commands, str(tmp_path / "fund.propdesk"), private.name])
        [(seen, outcomes)] = confined(WATCHED, order, megabytes=4000)
        assert select.select([server], [], [], 0)[0] == []
    assert seen == []
    every = {each.name or each.callback.__name__ for each in all_commands().registered_commands}
    assert {each.replace("_", "-") for each in every} == {each[0] for each in commands}
    assert [status for status, _ in outcomes] == [2, 2] + [0] * (len(commands) - 1), outcomes[-8:]
    assert "is damaged" in outcomes[0][1]
    assert "is not a number" in outcomes[1][1]
    # The saved 700, where the formula would give 2.
    assert json.loads(outcomes[3][1])["assets"]["value"] == pytest.approx(10_000)
    assert outcomes[-1][1].startswith("<img")
