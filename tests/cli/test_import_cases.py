"""Exports give the right portfolio by command, and every remedy is tested by following it."""

import csv
import re
import shlex
from datetime import date
from pathlib import Path

import pytest

from propdesk.changes.rolling import rolled
from propdesk.portfolio import load_portfolio
from propdesk.valuation import value_portfolio
from tests.builders import SAMPLES, shared_file

ROLLS, FILES = SAMPLES / "rent_rolls", SAMPLES / "files"
TODAY = date(2025, 12, 31)
USUAL = '--date 2025-12-31 --set "Yield=6%" -o p.propdesk'


def case(number):
    [path] = ROLLS.glob(f"{number}_*")
    return shlex.quote(str(path))


def tape(number):
    return f"{shlex.quote(str(ROLLS / 'holding.csv'))} --loans {case(number)}"


def first_remedies(refusal):
    """The first flag that each message offers."""
    return re.findall(r"\(Use (--.*?)(?: or --.*)?\.\)$", refusal, re.MULTILINE)


def following(cli, tables, *remedies):
    """The result once the refusal's own remedies, which must be these, are followed."""
    line = f"import {tables} {USUAL}"
    if remedies:
        assert sorted(first_remedies(cli.refused(line))) == sorted(remedies)
        assert not Path("p.propdesk").exists()
    result = cli.json(" ".join([line, *remedies]).replace("VALUE", "Named"))
    return result, load_portfolio("p.propdesk")


def leases(portfolio):
    return [lease for each in portfolio.properties for lease in each.leases]


MONTH, NAME = "--rent-period month", '--set "Property=VALUE"'


@pytest.mark.parametrize(
    ("number", "remedies", "properties", "units", "rent", "market"),
    [
        ("01a", (MONTH, NAME), 1, 6, 86_400, 0),
        ("01b", (), 1, 6, 85_200, 102_600),
        ("02", (MONTH,), 1, 7, 63_600, 90_000),
        ("03a", (MONTH,), 2, 6, 86_400, 104_400),
        ("03b", (), 3, 6, 330_000, 528_000),
        ("04a", (MONTH,), 1, 3, 40_800, 60_000),
        ("04b", (NAME,), 1, 4, 219_000, 0),
        ("07a", (), 1, 5, 49_800, 84_000),
        ("07b", (), 1, 5, 175_000, 136_000),
        ("09a", (), 3, 6, 456_000, 0),
        ("09b", (), 2, 5, 213_000, 0),
    ],
)
def test_rent_rolls(cli, number, remedies, properties, units, rent, market):
    result, portfolio = following(cli, case(number), *remedies)
    assert (result["property_count"], result["rent_in_place"]) == (properties, rent)
    assert len({(p.name, each.unit) for p in portfolio.properties for each in p.leases}) == units
    assert sum(each.market_rent or 0 for each in leases(portfolio)) == market
    assert result["reconciliation"][0]["units"] == units
    assert all(each["stated"] == each["read"] for each in result["totals"])
    assert cli.json("value p.propdesk")["complete"]


def test_a_market_rent_that_follows_the_rents_period_gets_a_note(cli):
    notes = following(cli, case("01b"))[0]["notes"]
    assert any("Market rent: Read as a month, like the rent" in each for each in notes)


def test_titles_name_the_property_and_the_reconciliation_says_what_each_row_was(cli):
    printed = cli.ok(f"import {case('02')} {USUAL} {MONTH}")
    assert load_portfolio("p.propdesk").properties[0].name == "Quillwort Court Apartments"
    for line in (
        r"Rent in place, a year +63,600",
        r"for each let unit, a month +1,060",
        r"Rent, row 12 \(TOTAL\): stated 5,300, read 5,300",
        r"title: rows 1, 2 and 3",
        r"lease: 7 rows \(5, 6, 7, 8, 9, …\)",
    ):
        assert re.search(line, printed)


