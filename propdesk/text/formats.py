"""Values as text and back, with the user's separators."""

import math
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from enum import Enum

from propdesk.errors import InputError
from propdesk.text.dates import Event, spelt
from propdesk.text.kinds import FieldSpec, Kind, Unit
from propdesk.text.numbers import as_fraction, written

UNDEFINED = "n/a"

_DECIMALS = {Kind.MONEY: 0, Kind.CENTS: 2, Kind.FIGURE: 2, Kind.INTEGER: 0}
# In a flag, a bare rate below this is a fraction, and one above 1 is in percent.
_SURELY_A_FRACTION = 0.25
_FLAGS = {"yes": True, "y": True, "true": True, "no": False, "n": False, "false": False}


@dataclass(frozen=True, slots=True)
class Formats:
    decimal: str = "."
    group: str = ","
    date_order: str = "ymd"
    date_separator: str = "-"

    def number(self, value: float | None, decimals: int = 2, *, signed: bool = False) -> str:
        if value is None or not math.isfinite(value):
            return UNDEFINED
        sign = "+" if signed and round(value, decimals) else ""
        return self._localise(f"{value:{sign}z,.{decimals}f}")

    def plain(self, value: float, decimals: int = 8) -> str:
        """As many decimals as the number has, up to the limit."""
        text = self.number(value, decimals)
        return text.rstrip("0").removesuffix(self.decimal) if self.decimal in text else text

    def percent(self, value: float | None, decimals: int = 2, *, signed: bool = False) -> str:
        text = self.number(None if value is None else value * 100, decimals, signed=signed)
        return text if text == UNDEFINED else text + "%"

    def chance(self, value: float) -> str:
        """Two digits that count, so that a small chance never reads as none."""
        if 0 < value < 1e-7:
            return "< " + self.percent(1e-7, 5)
        return self.percent(value, max(_decimals_for(value * 100, 2), 1))

    def day(self, value: date) -> str:
        parts = {"y": f"{value.year}", "m": f"{value.month:02}", "d": f"{value.day:02}"}
        return self.date_separator.join(parts[part] for part in self.date_order)

    def show(self, value: object, kind: Kind) -> str:
        """A result, rounded for reading."""
        if value is None:
            return "" if kind is Kind.TEXT else UNDEFINED
        if isinstance(value, int | float) and not isinstance(value, bool):
            if kind in _DECIMALS:
                return self.number(value, _DECIMALS[kind])
            if kind is Kind.PERCENT:
                return self.percent(value)
            if kind is Kind.FINE:
                return self.number(value, max(_decimals_for(value, 3), 4))
            if kind is Kind.CHANCE:
                return self.chance(value)
            if kind is Kind.BASIS_POINTS:
                return self.number(value, 0, signed=True)
        return self.entry(value, kind)

    def entry(self, value: object, kind: Kind) -> str:
        """An input as the user would type it, without rounding it away."""
        if value is None:
            return ""
        if isinstance(value, bool):
            return "Yes" if value else "No"
        if isinstance(value, Enum):
            return choice_label(value)
        if isinstance(value, dict):
            return "; ".join(f"{name}: {self.plain(number)}" for name, number in value.items())
        if kind is Kind.SCHEDULE and isinstance(value, tuple):
            return "; ".join(
                f"{self.day(each.date)}: {self.plain(each.amount, 4)}" for each in value
            )
        if kind is Kind.PERCENTS and isinstance(value, tuple):
            return "; ".join(self.entry(each, Kind.PERCENT) for each in value)
        if kind is Kind.PICKS and isinstance(value, tuple):
            return "\n".join(value)
        if isinstance(value, date):
            return self.day(value)
        if not isinstance(value, int | float) or kind in (Kind.YEAR, Kind.SEED):
            return str(value)
        if kind in (Kind.PERCENT, Kind.INDEXATION):
            return self.plain(value * 100) + "%"
        # A rent that has been indexed has endless decimals, of which the cents are enough.
        return self.plain(value, (4 if abs(value) < 1000 else 2) if kind is Kind.MONEY else 8)

    def parse(self, text: str, spec: FieldSpec, today: date | None = None) -> object:
        """What the user typed into a field. Rates are typed in percent; blank is the default.

        It reads as a table's cell does, except that it refuses what an import would report as a
        guess. A year of two digits is placed by the valuation date `today`, or else by the clock.
        """
        text = text.strip()
        if not text:
            if spec.required:
                raise InputError("It cannot be blank.")
            return spec.default
        word = text.casefold()
        match spec.kind:
            case Kind.TEXT | Kind.PICK | Kind.PROPERTIES | Kind.PERIOD:
                return text
            case Kind.PICKS:
                return tuple(text.split("\n"))
            case Kind.DATE:
                return self.parse_day(text, spec.event, today)
            case Kind.BY_NAME:
                pairs = [item.rpartition(":") for item in text.split(";") if item.strip()]
                if not all(name.strip() for name, _, _ in pairs):
                    raise InputError(
                        f'"{text}" is not a list. Write it like Office: 50; Retail: 75.'
                    )
                return {name.strip(): self.parse_number(number) for name, _, number in pairs}
            case Kind.SCHEDULE:
                return self._parse_schedule(text, today)
            case Kind.PERCENTS:
                return tuple(self._parse_percent(each) for each in text.split(";") if each.strip())
            case Kind.FLAG:
                if word not in _FLAGS:
                    raise InputError(f'"{text}" is neither yes nor no.')
                return _FLAGS[word]
            case Kind.CHOICE:
                for choice in spec.choices:
                    if word == choice.value.casefold():
                        return choice
                names = ", ".join(choice.value for choice in spec.choices)
                raise InputError(f'"{text}" is not one of: {names}.')
            case Kind.INDEXATION if word in ("cpi", "none"):
                return "CPI" if word == "cpi" else "none"
            case Kind.INDEXATION if not any(letter.isdigit() for letter in text):
                raise InputError(f'"{text}" is not an indexation. Type none, CPI or a rate.')
            case Kind.PERCENT | Kind.INDEXATION:
                return self._parse_percent(text)
        return self.parse_number(text, spec.unit)

    def parse_flag(self, text: str, spec: FieldSpec) -> object:
        """As `parse`, but scripts also write a rate as a fraction: 4%, 4 and 0.04 are one rate."""
        number = written(text.strip())
        if spec.kind is Kind.PERCENT and number and not number.unit:
            size = self.parse_number(text)
            if abs(size) < _SURELY_A_FRACTION:
                return size
            if abs(size) <= 1:
                raise InputError(f'"{text}" could be {size:g}% or {size * 100:g}%. Add a % sign.')
        return self.parse(text, spec)

    def parse_number(self, text: str, unit: Unit | None = None) -> float:
        """Its `unit` may be written after it."""
        value, stated = self._number(text, self.group)
        if value is None or stated not in ("", unit):
            raise InputError(
                f'"{text.strip()}" is not a number. Write it like {self.number(1234.5, 1)}.'
            )
        return value

    def _parse_percent(self, text: str) -> float:
        # No rate has thousands, so 5.125 is never 5125 in German.
        value, unit = self._number(text, group="")
        if value is None or unit not in ("", Unit.PERCENT, Unit.BASIS_POINTS):
            raise InputError(f'"{text}" is not a rate. Write it like {self.percent(0.0525)}.')
        return as_fraction(value, unit or Unit.PERCENT)

    def _number(self, text: str, group: str) -> tuple[float | None, str]:
        """Its value and unit. 1.234 has thousands only for those who group them with that sign."""
        number, mark = written(text.strip()), "comma" if self.decimal == "," else "point"
        if number is None:
            return None, ""
        as_thousands = number.unclear and number.decimal_mark != mark
        if as_thousands and not (group and group in text):
            return None, ""
        return number.under(mark), number.unit

    def _parse_schedule(self, text: str, today: date | None) -> list[dict[str, object]]:
        items = [item.split(":") for item in text.split(";") if item.strip()]
        if any(len(item) != 2 for item in items):
            one = f"{self.day(date(2030, 12, 31))}: {self.number(5000, 0)}"
            raise InputError(f'"{text}" is not a list of dated amounts. Write it like {one}; …')
        return [
            {"date": self.parse_day(day.strip(), today=today), "amount": self.parse_number(amount)}
            for day, amount in items
        ]

    def parse_day(self, text: str, event: Event = Event.END, today: date | None = None) -> date:
        found = spelt(text)
        if found and found.first and not found.serial:
            order = self.date_order if self.date_order in ("dmy", "mdy") else None
            # With four digits, the year cannot pass for a day: 30/06/2029 is clear to anyone.
            has_full_year = found.year > 99
            if has_full_year:
                order = found.proves or order or found.usual_order
            if order or (has_full_year and not found.unclear):
                with suppress(ValueError, OverflowError):
                    return found.day(order, event, today or date.today())
        raise InputError(f'"{text}" is not a date. Write it like {self.day(date(2030, 12, 31))}.')

    def _localise(self, text: str) -> str:
        return text.translate({ord(","): self.group, ord("."): self.decimal})


def _decimals_for(value: float, digits: int) -> int:
    if not value or not math.isfinite(value):
        return 0
    return min(digits - 1 - math.floor(math.log10(abs(value))), 12)


def choice_label(choice: Enum) -> str:
    text = str(choice.value)
    return text.upper() if text in ("dcf", "ltv") else text[:1].upper() + text[1:]
