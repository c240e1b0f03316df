"""What a heading names, and the units of measure that it states."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from propdesk.importing.records.schema import CLOSE, HINT, LIKE, ImportField, Schema
from propdesk.text.kinds import Kind, Unit
from propdesk.text.numbers import CURRENCY_CODES, currency_in
from propdesk.text.words import fold, plain_words

_PER = r"(per |pro |par |je |/ ?)"
_FEET, _METRES = r"sq\.? ?(ft|feet)|[nr]?sf|ft2|square f(ee|oo)t", r"sq\.? ?m|m2|qm|square met\w+"
_MONEY = rf"([£€$] ?|({CURRENCY_CODES}|in) )"

# How many of each period a year has.
A_YEAR = {
    "month": 12.0,
    "quarter": 4.0,
    "week": 52.0,
    "half-year": 2.0,
    "two-month": 6.0,
    "half-month": 24.0,
    "fortnight": 26.0,
    "four-week": 13.0,
    "day": 365.0,
    "year": 1.0,
}


def _every(count: str, period: str) -> str:
    return rf"(every|per) ({count}) {period}s?|({count})[ -]{period}ly"


# In order: a later pattern sees the heading without what the earlier ones took.
_UNITS = {
    "per area": rf"psf|psm|{_PER}({_FEET}|{_METRES}|area)",
    "per unit": rf"{_PER}(unit|door|einheit|eenheid|lot)",
    "feet": _FEET,
    "metres": _METRES,
    # A letter alone is a unit only beside a currency or a bracket: "K-Series" is a name.
    "thousands": rf"'?000'?s?|thousands?|tsd|[kt]eur|{_MONEY}k|(?<=\()k(?=\))|k(?= ?[£€$]|$)",
    "millions": rf"millions?|mn|mio|mln|{_MONEY}mm?|(?<=\()mm?(?=\))|m(?= ?[£€$])|(?<= )m$",
    "half-years": r"(half|semi)[ -]?(year|annual)(ly)?|halbj[äa]hr\w*|half ?jaar\w*|semestr\w+|"
    + _every("6|six", "month"),
    "two-months": _every("2|two", "month"),
    "half-months": r"semi[ -]?monthly|twice (a month|monthly)",
    "fortnights": rf"{_PER}?fortnight(ly)?|bi[ -]?weekly|" + _every("2|two|other", "week"),
    "four-weeks": _every("4|four", "week"),
    "quarters": rf"{_PER}?(quarter|qtr|quartals?|kwartaal|trimestre)|quarterly|trimestriel(le)?s?|"
    r"viertelj[äa]hr\w*|" + _every("3|three", "month"),
    "unknown period": r"bi[ -]?(monthly|annual(ly)?)|every \w+ (week|month|year)s?",
    "days": r"daily|nightly|per (day|night)",
    "months": rf"{_PER}?(calendar )?(months?|mths?|mos?|monat[es]?|maand(en)?|mois)|monthly|pcm|"
    r"p[./]? ?m\.?|/ ?mt|mtl|monatl\w*|maandelijkse?|mensuel(le)?s?",
    "weeks": rf"{_PER}?(weeks?|wks?)|weekly|p\.?w\.?",
    "years": rf"({_PER}|a )?(years?|yrs?|annum|jahre?s?|jaar|jaren)|{_PER}an|annual(i[sz]ed|ly)?|"
    r"yearly|p[./]? ?a\.?x?|j[äa]hrl\w*|jaarlijkse?|annuel(le)?s?",
    "percent": r"percent|pct",
    "bp": r"bps?|basis points",
    "currency": CURRENCY_CODES + "|euros?|in(?![ -]place)",
}
_UNIT_PATTERNS = {
    unit: re.compile(rf"(?:(?<![^\W_])|(?=[/£€$]))(?:{pattern})(?![^\W_])")
    for unit, pattern in _UNITS.items()
}
# German and Dutch join the period to the noun.
_JOINED_PERIOD = re.compile(r"\b(jahres|monats|quartals|jaar|maand|kwartaal)(?=\w*(miet|huur))")
_BEFORE_TAX = re.compile(
    r"\b(ex(cl\w*)?|exkl\w*|net of|ohne|zzgl|hors)\.? (vat|gst|btw|mwst|ust|tva)\b"
)
_JOINED_WORDS = re.compile(r"(?<=[a-z])(?=[A-Z])|_")
_AREA_UNITS = frozenset({"feet", "metres"})
# A figure per unit of area is rounded, so any column of whole amounts goes before it.
_PER_AREA_PENALTY = 2.5
_A_YEARS_PART = r"\b(p ?a|per (annum|year)|annual)\b"
_MAY_BE_PER_AREA = ("rent", "market_rent", "step_rent", "operating_costs", "recoverable_costs")


@dataclass(frozen=True, slots=True)
class Heading:
    """`keys` are its folded spellings, the most literal first."""

    keys: tuple[str, ...]
    words: str
    units: frozenset[str]
    currency: str

    @property
    def per_area(self) -> bool:
        """Of an amount of money."""
        return bool(self.units & {"per area", *_AREA_UNITS})

    @property
    def area_unit(self) -> str | None:
        """That of an area, or of the area that an amount is for."""
        patterns = {"feet": f"psf|{_FEET}", "metres": f"psm|{_METRES}"}
        return next((u for u, p in patterns.items() if re.search(rf"\b({p})\b", self.words)), None)

    @property
    def period(self) -> str | None:
        stated = (each for each in A_YEAR if each + "s" in self.units)
        return next(stated, None)


@lru_cache(maxsize=4096)
def parse_heading(text: str) -> Heading:
    spaced = _JOINED_WORDS.sub(" ", unicodedata.normalize("NFKC", text[:200]))
    plain = spaced.casefold().replace("(s)", "").replace("#", " no ").strip()
    plain = rest = _BEFORE_TAX.sub(" ", _JOINED_PERIOD.sub(r"\1 ", plain))
    units = {"percent"} if "%" in plain else set()
    for unit, pattern in _UNIT_PATTERNS.items():
        rest, found = pattern.subn(" ", rest)
        if found:
            units.add(unit)
    bare = (re.sub(r"[(\[].*?[)\]]", " ", each) for each in (plain, rest))
    keys = (fold(plain), fold(rest), *map(fold, bare))
    return Heading(keys, plain_words(plain), frozenset(units), currency_in(spaced))


def is_unit(text: str) -> bool:
    """Whether the text is only a unit, as in a row under the headings."""
    heading = parse_heading(text)
    return "" in heading.keys and not any(
        letter.isdigit() for letter in heading.keys[0].strip("0m2").replace("m2", "")
    )


@lru_cache(maxsize=2**14)
def matches(text: str, schema: Schema) -> dict[str, float]:
    """The fields that a heading may name, by title, each with its rank."""
    heading = parse_heading(text)
    key = next((key for key in heading.keys if key in schema.names), None)
    # Where words in brackets were set aside, they still count: "Balance (original)" is no balance.
    is_whole = key in heading.keys[:2]
    ranks = {
        title: rank
        for title, rank in schema.names.get(key or "", {}).items()
        if _unit_penalty(heading, schema.roles[title], rank) is not None
        and (is_whole or not is_unlike(text, schema.roles[title]))
    }
    if not any(rank < LIKE for rank in ranks.values()):
        likenesses = {title: _by_pattern(text, field) for title, field in schema.roles.items()}
        ranks |= {t: min(rank, ranks.get(t, HINT)) for t, rank in likenesses.items() if rank}
    priced = {t: _unit_penalty(heading, schema.roles[t], rank) for t, rank in ranks.items()}
    return {title: ranks[title] + more for title, more in priced.items() if more is not None}


def is_unlike(text: str, field: ImportField) -> bool:
    return bool(field.names.unlike and _holds(field.names.unlike, parse_heading(text)))


def _holds(pattern: str, heading: Heading) -> bool:
    return bool(_compiled(pattern).search(heading.words))


_compiled = lru_cache(maxsize=None)(re.compile)


def _by_pattern(text: str, field: ImportField) -> float | None:
    heading, names = parse_heading(text), field.names
    fitting = (LIKE + at / 10 for at, like in enumerate(names.like) if _holds(like, heading))
    rank = next(fitting, HINT if names.hint and _holds(names.hint, heading) else None)
    return None if rank is None or is_unlike(text, field) else rank


def _unit_penalty(heading: Heading, field: ImportField, rank: float) -> float | None:
    """None where the field cannot have the heading's unit."""
    if field.spec.kind is Kind.MONEY:
        if "percent" in heading.units and field.name != "operating_costs":
            return None
        if heading.per_area:
            return _PER_AREA_PENALTY if field.name in _MAY_BE_PER_AREA else -1
    elif field.name == "rate" and (heading.period == "month" or heading.per_area):
        return None  # a German "Rate" is an instalment, and an American one may be a rent
    elif (field.name == "amortisation_years" and re.search(_A_YEARS_PART, heading.words)) or (
        field.name == "amortisation_years" and "percent" in heading.units
    ):
        return None
    elif field.name == "area":
        return None if heading.currency or heading.units & {"per area", "percent"} else 0
    elif heading.units & _AREA_UNITS and field.name != "improvements":
        return None  # "Unit Sq Ft" is no unit
    return None if field.spec.kind is Kind.TEXT and heading.currency and rank >= CLOSE else 0


def time_unit(field: ImportField) -> str:
    unit = field.spec.unit
    return unit.value if unit in (Unit.MONTHS, Unit.YEARS) else ""
