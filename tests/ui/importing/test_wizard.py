"""What the user can change, answer and have remembered in the import wizard."""

import time
from datetime import date

import pytest
import xlsxwriter
from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import QApplication, QComboBox, QLabel, QLineEdit, QWizard

from propdesk.importing.findings import Question
from propdesk.importing.records.options import RowKind
from tests.builders import ROOT, three_properties
from tests.ui.desk import Key, card

ROLLS = ROOT / "tests/samples/rent_rolls"
TITLED = ROLLS / "02_name_is_the_resident.csv"
ROLL = """Property,Unit,Tenant,Annual rent,Mystery,Yield
Mill,1,Ash,10000,11000,5%
Mill,2,Birch,20000,22000,5%
Mill,3,Cedar,30000,33000,5%
"""
SHORT_OF_ITS_TOTAL = ROLL + "Total,,,50000,,\n"
RENT = "Rent in place, a year"
LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def desk(open_desk):
    return open_desk()


def activate(desk, wizard):
    """With no window manager, nothing gives the keyboard back when a list closes."""
    wizard.activateWindow()
    desk.qtbot.waitUntil(lambda: QApplication.activeWindow() is wizard)


def run(desk, table, steps, *dialogs):
    """Open the wizard on a file or on pasted text, take the steps, and import if still open."""

    def answer(wizard):
        desk.settle()
        activate(desk, wizard)
        steps(wizard)
        desk.finish(wizard)

    if isinstance(table, str):
        QApplication.clipboard().setText(table)
        desk.do("import paste", answer, *dialogs)
    else:
        desk.do(lambda: desk.window.files.open(table), answer, *dialogs)


def pick(desk, header, box, text):
    """Click a drop-down in one of the sheet's margins, and choose from it."""
    desk.qtbot.mouseClick(header.viewport(), LEFT, pos=box.center())
    [picker] = [each for each in header.findChildren(QComboBox) if each.isVisible()]
    desk.choose(picker, text)
    assert not picker.isVisible()


def rents(desk):
    return [lease.rent for each in desk.portfolio.properties for lease in each.leases]


def can_go_on(wizard):
    last, buttons = wizard.currentPage().isFinalPage(), QWizard.WizardButton
    return wizard.button(buttons.FinishButton if last else buttons.NextButton).isEnabled()


def give_yields(desk, wizard):
    for box in wizard.questions.yields.boxes.values():
        desk.type(box, "6")


def test_the_sheet_names_each_rows_kind_and_each_columns_field_and_period(desk):
    def steps(wizard):
        sheet = wizard.source.sheet
        kinds = [sheet.model.kind_words(at) for at in range(sheet.model.rowCount())]
        assert kinds == ["Title"] * 3 + ["Heading"] + ["Lease"] * 7 + ["Total"]
        assert sheet.legend.names[RowKind.RECORD].text() == "Lease (7)"
        colours = {
            sheet.model.index(at, 0).data(Qt.ItemDataRole.BackgroundRole).name()
            for at in (0, 3, 4, 11)
        }
        assert len(colours) == 4
        above = [sheet.model.headerData(at, Qt.Orientation.Horizontal) for at in (1, 4, 9, 10)]
        assert above == [
            "B Floor Plan: Not used",
            "E Name: Tenant",
            "J RENT: Rent, Period?",
            "K PETFEE: Charge: other income, A month",
        ]
        wizard.reject()

    run(desk, TITLED, steps)


def test_a_kind_a_field_and_a_period_are_changed_by_mouse(desk):
    def steps(wizard):
        sheet = wizard.source.sheet
        pick(desk, sheet.rows, sheet.rows.box(2), "Left out")
        pick(desk, sheet.columns, sheet.columns.box(4, 1), "Market rent")
        pick(desk, sheet.columns, sheet.columns.box(3, 2), "A quarter")
        assert (sheet.model.kind_words(2), sheet.model.roles[3].unit) == ("Left out", "quarter")
        pick(desk, sheet.columns, sheet.columns.box(4, 2), "A month")

    run(desk, ROLL, steps)
    [mill] = desk.portfolio.properties
    read = [(each.rent, each.market_rent) for each in mill.leases]
    assert read == [(40_000, 132_000), (120_000, 396_000)]


