"""A column of a scenario set: what its heading says, and its numbers as fractions.

What a name does not say by itself follows it: CPI [role: price inflation; country: Belgium].
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from urllib.parse import unquote

import numpy as np

from propdesk.analytics.arrays import BoolArray, FloatArray, floats
from propdesk.importing.files.cells import Cell, as_text
from propdesk.importing.series.roles import role_of, words_of
from propdesk.importing.series.series_kinds import says_percent
from propdesk.portfolio import InputError, Role
from propdesk.text.numbers import RATE_UNITS, as_fraction, written

_STATED = re.compile(r"(?P<name>.+?) ?\[(?P<terms> ?role ?:[^\[\]]*)\]", re.IGNORECASE)
_ROLES = {role.casefold(): role for role in Role}

# Typical sizes of bare numbers. Up to the first they are fractions, as the layout asks.
SURELY_FRACTIONS, _SURELY_PERCENT, _AN_INDEX = 0.25, 0.5, 50
# Beside columns in percent, or under a % sign, a smaller size already raises the doubt.
_COULD_BE_PERCENT = 0.1
_LARGEST = 1e6


@dataclass(frozen=True, slots=True)
class SetHeading:
    """`fractions` settles a column whose numbers are large enough to pass for percent."""

    name: str
    role: Role = Role.NONE
    sector: str = ""
    country: str = ""
    derived: bool = False
    fractions: bool = False


def read_heading(text: str) -> SetHeading:
    stated = _STATED.fullmatch(text)
    if not stated:
        return SetHeading(text, *_implied(text), fractions="fraction" in text.casefold())
    pairs = (term.partition(":") for term in stated["terms"].split(";") if term.strip())
    terms = {key.strip().casefold(): unquote(value.strip()) for key, _, value in pairs}
    if terms["role"].casefold() not in _ROLES:
        raise InputError(f'"{terms["role"]}" is not a role. Use one of: {", ".join(Role)}.')
    if unknown := sorted(terms.keys() - {"role", "sector", "country", "derived", "fractions"}):
        raise InputError(f'"{unknown[0]}" is not understood. State a role, a sector or a country.')
    return SetHeading(
        stated["name"],
        _ROLES[terms["role"].casefold()],
        terms.get("sector", ""),
        terms.get("country", ""),
        "derived" in terms,
        "fractions" in terms,
    )


def write_heading(heading: SetHeading) -> str:
    # Scripts find the economy's series by their bare names, derived or not.
    bare = heading.name.casefold() == heading.role.casefold()
    if _reads_as(heading.name, replace(heading, derived=False) if bare else heading):
        return heading.name
    stated = {"role": heading.role, "sector": heading.sector, "country": heading.country}
    terms = [f"{key}: {_escaped(value)}" for key, value in stated.items() if value]
    terms += ["derived"] * heading.derived + ["fractions"] * heading.fractions
    return f"{heading.name} [{'; '.join(terms)}]"


def _reads_as(text: str, heading: SetHeading) -> bool:
    return not _STATED.fullmatch(text) and "%" not in text and read_heading(text) == heading


def _escaped(text: str) -> str:
    return re.sub(r"[%;\[\]]", lambda found: f"%{ord(found[0]):02X}", text)


def _implied(text: str) -> tuple[Role, str]:
    """Every column of a set is growth or a rate, so "Office rent growth" is the rental value's."""
    role, sector = role_of(text)
    if role is Role.NONE:
        role, sector = role_of(re.sub(r"(?i)[ _]growth(?=\W*$| ?[(\[])", "", text))
    # The projection adds income itself, so a total return must not pass for capital growth.
    if role is Role.RETURN and "total return" in words_of(text):
        return Role.NONE, ""
    return Role.PRICE if role is Role.RETURN else role, sector


class CellError(InputError):
    def __init__(self, at: int, cause: str) -> None:
        super().__init__(cause)
        self.at = at


@dataclass(frozen=True, slots=True)
class Numbers:
    """Those written with a unit are already fractions; the `bare` ones are as written."""

    values: FloatArray
    bare: BoolArray
    comma: bool

    @property
    def in_percent(self) -> bool:
        return typical_size(self.values[self.bare]) > _SURELY_PERCENT


def typical_size(values: FloatArray) -> float:
    sizes = np.abs(values[values != 0])
    return float(np.median(sizes)) if len(sizes) else 0.0


def read_column(cells: Sequence[Cell]) -> Numbers:
    """No rate runs to thousands, so a comma or a point is always the decimal mark."""
    texts = [cell if isinstance(cell, str) else str(cell) for cell in cells]
    whole = "".join(cell for cell in cells if isinstance(cell, str))
    comma = whole.count(",") > whole.count(".")
    # Plain numbers are read directly, which also keeps their last digit.
    if "_" not in whole and ("." if comma else ",") not in whole:
        with suppress(ValueError):
            # Converting them all in one call would freeze the window.
            values = floats([float(text.replace(",", ".")) for text in texts])
            if (np.abs(values) <= _LARGEST).all():
                return Numbers(values, np.ones(len(values), dtype=bool), comma)
    read = [_read_cell(at, cell, comma) for at, cell in enumerate(cells)]
    return Numbers(floats([v for v, _ in read]), np.array([bare for _, bare in read]), comma)


def _read_cell(at: int, cell: Cell, comma: bool) -> tuple[float, bool]:
    if cell == "":
        raise CellError(at, "there is no value, so the set is ragged. Fill in every year.")
    number, text = written(cell), as_text(cell)[:80]
    if number is None or number.unit not in ("", *RATE_UNITS):
        raise CellError(at, f'"{text}" is not a rate. Write it like 0.025 or 2.5%.')
    mark = "comma" if comma else "point"
    value = number.under(mark)
    if value is None or (isinstance(cell, str) and ("." if comma else ",") in cell):
        raise CellError(at, f'"{text}" does not fit the decimal {mark} of this column. Correct it.')
    if abs(value) > _LARGEST:
        raise CellError(at, f'"{text}" is too large for a yearly rate. Correct it.')
    return (as_fraction(value, number.unit), False) if number.unit else (value, True)


def as_fractions(
    numbers: Numbers, heading: SetHeading, title: str, *, beside_percent: bool
) -> tuple[FloatArray, bool]:
    """The fractions, and whether bare numbers were taken as percent."""
    size = typical_size(numbers.values[numbers.bare])
    if heading.fractions or not size:
        return numbers.values, False
    if size > _AN_INDEX:
        raise InputError(
            f"its values are about {size:.4g}, like an index. Give its growth in each year."
        )
    beside_percent = beside_percent or not numbers.bare.all()
    # Under "Long rate (%)", a cell formatted as 6.5% still holds 0.065.
    stated = says_percent(title.rpartition("[role:")[0] or title)
    if size > _SURELY_PERCENT or (stated and (beside_percent or size > _COULD_BE_PERCENT)):
        percent = floats([as_fraction(each) for each in numbers.values.tolist()])
        return np.where(numbers.bare, percent, numbers.values), True
    if size > (_COULD_BE_PERCENT if beside_percent else SURELY_FRACTIONS):
        raise InputError(
            f"a value such as {size:.3g} could be {size:.3g}% or {size * 100:.3g}%. "
            "Add (%) or (fraction) to the heading."
        )
    return numbers.values, False
