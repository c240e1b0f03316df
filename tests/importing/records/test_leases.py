"""Periods, statuses, charges, steps and costs, each in a table that has nothing else."""

from datetime import date

import pytest

from propdesk.importing.findings import Question, Severity
from tests.importing.helpers import imported, plan, told

FIVE = {"fills": {"Yield": "5%"}}


def leases(text, **options):
    return [n for each in imported(text, **FIVE, **options).properties for n in each.leases]


def asked(text, **options):
    return [each.question for each in plan(text, **FIVE, **options).having(Severity.ERROR)]


@pytest.mark.parametrize(
    ("heading", "cell", "rent"),
    [
        ("Rent per quarter", "3000", 12_000),
        ("Rent pcm", "1000", 12_000),
        ("Monatsmiete", "1000", 12_000),
        ("Huur per maand excl. BTW", "1000", 12_000),
        ("Loyer trimestriel HT HC", "3000", 12_000),
        ("Rent/SF/month", "5", 12_000),
        ("Rent", "£1000 pcm", 12_000),
        ("Rent (pw)", "250", 13_000),
        ("K-Block rent", "12000", 12_000),
    ],
)
def test_a_heading_or_a_cell_gives_the_period(heading, cell, rent):
    assert leases(f"Property,Area,{heading}\nA,200,{cell}")[0].rent == rent


def test_an_answer_beats_a_heading_and_leaves_other_periods_alone():
    text = "Property,Rent (monthly),ERV (quarterly)\nA,12000,3000"
    [lease] = leases(text, rent_period={"": "year"})
    assert (lease.rent, lease.market_rent) == (12_000, 12_000)


@pytest.mark.parametrize(
    "text",
    [
        "Property,Sq ft,Rent\nA,900,1500",
        "Objekt,Fläche,Miete\nA,70,840",
        "Property,Bedrooms,Rent\nA,2,1500",
        "Property,Rent,Deposit\nA,1500,1500",
        "Property,Rent,Value\nA,5000,1000000",
        "Monthly statement\nProperty,Rent\nA,25000",
    ],
)
def test_values_that_say_monthly_are_asked_about(text):
    assert asked(text) == [Question.RENT_PERIOD]


@pytest.mark.parametrize(
    "text",
    [
        "Property,Rent\nA,1500",
        "Property,Sq ft,Rent\nA,900,22500",
        "Objekt,Fläche,Miete\nA,70,10080",
        "Property,Sq ft,Rent,Annual rent psf\nA,1000,3000,3",
    ],
)
def test_a_bare_rent_with_nothing_against_it_stays_yearly(text):
    assert leases(text)[0].rent == float(text.split("\n")[1].split(",")[-1 - ("psf" in text)])


@pytest.mark.parametrize(
    "word", ["VACANT", "Model", "Down", "-- Vacant --", "Leerstand", "Leegstand", "Libre", "To let"]
)
def test_a_rent_beside_no_tenant_is_only_asked_for(word):
    [lease] = leases(f"Property,Unit,Tenant,Annual rent\nA,1,{word},9000")
    assert (lease.tenant, lease.rent, lease.market_rent) == ("", 0, 9000)


@pytest.mark.parametrize("name", ["Model Railways", "Void Records", "Down Town Deli", "Leer GmbH"])
def test_a_tenant_may_have_such_a_word_in_its_name(name):
    assert leases(f"Property,Unit,Tenant,Annual rent\nA,1,{name},9000")[0].rent == 9000


HEAD = "Property,Unit,Tenant,Status,Area,Annual rent,Market rent,Lease start,Lease end\n"
LET = "A,1,X,Notice,100,9000,9500,2026-01-01,2027-06-30\n"


def test_a_future_lease_follows_the_one_in_its_unit():
    first, second = leases(HEAD + LET + "A,1,Y,Applicant,100,9900,9500,2027-03-01,2028-02-29")
    assert (first.end, first.area, first.market_rent) == (date(2027, 2, 28), 100, 9500)
    assert (second.unit, second.rent, second.area, second.market_rent) == ("1", 9900, None, None)


@pytest.mark.parametrize(
    "row",
    [
        "A,1,Y,Applicant,100,9900,9500,2026-11-01,2027-01-31",
        "A,1,Y,Former resident,100,8000,9500,2025-01-01,2025-12-31",
        "A,1,Y,,100,8000,9500,2025-01-01,2025-12-31",
    ],
)
def test_who_is_not_in_place_is_left_out_and_said_to_be(row):
    assert [each.tenant for each in leases(HEAD + LET + row)] == ["X"]
    assert "Left out" in told(plan(HEAD + LET + row, **FIVE))


