"""What is ambiguous is asked, what is wrong is placed, and no row is lost unsaid."""

from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from propdesk.exporting.template import write_template
from propdesk.importing.files.sources import open_file
from propdesk.importing.findings import Question, Severity
from propdesk.importing.records.options import RowKind
from propdesk.importing.records.schema import LOANS, RENT_ROLL, SCHEMAS
from propdesk.portfolio import InputError
from tests.builders import holding, three_properties
from tests.importing.helpers import as_text, imported, plan, problems, told

FIVE = {"fills": {"Yield": "5%"}}


def rents(portfolio):
    return [lease.rent for each in portfolio.properties for lease in each.leases]


def asked(made):
    return [f.question for f in made.findings if f.severity is Severity.ERROR]


def test_every_problem_is_listed_by_row_and_column():
    made = plan(
        "Title\nProperty,Rent,Lease end,Yield,Upward only\n"
        "A,abc,31/02/2029,5%,\nA,1,,6%,maybe\nB,-5,,0%,\nC,,31/12/2030,5%,\n"
    )
    assert made.portfolio is None
    assert {(row, column) for row, column, _ in problems(made)} == {
        (3, "Rent"),
        (3, "Lease end"),
        (4, "Yield"),
        (4, "Upward only"),
        (5, "Rent"),
        (5, "Yield"),
        (6, "Rent"),
    }
    assert '"31/02/2029" is not a date. Correct it or leave it blank.' in told(made)


def test_a_cell_can_be_corrected_and_a_row_left_out():
    text = "Property,Rent\nA,abc\nB,xyz"
    fixed = imported(text, corrections={(2, "Rent"): "7"}, kinds={3: RowKind.SKIPPED}, **FIVE)
    assert rents(fixed) == [7]


def test_day_and_month_are_asked_for_when_nothing_settles_them():
    text = "Property,Rent,Lease end\nA,1,01/02/2030"
    assert asked(plan(text, **FIVE)) == [Question.DATE_ORDER]
    assert imported(text, date_order={"": "mdy"}, **FIVE).properties[0].leases[0].end == date(
        2030, 1, 2
    )


def test_mixed_date_orders_are_refused():
    made = plan("Property,Rent,Lease end\nA,1,13/02/2030\nA,1,14/02/2030\nA,1,02/13/2030", **FIVE)
    assert [(row, column) for row, column, _ in problems(made)] == [(4, "Lease end")]


@pytest.mark.parametrize(
    ("start", "end", "expected"),
    [
        ("25/12/98", "24/12/73", (date(1998, 12, 25), date(2073, 12, 24))),
        ("1. März 2020", "31 déc. 2030", (date(2020, 3, 1), date(2030, 12, 31))),
        ("Feb 2020", "2028-02", (date(2020, 2, 1), date(2028, 2, 29))),
    ],
)
def test_short_years_other_languages_and_bare_months(start, end, expected):
    lease = (
        imported(f"Property,Rent,Start,Expiry\nA,1,{start},{end}", **FIVE).properties[0].leases[0]
    )
    assert (lease.start, lease.end) == expected


@pytest.mark.parametrize("text", ["2030", "5", "Dec-30", "Q4 2030", "13/13/2030"])
def test_what_only_resembles_a_date_is_refused(text):
    assert problems(plan(f"Property,Rent,Lease end\nA,1,{text}", **FIVE))[0][:2] == (2, "Lease end")


@pytest.mark.parametrize(
    ("text", "rent"),
    [
        ('Property,Rent\nA,"80,000"', 80_000),
        ("Property;Rent\nA;80.000", 80_000),
        ("Property\tRent\tArea\nA\t80.000\t12,5", 80_000),
        ("Property;Rent\nA;€ 80.000,-", 80_000),
        ('Property,Rent\nA,"12,34,567"', 1_234_567),
        ("Property,Rent (monthly)\nA,100", 1200),
        ("Property,Rent £000s\nA,1.5", 1500),
        ("Property,Monthly rent,Annual rent\nA,100,1201", 1201),
        ("Property,Rent\n,(£ p.a.)\nA,5", 5),
        ("Property,Passing,Market\nname,rent,rent\nA,5,6", 5),
    ],
)
def test_amounts(text, rent):
    assert rents(imported(text, **FIVE)) == [rent]


