"""The rent roll and loans come back from their export as they were."""

import csv
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from propdesk.exporting import record_export
from propdesk.importing.files.sources import open_file
from propdesk.importing.records.importer import plan_import
from propdesk.importing.records.options import Options
from propdesk.importing.records.schema import LOANS, RENT_ROLL
from propdesk.portfolio import InputError, Lease, Portfolio, Property
from propdesk.portfolio.fields import specs
from propdesk.portfolio.limits import same_name
from propdesk.text.formulas import guarded, unguarded
from propdesk.text.kinds import Kind
from tests.builders import TODAY, building, holding, loan

AWKWARD = [
    *("=1+1", "'=1+1", "+A1", "-2+3", "@SUM(A1)", '="007"', "{=1}", "<b>x</b>", "<r>x</r>"),
    *("Total", "Grand total", "Portfolio", "Property", "none", "n/a", "#N/A", "-", "007", "1e5"),
    *("A; B", "A", "B", "A + B", 'The "Old" Mill', '"A"', "two  spaces", "two\nlines", "a\tb"),
    *("Vacant", "Floating", "office", "Office", "e\u0301", "no\u00a0break", "東京", "_x0041_"),
    *("Note: x", "2027-01-01", "TRUE", "http://example.org", "a,b,c;d;e|f"),
]
names = st.sampled_from(AWKWARD) | st.text(
    st.characters(exclude_categories=("C",)), min_size=1, max_size=8
).filter(str.strip)
days = st.dates(date(1800, 1, 1), date(3100, 12, 31))
# Each field keeps those that its limits allow, so the small and the large both come up.
numbers = st.one_of(
    st.sampled_from([0.0, 0.001, 0.045, 0.2, 0.45, 0.9, 1.0, 1.125, 2.0, 12.0, 123.456, 1e15]),
    *(st.floats(1e-9, top) for top in (0.1, 1, 100, 1e9)),
    st.floats(-0.2, -1e-9),
)
amounts = st.floats(0.001, 1e9) | st.sampled_from([0.0, 1.234])
BY_KIND = {
    Kind.TEXT: names,
    Kind.DATE: days,
    Kind.FLAG: st.booleans(),
    Kind.INTEGER: st.sampled_from([0, 1, 2, 4, 12, 1234]),
    Kind.YEAR: st.sampled_from([0, 3, 2031]),
    Kind.INDEXATION: st.sampled_from(["CPI", "none"]) | numbers,
    Kind.SCHEDULE: st.lists(st.fixed_dictionaries({"date": days, "amount": amounts}), max_size=2),
    Kind.PERCENTS: st.lists(st.sampled_from([0.0, 0.005, 0.03125, 0.07, 0.5]), max_size=3),
    **dict.fromkeys((Kind.MONEY, Kind.NUMBER, Kind.PERCENT), numbers),
}


def varied(draw, record):
    """Any of its fields may change, so a field that is added later is tested too."""
    fields = [s for s in specs(type(record)).values() if s.name not in ("name", "secured_on")]
    every = draw(st.booleans())
    for spec in fields if every else draw(st.lists(st.sampled_from(fields), max_size=4)):
        values = st.sampled_from(spec.choices) if spec.choices else BY_KIND[spec.kind]
        for _ in range(3):
            try:
                record = record.replace(**{spec.name: draw(values)})
                break
            except InputError:
                continue
    return record


@st.composite
def portfolios(draw):
    def unique(most):
        return draw(st.lists(names, min_size=1, max_size=most, unique_by=same_name))

    properties = []
    for at, name in enumerate(unique(3), 1):
        leases = [varied(draw, Lease()) for _ in range(draw(st.integers(0, 2)))]
        properties.append(varied(draw, Property(id=f"p{at}", name=name, leases=leases)))
    security = st.lists(st.sampled_from([each.id for each in properties]), unique=True)
    loans = [
        varied(draw, loan(name, draw(security)).replace(id=f"l{at}"))
        for at, name in enumerate(unique(2), 1)
    ]
    return holding(*properties, *loans).replace(
        currency=draw(st.sampled_from(["", "EUR", "GBP"])), made_up=draw(st.booleans())
    )


