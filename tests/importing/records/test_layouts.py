"""Made-up tables in the layouts of particular senders. Expected figures are worked by hand."""

from datetime import date

import pytest

from propdesk.importing.files.sources import open_bytes
from propdesk.importing.findings import Question, Severity
from propdesk.importing.records.importer import likely_schema
from propdesk.importing.records.options import Options
from propdesk.importing.records.schema import LOANS, RENT_ROLL
from tests.importing.helpers import imported, plan, told

FIVE = {"fills": {"Yield": "5%"}}


def leases(text, **options):
    return [n for each in imported(text, **FIVE, **options).properties for n in each.leases]


def steps(lease):
    return [(each.date.isoformat(), each.amount) for each in lease.steps]


def first_answer(text, *schema, **options):
    """The options that a user has after taking the first answer to the only question."""
    [asked] = plan(text, *schema, **options).having(Severity.ERROR)
    name = asked.question.name.lower()
    return {name: getattr(Options().answering(asked, asked.choices[0][0]), name)}


def test_rents_and_areas_by_use_are_added():
    found = leases(
        "Objekt;Mieter;Fläche Büro;Fläche Lager;Miete mtl. Büro;Miete mtl. Lager\n"
        "A;X;100;20;1500;100\nA;Y;;50;;300"
    )
    assert [(each.area, each.rent) for each in found] == [(120, 19_200), (50, 3_600)]


def test_a_column_of_one_use_is_read_alone_if_the_user_says_so():
    text = "Property,Lot rent pcm,Home rent pcm\nA,400,500"
    assert leases(text)[0].rent == 10_800
    assert leases(text, columns={"Rent": "Lot rent pcm"})[0].rent == 4_800


def test_each_part_of_a_table_keeps_the_period_of_its_own_heading():
    found = leases(
        "Property,Unit,Tenant,Monthly rent\nA,1,V,1000\nA,2,W,1100\nA,3,X,1200\n\n"
        "Property,Unit,Tenant,Annual rent\nA,4,Y,50000\nA,5,Z,60000"
    )
    assert [each.rent for each in found] == [12_000, 13_200, 14_400, 50_000, 60_000]


def test_a_rent_per_foot_is_applied_to_an_area_in_metres():
    [lease] = leases("Property,Area (sq m),Rent,ERV (psf pa)\nA,100,10000,10")
    assert lease.market_rent == pytest.approx(10_763.91, abs=0.01)


def test_one_area_in_two_units_needs_no_question():
    [lease] = leases("Property,Area (sq m),Area (sq ft),Rent,ERV psf\nA,100,1076,10000,10")
    assert (lease.area, lease.market_rent) == (1076, 10_760)


def test_each_row_may_give_the_basis_of_its_rent():
    text = (
        "Property,Area,Base rent,Base rent unit\n"
        "A,1000,20,$ / SF / Year\nA,1000,1500,$ / Month\nA,1000,22000,$ / Year"
    )
    found = leases(text, **first_answer(text, **FIVE))
    assert [each.rent for each in found] == [20_000, 18_000, 22_000]


def test_two_dates_in_a_cell():
    first, second = leases(
        "Property,Tenant,Lease term,Rent\nA,X,8/1/22 - 7/31/32,90000\nA,Y,MTM,80000\n"
        "A,Z,5/1/22 - 4/30/33,70000"
    )[:2]
    assert (first.start, first.end, second.end) == (date(2022, 8, 1), date(2032, 7, 31), None)
    [lease] = leases("Property,Expiry (Break),Rent\nA,24/03/2031 (25/03/2028),90000*")
    assert (lease.end, lease.break_date) == (date(2031, 3, 24), date(2028, 3, 25))
    assert lease.rent == 90_000


SCHEDULE = (
    "Property,Unit,Tenant,{},Annual rent\nA,1,X,{},50000\n,,,{},52000\n,,,{},54000\n"
    "A,2,Y,{},70000\n"
)


def test_a_schedule_of_periods_gives_the_rent_today_and_its_steps():
    periods = [f"{year}-07-01 to {year + 1}-06-30" for year in (2025, 2026, 2027, 2026)]
    first, second = leases(SCHEDULE.format("Rent period", *periods))
    assert (first.rent, steps(first), second.rent) == (52_000, [("2027-07-01", 54_000)], 70_000)


