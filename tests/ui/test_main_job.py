"""From a rent roll to a printed report, through the real widgets."""

from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtWidgets import QApplication, QLineEdit, QWizard

from propdesk.portfolio import load_portfolio
from propdesk.portfolio.edits import Target
from propdesk.ui.results.result_view import ResultView
from tests import government_leases
from tests.builders import ROOT, three_properties
from tests.pdfs import pdf_text
from tests.ui.desk import CTRL, Key, card, file_named, message

ROLL = """Rent roll;;;;;
Building;Passing rent;ERV;Expiry;Cap rate;Method
A;80.000,00 €;100.000,00 €;30.06.2029;7,0;
B;120.000,00 €;100.000,00 €;31.12.2033;8,0;
C;90.000,00 €;;;6,0;capitalisation
Total;290.000,00 €;;;;
"""
LOANS = """Loan\tProperty\tBalance\tRate\tMaturity\tAmortisation\tPayments per year\tMarket rate
Loan A\tA\t800000\t5%\t2036-12-31\t25\t12\t6%
Loan B\tB\t500000\t4.5%\t2031-12-31\t\t4\t5.5%
"""


def set_date(desk, wizard):
    desk.type(wizard.source.details.editors["valuation_date"].widget, "31/12/2026")


def test_import_edit_undo_save_reopen_and_print(open_desk, tmp_path):
    desk = open_desk()
    (tmp_path / "fund.csv").write_text(ROLL, encoding="cp1252")

    def import_roll(wizard):
        desk.click(wizard.source.browse)
        set_date(desk, wizard)
        desk.finish(wizard)

    start = desk.window.welcome.buttons[1][0].click
    desk.do(start, import_roll, file_named(tmp_path / "fund.csv"))
    assert desk.panel("assets", "value") == "4,238,237"
    assert (desk.portfolio.name, desk.portfolio.currency) == ("fund", "EUR")

    QApplication.clipboard().setText(LOANS)
    desk.do("import paste", desk.finish)
    shown = [desk.panel("equity", column) for column in ("value", "duration", "convexity")]
    assert shown == ["3,013,666", "17.94", "581.86"]
    assert desk.window.document.history.count() == 2

    desk.pick(Target("property", "p3"))
    desk.type(desk.window.editor.property_page.forms[0].editors["yield_"].widget, "5")
    assert desk.panel("assets", "value") == "4,538,237"
    desk.press(Key.Key_Z, CTRL)
    assert desk.panel("assets", "value") == "4,238,237"
    desk.press(Key.Key_Y, CTRL)
    assert desk.window.isWindowModified()

    desk.do("save", file_named(tmp_path / "fund"))
    assert not desk.window.isWindowModified()
    again = open_desk()
    assert again.window.welcome.recent.item(0).text() == "fund.propdesk"
    again.do("open", file_named(tmp_path / "fund.propdesk"))
    assert again.portfolio == desk.portfolio

    def print_to_file(dialog):
        assert isinstance(dialog, QPrintDialog)
        dialog.findChild(QLineEdit, "filename").setText(str(tmp_path / "printed.pdf"))
        dialog.accept()

    def look_at_preview(dialog):
        assert len(dialog.pages.report.pages) > 1
        dialog.reject()

    again.do("print", print_to_file)
    again.do("preview", look_at_preview)
    again.do("pdf", file_named(tmp_path / "report"))
    for name in ("printed.pdf", "report.pdf"):
        assert "3,313,666" in pdf_text(tmp_path / name)


def test_a_property_managers_export_goes_from_the_file_dialog_to_a_printed_report(
    open_desk, tmp_path
):
    desk = open_desk()

    def import_export(wizard):
        desk.click(wizard.source.browse)
        desk.forward(wizard)
        desk.tick(card(wizard, "Rent").choices["month"])
        [box] = wizard.questions.yields.boxes.values()
        desk.type(box, "6")
        desk.forward(wizard)
        assert wizard.reconciliation.figures.pairs()["Rent in place, a year"] == "63,600"
        assert "agrees" in wizard.reconciliation.verdict.text()
        desk.forward(wizard)

    export = ROOT / "tests/samples/rent_rolls/02_name_is_the_resident.csv"
    desk.do(desk.window.welcome.buttons[1][0].click, import_export, file_named(export))
    value = desk.panel("assets", "value")
    # Between the rents in place and the market rents with the pet fees, each at 6%.
    assert 63_600 / 0.06 < int(value.replace(",", "")) < 90_600 / 0.06

    def print_to_file(dialog):
        dialog.findChild(QLineEdit, "filename").setText(str(tmp_path / "printed.pdf"))
        dialog.accept()

    desk.do("print", print_to_file)
    printed = pdf_text(tmp_path / "printed.pdf")
    assert value in printed
    assert "Quillwort Court Apartments" in printed


