import re
from dataclasses import replace

import numpy as np
import pdfplumber
import pypdfium2
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtGui import QPageRanges

from propdesk.charts.plot_items import draw
from propdesk.charts.style import LIGHT, PAPER
from propdesk.notes import Note, NoteKind
from propdesk.portfolio import InputError, Lease
from propdesk.report.pdf.pagination import lay_out
from propdesk.report.pdf.pieces import Piece, paginate
from propdesk.report.pdf.printing import write_pdf
from propdesk.report.pdf.type_setting import Face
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
from propdesk.studies.shared.indices.history import SIMULATED
from propdesk.text.formats import Formats
from propdesk.text.kinds import Kind
from tests.builders import building, holding, loan, three_properties


@pytest.fixture
def pages(qapp, tmp_path):
    """The text of each page, once it is sure that none leaves the margins or is tiny."""

    def write(dossier):
        write_pdf(lay_out(dossier), tmp_path / "report.pdf")
        texts = []
        for page in pypdfium2.PdfDocument(tmp_path / "report.pdf"):
            text, (width, height) = page.get_textpage(), page.get_size()
            for at in range(text.count_rects()):
                left, bottom, right, top = text.get_rect(at)
                assert 42 < left < right < width - 42
                assert 28 < bottom < top < height - 28
            texts.append(" ".join(text.get_text_range().split()))
        return texts

    return write


def with_section(dossier, *results):
    sections = [Section(f"Topic {n}", result, "Group") for n, result in enumerate(results, 1)]
    return replace(dossier(holding(), "value"), sections=sections, appendix=[])


def test_the_contents_and_findings_point_to_the_right_pages(dossier, pages, tmp_path):
    portfolio = three_properties().replace(made_up=True)
    made = dossier(portfolio, "overview", "value", "value-and-yield", "tails", sheets=True)
    cover, contents, findings, *_ = texts = pages(made)
    assert "Made-up example data" in cover
    assert "Tails is left out. " in contents
    numbered = [*enumerate(made.sections, 1), *zip("ABCD", made.appendix, strict=True)]
    for number, section in numbered:
        page = int(re.search(rf"{number} {section.title} (\d+)", contents)[1])
        finding = " ".join(section.result.finding.split())
        assert f"{number} {section.title}" in texts[page - 1]
        assert finding in texts[page - 1]
        assert section in made.appendix or f"{finding} p. {page}" in findings
    index = int(re.search(r"Property sheets (\d+)", contents)[1])
    assert f"A {index + 1} B {index + 2} C {index + 3}" in texts[index - 1]
    assert "worth 1,500,000" in texts[index + 2]
    for number, text in enumerate(texts[1:], 2):
        assert f"Made-up example data Page {number} of {len(texts)}" in text
    assert not set("".join(texts)) & set("ﬀﬁﬂﬃﬄ")
    with pdfplumber.open(tmp_path / "report.pdf") as pdf:
        assert not pdf.pages[3].images
        assert pdf.pages[3].rects


@pytest.mark.parametrize(("paper", "points"), [("A4", (595, 842)), ("Letter", (612, 792))])
def test_the_paper_is_the_chosen_one(dossier, pages, tmp_path, paper, points):
    pages(dossier(holding(), "value", paper=paper))
    with pdfplumber.open(tmp_path / "report.pdf") as pdf:
        assert {(round(page.width), round(page.height)) for page in pdf.pages} == {points}


@pytest.mark.parametrize("count", [25, 70])
def test_the_findings_take_one_page_however_many_there_are(qapp, dossier, count):
    made = with_section(dossier, *[StudyResult("A long finding. " * 30)] * count)
    assert [title for title, _ in lay_out(made).pages].count("Summary of findings") == 1


def test_a_wide_table_is_split_and_keeps_every_figure_legible(dossier, pages, tmp_path):
    heads = [Column("", "Line"), *(Column("", str(y), Kind.MONEY) for y in range(2027, 2057))]
    row = ["Net rent", *(9e9 + year for year in range(30))]
    made = with_section(dossier, StudyResult("Wide.", tables=[Table("", "Years", heads, [row])]))
    text = pages(made)[3]
    assert all(f"{value:,.0f}" in text for value in row[1:])
    assert text.count("Net rent") == text.count("Years (part ") > 3
    with pdfplumber.open(tmp_path / "report.pdf") as pdf:
        assert min(char["size"] for char in pdf.pages[3].chars) >= 6.7


