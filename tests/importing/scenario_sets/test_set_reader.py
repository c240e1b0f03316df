import zipfile
from dataclasses import replace

import numpy as np
import pytest
import xlsxwriter
from hypothesis import example, given, settings
from hypothesis import strategies as st

from propdesk.exporting.scenario_export import write_set
from propdesk.importing.scenario_sets import set_reader
from propdesk.importing.scenario_sets.set_columns import SetHeading, read_heading, write_heading
from propdesk.importing.scenario_sets.set_reader import read_set
from propdesk.portfolio import InputError, Role
from propdesk.studies.shared.economy.scenario_set import ScenarioSet, Variable
from propdesk.studies.shared.economy.set_in_force import scenario_set, with_set
from tests.builders import context, holding

PLAIN = "Scenario,Year,Long rate\n1,0,0.05\n1,1,0.061\n2,0,0.05\n2,1,-0.004\n"
VALUES = [[0.05, 0.05], [0.061, -0.004]]


@pytest.fixture
def read(tmp_path):
    def of(text, encoding="utf-8"):
        (tmp_path / "set.csv").write_bytes(text.encode(encoding))
        return read_set(tmp_path / "set.csv")

    return of


def awkward_set():
    variables = (
        Variable("Price inflation", 0.02, Role.PRICE_INFLATION),
        Variable("=1+1", 0.01, Role.PRICE, "Shops; [high] 100%", "België"),
        Variable("Long rate", 0.03),
        Variable('\'@CPI, "all"', 0.1 + 0.2, Role.PRICE_INFLATION, country="DE", derived=True),
        Variable("Year", 0.0, Role.GDP_GROWTH),
        Variable("Wild (%)", 0.0),
    )
    values = np.random.default_rng(1).normal(0.02, 0.05, (6, 4, 5))
    values[5] *= 30
    values[0, 1, :2] = 1.2345678901234567e-7, 0.0
    return ScenarioSet(variables, values, np.empty((6, 0)), labels=("=A1", "b", "3", "4", "-5"))


@pytest.mark.parametrize("name", ["set.csv", "set.xlsx"])
def test_export_then_import_changes_nothing(tmp_path, name):
    before = awkward_set()
    write_set(tmp_path / name, before)
    after = scenario_set(context(with_set(holding(), read_set(tmp_path / name))))
    assert np.array_equal(after.values, before.values)
    assert after.labels == before.labels
    for old, new in zip(before.variables, after.variables, strict=True):
        assert (new if name == "set.xlsx" else replace(new, mean=old.mean)) == old


def test_names_stay_text_and_rates_are_fractions_shown_in_percent(tmp_path):
    write_set(tmp_path / "set.csv", awkward_set())
    write_set(tmp_path / "set.xlsx", awkward_set())
    lines = (tmp_path / "set.csv").read_text("utf-8-sig").splitlines()
    assert lines[0].startswith("Scenario,Year,Price inflation,'=1+1 [")
    assert lines[1].startswith("'=A1,0,")
    with zipfile.ZipFile(tmp_path / "set.xlsx") as book:
        assert not any(b"<f>" in book.read(each) for each in book.namelist())
        assert b'formatCode="0.00%"' in book.read("xl/styles.xml")


words = st.text("ab R=;:[]%()", max_size=12).map(lambda text: " ".join(text.split()))


@settings(max_examples=100, deadline=None, derandomize=True)
@given(words.filter(bool), st.sampled_from(Role), words, words, st.booleans())
@example("a [role: price]", Role.NONE, "", "", False)
def test_any_heading_reads_back_as_written(name, role, sector, country, derived):
    heading = SetHeading(name, role, sector, country, derived)
    assert read_heading(write_heading(heading)) == heading


