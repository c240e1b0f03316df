"""No study depends on the order of the records, or on the size of the currency's unit."""

import math

import pytest

from propdesk.portfolio.fields import Record, specs
from propdesk.studies.registry import STUDIES
from propdesk.text.kinds import Kind
from tests.builders import context
from tests.extremes import full_portfolio

YEN = 1e4
LISTS = ("loans", "liabilities", "other_assets", "stress_tests", "investment_plans")


def scaled(value):
    if isinstance(value, tuple):
        return tuple(map(scaled, value))
    if isinstance(value, dict):
        return {key: scaled(each) for key, each in value.items()}
    if not isinstance(value, Record):
        return value
    money = {name for name, spec in specs(type(value)).items() if spec.kind is Kind.MONEY}
    money |= {"amount", "improvements"}
    return value.replace(
        **{name: each and each * YEN if name in money else scaled(each) for name, each in value}
    )


def backwards(portfolio):
    """The first strategy is the base case, and the order of the series decides the draws."""
    return portfolio.replace(
        properties=[each.replace(leases=each.leases[::-1]) for each in portfolio.properties[::-1]],
        **{name: getattr(portfolio, name)[::-1] for name in LISTS},
    )


def numbers(result, unit=1.0):
    columns = [("", each.column, [each.value]) for each in result.figures]
    for table in result.tables:
        rows = [*table.rows, *filter(None, [table.total])]
        columns += [(table.key, c, [row[at] for row in rows]) for at, c in enumerate(table.columns)]
    return {
        (table, column.key): sorted(
            each / (unit if column.kind in (Kind.MONEY, Kind.CENTS) else 1)
            for each in cells
            if isinstance(each, float) and math.isfinite(each)
        )
        for table, column, cells in columns
    }


@pytest.fixture(scope="module")
def both():
    return context(full_portfolio()), context(scaled(backwards(full_portfolio())))


# These two read series alone.
@pytest.mark.parametrize(
    "study",
    [each for each in STUDIES if each.key not in ("scenarios", "equity-duration")],
    ids=lambda study: study.key,
)
def test_order_and_currency_scale_do_not_matter(study, both):
    plain, changed = numbers(study.run(both[0])), numbers(study.run(both[1]), YEN)
    assert any(plain.values())
    assert changed == {key: pytest.approx(own, rel=1e-5, abs=1e-5) for key, own in plain.items()}