def test_they_are_changed_by_keyboard_for_all_the_selected_rows(desk):
    def steps(wizard):
        sheet, alt = wizard.source.sheet, Qt.KeyboardModifier.AltModifier

        def type_after(key, words):
            desk.press(key, alt)
            desk.qtbot.keyClick(QApplication.focusWidget(), Key.Key_Space)
            box = wizard.focusWidget()
            desk.qtbot.keyClicks(box.view(), words)
            desk.qtbot.keyClick(box.view(), Key.Key_Return)
            desk.settle()
            activate(desk, wizard)

        sheet.view.setFocus()
        desk.press(Key.Key_Down)
        desk.press(Key.Key_Down, Qt.KeyboardModifier.ShiftModifier)
        type_after(Key.Key_K, "Left")
        sheet.view.setFocus()
        for _ in range(4):
            desk.press(Key.Key_Right)
        type_after(Key.Key_C, "Rent")
        type_after(Key.Key_O, "A m")

    run(desk, ROLL, steps)
    assert rents(desk) == [132_000]


def test_escape_closes_a_list_and_changes_nothing(desk):
    def steps(wizard):
        header = wizard.source.sheet.rows
        desk.qtbot.mouseClick(header.viewport(), LEFT, pos=header.box(2).center())
        picker = header.findChild(QComboBox)
        desk.qtbot.keyClick(picker.view(), Key.Key_Down)
        desk.qtbot.keyClick(picker.view(), Key.Key_Escape)
        assert (picker.isVisible(), wizard.isVisible()) == (False, True)

    run(desk, ROLL, steps)
    assert rents(desk) == [10_000, 20_000, 30_000]


def test_a_workbooks_sheet_and_heading_row_can_be_chosen(desk, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "two.xlsx") as book:
        for name, rent in (("This year", 90_000), ("Last year", 80_000)):
            sheet = book.add_worksheet(name)
            for at, cells in enumerate([["Fund"], ["Property", "Rent", "Yield"], ["A", rent, 5]]):
                sheet.write_row(at, 0, cells)

    def steps(wizard):
        page = wizard.source
        desk.choose(page.sheet_name, "Last year")
        desk.type(page.heading_row, "3")
        assert "Rent" not in wizard.job.plan.reading.mapping.columns
        desk.type(page.heading_row, "2")

    run(desk, tmp_path / "two.xlsx", steps)
    assert rents(desk) == [80_000]


def test_a_column_can_be_made_a_charge_or_left_unused(desk):
    def steps(wizard):
        sheet = wizard.source.sheet
        pick(desk, sheet.columns, sheet.columns.box(4, 1), "Charge: other income")
        pick(desk, sheet.columns, sheet.columns.box(2, 1), "Not used")

    run(desk, ROLL, steps)
    [mill] = desk.portfolio.properties
    assert (mill.other_income, {each.tenant for each in mill.leases}) == (66_000, {""})


def test_a_terms_unit_is_changed_in_place(desk):
    def steps(wizard):
        sheet = wizard.source.sheet
        assert sheet.model.roles[4].unit_words == "Years"
        pick(desk, sheet.columns, sheet.columns.box(4, 2), "Months")

    run(desk, "Loan,Balance,Rate,Maturity,Amortisation\nL,900000,5%,2060-01-01,48\n", steps)
    assert desk.portfolio.loans[0].amortisation_years == 4


def test_a_new_portfolio_takes_the_titles_date_and_the_one_propertys_name(desk):
    def steps(wizard):
        page = wizard.source
        assert page.details.editors["valuation_date"].text() == "31/12/2025"
        assert page.date_origin.isVisible()
        desk.type(page.details.editors["valuation_date"].widget, "15/01/2026")
        assert (wizard.job.base.valuation_date.day, page.date_origin.isVisible()) == (15, False)
        desk.click(page.title_date)
        desk.forward(wizard)
        desk.tick(card(wizard, "Rent").choices["month"])
        give_yields(desk, wizard)

    run(desk, TITLED, steps)
    assert desk.portfolio.name == "Quillwort Court Apartments"
    assert desk.portfolio.valuation_date == date(2025, 12, 31)


