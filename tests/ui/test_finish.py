"""What every part of the window owes its user: a name, a key of its own, and an explanation."""

import re
from collections import Counter

import pytest
from PySide6.QtWidgets import QAbstractItemView, QComboBox, QHeaderView, QLineEdit, QMenu

from propdesk.portfolio.fields import specs
from propdesk.studies.registry import STUDIES
from tests.builders import context

TERMS_OF_ART = re.compile(
    r"duration|convexity|dv01|\bltv\b|\birr\b|\bnoi\b|beta|volatility|shortfall|at risk|"
    r"correlation|\bsd\b|standard error|p-value|[αγ]|yield|multiple|\bcover\b|reversion|vacancy|"
    r"amortis|direct return|surplus|root|flow-through",
    re.IGNORECASE,
)


@pytest.mark.parametrize("study", STUDIES, ids=lambda study: study.key)
def test_every_setting_and_term_of_art_is_explained(study, example):
    result = study.run(context(example))
    columns = [each.column for each in result.figures]
    columns += [column for table in result.tables for column in table.columns]
    bare = {each.title for each in columns if TERMS_OF_ART.search(each.title) and not each.about}
    bare |= {each.title for each in specs(study.settings).values() if not each.about}
    assert bare == set()


def test_every_field_and_table_has_a_name_for_screen_readers(open_desk, example):
    desk = open_desk(example)
    for page in desk.window.tabs.pages.values():
        assert page.content
    found = [desk.window.findChildren(kind) for kind in (QLineEdit, QComboBox, QAbstractItemView)]
    nameless = [
        f"{type(each).__name__} in {type(each.parent()).__name__}"
        for each in (widget for kind in found for widget in kind)
        if not each.accessibleName()
        and not isinstance(each, QHeaderView)
        and each.window() is desk.window
        and not each.objectName().startswith("qt_")
    ]
    assert nameless == []


def test_no_two_commands_share_a_key(open_desk, example):
    window = open_desk(example).window
    shortcuts = [
        keys.toString() for each in window.menus.actions.values() for keys in each.shortcuts()
    ]
    assert [keys for keys, count in Counter(filter(None, shortcuts)).items() if count > 1] == []
    for menu in window.menuBar().findChildren(QMenu):
        letters = re.findall(r"&(\w)", " ".join(each.text() for each in menu.actions()).lower())
        assert len(letters) == len(set(letters)), menu.title()
