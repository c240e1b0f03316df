import pytest

from propdesk.portfolio import AssetType


def share_duration(desk):
    return next(e.duration for e in desk.portfolio.other_assets if e.type is AssetType.SHARES)


def test_a_tail_is_chosen_and_its_alpha_adopted(open_desk, example):
    desk = open_desk(example)
    tab = desk.tab("tails")
    assert tab.view.finding.text().startswith("Residential price has a tail index")
    desk.choose(tab.editors["detail"].widget, "Share price")
    desk.type(tab.editors["fall"].widget, "20")
    assert tab.view.finding.text().startswith("Share price has a tail index")
    assert "A fall of 20% or more" in tab.view.finding.text()
    alpha = tab.view.result.data["series"][1]["alpha"]
    desk.click(tab.view.buttons[0])
    risk = desk.portfolio.settings["risk"]
    assert (risk["draws"], risk["alpha"], risk["alpha_frequency"]) == (
        "Student-t",
        pytest.approx(alpha, abs=0.005),
        "monthly",
    )
    assert desk.window.tabs.study("risk").study.saved_settings(desk.portfolio)[1] == []
    desk.type(tab.editors["start"].widget, "2026")
    assert "too few returns" in tab.view.finding.text()
    assert tab.view.remedy.isVisible()


def test_a_calculated_duration_is_adopted_with_the_warning_and_undone(open_desk, example):
    desk = open_desk(example)
    tab, before = desk.tab("equity-duration"), share_duration(desk)
    for name, text in (("discount_rate", "8"), ("growth", "4"), ("sensitivity", "0.2")):
        desk.type(tab.editors[name].widget, text)
    assert "gives a duration of 20.00 years" in " ".join(tab.view.result.answers)
    tab.view.apply.menu().actions()[-1].trigger()
    assert share_duration(desk) == 20
    assert "duration of 20.00. A flow-through" in desk.tab("immunise").view.more_answers.text()
    desk.do("undo")
    assert share_duration(desk) == before
