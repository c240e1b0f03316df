from PySide6.QtWidgets import QApplication

from propdesk.portfolio import save_portfolio
from propdesk.portfolio.edits import Target
from tests.builders import after, three_properties
from tests.ui.desk import file_named


def test_a_what_if_alters_nothing_until_it_is_applied(open_desk):
    desk = open_desk(three_properties())
    tab = desk.tab("what-if")
    desk.type(tab.form.editors["to"].widget, "50")
    assert desk.portfolio.loans == three_properties().loans
    tab.view.apply.menu().actions()[0].trigger()
    assert desk.panel("assets", "value") == "4,238,237"
    assert round(sum(each.balance for each in desk.portfolio.loans)) == 2_119_119
    desk.do("undo")
    assert desk.portfolio.loans == three_properties().loans


def test_an_action_from_before_an_edit_is_not_applied(open_desk):
    desk = open_desk(three_properties())
    tab = desk.tab("what-if")
    desk.type(tab.form.editors["to"].widget, "50")
    desk.window.document.change("Edit", {Target("property", "C"): {"yield_": 0.05}})
    tab.view.apply.menu().actions()[0].trigger()
    assert (desk.portfolio.properties[2].yield_, desk.portfolio.loans) == (
        0.05,
        three_properties().loans,
    )


def test_a_stress_test_is_entered_and_compared(open_desk):
    desk = open_desk(
        three_properties().replace(loans=(), properties=three_properties().properties[2:])
    )
    desk.click(desk.tab("stress").view.remedy)
    grid = desk.window.tabs.grid("Stress moves")
    desk.click(grid.add)
    desk.type_in_cell(grid.view, 0, 3, "Unclassified: 300")
    assert "takes 500,000 off" in desk.tab("stress").view.finding.text()


def test_rolling_forward_and_comparing_with_a_file_fill_the_bridge(open_desk, tmp_path):
    desk = open_desk(three_properties())
    desk.do("roll forward", lambda dialog: dialog.accept())
    assert desk.portfolio.valuation_date == after(0.25)
    assert "Since 31/12/2026" in desk.tab("bridge").view.finding.text()
    save_portfolio(three_properties().replace(valuation_date=after(-1)), tmp_path / "old.propdesk")
    desk.do(desk.tab("bridge").view.remedy.click, file_named(tmp_path / "old.propdesk"))
    assert "Since 31/12/2025" in desk.tab("bridge").view.finding.text()


def test_pasted_liabilities_are_hedged_with_one_click(open_desk):
    desk = open_desk(three_properties())
    QApplication.clipboard().setText("Date\tAmount\tIndexed\n2036-12-31\t3000000\tno")
    desk.do("import paste", desk.finish)
    tab = desk.tab("immunise")
    assert tab.view.finding.text().startswith("Not immunised")
    tab.view.apply.menu().actions()[0].trigger()
    desk.settle()
    assert tab.view.finding.text().startswith("Immunised")


def test_a_sectors_letting_assumptions_are_edited_from_the_tree(open_desk):
    desk = open_desk(three_properties())
    navigator = desk.window.navigator
    desk.click_index(navigator.tree, navigator.source.index(1, 0))
    desk.type(desk.window.editor.form("sector").editors["void_months"].widget, "9")
    desk.pick(Target("lease", "A", 0))
    assert desk.window.editor.form("lease").editors["void_months"].widget.placeholderText() == "9"
