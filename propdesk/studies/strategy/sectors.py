"""How each sector behaves, and the markets that the company is in."""

import re
from dataclasses import dataclass
from enum import StrEnum

from propdesk.portfolio import Portfolio
from propdesk.portfolio.limits import same_name
from propdesk.studies.strategy.coefficients import Coefficients, sector_names


class Behaviour(StrEnum):
    RESIDENTIAL = "residential"
    RETAIL = "retail"
    OFFICE = "office"
    OTHER = "other"


_WORDS = {
    Behaviour.RESIDENTIAL: r"\b(residential|housing|dwellings?|apartments?|flats|multi.?family)\b"
    r"|^(homes|houses)$",
    Behaviour.RETAIL: r"\b(retail|shops?|shopping)\b",
    Behaviour.OFFICE: r"\boffices?\b",
}
PAPER_SECTORS = tuple(_WORDS)


def behaviour(sector: str, coefficients: Coefficients) -> Behaviour:
    name = same_name(sector)
    ticked = {kind: getattr(coefficients, f"{kind}_sectors") for kind in _WORDS}
    chosen = (kind for kind in _WORDS if name in map(same_name, ticked[kind]))
    named = (kind for kind in _WORDS if not ticked[kind] and re.search(_WORDS[kind], name))
    return next(chosen, None) or next(named, Behaviour.OTHER)


def sectors_that(kind: Behaviour, portfolio: Portfolio, coefficients: Coefficients) -> list[str]:
    return [name for name in sector_names(portfolio) if behaviour(name, coefficients) is kind]


@dataclass(frozen=True, slots=True)
class Place:
    """A sector, in a country if that has series of its own. New buildings do not age."""

    sector: str
    country: str = ""
    new: bool = False

    @property
    def label(self) -> str:
        return f"{self.sector} in {self.country}" if self.country else self.sector


class Spellings:
    """Names that differ only in case or spacing are one, spelt as it first came."""

    def __init__(self, *names: str) -> None:
        self._known: dict[str, str] = {}
        for name in dict.fromkeys(names):
            self._known.setdefault(same_name(name), name)

    def __contains__(self, name: str) -> bool:
        return same_name(name) in self._known

    def __getitem__(self, name: str) -> str:
        return self._known.get(same_name(name), name)

    @property
    def names(self) -> list[str]:
        return list(self._known.values())