@pytest.mark.parametrize(
    ("text", "role", "sector"),
    [
        ("GDP_GROWTH (real)", Role.GDP_GROWTH, ""),
        ("Office supply growth", Role.OFFICE_SUPPLY_GROWTH, ""),
        ("Office return", Role.PRICE, "Office"),
        ("Retail capital growth", Role.PRICE, "Retail"),
        ("Office rental value growth", Role.RENTAL_VALUE, "Office"),
        ("Office total return", Role.NONE, ""),
    ],
)
def test_headings_assign_roles(text, role, sector):
    assert read_heading(text) == SetHeading(text, role, sector)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (PLAIN, ""),
        (PLAIN.replace("1,0,", "1.0,0.0,"), ""),
        (PLAIN.replace(",", ";").replace(".", ","), "decimal comma"),
        (PLAIN.replace(",", "\t").replace("\n", "\t\t\r\n\r\n"), ""),
        (f"Stress set 2026\n\n{PLAIN}\nSource: the regulator\n", "row 9"),
        (f"{PLAIN}Mean,0,0.05\nMean,1,0.0285\n", "rows 6 and 7"),
        (PLAIN.replace("2,0,", "Scenario,Year,Long rate\n2,0,"), ""),
        ("year,LONG_RATE,path\n1,0.061,1\n1,-4e-3,2\n0,.05,2\n0,0.05,1", ""),
        (PLAIN.replace("rate", "rate,Remark").replace("61", "61,a peak"), '("Remark") is no'),
        (PLAIN.replace("\n", ",0.5\n").replace("rate,0.5", "rate,Weight"), '("Weight") is no'),
        (",Scenario,Year,Long rate\n0,1,0,.05\n1,1,1,.061\n2,2,0,.05\n3,2,1,-.004", "Column A"),
        ("Scenario,Year,Long rate\n1,0,5%\n,1,6.1%\n2,0,5 %\n,1,−0.4%", ""),
        ("Scenario,Year,Long rate\n1,2026,5\n1,2027,6.1\n2,2026,5\n2,2027,-0.4", "2026 is taken"),
        ("Scenario,Year,Long rate\n,,%\n1,0,5\n1,1,6.1\n2,0,5\n2,1,(0.4)", "as percent"),
    ],
)
def test_files_as_people_save_them(read, text, note):
    found = read(text, "utf-16")
    assert found.series[0].values.tolist() == VALUES
    assert (len(found.series), found.series[0].role, found.labels) == (1, Role.LONG_RATE, ())
    assert note in " ".join(found.notes) if note else not found.notes


def test_a_small_rate_under_a_percent_sign_follows_the_other_columns(read):
    found = read("Scenario,Year,Short rate (%),Long rate\n1,0,0.05,2\n1,1,0.02,3")
    assert found.series[0].values.tolist() == [[0.0005], [0.0002]]


def test_a_workbook_with_a_cover_sheet_and_percent_cells(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "set.xlsx") as book:
        book.add_worksheet("Cover").write(0, 0, "Read me")
        sheet = book.add_worksheet("Data")
        rows = [("Scenario", "Year", "Long rate (%)"), ("Max", 0, 0.05), ("Max", 1, 0.061)]
        for at, row in enumerate([*rows, ("Down", 0, 0.05), ("Down", 1, -0.004)], 2):
            sheet.write_row(at, 1, row)
    found = read_set(tmp_path / "set.xlsx")
    assert (found.series[0].values.tolist(), found.labels) == (VALUES, ("Max", "Down"))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("2,1,-0.004\n", "", "ragged: scenario 2, from row 4, lacks year 1"),
        ("1,1,0.061", "1,1,", 'row 3, "Long rate" in scenario 1, year 1: there is no value'),
        (",-0.004", "", 'row 5, "Long rate" in scenario 2, year 1: there is no value'),
        ("0.061", "0.061,0.02", "column D has values but no heading"),
        ("2,1,", "2,0,", "row 5: scenario 2 has year 0 twice"),
        ("1,1,", "1,1.5,", 'row 3, Year: "1.5" is not a whole year'),
        (",0,", ",2,", "no year 0"),
        ("0.061", "nan", '"nan" is not a rate'),
        ("0.061", "TRUE", '"TRUE" is not a rate'),
        ("0.061", "1_0", '"1_0" is not a rate'),
        ("0.061", "1e99", "too large"),
        ("0.061", '"0,061"', "does not fit the decimal point"),
        ("0.0", "0.3", "could be 0.35% or 35%. Add (%) or (fraction)"),
        ("0.0", "10", "like an index"),
        ("Long rate", "Long rate,long  RATE", 'two columns named "Long rate"'),
        ("Long rate", "X [role: wealth]", '"wealth" is not a role'),
        ("Long rate", "Probability", "must be equally likely"),
        ("Scenario", "Rent", "is not a scenario set"),
        (PLAIN, "Scenario,Year,Long rate", "no scenarios"),
    ],
)
def test_a_fault_is_named_with_its_place(read, old, new, words):
    with pytest.raises(InputError) as caught:
        read(PLAIN.replace(old, new))
    assert str(caught.value).startswith("set.csv")
    assert words in str(caught.value)


def test_a_lone_percentage_among_fractions_is_pointed_out(read):
    assert 'Check row 3, "Long rate"' in read(PLAIN.replace("0.061", "6.1")).notes[0]


def test_too_large_a_set_is_refused(read, monkeypatch):
    with pytest.raises(InputError, match="too large"):
        read(PLAIN + "," * 7_000_000)
    monkeypatch.setattr(set_reader, "MOST_IMPORTED", 3)
    with pytest.raises(InputError, match="too large"):
        read(PLAIN)


@pytest.mark.parametrize("name", ["set.csv", "set.xlsx"])
def test_a_cancelled_export_leaves_the_earlier_file(tmp_path, name):
    def cancel(done):
        if done > 0.5:
            raise KeyError

    (tmp_path / name).write_text("earlier")
    with pytest.raises(KeyError):
        write_set(tmp_path / name, awkward_set(), cancel)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["earlier"]
