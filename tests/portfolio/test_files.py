import itertools
import json
import os
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from propdesk.importing.files.sources import is_portfolio
from propdesk.portfolio import InputError, load_portfolio, migrations, save_portfolio
from propdesk.portfolio.storage import backup_paths
from propdesk.valuation import value_portfolio
from tests.builders import ROOT, assert_risk, portfolios, three_properties

FIXTURES = ROOT / "tests" / "fixtures"
VERSION_1 = (FIXTURES / "version_1.propdesk").read_text(encoding="utf-8")


@pytest.fixture
def file(tmp_path):
    return tmp_path / "fund.propdesk"


@given(portfolio=portfolios())
def test_saving_and_opening_change_nothing(portfolio, file):
    save_portfolio(portfolio, file)
    assert load_portfolio(file) == portfolio


def contains(whole, part):
    if isinstance(part, dict):
        return all(contains(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return all(contains(*pair) for pair in zip(whole, part, strict=True))
    return whole == part


@pytest.mark.parametrize("version", range(1, migrations.VERSION + 1))
def test_every_format_version_opens_whole(version, file):
    fixture = FIXTURES / f"version_{version}.propdesk"
    old = json.loads(fixture.read_text(encoding="utf-8"))
    assert old.pop("version") == version
    portfolio = load_portfolio(fixture)
    save_portfolio(portfolio, file)
    assert contains(json.loads(file.read_text(encoding="utf-8")), old)
    equity = value_portfolio(portfolio).by_property().equity[0]
    assert_risk(equity.plain, 637_811.18, 23.826670, 843.9023)


def test_migrations_run_in_turn(file, monkeypatch):
    now = migrations.VERSION
    steps = {
        now: lambda d: {**d, "name": "two"},
        now + 1: lambda d: {**d, "name": d["name"] + " three"},
    }
    monkeypatch.setattr(migrations, "STEPS", {**migrations.STEPS, **steps})
    monkeypatch.setattr(migrations, "VERSION", now + 2)
    assert load_portfolio(FIXTURES / "version_1.propdesk").name == "two three"


def test_saving_keeps_the_previous_file_as_a_backup(file):
    first = three_properties()
    save_portfolio(first, file)
    save_portfolio(first.replace(name="Second"), file)
    assert load_portfolio(f"{file}.bak") == first
    assert sorted(each.name for each in file.parent.iterdir()) == [
        "fund.propdesk",
        "fund.propdesk.bak",
    ]


def save_versions(file, count):
    for number in range(1, count + 1):
        save_portfolio(three_properties().replace(name=str(number)), file)


def test_the_last_five_versions_are_kept_and_saving_the_same_loses_none(file):
    save_versions(file, 8)
    save_portfolio(load_portfolio(file), file)
    assert {each.name: load_portfolio(each).name for each in file.parent.iterdir()} == {
        "fund.propdesk": "8",
        "fund.propdesk.bak": "7",
        "fund.propdesk.2.bak": "6",
        "fund.propdesk.3.bak": "5",
        "fund.propdesk.4.bak": "4",
        "fund.propdesk.5.bak": "3",
    }
    assert all(map(is_portfolio, file.parent.iterdir()))


def test_a_deleted_backup_leaves_room_for_the_next(file):
    save_versions(file, 6)
    Path(f"{file}.3.bak").unlink()
    save_portfolio(three_properties(), file)
    assert [load_portfolio(each).name for each in backup_paths(file)] == list("65421")


@pytest.mark.parametrize(
    ("versions", "step"), [(n, step) for n in (1, 2, 4, 6) for step in range(n + 1)]
)
def test_a_save_that_fails_at_any_step_leaves_every_backup(versions, step, file, monkeypatch):
    def contents():
        return {each: (each.read_bytes(), each.stat().st_mtime) for each in file.parent.iterdir()}

    def replace(source, place):
        if next(steps) == step:
            raise PermissionError(13, "Permission denied")
        return os.replace(source, place)  # noqa: PTH105

    save_versions(file, versions)
    before, steps = contents(), itertools.count()
    monkeypatch.setattr(Path, "replace", replace)
    with pytest.raises(InputError, match="Nothing was changed"):
        save_portfolio(three_properties(), file)
    assert contents() == before


@pytest.mark.parametrize("failing", [(os, "fsync"), (Path, "replace"), (Path, "write_bytes")])
def test_a_failed_save_leaves_the_old_file_and_no_litter(failing, file, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    save_portfolio(three_properties(), file)
    before = file.read_bytes()
    monkeypatch.setattr(*failing, full)
    with pytest.raises(InputError, match="no space left on its disk"):
        save_portfolio(three_properties().replace(name="Second"), file)
    assert [each.read_bytes() for each in file.parent.iterdir()] == [before]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "empty"),
        (VERSION_1[:700], "breaks off or is not JSON at line"),
        ("[1]", "not a propdesk portfolio"),
        ("[" * 100_000, "not readable"),
        (VERSION_1.replace('"version": 1', '"version": 99'), "newer propdesk"),
        (VERSION_1.replace('"version": 1', '"version": "1"'), "format version"),
        (
            VERSION_1.replace('"rent": 80000.0', '"rent": NaN'),
            "properties › no. 1 › leases › no. 1 › rent",
        ),
        (VERSION_1.replace('"rent": 80000.0', '"rent": true'), "must be a number"),
        (VERSION_1.replace('"rent": 80000.0', '"rent": 1, "rent": 2'), "twice"),
        (VERSION_1.replace('"rent": 80000.0', '"rnet": 1'), "not a field"),
        (VERSION_1.replace('"id": "p1"', '"id": "p9"'), "secured on a property that is missing"),
    ],
    ids=range(11),
)
def test_a_damaged_or_newer_file_is_refused_with_the_reason_and_left_alone(text, words, file):
    file.write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=words):
        load_portfolio(file)
    assert file.read_text(encoding="utf-8") == text


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_again_by_a_text_editor_opens(encoding, file):
    file.write_text(VERSION_1, encoding=encoding, newline="\r\n")
    assert load_portfolio(file) == load_portfolio(FIXTURES / "version_1.propdesk")


@given(at=st.integers(0, len(VERSION_1)), cut=st.integers(0, 30), junk=st.binary(max_size=6))
def test_any_damage_gives_a_portfolio_or_a_refusal(at, cut, junk, file):
    data = VERSION_1.encode()
    file.write_bytes(data[:at] + junk + data[at + cut :])
    try:
        outcome = load_portfolio(file).name
    except InputError as refusal:
        outcome = str(refusal)
    assert outcome


def test_version_1_gains_the_mark_of_a_built_index_and_the_earlier_cash(file):
    old = json.loads(VERSION_1)
    old["series"][0]["source"] = "Built from Office 50% and Retail 50%"
    old["other_assets"].append({"id": "till", "name": "Till", "amount": 5.0})
    file.write_text(json.dumps(old), encoding="utf-8")
    opened = load_portfolio(file)
    assert [each.built for each in opened.series][:2] == [True, False]
    assert opened.earlier.other_assets == tuple(n for n in opened.other_assets if n.type == "cash")
    assert opened.earlier.other_assets[-1].amount == 5
