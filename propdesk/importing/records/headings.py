"""What a heading names, and the unit that it states."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from propdesk.importing.records.schema import SCHEMAS, ImportField, Schema
from propdesk.portfolio.fields import Kind
from propdesk.text.currencies import CURRENCY_CODES, currency_in
from propdesk.text.words import fold

# In order: a later pattern sees the heading without what the earlier ones took.
_UNITS = {
    "per area": r"psf|psm|(per |/ ?)(sq\.? ?(ft|m)|sf|m2|square \w+|qm|area|unit)",
    "area": r"sq\.? ?(ft|m)|sf|m2|qm",
    "thousands": r"'?000'?s?|thousands?|tsd|k|[kt]eur",
    "millions": r"millions?|mn|mio|mln|m",
    "months": r"(per |/ ?)?(calendar )?(months?|mths?|mos?)|monthly|pcm|p\.?m\.?",
    "quarters": r"(per |/ ?)?(quarter|qtr)|quarterly",
    "weeks": r"(per |/ ?)?(weeks?|wks?)|weekly|p\.?w\.?",
    "years": r"(per |a |/ ?)?(years?|yrs?|annum)|annual(i[sz]ed)?|yearly|p\.? ?a\.?",
    "percent": r"percent|pct",
    "bp": r"bps?|basis points",
    "currency": CURRENCY_CODES + "|euros?|in",
}
_PER_YEAR = {"months": 12.0, "quarters": 4.0, "weeks": 52.0}
_YEARLY_AMOUNTS = (
    "rent",
    "market_rent",
    "operating_costs",
    "other_income",
    "ground_rent",
    "recoverable_costs",
    "capital_spending",
)


@dataclass(frozen=True, slots=True)
class Heading:
    """`keys` are its folded spellings, the most literal first."""

    keys: tuple[str, ...]
    units: frozenset[str]
    currency: str


@lru_cache(maxsize=4096)
def parse_heading(text: str) -> Heading:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", unicodedata.normalize("NFKC", text[:200]))
    plain = rest = spaced.casefold()
    units = {"percent"} if "%" in plain else set()
    for unit, pattern in _UNITS.items():
        rest, found = re.subn(rf"(?:(?<![^\W_])|(?=/))(?:{pattern})(?![^\W_])", " ", rest)
        if found:
            units.add(unit)
    bare = (re.sub(r"[(\[].*?[)\]]", " ", each) for each in (plain, rest))
    keys = (fold(plain), fold(rest), *map(fold, bare))
    return Heading(tuple(dict.fromkeys(keys)), frozenset(units), currency_in(spaced))


def is_unit(text: str) -> bool:
    """Whether the text is only a unit, as in a row under the headings."""
    heading = parse_heading(text)
    return "" in heading.keys and not any(
        letter.isdigit() for letter in heading.keys[0].strip("0m2")
    )


def match(text: str, schema: Schema) -> tuple[float, str] | None:
    """The rank (lower is better) and title of the field that a heading names."""
    heading = parse_heading(text)
    for key in heading.keys:
        if key in schema.names:
            rank, title = schema.names[key]
            field = schema.fields[title]
            if field.spec.kind is Kind.MONEY and heading.units & {"per area", "area", "percent"}:
                return None
            # A yearly figure goes before a monthly one beside it.
            return rank + 1.5 * (scale(heading, field)[0] != 1), title
    return None


def is_known(text: str) -> bool:
    return any(match(text, schema) for schema in SCHEMAS)


def time_unit(field: ImportField) -> str:
    return next((unit for unit in ("months", "years") if f"({unit})" in field.title), "")


def scale(heading: Heading, field: ImportField) -> tuple[float, str]:
    """What the heading's unit multiplies the column by, and that unit in words."""
    factor, words = 1.0, list[str]()
    if field.spec.kind is Kind.MONEY:
        for unit, size in (("thousands", 1e3), ("millions", 1e6)):
            if unit in heading.units:
                factor, words = factor * size, [*words, f"in {unit}"]
        for unit, count in _PER_YEAR.items():
            if unit in heading.units and field.name in _YEARLY_AMOUNTS:
                factor, words = factor * count, [*words, f"per {unit[:-1]}"]
    elif own := time_unit(field):
        stated = next((unit for unit in ("years", *_PER_YEAR) if unit in heading.units), own)
        factor = _PER_YEAR.get(own, 1.0) / _PER_YEAR.get(stated, 1.0)
        words = [f"in {stated}"]
    return factor, " ".join(words)
