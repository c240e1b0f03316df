"""Steps, successors, recoveries, turnover rent, income loss and leaseholds, against
closed forms.
"""

from datetime import date

import numpy as np
import pytest

from propdesk.changes.stresses import stressed
from propdesk.portfolio import Lease, StressTest
from propdesk.portfolio.checks import property_faults
from propdesk.studies.rates import cash_flow
from propdesk.studies.shared import letting, narrative
from propdesk.valuation import value_portfolio
from tests.builders import TODAY, after, assert_risk, building, context, holding
from tests.importing.helpers import imported, plan, problems, told

EVER = 1e4


def assets(*leases, assumed=None, **fields):
    subject = building(*leases, **{"yield_": 0.07, **fields})
    return value_portfolio(holding(subject, **assumed or {})).position().assets


def by_hand(*pieces):
    """Each is a rent, and the years from and to which it is paid."""
    return pytest.approx(sum(a * (1.07**-first - 1.07**-last) / 0.07 for a, first, last in pieces))


def yearly(key, *leases, **fields):
    studied = context(holding(building(*leases, yield_=0.07, **fields)))
    return [each[key] for each in cash_flow.STUDY.run(studied, {"years": 3}).data["years"]]


def notes(*leases, **fields):
    studied = context(holding(building(*leases, **{"yield_": 0.07, **fields})))
    return narrative.valuation_notes(studied)


def steps(*pairs):
    return [{"date": after(years), "amount": amount} for years, amount in pairs]


def test_reference_values():
    assert_risk(
        assets(Lease(rent=1e5, steps=steps((2, 110_000), (5, 120_000)))).plain, 1_655_203.56
    )
    assert_risk(assets(Lease(rent=90_000), leasehold_end=after(40)).plain, 1_199_853.80)
    terms = {"method": "capitalisation", "yield_": 0.065, "operating_costs": 30_000}
    assert_risk(assets(Lease(rent=1e5), income_loss=0.05, **terms).plain, 1_000_000)


def test_external_values_follow_a_curve_that_never_turns_up():
    three = {"value": 1_300_000, "value_down": 1_350_000, "value_up": 1_253_000, "shift": 0.0025}
    valued = value_portfolio(holding(building(method="external", **three)))
    values = valued.revalue(valued.whole(), np.array([-0.0025, 0.0025, 0.01, 0.03]))[0]
    assert values == pytest.approx([1_350_000, 1_253_000, 1_127_666.39, 878_450.70], abs=0.005)


def test_external_values_on_a_straight_line_follow_exponentials():
    three = {"value": 100, "value_down": 104, "value_up": 96, "shift": 0.0025}
    valued = value_portfolio(holding(building(method="external", **three)))
    values = valued.revalue(valued.whole(), np.array([-0.005, 0.1]))[0]
    assert values == pytest.approx([100 * 1.04**2, 100 * 0.96**40])


@pytest.mark.parametrize(
    ("lease", "pieces"),
    [
        ({"rent": 0, "steps": steps((1, 90))}, [(90, 1, EVER)]),
        (
            {
                "rent": 0,
                "market_rent": 100,
                "steps": steps((1, 90)),
                "end": after(5),
                "void_months": 12,
            },
            [(90, 1, 5), (100, 6, EVER)],
        ),
        (
            {
                "rent": 0,
                "market_rent": 100,
                "steps": steps((2, 90)),
                "next_review": after(1),
                "end": after(5),
            },
            [(90, 2, 5), (100, 5, EVER)],
        ),
        ({"rent": 0, "steps": steps((-1, 90)), "end": after(5)}, [(90, 0, EVER)]),
        ({"rent": 100, "steps": steps((2, 70)), "end": after(5)}, [(100, 0, 2), (70, 2, EVER)]),
        (
            {
                "rent": 80,
                "market_rent": 100,
                "steps": steps((3, 85)),
                "next_review": after(1),
                "review_cycle": 5,
                "end": after(9),
            },
            [(80, 0, 1), (100, 1, 3), (85, 3, 6), (100, 6, EVER)],
        ),
        (
            {
                "rent": 80,
                "market_rent": 100,
                "steps": steps((1, 120)),
                "next_review": after(2),
                "upward_only": True,
                "end": after(9),
            },
            [(80, 0, 1), (120, 1, 9), (100, 9, EVER)],
        ),
        (
            {
                "rent": 80,
                "steps": steps((1, 90), (4, 150)),
                "break_date": after(3),
                "assume_break": True,
            },
            [(80, 0, 1), (90, 1, EVER)],
        ),
    ],
)
def test_steps_count_from_their_dates(lease, pieces):
    assert assets(Lease(**lease)).value == by_hand(*pieces)


