"""Adding series to a portfolio, and bringing kept ones up to date from a newer download."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import zip_longest

import numpy as np

from propdesk.analytics.arrays import FloatArray
from propdesk.importing.series.roles import placed
from propdesk.portfolio import Portfolio
from propdesk.portfolio.limits import same_name
from propdesk.portfolio.periods import period_number
from propdesk.portfolio.series import (
    SECTOR_ROLES,
    Role,
    Series,
    SeriesKind,
    SeriesNames,
    role_key,
    role_label,
)
from propdesk.text.words import counted, listed

_WHOLE = re.compile(r"\b(overall|total|all|composite)\b", re.IGNORECASE)
# Revisions are smaller than this; a rebased index or another series differs by more.
_REVISION = 0.02

# For each sector or country, the names of the series that claim each role.
_Claims = dict[tuple[str, ...], dict[Role, list[str]]]


def _overlap(old: Series, new: Series) -> tuple[FloatArray, FloatArray]:
    shared = [period for period in new.observations if period in old.observations]
    before, after = (np.array([each.observations[p] for p in shared]) for each in (old, new))
    return before, after


def _is_newer(old: Series, new: Series) -> bool:
    if old.frequency is not new.frequency or old.simulated != new.simulated:
        return False
    named = same_name(old.name) == same_name(new.name)
    if not named and old.source.partition(";")[0] != new.source.partition(";")[0]:
        return False
    before, after = _overlap(old, new)
    if len(set(before)) >= 3 and np.mean(before == after) > 0.8:
        return True
    if not named or len(before) < 3:
        return named and (old.source == new.source or np.array_equal(before, after))
    # The same index, revised or on a new base.
    ratios = after[before != 0] / before[before != 0]
    steady = len(ratios) and np.median(abs(ratios - np.median(ratios))) < 0.005 * np.median(ratios)
    return bool(steady)


def earlier_versions(portfolio: Portfolio, offered: Sequence[Series]) -> list[Series | None]:
    """For each series, the kept one that it seems to be a newer download of."""
    free = {each.id: each for each in portfolio.series}
    found: list[Series | None] = [None] * len(offered)
    for by_name in (True, False):
        for at, new in enumerate(offered):
            among = [
                old
                for old in free.values()
                if not by_name or same_name(old.name) == same_name(new.name)
            ]
            if not found[at] and (old := next((o for o in among if _is_newer(o, new)), None)):
                found[at] = free.pop(old.id)
    return found


def namesake(portfolio: Portfolio, new: Series) -> Series | None:
    """A kept series that the user may want this one to update, however their values differ."""
    alike = (each for each in portfolio.series if each.frequency is new.frequency)
    return next((each for each in alike if same_name(each.name) == same_name(new.name)), None)


def _merit(series: Series, by_place: _Claims) -> tuple[bool, bool, bool, bool, int]:
    """A sector's yield and price should describe the same buildings: Grade B with Grade B.

    For the economy, published growth goes before a level that it must be worked from.
    """
    name, roles = same_name(series.name), by_place[role_key(series)[1:]]
    partners = (
        other for role, names in roles.items() if role is not series.role for other in names
    )
    return (
        name == same_name(role_label(series)),
        series.role in SECTOR_ROLES or series.kind is not SeriesKind.PRICE,
        any(name in each or each in name for each in partners),
        bool(_WHOLE.search(name)),
        len(series.observations),
    )


def settle_roles(kept: Sequence[Series], added: Sequence[Series]) -> tuple[list[Series], list[str]]:
    """Both lists as one. A role stays with a kept series, unless that is simulated."""
    every = [*kept, *added]
    claiming: _Claims = defaultdict(lambda: defaultdict(list))
    for each in every:
        if each.role is not Role.NONE:
            claiming[role_key(each)[1:]][each.role].append(same_name(each.name))
    new = [each for each in added if each.role is not Role.NONE]
    ranked = [
        *(each for each in kept if each.role is not Role.NONE),
        *sorted(new, key=lambda each: _merit(each, claiming), reverse=True),
    ]
    holders: dict[tuple[str, ...], Series] = {}
    for each in sorted(ranked, key=lambda each: each.simulated):
        holders.setdefault(role_key(each), each)
    contested, passed_over = set(map(role_key, new)), defaultdict(list)
    for at, each in enumerate(every):
        if role_key(each) in contested and holders[role_key(each)] is not each:
            passed_over[role_key(each)].append(f'"{each.name}"')
            every[at] = each.replace(role=Role.NONE)
    return every, [
        f'The {role_label(holders[key])} is "{holders[key].name}", rather than {listed(names, 3)}.'
        for key, names in passed_over.items()
    ]


def _on_one_base(old: Series, new: Series) -> bool:
    before, after = (each[:12] for each in _overlap(old, new))
    if not len(before):
        return old.in_percent == new.in_percent
    return bool(np.median(abs(after - before)) <= _REVISION * np.median(abs(before)))


def _updated(old: Series, new: Series) -> tuple[Series, str]:
    """What the user has said of the old one stands, unless the numbers are on another scale."""
    alike = _on_one_base(old, new)
    values = {**old.observations, **new.observations} if alike else new.observations
    ordered = dict(sorted(values.items(), key=lambda each: period_number(each[0], new.frequency)))
    added = counted(len(ordered.keys() - old.observations.keys()), "new value")
    said = f'"{old.name}" was updated: {added}, {np.not_equal(*_overlap(old, new)).sum()} revised.'
    if lost := len(old.observations.keys() - ordered.keys()):
        said += f" The two are on different bases, so {counted(lost, 'old value')} went."
    scale = old if alike or new.kind is not old.kind else new
    return old.replace(observations=ordered, in_percent=scale.in_percent, unit=scale.unit), said


def keep(
    portfolio: Portfolio,
    offered: Sequence[Series],
    replacing: Sequence[Series | None],
    economies: Sequence[str] = (),
) -> tuple[Portfolio, list[str]]:
    """Add each series, or update the kept one beside it, which keeps its id, name and role.

    `economies` are the countries that the offered series' roles are about, where a table says so.
    """
    kept = {each.id: each for each in portfolio.series}
    sectors = {same_name(each.sector_name): each.sector_name for each in portfolio.properties}
    sectors = {same_name(each.sector): each.sector for each in portfolio.series} | sectors
    of_new = ["" if old else each for each, old in zip_longest(economies, replacing, fillvalue="")]
    offered, notes = placed(portfolio.series, offered, of_new)
    names, added = SeriesNames(portfolio.series), list[Series]()
    for new, old in zip(offered, replacing, strict=True):
        if old:
            kept[old.id], said = _updated(old, new)
            notes.append(said)
            continue
        sector = sectors.setdefault(same_name(new.sector), new.sector)
        added.append(names.add(new.replace(sector=sector)))
        if added[-1].name != new.name:
            notes.append(f'Another series is named "{new.name}", so this is "{added[-1].name}".')
    every, passed_over = settle_roles(list(kept.values()), added)
    return portfolio.replace(series=every), notes + passed_over
