"""What a valuation keeps from the one before, and its batches, change no figure."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from propdesk.portfolio import InputError, edits
from propdesk.portfolio.edits import Target
from propdesk.valuation import pricers, property_values, tenancies, value_portfolio
from tests.benchmarks.made_up import made_up_portfolio

FUND = made_up_portfolio(70)
SHIFTS = np.array([-0.01, 0.0, 0.02])


def figures(valuation):
    some = valuation.part(np.arange(len(valuation.portfolio.properties)) % 4 > 0)
    curves = [valuation.revalue(held, SHIFTS) for held in (some, valuation.whole())]
    return np.concatenate([np.ravel(curves), valuation.by_property().equity.value])


def edited(portfolio, draw):
    subject, loan = draw.choice(portfolio.properties), draw.choice(portfolio.loans)
    shuffled = draw.sample(portfolio.properties, len(portfolio.properties))
    choices = (
        lambda: edits.change(portfolio, {Target("lease", subject.id): {"rent": 1e5}}),
        lambda: edits.change(portfolio, {Target("loan", loan.id): {"rate": 0.07}}),
        lambda: edits.change(portfolio, {edits.ASSUMPTIONS: {"lead": "effective"}}),
        lambda: edits.add_lease(portfolio, subject.id)[0],
        lambda: edits.add_property(portfolio)[0],
        lambda: edits.remove(portfolio, [Target("property", subject.id)]),
        lambda: portfolio.replace(properties=shuffled),
    )
    return draw.choice(choices if subject.leases else choices[1:])()


@settings(max_examples=6)
@given(st.randoms(use_true_random=True))
def test_curves_after_any_edits_are_those_of_a_fresh_valuation(draw):
    valuation = value_portfolio(FUND)
    for _ in range(4):
        figures(valuation)
        valuation = value_portfolio(edited(valuation.portfolio, draw), valuation)
    fresh = value_portfolio(valuation.portfolio)
    assert figures(valuation) == pytest.approx(figures(fresh), rel=1e-12, nan_ok=True)


def test_only_the_edited_property_is_revalued_at_known_shifts(monkeypatch):
    before = value_portfolio(FUND)
    before.revalue(before.whole(), SHIFTS)
    after = value_portfolio(edits.change(FUND, {Target("lease", "p3"): {"rent": 1e5}}), before)
    asked, batches = [], property_values._batches
    monkeypatch.setattr(property_values, "_batches", lambda *a: asked.append(a[-1]) or batches(*a))
    for _ in range(2):
        after.revalue(after.whole(), SHIFTS)
    assert [np.flatnonzero(each).tolist() for each in asked] == [[2]]


def test_small_batches_give_the_same_figures(monkeypatch):
    expected = figures(value_portfolio(FUND))
    monkeypatch.setattr(tenancies, "_READ_AT_ONCE", 15)
    for pricer in pricers.PRICERS.values():
        monkeypatch.setattr(pricer, "BATCH", 15)
    assert figures(value_portfolio(FUND)) == pytest.approx(expected, rel=1e-12)


def test_an_edit_of_a_lease_is_still_validated():
    with pytest.raises(InputError, match="Rent: It must be at least 0"):
        edits.change(FUND, {Target("lease", "p3"): {"rent": -1}})
