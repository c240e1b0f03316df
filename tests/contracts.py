"""Random portfolios that use every term of a lease, a property and a loan."""

from datetime import date, timedelta

from hypothesis import strategies as st

from propdesk.portfolio import Asset, DayCount, Lease, Liability, LoanType, Method, Timing
from tests.builders import TODAY, after, building, holding, loan

ANY_DAY = st.dates(date(2023, 1, 1), date(2042, 12, 31))
YEAR_ENDS = st.integers(-3, 15).map(after)


def _amounts(least, most):
    return st.integers(least, most).map(lambda thousands: thousands * 1000.0)


def _sometimes(draw, **terms):
    return {name: draw(values) for name, values in terms.items() if draw(st.booleans())}


@st.composite
def _lease(draw, days, still, unit, start, end):
    """With `still`, nothing is indexed, nothing stands empty, and every reversion has a date."""
    terms = _sometimes(
        draw,
        area=st.integers(100, 105),
        market_rent=_amounts(50, 200),
        break_date=days,
        assume_break=st.booleans(),
        next_review=days,
        upward_only=st.booleans(),
        steps=st.lists(
            st.fixed_dictionaries({"date": days, "amount": _amounts(50, 200)}), max_size=3
        ),
        recovery=st.sampled_from(["net", "stop", "gross"]),
        expense_stop=_amounts(0, 30),
        turnover_threshold=_amounts(0, 3000),
        renewal_probability=st.sampled_from([0, 0.6, 1]),
        new_lease_years=st.sampled_from([1, 3, 10]),
    )
    if draw(st.booleans()):
        terms |= {"turnover": draw(_amounts(500, 4000)), "turnover_share": 0.06}
    if "next_review" in terms or not still:
        terms |= _sometimes(draw, review_cycle=st.sampled_from([1, 3, 5] if still else [0.5, 1, 3]))
    if not still:
        terms |= _sometimes(
            draw,
            indexation=st.sampled_from(["CPI", "CPI", "none", 0.025, -0.01]),
            index_cap=st.sampled_from([0.02, 0.04]),
            index_floor=st.sampled_from([0, 0.01]),
            void_months=st.sampled_from([0, 2.5, 18]),
            rent_free_months=st.sampled_from([0, 6, 15]),
            letting_fee=st.just(0.15),
            improvements=st.just(40),
        )
    rent = draw(_amounts(50, 200) | _amounts(50, 200) | st.just(0.0))
    return Lease(unit=unit, rent=rent, start=start, end=end, **terms)


@st.composite
def _unit(draw, days, still, name):
    """One lease, or several that follow one another."""
    edges = sorted(draw(st.sets(days, min_size=2, max_size=4)))
    starts, ends = edges[:-1], edges[1:]
    if not still:
        gaps = st.sampled_from([0, 1, 100])
        starts[1:] = [
            min(s + timedelta(draw(gaps)), e) for s, e in zip(starts[1:], ends[1:], strict=True)
        ]
        ends[-1] = draw(st.sampled_from([ends[-1], ends[-1], None]))
    starts[0] = draw(st.sampled_from([starts[0], None]))
    return [draw(_lease(days, still, name, *term)) for term in zip(starts, ends, strict=True)]


@st.composite
def properties(draw, name="A", days=ANY_DAY, *, still=False, methods=tuple(Method)):
    units = [draw(_unit(days, still, str(number))) for number in range(draw(st.integers(1, 2)))]
    anchor = Lease(unit="Anchor", rent=400_000, area=400, end=after(30))
    terms = _sometimes(
        draw,
        timing=st.sampled_from(Timing),
        share=st.just(0.5),
        operating_costs=_amounts(0, 40),
        recoverable_costs=_amounts(1, 90),
        other_income=_amounts(0, 10),
        ground_rent=_amounts(0, 10),
        income_loss=st.sampled_from([0.02, 0.15]),
        costs_shared_by=st.just("area"),
        leasehold_end=st.integers(7, 60).map(after),
    )
    if not still:
        terms |= _sometimes(
            draw,
            exit_basis=st.just("next year"),
            inflation=st.sampled_from([-0.01, 0.03]),
            purchasers_costs=st.just(0.06),
            sale_costs=st.just(0.01),
            capital_spending=_amounts(0, 10),
            capital_projects=st.lists(
                st.fixed_dictionaries({"date": days, "amount": _amounts(1, 50)}), max_size=2
            ),
        )
    terms["growth"] = 0 if still else draw(st.sampled_from([0, 0.02, -0.01]))
    method = draw(st.sampled_from(methods))
    if method is Method.EXTERNAL:
        terms |= {
            "value": 1e7,
            "value_down": draw(_amounts(10_380, 10_460)),
            "value_up": 9.6e6,
            "shift": 0.0025,
        }
    rate = draw(st.sampled_from([0.05, 0.07, 0.1]))
    leases = [anchor, *(each for unit in units for each in unit)]
    return building(
        *leases, name=name, method=method, yield_=rate, discount_rate=rate, exit_yield=rate, **terms
    )


@st.composite
def loans(draw, name="L", on=(), days=ANY_DAY):
    rates, kind = st.sampled_from([0.0, 0.03, 0.055]), draw(st.sampled_from(LoanType))
    terms = _sometimes(
        draw,
        amortisation_years=st.sampled_from([2, 7.3, 25]),
        interest_only_years=st.sampled_from([0.25, 2]),
        payments_per_year=st.sampled_from([1, 2, 4]),
        market_rate=rates,
        share=st.just(0.5),
        base_rate=rates,
        margin=st.just(0.015),
        day_count=st.sampled_from(DayCount),
        compounding=st.sampled_from([1, 2]),
        prepayment_penalty=st.just(0.01),
        penalty_by_year=st.just((0.05, 0.03)),
        yield_maintenance=rates,
        next_fixing=rates,
        min_interest_cover=st.just(1.5),
        min_debt_yield=st.just(0.1),
    )
    rate = draw(rates)
    if kind is LoanType.FLOATING:
        terms |= _sometimes(draw, rate_cap=st.just(rate + 0.005), rate_floor=st.just(rate - 0.005))
    if draw(st.integers(0, 5)) == 0:
        terms["level_payment"] = 90_000 / terms.get("payments_per_year", 12)
    return loan(name, on, 1e6, rate, maturity=draw(days), type=kind, **terms)


@st.composite
def every_term(draw):
    names = "AB"[: draw(st.integers(1, 2))]
    security = st.lists(st.sampled_from(names), unique=True)
    debts = [draw(loans(f"L{n}", draw(security))) for n in range(draw(st.integers(0, 3)))]
    bond = Asset(id="b", name="B", type="bond", amount=1e6, coupon=0.04, maturity=draw(ANY_DAY))
    return holding(
        *(draw(properties(name)) for name in names),
        *debts,
        bond,
        Liability(id="p", date=draw(ANY_DAY), amount=2e5, indexed=draw(st.booleans())),
        inflation=draw(st.sampled_from([0, 0.025, 0.06])),
        assume_breaks=draw(st.booleans()),
        lead=draw(st.sampled_from(["plain", "effective"])),
        flow_through=draw(st.sampled_from([0, 0.3])),
        exit_response=draw(st.sampled_from([1, 0.5])),
    )


LATER_DAYS = st.dates(TODAY + timedelta(1), date(2033, 6, 30))
