"""The reference cases, and each rule of the projection against its closed form."""

import numpy as np
import pytest

from propdesk.portfolio import InputError, Lease, Role
from propdesk.portfolio.strategies import InvestmentPlan, Strategy
from tests.analytics.strategy.worlds import in_world, path, projected
from tests.builders import after, building, holding, loan


def homes(**fields):
    return building(Lease(rent=50_000), sector="Residential", value=1e6, name="H", **fields)


def office(**fields):
    lease = Lease(rent=100_000, market_rent=120_000, end=after(2))
    return building(lease, **{"sector": "Office", "value": 2e6, "operating_costs": 1e4, **fields})


def line(paths, name):
    return getattr(paths.statements, name)[1:, 0]


def cents(*amounts):
    return pytest.approx(amounts, abs=0.005)


def test_a_kept_residential_property():
    paths = projected(in_world(holding(homes())))
    assert line(paths, "direct_return") == pytest.approx([0.051] * 4)
    assert line(paths, "indirect_return") == pytest.approx([0.02] * 4)


@pytest.mark.parametrize(("premiums", "expected"), [("own yields", 0.0), ("stated", -0.002174)])
def test_a_higher_long_rate(premiums, expected):
    world = in_world(holding(homes()), path(Role.LONG_RATE, [0.05, 0.06, 0.06]))
    found = line(projected(world, premiums=premiums), "indirect_return")[0]
    assert found == pytest.approx(expected, abs=5e-7)


def test_an_office_whose_lease_and_loan_end_in_two_years():
    paths = projected(
        in_world(holding(office(), loan("L", "A", 800_000, 0.04, 2))), constant_q=True
    )
    assert line(paths, "rent") == cents(102_000.00, 104_040.00, 63_672.48, 129_891.86)
    assert line(paths, "costs") == cents(10_200.00, 10_404.00, 10_612.08, 10_824.32)
    assert line(paths, "value") == cents(2_040_000.00, 2_080_800.00, 2_122_416.00, 2_164_864.32)
    assert line(paths, "direct_return") == pytest.approx([0.0459, 0.0459, 0.0255, 0.0561], abs=5e-5)
    assert line(paths, "interest") == cents(32_000, 32_000, 52_000, 52_000)
    assert line(paths, "return_on_equity")[0] == pytest.approx((91_800 - 32_000 + 40_000) / 1.2e6)


@pytest.mark.parametrize(("growth", "months"), [(0.045, 3), (0.005, 9), (0.1, 0), (-0.05, 12)])
def test_the_void_follows_growth_within_its_limits(growth, months):
    world = in_world(holding(office()), path(Role.GDP_GROWTH, [0.025, 0.025, 0.025, growth]))
    assert line(projected(world), "rent")[2] == pytest.approx(120_000 * 1.02**3 * (1 - months / 12))


def test_market_rents_follow_supply_two_years_later():
    world = in_world(holding(office()), path(Role.OFFICE_SUPPLY_GROWTH, [0.02, 0.05, 0.02, 0.02]))
    expected = [0.02, 0.02, 1.02 * (1 - 0.164 * 0.03) - 1]
    assert line(projected(world, constant_q=True), "indirect_return") == pytest.approx(expected)


def test_the_discount_rate_stops_at_its_floor():
    world = in_world(holding(homes()), path(Role.LONG_RATE, [0.05, -0.4]))
    assert line(projected(world), "value") == pytest.approx([1.02e6 * 5 / 2])


def test_homes_for_sale_follow_house_prices_and_go_evenly_with_their_debt():
    portfolio = holding(homes(sell=True), loan("L", "H", 500_000, years=30))
    paths, year = projected(in_world(portfolio, years=12)), np.arange(1, 13)
    assert line(paths, "sales") == pytest.approx(1e5 * 1.04**year * (year <= 10))
    assert line(paths, "debt") == pytest.approx(5e4 * np.maximum(10 - year, 0))
    assert line(paths, "indirect_return")[:10] == pytest.approx([0.04] * 10)
    assert np.isnan(line(paths, "total_return")[10:]).all()


@pytest.mark.parametrize("year", [2028, 2])
def test_an_office_is_sold_in_its_year_at_105_percent(year):
    paths = projected(in_world(holding(office(sell=True, sale_year=year))), constant_q=True)
    assert line(paths, "sales") == cents(0, 2_080_800 * 1.05, 0, 0)
    assert line(paths, "indirect_return")[:2] == pytest.approx([0.02, 0.02])


def test_new_investment_is_split_by_weight_and_borrowed_at_todays_ltv():
    world = in_world(holding(homes(), office(), loan(balance=1.2e6, rate=0.04)))
    base = Strategy(id="s", name="S")
    assert line(projected(world, base, "Residential"), "purchases") == cents(*[50_000] * 4)
    with_it, without = projected(world, base, "Office"), projected(world, sector="Office")
    gain = {name: line(with_it, name) - line(without, name) for name in ("net_rent", "interest")}
    assert gain["net_rent"][:2] == cents(0, 100_000 * 0.045 * 1.02)
    assert gain["interest"][:3] == cents(0, 40_000 * 0.065, 80_000 * 0.065)


