import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from propdesk.importing.files.cells import as_written, tidy_text
from propdesk.importing.files.delimited import read_delimited
from propdesk.portfolio import InputError
from propdesk.text.formulas import unguarded
from tests.importing.files.sheets import sheet
from tests.importing.helpers import as_text


@pytest.mark.parametrize(
    ("text", "delimiter"),
    [
        ("Property;Rent\nA;80,5", ";"),
        ("Mieterliste, Stand 31.12.2025\nBerlin, Mitte\nObjekt;Miete\nA;80,5\nB;70,5", ";"),
        ("Objekt;Miete, netto;Fläche\nA;80,5;1,5\nB;70,5;2,5", ";"),
        ("80,5;1,5\n70,5;2,5", ";"),
        ("One, two, three\n" * 8 + "Date;Index\n2024;1\n2025;2\n2026;3", ";"),
        ("Name;Rent\nSmith, John, Jr;1\nLee, Ann, Dr;2", ";"),
        ("Property,Rent,Steps\n" + "A,1,2027:2;2028:3;2029:4;2030:5;2031:6\n" * 5, ","),
        ("Property,Tenant\nA,B|C|D\nE,F|G|H", ","),
        ("Property, Rent, Note\nA, 1, new; signed\nB, 2, old", ","),
        ("Property,\tRent,\tYield\nA,\t1,\t5\nB,\t2,\t6", ","),
        ("Unit,Rent\n\t007,1\n\t008,2", ","),
        ("Loan,Balance\n1,100,,x\n2,200,,y", ","),
        ('"Property","Note"\n"A","a;b;c"\n"B","d;e;f"', ","),
        ("Property|Rent\nA|1,200,000\nB|1,300,000", "|"),
        ("Property\tRent\nA, B, C\t1,200\nD, E, F\t1,300", "\t"),
        ("freq,unit,geo\\TIME\t2025\nA,PC,DE\t1.5\nA,PC,FR\t2.5", "\t"),
    ],
)
def test_the_delimiter_is_the_sign_that_leaves_whole_cells(text, delimiter):
    assert sheet(text).delimiter == delimiter


@pytest.mark.parametrize("periods", [540, 16_000])
def test_commas_in_the_key_of_long_rows_are_no_delimiter(periods):
    rows = [["freq,rate,geo\\TIME_PERIOD", *(f"{1980 + at // 12}-01 " for at in range(periods))]]
    rows += [
        [f"M,RT,C{row}", *(f"{2 + at / 1000:.3f} " for at in range(periods))] for row in range(22)
    ]
    read = sheet(as_text(rows, "\t"))
    assert [len(row) for row in read.rows] == [periods + 1] * 23
    assert read.rows[1][:2] == ["M,RT,C0", "2.000"]


SIGNS = "a1 '=\"\t\n,;é\u0301\u00a0\u200e\x7f"


@settings(max_examples=1500)
@given(cell=st.text(SIGNS, max_size=4), at=st.integers(0, 5), delimiter=st.sampled_from(",;\t "))
def test_a_cell_is_tidied_wherever_it_stands(cell, at, delimiter):
    cells = ["x"] * 6
    cells[at] = cell
    text = as_text([[*cells[:3]], [*cells[3:]]], delimiter)
    raw = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != " ")
    expected = [[tidy_text(each, unguarded) for each in row] for row in raw]
    if "\n" in cell and cell.count(delimiter) >= 3:
        return
    read = read_delimited(f"sep={delimiter}\n{text}", "t").rows
    assert read == expected
    assert [list(map(as_written, r)) for r in read] == [list(map(as_written, r)) for r in expected]


def test_an_untidy_cell_or_an_open_quotation_far_down_is_found():
    many = "Property,Rent\n" + "A,1\n" * 5000
    assert sheet(many + "B\u00a0 C ,2").rows[-1] == ["B C", "2"]
    with pytest.raises(InputError, match="row 5002: a quotation mark is opened"):
        sheet(many + '"B,2\nC,3\nD,4\n')
