"""Leases that share a unit: which is in place, which follows it, and which is over."""

import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta

from propdesk.importing.findings import Question, asking
from propdesk.importing.records.lease_assembly import Leases, vacate
from propdesk.importing.records.lease_matching import name_key
from propdesk.importing.records.reading import Reading, Values
from propdesk.importing.records.vocabulary.row_words import Status

_OF_UNIT = ("Area", "Market rent")
_GIVEN_AN_END = "It was taken to end when the next lease in its unit starts."
_CUT_SHORT = (
    f"{_GIVEN_AN_END} Their dates overlap, so check its Lease end and that Lease start. If they "
    f"are in different spaces, give each a unit of its own."
)


class Successions:
    """A future lease belongs to its unit, and never adds a second one."""

    def __init__(self, reading: Reading, leases: Leases) -> None:
        self._reading, self._leases = reading, leases
        self._values, self._statuses = leases.values, leases.statuses
        self._remarks: dict[str, list[int]] = defaultdict(list)
        self._repeated: list[int] = []
        # The leases that follow another in their unit.
        self.successors: set[int] = set()

    def settle(self, numbers: Sequence[int]) -> None:
        """Of one property's leases. Those that are left out are taken from the leases."""
        units: dict[object, list[int]] = {}
        self._name_units(numbers)
        above = None
        for number in numbers:
            lease, status = self._values[number], self._statuses.get(number)
            if above and "Unit" not in lease and status and self._takes_unit(lease, above, status):
                lease["Unit"] = above["Unit"]
            if "Unit" in lease:
                units.setdefault(lease["Unit"], []).append(number)
            else:
                units[number] = [number]
            above = lease
        for rows in units.values():
            if (len(rows) > 1 or rows[0] in self._statuses) and rows[
                0
            ] not in self._reading.exported:
                self._settle_unit(rows)

    def _name_units(self, numbers: Sequence[int]) -> None:
        """Add the room, and the building where that is what tells two units apart."""
        if not {"Room", "Property key"} & self._reading.values.keys():
            return
        rooms, buildings = self._reading.of("Room"), self._reading.of("Property key")
        named = {n: self._values[n]["Unit"] for n in numbers if "Unit" in self._values[n]}
        is_shared = len({(buildings[n], unit) for n, unit in named.items()}) > len(
            {*named.values()}
        )
        for number, unit in named.items():
            parts = (buildings[number] if is_shared else None, unit, rooms[number])
            self._values[number]["Unit"] = " ".join(filter(None, parts))

    def _takes_unit(self, lease: Values, above: Values, status: Status) -> bool:
        """Some systems print a unit's name once, over all who have or will have it."""
        if status is Status.VACANT or lease.get("Area") not in (None, above.get("Area")):
            return False
        return "Unit" in above

    def _settle_unit(self, rows: Sequence[int]) -> None:
        def having(*statuses: Status | None) -> list[int]:
            return [n for n in rows if self._statuses.get(n) in statuses]

        former = having(Status.FORMER)
        present = self._without_ended(having(None, Status.VACANT))
        futures = sorted(having(Status.FUTURE), key=lambda n: self._start(n) or date.max)
        for number in former:
            if present or futures:
                self._leave_out(number, "Left out: a former tenant.")
            else:
                present = [self._make_vacant(number)]
        if len(present) > 1:
            present = self._settle_repeats(present)
        for number in futures:
            last = self._predecessor(present, number)
            follower = self._follow(last, number)
            present = [n for n in present if n != last] + ([follower] if follower else [])

    def _start(self, number: int) -> date | None:
        start: date | None = self._values[number].get("Lease start")
        return start

    def _leave_out(self, number: int, why: str) -> None:
        del self._values[number]
        self._remarks[why].append(number)

    def _make_vacant(self, number: int) -> int:
        vacate(self._values[number])
        self._statuses[number] = Status.VACANT
        self._remarks["Its tenant is not in place, so the unit was taken as vacant."].append(number)
        return number

    def _is_numbered(self, number: int) -> bool:
        return bool(re.search(r"\d|^\w{1,2}$", self._values[number]["Unit"]))

    def _without_ended(self, present: Sequence[int]) -> list[int]:
        latest = max((start for n in present if (start := self._start(n))), default=date.min)
        ended = [n for n in present if self._values[n].get("Lease end", date.max) <= latest]
        sizes = {self._values[n].get("Area") for n in present}
        is_one = len(present) > 1 and len(sizes) == 1 and self._is_numbered(present[0])
        ended = [n for n in ended if is_one and self._start(n) != latest]
        for number in ended:
            self._statuses[number] = Status.FORMER
            self._leave_out(number, "Left out: it has ended, and a later lease has its unit.")
        return [n for n in present if n not in ended]

    def _settle_repeats(self, present: Sequence[int]) -> list[int]:
        """A label such as "Parking" may stand for many units, but one of the same size is one."""
        first, *others = present
        is_numbered = self._is_numbered(first)
        sizes = {self._values[n].get("Area") for n in present}
        is_one = len(sizes) == 1 and (
            any(sizes) or all(self._values[n] == self._values[first] for n in others)
        )
        answer = self._reading.options.answer(Question.REPEATS)
        if is_numbered and is_one and answer == "first":
            kept = next((n for n in present if self._values[n].get("Rent")), first)
            for number in set(present) - {kept}:
                self._statuses[number] = Status.FORMER
                self._leave_out(number, "Left out, as you said: another row has its unit.")
            return [kept]
        if is_numbered and is_one and answer is None:
            self._repeated += others
        else:
            self._remarks["An earlier row has the same unit. Both count as leases."] += others
        return list(present)

    def _predecessor(self, present: Sequence[int], future: int) -> int | None:
        """Which of the units of its name a future lease is for, if any."""
        lease = self._values[future]
        area, tenant = lease.get("Area"), name_key(lease.get("Tenant"))
        renewed = [
            n for n in present if tenant and name_key(self._values[n].get("Tenant")) == tenant
        ]
        # An area that differs a little has been measured again.
        alike = [
            n
            for n in (*renewed, *present)
            if not (area and self._values[n].get("Area"))
            or 0.9 < area / self._values[n]["Area"] < 1.1
        ]
        start = self._start(future) or date.max
        free = (
            n
            for n in alike
            if self._is_numbered(n)
            or self._statuses.get(n) is Status.VACANT
            or self._values[n].get("Lease end", date.max) <= start
        )
        return next(free, None)

    def _follow(self, last: int | None, number: int) -> int | None:
        """Put a future lease after the `last` one in its unit. Gives the one that is last then."""
        lease, today = self._values[number], self._reading.today
        before = self._values[last] if last else {}
        moves_in, ends = self._reading.of("Move in")[number], before.get("Lease end")
        days = (self._start(number), moves_in, ends and ends + timedelta(1))
        start = next((day for day in days if day and day > today), None)
        overlaps = (
            last
            and self._statuses.get(last) is Status.FUTURE
            and (ends or self._start(last) or today) >= (start or today)
        )
        if last is None and number in self._leases.waiting and not lease.get("Rent"):
            why = "Left out: an applicant with no rent, for a unit that the table does not list."
            self._leave_out(number, why)
            return None
        is_guess = start != self._start(number)
        if start is None or overlaps or (is_guess and lease.get("Lease end", date.max) < start):
            if last is None and any(lease.get(title) for title in _OF_UNIT):
                return self._make_vacant(number)
            self._leave_out(
                number,
                "Left out: an applicant with no start after the valuation date, or a second "
                "one for its unit.",
            )
            return last
        lease["Lease start"] = start
        if last is None:
            return number
        if self._statuses.get(last) is Status.VACANT:
            lease |= {title: before[title] for title in _OF_UNIT if before.get(title)}
            self._leave_out(
                last, "The unit is vacant until its future lease, which takes this row's place."
            )
            return number
        for title in _OF_UNIT:
            if title in lease and not self._statuses.get(last):
                before.setdefault(title, lease[title])
            # The unit's figures stand once, and the valuation hands them on to this lease.
            if title == "Area" or lease.get(title) == before.get(title):
                lease.pop(title, None)
        if (ends or date.max) >= start > before.get("Lease start", date.min):
            before["Lease end"] = start - timedelta(1)
            self._remarks[_CUT_SHORT if ends else _GIVEN_AN_END].append(last)
        self.successors.add(number)
        return number

    def report(self) -> None:
        for text, numbers in self._remarks.items():
            self._reading.remark(text, numbers)
        text = "An earlier row has the same unit, of the same size. Say whether it is the same one."
        self._reading.findings += [
            asking(Question.REPEATS, text, n, "Unit") for n in self._repeated
        ]
