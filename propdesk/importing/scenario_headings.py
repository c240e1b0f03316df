"""The headings of a scenario set, written so that reading them gives the same series back.

What a name does not say by itself follows it: CPI [role: price inflation; country: Belgium].
"""

import re
from dataclasses import dataclass, replace
from urllib.parse import unquote

from propdesk.importing.series.roles import role_of, words_of
from propdesk.portfolio import InputError, Role

_STATED = re.compile(r"(?P<name>.+?) ?\[(?P<terms> ?role ?:[^\[\]]*)\]", re.IGNORECASE)
_ROLES = {role.casefold(): role for role in Role}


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
