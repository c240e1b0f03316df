"""Portfolios pushed to the edges of what their fields allow, each from a seed."""

import random
from functools import cache

from propdesk.portfolio import InputError, load_portfolio
from propdesk.portfolio.fields import Record, specs
from propdesk.portfolio.periods import period_number, period_text
from propdesk.portfolio.series import Series
from propdesk.studies.registry import STUDIES
from propdesk.text.kinds import Kind
from tests.builders import ROOT
from tests.simulated import example_series

EVERY_KEY = ROOT / "tests" / "fixtures" / "version_2.propdesk"

_TEXTS = ["", "All", "Office", "Retail", "France", "<b>=1 {0} %s\\", "東京", "0", "x" * 500]
_DAYS = ["1800-01-01", "2024-02-29", "2026-12-30", "2026-12-31", "2027-01-01", "3100-12-31"]
_PERIODS = ["1000", "2010-Q3", "2020-02-29", "2025", "2026-11", "2300"]
WRONG = [None, True, -1, 0.5, 1e308, 10**30, "", "?", [], [[]], [None, 1], {}, {"a": {"b": 1}}]
# The largest counts only take longer; tests/portfolio/test_limits.py has those.
_QUICK = {"paths": 1000, "resamples": 100, "grid_steps": 2}
_SHAPES = [
    lambda values: values[:1],
    lambda values: values[:3],
    lambda values: values[-14:],
    lambda values: [values[0]] * len(values),
    lambda values: [0.0] * len(values),
    lambda values: [-each for each in values],
    lambda values: [each * 1e24 for each in values],
    lambda values: [each * 1e-300 for each in values],
    lambda values: [each if at % 2 else None for at, each in enumerate(values)],
    lambda values: [values[at // 50] for at in range(len(values))],
    lambda values: [1e30 if at == len(values) // 2 else each for at, each in enumerate(values)],
    lambda values: [*values[:-1], 0.0],
]


@cache
def full_portfolio():
    """Every kind of record, with enough history for every study."""
    portfolio, series = load_portfolio(EVERY_KEY), example_series()
    [derived] = portfolio.derived_series
    small = {"risk": {"paths": 1000}, "tails": {"resamples": 100}, "scenarios": {"paths": 50}}
    return portfolio.replace(
        series=series,
        derived_series=[derived.replace(source="", measured=(), correlations={series[-3].id: 0.2})],
        economy=portfolio.economy.replace(
            uses={series[-1].id: portfolio.economy.use("s2")}, use_imported=False
        ),
        settings=small,
    )


@cache
def _schema(record):
    schema = record.model_json_schema(by_alias=False)
    return schema.get("properties") or schema["$defs"][record.__name__]["properties"]


def _edges(schema):
    if "anyOf" in schema:
        return [value for each in schema["anyOf"] for value in _edges(each)]
    kind = schema.get("type")
    if kind in ("number", "integer"):
        low = schema.get("minimum", schema.get("exclusiveMinimum", -1e9))
        high = schema.get("maximum", schema.get("exclusiveMaximum", 1e9))
        near = [low, high, (low + high) / 2, 0, 1, 2]
        tiny = [low + 1e-9, high - 1e-9, 1e-300, 5e-324]
        return [*map(int, near)] if kind == "integer" else [*near, *tiny]
    if kind == "string":
        return schema.get("enum") or (_DAYS if schema.get("format") == "date" else _TEXTS)
    named = [{}, {"Office": 100}, {"All": 100}, {"Retail": 0.5}]
    return {"boolean": [True, False], "array": [[]], "object": named}.get(kind, [None])


def _edge(record, name, draw):
    spec = specs(record).get(name)
    if spec and spec.kind is Kind.PERIOD:
        return draw.choice(_PERIODS)
    choices = [each.value for each in spec.choices] if spec else []
    return draw.choice(choices or _edges(_schema(record)[name]))


def _places(value, path=()):
    """Every record within, with the way to it."""
    if isinstance(value, Record):
        yield path, value
        value = {name: each for name, each in value if name not in ("settings", "observations")}
    if isinstance(value, tuple | dict):
        for key, each in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _places(each, (*path, key))


def _with(whole, path, part):
    if not path:
        return part
    key, *rest = path
    if isinstance(whole, Record):
        return whole.replace(**{key: _with(getattr(whole, key), rest, part)})
    inner = _with(whole[key], rest, part)
    if isinstance(whole, dict):
        return {**whole, key: inner}
    return (*whole[:key], inner, *whole[key + 1 :])


def _reshaped(series, draw):
    frequency = draw.choice([series.frequency] * 12 + list(type(series.frequency)))
    first = period_number(next(iter(series.observations)), series.frequency)
    if frequency is not series.frequency:
        first = {0: 738_000, 1: 24_000, 3: 7900, 6: 3900, 12: 1700}[frequency.months]
    values = enumerate(draw.choice([*_SHAPES, list, list])([*series.observations.values()]), first)
    known = {period_text(at, frequency): each for at, each in values if each is not None}
    return series.replace(frequency=frequency, observations=known)


def _push_record(portfolio, draw):
    places = list(_places(portfolio))
    kind = draw.choice(sorted({type(each).__name__ for _, each in places}) + ["Series"] * 3)
    alike = [place for place in places if type(place[1]).__name__ == kind] or places
    path, record = draw.choice(alike)
    if isinstance(record, Series) and draw.random() < 0.7:
        return _with(portfolio, path, _reshaped(record, draw)), f"{record.name} reshaped"
    name = draw.choice([each for each in type(record).model_fields if each != "settings"])
    value = _edge(type(record), name, draw)
    return _with(portfolio, path, record.replace(**{name: value})), f"{path} {name}={value!r:.30}"


def _push_setting(portfolio, draw):
    study = draw.choice([each for each in STUDIES if each.settings.model_fields])
    name, spec = draw.choice(list(specs(study.settings).items()))
    value = _edge(study.settings, name, draw)
    if spec.kind in (Kind.PICK, Kind.PICKS):
        keys = draw.choices([each.key for each in study.options(portfolio, name)] or [""], k=2)
        value = keys if spec.kind is Kind.PICKS else keys[0]
    if name in _QUICK:
        value = min(value, _QUICK[name])
    if draw.random() < 0.15:
        value = draw.choice(WRONG)
    own = {**portfolio.settings.get(study.key, {}), name: value}
    changed = portfolio.replace(settings={**portfolio.settings, study.key: own})
    return changed, f"{study.key} {name}={value!r:.30}"


def extreme_steps(seed, count, start=None):
    """One valid portfolio after another, each with a word on what was changed last."""
    draw, portfolio = random.Random(seed), start or full_portfolio()
    while count:
        try:
            portfolio, label = draw.choice([_push_record, _push_setting])(portfolio, draw)
        except InputError:
            continue
        count -= 1
        yield portfolio, label
