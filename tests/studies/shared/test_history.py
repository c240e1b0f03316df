import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from propdesk.notes import texts
from propdesk.portfolio import Frequency, InputError, Series
from propdesk.portfolio.periods import period_number, period_text
from propdesk.studies.shared.indices.history import aligned, history_of
from tests.builders import series


def dated(frequency, observations, **fields):
    return history_of(
        Series(id="s", name="S", frequency=frequency, observations=observations, **fields)
    )


def test_no_return_is_taken_across_a_gap_or_from_a_zero():
    returns = history_of(series("S", [100, 110, None, None, 200, 220, 0, 230, 253])).returns()
    assert returns.known == pytest.approx([0.1, 0.1, 0.1])
    assert "1 gap, after 2000-02" in returns.notes[0].text
    assert "at or below zero in 2000-07" in returns.notes[1].text


def test_a_weekend_is_no_gap_but_a_missing_month_is():
    days = {"2024-01-05": 100, "2024-01-08": 101, "2024-02-12": 150, "2024-02-13": 153}
    assert dated("daily", days).returns().known == pytest.approx([0.01, 0.02])


def test_start_and_end_select_before_returns_are_taken():
    history = history_of(series("S", 100 + np.arange(36))).between("2000-Q4", "2001")
    assert (history.span, len(history.returns().known)) == ("2000-10 to 2001-12", 14)
    with pytest.raises(InputError, match="runs from 2000-10 to 2001-12"):
        history.between("2005", None)


def test_an_unfinished_period_is_not_passed_off_as_whole():
    prices = history_of(series("S", np.arange(1.0, 9), "2000-02"))
    assert prices.resampled(Frequency.QUARTERLY).known.tolist() == [2, 5, 8]
    assert prices.resampled(Frequency.QUARTERLY, "mean").known.tolist() == [4, 7]
    days = {"2024-03-28": 1.0, "2024-04-02": 2.0, "2024-04-03": 3.0}
    assert dated("daily", days).resampled(Frequency.MONTHLY).span == "2024-03"


def test_a_rate_holds_until_it_is_next_set():
    rate = dated("irregular", {"2020-01-15": 1, "2020-04-02": 2}, kind="rate", in_percent=True)
    assert rate.resampled(Frequency.MONTHLY).values.tolist() == [0.01, 0.01, 0.01, 0.02]


def test_mixed_frequencies_align_by_period():
    monthly = history_of(series("M", np.arange(1.0, 25)))
    quarterly = history_of(series("Q", [10, 20, 30], "2001-Q3", "quarterly"))
    first, second = aligned([monthly, quarterly])
    assert (first.labels, first.values.tolist()) == (["2001-Q3", "2001-Q4"], [21, 24])
    assert second.values.tolist() == [10, 20]
    assert texts(first.notes) == ['"M" was made quarterly to match.']


@given(st.lists(st.floats(1, 1000), min_size=25, max_size=60))
def test_returns_compound_to_the_returns_of_the_longer_period(prices):
    history = history_of(series("S", prices))
    compounded = history.returns().resampled(Frequency.ANNUAL)
    assert compounded.known == pytest.approx(history.resampled(Frequency.ANNUAL).returns().known)


@given(st.sampled_from(Frequency), st.integers(0, 200))
def test_a_period_reads_back_from_its_text(frequency, step):
    number = (1900 * 12 // frequency.months if frequency.months else 700_000) + step
    assert period_number(period_text(number, frequency), frequency) == number
