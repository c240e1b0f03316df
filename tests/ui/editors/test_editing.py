import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLabel

from propdesk.portfolio import Lease
from propdesk.portfolio.edits import Target
from tests.builders import building, holding, three_properties
from tests.ui.desk import CTRL, Key, file_named, message

C = Target("property", "C")


def field(desk, name):
    return desk.window.editor.property_page.forms[0].editors[name]


def test_a_portfolio_can_be_typed_in_from_empty(open_desk):
    desk = open_desk()
    editor = desk.window.editor
    desk.do("new")
    assert desk.tab("overview").view.remedy.isVisible()
    desk.do("add property")
    assert "Incomplete" in desk.window.panel.warning.text()
    desk.type(field(desk, "yield_").widget, "5")
    desk.do("add lease")
    desk.type(editor.form("lease").editors["rent"].widget, "1,000")
    desk.do("add loan")
    desk.type(editor.form("loan").editors["balance"].widget, "8000")
    assert (desk.panel("assets", "value"), desk.panel("equity", "value")) == ("20,000", "12,000")
    assert desk.portfolio.loans[0].secured_on == (desk.portfolio.properties[0].id,)
    assert not desk.window.panel.warning.isVisible()


def test_a_wrong_entry_is_flagged_and_stays_to_be_corrected(open_desk):
    desk = open_desk(three_properties())
    desk.pick(C)
    entry = field(desk, "yield_")
    desk.type(entry.widget, "0", then=Key.Key_Tab)
    desk.type(field(desk, "operating_costs").widget, "6000")
    assert (entry.widget.text(), entry.message.text()) == ("0", "It must be above 0%.")
    assert desk.portfolio.properties[2].yield_ == 0.06
    desk.type(entry.widget, "7")
    assert (entry.widget.text(), entry.message.isVisible()) == ("7%", False)


def test_a_decimal_comma_survives_focus_change_and_reload(open_desk, tmp_path):
    desk = open_desk(three_properties(), locale="de_DE")
    desk.pick(C)
    desk.type(field(desk, "yield_").widget, "5,25", then=Key.Key_Tab)
    desk.window.files.save_to(tmp_path / "x.propdesk")
    desk.window.files.open(tmp_path / "x.propdesk")
    desk.pick(C)
    assert (field(desk, "yield_").widget.text(), desk.portfolio.properties[2].yield_) == (
        "5,25%",
        0.0525,
    )
    assert desk.panel("debt", "value") == "1.224.571"


def test_leases_are_edited_and_pasted_in_the_grid(open_desk):
    desk = open_desk(three_properties())
    desk.pick(C)
    editor = desk.window.editor
    editor.property_page.setCurrentWidget(editor.property_page.leases)
    view = editor.property_page.leases.view
    desk.type_in_cell(view, 0, 3, "lots")
    assert view.model().index(0, 3).data() == "lots"
    assert "is not a number" in editor.property_page.leases.message.text()
    desk.type_in_cell(view, 0, 3, "60000")
    assert not editor.property_page.leases.message.isVisible()

    desk.click_index(view, view.model().index(0, 0))
    QApplication.clipboard().setText("1\tX\t\t100\n2\tY\t\toops\n")
    desk.press(Key.Key_V, CTRL)
    assert editor.property_page.leases.message.text().startswith("Row 2, Rent")
    assert desk.portfolio.properties[2].leases == (Lease(rent=60_000),)
    QApplication.clipboard().setText("1\tX\t\t100\r\n2\tY\t\t200\r\n")
    desk.press(Key.Key_V, CTRL)
    assert [(n.tenant, n.rent) for n in desk.portfolio.properties[2].leases] == [
        ("X", 100),
        ("Y", 200),
    ]
    desk.do("undo")
    assert desk.portfolio.properties[2].leases == (Lease(rent=60_000),)


def test_an_edit_in_a_sorted_grid_reaches_the_row_shown(open_desk):
    desk = open_desk(three_properties())
    desk.do("show leases")
    view = desk.window.tabs.grid("Leases").view
    view.sortByColumn(4, Qt.SortOrder.DescendingOrder)
    desk.type_in_cell(view, 0, 4, "1")
    assert [each.leases[0].rent for each in desk.portfolio.properties] == [80_000, 1, 90_000]