def import_at_7_percent_with_a_void(desk, table):
    def answer(wizard):
        desk.settle()
        set_date(desk, wizard)
        desk.forward(wizard)
        assert not wizard.button(QWizard.WizardButton.NextButton).isEnabled()
        desk.click(wizard.fill)
        desk.finish(wizard)

    def fill(dialog):
        desk.type(dialog.boxes["Yield"], "7", then=None)
        desk.type(dialog.boxes["Void (months)"], "12")

    desk.do(lambda: desk.window.files.open(table), answer, fill)


def test_the_gsa_leases_in_the_window(open_desk, gsa_leases):
    desk = open_desk()
    import_at_7_percent_with_a_void(desk, gsa_leases)
    assert desk.window.findChild(ResultView).isVisible()
    assert (desk.panel("assets", "value"), desk.panel("assets", "duration")) == (
        "322,897,996",
        "14.74",
    )
    assert "1 lease (CT3457: LCT04895) expired" in desk.tab("overview").view.notes.text()


def test_made_up_leases_in_the_gsas_layout_need_no_mapping(open_desk, tmp_path):
    (tmp_path / "gsa.tsv").write_text(government_leases.TABLE)
    desk = open_desk()
    import_at_7_percent_with_a_void(desk, tmp_path / "gsa.tsv")
    assert desk.panel("assets", "value") == f"{government_leases.value(0.07):,.0f}"
    assert "1 lease (ZZ0030: LZZ4) expired" in desk.tab("overview").view.notes.text()


def test_problems_are_settled_in_the_wizard(open_desk):
    desk = open_desk()
    QApplication.clipboard().setText(
        "Ref\tRent\tLease end\tYield\nA\tten\t01/02/2030\t5%\nB\t?\t\t5%"
    )

    def answer(wizard):
        desk.forward(wizard)
        desk.choose(card(wizard, "Property").column, "A: Ref")
        # Two cells have one cause, and so are one question.
        assert wizard.questions.verdict.text() == "2 questions to answer."
        rents = card(wizard, "Rent").cells.lines
        assert list(rents) == [2, 3]
        desk.type(rents[2].value, "10")
        desk.tick(card(wizard, "Lease end").choices["mdy"])
        desk.click(rents[3].skip)
        desk.finish(wizard)

    desk.do("import paste", answer)
    [subject] = desk.portfolio.properties
    assert (subject.leases[0].rent, str(subject.leases[0].end)) == (10, "2030-01-02")


def test_an_update_shows_its_changes_asks_about_the_vanished_and_is_one_step(open_desk):
    desk = open_desk(three_properties())
    QApplication.clipboard().setText("Property\tRent\nA\t85000\nB\t120000")

    def answer(wizard):
        desk.forward(wizard)
        page = wizard.currentPage()
        assert page is wizard.changes
        assert page.changes.source.table.rows == [("A: Lease 1", "Rent", "80,000", "85,000")]
        assert page.vanished.source.table.rows == [("C: Lease 1", 90_000, "Keep")]
        assert desk.portfolio == three_properties()
        desk.click(page.fates["remove"])
        desk.finish(wizard)

    desk.do("import paste", answer)
    assert [each.leases[0].rent for each in desk.portfolio.properties] == [85_000, 120_000]
    desk.do("undo")
    assert desk.portfolio == three_properties()


def test_real_data_is_not_mixed_into_the_example_unasked(open_desk):
    desk = open_desk()
    desk.do("example")
    assert "Made-up" in desk.window.panel.warning.text()
    QApplication.clipboard().setText("Property\tRent\tYield\nMine\t10\t5%")
    desk.do("import paste", message("made-up example", "Yes"), desk.finish)
    assert ([each.name for each in desk.portfolio.properties], desk.portfolio.made_up) == (
        ["Mine"],
        False,
    )


def test_loans_and_dropped_files_are_not_mixed_into_the_example_unasked(open_desk):
    desk = open_desk()
    desk.do("example")
    example = desk.portfolio
    desk.do("import loans", message("made-up example", "Cancel"))
    assert desk.portfolio is example
    tape = ROOT / "tests/samples/rent_rolls/05_loans_k_in_heading.csv"
    desk.do(lambda: desk.drop(desk.window, tape), message("made-up example", "Yes"), desk.finish)
    assert (len(desk.portfolio.loans), desk.portfolio.properties) == (5, ())
    assert not desk.portfolio.made_up


def test_a_refused_file_leaves_the_open_portfolio(open_desk, tmp_path):
    desk = open_desk(three_properties())
    (tmp_path / "new.propdesk").write_text('{"format": "propdesk", "version": 99}')
    desk.do("open", file_named(tmp_path / "new.propdesk"), message("newer propdesk"))
    assert desk.portfolio == three_properties()


def test_closing_asks_and_saves_what_is_still_being_typed(open_desk, tmp_path):
    desk = open_desk(three_properties())
    desk.type(desk.window.editor.form("portfolio").editors["name"].widget, "Typed", then=None)
    desk.do(desk.window.close, message("Save the changes", "Cancel"))
    assert desk.window.isVisible()
    desk.do("save", file_named(tmp_path / "x.propdesk"))
    assert load_portfolio(tmp_path / "x.propdesk").name == "Typed"
