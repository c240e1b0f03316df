"""What the rest of a table says of a series, where its own heading and values leave it open."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import PurePath

import numpy as np

from propdesk.analytics.arrays import FloatArray, floats
from propdesk.importing.findings import Remedy, note
from propdesk.importing.series.candidates import Candidate, economy_role
from propdesk.importing.series.roles import (
    ROLES_OF_AN_ECONOMY,
    role_of_level,
    split_economy,
    words_of,
)
from propdesk.importing.series.series_kinds import (
    HIGHEST_RATE,
    KindReading,
    is_aggregate,
    is_tenor,
    kind_of_subject,
    looks_like_percent,
    typical_percent,
)
from propdesk.importing.series.tracks import Observations
from propdesk.portfolio.series import SECTOR_ROLES, Role, SeriesKind

_FEWEST, _MOST_COMPARED = 3, 60
_MOST_DECIMALS = 6

# Headings that say nothing of what is quoted. The first kind is the quote that counts.
_MAIN_QUOTE = re.compile(r"((adj|last|closing) )?(price|close|last)|px last|(obs )?value|series")
_OTHER_QUOTE = re.compile(r"open|high|low|bid|ask|mid")
_QUOTED_KINDS = (SeriesKind.RATE, SeriesKind.YIELD)
# How many series to either side may be the index that a column of changes is worked from.
_REACH = 12
_OF_THE_MARKETS = (Role.SHARE_PRICE, Role.DIVIDEND, Role.CORPORATE_YIELD)


@dataclass(frozen=True, slots=True)
class Change:
    """Growth of `index` over `lag` periods, compounded `times` over, and multiplied by `scale`."""

    index: Observations
    lag: int
    times: int
    scale: int

    def at(self, periods: list[int]) -> FloatArray:
        """NaN where the index lacks either end."""
        earlier = [period - self.lag for period in periods]
        ratios = _levels(self.index, periods) / _levels(self.index, earlier)
        return floats((np.minimum(ratios, 1e6) ** self.times - 1) * self.scale)


def _levels(index: Observations, periods: list[int]) -> FloatArray:
    """A zero in an index stands for no value."""
    return floats([index.values.get(period) or np.nan for period in periods])


def _last_place(values: FloatArray) -> float:
    """What the values were rounded to, such as 0.1."""
    exact = (n for n in range(_MOST_DECIMALS) if np.abs(values - values.round(n)).max() < 1e-9)
    return 10.0 ** -next(exact, _MOST_DECIMALS)


def change_of(changes: Observations, index: Observations) -> Change | None:
    """How the changes follow from an index, to within the rounding of both."""
    months = changes.frequency.months
    if not months or index.frequency is not changes.frequency:
        return None
    year = 12 // months
    shared = (period for period in reversed(changes.values) if index.values.get(period))
    periods = list(islice(shared, _MOST_COMPARED))
    if len(periods) < _FEWEST:
        return None
    stated = floats([changes.values[period] for period in periods])
    levels = _levels(index, periods)
    own_rounding, index_rounding = _last_place(stated), _last_place(levels) / levels
    fits = []
    for lag, times in dict.fromkeys(((1, 1), (year, 1), (1, year))):
        growth = Change(index, lag, times, 1).at(periods)
        known = np.isfinite(growth)
        for scale in (100, 1) if np.count_nonzero(stated[known]) >= _FEWEST else ():
            errors = np.abs(growth * scale - stated)[known]
            allowed = (own_rounding + index_rounding * times * scale)[known]
            # Coarse rounding allows anything, so the errors must be small beside the changes too.
            misfit = errors.sum() / np.abs(stated[known]).sum()
            if np.mean(errors <= allowed) >= 0.9 and misfit < 0.3:
                fits.append((misfit, Change(index, lag, times, scale)))
    return min(fits, key=lambda each: each[0])[1] if fits else None


def unmoved(changes: Observations, change: Change) -> list[int]:
    """The periods with a dash in which the index moved too little for the column to show."""
    half_a_place = _last_place(floats(list(changes.values.values()))) / 2
    moves = np.abs(change.at(changes.dashed))
    return [p for p, move in zip(changes.dashed, moves, strict=True) if move < half_a_place]


def settle_among(table: Sequence[Candidate], file_name: str) -> None:
    """Revise the series of one sheet."""
    _name_the_quotes(table, file_name)
    _work_out_changes(table)
    _join_the_tenors(table)
    _join_the_yearly_rates(table)
    _tell_places_apart(table)


def _name_the_quotes(table: Sequence[Candidate], file_name: str) -> None:
    """A "Price" in a file called "10-Year Bond Yield" is that yield, unless another column is."""
    quotes = [each for each in table if _is_quote(each)]
    others = (each for each in table if not _is_quote(each))
    if any(each.reading.kind in _QUOTED_KINDS and not each.reading.guessed for each in others):
        return
    for each in quotes:
        subjects = [(title, "the title") for title in each.track.contexts]
        for subject, place in (*subjects, (PurePath(file_name).stem, "the file's name")):
            if kind := kind_of_subject(subject, each.values):
                each.reading = KindReading(kind, f"from {place} and the values", guessed=True)
                if _MAIN_QUOTE.fullmatch(words_of(each.name)):
                    each.role, each.economy = _role_within(subject), split_economy(subject)[0]
                break


def _is_quote(each: Candidate) -> bool:
    words = words_of(each.name)
    return each.role is Role.NONE and any(p.fullmatch(words) for p in (_MAIN_QUOTE, _OTHER_QUOTE))


def _role_within(subject: str) -> Role:
    """A title has more words than a heading: a country before the term, "data" at the end."""
    term = re.search(r"\b\d+ ?(y|m)\w* .*?\b(yield|rate)", words_of(subject))
    return economy_role(term[0] if term else subject)[0]


def _work_out_changes(table: Sequence[Candidate]) -> None:
    is_index = [each.reading.kind is SeriesKind.PRICE and each.values.min() >= 0 for each in table]
    for at, each in enumerate(table):
        reading = each.reading
        small = np.median(np.abs(each.values)) < HIGHEST_RATE
        may_be_change = reading.guessed or reading.kind is SeriesKind.RETURN or each.found.dashed
        if not small or not may_be_change:
            continue
        near = range(max(at - _REACH, 0), min(at + _REACH + 1, len(table)))
        for other in sorted(near, key=lambda other: abs(other - at)):
            index = table[other]
            if other != at and is_index[other] and (change := change_of(each.found, index.found)):
                _take_for_change(each, change, index.name)
                break


def _take_for_change(each: Candidate, change: Change, index: str) -> None:
    kind, span = SeriesKind.RETURN, "over each period"
    if change.lag > 1:
        kind, span = SeriesKind.RATE, "over the past year"
    elif change.times > 1:
        kind, span = SeriesKind.RATE, "over each period, at a yearly rate"
    if each.reading.guessed or each.reading.kind is not kind:
        each.reading = KindReading(kind, f'since it is the growth of "{index}" {span}')
    each.in_percent = change.scale == 100
    each.found.fill_dashes(unmoved(each.found, change), f'"{index}" did not move')


def _join_the_tenors(table: Sequence[Candidate]) -> None:
    """The points of one curve are all rates, and in one unit, however near zero some are."""
    tenors = [e for e in table if e.reading.kind is SeriesKind.RATE and is_tenor(e.name)]
    if len(tenors) < 2 or len(tenors) * 2 < len(table):
        return
    sizes = [float(np.median(np.abs(each.values))) for each in tenors]
    for each in table:
        alike = min(sizes) / 2 <= np.median(np.abs(each.values)) <= max(sizes) * 1.5
        if each.reading.guessed and alike and not is_tenor(each.name):
            each.reading = KindReading(SeriesKind.RATE, "like the tenors beside it", guessed=True)
            tenors.append(each)
    bare = [each for each in tenors if not each.found.signed]
    if any(looks_like_percent(e.role, e.reading.kind, e.values, e.found.frequency) for e in bare):
        for each in bare:
            each.in_percent = True


def _join_the_yearly_rates(table: Sequence[Candidate]) -> None:
    """Where most growth of the economy is at yearly rates, 1.5% inflation is not a quarter's."""
    growing = [e for e in table if e.reading.guessed and is_aggregate(e.role, words_of(e.said))]
    yearly = Counter(e.found.frequency for e in growing if e.reading.kind is SeriesKind.RATE)
    for each in growing:
        outnumbered = yearly[each.found.frequency] >= max(2, len(growing) / 2)
        if (
            each.reading.kind is SeriesKind.RETURN
            and outnumbered
            and typical_percent(each.values) >= 1
        ):
            basis = "like the growth beside it: each value is at a yearly rate"
            each.reading = KindReading(SeriesKind.RATE, basis, guessed=True)