def test_dated_rents_under_an_unknown_heading_are_asked_about_and_never_added_up():
    text = SCHEDULE.format("Wef", "", "2027-07-01", "2028-07-01", "")
    first, _ = leases(text, **first_answer(text, **FIVE))
    assert (first.rent, steps(first)) == (50_000, [("2027-07-01", 52_000), ("2028-07-01", 54_000)])


def test_the_rent_of_an_option_is_not_agreed():
    text = SCHEDULE.format("Rental rates begin", "Current", "Aug-2027", "Option 1", "Current")
    first, _ = leases(text)
    assert (first.rent, steps(first)) == (50_000, [("2027-08-01", 52_000)])


def test_a_tenant_may_be_called_option():
    assert len(leases("Property,Unit,Tenant,Rent\nA,1,X,50000\nA,2,Option 1,60000")) == 2


@pytest.mark.parametrize(("cell", "rent"), [("1030", 12_360), ("30", 12_360), ("3%", 12_360)])
def test_an_increase_may_be_a_new_rent_a_rise_or_a_percentage(cell, rent):
    head = "Property,Monthly rent,Next increase date,Next increase amount"
    assert steps(leases(f"{head}\nA,1000,2027-08-01,{cell}")[0]) == [("2027-08-01", rent)]


def test_a_step_of_one_space_leaves_the_rent_of_the_other_in_place():
    [lease] = leases(
        "Property,Unit,Tenant,Area,Annual rent,Step date,Step rent\n"
        "A,1,X,4000,100000,2027-09-01,103000\n,2,Additional space,600,12000,,"
    )
    assert (lease.rent, steps(lease)) == (112_000, [("2027-09-01", 115_000)])


def test_steps_in_a_table_under_each_lease():
    def rows(unit, rent):
        return (
            f"A,{unit},T{unit},1000,2022-09-01,2029-08-31,{rent}\n"
            ",Rent steps,Charge,Unit,From,To,Monthly amt\n"
            f",,rnt,{unit},2026-09-01,2027-08-31,{rent // 12}\n"
            f",,rnt,{unit},2027-09-01,2029-08-31,{rent // 12 + 100}\n"
            f",,cam,{unit},2027-09-01,2029-08-31,300\n"
        )

    head = "Property,Unit,Tenant,Area,Lease from,Lease to,Annual rent\n"
    found = leases(head + rows(1, 24_000) + rows(2, 36_000))
    assert [(each.rent, steps(each)) for each in found] == [
        (24_000, [("2027-09-01", 25_200)]),
        (36_000, [("2027-09-01", 37_200)]),
    ]


def test_a_type_of_unit_is_no_property():
    [held] = imported(
        "Heron Flats\nUnit,Resident,Monthly rent\nUnit Type: A1\n1,V,1000\n2,W,1100\n"
        "A1 Total:,,2100\nUnit Type: B2\n3,X,1500\n4,Y,1600\nB2 Total:,,3100",
        **FIVE,
    ).properties
    assert (held.name, len(held.leases)) == ("Heron Flats", 4)


def test_space_to_be_leased_pays_no_rent():
    found = leases("Property,Unit,Tenant,Rent\nA,1,X,50000\nA,2,Spec Suite - To Be Leased,60000")
    assert (found[1].rent, found[1].market_rent) == (0, 60_000)


def test_outgoings_that_add_up_to_the_gross_income_are_repaid_by_tenants():
    [held] = imported(
        "Property,Unit,Net rent,Outgoings,Gross income\nA,1,90000,10000,100000\n"
        "A,2,70000,8000,78000",
        **FIVE,
    ).properties
    assert (held.operating_costs, held.recoverable_costs) == (0, 18_000)


def test_a_head_rent_under_the_table_is_pointed_out():
    text = "Property,Unit,Tenant,Rent\nA,1,X,50000\nA,2,Y,60000\nTotal,,,110000\n"
    assert "was not deducted" in told(plan(text + "Less head rent,,,-5000", **FIVE))


