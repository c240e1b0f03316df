import re

import pytest
from PySide6.QtCore import Qt, QUrl

from propdesk.bundled import manual
from propdesk.studies.registry import STUDIES
from propdesk.ui.shell.help import anchor
from tests.builders import three_properties


def leads_somewhere(link, page):
    name, _, heading = link.partition("#")
    target = page.parent / name if name else page
    if not heading:
        return target.exists()
    return heading in map(anchor, re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE))


def test_the_manual_explains_every_tab(open_desk):
    places = open_desk(three_properties()).window.tabs.help_pages
    assert places.keys() > {"Market data", *(study.title for study in STUDIES)}
    assert [p for p in places.values() if not leads_somewhere(p, manual() / "index.md")] == []


@pytest.mark.parametrize(
    "page", [*sorted(manual().glob("*.md")), manual().parent / "README.md"], ids=lambda p: p.name
)
def test_every_link_in_the_manual_leads_somewhere(page):
    links = re.findall(r"\]\((?!http)([^)]+)\)", page.read_text("utf-8"))
    assert [link for link in links if not leads_somewhere(link, page)] == []


def test_f1_explains_the_tab_in_sight_and_leads_to_its_method(open_desk):
    desk = open_desk(three_properties())
    desk.tab("value")
    desk.press(Qt.Key.Key_F1)
    browser = desk.window.help.browser
    assert browser.toPlainText().startswith("Valuation")
    assert "DV01: The value lost when rates rise by one basis point." in browser.toPlainText()
    browser.setSource(QUrl(desk.window.tabs.help_pages["Debt and equity"]))
    assert browser.textCursor().block().text() == "Debt and equity"
    desk.tab("overview")
    desk.window.menus.actions["help"].trigger()
    assert browser.toPlainText().startswith("Overview")


def test_every_tab_is_reached_by_keys_alone(open_desk):
    desk, seen = open_desk(three_properties()), []
    for _ in desk.window.tabs.pages:
        seen.append(desk.window.tabs.shown)
        desk.press(Qt.Key.Key_PageDown, Qt.KeyboardModifier.ControlModifier)
    assert seen == list(desk.window.tabs.pages)
    desk.press(Qt.Key.Key_3, Qt.KeyboardModifier.ControlModifier)
    assert desk.window.tabs.shown in desk.window.tabs.groups()["Market"]