def _tell_places_apart(table: Sequence[Candidate]) -> None:
    """Series that share an indicator, and have their role from it, are named for their places."""
    indicated = [
        each
        for each in table
        if each.role is not Role.NONE
        and economy_role(each.track.label.about) == (each.role, "")
        and economy_role(each.name)[0] is Role.NONE
    ]
    counts = Counter(each.track.label.about for each in indicated)
    for each in indicated:
        if counts[each.track.label.about] > 1:
            each.economy = each.name


def give_levels_their_roles(every: Sequence[Candidate]) -> None:
    """In a file about an economy, an index of consumer prices stands for inflation, and so on.

    Elsewhere it is just a price, and house prices beside house yields are a sector's.
    """
    sectors = Counter(each.sector for each in every if each.sector)
    levels = []
    for each in every:
        is_free = each.role is Role.NONE or (each.role is Role.PRICE and sectors[each.sector] == 1)
        # Inflation itself is often headed "CPI" too.
        if is_free and each.reading.kind is SeriesKind.PRICE and each.values.max() > HIGHEST_RATE:
            economy, measure = split_economy(each.code_words or each.name)
            if (role := role_of_level(measure)) is not Role.NONE:
                levels.append((each, role, economy))
    roles = {each.role for each in every} | {role for _, role, _ in levels}
    if len(roles - {Role.NONE, *SECTOR_ROLES, *_OF_THE_MARKETS}) < ROLES_OF_AN_ECONOMY:
        return
    for each, role, economy in levels:
        each.role, each.sector, each.economy = role, "", economy
        text = f"It is a level, whose growth was given the role {role}."
        each.found.findings.append(note(text, None, "", Remedy.ROLE))
