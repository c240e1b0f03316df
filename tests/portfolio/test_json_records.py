"""Reading and writing a record at a time gives what pydantic gives for the whole at once."""

import gc
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

from propdesk.portfolio import InputError, Portfolio, json_records, load_portfolio, save_portfolio
from propdesk.portfolio.economy import Economy, ImportedSeries, ImportedSet
from tests.builders import holding, portfolios, three_properties

WRONG = [None, True, -1, "", "A", "2026-02-30", [], {}, [0], {"id": "A"}, float("nan")]


@pytest.fixture(autouse=True)
def two_leases_are_many(monkeypatch):
    monkeypatch.setattr(json_records, "_MANY_LEASES", 2)


def whole(portfolio):
    return portfolio.model_dump_json(indent=2, by_alias=True, exclude_none=True)


def assert_same_both_ways(portfolio):
    assert b"".join(json_records.written(portfolio)).decode() == whole(portfolio)
    assert json_records.read_portfolio(json.loads(whole(portfolio))) == portfolio


@given(portfolios())
def test_any_portfolio_has_the_same_text(portfolio):
    assert_same_both_ways(portfolio.replace(earlier=portfolio))


def test_every_kind_of_part_has_the_same_text(example):
    drawn = ImportedSeries(name="Line\nbreak", paths=("0.02 0.03", "0.02 0.01"))
    economy = Economy(imported=ImportedSet(name="set.csv", series=(drawn,)))
    assert_same_both_ways(example.replace(economy=economy, settings={"a": {"b": None, "c": []}}))
    assert_same_both_ways(holding())


def containers(node):
    if node and isinstance(node, dict | list):
        yield node
        for child in node.values() if isinstance(node, dict) else node:
            yield from containers(child)


@settings(max_examples=200)
@given(st.randoms(use_true_random=True), st.integers(1, 4))
def test_the_first_of_several_faults_is_the_same(draw, faults):
    portfolio = three_properties()
    first, *others = portfolio.properties
    portfolio = portfolio.replace(properties=(first.replace(leases=first.leases * 3), *others))
    document = json.loads(whole(portfolio.replace(earlier=portfolio)))
    for _ in range(faults):
        node = draw.choice([document, *containers(document)])
        keys = [*node, "unknown"] if isinstance(node, dict) else range(len(node))
        node[draw.choice(keys)] = json.loads(json.dumps(draw.choice(WRONG)))
    try:
        expected = Portfolio.model_validate_json(json.dumps(document), strict=True)
    except ValidationError as error:
        expected = error.errors()[0]["loc"], error.errors()[0]["msg"]
    try:
        found = json_records.read_portfolio(document)
    except json_records.InvalidError as fault:
        found = fault.place, fault.detail["msg"]
    assert found == expected


@pytest.mark.parametrize(
    ("name", "words"),
    [('"\\ud800"', "not readable JSON text"), ("[" * 300 + "]" * 300, "nested too deeply")],
    ids=["half a character", "nesting"],
)
def test_what_only_pydantic_cannot_parse_is_placed_by_its_record(name, words, tmp_path):
    file = tmp_path / "fund.propdesk"
    save_portfolio(three_properties(), file)
    file.write_text(file.read_text().replace('"name": "B"', f'"name": {name}'))
    with pytest.raises(InputError, match=f"At properties › no. 2: It is {words}"):
        load_portfolio(file)


@pytest.mark.parametrize("running", [True, False])
def test_opening_leaves_the_garbage_collector_as_it_was(running, tmp_path):
    before, switch = gc.isenabled(), {True: gc.enable, False: gc.disable}
    switch[running]()
    try:
        with pytest.raises(InputError):
            load_portfolio(tmp_path / "absent.propdesk")
        assert gc.isenabled() is running
    finally:
        switch[before]()
