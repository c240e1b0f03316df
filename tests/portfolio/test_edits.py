from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from propdesk.portfolio import InputError, Lease, Loan, Property, edits
from propdesk.portfolio.edits import Target
from propdesk.portfolio.fields import specs
from propdesk.text.formats import Formats
from tests.builders import building, holding, three_properties

GERMAN = Formats(",", ".", "dmy", ".")
FRENCH = Formats(",", "\u202f", "dmy", "/")
YIELD, RENT, END = specs(Property)["yield_"], specs(Lease)["rent"], specs(Lease)["end"]


@pytest.mark.parametrize(
    ("target", "changes", "message"),
    [
        (Target("property", "A"), {"yield_": 0}, "Yield: It must be above 0%."),
        (Target("property", "A"), {"share": 1.5}, "Share: It must be at most 100%."),
        (
            Target("property", "A"),
            {"name": "b"},
            'Two properties have the name "b". Give each its own.',
        ),
        (Target("lease", "A", 0), {"rent": -1}, "Rent: It must be at least 0."),
        (Target("lease", "A", 0), {"indexation": 3.0}, "Indexation: It must be at most 100%."),
        (
            Target("loan", "Loan A"),
            {"payments_per_year": 5},
            "Payments per year: It must be 1, 2, 3, 4, 6 or 12.",
        ),
    ],
)
def test_an_edit_is_validated(target, changes, message):
    with pytest.raises(InputError) as refusal:
        edits.change(three_properties(), {target: changes})
    assert str(refusal.value) == message


def test_whichever_of_value_and_yield_came_last_decides():
    portfolio, target = holding(building(Lease(rent=1), value=100)), Target("property", "A")
    by_yield = edits.change(portfolio, {target: {"yield_": 0.05}})
    assert (by_yield.properties[0].held_value, by_yield.properties[0].value) == (None, 100)
    assert edits.change(by_yield, {target: {"value": 90}}).properties[0].held_value == 90


def test_removing_a_property_keeps_its_debt():
    left = edits.remove(three_properties(), [Target("property", "A")])
    assert [loan.secured_on for loan in left.loans] == [(), ("B",)]


def test_new_records_get_free_ids_and_names():
    portfolio, first = edits.add_property(holding())
    portfolio, second = edits.add_property(portfolio)
    portfolio, third = edits.add_property(edits.remove(portfolio, [first]))
    assert third.id != second.id
    assert [each.name for each in portfolio.properties] == ["New property 2", "New property 1"]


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