def test_charges_are_sorted_and_can_be_overruled(cli):
    result, portfolio = following(cli, case("04a"), MONTH)
    assert portfolio.properties[0].other_income == (75 + 25) * 12
    assert result["reconciliation"][0]["concessions"] == 1200
    assert [(each.unit, each.tenant, each.start) for each in leases(portfolio)][2] == (
        "A3",
        "Resident C",
        date(2026, 2, 1),
    )
    line = f"import {case('04a')} {USUAL} {MONTH}"
    changed = cli.json(
        f'{line} --charge "parking=rent" --charge CONRENT=rent --charge TRASH=ignore'
    )
    assert changed["rent_in_place"] == 40_800 + (75 - 100) * 12
    assert load_portfolio("p.propdesk").properties[0].other_income == 0
    assert 'no charge "PETS"' in cli.refused(f"{line} --charge PETS=other")


def test_added_space_steps_and_a_renewal(cli):
    found = leases(following(cli, case("04b"), NAME)[1])
    assert sum(each.area or 0 for each in found) == 9_700
    assert [step.amount / 12 for each in found for step in each.steps] == [
        6180,
        6365,
        3350,
        3450,
        3550,
    ]
    assert [each.unit for each in found if each.start and each.start > TODAY] == ["300"]
    # With no market rents, each unit's last step stands, and each unit is counted once.
    rises = {
        1 + 31 / 360: 180,
        2 + 31 / 360: 185,
        271 / 360: 100,
        1 + 271 / 360: 100,
        2 + 271 / 360: 100,
    }
    stepped = sum(12 * rise / 1.06**years for years, rise in rises.items())
    assert cli.json("value p.propdesk")["assets"]["value"] == pytest.approx(
        (219_000 + stepped) / 0.06
    )


def test_dates_under_unusual_headings_are_read(cli):
    assert all(each.start and each.end for each in leases(following(cli, case("07b"))[1]))


def test_a_lease_yet_to_start_is_kept_apart(cli):
    result, _ = following(cli, case("09a"))
    assert result["reconciliation"][0]["future_rent"] == 90_000


def test_costs_per_unit_are_summed(cli):
    _, portfolio = following(cli, case("09b"))
    assert [each.operating_costs for each in portfolio.properties] == [12_000, 14_400]


@pytest.mark.parametrize(
    ("number", "count", "balance"),
    [("05", 5, 22_950_000.75), ("06", 5, 30e6), ("08a", 5, 29e6), ("08b", 4, 14_917_000)],
)
def test_loan_tapes(cli, number, count, balance):
    result, portfolio = following(cli, tape(number))
    assert (result["loan_count"], result["loan_balance"]) == (count, balance)
    assert not any(loan.secured_on for loan in portfolio.loans)


def test_terms_in_months(cli):
    loans = following(cli, tape("06"))[1].loans
    assert [loan.interest_only_years for loan in loans] == [0, 2, 0, 3, 1]
    assert [loan.amortisation_years for loan in loans] == [30, 30, 25, 30, 25]
    principal = cli.json("cashflow p.propdesk")["years"][0]["principal"]
    assert principal == pytest.approx(259_134.01, abs=0.005)


def test_a_servicers_tape(cli):
    path = shared_file("published/freddie_mac_k59_loans.csv")
    result = cli.json(
        f'import "{ROLLS / "holding.csv"}" --loans "{path}" {USUAL} --date 2017-01-25'
    )
    assert result["loan_count"] == 67
    assert result["loan_balance"] == pytest.approx(1_314_902_813.21, abs=0.005)
    paying = {each["name"]: each["payment"] for each in cli.json("value p.propdesk")["loans"]}
    assert paying["306941065"] == pytest.approx(15_329.13, abs=0.01)