def test_plans_give_amounts_units_yields_costs_and_terms():
    plans = [
        InvestmentPlan(id="1", sector="residential", units=2, first_year=2028, last_year=2029),
        InvestmentPlan(
            id="2",
            sector="Retail",
            amount=1e6,
            last_year=2027,
            initial_yield=0.06,
            costs=0.25,
            contract_years=2,
        ),
    ]
    world = in_world(holding(homes(units=10)).replace(investment_plans=plans))
    base = Strategy(id="s", name="S")
    assert line(projected(world, base), "purchases") == cents(1e6, 2e5, 2e5, 0)
    shops = projected(world, base, "Retail")
    assert line(shops, "rent") == cents(0, 81_600, 83_232, 80_000 * 1.02**3 / 2)
    assert line(shops, "costs")[:2] == cents(0, 20_400)
    only_shops = projected(world, base.replace(sectors={"Retail": 100}), "Retail")
    assert line(only_shops, "purchases") == cents(1e6, 2e5, 2e5, 0)


def test_a_segment_takes_its_own_series():
    own = [
        path(Role.PRICE, [0, 0.1], 0.0, sector="office", country="Spain"),
        path(Role.PRICE_INFLATION, [0, 0.07], country="Spain"),
    ]
    world = in_world(holding(office(country="SPAIN"), office(name="B")), *own)
    assert line(projected(world, constant_q=True), "value") == cents(2.2e6 + 2.04e6)
    assert line(projected(world), "rent") == cents(107_000 + 102_000)
    assert line(projected(world, own_series=False, constant_q=True), "value") == cents(2 * 2.04e6)


def test_a_swap_hedges_a_floating_loan_and_a_cap_limits_one():
    floating = {"type": "floating", "margin": 0.02, "balance": 1e6}
    rates = path(Role.SHORT_RATE, [0.03, 0.01, 0.08])
    swap = loan("S", balance=1e6, rate=0.03, type="pay-fixed swap")
    hedged = projected(in_world(holding(office(), loan(**floating), swap), rates))
    capped = projected(in_world(holding(office(), loan(**floating, rate_cap=0.06)), rates))
    assert line(hedged, "interest") == cents(50_000, 50_000)
    assert line(hedged, "debt") == cents(1e6, 1e6)
    assert line(capped, "interest") == cents(30_000, 60_000)


def test_amortisation_agrees_with_excel():
    debt = loan(balance=125_000, rate=0.09, years=30, amortisation_years=30)
    paths = projected(in_world(holding(homes(), debt)))
    assert (line(paths, "interest")[1], line(paths, "repaid")[1]) == cents(11_135.23, 934.11)


def test_a_covenant_breaks_where_the_value_falls_far_enough():
    # Under a limit of 70%, debt of 690,000 needs d to stay below 5% × 1.02 ÷ (69/70).
    rates = path(Role.LONG_RATE, [[0.05] * 3, [0.05, 0.0673, 0.0675]])
    debt = loan("L", "H", 690_000, max_ltv=0.7)
    broken = projected(in_world(holding(homes(), debt), rates)).broken
    assert (broken >= 0).tolist() == [False, False, True]


@pytest.mark.parametrize(
    ("role", "items", "words"),
    [
        (Role.PRICE_INFLATION, [homes()], 'role "Price inflation".*Add a column'),
        (Role.LONG_RATE, [homes()], 'role "Long rate"'),
        (Role.WAGE_INFLATION, [office()], 'role "Wage inflation".*"Wages in costs" to 0'),
        (Role.GDP_GROWTH, [office()], 'role "GDP growth".*"Void response" to 0'),
        (Role.HOUSE_PRICE_GROWTH, [homes(sell=True)], 'role "House price growth"'),
        (Role.SHORT_RATE, [homes(), loan(type="floating")], 'role "Short rate"'),
    ],
)
def test_a_missing_role_is_named_with_its_remedy(role, items, words):
    with pytest.raises(InputError, match=words):
        projected(in_world(holding(*items), without=[role]))


def test_a_role_that_nothing_needs_may_be_missing():
    needed = (Role.PRICE_INFLATION, Role.LONG_RATE)
    world = in_world(holding(homes(), loan()), without=set(Role) - set(needed))
    assert line(projected(world), "total_return") == pytest.approx([0.071] * 4)


@pytest.mark.parametrize("rent", [200_000, 60_000])
def test_over_and_under_rent_run_off_from_the_value(rent):
    lease = Lease(rent=rent, market_rent=100_000, end=after(3), void_months=0)
    paths = projected(in_world(holding(building(lease, sector="Office", yield_=0.07))))
    year = np.arange(1, 5)
    annuity = (1 - 1.07 ** -np.maximum(3 - year, 0)) / 0.07
    expected = (100_000 / 0.07 + (rent - 100_000) * annuity) * 1.02**year
    assert line(paths, "value") == pytest.approx(expected)


def test_a_leasehold_runs_off_even_with_constant_q():
    subject = building(Lease(rent=100), sector="Office", yield_=0.1, leasehold_end=after(2))
    paths = projected(in_world(holding(subject)), constant_q=True)
    assert line(paths, "value") == pytest.approx([102 / 1.1, 0, 0, 0], abs=1e-9)
    assert line(paths, "rent") == pytest.approx([102, 104.04, 0, 0])


@pytest.mark.parametrize(("limit", "breaks"), [(0.10, False), (0.11, True)])
@pytest.mark.parametrize("security", ["H", ()])
def test_debt_yield_is_tested_in_every_scenario(limit, breaks, security):
    debt = loan("L", security, 500_000, min_debt_yield=limit)
    assert (projected(in_world(holding(homes(), debt))).broken[0] >= 0) == breaks