@pytest.mark.parametrize(
    ("first", "second", "pieces"),
    [
        (
            {"end": after(1)},
            {"rent": 120, "market_rent": 90},
            [(100, 0, 1), (120, 2, 5), (90, 5, EVER)],
        ),
        ({"end": after(1), "market_rent": 110}, {}, [(100, 0, 1), (110, 2, EVER)]),
        ({}, {"rent": 120}, [(100, 0, 2), (120, 2, EVER)]),
        ({"end": after(9), "break_date": after(2)}, {"rent": 120}, [(100, 0, 2), (120, 2, EVER)]),
        ({"rent": 0, "market_rent": 100}, {"rent": 120}, [(120, 2, 5), (100, 5, EVER)]),
        ({"end": after(-1)}, {"rent": 120, "start": after(-1)}, [(120, 0, EVER)]),
        (
            {"end": after(1), "area": 50},
            {"rent": 120, "area": 500},
            [(100, 0, EVER), (120, 2, EVER)],
        ),
    ],
)
@pytest.mark.parametrize("order", [1, -1])
def test_leases_that_follow_one_another_are_one_stream(first, second, pieces, order):
    both = [
        Lease(**{"unit": "1", "rent": 100, **first}),
        Lease(**{"unit": "1", "start": after(2), "end": after(5), **second}),
    ]
    assert assets(*both[::order]).value == by_hand(*pieces)


def test_a_unit_with_a_successor_counts_once_in_vacancy_and_area():
    empty = Lease(unit="1", market_rent=100, area=10)
    signed = Lease(unit="1", rent=100, area=10, start=after(1), end=after(6))
    valued = value_portfolio(
        holding(building(empty, signed, Lease(rent=300, area=10), yield_=0.07))
    )
    found = letting.measures(letting.lease_sums(valued)[0])
    assert [found[each] for each in (letting.RENT, letting.VACANCY, letting.VACANT_AREA)] == [
        300,
        0.25,
        0.5,
    ]


def test_a_stop_repays_its_share_above_a_fixed_amount():
    stop, gross = (
        Lease(rent=1e5, recovery="stop", expense_stop=50_000),
        Lease(rent=1e5, recovery="gross"),
    )
    costs = {"recoverable_costs": 100_000, "inflation": 0.03}
    assert yearly("recoveries", stop, gross, **costs) == pytest.approx([0, 1_500, 3_045])
    base_year = stop.replace(expense_stop=None)
    assert yearly("recoveries", base_year, gross, **costs) == pytest.approx([0, 1_500, 3_045])
    assert assets(stop, gross, **costs).value == by_hand((100_000, 0, EVER))


@pytest.mark.parametrize(("by", "repaid"), [("market rent", 25), ("area", 80)])
def test_shares_of_the_costs(by, repaid):
    net, gross = Lease(rent=100, area=80), Lease(rent=300, area=20, recovery="gross")
    found = yearly("recoveries", net, gross, recoverable_costs=100, costs_shared_by=by)
    assert found == pytest.approx([repaid] * 3)


def test_the_owner_bears_costs_in_a_void_but_not_while_rent_is_free():
    lease = Lease(rent=100, end=after(1), void_months=6, rent_free_months=6)
    assert yearly("recoveries", lease, recoverable_costs=40) == pytest.approx([40, 20, 40])
    assert assets(lease, recoverable_costs=40).value == by_hand(
        (100, 0, 1), (-40, 1, 1.5), (100, 2, EVER)
    )
    gross = lease.replace(recovery="gross")
    assert yearly("recoveries", gross, recoverable_costs=40) == [0, 0, 0]


@pytest.mark.parametrize(
    ("terms", "further"),
    [
        ({}, [20_000, 32_000, 45_200]),
        ({"turnover_threshold": 2_300_000}, [0, 0, 7_200]),
        ({"rent": 0}, [120_000, 132_000, 145_200]),
        ({"indexation": "CPI"}, [20_000, 22_000, 24_200]),
    ],
)
def test_turnover_rent(terms, further):
    lease = Lease(**{"rent": 100_000, "turnover": 2e6, "turnover_share": 0.06, **terms})
    assert yearly("turnover_rent", lease, inflation=0.1) == pytest.approx(further)
    for method in ("capitalisation", "term and reversion"):
        assert assets(lease, method=method).value == by_hand((lease.rent + further[0], 0, EVER))


@pytest.mark.parametrize(("months", "loss"), [(0, 100), (3, 75), (12, 0)])
def test_income_loss_is_less_the_voids_of_its_year(months, loss):
    leases = Lease(rent=900), Lease(rent=100, end=after(1), void_months=months)
    assert yearly("income_loss", *leases, income_loss=0.1) == pytest.approx([100, loss, 100])
    pieces = (900, 0, EVER), (-100, 1, 1 + months / 12), (100 - loss, 1, 2)
    assert assets(*leases, income_loss=0.1).value == by_hand(*pieces)


@pytest.mark.parametrize("method", ["capitalisation", "term and reversion", "growth", "dcf"])
@pytest.mark.parametrize("years", [4, 40])
def test_a_leasehold_stops_all_income_under_every_method(method, years):
    rates = {"discount_rate": 0.07, "exit_yield": 0.07, "growth": 0, "ground_rent": 10}
    found = assets(Lease(rent=100), method=method, leasehold_end=after(years), **rates)
    assert found.value == by_hand((90, 0, years))
    times = np.arange(1, years + 1)
    if method != "dcf":
        mean_time = np.average(times, weights=1.07**-times)
        assert found.plain.duration == pytest.approx(mean_time / 1.07, rel=1e-5)


