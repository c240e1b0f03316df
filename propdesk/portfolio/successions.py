"""Which leases follow one another in a unit, and which claim it at the same time."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from propdesk.portfolio.leases import Lease

# Areas further apart than this are different spaces under one name.
_SAME_SPACE = 0.1


@dataclass(frozen=True, slots=True)
class Handover:
    """The lease at position `earlier` gives its unit up on `day`, to the one at `later`."""

    earlier: int
    later: int
    day: date


@dataclass(frozen=True, slots=True)
class Successions:
    """`overlaps` are pairs of positions whose dates clash. `namesakes` share a unit's name with
    another lease, and nothing shows that they are in one space.
    """

    handovers: list[Handover] = field(default_factory=list)
    overlaps: list[tuple[int, int]] = field(default_factory=list)
    namesakes: list[int] = field(default_factory=list)


def successions(leases: Sequence[Lease], today: date) -> Successions:
    """The handovers of a unit are in order of time."""
    found, units = Successions(), [lease.unit for lease in leases if lease.unit]
    if len(set(units)) == len(units):
        return found
    by_unit = defaultdict(list)
    for position, lease in enumerate(leases):
        if lease.unit:
            by_unit[lease.unit].append(position)
    for positions in by_unit.values():
        if len(positions) > 1:
            _follow(leases, positions, today, found)
    return found


def _follow(leases: Sequence[Lease], positions: list[int], today: date, found: Successions) -> None:
    def term(position: int) -> tuple[date, date]:
        return leases[position].start or date.min, leases[position].end or date.max

    # The latest lease of each chain, and the first.
    latest: list[int] = []
    first: list[int] = []
    clashes = []
    for position in sorted(positions, key=term):
        lease = leases[position]
        alike = [each for each in latest if _same_space(leases[each], lease)]
        for earlier in sorted(alike, key=lambda each: term(each)[1], reverse=True):
            if day := _handover_day(leases[earlier], lease, today):
                found.handovers.append(Handover(earlier, position, day))
                latest[latest.index(earlier)] = position
                break
        else:
            clashes += [
                (each, position) for each in alike[:1] if _clash(leases[each], lease, today)
            ]
            latest.append(position)
            first.append(position)
    # Many leases at once under one name are a floor or a kind of unit, not a slip in a date.
    if len(first) == 2 and clashes:
        found.overlaps.extend(clashes)
    elif len(first) > 1:
        found.namesakes.extend(first)


def _same_space(one: Lease, other: Lease) -> bool:
    return not (one.area and other.area) or abs(other.area / one.area - 1) <= _SAME_SPACE


def _handover_day(earlier: Lease, later: Lease, today: date) -> date | None:
    if later.start is None:
        return None
    if earlier.end is not None and (earlier.end <= later.start or earlier.end < today):
        return earlier.end
    if later.start <= today or later.start == earlier.start:
        return None
    if (
        earlier.break_date is not None
        and max(today, earlier.start or today) < earlier.break_date <= later.start
    ):
        return earlier.break_date
    return later.start if earlier.end is None else None


def _clash(earlier: Lease, later: Lease, today: date) -> bool:
    """For two leases of which neither follows the other."""
    dated = earlier.end is not None and later.start is not None
    return dated and (later.end is None or later.end >= today)
