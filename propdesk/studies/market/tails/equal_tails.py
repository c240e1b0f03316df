"""Tests of equal tails between pairs of series, on the period that they share."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from propdesk.analytics.block_bootstrap import Bootstrap
from propdesk.analytics.tail_index import TailComparison, compare_tails
from propdesk.notes import Note, NoteKind, about
from propdesk.portfolio import InputError
from propdesk.studies.market.tails.tail_estimates import Sample
from propdesk.studies.results import Column, Step, Table
from propdesk.studies.shared.indices.history import aligned
from propdesk.studies.shared.indices.series_settings import concerning
from propdesk.text.formats import Formats
from propdesk.text.kinds import Kind

_LEVEL = 0.05
# With more series than this, every pair would be too many to read.
_MOST_PAIRED = 4
_COLUMNS = (
    Column("first", "First"),
    Column("second", "Second"),
    Column("count", "Count", Kind.INTEGER, "The returns that the two have in common."),
    Column(
        "first_gamma", "First γ", Kind.FINE, "On the common period. A higher γ is a fatter tail."
    ),
    Column("second_gamma", "Second γ", Kind.FINE, "The other series' γ on that period."),
    Column("p_value", "p", Kind.CHANCE, "The chance of such a gap if the tails are equal."),
    Column("formula_p_value", "p by formula", Kind.CHANCE, "From the paper's standard errors."),
    Column("verdict", "Fatter tail"),
)
WORKING = Step(
    "Equal tails",
    "Both γ are measured again on the periods that the two series share. Their difference is "
    "divided by its standard deviation when the two are resampled together, and tested against "
    "the normal, two-sided, at 5%.",
)


@dataclass(frozen=True, slots=True)
class Pair:
    names: tuple[str, str]
    span: str
    test: TailComparison

    @property
    def fatter(self) -> str | None:
        return self.names[self.test.difference < 0] if self.test.p_value < _LEVEL else None


def compare(
    samples: Sequence[Sample], detail: Sample, bootstrap: Bootstrap
) -> tuple[list[Pair], list[Note]]:
    """The pairs that could be tested, those of the series in detail first, and notes."""
    others = [each for each in samples if each is not detail]
    wanted, pairs, notes = [(detail, each) for each in others], [], []
    if len(samples) <= _MOST_PAIRED:
        wanted += combinations(others, 2)
    else:
        notes.append(
            Note(
                NoteKind.METHOD,
                f'Each tail is tested against that of "{detail.name}", the series in detail.',
            )
        )
    for first, second in wanted:
        try:
            pair, remarks = _tested(first, second, bootstrap)
        except InputError as error:
            notes.append(
                Note(
                    NoteKind.UNDEFINED,
                    f'"{first.name}" and "{second.name}" were not compared. {error}',
                    about("series", first.name, second.name),
                )
            )
        else:
            pairs.append(pair)
            notes += remarks
    if len(pairs) > 1:
        notes.append(
            Note(
                NoteKind.METHOD,
                "Of many pairs with equal tails, one in 20 will seem to differ by chance.",
            )
        )
    return pairs, notes


def _tested(first: Sample, second: Sample, bootstrap: Bootstrap) -> tuple[Pair, list[Note]]:
    if first.frequency is second.frequency:
        one, other = aligned([first.returns, second.returns])
    else:
        one, other = (each.returns(log=True) for each in aligned([first.levels, second.levels]))
    with concerning("On their common period"):
        test = compare_tails(one.values, other.values, first.tail.side, bootstrap)
    span = one.having(np.where(np.isfinite(other.values), one.values, np.nan)).span
    return Pair((first.name, second.name), span, test), [*one.notes, *other.notes]


def verdict(pair: Pair, formats: Formats) -> str:
    test, (first, second) = pair.test, pair.names
    outcome = (
        f"The tails of {first} and {second} differ, and that of {pair.fatter} is fatter"
        if pair.fatter
        else f"The tails of {first} and {second} cannot be told apart"
    )
    tails = (test.first, test.second)
    gammas = " against ".join(formats.number(each.gamma) for each in tails)
    sds = " and ".join(formats.percent(each.sd, 1) for each in tails)
    return (
        f"{outcome}: γ is {gammas} over {pair.span} (p = {formats.chance(test.p_value)}). Their "
        f"standard deviations are {sds}."
    )


def table(pairs: Sequence[Pair]) -> Table:
    rows = [
        (
            *pair.names,
            pair.test.first.count,
            pair.test.first.gamma,
            pair.test.second.gamma,
            pair.test.p_value,
            pair.test.formula_p_value,
            pair.fatter or "Neither",
        )
        for pair in pairs
    ]
    return Table("equal_tails", "Tests of equal tails, on common periods", _COLUMNS, rows)