def test_a_titles_scale_is_answered_for_its_own_table_and_all_its_amounts():
    text = (
        "Beträge in TEUR\nDarlehen;Stand 01.01.2026;Stand 31.12.2026;Zinssatz;Annuität p.a.;"
        "Zinsbindung bis\nL;1100;1000;0%;100;30.06.2034"
    )
    answer = first_answer(text, LOANS)
    assert answer == {"amounts": {"Balance": "thousands"}}
    [loan] = imported(text, LOANS, **answer).loans
    assert (loan.balance, loan.amortisation_years) == (1_000_000, 10)


@pytest.mark.parametrize(
    ("heading", "cell", "years"),
    [
        ("Amortisation % p.a.", "2", 50),
        ("Amortisation", "2%", 50),
        ("Amortisation p.a.", "45000", 20),
        ("Rate mtl.", "7500", 10),
        ("Repayment", "25 year amortisation", 25),
        ("Tilgung %", "endfällig", None),
    ],
)
def test_how_a_loan_without_interest_is_repaid(heading, cell, years):
    text = f"Loan,Balance,Interest rate,Maturity,{heading}\nL,900000,0%,2034-01-01,{cell}"
    assert imported(text, LOANS).loans[0].amortisation_years == pytest.approx(years)


def test_a_month_and_a_short_year_are_read_once_the_user_says_so():
    text = "Loan,Balance,Rate,Maturity\nL,900000,5%,Jun-29\nM,900000,5%,Feb-32"
    assert plan(text, LOANS).having(Severity.ERROR)[0].question is Question.SHORT_DATES
    loans = imported(text, LOANS, **first_answer(text, LOANS)).loans
    assert [each.maturity for each in loans] == [date(2029, 6, 30), date(2032, 2, 29)]


@pytest.mark.parametrize(
    ("frequency", "payments"),
    [
        ("Every two weeks", 26),
        ("Bi-weekly", 26),
        ("Fortnightly", 26),
        ("4-weekly", 13),
        ("Semi-monthly", 24),
        ("Every 2 months", 6),
        ("Every three months", 4),
        ("Vierteljährlich", 4),
        ("Half-yearly", 2),
        ("Every six months", 2),
        ("Daily", 365),
    ],
)
def test_a_period_with_a_count_in_it(frequency, payments):
    text = f"Property,Rent cycle,Rent\nA,{frequency},700"
    assert leases(text, **first_answer(text, **FIVE))[0].rent == 700 * payments
    assert leases(f"Property,Rent ({frequency})\nA,700")[0].rent == 700 * payments


@pytest.mark.parametrize("frequency", ["Every 5 weeks", "Bi-monthly"])
def test_a_period_that_is_not_known_is_refused(frequency):
    text = f"Property,Rent cycle,Rent\nA,Monthly,700\nA,{frequency},700"
    made = plan(text, **FIVE, rent_period={"": "row"})
    assert made.portfolio is None
    assert "is not a period" in told(made)


def test_two_kinds_of_dollar_are_not_added():
    made = plan("Property,Rent,Currency\nA,90000,USD\nB,80000,CAD", **FIVE)
    assert made.portfolio is None
    assert "USD and CAD" in told(made)


def test_a_lease_that_is_over_pays_nothing_unless_it_is_held_over():
    statuses = ("Active", "Terminated", "Expired", "Expired - holding over", "Legal")
    rows = "".join(f"\nA,{unit},{status},90000" for unit, status in enumerate(statuses))
    text = "Property,Unit,Status,Rent" + rows
    assert [each.rent for each in leases(text)] == [90_000, 0, 0, 90_000, 90_000]
    assert '"Legal" to mean that the unit is let' in told(plan(text, **FIVE))


def test_an_average_rent_is_asked_about_and_the_reconciliation_counts_every_unit():
    text = "Property,Unit count,Avg rent per unit\nA,30,1400\nB,10,1000"
    made = plan(text, **FIVE, **first_answer(text, **FIVE))
    figures = {each.key: each.value for each in made.proof.figures}
    assert (figures["units"], figures["monthly_rent_per_unit"]) == (40, 1300)


