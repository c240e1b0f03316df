"""Tables as their owners export them give the right portfolio in the window."""

from datetime import date

import pytest
from PySide6.QtWidgets import QWizard

from propdesk.portfolio import Lease, Portfolio, Property
from tests.builders import ROOT
from tests.ui.desk import card

ROLLS, FILES = ROOT / "tests/samples/rent_rolls", ROOT / "tests/samples/files"
TODAY = date(2025, 12, 31)
RENT, MARKET = "Rent in place, a year", "Market rent, a year"


def imported(desk, path, asks=()):
    """The reconciliation's figures and notes. `asks` are the fields that must be asked about."""
    shown = {}

    def answer(wizard):
        desk.forward(wizard)
        page = wizard.questions
        assert sorted(each.finding.column for each in page.cards.values()) == sorted(asks)
        if "Rent" in asks:
            periods = card(wizard, "Rent").choices
            assert not any(each.isChecked() for each in periods.values())
            desk.tick(periods["month"])
        if "Property" in asks:
            desk.type(card(wizard, "Property").fill, "Named")
        for box in page.yields.boxes.values() if page.yields else ():
            desk.type(box, "6")
        while wizard.currentPage() is not wizard.reconciliation:
            desk.forward(wizard)
        notes = wizard.reconciliation.notes
        said = [notes.others.text(), *(each.text.text() for each in notes.decisions.values())]
        shown.update(wizard.reconciliation.figures.pairs(), notes="\n".join(said))
        desk.finish(wizard)

    desk.do(lambda: desk.window.files.open(path), answer)
    return shown


def case(number):
    [path] = ROLLS.glob(f"{number}_*")
    return path


def leases(portfolio):
    return [lease for each in portfolio.properties for lease in each.leases]


def rent_in_place(portfolio):
    return sum(each.rent for each in leases(portfolio) if (each.start or TODAY) <= TODAY)


@pytest.fixture
def desk(open_desk):
    return open_desk(Portfolio(valuation_date=TODAY))


@pytest.fixture
def lender(open_desk):
    holding = Property(id="p1", name="Holding", yield_=0.06, leases=(Lease(rent=3_000_000),))
    return open_desk(Portfolio(valuation_date=TODAY, properties=(holding,)))


@pytest.mark.parametrize(
    ("number", "asks", "rent", "figures"),
    [
        ("01a", ("Rent", "Property"), 86_400, {}),
        ("01b", (), 85_200, {MARKET: "102,600"}),
        ("02", ("Rent",), 63_600, {"Properties": "1", "Units": "7", MARKET: "90,000"}),
        ("03a", ("Rent",), 86_400, {"Properties": "2", "Units": "6", MARKET: "104,400"}),
        ("03b", (), 330_000, {"Properties": "3", "Units": "6", MARKET: "528,000"}),
        (
            "04a",
            ("Rent",),
            40_800,
            {
                "Properties": "1",
                "Units": "3",
                MARKET: "60,000",
                "Other income, a year": "1,200",
                "Concessions, a year (not deducted)": "1,200",
            },
        ),
        (
            "04b",
            ("Property",),
            219_000,
            {"Area": "9,700", "Rent steps": "5", "Leases yet to start": "1"},
        ),
        ("07a", (), 49_800, {"Units": "5", MARKET: "84,000"}),
        ("07b", (), 175_000, {}),
        (
            "09a",
            (),
            456_000,
            {"Properties": "3", "Units": "6", "Rent yet to start, a year": "90,000"},
        ),
        ("09b", (), 213_000, {}),
    ],
)
def test_a_rent_roll_lands_on_a_valued_portfolio(desk, number, asks, rent, figures):
    shown = imported(desk, case(number), asks)
    assert shown.items() >= {RENT: f"{rent:,}", **figures}.items()
    assert rent_in_place(desk.portfolio) == rent
    assert {each.yield_ for each in desk.portfolio.properties} == {0.06}
    assert int(desk.panel("assets", "value").replace(",", "")) > rent


def test_a_market_rent_that_follows_the_rents_period_is_noted(desk):
    assert "Market rent: Read as a month" in imported(desk, case("01b"))["notes"]


def test_every_lease_has_its_dates(desk):
    imported(desk, case("07b"))
    assert all(each.start and each.end for each in leases(desk.portfolio))


def test_costs_per_unit_are_summed(desk):
    imported(desk, case("09b"))
    assert [each.operating_costs for each in desk.portfolio.properties] == [12_000, 14_400]


@pytest.mark.parametrize(
    ("number", "count", "balance"),
    [
        ("05", 5, 22_950_000.75),
        ("06", 5, 30_000_000),
        ("08a", 5, 29_000_000),
        ("08b", 4, 14_917_000),
    ],
)
def test_a_loan_tape(lender, number, count, balance):
    shown = imported(lender, case(number))
    assert (shown["Loans"], shown["Balance"]) == (str(count), f"{balance:,.0f}")
    assert sum(each.balance for each in lender.portfolio.loans) == balance
    assert "own debt" in shown["notes"]


def test_terms_in_months(lender):
    imported(lender, case("06"))
    loans = lender.portfolio.loans
    assert [each.interest_only_years or 0 for each in loans] == [0, 2, 0, 3, 1]
    assert [each.amortisation_years for each in loans] == [30, 30, 25, 30, 25]


@pytest.mark.parametrize(
    ("name", "rent", "note"),
    [
        ("html_as.xls", 246_500, ""),
        ("xml2003_as.xls", 246_500, ""),
        ("workbook_at_root.xlsx", 246_500, ""),
        ("zip_times_differ.xlsx", 246_500, ""),
        ("hidden_row.xlsx", 307_404, "Row 3: Hidden in the workbook"),
        ("hidden_column.xlsx", 600_006, 'not the hidden "Rent"'),
        ("names.csv", 900_000, ""),
    ],
)
def test_a_kind_of_file(desk, name, rent, note):
    assert note in imported(desk, FILES / name)["notes"]
    assert rent_in_place(desk.portfolio) == rent


def test_a_cells_percent_format(desk):
    imported(desk, FILES / "percent_format.xlsx")
    assert 0.2 in {each.growth for each in desk.portfolio.properties}


def test_dates_from_1904(desk):
    imported(desk, FILES / "serials_1904.xlsx")
    assert leases(desk.portfolio)[0].end == date(2031, 6, 30)


def test_a_formula_that_was_never_calculated(desk):
    def answer(wizard):
        desk.forward(wizard)
        assert "The formula in D3 was never calculated" in card(wizard, "Rent").text.text()
        assert not wizard.button(QWizard.WizardButton.NextButton).isEnabled()
        wizard.reject()

    desk.do(lambda: desk.window.files.open(FILES / "formula_never_calculated.xlsx"), answer)
    assert desk.portfolio.properties == ()
