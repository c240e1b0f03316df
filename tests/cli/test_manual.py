"""The manual's commands and examples, run as they stand."""

import csv
import re
import shutil
from pathlib import Path

import pytest

from propdesk import analytics
from propdesk.portfolio import save_portfolio
from tests.builders import ROOT, SAMPLES

PAGES = {
    path.name: path.read_text("utf-8") for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
}


def blocks(text, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def commands(text):
    lines = "".join(blocks(text, "sh")).replace("\\\n", " ")
    return re.findall(
        r"^(?:propdesk|\./run) (?!test|lint|lock|bench)(\w[^#\n]*)", lines, re.MULTILINE
    )


def write_table(name, series):
    with Path(name).open("w", newline="") as file:
        rows = zip(
            series[0].observations, *(each.observations.values() for each in series), strict=True
        )
        csv.writer(file).writerows([["Date", *(each.name for each in series)], *rows])


@pytest.mark.parametrize("page", sorted(name for name, text in PAGES.items() if commands(text)))
def test_the_manuals_commands_run(cli, example, page):
    shutil.copytree(SAMPLES, ".", dirs_exist_ok=True)
    for name in ("example.propdesk", "fund.propdesk"):
        save_portfolio(example, name)
    write_table("indices.csv", [each for each in example.series if each.sector])
    write_table("economy.csv", [each for each in example.series if each.frequency == "annual"])
    cli.ok("scenarios economy.csv --paths 200 -o set.csv")
    for command in commands(PAGES[page]):
        assert cli.ok(command)


def test_the_python_examples_print_what_they_say(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code = "".join(blocks(PAGES["api.md"], "python"))
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"  # (.*)", code)


def test_every_public_name_of_the_analytics_is_described():
    assert [name for name in analytics.__all__ if f"`{name}`" not in PAGES["api.md"]] == []
