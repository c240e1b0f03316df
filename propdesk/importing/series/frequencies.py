"""From a column's stamps to periods: day and month order, centuries, and the frequency."""

import calendar
from collections import Counter
from collections.abc import Collection, Mapping
from datetime import date
from itertools import pairwise
from statistics import median

from propdesk.importing.findings import Finding, Question, Severity, note
from propdesk.importing.series.stamps import Stamp
from propdesk.importing.series.timelines import Grid, Timeline
from propdesk.portfolio.periods import Frequency, first_day, period_of, period_text
from propdesk.text.dates import full_year

# A period as the table states it. Every day is DAILY here, whatever the series' frequency.
When = tuple[Frequency, int]

_LONGER = (Frequency.ANNUAL, Frequency.HALF_YEARLY, Frequency.QUARTERLY, Frequency.MONTHLY)
_FORECAST_YEARS = 10


def _when(stamp: Stamp, order: str) -> When | None:
    if stamp.frequency.months:
        return stamp.frequency, stamp.year * 12 // stamp.frequency.months + stamp.part - 1
    swap = stamp.either_order and order == "mdy"
    month, day = (stamp.day, stamp.part) if swap else (stamp.part, stamp.day)
    try:
        return Frequency.DAILY, date(stamp.year, month, day).toordinal()
    except ValueError:
        return None


def _whens(stamps: Mapping[int, Stamp], order: str) -> dict[int, When]:
    return {row: when for row, stamp in stamps.items() if (when := _when(stamp, order))}


def _with_centuries(stamps: Mapping[int, Stamp]) -> dict[int, Stamp]:
    """Two-digit years lie close together, and end no more than a few years from now."""
    short = sorted({each.year for each in stamps.values() if each.year < 100})
    if not short:
        return dict(stamps)
    latest = max(pairwise([*short, short[0] + 100]), key=lambda pair: pair[1] - pair[0])[0]
    last = full_year(latest, date.today().year + _FORECAST_YEARS - 99)
    return {
        row: each._replace(year=full_year(each.year, last - 99)) for row, each in stamps.items()
    }


def _order(stamps: Mapping[int, Stamp]) -> str | None:
    """The order under which more of the dates exist, or else the only one that is regular."""
    first, second = _whens(stamps, "dmy"), _whens(stamps, "mdy")
    if len(first) != len(second) or first == second:
        return "dmy" if len(first) >= len(second) else "mdy"
    days = [sorted({period for _, period in each.values()}) for each in (first, second)]
    regular = [_is_unbroken(each) for each in days]
    return None if regular[0] == regular[1] else "dmy" if regular[0] else "mdy"


def _is_unbroken(days: list[int]) -> bool:
    """Whether the steps are alike. The first twelve days of each January are not."""
    steps = [after - before for before, after in pairwise(days)]
    return len(steps) > 1 and max(steps) <= 6 * median(steps)


def _question(grid: Grid, timeline: Timeline, unsure: list[int]) -> Finding:
    stamps, months = timeline.stamps, calendar.month_name
    row = min(unsure, key=lambda row: max(stamps[row].day, stamps[row].part) > 12)
    first, second = stamps[row].day, stamps[row].part
    doubt = "does not fit the other dates"
    if max(first, second) <= 12:
        doubt = f"could be {first} {months[second]} or {second} {months[first]}"
    written = grid.text(row, timeline.column)
    text = f'"{written}" {doubt}. Say whether the day or the month comes first.'
    place = f"cell {grid.cell_name(row, timeline.column)}"
    return Finding(Severity.ERROR, text, None, place, Question.DATE_ORDER)


def dated_rows(
    grid: Grid, timeline: Timeline, order: str | None
) -> tuple[dict[int, When], list[Finding]]:
    """The period of each row that has one, and what had to be guessed or must be asked."""
    stamps, findings = _with_centuries(timeline.stamps), []
    unsure = [row for row, each in stamps.items() if each.either_order and each.day != each.part]
    order = order or _order(stamps)
    if order is None:
        return {}, [_question(grid, timeline, unsure)]
    whens = _whens(stamps, order)

    def example(rows: Collection[int]) -> str:
        row = next(row for row in (*rows, *whens) if row in whens)
        return f'"{grid.text(row, timeline.column)}" is {period_text(*whens[row][::-1])}.'

    if whens and unsure:
        text = f"Dates were read {'day' if order == 'dmy' else 'month'} first: {example(unsure)}"
        findings.append(Finding(Severity.NOTE, text, question=Question.DATE_ORDER))
    if whens and stamps != timeline.stamps:
        findings.append(note(f"Years have two digits: {example(())}"))
    if whens and timeline.reading:
        later = list(whens)[9:]
        findings.append(note(f"Each date was read as {timeline.reading}: {example(later)}"))
    return whens, findings


def spacing_of(stated: Frequency, periods: Collection[int]) -> Frequency:
    """The frequency that the periods keep to: month ends are monthly, and so on."""
    ordered = sorted(set(periods))
    days = [first_day(each, stated) for each in ordered]
    months = sorted({period_of(day, Frequency.MONTHLY) for day in days})
    if not stated.months and not _one_a_month(days, months):
        steps = [after - before for before, after in pairwise(ordered)]
        if sum(step <= 4 for step in steps) >= 0.7 * len(steps):
            return Frequency.DAILY
        weekly = sum(5 < step < 9 for step in steps) >= 0.8 * len(steps)
        return Frequency.WEEKLY if weekly else Frequency.IRREGULAR
    if len(months) < 3 and stated.months:
        return stated
    steps = [after - before for before, after in pairwise(months)]
    longest = next(each for each in _LONGER if all(step % each.months == 0 for step in steps))
    if stated.months:
        return longest
    # One stray date, such as a last value in mid-quarter, must not make quarters into months.
    usual, count = Counter(steps).most_common(1)[0] if steps else (1, 0)
    kept = next((each for each in _LONGER if each.months == usual), None)
    if kept and count >= 0.9 * len(steps):
        return kept
    # An index that was quarterly at first is monthly with gaps; a rate set now and then is not.
    regular = median(steps) <= 2 * longest.months or (kept and count >= 0.5 * len(steps))
    return longest if regular else Frequency.IRREGULAR


def _one_a_month(days: list[date], months: list[int]) -> bool:
    if len(days) - len(months) > (len(days) > 5) + len(days) // 50:
        return False
    usual = median(day.day for day in days)
    near = sum(abs(day.day - usual) <= 6 for day in days)
    return near >= 0.8 * len(days) and (len(days) > 1 or not 1 < usual < 28)