def test_other_charges_are_billed_with_the_rent():
    text = "Property,Unit,Monthly rent,Other charges\nA,1,1700,60\nB,1,1800,60"
    assert [each.other_income for each in imported(text, **FIVE).properties] == [720, 720]


def test_a_blank_balance_is_run_down_by_the_repayment_rate():
    [loan] = imported(
        "Darlehen;Darlehensbetrag;Restschuld;Sollzins;Tilgung;Erste Rate;Zinsbindung bis\n"
        "L;200000;;1,2%;2%;31.01.2022;31.12.2031",
        LOANS,
    ).loans
    balance = 200_000
    for _ in range(60):
        balance += balance * 0.012 / 12 - 200_000 * 0.032 / 12
    assert loan.balance == pytest.approx(balance, abs=0.02)


@pytest.mark.parametrize(
    "text",
    [
        "Suite,Occupant name,Monthly base rent,Annual rate PSF,Amount\n1,X,2850,23.75,2900",
        "Unit,Tenant,Rent,Rate,Balance\n1,X,900,1.2,0",
    ],
)
def test_a_rent_roll_with_a_rate_and_a_balance_is_no_loan_tape(text):
    assert likely_schema(open_bytes(text.encode(), "export.csv")) is RENT_ROLL


@pytest.mark.parametrize(
    ("headings", "cells"),
    [("Tenant rent,HAP,Contract rent pcm", "300,700,1000"), ("Rent pcm,Subsidy", "300,700")],
)
def test_a_subsidy_counts_once(headings, cells):
    assert leases(f"Property,{headings}\nA,{cells}")[0].rent == 12_000


def test_a_tenant_who_has_moved_out_pays_nothing():
    found = leases(
        "Objekt;Einheit;Mieter;Kaltmiete mtl.;Einzug;Auszug\nA;1;X;1000;01.01.2020;31.03.2024\n"
        "A;1;Y;1100;01.04.2024;\nA;2;Z;1200;01.01.2020;31.03.2027\nA;3;W;900;01.01.2020;31.03.2026"
    )
    assert [(each.tenant, each.rent) for each in found] == [("Y", 13_200), ("Z", 14_400), ("", 0)]


def test_a_rent_with_no_tenant_among_named_ones_is_pointed_out():
    text = "Property,Unit,Tenant,Rent\nA,1,X,50000\nA,2,,60000\nA,3,Z,70000"
    assert "counted as in place" in told(plan(text, **FIVE))


def test_a_loan_that_is_interest_only_for_its_full_term_never_amortises():
    text = "Loan,Balance,Rate,Maturity,Amort,IO\nL,900000,5%,2034-01-01,30,Full"
    assert imported(text, LOANS).loans[0].amortisation_years is None


def test_a_whole_term_beside_a_balance_that_has_fallen_is_asked_about():
    text = "Loan,Original balance,Balance,Rate,Maturity,Amort\nL,1000000,900000,0%,2034-01-01,30"
    [loan] = imported(text, LOANS, **first_answer(text, LOANS)).loans
    assert loan.amortisation_years == pytest.approx(27)


def test_words_in_place_of_a_day_of_moving_out_stop_nothing():
    text = "Property,Unit,Rent,Move out\nA,1,50000,2027-03-31\nA,2,60000,soon"
    assert [each.rent for each in leases(text)] == [50_000, 60_000]


def test_a_name_stays_a_name_whatever_it_looks_like():
    [loan] = imported("Loan,Balance,Rate,Maturity\nProperty,900000,5%,2034-01-01", LOANS).loans
    [lease] = leases("Property,Tenant,Rent\nA,1/1/2020 - 1/1/2021,50000")
    assert (loan.name, lease.tenant) == ("Property", "1/1/2020 - 1/1/2021")


def test_a_list_of_properties_is_not_taken_for_its_first():
    held = imported("Property,Rent\nTower,50000\nMill,60000", **FIVE)
    text = "Loan,Property,Balance,Rate,Maturity\nL,Tower (north); Mill,900000,5%,2034-01-01"
    assert imported(text, LOANS, held).loans[0].secured_on == ("p1", "p2")