def test_a_month_on_actual_360_gives_the_servicers_interest_and_balances(cli):
    path = shared_file("published/freddie_mac_k59_loans.csv")
    cli.ok(
        f'import "{ROLLS / "holding.csv"}" --loans "{path}" {USUAL} --date 2016-12-01 '
        '--loan-map "Balance=Current Beginning Scheduled Balance" --loan-set "Day count=Actual/360"'
    )
    with path.open(encoding="latin-1") as file:
        rows = list(csv.DictReader(file))
    portfolio = load_portfolio("p.propdesk")
    # The tape states no day count. The interest of its ninth loan is that of 30 days, not 31.
    loans = [*portfolio.loans]
    loans[8] = loans[8].replace(day_count="30/360")
    later, cash = rolled(value_portfolio(portfolio.replace(loans=loans)), date(2017, 1, 1))
    closing = [float(each["Current Ending Scheduled  Balance"]) for each in rows]
    interest = sum(float(each["Scheduled Interest Amount"]) for each in rows)
    assert [each.balance for each in later.loans] == pytest.approx(closing, abs=0.01)
    assert cash.interest == pytest.approx(interest, abs=0.005 * len(rows))


def test_a_made_up_servicers_tape_pays_what_it_schedules(cli):
    Path("tape.csv").write_text(
        "Transaction ID,Group ID,Loan ID,Prospectus Loan ID,Distribution Date,"
        "Current Beginning Scheduled Balance,Current Ending Scheduled  Balance,Paid Through Date,"
        "Current Index Rate,Current Note Rate,Maturity Date,Servicer and Trustee Fee Rate,"
        "Net Rate ,Scheduled Interest Amount,Scheduled Principal Amount,Total Scheduled P&I Due,"
        "Actual Balance,Most Recent Value,Number of Properties\n"
        "DEAL1,,7001,1,20260125,6000000,6000000,20260101,,0.0480,20340901,0.001,"
        "0.047,24800,0,24800,6000000,9000000,1,,N,DEAL1\n"
        "DEAL1,,7002,2,20260125,2400000,2396900,20260101,,0.0450,20330301,0.001,"
        "0.044,9300,3100,12400,2396900,4000000,1,,N,DEAL1\n"
    )
    result = cli.json(
        f'import "{ROLLS / "holding.csv"}" --loans tape.csv {USUAL} --date 2026-01-25'
    )
    assert (result["loan_count"], result["loan_balance"]) == (2, 8_396_900)
    paying = {each["name"]: each["payment"] for each in cli.json("value p.propdesk")["loans"]}
    # The first loan's 24,800 is interest for 31 days, and repays nothing.
    assert paying == pytest.approx({"7001": 6_000_000 * 0.048 / 12, "7002": 12_400}, abs=0.01)


@pytest.mark.parametrize(
    "name", ["html_as.xls", "xml2003_as.xls", "workbook_at_root.xlsx", "zip_times_differ.xlsx"]
)
def test_workbooks_in_other_clothes(cli, name):
    assert following(cli, f'"{FILES / name}"')[0]["rent_in_place"] == 246_500


def test_what_a_workbook_hides_or_formats(cli):
    def read(name):
        result, portfolio = following(cli, f'"{FILES / name}.xlsx"')
        return " ".join(result["notes"]), portfolio

    assert "Hidden in the workbook" in read("hidden_row")[0]
    assert "not the hidden" in read("hidden_column")[0]
    assert read("percent_format")[1].properties[0].growth == 0.2
    assert leases(read("serials_1904")[1])[0].end == date(2031, 6, 30)
    refusal = cli.refused(f'import "{FILES / "formula_never_calculated.xlsx"}" {USUAL}')
    assert "The formula in D3 was never calculated. Open the workbook in Excel" in refusal


def test_a_total_that_differs_stops_the_import_until_it_is_accepted(cli):
    text = Path(shlex.split(case("03a"))[0]).read_text()
    Path("roll.csv").write_text(re.sub(r".*Tenant E.*\n", "", text))
    refusal = cli.refused(f"import roll.csv {USUAL} {MONTH}")
    assert (
        "states 4,750 for Rent, row 10 (3 Units 100.0% Occupied), but the rows give 2,925"
        in refusal
    )
    assert len(refusal.splitlines()) == 2
    result, _ = following(cli, f"roll.csv {MONTH}", "--accept-totals")
    differing = [(each["stated"], each["read"]) for each in result["totals"] if not each["agrees"]]
    assert (7200, 7200 - 1825) in differing