def test_an_update_keeps_the_portfolios_date_and_name(open_desk):
    desk = open_desk(three_properties())

    def steps(wizard):
        assert wizard.job.base == three_properties()
        assert wizard.source.title_date.isVisible()
        wizard.reject()

    run(desk, TITLED, steps)


def test_a_file_dropped_on_the_wizard_replaces_its_table(desk, tmp_path):
    (tmp_path / "mill.csv").write_text(ROLL)
    (tmp_path / "empty.csv").write_text("")

    def steps(wizard):
        desk.forward(wizard)
        desk.drop(wizard, tmp_path / "empty.csv")
        assert "empty.csv is empty" in wizard.source.failure.text()
        assert not can_go_on(wizard)
        desk.drop(wizard, tmp_path / "mill.csv")
        desk.forward(wizard)
        assert wizard.currentPage() is wizard.reconciliation

    run(desk, TITLED, steps)
    assert (desk.portfolio.name, desk.portfolio.valuation_date) == ("Mill", date.today())


def test_an_answered_question_stays_and_can_be_changed(desk):
    def steps(wizard):
        desk.forward(wizard)
        periods = card(wizard, "Rent").choices
        give_yields(desk, wizard)
        assert not can_go_on(wizard)
        desk.tick(periods["year"])
        desk.forward(wizard)
        assert wizard.reconciliation.figures.pairs()[RENT] == "5,300"
        wizard.back()
        assert periods["year"].isChecked()
        desk.tick(periods["month"])

    run(desk, TITLED, steps)
    assert sum(rents(desk)) == 63_600


def test_the_questions_are_answered_by_keyboard_alone(desk):
    def steps(wizard):
        desk.forward(wizard)
        desk.press(Key.Key_Space)
        desk.press(Key.Key_Tab)
        desk.qtbot.keyClicks(QApplication.focusWidget(), "6")
        desk.press(Key.Key_Return)

    run(desk, TITLED, steps)
    assert (sum(rents(desk)), desk.portfolio.properties[0].yield_) == (63_600, 0.06)


def test_a_lone_answer_can_be_taken_back(desk):
    def steps(wizard):
        desk.forward(wizard)
        asked = card(wizard, "Rent")
        desk.tick(asked.choices["0"])
        assert can_go_on(wizard)
        desk.tick(asked.choices["0"])
        assert not can_go_on(wizard)
        desk.type(asked.cells.lines[3].value, "25000")

    run(desk, ROLL.replace("20000", ""), steps)
    assert rents(desk) == [10_000, 25_000, 30_000]


def test_each_sector_gets_its_own_yield_and_a_wrong_one_is_flagged(desk):
    def steps(wizard):
        desk.forward(wizard)
        yields = wizard.questions.yields
        assert (list(yields.boxes), wizard.questions.cards) == (["Office", "Retail"], {})
        desk.type(yields.boxes["Office"], "5.5")
        for wrong in ("high", "-3"):
            desk.type(yields.boxes["Retail"], wrong)
            assert yields.refusals["Retail"].text()
            assert not can_go_on(wizard)
        desk.type(yields.boxes["Retail"], "7", then=None)
        desk.qtbot.waitUntil(lambda: can_go_on(wizard))

    run(desk, "Property,Sector,Rent\nA,Office,90000\nB,Retail,80000\nC,Office,70000\n", steps)
    assert [each.yield_ for each in desk.portfolio.properties] == [0.055, 0.07, 0.055]


def test_properties_without_a_yield_can_be_imported_anyway(desk):
    def steps(wizard):
        desk.forward(wizard)
        assert [each.text() for each in wizard.questions.yields.names.values()] == [
            "All properties"
        ]
        assert not can_go_on(wizard)
        desk.tick(wizard.questions.anyway)

    run(desk, "Property,Rent\nA,90000\n", steps)
    assert desk.portfolio.properties[0].yield_ is None


def test_a_click_on_next_counts_though_it_ends_the_typing(desk):
    def steps(wizard):
        desk.type(wizard.source.details.editors["name"].widget, "Typed", then=None)
        desk.forward(wizard)
        assert wizard.currentPage() is wizard.reconciliation

    run(desk, ROLL, steps)
    assert desk.portfolio.name == "Typed"