@pytest.mark.parametrize(
    "text", ["Property,Rent\nA,1.234", "Property;Rent\nA;1,234", "Property;Rent;Area\nA;80.000;1.5"]
)
def test_a_decimal_mark_that_nothing_settles_is_asked_for(text):
    assert asked(plan(text, **FIVE)) == [Question.DECIMAL]


def test_a_rent_per_area_is_used_where_there_is_no_whole_one():
    assert rents(imported("Property,Area,Rent (psf)\nA,200,30", **FIVE)) == [6000]
    both = "Property,Area,Rent (psf),Rent\nA,200,30,6001"
    assert rents(imported(both, **FIVE)) == [6001]
    assert rents(imported(both, columns={"Rent": "Rent (psf)"}, **FIVE)) == [6000]


def test_units_of_time_are_converted():
    text = "Property,Rent,Void (years),Review cycle (months),Rent free\nA,1,1.5,60,1 year"
    lease = imported(text, **FIVE).properties[0].leases[0]
    assert (lease.void_months, lease.review_cycle, lease.rent_free_months) == (18, 5, 12)


@pytest.mark.parametrize(
    ("column", "cells", "values"),
    [
        ("Yield", ["6.5", "7"], [0.065, 0.07]),
        ("Yield", ["0.065", "7%"], [0.065, 0.07]),
        ("Yield (%)", ["0.065"], [0.065]),
        ("Yield", ["6,125"], [0.06125]),
        ("Share", ["1", "0.5"], [1, 0.5]),
        ("Share", ["100", "50"], [1, 0.5]),
        ("Growth", ["0.5", "-1", "0"], [0.005, -0.01, 0]),
        ("Shift", ["25"], [0.0025]),
        ("Shift", ["0.25"], [0.0025]),
        ("Shift (bp)", ["1"], [0.0001]),
        ("Shift", ["25bp", "0.01"], [0.0025, 0.01]),
    ],
)
def test_rates(column, cells, values):
    rows = [["Property", "Rent", column], *([f"P{at}", "1", c] for at, c in enumerate(cells))]
    name = RENT_ROLL.field(column).name
    assert [getattr(each, name) for each in imported(as_text(rows), **FIVE).properties] == values


def test_a_column_that_mixes_percent_and_fractions_is_refused_at_the_odd_row():
    made = plan("Property,Rent,Yield\nA,1,6.5\nB,1,0.065\nC,1,7")
    assert [(row, column) for row, column, _ in problems(made)] == [(3, "Yield")]


def test_a_rate_that_is_plausible_either_way_is_asked_for():
    text = "Loan,Balance,Rate,Maturity\nL,1,0.2,2030-01-01"
    assert asked(plan(text, LOANS)) == [Question.RATES]
    assert imported(text, LOANS, rates={"": "percent"}).loans[0].rate == 0.002


@pytest.mark.parametrize(
    "total",
    [
        "Total,,,30",
        "GRAND TOTAL:,,,30",
        "A total,,,30",
        "Total A,,,30",
        ",,Subtotal,30",
        "A,Total,,30",
        ",,,30",
        "Summe,,,",
    ],
)
def test_a_total_row_is_left_out_and_reported(total):
    made = plan(
        f"Property,Unit,Tenant,Rent\nA,1,X,10\nA,2,Y,20\n{total}\nB,1,Z,5\nTotal,,,35", **FIVE
    )
    assert rents(made.portfolio) == [10, 20, 5]
    assert made.proof.rows[RowKind.SUBTOTAL] == [4, 6]


@pytest.mark.parametrize(
    "row",
    [
        "A,2,Total Fitness,10,",
        "A,2,Total,7,2030-01-01",
        "Total House,1,Y,7,",
        "A,2,TotalEnergies,10,",
        "A,2,Total,10,",
    ],
)
def test_a_name_with_total_in_it_is_a_lease(row):
    assert (
        len(rents(imported(f"Property,Unit,Tenant,Rent,Lease end\nA,1,X,10,\n{row}", **FIVE))) == 2
    )