def test_long_tables_repeat_their_headings_or_say_that_they_are_cut(dossier, pages):
    names = [f"<b>No.{n}</b> " + "Long name " * (n % 9) for n in range(70)]
    many = holding(*(building(Lease(rent=9.87e9), name=name, yield_=0.05) for name in names))
    whole, cut = (
        pages(replace(dossier(many, "value", long_tables=each), appendix=[]))
        for each in (True, False)
    )
    assert "<b>No.69</b>" in " ".join(whole)
    assert all("Property" in text for text in whole if "<b>No." in text)
    assert sum(", continued" in text for text in whole) > 1
    assert "the first 25 of 70 rows, and the total of all" in " ".join(cut)
    assert "<b>No.69</b>" not in " ".join(cut)
    assert "13,818,000,000,000" in cut[-1]


def test_a_sheet_is_one_page_whatever_it_holds(dossier, pages):
    leases = [Lease(tenant="W" * 500, unit="M " * 200, rent=1e12)] * 80
    loans = [loan(f"{n} " + "Loan " * 90, ["X" * 500]) for n in range(30)]
    portfolio = holding(building(*leases, name="X" * 500, yield_=0.05), *loans)
    made = replace(dossier(portfolio, "tails", sheets=True, title="W" * 500), appendix=[])
    *_, index, sheet = pages(made)
    assert "XXX" in index
    assert "Leases" not in index
    assert " of 80 rows" in sheet
    assert " of 30 rows" in sheet


def test_incomplete_and_simulated_figures_are_labelled(dossier, pages):
    mixed = holding(building(Lease(rent=1), yield_=0.05), building(Lease(rent=1), name="Odd"))
    made = dossier(mixed, "value", sheets=True)
    simulated = Section(
        "Betas", StudyResult("It is 1.", notes=[Note(NoteKind.SIMULATED, SIMULATED)])
    )
    cover, _, findings, section, *rest = pages(replace(made, sections=[simulated]))
    assert "leave out 1 property that could not be valued (Odd)" in cover
    assert "On simulated series: It is 1." in findings
    assert SIMULATED in section
    assert "Includes simulated series · Incomplete" in section
    assert "It cannot be valued yet." in rest[2]


def test_a_cancelled_or_impossible_report_leaves_the_earlier_file(qapp, dossier, tmp_path):
    layout, path = lay_out(dossier(holding(), "value")), tmp_path / "report.pdf"
    path.write_text("earlier")

    def cancel(done):
        if done > 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_pdf(layout, path, cancel)
    with pytest.raises(InputError, match="The report ends at page"):
        write_pdf(layout, path, ranges=QPageRanges.fromString("90-99"))
    assert [each.read_text() for each in tmp_path.iterdir()] == ["earlier"]


@given(st.lists(st.tuples(st.integers(1, 45), st.booleans()), min_size=1, max_size=25))
def test_no_page_overflows_and_no_heading_ends_one(shapes):
    pieces = []
    for height, headed in shapes:
        pieces += [Piece(10, print, 4, keep_with_next=True)] * headed + [Piece(height, print, 3)]
    laid = paginate(pieces, 100)
    assert [piece for page in laid for _, piece in page] == pieces
    for *_, (y, last) in laid:
        assert y + last.height <= 100
        assert not last.keep_with_next


@given(text=st.text("Wi 7\n", max_size=80), room=st.integers(20, 200))
def test_wrapping_loses_nothing_and_fits(qapp, text, room):
    lines = Face(10).wrap(text, room)
    assert "".join("".join(lines).split()) == "".join(text.split())
    assert all(Face(10).width(line) <= room for line in lines)


def test_on_paper_no_two_series_differ_by_colour_alone(qapp):
    x, axis = np.arange(5.0), Axis("", Kind.NUMBER)
    styles = ["solid"] * 4 + ["points"] * 3 + ["dashed"] * 2
    lines = LineChart("", axis, axis, [Line(str(n), x, x + n, s) for n, s in enumerate(styles)])
    bars = BarChart("", "", ["A"], axis, [Bars(str(n), [1.0]) for n in range(7)])
    for chart in (lines, bars):
        keys = draw(chart, PAPER, Formats()).keys
        assert len({(key.style, key.mark) for key in keys}) == len(keys)
        assert not any(key.mark for key in draw(chart, LIGHT, Formats()).keys)
    assert len(draw(bars, PAPER, Formats()).hatched) == 6