def exported(portfolio, folder, form):
    if form == "xlsx":
        record_export.export_workbook(portfolio, folder / "both.xlsx")
        return dict.fromkeys((RENT_ROLL.id, LOANS.id), folder / "both.xlsx")
    paths = {each.id: folder / f"{each.id}.csv" for each in (RENT_ROLL, LOANS)}
    record_export.export_csv(portfolio, paths, form[-1])
    return paths


def imported(paths, portfolio=None):
    portfolio = portfolio or Portfolio(valuation_date=TODAY)
    for schema in (RENT_ROLL, LOANS):
        plan = plan_import(open_file(paths[schema.id]), schema, Options(), portfolio)
        assert plan.portfolio, [each for each in plan.findings if each.severity == 0]
        portfolio = plan.portfolio
    return portfolio


FORMS = ["xlsx", "csv.", "csv,"]


@given(portfolio=portfolios(), form=st.sampled_from(FORMS))
def test_every_field_comes_back(tmp_path, form, portfolio):
    assert imported(exported(portfolio, tmp_path, form)).model_dump() == portfolio.model_dump()


@pytest.mark.parametrize("form", FORMS)
def test_every_awkward_name_comes_back(tmp_path, form):
    distinct = list({same_name(name): name for name in AWKWARD}.values())
    properties = [
        Property(id=f"p{at}", name=name, sector=name, leases=[Lease(tenant=name, rent=1)])
        for at, name in enumerate(distinct, 1)
    ]
    ids = [each.id for each in properties]
    loans = [
        loan(name, ids[at : at + 1 + at % 3]).replace(id=f"l{at + 1}")
        for at, name in enumerate(distinct)
    ]
    portfolio = holding(*properties, *loans)
    assert imported(exported(portfolio, tmp_path, form)).model_dump() == portfolio.model_dump()


@pytest.mark.parametrize("form", FORMS)
def test_importing_the_export_into_its_own_portfolio_changes_nothing(tmp_path, example, form):
    assert imported(exported(example, tmp_path, form), example) == example


def test_no_cell_of_a_csv_can_run_and_a_workbook_has_real_values(tmp_path):
    lease = Lease(tenant="@SUM(A1)", unit="-2+3", rent=1234.5, end=date(2030, 6, 30))
    portfolio = holding(building(lease, name="=1+1", yield_=0.0525, growth=-0.01), loan())
    with exported(portfolio, tmp_path, "csv.")[RENT_ROLL.id].open(encoding="utf-8-sig") as file:
        [row] = csv.DictReader(file)
    shown = [row[title] for title in ("Property", "Tenant", "Unit", "Growth")]
    assert shown == ["'=1+1", "'@SUM(A1)", "'-2+3", "-0.01"]
    book = CalamineWorkbook.from_path(exported(portfolio, tmp_path, "xlsx")[RENT_ROLL.id])
    row = dict(zip(*book.get_sheet_by_name("Rent roll").to_python(), strict=True))
    shown = [row[title] for title in ("Property", "Rent", "Yield", "Lease end")]
    assert shown == ["=1+1", 1234.5, 0.0525, date(2030, 6, 30)]


def test_what_the_user_adds_to_an_export_is_read_as_any_table_is(tmp_path):
    portfolio = holding(building(Lease(rent=100), Lease(rent=250), yield_=0.05), loan())
    paths = exported(portfolio, tmp_path, "csv.")
    text = paths[RENT_ROLL.id].read_text(encoding="utf-8-sig")
    paths[RENT_ROLL.id].write_text(text.replace(",0.05,", ",6.5,") + "Total,,,,350\n")
    [back] = imported(paths).properties
    assert (back.yield_, [each.rent for each in back.leases]) == (0.065, [100, 250])


def test_if_one_file_cannot_be_written_neither_is(tmp_path, example):
    paths = {RENT_ROLL.id: tmp_path / "roll.csv", LOANS.id: tmp_path / "nowhere" / "loans.csv"}
    with pytest.raises(InputError, match="its folder does not exist"):
        record_export.export_csv(example, paths)
    assert not list(tmp_path.iterdir())


@given(st.text("'=+-@ 1a.%\t", max_size=5))
def test_the_guard_is_undone_exactly(text):
    assert unguarded(guarded(text)) == text
    assert not guarded(text).lstrip().startswith(("=", "@"))
