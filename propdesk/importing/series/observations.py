"""One track's cells as observations. Whatever gives none is reported."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from propdesk.importing.files.cells import as_text
from propdesk.importing.findings import Finding, note
from propdesk.importing.series.dating import spacing_of
from propdesk.importing.series.figures import figure, is_missing
from propdesk.importing.series.tracks import Entry
from propdesk.portfolio.formats import counted, from_percent, listed
from propdesk.portfolio.periods import LONGEST_STEP, Frequency, first_day, period_of, period_text
from propdesk.text.numbers import written

_PER = {"percent": 100, "bp": 10_000}
_A_RUN = 3
_DASHES = ("-", "--", "–", "—", "−")
_LARGEST = 1e30
# With fewer values, a regular pattern among the blanks may be chance.
_ENOUGH_FOR_A_PATTERN = 6


@dataclass(slots=True)
class Observations:
    """`signed` are the periods whose cells had a % sign, and so are fractions already.

    `marks` are the periods with a mark for no value, such as "n/a", and that mark.
    """

    frequency: Frequency
    values: dict[int, float] = field(default_factory=dict)
    signed: set[int] = field(default_factory=set)
    findings: list[Finding] = field(default_factory=list)
    marks: list[tuple[int, str]] = field(default_factory=list)

    @property
    def dashed(self) -> list[int]:
        """Statistical offices write a dash for exactly nothing, and others for no value."""
        return [period for period, mark in self.marks if mark in _DASHES]

    def named(self, periods: Sequence[int]) -> str:
        return listed([period_text(each, self.frequency) for each in periods], 3)

    def say(self, text: str) -> None:
        self.findings.append(note(text))

    def fill_dashes(self, periods: Sequence[int], reason: str) -> None:
        if zeros := dict.fromkeys(sorted(set(periods) - self.values.keys()), 0.0):
            self.values = dict(sorted((self.values | zeros).items()))
            self.marks = [each for each in self.marks if each[0] not in zeros]
            dashes = counted(len(zeros), "dash", "dashes")
            self.say(f"{dashes} taken as 0, since {reason}: {self.named(list(zeros))}.")

    def report_marks(self) -> None:
        if self.marks:
            signs = listed(list(dict.fromkeys(f'"{mark}"' for _, mark in self.marks)), 3)
            self.say(f"{counted(len(self.marks), 'cell')} with {signs} taken as missing.")

    def drop_zeros(self) -> None:
        self._drop([period for period, value in self.values.items() if value == 0])

    def _drop(self, zeros: Sequence[int]) -> None:
        for period in zeros:
            del self.values[period]
        if zeros:
            self.say(f"{counted(len(zeros), 'zero')} taken as missing, in {self.named(zeros)}.")

    def drop_padding(self) -> None:
        """A run of zero returns at either end stands for periods with no data."""
        periods = list(self.values)
        moving = [at for at, value in enumerate(self.values.values()) if value]
        ends = (periods[: moving[0]], periods[moving[-1] + 1 :]) if moving else ()
        # Where zeros are common anyway, a run of them may be real.
        rare = moving and len(moving) > 0.9 * (moving[-1] + 1 - moving[0])
        self._drop([period for run in ends if rare and len(run) >= _A_RUN for period in run])

    def drop_stray_percentages(self) -> None:
        strays = [period for period in self.values if period in self.signed]
        if 0 < len(strays) < len(self.values):
            self.values = {p: value for p, value in self.values.items() if p not in self.signed}
            self.say(f"Percentages among the prices were taken as missing: {self.named(strays)}.")

    def report_gaps(self) -> None:
        if self.frequency is Frequency.IRREGULAR:
            return
        longest = LONGEST_STEP.get(self.frequency, 1)
        gaps = [before for before, after in pairwise(self.values) if after - before > longest]
        if gaps:
            self.say(
                f"It has {counted(len(gaps), 'gap')}, after {self.named(gaps)}. "
                "No return is taken across a gap."
            )


def _frequency(entries: Sequence[Entry]) -> Frequency:
    stated = entries[0].when[0]
    if stated is Frequency.UNDATED:
        return stated
    of_table = spacing_of(stated, [each.when[1] for each in entries])
    given = [each.when[1] for each in entries if not is_missing(each.cell)]
    if len(given) == len(entries) or len(given) < _ENOUGH_FOR_A_PATTERN:
        return of_table
    own = spacing_of(stated, given)
    return of_table if own is Frequency.IRREGULAR else own


def observed(entries: Sequence[Entry], mark: str) -> Observations:
    """The entries all state one kind of period."""
    found, stated = Observations(_frequency(entries)), entries[0].when[0]
    by_period: dict[int, list[float]] = defaultdict(list)
    unreadable, remarked = [], []
    for entry in entries:
        if entry.cell == "":
            continue
        period = entry.when[1]
        if found.frequency.months and found.frequency is not stated:
            period = period_of(first_day(period, stated), found.frequency)
        if is_missing(entry.cell):
            found.marks.append((period, as_text(entry.cell)))
            continue
        number = figure(entry.cell)
        value = (number.comma if mark == "comma" else number.point) if number else None
        if number is None or value is None or abs(value) > _LARGEST:
            unreadable.append(f'{entry.place} "{as_text(entry.cell)[:30]}"')
            continue
        if number.unit:
            found.signed.add(period)
        if written(entry.cell) is None:
            remarked.append(entry.cell)
        by_period[period].append(from_percent(value, _PER[number.unit]) if number.unit else value)
    _settle_duplicates(found, by_period)
    if unreadable:
        cells = counted(len(unreadable), "unreadable cell")
        found.say(f"{cells} taken as missing: {listed(unreadable, 3)}. Correct the file.")
    if remarked:
        found.say(f'Remarks beside the numbers, as in "{remarked[0]}", were left out.')
    if stated.months and found.frequency is not stated:
        found.say(
            f"It has one value a {found.frequency.noun}, so it was read as {found.frequency}."
        )
    return found


def _settle_duplicates(found: Observations, by_period: Mapping[int, list[float]]) -> None:
    """Of two values for one period, neither can be trusted."""
    ordered = sorted(by_period.items())
    found.values = {period: values[0] for period, values in ordered if len(set(values)) == 1}
    repeated = [period for period, values in ordered if len(values) > 1]
    if same := [period for period in repeated if period in found.values]:
        found.say(f"Duplicate rows for {found.named(same)} agree, and count once.")
    if differing := [period for period in repeated if period not in found.values]:
        found.say(
            f"Duplicate rows for {found.named(differing)} disagree, and were left out. "
            "Remove the wrong ones from the file."
        )
