"""A candidate as a series, with the user's answers: its role, its kind, and its unit."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from propdesk.importing.findings import Finding, Question, Remedy, Severity, note
from propdesk.importing.series.candidates import Candidate
from propdesk.importing.series.found import Found, SeriesOptions
from propdesk.importing.series.labels import unit_in
from propdesk.importing.series.roles import words_of
from propdesk.importing.series.series_kinds import (
    looks_like_factors,
    looks_like_percent,
    says_percent,
    zeros_are_strays,
)
from propdesk.portfolio.limits import same_name
from propdesk.portfolio.periods import period_text
from propdesk.portfolio.series import LOG_RETURN, Role, Series, SeriesKind
from propdesk.text.numbers import as_fraction

_LONGEST_TEXT = 480
_AS_PERCENT = "Numbers without a % sign were read as percent: 5 is 5%."
_AS_FRACTIONS = "Numbers without a % sign were read as fractions: 0.05 is 5%."
_GROWTH = re.compile(r"growth|return", re.IGNORECASE)
_KINDS_OF_ROLE = {
    **dict.fromkeys((Role.PRICE, Role.RENTAL_VALUE), (SeriesKind.PRICE, SeriesKind.RETURN)),
    Role.INCOME: (SeriesKind.PRICE,),
    Role.YIELD: (SeriesKind.YIELD, SeriesKind.RATE),
}


def _kind(candidate: Candidate, options: SeriesOptions) -> SeriesKind:
    """The user's answer, else the reading, which a command's need may settle if it is a guess."""
    name, reading = same_name(candidate.name), candidate.reading
    if answer := options.kinds.get(name, options.kinds.get("")):
        return answer
    kind, basis, wanted = reading.kind, reading.basis, options.wanted.get(name, ())
    if reading.guessed and kind not in wanted:
        negative = candidate.values.min() < 0
        if fitting := [each for each in wanted if each is not SeriesKind.PRICE or not negative]:
            kind, basis = fitting[0], "as the command needs one"
    if basis:
        candidate.found.findings.append(
            note(f"Taken for a {kind}, {basis}.", None, "", Remedy.KIND)
        )
    return kind


def _role(candidate: Candidate, kind: SeriesKind, options: SeriesOptions) -> tuple[Role, str]:
    if answer := options.roles.get(same_name(candidate.name)):
        return answer
    role, sector = candidate.role, candidate.sector
    # Under a title about prices, a column of changes may be of any length of time.
    misfit = (
        kind is SeriesKind.RETURN
        and role is not Role.RETURN
        and sector
        and not _GROWTH.search(candidate.said)
    )
    given_away = not candidate.economy and (role, sector) in options.roles.values()
    if misfit or given_away or kind not in _KINDS_OF_ROLE.get(role, (kind,)):
        return Role.NONE, ""
    return role, sector


def described(candidate: Candidate, options: SeriesOptions) -> Found | None:
    """None if no value is left. Raises InputError for a series beyond the limits."""
    label, found = candidate.track.label, candidate.found
    said, title = candidate.said, candidate.title
    found.report_marks()
    kind = _kind(candidate, options)
    role, sector = _role(candidate, kind, options)
    if kind is SeriesKind.PRICE:
        found.drop_stray_percentages()
    quoted = kind in (SeriesKind.RATE, SeriesKind.YIELD)
    strays = quoted and zeros_are_strays(np.array(list(found.values.values())))
    if kind is SeriesKind.PRICE or role is Role.YIELD or strays:
        found.drop_zeros()
    elif kind is SeriesKind.RETURN:
        found.drop_padding()
    if not found.values:
        return None
    found.report_gaps()
    if kind is SeriesKind.RETURN and looks_like_factors(np.array(list(found.values.values()))):
        found.say(
            "These look like growth factors, such as 1.004 for 0.4%, which are not returns. "
            "Subtract 1 in the file before you use them."
        )
    answer = options.rates.get(same_name(label.name), options.rates.get(""))
    in_percent = kind is not SeriesKind.PRICE and _in_percent(candidate, role, kind, answer)
    base = unit_in(f"{label.about} {title}") if kind is SeriesKind.PRICE else ""
    unit = label.unit or (base if "100" in base else "") or "%" * in_percent
    if kind is SeriesKind.RETURN and re.search(r"\b(log|ln|continuously)\b", words_of(said)):
        unit = LOG_RETURN
        found.say(f'Taken for log returns. If they are simple ones, clear the unit "{LOG_RETURN}".')
    fields = {
        "id": "new",
        "name": label.name[:_LONGEST_TEXT],
        "kind": kind,
        "in_percent": in_percent,
        "role": role,
        "sector": sector[:_LONGEST_TEXT],
        "unit": unit[:_LONGEST_TEXT],
        "source": "; ".join(each[:150] for each in candidate.credit if each)[:_LONGEST_TEXT],
        "frequency": found.frequency,
        "observations": {period_text(p, found.frequency): v for p, v in found.values.items()},
    }
    series = Series.build(fields)
    findings = tuple(replace(each, column=series.name) for each in found.findings)
    economy = "" if same_name(label.name) in options.roles else candidate.economy
    return Found(series, label.about or candidate.code_words, findings, economy[:_LONGEST_TEXT])


def _in_percent(candidate: Candidate, role: Role, kind: SeriesKind, answer: str | None) -> bool:
    """Decided once, from the bare numbers. Beside numbers with a % sign, they become fractions."""
    found = candidate.found
    bare = {period: value for period, value in found.values.items() if period not in found.signed}
    values = np.array(list(bare.values()))
    if not values.any():
        return False
    percent = looks_like_percent(role, kind, values, found.frequency)
    if candidate.in_percent is not None and not found.signed:
        percent = candidate.in_percent
    elif says_percent(f"{candidate.said} {candidate.title}") and not percent:
        # Under "Yield (%)", a cell formatted as 6.5% still holds 0.065.
        typed = all(isinstance(each.cell, str) for each in candidate.track.entries)
        percent = (typed or np.abs(values).max() > 0.5) and kind is not SeriesKind.YIELD
    percent = answer == "percent" if answer else bool(percent)
    text = _AS_PERCENT if percent else _AS_FRACTIONS
    found.findings.append(Finding(Severity.NOTE, text, question=Question.RATES))
    if percent and found.signed:
        found.values |= {period: as_fraction(value) for period, value in bare.items()}
        return False
    return percent


def in_one_unit(every: Sequence[Found], options: SeriesOptions) -> list[Found]:
    """Bare returns of about one size, in one table, are not some in percent and some not."""

    def size(each: Found) -> float:
        return float(np.median(np.abs(list(each.series.observations.values()))))

    def agreed(each: Found) -> Found:
        series, said = each.series, [finding.text for finding in each.findings]
        if _AS_FRACTIONS not in said or {"", same_name(series.name)} & options.rates.keys():
            return each
        if size(each) * 5 < least.get((series.kind, series.frequency), np.inf):
            return each
        findings = [
            replace(f, text=_AS_PERCENT) if f.text == _AS_FRACTIONS else f for f in each.findings
        ]
        return replace(each, series=series.replace(in_percent=True), findings=tuple(findings))

    in_percent = [e for e in every if e.series.in_percent and e.series.kind is SeriesKind.RETURN]
    least = {
        (e.series.kind, e.series.frequency): size(e)
        for e in sorted(in_percent, key=size, reverse=True)
    }
    return [agreed(each) for each in every]
