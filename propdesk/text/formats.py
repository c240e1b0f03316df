"""Values as text and back, with the user's separators."""

import math
import re
from dataclasses import dataclass
from datetime import date
from enum import Enum

from propdesk.errors import InputError
from propdesk.text.kinds import FieldSpec, Kind
from propdesk.text.numbers import from_percent

UNDEFINED = "n/a"

_DECIMALS = {Kind.MONEY: 0, Kind.CENTS: 2, Kind.FIGURE: 2, Kind.INTEGER: 0}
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
        if kind is Kind.PICKS and isinstance(value, tuple):
            return "\n".join(value)
        if isinstance(value, date):
            return self.day(value)
        if not isinstance(value, int | float) or kind is Kind.YEAR:
            return str(value)
        if kind in (Kind.PERCENT, Kind.INDEXATION):
            return self.plain(value * 100) + "%"
        return self.plain(value, 4 if kind is Kind.MONEY else 8)

    def parse(self, text: str, spec: FieldSpec) -> object:
        """What the user typed into a field. Rates are typed in percent; blank is the default."""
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
                return self.parse_day(text)
            case Kind.BY_NAME:
                pairs = [item.rpartition(":") for item in text.split(";") if item.strip()]
                if not all(name.strip() for name, _, _ in pairs):
                    raise InputError(
                        f'"{text}" is not a list. Write it like Office: 50; Retail: 75.'
                    )
                return {name.strip(): self.parse_number(number) for name, _, number in pairs}
            case Kind.SCHEDULE:
                return self._parse_schedule(text)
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
            case Kind.MONEY:
                return self.parse_number(text.strip("€£$¥"))
        return self.parse_number(text)

    def parse_number(self, text: str) -> float:
        digits = re.sub(r"\s", "", text).replace("−", "-")
        group, point = re.escape(self.group), re.escape(self.decimal)
        whole = rf"(\d*|[1-9]\d{{0,2}}({group}\d{{2,3}})*{group}\d{{3}})"
        if len(digits) > 40 or not re.fullmatch(rf"[+-]?(?=.*\d){whole}({point}\d*)?", digits):
            raise InputError(
                f'"{text.strip()}" is not a number. Write it like {self.number(1234.5, 1)}.'
            )
        return float(digits.replace(self.group, "").replace(self.decimal, "."))

    def _parse_schedule(self, text: str) -> list[dict[str, object]]:
        items = [item.split(":") for item in text.split(";") if item.strip()]
        if any(len(item) != 2 for item in items):
            one = f"{self.day(date(2030, 12, 31))}: {self.number(5000, 0)}"
            raise InputError(f'"{text}" is not a list of dated amounts. Write it like {one}; …')
        return [
            {"date": self.parse_day(d.strip()), "amount": self.parse_number(n)} for d, n in items
        ]

    def _parse_percent(self, text: str) -> float:
        try:
            # No rate has thousands, so 5.125 is never 5125 in German.
            return from_percent(Formats(self.decimal, " ").parse_number(text.removesuffix("%")))
        except InputError:
            raise InputError(
                f'"{text}" is not a rate. Write it like {self.percent(0.0525)}.'
            ) from None

    def parse_day(self, text: str) -> date:
        parts = re.split(r"[-./\s]+", text.rstrip("."))
        own = "ymd" if len(parts[0]) == 4 else self.date_order
        found = _day(parts, own)
        # Another order will do if only one of them gives a date.
        others = {_day(parts, order) for order in ("dmy", "mdy")} - {None}
        if found is None and len(parts[-1]) == 4 and len(others) == 1:
            found = others.pop()
        if found:
            return found
        raise InputError(f'"{text}" is not a date. Write it like {self.day(date(2030, 12, 31))}.')

    def _localise(self, text: str) -> str:
        return text.translate({ord(","): self.group, ord("."): self.decimal})


def _decimals_for(value: float, digits: int) -> int:
    if not value or not math.isfinite(value):
        return 0
    return min(digits - 1 - math.floor(math.log10(abs(value))), 12)


def _day(parts: list[str], order: str) -> date | None:
    try:
        named = dict(zip(order, parts, strict=True))
        year = int(named["y"])
        if len(named["y"]) == 2 and order[0] != "y":
            year += 2000 if year < 80 else 1900
        return date(year, int(named["m"]), int(named["d"])) if year > 999 else None
    except (ValueError, OverflowError):
        return None


def choice_label(choice: Enum) -> str:
    text = str(choice.value)
    return text.upper() if text in ("dcf", "ltv") else text[:1].upper() + text[1:]