def test_the_cells_of_one_cause_are_settled_one_by_one_or_all_at_once(desk):
    rows = "".join(f"P{n},50000,soon,5%\n" for n in range(8))

    def steps(wizard):
        desk.forward(wizard)
        cells = card(wizard, "Lease end").cells
        assert list(cells.lines) == [2, 3, 4, 5, 6]
        desk.click(cells.every.skip)
        desk.click(cells.every.undo)
        desk.type(cells.lines[2].value, "2040-06-30")
        assert 7 in cells.lines
        desk.click(cells.lines[3].skip)
        desk.click(cells.every.blank)

    run(desk, f"Property,Rent,Lease end,Yield\n{rows}Q,50000,2039-01-31,5%\n", steps)
    ends = {each.name: each.leases[0].end for each in desk.portfolio.properties}
    assert (ends["P0"], ends["P7"], "P1" in ends) == (date(2040, 6, 30), None, False)


def test_a_difference_from_a_total_stops_the_import_until_it_is_mended(desk):
    def steps(wizard):
        desk.forward(wizard)
        page, sheet = wizard.currentPage(), wizard.source.sheet
        assert page is wizard.reconciliation
        assert page.totals.source.table.rows[0][1:] == (50_000, 60_000, 10_000, "✗ Differs")
        assert not can_go_on(wizard)
        desk.click(page.mend)
        assert wizard.currentPage() is wizard.source
        assert [each.row() for each in sheet.view.selectionModel().selectedRows()] == [4]
        pick(desk, sheet.rows, sheet.rows.box(1), "Left out")
        desk.forward(wizard)
        assert page.totals.source.table.rows[0][-1] == "✓ Agrees"
        assert page.rows.pairs()["Left out"] == "row 2"

    run(desk, SHORT_OF_ITS_TOTAL, steps)
    assert rents(desk) == [20_000, 30_000]


def test_a_difference_can_be_accepted_but_not_for_another_reading(desk):
    def steps(wizard):
        desk.forward(wizard)
        page, sheet = wizard.reconciliation, wizard.source.sheet
        desk.tick(page.accept)
        assert can_go_on(wizard)
        wizard.back()
        pick(desk, sheet.rows, sheet.rows.box(2), "Left out")
        desk.forward(wizard)
        assert (page.accept.isChecked(), can_go_on(wizard)) == (False, False)
        desk.tick(page.accept)

    run(desk, SHORT_OF_ITS_TOTAL, steps)
    assert rents(desk) == [10_000, 30_000]


def test_an_update_with_a_difference_still_shows_what_has_vanished(open_desk):
    desk = open_desk(three_properties())

    def steps(wizard):
        desk.forward(wizard)
        assert wizard.changes.vanished.source.table.rows == [("C: Lease 1", 90_000, "Keep")]
        desk.click(wizard.changes.fates["remove"])
        desk.forward(wizard)
        assert not can_go_on(wizard)
        desk.tick(wizard.reconciliation.accept)

    run(desk, "Property,Rent\nA,85000\nB,120000\nTotal,295000\n", steps)
    assert rents(desk) == [85_000, 120_000]


def test_a_decision_is_overruled_on_the_reconciliation_and_stays_in_sight(desk):
    def steps(wizard):
        desk.forward(wizard)
        page = wizard.reconciliation
        [decision] = [
            each
            for each in page.notes.decisions.values()
            if each.finding.question is Question.RENT_PERIOD
        ]
        assert page.figures.pairs()[RENT] == "720,000"
        desk.choose(decision.box, "A year")
        assert (decision.isVisible(), decision.box.currentText()) == (True, "A year")
        assert page.figures.pairs()[RENT] == "60,000"

    run(desk, ROLL.replace("Annual", "Monthly"), steps)
    assert sum(rents(desk)) == 60_000


def test_a_question_that_arises_on_the_last_page_can_be_reached(desk):
    def steps(wizard):
        desk.forward(wizard)
        desk.click(wizard.fill)
        assert not can_go_on(wizard)
        desk.click(wizard.reconciliation.answer)
        desk.type(card(wizard, "Void (months)").fill, "9")

    run(desk, ROLL, steps, lambda dialog: desk.type(dialog.boxes["Void (months)"], "long"))
    assert {each.void_months for each in desk.portfolio.properties[0].leases} == {9}