# Each table needs one answer, and has rents of 30,000 a year once it is given.
@pytest.mark.parametrize(
    ("table", "remedy"),
    [
        ("Property,Unit,Area,Rent\nA,1,1000,10\nA,2,1000,20", "--rent-period area-year"),
        ("Property,Rent,ERV (pa)\nA,1000,12500\nB,1500,17000", "--rent-period month"),
        ("Property,Rent,Frequency\nA,1500,monthly\nB,3000,quarterly", "--rent-period row"),
        (
            "Property,Annual rent,ERV\nA,12000,1050\nB,18000,1500",
            '--rent-period "Market rent=month"',
        ),
        ("Property,Tenant,Annual income\nA,X,30000", '--map "Rent=Annual income"'),
        ("Property,Tenant,Annual rent\nA,X,30000\nA,Y,", '--set "Rent=0"'),
        (
            "Property,Unit,Tenant,Area,Annual rent\nA,1,X,90,30000\nA,1,Y,90,30000",
            "--repeats first",
        ),
        (
            "Property,Rent\nA,10000\nB,20000\nTotal offices,9000",
            "--row-kind 4=subtotal --accept-totals",
        ),
        ("Property,Units,Annual rent\nA,2,6000\nA,3,6000", '--per-unit "Rent=yes"'),
        ("Property,Unit,Charge code,Annual amount\nA,1,xq1,30000", '--charge "xq1=rent"'),
        ("Property,Unit,Annual rent,Share\nA,1,10000,33%\nA,2,20000,67%", '--map "Share="'),
        ("Property,Annual rent,Break\nA,10000,Y\nB,20000,Mutual", '--map "Break="'),
    ],
)
def test_the_first_remedy_gives_the_right_rent(cli, table, remedy):
    Path("roll.csv").write_text(table)
    remedies = re.findall(r"--.*?(?= --|$)", remedy)
    assert following(cli, "roll.csv", *remedies)[0]["rent_in_place"] == 30_000


def test_a_column_that_may_be_the_lease_end_is_asked_about(cli):
    Path("roll.csv").write_text("Property,Rent,Vacating\nA,30000,2031-06-30")
    _, portfolio = following(cli, "roll.csv", '--map "Lease end=Vacating"')
    assert leases(portfolio)[0].end == date(2031, 6, 30)


def test_one_cause_is_one_message(cli):
    rows = "".join(f"A,{n},9000,{'soon' if n % 2 else f'{n}th'}\n" for n in range(400))
    Path("roll.csv").write_text("Property,Unit,Rent,Lease end\n" + rows)
    [_, message] = cli.refused(f"import roll.csv {USUAL}").splitlines()
    assert message.startswith("roll.csv, 400 rows (2, 3, 4, 5, 6, …), Lease end:")


def test_each_sector_can_have_its_yield(cli):
    Path("roll.csv").write_text("Property,Sector,Rent\nA,Office,9000\nB,Retail,9000")
    line = "import roll.csv --date 2025-12-31 -o p.propdesk"
    flags = re.search(r"use (--sector-yield .*)\.", cli.refused(line))[1]
    cli.ok(f"{line} {flags.replace('VALUE', '5%', 1).replace('VALUE', '7')}")
    assert [each.yield_ for each in load_portfolio("p.propdesk").properties] == [0.05, 0.07]


def test_next_months_file_needs_no_questions_but_another_buildings_does(cli):
    following(cli, case("01a"), MONTH, NAME)
    text = Path(shlex.split(case("01a"))[0]).read_text()
    update = "--into p.propdesk -o p.propdesk"
    Path("next.csv").write_text(text.replace("1450", "1475"))
    assert cli.json(f"import next.csv {update}")["rent_in_place"] == 86_400 + 25 * 12
    Path("other.csv").write_text(text.replace("00,", "50,"))
    assert first_remedies(cli.refused(f"import other.csv {update}")) == [NAME]
