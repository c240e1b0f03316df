import pytest

from propdesk.portfolio import InputError, Lease, edits
from propdesk.portfolio.edits import Target
from tests.builders import building, holding, three_properties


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