def answer_flats(desk, wizard):
    desk.forward(wizard)
    desk.tick(card(wizard, "Rent").choices["month"])
    desk.type(card(wizard, "Property").fill, "Larch House")
    give_yields(desk, wizard)


def flats(first_rent, *more_headings):
    head, *rows = (ROLLS / "01a_monthly_unmarked.csv").read_text().splitlines()
    rows[0] = rows[0].replace("1200", str(first_rent))
    return "\n".join([",".join([head, *more_headings]), *rows])


def test_next_months_file_needs_no_questions(desk):
    run(desk, flats(1200), lambda wizard: answer_flats(desk, wizard))

    def steps(wizard):
        assert wizard.source.remembered.isVisible()
        desk.forward(wizard)
        assert wizard.currentPage() is wizard.changes

    run(desk, flats(1300), steps)
    assert (len(desk.portfolio.properties), sum(rents(desk))) == (1, 87_600)


@pytest.mark.parametrize(
    ("more", "asked"), [((), {"Property", "Rent"}), (("Notes",), {"Property"})]
)
def test_a_layout_of_five_headings_serves_other_portfolios_without_its_name(open_desk, more, asked):
    first = open_desk()
    run(first, flats(1200, *more), lambda wizard: answer_flats(first, wizard))
    assert "Larch" not in QSettings().value("import layouts", "")
    other = open_desk()

    def steps(wizard):
        other.forward(wizard)
        assert {each.finding.column for each in wizard.questions.cards.values()} == asked
        wizard.reject()

    run(other, flats(1300, *more), steps)


def test_a_layout_can_be_forgotten(desk):
    run(desk, flats(1200, "Notes"), lambda wizard: answer_flats(desk, wizard))

    def steps(wizard):
        desk.click(wizard.source.forget)
        assert not wizard.source.remembered.isVisible()
        desk.forward(wizard)
        assert not card(wizard, "Rent").choices["month"].isChecked()
        wizard.reject()

    run(desk, flats(1300, "Notes"), steps)
    assert QSettings().value("import layouts") == "[]"


@pytest.mark.parametrize("saved", ["{", "7", '[{"schema": "loans"}, null]'])
def test_damaged_layouts_are_passed_over(desk, saved):
    QSettings().setValue("import layouts", saved)
    run(desk, ROLL, lambda _: None)
    assert sum(rents(desk)) == 60_000


def test_a_long_table_is_shown_whole_without_a_freeze(desk):
    rows = "".join(f"P{n // 100},{n},{50_000 + n},5%\n" for n in range(100_000))

    def steps(wizard):
        sheet, started = wizard.source.sheet, time.thread_time()
        sheet.model.clear()
        wizard.source.refresh()
        sheet.view.selectAll()
        sheet.view.scrollToBottom()
        wizard.grab()
        assert time.thread_time() - started < 1
        assert sheet.model.index(100_000, 2).data() == "149999"
        wizard.reject()

    run(desk, "Property,Unit,Rent,Yield\n" + rows, steps)


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_every_page_fits_a_small_screen_names_its_fields_and_keeps_text_plain(desk, theme):
    desk.do(f"{theme} theme")
    table = "Property,Sector,Rent,<i>x</i>\n<b>A</b>,<b>Shop</b>,<u>?</u>,1\nB,Office,90000,2\n"

    def steps(wizard):
        desk.forward(wizard)
        desk.type(card(wizard, "Rent").cells.lines[2].value, "80000")
        give_yields(desk, wizard)
        desk.forward(wizard)
        assert wizard.minimumSizeHint().width() <= 1300
        assert wizard.minimumSizeHint().height() <= 680
        fields = [*wizard.findChildren(QLineEdit), *wizard.findChildren(QComboBox)]
        assert all(each.accessibleName() or each.objectName().startswith("qt_") for each in fields)
        marked = [each for each in wizard.findChildren(QLabel) if "</" in each.text()]
        own = [each for each in marked if any(w in each.text() for w in ("Shop", "<u>", "<i>"))]
        assert {each.textFormat() for each in own} == {Qt.TextFormat.PlainText}

    run(desk, table, steps)
