"""Whether each column of terms counts months or years."""

from statistics import median

from propdesk.importing.findings import Question, asking
from propdesk.importing.records.column import Settled
from propdesk.importing.records.headings import A_YEAR, time_unit
from propdesk.importing.records.reading import Reading
from propdesk.importing.records.values import times

AMORTISATION, INTEREST_ONLY = "Amortisation (years)", "Interest only (years)"
_UNITS_A_YEAR = {f"{period}s": A_YEAR[period] for period in ("year", "quarter", "month", "week")}
# Terms that only stand in for a blank date, with that date.
_STAND_INS = {
    "Lease term (months)": "Lease end",
    "Original term (months)": "Maturity",
    "Remaining term (months)": "Maturity",
}


def convert_terms(reading: Reading) -> None:
    """Put each term in its field's own unit."""
    titles = [title for title, column in reading.columns.items() if time_unit(column.target)]
    units = {title: _told(reading, title) for title in titles}
    for title in titles:
        terms = [each for each in reading.of(title) if type(each) is float and each > 0]
        own = time_unit(reading.columns[title].target)
        if units[title] is None and terms and not reading.exported:
            others = {unit for other, unit in units.items() if unit and other != title}
            units[title] = _inferred(reading, title, terms, others)
            if units[title] not in (None, own):
                text = f"Read as {units[title]}: its heading gives no unit, but its values do."
                reading.report(text, title, Question.TERM_UNIT)
        elif terms and units[title] not in (None, own):
            reading.report(f"Read as {units[title]}.", title, Question.TERM_UNIT)
        reading.units[title] = units[title] or own
        factor = _UNITS_A_YEAR[own] / _UNITS_A_YEAR[units[title] or own]
        if factor != 1:
            reading.values[title] = [
                each if each is None or isinstance(each, Settled) else times(each, factor)
                for each in reading.values[title]
            ]


def _stated(reading: Reading, title: str) -> str | None:
    return next((unit for unit in _UNITS_A_YEAR if unit in reading.heading(title).units), None)


def _told(reading: Reading, title: str) -> str | None:
    stated, options = _stated(reading, title), reading.options
    if reading.schema.id != "loans" and title not in _STAND_INS:
        return options.term_unit.get(title) or stated
    return (
        options.overruling(Question.TERM_UNIT, title, stated, _stated(reading, AMORTISATION))
        or stated
    )


def _inferred(reading: Reading, title: str, terms: list[float], others: set[str]) -> str | None:
    """None leaves the field's own unit."""
    longest = max(terms)
    in_sixes = all(term % 6 == 0 for term in terms)
    if title == AMORTISATION:
        if longest <= 50:
            return "years"
        return "months" if longest > 100 else _ask(reading, title, longest, "months")
    if title == INTEREST_ONLY:
        if longest > 30 or (others == {"months"} and in_sixes):
            return "months"
        is_doubtful = longest > 15 or in_sixes or others == {"months"}
        likely = "months" if longest > 10 or in_sixes else "years"
        return _ask(reading, title, longest, likely) if is_doubtful else "years"
    if title == "Review cycle (years)" and min(terms) >= 12 and all(t % 12 == 0 for t in terms):
        return _ask(reading, title, longest, "months")
    if title not in _STAND_INS:
        return None
    if longest > 50:
        return "months"
    if shown := _shown_by_dates(reading, title):
        return shown
    dates = reading.of(_STAND_INS[title])
    is_needed = any(term and not dates[n] for n, term in enumerate(reading.of(title)))
    likely = "months" if median(terms) >= 12 and in_sixes else "years"
    return _ask(reading, title, longest, likely) if is_needed else likely


def _shown_by_dates(reading: Reading, title: str) -> str | None:
    starts = reading.of("Lease start" if title.startswith("Lease") else "Loan start")
    rows = zip(reading.of(title), starts, reading.of(_STAND_INS[title]), strict=True)
    days = [(end - start).days / term for term, start, end in rows if term and start and end]
    if not days or title.startswith("Remaining"):
        return None
    return "years" if median(days) > 100 else "months"


def _ask(reading: Reading, title: str, term: float, likely: str) -> str:
    text = f"No heading gives the unit. Say whether {term:g} is months or years."
    is_main = title == AMORTISATION or not any(
        _stated(reading, other) or other == AMORTISATION
        for other in reading.columns
        if other != title and time_unit(reading.columns[other].target)
    )
    subject = "" if is_main and reading.schema.id == "loans" else title
    answers = sorted(("months", "years"), key=lambda unit: unit != likely)
    number = reading.of(title).index(term)
    reading.findings.append(
        asking(Question.TERM_UNIT, text, number, title, subject=subject, answers=answers)
    )
    return likely
