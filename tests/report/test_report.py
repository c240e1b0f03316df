import pdfplumber
import pytest

from propdesk.portfolio import Lease
from propdesk.report.pieces import Piece, paginate
from propdesk.report.printing import write_pdf
from propdesk.studies.dossier import compile_dossier
from tests.builders import building, context, holding
from tests.pdfs import pdf_text


@pytest.fixture
def report(qapp, tmp_path):
    def write(portfolio):
        write_pdf(compile_dossier(context(portfolio)), tmp_path / "report.pdf")
        return tmp_path / "report.pdf"

    return write


def test_charts_are_vectors_and_every_page_is_numbered_and_labelled(report, example):
    with pdfplumber.open(report(example)) as pdf:
        assert not any(page.images for page in pdf.pages)
        assert any(len(curve["pts"]) > 50 for page in pdf.pages for curve in page.curves)
        for number, page in enumerate(pdf.pages, 1):
            assert f"Made-up example data Page {number} of {len(pdf.pages)}" in page.extract_text()


def test_the_report_says_what_the_studies_say(report, example):
    text = pdf_text(report(example))
    for _, result in compile_dossier(context(example)).sections:
        assert " ".join(result.finding.split()) in text
        assert all(table.title in text for table in result.tables)


def test_long_tables_repeat_their_headings_and_nothing_leaves_the_page(report):
    names = [f"<b>No. {n}</b> " + "Long name " * (n % 9) for n in range(70)]
    many = [building(Lease(rent=9.87e9), name=name, yield_=0.05) for name in names]
    with pdfplumber.open(report(holding(*many))) as pdf:
        texts = [page.extract_text() for page in pdf.pages]
        assert all(
            c["x0"] > 40 and c["x1"] < page.width - 40 for page in pdf.pages for c in page.chars
        )
    assert "<b>No. 69</b>" in " ".join(texts)
    assert all("DV01" in text for text in texts if text.count("197,400,000,000") > 2)


def test_an_empty_or_incomplete_portfolio_says_so(report):
    assert "There are no properties yet" in pdf_text(report(holding()))
    mixed = holding(building(Lease(rent=1), yield_=0.05), building(Lease(rent=1), name="Odd"))
    assert "leave out 1 property that could not be valued (Odd)" in pdf_text(report(mixed))


def test_a_heading_moves_to_the_next_page_with_what_it_heads():
    text, heading, chart = Piece(60, print), Piece(10, print, keep_with_next=True), Piece(50, print)
    assert paginate([text, heading, chart], 100) == [[(0, text)], [(0, heading), (10, chart)]]


def test_words_can_be_found_since_no_letters_are_joined(report, example):
    with pdfplumber.open(report(example.replace(assumptions={"lead": "effective"}))) as pdf:
        letters = "".join(char["text"] for page in pdf.pages for char in page.chars)
    assert "Office" in letters
    assert not set(letters) & set("ﬀﬁﬂﬃﬄ")
