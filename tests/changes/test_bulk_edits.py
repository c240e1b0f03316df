"""One change to many records."""

import pytest

from propdesk.changes import bulk_edits
from propdesk.changes.bulk_edits import Operation, bulk_edit
from propdesk.portfolio import InputError, Lease
from propdesk.valuation import value_portfolio
from tests.builders import building, holding, three_properties


def field(title):
    return next(each for each in bulk_edits.FIELDS if each.title == title)


def test_a_bulk_shift_moves_a_solved_yield_and_keeps_the_valuers_figure():
    portfolio = holding(
        building(Lease(rent=50), yield_=0.05),
        building(Lease(rent=50), name="B", value=1000),
        building(Lease(rent=50), name="C", method="growth", discount_rate=0.07, growth=0.02),
        building(name="D", method="external", value=9, value_down=10, value_up=8.1, shift=0.01),
        building(Lease(rent=50), name="E", yield_=0.05),
    )
    what = field("Yield or discount rate")
    edit = bulk_edit(
        value_portfolio(portfolio), set("ABCD"), what, Operation.ADD_BASIS_POINTS, 25.0
    )
    values = value_portfolio(edit.portfolio).properties.exposure.value
    assert values == pytest.approx([50 / 0.0525] * 3 + [9, 1000])
    assert edit.portfolio.properties[0].yield_ == 0.0525
    assert edit.portfolio.properties[1].value == 1000
    assert edit.summary == "Changes 3 properties. Left alone, with no such figure to change: D."


def test_a_bulk_edit_fails_whole_and_names_the_record():
    with pytest.raises(InputError, match=r"C, Yield: It must be above 0%"):
        bulk_edit(
            value_portfolio(three_properties()),
            None,
            bulk_edits.FIELDS[0],
            Operation.ADD_BASIS_POINTS,
            -650.0,
        )


def test_scaling_market_rents_starts_from_the_passing_rent_where_there_is_none():
    edit = bulk_edit(
        value_portfolio(three_properties()), None, field("Market rent"), Operation.SCALE, -10.0
    )
    assert [p.leases[0].market_rent for p in edit.portfolio.properties] == [90_000, 90_000, 81_000]
