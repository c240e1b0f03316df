"""A tape's balances and terms become what is owed and left today."""

from datetime import date

import pytest
import QuantLib as ql

from propdesk.importing.findings import Question, Severity
from propdesk.importing.records.schema import LOANS
from tests.builders import three_properties
from tests.importing.helpers import imported, plan, told

HEAD = "Loan,Balance,Rate,Maturity,"
ROW = "\nL,900000,6%,2034-01-01,"


def loan(text, **options):
    [found] = imported(text, LOANS, **options).loans
    return found


def asked(text, **options):
    return [each.question for each in plan(text, LOANS, **options).having(Severity.ERROR)]


@pytest.mark.parametrize(
    ("headings", "cells", "amortisation", "interest_only"),
    [
        ("Amortisation,IO period", "25,2", 25, 2),
        ("Amortization,IO period", "300,24", 25, 2),
        ("Amort (months),Interest only period,Seasoning", "360,36,12", 30, 2),
        ("Amort (months),Interest only period,Seasoning", "360,12,36", 28, 0),
        ("Original amort term,Original IO term,First payment date", "360,12,2024-01-01", 28, 0),
        ("Original amort term,Remaining amort term,Seasoning", "360,330,30", 27.5, None),
        ("Original amort term,Original loan term", "300,120", 22 + 1 / 12, None),
        ("Amortisation,IO end date", "25,2028-12-31", 25, 2),
        ("Amortization term,Amortization type", "0,Interest Only", None, None),
    ],
)
def test_terms(headings, cells, amortisation, interest_only):
    found = loan(HEAD + headings + ROW + cells)
    assert found.amortisation_years == pytest.approx(amortisation)
    assert found.interest_only_years == interest_only


def test_a_term_that_could_be_months_or_years_is_asked_about():
    text = HEAD + "Amortisation (years),IO period" + ROW + "25,12"
    [question] = plan(text, LOANS).having(Severity.ERROR)
    found = loan(text, term_unit={question.subject: question.choices[0][0]})
    assert (found.amortisation_years, found.interest_only_years) == (25, 1)


def test_whole_years_of_a_loan_under_way_are_asked_about():
    text = HEAD + "Amortisation,Origination date" + ROW + "25,2023-12-31"
    assert asked(text) == [Question.TERM_FROM]
    assert [loan(text, term_from={"": a}).amortisation_years for a in ("start", "today")] == [
        22,
        25,
    ]


@pytest.mark.parametrize(
    ("heading", "cell"), [("Monthly P&I", "5995.51"), ("Annual debt service", "71946.12")]
)
def test_the_payment_gives_the_amortisation(heading, cell):
    # 1,000,000 at 6% over 30 years pays 5,995.51 a month.
    text = f"{HEAD}{heading}\nL,1000000,6%,2034-01-01,{cell}"
    assert loan(text).amortisation_years == pytest.approx(30, abs=1e-3)


def test_a_long_months_interest_is_no_repayment():
    assert loan(HEAD + "Monthly P&I" + ROW + "4650").amortisation_years is None


def test_an_original_balance_is_run_off_as_quantlib_does():
    text = (
        "Loan,Original balance,Rate,Maturity,Amortisation "
        "(months),Seasoning\nL,1000000,6%,2034-01-01,360,24"
    )
    schedule = ql.sinkingNotionals(ql.Period(30, ql.Years), ql.Monthly, 0.06, 1_000_000)
    assert loan(text).balance == pytest.approx(schedule[24], abs=0.005)


def test_an_original_balance_alone_is_not_taken_for_todays():
    assert asked("Loan,Original balance,Rate,Maturity\nL,1000000,6%,2034-01-01") == [
        Question.COLUMNS
    ]


@pytest.mark.parametrize(
    "headings",
    [
        "Original Balance,Beginning Balance,Ending Balance,Balloon Balance",
        "Original UPB,UPB at Maturity,UPB - Current,Reserve Balance",
        "Original Balance ($),Whole Loan Cut-off Date Balance,Cut-off Date Balance "
        "($)(3),Maturity Balance",
    ],
)
def test_which_balance(headings):
    assert loan(f"Loan,Rate,Maturity,{headings}\nL,6%,2034-01-01,10,11,12,13").balance == 12


def test_a_margin_needs_the_level_of_its_index():
    text = "Loan,Balance,Rate,Maturity\nL,900000,SONIA + 225 bps,2034-01-01"
    [question] = plan(text, LOANS).having(Severity.ERROR)
    found = loan(text, fills={question.column: "4%"})
    assert (found.type, found.rate, found.margin) == ("floating", 0.0625, 0.0225)


def test_a_blank_maturity_takes_the_other_one_or_the_term():
    text = (
        "Loan,Balance,Rate,Zinsbindung bis,Laufzeit "
        "bis\nL,1,3%,,2040-06-30\nM,1,3%,2030-06-30,2041-06-30"
    )
    assert [each.maturity.year for each in imported(text, LOANS).loans] == [2040, 2030]
    text = "Loan,Balance,Rate,Note date,Term (months)\nL,1,3%,2024-03-01,120"
    assert loan(text).maturity == date(2034, 3, 1)


def secured(rows, **options):
    text = "Loan,Property,Balance,Rate,Maturity\n" + rows
    *_, found = imported(text, LOANS, three_properties(), **options).loans
    return found.secured_on, found.balance


def test_the_rows_of_a_loans_properties():
    terms = ",5%,2034-01-01\n"
    assert secured(f"X,Pool,30{terms},A,10,,\n,B,20,,") == (("A", "B"), 30)
    assert secured(f"X,A,10{terms}X,B,20{terms}") == (("A", "B"), 30)
    assert secured(f"X,A,30{terms}X,B,30{terms}", per_unit={"Balance": "no"}) == (("A", "B"), 30)
    assert asked(f"Loan,Property,Balance,Rate,Maturity\nX,A,30{terms}X,B,30{terms}") == [
        Question.PER_UNIT
    ]


def test_a_tape_of_other_properties_is_the_portfolios_own_debt_but_a_mixed_one_is_asked():
    text = "Loan,Property,Balance,Rate,Maturity\nX,Elsewhere,30,5%,2034-01-01\n"
    assert "its own debt" in told(plan(text, LOANS, three_properties()))
    text += "Y,A,30,5%,2034-01-01"
    assert asked(text, into=three_properties()) == [Question.UNKNOWN_SECURITY]
    loans = imported(text, LOANS, three_properties(), unknown_security={"": "own"}).loans
    assert [each.secured_on for each in loans[-2:]] == [(), ("A",)]


def test_a_repaid_loan_is_left_out_and_said_to_be():
    made = plan(HEAD + "Status" + ROW + "Current\nM,500,6%,2030-01-01,Paid Off", LOANS)
    assert [each.name for each in made.portfolio.loans] == ["L"]
    assert "repaid" in told(made)


def test_loans_out_of_scale_with_the_rents_are_pointed_out():
    def said(balance):
        text = f"Loan,Balance,Rate,Maturity\nX,{balance},5%,2034-01-01"
        return told(plan(text, LOANS, three_properties().replace(loans=())))

    # The three properties' rents come to 290,000.
    assert "come to 1,000 years of the portfolio's rent" in said(290_000_000)
    assert "years of the portfolio's rent" not in said(2_900_000)
