from pathlib import Path
from zipfile import ZipFile

import pdfplumber
import pytest
from PySide6.QtGui import QImage

from propdesk.portfolio import load_portfolio, save_portfolio
from tests.builders import three_properties


@pytest.fixture(autouse=True)
def fund(cli):
    save_portfolio(three_properties(), "f.propdesk")


def test_saved_options_give_the_same_report_without_the_logos_file(cli):
    image = QImage(3000, 600, QImage.Format.Format_RGB32)
    image.fill("navy")
    image.save("logo.jpg")
    flags = "--section value --property c --paper letter --title '<b>Q4</b>' --logo logo.jpg"
    cli.ok(f"report f.propdesk -o first.xlsx {flags}")
    assert not load_portfolio("f.propdesk").settings
    cli.ok(f"report f.propdesk -o first.xlsx {flags} --save")
    Path("logo.jpg").unlink()
    assert "covers 1 of" in cli.json("report f.propdesk -o again.pdf")["notes"][0]
    with pdfplumber.open("again.pdf") as pdf:
        cover = pdf.pages[0]
        assert (cover.width, cover.images[0]["srcsize"]) == (612, (900, 180))
        assert "<b>Q4</b>" in cover.extract_text()
        assert "1 property is 1,500,000.00" in pdf.pages[2].extract_text()
    with ZipFile("first.xlsx") as book:
        assert "xl/media/image1.png" in book.namelist()
    notes = cli.json("report f.propdesk -o all.xlsx --all-properties --no-logo")["notes"]
    assert [note.partition(":")[0] for note in notes] == ["Not chosen for this report"]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("report f.propdesk -o r.doc", "End the name with .pdf or .xlsx"),
        ("report f.propdesk -o r.pdf --section nope", '--section "nope" is not an analysis'),
        ("report f.propdesk -o r.pdf --property Z", 'Choose from "A", "B" and "C"'),
        ("report f.propdesk -o r.pdf --logo f.propdesk", "is not a picture"),
        ("report f.propdesk -o r.pdf --logo none.png", "does not exist"),
        ("report f.propdesk -o r.pdf --property A --all-properties", "contradict"),
        ("report f.propdesk -o no/r.xlsx --section value --save", "folder does not exist"),
        ("export f.propdesk -o r.xlsx --loans l.csv", "--loans is for CSV"),
        ("export f.propdesk -o r.csv --loans r.csv", "cannot hold both"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(cli, line, words):
    assert words in cli.refused(line)
    assert [each.name for each in Path().iterdir()] == ["f.propdesk"]


@pytest.mark.parametrize(
    ("out", "back"),
    [("r.xlsx", "r.xlsx --loans r.xlsx"), ("r.csv --loans l.csv", "r.csv --loans l.csv")],
)
def test_an_export_imports_to_the_same_values(cli, out, back):
    cli.ok(f"export f.propdesk -o {out}")
    cli.ok(f"import {back} --date 2026-12-31 -o back.propdesk")
    assert cli.json("value back.propdesk")["equity"] == cli.json("value f.propdesk")["equity"]


def test_a_csv_export_says_when_it_leaves_out_the_loans(cli):
    assert "The loans were not written" in cli.ok("export f.propdesk -o r.csv")
