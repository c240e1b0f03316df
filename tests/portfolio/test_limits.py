"""The limits on a portfolio's file, its series, and settings taken together."""

import csv
import json
import re

import pytest

from propdesk.importing.files import cells, html_tables, size
from propdesk.importing.files.workbooks import survey
from propdesk.importing.scenario_sets import set_reader
from propdesk.importing.series import series_reader
from propdesk.notes import texts
from propdesk.portfolio import InputError, Lease, economy, limits, save_portfolio, series, storage
from propdesk.studies.market.risk import yield_moves
from propdesk.studies.market.tails import study as tails
from propdesk.studies.registry import STUDIES
from propdesk.studies.strategy.strategies import scores, variations
from tests.builders import ROOT, building, context, holding, three_properties
from tests.confined import confined
from tests.extremes import full_portfolio

HEAD = '{"format": "propdesk", "version": 1, '
DATED = '"valuation_date": "2026-12-31"'


def with_series(frequency, observations):
    one = {"id": "s", "name": "S", "frequency": frequency, "observations": observations}
    return f'{DATED}, "series": {json.dumps([one])}'


def nested(depth):
    return f'{DATED}, "earlier": {{' * depth + DATED + "}" * depth


FILES = {
    "records": (lambda: '"loans": [' + "{}," * 3_000_000 + "{}]", "2,500,000 records and lists"),
    "values": (lambda: '"loans": [' + "0," * 25_000_000 + "0]", "25,000,000 values"),
    "earlier twice": (lambda: nested(2), "cannot hold one of its own"),
    "earlier often": (lambda: nested(400), "nested too deeply"),
    "settings": (
        lambda: f'{DATED}, "settings": {{"a": {{"b": {"[" * 300}{"]" * 300}}}}}',
        "nested too deeply",
    ),
    "centuries": (
        lambda: with_series("irregular", {"1000-01-01": 1, "2300-01-01": 2}),
        "more than 100 years",
    ),
    "undated": (lambda: with_series("undated", {"1": 1, "9999999": 2}), "200,000 observations"),
}
OPEN_EACH = """
from propdesk.portfolio import InputError, load_portfolio
for path in sys.argv[1:]:
    try:
        said = load_portfolio(path).name
    except InputError as refusal:
        said = str(refusal)
    print(json.dumps([said, peak_mb()]))
"""


def test_a_portfolio_beyond_the_limits_is_refused_before_memory_is_taken(tmp_path):
    paths = [tmp_path / f"{name}.propdesk" for name in FILES]
    for path, (make, _) in zip(paths, FILES.values(), strict=True):
        path.write_text(HEAD + make() + "}")
    outcomes = confined(OPEN_EACH, *paths)
    for (said, megabytes), (_, words) in zip(outcomes, FILES.values(), strict=True):
        assert words in said
        assert megabytes < 150


def test_what_could_not_be_opened_again_is_not_saved(tmp_path, monkeypatch):
    monkeypatch.setattr(storage, "MAX_RECORDS_AND_LISTS", 10)
    with pytest.raises(InputError, match="too large"):
        save_portfolio(three_properties(), tmp_path / "a.propdesk")
    assert list(tmp_path.iterdir()) == []


def refusal(key, portfolio, **settings):
    [study] = [each for each in STUDIES if each.key == key]
    result = study.run(context(portfolio), settings)
    return " ".join([result.finding, result.caveat, *result.answers, *texts(result.notes)])


def buildings(count, sector):
    one = building(Lease(rent=1), yield_=0.05, yield_beta=1.1)
    return [one.replace(id=str(at), name=str(at), sector=sector(at)) for at in range(count)]


def test_too_many_yield_draws_are_refused():
    viewed = holding(*buildings(199, lambda _: "All"), *full_portfolio().series)
    assert "Take at most 100000 under" in refusal("risk", viewed, paths=200_000)
    assert "at most 1000 sectors" in refusal("risk", holding(*buildings(1001, str)), spread=50)


def test_too_many_resamples_are_refused():
    prices = [each for each in full_portfolio().series if each.kind == "price"]
    count = sum(len(each.observations) for each in prices)
    said = refusal("tails", full_portfolio(), column=[e.id for e in prices], resamples=100_000)
    assert f"Take at most {200_000_000 // count} under" in said


def test_too_many_scenarios_and_too_long_a_search_are_refused(monkeypatch):
    assert "too much memory" in refusal("scenarios", full_portfolio(), paths=100_000, years=100)
    monkeypatch.setattr(scores, "MOST_PROJECTED", 500)
    assert "would take hours" in refusal("strategies", full_portfolio(), threshold=0.0123)


def test_the_manual_states_the_limits_of_the_code():
    page = (ROOT / "docs" / "limits.md").read_text(encoding="utf-8")
    stated = re.findall(r"\| ([\d,]+)( MB)? \|", page)
    assert [int(n.replace(",", "")) << 20 * bool(mb) for n, mb in stated] == [
        *(storage.MAX_FILE_BYTES, cells.MAX_ROWS, size.MAX_COLUMNS, size.MAX_CELLS),
        *(size.MAX_SPARSE_CELLS, size.MAX_CHARACTERS, csv.field_size_limit(), size.MAX_SHEETS),
        *(html_tables.MAX_NESTING, size.MAX_UNPACKED_BYTES, survey.MAX_KEPT_BYTES),
        *(storage.MAX_RECORDS_AND_LISTS, storage.MAX_VALUES, limits.MAX_AMOUNT, limits.MAX_TEXT),
        *(series.MAX_OBSERVATIONS, series.MAX_GAP_YEARS, series_reader.MAX_SERIES),
        *(economy.MOST_PATHS, economy.MOST_YEARS, economy.MOST_DRAWN, economy.MOST_IMPORTED),
        *(set_reader.MOST_SERIES, variations.MOST_POINTS, scores.MOST_PROJECTED),
        *(yield_moves.MOST_YIELD_DRAWS, yield_moves.MOST_SECTORS, tails.MOST_RESAMPLED),
    ]