def test_a_total_that_does_not_add_up_is_asked_about():
    text = "Property,Rent\nA,10\nB,20\nTotal offices,99"
    assert problems(plan(text, **FIVE))[0][0] == 4
    assert rents(imported(text, kinds={4: RowKind.RECORD}, **FIVE)) == [10, 20, 99]


def test_a_row_that_names_a_property_heads_its_leases():
    portfolio = imported("Property,Unit,Rent,Yield\nA,,,5%\n,1,10,\n,2,20,\nB,,,6%\n,1,5,")
    assert [(p.name, p.yield_, len(p.leases)) for p in portfolio.properties] == [
        ("A", 0.05, 2),
        ("B", 0.06, 1),
    ]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Property,Rent,Area\nA,80,000,5", "4 cells under 3 headings"),
        ("Property,Rent,Area\nA,1,\nB,1,\nC,80,000,", "4 cells under 3 headings"),
        ("Property,Rent,Rent\nA,1,2", "Choose one"),
        ("Property,Rent\nA,£1\nB,€2", "one currency"),
        ("Property,Rent\n,1\nA,2", "no row above"),
        ("Property,Rent\n", "no data"),
        ("Place,Sum\nA,1", "No column has this heading"),
        ("Property,Rent\nA,1\nB,", "no lease"),
        ("Property,Rent,Lease start,Lease end\nA,1,2030-01-01,2029-01-01", "ends before it starts"),
    ],
)
def test_faults_of_the_table(text, words):
    assert words in " ".join(cause for *_, cause in problems(plan(text, **FIVE)))


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "is empty"),
        (b"%PDF-1.4 x", "not a table"),
        (b"PK\x03\x04junk", "damaged"),
        (b'Property,Tenant,Rent\nA,"X,1\nB,Y,2\nC,Z,3\n', "row 2: a quotation mark"),
    ],
)
def test_what_is_no_table_is_refused(data, words):
    with pytest.raises(InputError, match=words):
        plan(data)


def test_a_fill_goes_only_where_the_column_is_blank():
    portfolio = imported(
        "Property,Rent,Yield,Void\nA,1,,3\nA,1,6%,\nB,1,,0",
        fills={"Yield": "7", "Void (months)": "12"},
    )
    assert [each.yield_ for each in portfolio.properties] == [0.06, 0.07]
    assert [lease.void_months for p in portfolio.properties for lease in p.leases] == [3, 12, 0]


def test_external_values_need_no_rent():
    text = "Property,Method,Value,Value down,Value up,Shift\nA,External,1000,1160,880,1%"
    assert imported(text).properties[0].value_down == 1160


def test_loans_find_their_properties():
    text = "Loan,Property,Balance,Rate,Maturity\nX,a; B,1,5%,2030-01-01\nY,Cc,1,5%,2030-01-01"
    into = holding(*three_properties().properties)
    [(row, column, cause)] = problems(plan(text, LOANS, into))
    assert (row, column) == (3, "Property")
    assert 'Did you mean "C"?' in cause
    assert imported(text, LOANS, into, kinds={3: RowKind.SKIPPED}).loans[0].secured_on == ("A", "B")


@pytest.mark.parametrize("schema", SCHEMAS, ids=lambda schema: schema.id)
def test_every_column_of_the_template_is_recognised(schema, tmp_path):
    write_template(tmp_path / "blank.xlsx")
    reading = plan((tmp_path / "blank.xlsx").read_bytes(), schema).reading
    assert reading.table.sheets[0].name == schema.title
    assert list(reading.mapping.columns) == list(schema.fields)
    assert open_file(tmp_path / "blank.xlsx").sheets[-1].name == "Guide"


_CELLS = [
    "",
    "A",
    "Total",
    "1",
    "0",
    "-1",
    "1,5",
    "1.234",
    "5%",
    "1e99",
    "2030-01-01",
    "1/2/03",
    "yes",
    "growth",
    "CPI",
    "#REF!",
    "x" * 600,
]