def test_a_growing_leasehold_is_the_sum_of_its_years():
    terms = {"method": "growth", "discount_rate": 0.08, "growth": 0.03, "leasehold_end": after(23)}
    expected = sum(1.03 ** (year // 5 * 5) / 1.08 ** (year + 1) for year in range(23))
    assert assets(Lease(rent=1, review_cycle=5), **terms).value == pytest.approx(expected)


@pytest.mark.parametrize(
    ("limit", "move", "rent"),
    [
        ({"index_cap": 0.03}, 0.1, 101),
        ({"index_floor": 0.01}, -0.1, 99),
        ({"index_floor": 0.05}, 0.02, 100),
    ],
)
def test_a_move_in_inflation_stays_within_cap_and_collar(limit, move, rent):
    subject = building(
        Lease(rent=100, indexation="CPI", **limit), method="capitalisation", yield_=0.05
    )
    valued = value_portfolio(holding(subject, inflation=0.02))
    found = value_portfolio(stressed(valued, StressTest(id="s", name="S", inflation=move)))
    assert found.position().assets.value == pytest.approx(rent / 0.05)


def test_a_rent_at_its_cap_does_not_shorten_effective_duration():
    lease = Lease(rent=100, indexation="CPI", index_cap=0.02)
    found = assets(lease, method="capitalisation", assumed={"inflation": 0.02})
    assert found.effective.duration == pytest.approx(1 / 0.07)


def test_a_blank_exit_yield_is_the_equivalent_yield():
    lease = Lease(rent=10_000, market_rent=15_000, end=after(3))
    valued = value_portfolio(holding(building(lease, method="dcf", value=286_383)))
    found = [valued.properties.figure(name)[0] for name in ("exit_yield", "rate")]
    assert found == pytest.approx([0.05, 0.05], abs=1e-6)


@pytest.mark.parametrize(
    ("fields", "unused", "instead"),
    [
        ({"vacancy_rate": 0.05}, "Vacancy rate", "Income loss"),
        ({"discount_rate": 0.08}, "Discount rate", "uses Yield"),
        ({"exit_yield": 0.06}, "Exit yield", "Method to DCF"),
        (
            {"method": "growth", "growth": 0, "discount_rate": 0.08},
            "Yield of",
            "uses Discount rate",
        ),
        ({"capital_spending": 5}, "Capital spending", "Method is DCF"),
    ],
)
def test_a_field_that_plays_no_part_names_the_one_to_use(fields, unused, instead):
    [note] = notes(Lease(rent=100, end=after(5), review_cycle=1), **fields)
    assert unused in note.text
    assert instead in note.text
    assert note.remedy


@pytest.mark.parametrize(
    ("leases", "fields", "place", "valued"),
    [
        ([{"end": after(5)}, {"start": after(3)}], {}, (1, "start"), False),
        ([{"end": after(5), "steps": steps((6, 200))}], {}, (0, "steps"), True),
        ([{"start": after(2), "steps": steps((1, 200))}], {}, (0, "steps"), True),
        ([{}], {"leasehold_end": date(2020, 1, 1)}, (None, "leasehold_end"), False),
    ],
)
def test_bad_input_is_flagged_at_its_field_and_the_rest_is_valued(leases, fields, place, valued):
    bad = building(*(Lease(unit="1", rent=70, **each) for each in leases), yield_=0.07, **fields)
    [fault] = property_faults(bad, TODAY)
    assert (fault.lease, fault.field) == place
    book = value_portfolio(holding(bad, building(Lease(rent=7), name="B", yield_=0.07))).properties
    assert book.valued.tolist() == [valued, True]
    assert not book.exposure.value[0] > 1000.001


def test_a_later_lease_reverts_to_the_market_rent_of_its_unit():
    text = (
        "Property,Unit,Tenant,Rent,Market rent,Lease start,Lease end,Yield\n"
        "A,1,Old,100,{},2020-01-01,2028-12-31,7%\nA,1,New,150,120,2029-01-01,2033-12-31,7%"
    )
    for first in ("", 120, 90):
        found = value_portfolio(imported(text.format(first))).position().assets
        assert found.value == by_hand((100, 0, 2), (150, 2, 7), (120, 7, EVER))


def test_a_lease_from_29_february_is_not_indexed_on_top_of_its_review():
    terms = {"start": date(2024, 2, 29), "next_review": date(2029, 2, 28), "indexation": 0.03}
    assert yearly("rent", Lease(rent=100, market_rent=120, **terms))[2] == pytest.approx(
        106.09 / 6 + 100
    )


def test_a_step_outside_its_lease_does_not_stop_an_import():
    made = plan("Property,Yield,Rent,Lease end,Rent steps\nA,7%,70,2030-12-31,2035-01-01: 900")
    assert not problems(made)
    assert "lies outside the lease" in told(made)


def test_income_loss_where_no_unit_ever_stands_empty():
    assert yearly("income_loss", Lease(rent=100), income_loss=0.1) == pytest.approx([10] * 3)
