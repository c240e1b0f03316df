"""Typed text as values, and values as text."""

from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from propdesk.portfolio import InputError, Lease, Loan, Property
from propdesk.portfolio.fields import specs
from propdesk.text.formats import Formats
from tests.builders import TODAY
from tests.importing.helpers import as_text, imported

GERMAN = Formats(",", ".", "dmy", ".")
FRENCH = Formats(",", "\u202f", "dmy", "/")
YIELD, RENT, END = specs(Property)["yield_"], specs(Lease)["rent"], specs(Lease)["end"]


@pytest.mark.parametrize(
    ("formats", "spec", "text", "value"),
    [
        (GERMAN, YIELD, "5,25", 0.0525),
        (GERMAN, RENT, "1.234.567,5", 1_234_567.5),
        (FRENCH, RENT, "1 234,5 €", 1234.5),
        (Formats(), YIELD, "6.1 %", 0.061),
        (Formats(), YIELD, "", None),
        (GERMAN, END, "1.2.2030", date(2030, 2, 1)),
        (GERMAN, END, "31.3.27", date(2027, 3, 31)),
        (Formats(), END, "30/06/2029", date(2029, 6, 30)),
        (GERMAN, END, "2030-01-02", date(2030, 1, 2)),
        (Formats(), specs(Loan)["rate"], "-0.5", -0.005),
    ],
)
def test_typed_entries(formats, spec, text, value):
    assert formats.parse(text, spec) == value


@pytest.mark.parametrize(
    ("formats", "spec", "text"),
    [
        (GERMAN, YIELD, "5.25"),
        (Formats(), RENT, "1,23"),
        (Formats(), RENT, "nan"),
        (GERMAN, END, "31.02.2030"),
        (Formats(), END, "01/02/2030"),
        (GERMAN, YIELD, "5.125"),
    ],
)
def test_a_doubtful_entry_is_refused_with_an_example(formats, spec, text):
    with pytest.raises(InputError, match="Write it like"):
        formats.parse(text, spec)


@given(st.sampled_from([Formats(), GERMAN, FRENCH]), st.integers(1, 10**6))
def test_what_is_shown_reads_back_as_the_same(formats, number):
    for spec, value in ((YIELD, float(f"{number}e-6")), (RENT, float(f"{number}.25"))):
        assert formats.parse(formats.entry(value, spec.kind), spec) == value


def test_an_undefined_figure_is_never_a_number():
    assert [Formats().number(each) for each in (float("nan"), float("inf"), -0.001)] == [
        "n/a",
        "n/a",
        "0.00",
    ]


BRITISH, AMERICAN = Formats(".", ",", "dmy", "/"), Formats(".", ",", "mdy", "/")
START = specs(Lease)["start"]


def lease_from_cell(formats, spec, text):
    cells = {"Property": "A", "Rent": "90000", "Yield": "6%", spec.title: text}
    mark = "comma" if formats.decimal == "," else "point"
    table = as_text([list(cells), list(cells.values())], "\t")
    portfolio = imported(table, decimal={"": mark}, date_order={"": formats.date_order})
    return portfolio.properties[0].leases[0]


# The manual's rule: a start lies from 89 years before 2026, and other dates from 20 before.
@pytest.mark.parametrize(
    ("spec", "short", "year"),
    [
        (END, 85, 2085),
        (END, "05", 2105),
        (END, "06", 2006),
        (START, 85, 1985),
        (START, 37, 1937),
        (START, 36, 2036),
    ],
)
def test_a_year_of_two_digits_is_the_same_typed_and_imported(spec, short, year):
    text = f"31/12/{short}"
    assert BRITISH.parse(text, spec, TODAY) == date(year, 12, 31)
    assert getattr(lease_from_cell(BRITISH, spec, text), spec.name) == date(year, 12, 31)


@given(
    st.sampled_from([BRITISH, AMERICAN, GERMAN]),
    st.dates(date(2027, 1, 1), date(2099, 12, 31)),
    st.sampled_from(
        ["{own}", "{day:%Y-%m-%d}", "{day:%d %b %Y}", "{day:%d-%b-%y}", "{day:%B %d, %Y}"]
    ),
    st.integers(10_000, 10**9),
    st.sampled_from(["{}", "€{}", "{} EUR"]),
)
def test_a_cell_and_a_field_read_alike(formats, day, spelling, cents, money):
    typed_day = spelling.format(day=day, own=formats.day(day))
    assert formats.parse(typed_day, END, TODAY) == day
    assert lease_from_cell(formats, END, typed_day).end == day
    typed_rent = money.format(formats.number(cents / 100))
    assert formats.parse(typed_rent, RENT) == cents / 100
    assert lease_from_cell(formats, RENT, typed_rent).rent == cents / 100


@pytest.mark.parametrize(
    ("formats", "spec", "text"),
    [
        (FRENCH, RENT, "1.234"),
        (Formats(), END, "26/12/31"),
        (BRITISH, END, "12/31/30"),
        (BRITISH, END, "June 2030"),
        (BRITISH, END, "47000"),
        (BRITISH, RENT, "5,000 pcm"),
        (BRITISH, specs(Lease)["void_months"], "2 years"),
    ],
)
def test_a_field_refuses_what_would_be_a_guess(formats, spec, text):
    with pytest.raises(InputError, match="Write it like"):
        formats.parse(text, spec, TODAY)


def test_a_field_takes_its_own_unit():
    assert BRITISH.parse("6 months", specs(Lease)["void_months"]) == 6
    assert BRITISH.parse("525 bp", YIELD) == 0.0525


def test_a_flag_also_takes_a_rate_as_a_fraction():
    assert {Formats().parse_flag(text, YIELD) for text in ("4%", "4", "0.04", "400bp")} == {0.04}
    with pytest.raises(InputError, match=r"could be 0\.5% or 50%"):
        Formats().parse_flag("0.5", YIELD)
