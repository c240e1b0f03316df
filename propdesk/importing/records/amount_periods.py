"""Whether each column's amounts are for a year, a quarter or a month, and whole or per area.

An answer beats a heading, and a heading beats an inference. A rent is yearly unless something
speaks against that, and where that does not settle it, the user is asked.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from math import log
from statistics import median

from propdesk.importing.files.cells import as_text
from propdesk.importing.findings import Question, asking, error
from propdesk.importing.records import headings
from propdesk.importing.records.column_cells import Settled, ShareOfRent
from propdesk.importing.records.column_matching import FEET_IN_A_METRE, ColumnMap, Sample
from propdesk.importing.records.field_values import times
from propdesk.importing.records.headings import A_YEAR
from propdesk.importing.records.number_columns import RECURRING
from propdesk.importing.records.reading import Reading
from propdesk.importing.records.schema import ImportField
from propdesk.importing.records.table import Table
from propdesk.importing.records.vocabulary import rent_roll_headings
from propdesk.text.numbers import roughly
from propdesk.text.words import listed, plain_words

_LIKE_RENT = ("market_rent", "step_rent")
# From the unit of the area to the one that an amount is quoted for.
_AREA_FACTORS: dict[tuple[str | None, str | None], float] = {
    ("metres", "feet"): FEET_IN_A_METRE,
    ("feet", "metres"): 1 / FEET_IN_A_METRE,
}
_SAMPLED = 2000
# A yearly rent is seldom lower than these for a unit of area, or for a unit.
_LEAST_PER_FOOT, _LEAST_PER_METRE, _LEAST_PER_UNIT = 4.5, 45.0, 6000.0
_LEAST_FOR_A_HOME = 12_000.0
_LEAST_YIELD = 0.012


def part_columns(table: Table, mapping: ColumnMap) -> Iterator[tuple[ImportField, int]]:
    """Each as a field of its own, with its column."""
    for title, columns in mapping.parts.items():
        whole = table.schema.roles[title]
        for at in columns:
            yield replace(whole, spec=replace(whole.spec, label=part_title(table, title, at))), at


def part_title(table: Table, title: str, at: int) -> str:
    return f'{title} in "{table.address(at)}"'


def like_parts(reading: Reading) -> dict[str, str]:
    """The parts that are in the units of their main column, each with the title of that."""
    return {
        own: title
        for title, columns in reading.mapping.parts.items()
        for own in (part_title(reading.table, title, at) for at in columns)
        if reading.heading(own).units == reading.heading(title).units
    }


def join_parts(reading: Reading, *titles: str) -> None:
    """Once they are for the same period as the main column."""
    table, alike = reading.table, like_parts(reading)
    for title in reading.mapping.parts.keys() & titles:
        columns, whole = reading.mapping.parts[title], list(reading.of(title))
        for at in columns:
            own = part_title(table, title, at)
            # Beside an amount, one in other units is the same amount again.
            adds = own in alike
            for number, amount in enumerate(reading.of(own)):
                if amount is not None and (adds or not whole[number]):
                    whole[number] = round((whole[number] or 0) + amount, 6)
        reading.values[title] = whole
        names = listed(
            [f'"{table.label(at)}"' for at in (reading.mapping.columns[title], *columns)]
        )
        reading.report(f"Took {names} together.", title)


@dataclass(frozen=True, slots=True)
class Basis:
    period: str = "year"
    per_area: bool = False

    @classmethod
    def of(cls, answer: str) -> "Basis":
        return cls(answer.removeprefix("area-"), answer.startswith("area-"))

    @property
    def answer(self) -> str:
        return "area-" * self.per_area + self.period

    @property
    def words(self) -> str:
        period = "for the period in each row" if self.period == "row" else f"a {self.period}"
        return "per unit of area " * self.per_area + period


YEARLY, MONTHLY = Basis(), Basis("month")
_OTHERS = (YEARLY, MONTHLY, Basis("year", True), Basis("month", True))


class Periods:
    """`rent_rows` are the rows whose amount in the Rent column is a rent that is being paid."""

    def __init__(self, reading: Reading, rent_rows: Sequence[int]) -> None:
        self._reading, owners = reading, reading.rows.owners
        rents = reading.of("Rent")
        paying = (n for n in rent_rows if type(rents[n]) is float and rents[n] > 0)
        self._rents: dict[int, float] = {}
        for number in paying:
            if number not in reading.exported and len(self._rents) < _SAMPLED:
                self._rents.setdefault(owners.get(number, number), rents[number])
        self.bases: dict[str, Basis] = {}
        of_area = reading.heading("Area").area_unit
        self._area_factors = {
            title: _AREA_FACTORS.get((of_area, reading.heading(title).area_unit), 1.0)
            for title in ("Rent", *reading.columns)
        }

    def make_yearly(self) -> None:
        """Turn the reading's amounts into whole amounts a year."""
        columns = self._reading.columns
        self.bases["Rent"] = self._of_rent()
        wholes = like_parts(self._reading)
        for title, column in columns.items():
            if wholes.get(title) in self.bases:
                self.bases[title] = self.bases[wholes[title]]
            elif column.target.name in RECURRING and title != "Rent":
                self.bases[title] = self._told(title) or self._beside_rent(title)
        for title, basis in self.bases.items():
            self._reading.units[title] = basis.answer
            if title in columns and basis != YEARLY:
                self._convert(title, basis)

    def _told(self, title: str) -> Basis | None:
        """By an answer or a heading."""
        reading, heading = self._reading, self._reading.heading(title)
        of_rent = reading.heading("Rent").period
        answer = reading.options.rent_period.get(title)
        if title == "Rent" or heading.period:
            answer = reading.options.overruling(
                Question.RENT_PERIOD, title, heading.period, of_rent
            )
        if answer:
            basis = Basis.of(answer)
            basis = Basis(basis.period, basis.per_area or heading.per_area)
            self._say(title, basis, "as you said")
            return basis
        if heading.period:
            basis = Basis(heading.period, heading.per_area)
            self._say(title, basis, "as its heading says")
            return basis
        return None

    def _say(self, title: str, basis: Basis, why: str) -> None:
        is_charge = title in self._reading.charge_columns and basis == self.bases["Rent"]
        if basis != YEARLY and any(self._reading.of(title)) and not is_charge:
            question = Question.RENT_PERIOD if title in self._reading.schema.roles else None
            self._reading.report(f"Read as {basis.words}, {why}.", title, question)

    def _yearly(self, title: str, amount: float, basis: Basis, number: int) -> float | None:
        reading, period, per_area = self._reading, basis.period, basis.per_area
        if period == "row":
            own = headings.parse_heading(reading.of("Rent frequency")[number] or "")
            period, per_area = own.period or "", per_area or own.per_area
        areas = reading.of("Area")
        area = areas[number] or areas[reading.rows.owners.get(number, number)]
        if period not in A_YEAR or (per_area and not area):
            return None
        return times(amount, A_YEAR[period] * (area * self._area_factors[title] if per_area else 1))

    def _ratio(self, title: str, basis: Basis, of_rent: Basis) -> float | None:
        """What the column usually is of the rent, if they have these bases."""
        owners, ratios = self._reading.rows.owners, []
        last = max(self._rents, default=0) + 50
        for number, amount in enumerate(self._reading.of(title)[:last]):
            lease = owners.get(number, number)
            if type(amount) is float and amount > 0 and lease in self._rents:
                own = self._yearly(title, amount, basis, number)
                rent = self._yearly("Rent", self._rents[lease], of_rent, lease)
                ratios += [own / rent] if own and rent else []
        return median(ratios) if ratios else None

    def _of_rent(self) -> Basis:
        told = self._told("Rent")
        usual = Basis("year", self._reading.heading("Rent").per_area)
        if told or not self._rents:
            return told or usual
        if shown := self._shown_by_neighbours(usual):
            return shown
        why, likely = self._against_yearly(usual)
        if not why:
            self._say("Rent", usual, "since nothing says another period")
            return usual
        first, rent = next(iter(self._rents.items()))
        text = f"No heading gives the period, and {why}. {self._either(rent, likely, usual)}"
        # The answer keeps what the heading says of the area.
        answers = [each.answer for each in (likely, usual)]
        if usual.per_area:
            answers = [each.removeprefix("area-") for each in answers]
        answers += ["area-month"] if likely.per_area and not usual.per_area else []
        self._reading.findings.append(
            asking(Question.RENT_PERIOD, text, first, "Rent", answers=dict.fromkeys(answers))
        )
        return likely

    def _either(self, amount: float, one: Basis, other: Basis) -> str:
        whole = " for the whole unit" * (one.per_area and not other.per_area)
        shown = self._reading.formats.plain(amount, 2)
        return f"Say whether {shown} is {one.words}, or {other.words}{whole}."

    def _shown_by_neighbours(self, usual: Basis) -> Basis | None:
        """A column that states its period, and is of the same size, gives the rent's too."""
        reading = self._reading
        market = reading.heading("Market rent")
        if market.period:
            basis = Basis(market.period, usual.per_area)
            ratio = self._ratio("Market rent", Basis(market.period, market.per_area), basis)
            if ratio and 0.6 < ratio < 1.7:
                self._say("Rent", basis, "like the market rent beside it")
                return basis
        for at, ratio in self._rates_per_area(usual):
            period = headings.parse_heading(reading.table.headings[at]).period
            for basis in (YEARLY, MONTHLY) if period else ():
                if abs(ratio * A_YEAR[period or ""] / A_YEAR[basis.period] - 1) < 0.02:
                    self._say("Rent", basis, f'as "{reading.table.headings[at]}" shows')
                    return basis
        return None

    def _rates_per_area(self, usual: Basis) -> Iterable[tuple[int, float]]:
        """Columns of rent per unit of area, with what they are of Rent ÷ Area."""
        reading, areas = self._reading, self._reading.of("Area")
        for at, text in enumerate(reading.table.headings):
            if headings.parse_heading(text).per_area and not usual.per_area:
                cells = reading.table.columns[at]
                ratios = [
                    rate * areas[n] / rent
                    for n, rent in self._rents.items()
                    if areas[n] and (rate := roughly(cells[n]))
                ]
                if ratios and at != reading.mapping.columns.get("Area"):
                    yield at, median(ratios)

    def _against_yearly(self, usual: Basis) -> tuple[str, Basis]:
        """The reason to doubt a yearly rent, if there is one, and what is likelier."""
        reading, formats = self._reading, self._reading.formats
        monthly = Basis("month", usual.per_area)
        areas = reading.of("Area")
        yearly = {n: self._yearly("Rent", rent, usual, n) for n, rent in self._rents.items()}
        rents = {n: rent for n, rent in yearly.items() if rent} or {0: 0.0}
        typical = median(rents.values())
        stated = list(map(headings.parse_heading, {*reading.of("Rent frequency")} - {None}))
        bases = {Basis(e.period, e.per_area or usual.per_area) for e in stated if e.period}
        is_odd = any("unknown period" in each.units for each in stated)
        if bases - {usual} or is_odd:
            only = next(iter(bases)) if len(bases) == 1 and not is_odd else None
            is_answer = only and only.answer in dict(Question.RENT_PERIOD.value)
            likely = only if only and is_answer else Basis("row", usual.per_area)
            return "a column gives the rent a frequency", likely
        if any(abs(ratio / 12 - 1) < 0.02 for _, ratio in self._rates_per_area(usual)):
            return "the rent per unit of area beside it is 12 times as much", monthly
        market = Basis(
            reading.heading("Market rent").period or "year", reading.heading("Market rent").per_area
        )
        ratio = self._ratio("Market rent", market, usual) or 1
        if 7 < ratio < 20 or (3.5 < ratio < 4.6 and len(rents) > 2):
            likely = monthly if ratio > 7 else Basis("quarter", usual.per_area)
            return f"the market rent is {ratio:.0f} times as much", likely
        sized = [n for n in rents if areas[n]]
        if sized:
            per_area = median(rents[n] / areas[n] for n in sized)
            area = median(areas[n] for n in sized)
            if per_area < 0.15 and 2 < typical < 500 < area and not usual.per_area:
                return "it is very small beside the area", Basis("year", True)
            if per_area < self._least_per_area(area, typical) and typical >= 100:
                return f"it is only {formats.number(per_area)} for a unit of area", monthly
        if 100 <= typical < _LEAST_FOR_A_HOME and (sign := self._sign_of_homes(rents)):
            return f"{sign}, whose rents are usually monthly", monthly
        small = [rent for rent in rents.values() if 250 <= rent < _LEAST_PER_UNIT]
        is_listed = {"Unit", "Tenant"} & reading.values.keys()
        if not sized and is_listed and len(small) >= max(4, 0.8 * len(rents)):
            return f"the usual rent is only {formats.number(typical, 0)}", monthly
        if self._yield_on_value(rents) < _LEAST_YIELD:
            return "it is very small beside the value", monthly
        title = " ".join(as_text(cell) for line in reading.title_lines for cell in line)
        if re.search(
            r"\b(monthly|per month|pcm|monatl\w*|mtl|per maand|mensuel\w*)\b", plain_words(title)
        ):
            return "the title speaks of months", monthly
        return "", usual

    def _least_per_area(self, area: float, rent: float) -> float:
        units = self._reading.heading("Area").units
        words = self._reading.heading("Area").words
        in_metres = "metres" in units or re.search("flache|surface|oppervlak|vvo|grosse", words)
        if "feet" not in units and (in_metres or (area < 250 and rent < _LEAST_PER_UNIT)):
            return _LEAST_PER_METRE
        return _LEAST_PER_FOOT

    def _sign_of_homes(self, rents: dict[int, float]) -> str:
        reading, table = self._reading, self._reading.table
        texts = (*table.headings, *Sample(table).texts)
        if any(
            re.search(rent_roll_headings.OF_HOMES, plain_words(text))
            for text in texts
            if len(text) < 30
        ):
            return "the units look like homes"
        if "Units" in reading.values and "per unit" in reading.heading("Rent").units:
            return "it is given for each of many units, as with homes"
        if "Charge code" in reading.values:
            return "these are billed charges"
        for at, text in enumerate(table.headings):
            if re.search(rent_roll_headings.DEPOSIT, plain_words(text)):
                held = [(roughly(table.columns[at][n]) or 0) / rent for n, rent in rents.items()]
                if any(held) and median(filter(None, held)) > 0.7:
                    return "the deposits are as large, as with homes"
        starts, ends = reading.of("Lease start"), reading.of("Lease end")
        terms = [(ends[n] - starts[n]).days for n in rents if starts[n] and ends[n]]
        is_short = len(terms) > 2 and median(terms) < 400
        return "the leases run for a year, as with homes" if is_short else ""

    def _yield_on_value(self, rents: dict[int, float]) -> float:
        names, values = self._reading.of("Property"), self._reading.of("Value")
        valued = {names[n]: values[n] for n in self._reading.records[:_SAMPLED] if values[n]}
        income = sum(rent for n, rent in rents.items() if names[n] in valued or names[n] is None)
        return income / sum(valued.values()) if valued and income >= 250 else 1.0

    def _beside_rent(self, title: str) -> Basis:
        """For a column whose heading gives no period."""
        reading, of_rent = self._reading, self.bases["Rent"]
        per_area = reading.heading(title).per_area
        usual, same = Basis("year", per_area), Basis(of_rent.period, per_area)
        ratio = self._ratio(title, same, of_rent)
        if reading.columns[title].target.name not in _LIKE_RENT:
            # What each tenant pays on top is billed with the rent; a property's costs are yearly.
            is_billed = reading.columns[title].target.name == "charge_amount"
            varies = len(set(filter(None, reading.of(title)))) > len(set(reading.of("Property")))
            is_billed |= "charges" in reading.heading(title).words.split() and not per_area
            follows = is_billed or (not per_area and varies and (ratio or 0) < 1)
            if same != usual and not follows and any(reading.of(title)):
                text = f"Read as {usual.words}, though the rent is {of_rent.words}."
                reading.report(text, title, Question.RENT_PERIOD)
            self._say(title, same if follows else usual, "like the rent")
            return same if follows else usual
        if ratio is None or 1 / 3 < ratio < 3:
            self._say(title, same, "like the rent" if same == of_rent else "the rent's period")
            return same
        ratios = {
            each: self._ratio(title, each, of_rent) for each in _OTHERS if each.per_area >= per_area
        }
        near = {
            each: abs(log(ratio)) for each, ratio in ratios.items() if ratio and 0.5 < ratio < 2
        }
        likely = min(near, key=near.__getitem__, default=same)
        if likely in (usual, same):
            if likely != same:
                text = f"Read as {likely.words}, which makes it as large as the rent."
                reading.report(text, title, Question.RENT_PERIOD)
            return likely
        number, amount = next((n, each) for n, each in enumerate(reading.of(title)) if each)
        text = (
            "No heading gives the period, and it is far from the rent. "
            f"{self._either(amount, likely, same)}"
        )
        answers = (likely.answer, same.answer)
        reading.findings.append(
            asking(Question.RENT_PERIOD, text, number, title, subject=title, answers=answers)
        )
        return likely

    def _convert(self, title: str, basis: Basis) -> None:
        reading = self._reading
        amounts = reading.values[title] = list(reading.values[title])
        for number, amount in enumerate(amounts):
            if not amount or isinstance(amount, Settled | ShareOfRent):
                continue
            amounts[number] = self._yearly(title, amount, basis, number)
            if amounts[number] is None:
                said = reading.of("Rent frequency")[number] or ""
                is_known = basis.period != "row" or headings.parse_heading(said).period
                lacking = "Area" if is_known else "Rent frequency"
                reading.unread.add((number, title))
                if (number, lacking) not in reading.unread:
                    text = f"It is needed, since {title} is {basis.words}. Enter it."
                    if said and not is_known:
                        text = f'"{said[:60]}" is not a period that propdesk knows. Correct it.'
                    reading.findings.append(error(text, number, lacking))
