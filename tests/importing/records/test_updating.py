"""Next quarter's file."""

from datetime import date

import pytest

from propdesk.importing.records.options import Fate
from propdesk.importing.records.schema import LOANS
from tests.builders import three_properties
from tests.importing.helpers import as_text, imported, plan, sample, told

FIRST = imported(
    "Property,Unit,Tenant,Rent,Market rent,Break,Yield\n"
    "A,01,X,10,11,2030-01-01,5%\nA,02,Y,20,22,,5%\nB,01,Z,30,33,,6%"
)
NEXT = "Property,Unit,Tenant,Rent\na ,2,Y,25\nA,3,W,5\nB,1,Z,30"


def leases(portfolio):
    return [
        (p.name, n.tenant, n.rent, n.market_rent) for p in portfolio.properties for n in p.leases
    ]


def test_the_same_file_changes_nothing():
    text = as_text(sample("rent_roll.csv"))
    first = imported(text)
    again = plan(text, into=first)
    assert (again.portfolio, again.changes, again.vanished) == (first, [], [])
    assert again.portfolio.properties[0] is first.properties[0]


def test_changes_are_shown_and_what_the_file_lacks_is_kept():
    made = plan(NEXT, into=FIRST)
    assert leases(made.portfolio) == [
        ("A", "Y", 25, 22),
        ("A", "W", 5, None),
        ("A", "X", 10, 11),
        ("B", "Z", 30, 33),
    ]
    assert [each.yield_ for each in made.portfolio.properties] == [0.05, 0.06]
    shown = [(each.what, each.old, each.new) for each in made.changes if each.what != "Unit"]
    assert shown == [("Rent", 20, 25), ("New lease", None, None)]
    assert [each.label for each in made.vanished] == ["A: 01 · X"]


@pytest.mark.parametrize(("fate", "left"), [(Fate.REMOVE, []), (Fate.VACATE, [("A", "", 0, 11)])])
def test_a_vanished_lease_is_removed_or_made_vacant(fate, left):
    assert leases(imported(NEXT, into=FIRST, fate=fate))[2:-1] == left


def test_a_property_goes_with_its_last_lease_and_its_loan_stays():
    made = plan("Property,Rent\nB,1\nC,1", into=three_properties(), fate=Fate.REMOVE)
    assert [each.name for each in made.portfolio.properties] == ["B", "C"]
    assert made.portfolio.loans[0].secured_on == ()
    assert "Loan A stays" in made.changes[-1].what


def test_a_blank_keeps_the_earlier_value_unless_told_or_the_tenant_is_new():
    def first_break(tenant, **options):
        text = f"Property,Unit,Tenant,Rent,Break\nA,01,{tenant},10,"
        return imported(text, into=FIRST, **options).properties[0].leases[0].break_date

    assert first_break("X") == date(2030, 1, 1)
    assert first_break("X", blanks_clear=True) is None
    assert first_break("New tenant") is None
    assert "Kept 1 earlier value" in told(plan("Property,Unit,Rent,Break\nA,01,10,", into=FIRST))


def test_a_fill_does_not_overwrite_what_the_portfolio_has():
    portfolio = imported("Property,Unit,Rent\nA,01,1\nC,1,1", into=FIRST, fills={"Yield": "9%"})
    assert [each.yield_ for each in portfolio.properties] == [0.05, 0.06, 0.09]


def test_a_table_of_yields_alone_touches_no_lease():
    made = plan("Property,Yield\nA,7%", into=FIRST)
    assert (leases(made.portfolio), made.vanished) == (leases(FIRST), [])
    assert made.portfolio.properties[0].yield_ == 0.07


def test_without_units_leases_match_on_their_tenants():
    made = plan("Property,Tenant,Rent\nA,Y,21\nA,X,12\nB,Z,30", into=FIRST)
    assert leases(made.portfolio)[:2] == [("A", "Y", 21, 22), ("A", "X", 12, 11)]


def test_chosen_columns_are_remembered():
    columns = {"Property": "Ref", "Rent": "Income 2"}
    first = imported("Ref,Income 2,Yield\nA,1,5%", columns=columns)
    assert leases(imported("Income 2,Ref\n2,A", into=first)) == [("A", "", 2, None)]


def test_loans_match_on_their_names():
    made = plan("Loan,Balance\nloan a,700000", LOANS, three_properties(), fate=Fate.REMOVE)
    [loan] = made.portfolio.loans
    assert (loan.name, loan.balance, loan.market_rate, loan.secured_on) == (
        "Loan A",
        700_000,
        0.06,
        ("A",),
    )
    assert [each.label for each in made.vanished] == ["Loan B"]
