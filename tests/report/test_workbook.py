import re
from dataclasses import replace
from datetime import date
from zipfile import ZipFile

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

from propdesk.portfolio import Lease
from propdesk.report.excel.workbook import write_workbook
from propdesk.report.excel.worksheets import write_table
from propdesk.report.section import Section
from propdesk.studies.results import (
    Axis,
    BarChart,
    Bars,
    Column,
    Line,
    LineChart,
    StudyResult,
    Table,
)
from propdesk.text.kinds import Kind
from tests.builders import building, holding, three_properties

TABLE = Table(
    "loans",
    "Loans: a/b",
    [Column("", "Loan"), Column("", "Rate", Kind.PERCENT), Column("", "Due", Kind.DATE)],
    [["=1+1", 0.0525, date(2031, 5, 31)], ["<b>x</b>", float("nan"), date(1850, 1, 2)]],
    ["All", 0.1 + 0.2, ""],
)


def cells(path, sheet):
    return CalamineWorkbook.from_path(path).get_sheet_by_name(sheet).to_python()


def parts(path, folder):
    with ZipFile(path) as archive:
        names = sorted(n for n in archive.namelist() if re.fullmatch(rf"xl/{folder}\d*\.xml", n))
        return [archive.read(name).decode() for name in names]


def test_a_table_has_real_numbers_dates_and_percent_formats(tmp_path):
    write_table(TABLE, path := tmp_path / "t.xlsx")
    assert cells(path, "Loans a b") == [
        ["Loan", "Rate", "Due"],
        ["=1+1", 0.0525, date(2031, 5, 31)],
        ["<b>x</b>", "n/a", "1850-01-02"],
        ["All", 0.1 + 0.2, ""],
    ]
    [sheet], [styles] = parts(path, "worksheets/sheet"), parts(path, "styles")
    style = int(re.search(r'<c r="B2" s="(\d+)"', sheet)[1])
    number = re.findall(r'<xf numFmtId="(\d+)"', styles.partition("<cellXfs")[2])[style]
    # 10 is the file format's own number for 0.00%.
    assert number == "10" or f'numFmtId="{number}" formatCode="0.00%"' in styles
    assert "<f>" not in sheet


@pytest.mark.parametrize(
    ("decimal", "line"), [(".", "'=1+1,0.0525,2031-05-31"), (",", "'=1+1;0,0525;2031-05-31")]
)
def test_a_table_as_csv_is_guarded_and_labelled(tmp_path, decimal, line):
    write_table(TABLE, tmp_path / "t.csv", decimal, "Made up.")
    lines = (tmp_path / "t.csv").read_text("utf-8-sig").splitlines()
    assert (lines[1], lines[-1]) == (line, "Note: Made up.")


def test_the_workbook_has_every_table_and_a_native_chart_for_each_chart(dossier, tmp_path):
    made = dossier(three_properties(), "overview", "value", "debt-and-equity", "cashflow")
    write_workbook(made, path := tmp_path / "r.xlsx")
    for section in (*made.sections, *made.appendix):
        rows = cells(path, section.title)
        firsts = [row[0] for row in rows]
        assert section.result.finding in firsts
        for table in section.result.tables:
            top = firsts.index(table.title) + 2
            for row, written in zip(table.rows, rows[top:], strict=False):
                assert ["n/a" if v != v or v is None else v for v in row] == written[: len(row)]
    assert len(parts(path, "charts/chart")) == sum(len(s.result.charts) for s in made.sections)
    assert 1_384_110.03 in [
        round(v, 2) for row in cells(path, "Valuation") for v in row if isinstance(v, float)
    ]


def test_names_stay_text_in_cells_sheet_names_and_charts(dossier, tmp_path):
    names = ["=1+1", "<b>x</b>", "Summary", "History", "'a/b'", "x" * 40, "x" * 41, "=Summary!A1"]
    portfolio = holding(*(building(Lease(rent=1), name=name, yield_=0.05) for name in names))
    made = dossier(portfolio, "value", sheets=True, title="=2+2")
    x, axis = np.arange(2.0), Axis("=Summary!B2", Kind.NUMBER)
    line = Line("=Summary!A1", x, x, "points", ["=1+1", "<b>x</b>"], labelled=True)
    result = StudyResult("=3+3", charts=[LineChart("=1+1", axis, axis, [line])])
    write_workbook(replace(made, sections=[Section("Odd", result)]), path := tmp_path / "r.xlsx")
    sheets = CalamineWorkbook.from_path(path).sheet_names[-len(names) :]
    assert sheets[:5] == ["=1+1", "<b>x< b>", "Summary (2)", "History (2)", "a b"]
    assert [cells(path, sheet)[0][0] for sheet in sheets] == names
    assert cells(path, "Summary")[0][0] == "=2+2"
    assert not any("<f>" in each for each in parts(path, "worksheets/sheet"))
    chart = parts(path, "charts/chart")[0]
    assert all(each.startswith("'Chart data'!") for each in re.findall("<c:f>(.*?)</c:f>", chart))
    assert {"=1+1", "=Summary!A1", "&lt;b&gt;x&lt;/b&gt;"} <= set(
        re.findall("<(?:c:v|a:t)>(.*?)<", chart)
    )


def test_a_floating_bar_keeps_its_ends_when_it_crosses_zero(dossier, tmp_path):
    bars = Bars("Step", [5.0, -8.0, -2.0], [1.0, 6.0, -2.0])
    result = StudyResult("", charts=[BarChart("T", "", "ABC", Axis("", Kind.MONEY), [bars])])
    made = replace(dossier(holding(), "value"), sections=[Section("Bridge", result)])
    write_workbook(made, tmp_path / "r.xlsx")
    steps = cells(tmp_path / "r.xlsx", "Chart data")[-3:]
    assert steps == [["A", 1, 5, 0], ["B", 0, 6, -2], ["C", -2, 0, -2]]