def test_many_units_may_have_one_label():
    rows = "A,Parking,X,,,600,,2020-01-01,2025-01-01\nA,Parking,Y,,,600,,2026-01-01,\n"
    assert [each.tenant for each in leases(HEAD + rows)] == ["X", "Y"]


def test_rooms_and_buildings_tell_units_apart():
    text = "Property,Bldg,Unit,Room,Annual rent\nA,N,1,Left,9000\nA,N,1,Right,9000\nA,S,1,Left,9000"
    assert [each.unit for each in leases(text)] == ["N 1 Left", "N 1 Right", "S 1 Left"]


def test_one_rent_may_cover_two_units():
    text = "Property,Unit,Tenant,Area,Annual rent\nA,1,X,100,30000\nA,2,X,50,\nA,3,Y,80,16000"
    assert [(n.unit, n.area, n.rent) for n in leases(text)] == [
        ("1, 2", 150, 30_000),
        ("3", 80, 16_000),
    ]


def test_dated_charges_give_the_rent_of_today_and_its_steps():
    text = (
        "Property,Unit,Charge code,Charge from,Charge to,Monthly amount\n"
        "A,1,rent,2025-07-01,2026-06-30,900\n,,rent,2026-07-01,2027-06-30,1000\n"
        ",,cam,2026-01-01,2027-12-31,100\n,,rent,2027-07-01,2028-06-30,1100"
    )
    [subject] = imported(text, **FIVE).properties
    [lease] = subject.leases
    assert (lease.rent, subject.recoverable_costs) == (12_000, 1200)
    assert [(step.date, step.amount) for step in lease.steps] == [(date(2027, 7, 1), 13_200)]


def test_a_term_gives_the_end_where_there_is_none():
    text = "Property,Rent,Lease start,Term (years)\nA,9000,2024-03-25,10"
    assert leases(text)[0].end == date(2034, 3, 24)


def test_the_next_of_several_breaks_is_taken():
    text = "Property,Rent,Break\nA,9000,24/06/2024 & 24/06/2029 (T)"
    assert leases(text)[0].break_date == date(2029, 6, 24)


@pytest.mark.parametrize(
    ("heading", "cells", "costs"),
    [
        ("Operating costs", ("3000", "3000"), 3000),
        ("Operating costs", ("1000", "3000"), 4000),
        ("Opex per unit", ("3000", "3000"), 6000),
        ("Opex psf", ("2", "2"), 600),
        ("Operating costs", ("15%", "15%"), 6000),
        ("Operating costs", ("10%", "20%"), 7000),
        ("Opex (% of rent)", ("15", "15"), 6000),
        ("Expense ratio", ("0.15", "0.15"), 6000),
    ],
)
def test_costs(heading, cells, costs):
    text = f"Property,Area,Annual rent,{heading}\nA,100,10000,{cells[0]}\nA,200,30000,{cells[1]}"
    assert imported(text, **FIVE).properties[0].operating_costs == costs


def test_costs_can_be_filled_in_as_a_share_of_the_rent():
    fills = {"Yield": "5%", "Operating costs": "25%"}
    assert imported("Property,Rent\nA,40000", fills=fills).properties[0].operating_costs == 10_000


def test_equal_costs_are_asked_about_where_another_propertys_differ():
    text = "Property,Rent,Opex\nA,9000,100\nA,9000,200\nB,9000,300\nB,9000,300"
    assert asked(text) == [Question.PER_UNIT]
    for answer, costs in (("yes", 600), ("no", 300)):
        found = imported(text, per_unit={"Operating costs": answer}, **FIVE).properties
        assert [each.operating_costs for each in found] == [300, costs]


def test_of_several_months_the_last_up_to_the_valuation_date_is_read():
    rows = [
        f"{day},A,1,{rent}"
        for day, rent in (("2026-11-30", 1), ("2026-12-31", 2), ("2027-01-31", 3))
    ]
    assert [n.rent for n in leases("\n".join(["As of,Property,Unit,Annual rent", *rows]))] == [2]


def test_a_lone_total_is_checked_against_every_row():
    assert asked("Property,Rent\nA,10000\nB,20000\nC,30000\nTotal,30000") == [Question.TOTALS]


def test_a_total_in_the_title_is_checked_too():
    text = "Total units: {}\nProperty,Unit,Rent\nA,1,9000\nA,2,9000"
    assert (asked(text.format(2)), asked(text.format(3))) == ([], [Question.TOTALS])


def test_text_from_a_pdf_is_refused_for_what_it_is():
    text = "Unit Tenant Area Monthly Rent\n" + "101 Fescue Design 600 1,050.00\n" * 4
    assert "Export it as a workbook" in told(plan(text))
