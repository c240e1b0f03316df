"""Recoveries, turnover rent, leaseholds, day counts and penalties, as senders write them."""

from datetime import date

import pytest

from propdesk.importing.records.schema import LOANS
from tests.importing.helpers import imported, plan, problems

LOAN = "Loan,Balance,Rate,Maturity,{}\nX,1000000,5%,2034-01-01,{}"


def lease(headings, cells):
    text = f"Property,Yield,Area,Rent,{headings}\nA,6%,1000,100000,{cells}"
    [subject] = imported(text).properties
    return subject, subject.leases[0]


def test_the_terms_of_a_lease_and_its_property():
    subject, found = lease(
        "Recovery,Expense stop,Turnover,Turnover share,Turnover threshold,Income loss,Leasehold "
        "end,Exit basis",
        "stop,20000,2000000,6,1500000,5%,2066-12-31,next year",
    )
    assert (found.recovery, found.expense_stop) == ("stop", 20_000)
    assert (found.turnover, found.turnover_share, found.turnover_threshold) == (2e6, 0.06, 1.5e6)
    assert (subject.income_loss, subject.leasehold_end) == (0.05, date(2066, 12, 31))
    assert subject.exit_basis == "next year"


@pytest.mark.parametrize(
    ("heading", "cell", "field", "value"),
    [
        ("Lease Type", "NNN", "recovery", "net"),
        ("Reimbursement method", "Base Year", "recovery", "stop"),
        ("Recovery type", "Full Service", "recovery", "gross"),
        ("Lease Type", "Retail", "recovery", None),
        ("Recovery", "1250", "recovery", None),
        ("Expense stop per sq ft", "8.5", "expense_stop", 8_500),
        ("Breakpoint", "900000", "turnover_threshold", 900_000),
    ],
)
def test_a_lease_in_a_senders_words(heading, cell, field, value):
    assert getattr(lease(heading, cell)[1], field) == value


def test_a_freehold_has_no_end():
    assert lease("Head lease expiry", "Freehold")[0].leasehold_end is None


@pytest.mark.parametrize(
    ("heading", "cell", "field", "value"),
    [
        ("Day count", "Actual/360", "day_count", "Actual/360"),
        ("Interest Accrual Method", "ACT/365", "day_count", "Actual/365"),
        ("Day count", "30E/360", "day_count", "30/360"),
        ("Interest basis", "Fixed", "type", "fixed"),
        ("Compounding", "2", "compounding", 2),
        ("Compounding", "Semi-annually", "compounding", 2),
        ("Yield maintenance", "3", "yield_maintenance", 0.03),
        ("Yield maintenance", "YM1(116)", "yield_maintenance", None),
        ("Yield maintenance", "Y", "yield_maintenance", None),
        ("Penalty by year", "3%; 2%; 1%", "penalty_by_year", (0.03, 0.02, 0.01)),
        ("Step down", "5-4-3", "penalty_by_year", (0.05, 0.04, 0.03)),
        ("Min debt yield", "9", "min_debt_yield", 0.09),
        ("Debt yield", "12.4%", "min_debt_yield", None),
    ],
)
def test_a_loan_in_a_senders_words(heading, cell, field, value):
    assert getattr(imported(LOAN.format(heading, cell), LOANS).loans[0], field) == value


@pytest.mark.parametrize(("day_count", "payment"), [("Actual/360", 5_800), ("30/360", None)])
def test_on_actual_days_the_stated_payment_is_kept(day_count, payment):
    text = LOAN.format(
        "Remaining amortisation (years),Day count,Monthly P&I", f"25,{day_count},5800"
    )
    assert imported(text, LOANS).loans[0].level_payment == payment


def test_a_kind_that_we_lack_is_refused_only_under_our_own_heading():
    rows = "\nA,6%,1,100,NNN\nA,6%,2,100,Gross\nA,6%,3,100,Modified gross"
    found = imported("Property,Yield,Unit,Rent,Lease Type" + rows).properties[0].leases
    assert [each.recovery for each in found] == ["net", "gross", None]
    [(row, column, text)] = problems(plan("Property,Yield,Unit,Rent,Recovery" + rows))
    assert (row, column) == (4, "Recovery")
    assert "is not one of net, stop and gross" in text
