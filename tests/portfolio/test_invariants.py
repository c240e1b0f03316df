"""What holds for every portfolio, with every kind of record and at the edges of every field."""

import json
import random
import re
from typing import get_args

import pytest

from propdesk.cli import output
from propdesk.model.document import Document
from propdesk.portfolio import InputError, Portfolio, edits, load_portfolio, save_portfolio
from propdesk.portfolio.edits import Target
from propdesk.portfolio.fields import Record
from propdesk.report import report_options
from propdesk.studies.registry import STUDIES
from propdesk.text.formats import Formats
from tests.builders import context
from tests.extremes import EVERY_KEY, WRONG, extreme_steps, full_portfolio


def records_in(annotation, found):
    if isinstance(annotation, type) and issubclass(annotation, Record) and annotation not in found:
        found.add(annotation)
        for info in annotation.model_fields.values():
            records_in(info.annotation, found)
    for each in get_args(annotation):
        records_in(each, found)
    return found


def fields_stated(value):
    if isinstance(value, Record):
        yield from ((type(value).__name__, name) for name in value.model_fields_set)
        value = dict(value)
    if isinstance(value, tuple | dict):
        for each in value.values() if isinstance(value, dict) else value:
            yield from fields_stated(each)


def test_the_fixture_uses_every_field_of_the_format():
    kinds = records_in(Portfolio, set())
    declared = {(kind.__name__, name) for kind in kinds for name in kind.model_fields}
    assert {("ImportedSeries", "paths"), ("Letting", "void_months")} < declared
    assert declared - set(fields_stated(load_portfolio(EVERY_KEY))) == set()


def test_the_fixture_holds_every_setting_and_each_still_applies():
    portfolio = load_portfolio(EVERY_KEY)
    for study in STUDIES:
        assert portfolio.settings.get(study.key, {}).keys() == study.settings.model_fields.keys()
        assert study.saved_settings(portfolio)[1] == []
    assert (
        portfolio.settings[report_options.KEY].keys()
        == report_options.ReportOptions.model_fields.keys()
    )
    assert report_options.saved_options(portfolio)[1] == []


@pytest.mark.parametrize("seed", range(8))
def test_saving_and_opening_change_nothing(seed, tmp_path):
    *_, (portfolio, _) = extreme_steps(seed, 60, load_portfolio(EVERY_KEY))
    save_portfolio(portfolio, tmp_path / "a.propdesk")
    opened = load_portfolio(tmp_path / "a.propdesk")
    assert opened == portfolio
    assert opened.model_dump_json() == portfolio.model_dump_json()  # also the order of keys


@pytest.mark.parametrize("seed", range(4))
def test_undo_and_redo_restore_exactly(seed, qapp):
    document, draw = Document(load_portfolio(EVERY_KEY), Formats()), random.Random(seed)
    states = [document.portfolio.model_dump_json()]
    for step in range(30):
        kind, now = draw.choice([*edits.LISTS, "property"]), document.portfolio
        items = now.properties if kind == "property" else edits.items(now, kind)
        if step % 3 == 0 and items:
            changed = edits.remove(now, [Target(kind, draw.choice(items).id)])
        elif step % 3 == 1 and kind not in ("property", "loan", "series"):
            changed = edits.add_item(now, kind)[0]
        else:
            [(changed, _)] = extreme_steps(draw.random(), 1, now)
        document.apply("Edit", changed)
        states += [changed.model_dump_json()] * (changed != now)
    for move, expected in (
        (document.history.undo, states[-2::-1]),
        (document.history.redo, states[1:]),
    ):
        for state in expected:
            move()
            assert document.portfolio.model_dump_json() == state
            assert document.modified == (document.history.index() > 0)


def assert_every_study_answers(portfolio):
    studied = context(portfolio)
    for study in STUDIES:
        result = study.run(studied)
        assert json.loads(output.as_json(output.result_data(result, True)))["finding"]
        assert not re.search(r"\b(nan|inf)\b", output.result_text(result, "", True)), study.key


@pytest.mark.parametrize("seed", [2])
def test_every_study_answers_at_the_edges(seed):
    *_, (portfolio, _) = extreme_steps(seed, 25)
    assert_every_study_answers(portfolio)


def test_a_series_of_specks_counts_as_constant():
    *others, last = full_portfolio().series
    specks = last.replace(observations={k: v * 1e-300 for k, v in last.observations.items()})
    [study] = [each for each in STUDIES if each.key == "scenarios"]
    result = study.run(context(full_portfolio().replace(series=[*others, specks])))
    assert '"House price growth" does not vary' in result.finding


def test_every_study_answers_on_the_fixture():
    assert_every_study_answers(load_portfolio(EVERY_KEY))


@pytest.mark.parametrize("wrong", WRONG, ids=repr)
def test_any_saved_setting_is_used_or_reported(wrong):
    for study in STUDIES:
        saved = dict.fromkeys([*study.settings.model_fields, "unknown"], wrong)
        portfolio = full_portfolio().replace(settings={study.key: saved})
        settings, notes = study.saved_settings(portfolio)
        assert isinstance(settings, study.settings)
        assert '"unknown"' in notes[-1].text


def leaves(value, path=()):
    yield path
    if isinstance(value, list | dict):
        for key, each in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(each, (*path, key))


def with_wrong_value(seed):
    document, draw = json.loads(EVERY_KEY.read_bytes()), random.Random(seed)
    *way, last = draw.choice(list(leaves(document))[1:])
    holder = document
    for key in way:
        holder = holder[key]
    deep = json.loads("[" * 210 + "]" * 210)
    holder[last] = draw.choice([*WRONG, "\ud800", float("nan"), float("inf"), 10**400, deep])
    return json.dumps(document)


def test_any_value_anywhere_in_a_file_opens_and_saves_again_or_is_refused(tmp_path):
    file, refusals = tmp_path / "a.propdesk", []
    for seed in range(150):
        file.write_text(with_wrong_value(seed))
        try:
            portfolio = load_portfolio(file)
        except InputError as refusal:
            refusals.append(str(refusal))
            continue
        save_portfolio(portfolio, file)
        assert load_portfolio(file).properties == portfolio.properties
    assert 10 < len(refusals) < 140
    assert all(each.startswith("a.propdesk ") for each in refusals)