def test_all_offices_up_25_basis_points(open_desk):
    office = building(Lease(rent=525), sector="Office", yield_=0.05)
    desk = open_desk(holding(office, building(Lease(rent=50), name="B", yield_=0.05)))

    def answer(dialog):
        desk.choose(dialog.scope, "Sector: Office")
        desk.type(dialog.amount, "+25", then=None)
        assert dialog.effect.text() == "Changes 1 property."
        desk.click(dialog.ok)

    desk.do("bulk edit", answer)
    assert desk.panel("assets", "value") == "11,000"


@pytest.mark.parametrize(("button", "loans"), [("Yes", 1), ("No", 2)])
def test_removing_a_property_asks_about_its_loan(open_desk, button, loans):
    desk = open_desk(three_properties())
    desk.pick(Target("property", "A"))
    desk.do(lambda: desk.press(Key.Key_Delete), message("Loan A", button))
    assert (len(desk.portfolio.properties), len(desk.portfolio.loans)) == (2, loans)


def test_the_tree_finds_a_tenant(open_desk, example):
    navigator = open_desk(example).window.navigator
    navigator.search.setText("sample bank")
    owners = [p for p in example.properties if any(n.tenant == "Sample Bank" for n in p.leases)]
    shown = [
        p for p in example.properties if navigator.source.locate(Target("property", p.id)).isValid()
    ]
    assert shown == owners != []


def test_names_stay_text(open_desk):
    desk = open_desk(holding(building(Lease(rent=5, tenant="=1+1"), name="<b>x</b>", yield_=0.05)))
    desk.pick(Target("property", "<b>x</b>"))
    labels = [each for each in desk.window.findChildren(QLabel) if "<b>" in each.text()]
    assert {each.textFormat() for each in labels} == {Qt.TextFormat.PlainText}
    tree = desk.window.navigator.tree
    assert "&lt;b&gt;" in tree.currentIndex().data(Qt.ItemDataRole.ToolTipRole)
    desk.tab("overview").view.tables[3].view.copy()
    assert QApplication.clipboard().text().splitlines()[1] == "'=1+1\t1\t5\t100%"


def test_a_refused_entry_stays_with_its_record_and_is_named_on_saving(open_desk, tmp_path):
    desk = open_desk(three_properties())
    desk.pick(C)
    desk.type(field(desk, "yield_").widget, "six")
    desk.pick(Target("property", "A"))
    assert field(desk, "yield_").widget.text() == "7%"
    desk.do("save", file_named(tmp_path / "Fund 31.12.2026"))
    assert (tmp_path / "Fund 31.12.2026.propdesk").exists()
    assert "Yield of C" in desk.window.statusBar().currentMessage()
    desk.pick(C)
    assert (field(desk, "yield_").widget.text(), field(desk, "yield_").refused) == ("six", True)


def test_looking_at_a_chart_keeps_redo(open_desk):
    desk = open_desk(three_properties())
    desk.window.document.change("Edit", {C: {"yield_": 0.05}})
    desk.do("undo")
    desk.tab("value-and-yield").change_setting("shift", 50)
    assert desk.window.isWindowModified()
    desk.do("redo")
    assert desk.portfolio.properties[2].yield_ == 0.05
    assert desk.portfolio.settings["value-and-yield"]["shift"] == 50


def test_the_tree_follows_a_property_into_its_new_sector(open_desk):
    desk = open_desk(three_properties())
    desk.pick(Target("property", "B"))
    desk.type(field(desk, "sector").widget, "Office")
    assert desk.window.navigator.selected() == [Target("property", "B")]


def test_a_property_added_by_its_shortcut_is_all_that_remove_takes(open_desk):
    desk = open_desk(three_properties())
    desk.pick(C)
    desk.press(Key.Key_N, CTRL | Qt.KeyboardModifier.ShiftModifier)
    assert len(desk.portfolio.properties) == 4
    desk.do("remove")
    assert desk.portfolio == three_properties()
