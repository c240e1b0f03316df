"""Which sheets and pages make one table."""

import io

import xlsxwriter

from propdesk.importing.findings import Severity
from tests.importing.helpers import imported, plan, told

FIVE = {"fills": {"Yield": "5%"}}
HEAD = ["Unit", "Tenant", "Annual rent"]
NORTH, SOUTH = [HEAD, [1, "X", 9000], [2, "Y", 8000]], [HEAD, [1, "Z", 7000]]


def book(sheets, merges=()):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as workbook:
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name)
            for merge in merges:
                sheet.merge_range(*merge)
            for at, row in enumerate(rows):
                for column, cell in enumerate(row):
                    if cell != "":
                        sheet.write(at, column, cell)
    return content.getvalue()


def rents(data, **options):
    portfolio = imported(data, **FIVE, **options)
    return {each.name: [lease.rent for lease in each.leases] for each in portfolio.properties}


def test_a_sheet_for_each_property_with_its_columns_in_any_order():
    sheets = {
        "North": NORTH,
        "Notes": [["Prepared by the agent"]],
        "South": [row[::-1] for row in SOUTH],
    }
    assert rents(book(sheets)) == {"North": [9000, 8000], "South": [7000]}
    assert rents(book(sheets), sheet="South") == {"South": [7000]}


def test_last_months_sheet_is_not_added_to_this_months():
    earlier = [HEAD, [1, "X", 8900], [2, "Y", 8000]]
    data = book({"North": NORTH, "North (old)": earlier})
    assert rents(data) == {"North": [9000, 8000]}
    assert 'not "North (old)"' in told(plan(data, **FIVE))


def test_a_fault_is_placed_in_its_sheet():
    made = plan(book({"North": NORTH, "South": [HEAD, [1, "Z", "lots"]]}), **FIVE)
    [fault] = made.having(Severity.ERROR)
    assert fault.describe("book").startswith('book, sheet "South", row 2, Rent: "lots"')


def test_a_merged_heading_stands_over_each_of_its_columns():
    rows = [[], ["Unit", "Tenant", "PSF", "Rent", "PSF", "Rent"], [1, "X", 9, 9000, 10, 10_000]]
    data = book({"North": rows}, [(0, 2, 0, 3, "Current"), (0, 4, 0, 5, "Pro forma")])
    [lease] = imported(data, **FIVE).properties[0].leases
    assert (lease.rent, lease.market_rent) == (9000, 10_000)


def test_figures_may_stand_beside_their_heading():
    rows = [
        ["Unit", "", "Tenant", "Annual rent", ""],
        ["", 1, "X", "", 9000],
        ["", 2, "Y", "", 8000],
    ]
    assert rents(book({"North": rows})) == {"North": [9000, 8000]}
