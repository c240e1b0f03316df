"""Pictures of a measured tail."""

from collections.abc import Sequence

import numpy as np

from propdesk.analytics.arrays import FloatArray, IntArray, floats
from propdesk.analytics.tails import FEWEST_RETURNS, Side, distances, rolling_gamma
from propdesk.portfolio.fields import Kind
from propdesk.portfolio.formats import Formats, counted
from propdesk.studies.market.tails.tail_estimates import Sample
from propdesk.studies.results import Axis, Line, LineChart
from propdesk.studies.shared.indices.series_settings import time_axis

_MOST_POINTS = 400
_MOST_WINDOWS = 200
_MOST_ROLLING = 6
_GAMMA = Axis("γ", Kind.FIGURE)


def _ranks(count: int) -> IntArray:
    """Every rank near the extreme, and fewer further in, where the points would merge."""
    if count <= _MOST_POINTS:
        return np.arange(count)
    return np.unique(np.geomspace(1, count, _MOST_POINTS).round().astype(np.int64)) - 1


def hill(sample: Sample, formats: Formats) -> LineChart:
    tail = sample.tail
    k, ends = floats(np.arange(1, len(tail.hill) + 1)), floats([0, len(tail.hill)])
    intercept = f"Intercept γ = {formats.number(tail.gamma, 3)}"
    return LineChart(
        f"Hill plot of {sample.name}",
        Axis("Number of largest moves, k", Kind.INTEGER),
        _GAMMA,
        [
            Line("Hill's γ(k)", k, tail.hill),
            Line("HKKP line", ends, tail.gamma + tail.slope * ends, "dashed"),
            Line(intercept, floats([0]), floats([tail.gamma]), "points", colour=1),
        ],
    )


def exceedance(sample: Sample) -> LineChart:
    from scipy.special import ndtr

    tail = sample.tail
    ranks = _ranks(len(tail.hill) + 1)
    sizes = floats(np.geomspace(tail.sizes[ranks[-1]], tail.sizes[0] * 1.2, 80))
    normal = ndtr(-sizes / tail.sd) * (2 if tail.side is Side.BOTH else 1)
    fitted = floats(np.geomspace(tail.threshold, sizes[-1], 20))
    lines = [
        Line("Observed", tail.sizes[ranks], floats(ranks + 1) / tail.count, "points"),
        Line("Fitted tail", fitted, tail.exceedance(fitted), colour=1),
        # The normal soon falls so far that it would flatten the rest.
        Line("Normal", sizes, _down_to(normal, 0.05 / tail.count), "dotted", colour=3),
    ]
    return LineChart(
        "How often a move is exceeded (log scales)",
        Axis("Distance from the mean return", Kind.PERCENT, log=True),
        Axis(f"Chance per {sample.frequency.noun}", Kind.CHANCE, log=True),
        [each for each in lines if np.isfinite(each.y).any()],
    )


def _down_to(values: FloatArray, least: float) -> FloatArray:
    return np.where(values >= least, values, np.nan)


def quantiles(sample: Sample) -> LineChart:
    from scipy.special import ndtri

    tail, returns, labels = sample.tail, sample.returns.values, sample.returns.labels
    half = _ranks((tail.count + 1) // 2)
    ranks = np.union1d(half, tail.count - 1 - half)
    places = np.argsort(returns)[ranks]
    normal = floats(tail.mean + tail.sd * ndtri((ranks + 0.5) / tail.count))
    return LineChart(
        "QQ plot against the normal",
        Axis("Normal quantile", Kind.PERCENT),
        Axis("Log return", Kind.PERCENT),
        [
            Line("Observed", normal, returns[places], "points", [labels[at] for at in places]),
            Line("Normal", normal[[0, -1]], normal[[0, -1]], "dotted", colour=3),
        ],
    )


def extremes(sample: Sample) -> LineChart:
    tail, returns = sample.tail, sample.returns
    marked = np.flatnonzero(distances(returns.values, tail.mean, tail.side) > tail.threshold)
    when, labels = returns.positions, returns.labels
    return LineChart(
        "Returns and their extremes",
        time_axis(returns),
        Axis(f"Log return per {sample.frequency.noun}", Kind.PERCENT),
        [
            Line(sample.name, when, returns.values, "thin"),
            Line(
                f"The {len(marked)} largest moves",
                when[marked],
                returns.values[marked],
                "rings",
                [labels[at] for at in marked],
            ),
        ],
    )


def rolling(
    samples: Sequence[Sample], detail: Sample, years: int
) -> tuple[LineChart | None, list[str]]:
    """The series in detail leads. An undated series has windows of a third of its returns."""
    axis = time_axis(detail.returns)
    others = [each for each in samples if each is not detail and time_axis(each.returns) == axis]
    lines = [_rolling_line(each, years) for each in (detail, *others)[:_MOST_ROLLING]]
    drawn = [each for each in lines if np.isfinite(each.y).sum() > 1]
    notes = [
        f'"{each.name}" has no rolling γ: that takes a series longer than the window, and at least '
        f"{FEWEST_RETURNS} returns in each tail's window. Change the rolling window."
        for each in lines
        if np.isfinite(each.y).sum() <= 1
    ]
    if len(others) >= _MOST_ROLLING:
        notes.append(f"The rolling γ is drawn for the first {_MOST_ROLLING} series.")
    span = counted(years, "year") if detail.frequency.per_year else "a third of the returns"
    title = f"γ over a rolling window of {span}"
    return LineChart(title, axis, _GAMMA, drawn) if drawn else None, notes


def _rolling_line(sample: Sample, years: int) -> Line:
    returns, per_year = sample.returns, sample.frequency.per_year
    window = years * per_year if per_year else sample.tail.count // 3
    last = len(returns.values) - 1
    ends = np.arange(last, window - 1, -max((last - window) // _MOST_WINDOWS, 1))[::-1]
    gammas = rolling_gamma(returns.values, window, ends, sample.tail.side)
    return Line(sample.name, returns.positions[ends], gammas)