@given(st.sampled_from([RENT_ROLL, LOANS]), st.data())
def test_any_cells_give_a_portfolio_or_placed_problems(schema, data):
    titles = [
        *list(schema.fields)[:5],
        *data.draw(st.sets(st.sampled_from(list(schema.fields)[5:]), max_size=4)),
    ]
    row = st.lists(st.sampled_from(_CELLS), min_size=len(titles), max_size=len(titles))
    made = plan(
        as_text([titles, *data.draw(st.lists(row, max_size=4))]), schema, three_properties()
    )
    assert (made.portfolio is None) == bool(made.having(Severity.ERROR))


@pytest.mark.parametrize(
    ("rows", "kept"),
    [
        (
            "A,1,X,80/,2,Y,20/,,,100/B,1,Z,50/,,,50/C,1,Z,10/,2,Z,30/,,,40/,,,190",
            [80, 20, 50, 10, 30],
        ),
        ("A,1,X,100/A,,,100/B,1,Y,50/B,2,Z,200/B,,2 units,250", [100, 50, 200]),
        ("A,,,100/B,,,200/Portfolio,,,300", [100, 200]),
        ("A,,,100/B,,,200/All offices,,,300", [100, 200]),
        ("A,,,100/B,,,200/C,,,300", [100, 200, 300]),
        ("A,,,100/,,,100/A,,,200", [100, 100, 200]),
    ],
)
def test_totals_without_the_word_are_told_from_equal_rents(rows, kept):
    assert rents(imported("Property,Unit,Tenant,Rent\n" + rows.replace("/", "\n"), **FIVE)) == kept


def test_a_scale_in_the_title_is_asked_about():
    text = "Rent roll (all amounts in £'000)\nProperty,Rent\nA,80"
    assert asked(plan(text, **FIVE)) == [Question.AMOUNTS]
    assert rents(imported(text, amounts={"": "thousands"}, **FIVE)) == [80_000]
    assert rents(imported("Fund 2000, in May\nProperty,Rent\nA,80", **FIVE)) == [80]


def test_a_date_in_the_title_is_set_against_the_valuation_date():
    assert "says 2027-03-31" in told(plan("As at 31 March 2027\nProperty,Rent\nA,80", **FIVE))


def test_a_currency_column_counts():
    assert imported("Property,Rent,Currency\nA,1,sek", **FIVE).currency == "SEK"
    assert "one currency" in told(plan("Property,Rent,Currency\nA,1,GBP\nB,1,SEK", **FIVE))


@pytest.mark.parametrize("text", ["unbefristet", "31/12/9999", "00/01/1900", "Holding over"])
def test_an_open_ended_lease_has_no_end(text):
    made = plan(f"Property,Rent,Lease end\nA,1,{text}", **FIVE)
    assert made.portfolio.properties[0].leases[0].end is None
    assert "as blank" in told(made)


def test_costs_written_as_negative_amounts():
    assert imported("Property,Rent,Opex\nA,500,(100)", **FIVE).properties[0].operating_costs == 100


def test_dates_alone_neither_make_nor_unmake_a_total():
    head = "Property,Rent,Lease end\nA,100,2030-01-01\n"
    assert rents(imported(head + "A,100,", **FIVE)) == [100, 100]
    assert rents(imported(head + "A,50,2031-01-01\nTotal A,150,2030-05-01", **FIVE)) == [100, 50]
    assert problems(plan(head + "A,50,2031-01-01\nA,150,", **FIVE))[0][0] == 4


def test_a_floating_loan_is_not_valued_as_fixed_unasked():
    text = "Loan,Balance,Rate,Maturity,Basis\nX,1,5%,2030-01-01,{}\nY,2,5%,2030-01-01,SONIA + 2"

    def types(first, **options):
        return [loan.type for loan in imported(text.format(first), LOANS, **options).loans]

    assert types("Fixed") == ["fixed", "floating"]
    assert [row for row, *_ in problems(plan(text.format("Senior"), LOANS))] == [3]
    assert types("Senior", floating={"": "yes"}) == ["fixed", "floating"]
    assert types("Senior", kinds={3: RowKind.RECORD}) == ["fixed", "fixed"]
