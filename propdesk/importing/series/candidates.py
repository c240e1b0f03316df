"""What a track seems to be by its own heading or code, and its values: role, country and kind."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from propdesk.analytics.arrays import FloatArray, floats
from propdesk.importing.series.roles import is_measure, names_a_sector, role_of, split_economy
from propdesk.importing.series.series_kinds import KindReading, is_quoted, kind_of, says_percent
from propdesk.importing.series.tracks import Observations, Track
from propdesk.portfolio.series import SECTOR_ROLES, Role, SeriesKind

# What each stands for. A group of the code fills the braces.
_RATES = {
    r"D?GS(\d\d?)|WGS(\d\d?)YR": "{}-year Treasury yield",
    r"[DW]GS(\d)MO|GS(\d)M": "{}-month Treasury yield",
    r"DTB(\d)|W?TB(\d)MS": "{}-month Treasury bill rate",
    r"[DW]?FII(\d\d?)": "{}-year real Treasury yield",
    r"T(\d\d?)Y(?:\d[YM]|FF)M?": "Spread of the {}-year Treasury yield",
    r"T(\d\d?)YIEM?": "{}-year breakeven rate",
    r"MORTGAGE(\d\d)US": "{}-year mortgage rate",
    r"FEDFUNDS|DFF|EFFR": "Federal funds rate",
    r"SOFR(?:\d+DAYAVG)?|IUDSOIA|ECBESTR\w*": "Overnight rate",
    r"ECB(?:DFR|MRRFR|MLFR)": "Policy rate",
    r"[DM]PRIME": "Prime rate",
    r"[DW]?(AAA|BAA)": "{} corporate yield",
    r"(AAA|BAA)10YM?": "Spread of {} bonds",
    r"IRLTLT01[A-Z]{2}[MQA]156N": "Long-term interest rate",
    r"IR3TIB01[A-Z]{2}[MQA]156N": "Short-term interest rate",
    r"UNRATE(?:NSA)?": "Unemployment rate",
    r"R[RH]VRUSQ156N": "Vacancy rate",
    r"A191RL1Q225SBEA": "Real GDP growth (at an annual rate)",
    r"\w{6,7}[MQ]225SBEA": "Growth (at an annual rate)",
    r"FPCPITOTLZG[A-Z]{3}": "Price inflation (annual)",
}
_LEVELS = {
    r"CPIAUC(?:SL|NS)": "Consumer price",
    r"GDPC1": "Real GDP",
    r"CSUSHPI(?:SA|NSA)|USSTHPI": "House price",
}
# The endings that a download gets when it is asked for as a change.
_CHANGES = {
    "PC1": "growth (year on year, %)",
    "PCH": "growth (on the previous period, %)",
    "PCA": "growth (at an annual rate, %)",
}


def _looked_up(code: str, meanings: dict[str, str]) -> str:
    for pattern, words in meanings.items():
        if found := re.fullmatch(pattern, code):
            return words.format(*filter(None, found.groups()))
    return ""


def code_meaning(heading: str) -> str:
    """In the words of a heading; blank if it is no known code."""
    code = heading.upper()
    base, _, ending = code.rpartition("_")
    if base and ending in _CHANGES:
        return f"{_looked_up(base, _LEVELS) or base} {_CHANGES[ending]}"
    if level := _looked_up(code, _LEVELS):
        return f"{level} index"
    return _looked_up(code, _RATES)


@dataclass
class Candidate:
    """A series in the making, which its neighbours may still change.

    `economy` is the country that its role is about. `in_percent` is None while only the size of
    the numbers can tell. `credit` is what the table says of its source.
    """

    track: Track
    found: Observations
    credit: tuple[str, ...]
    reading: KindReading
    role: Role = Role.NONE
    sector: str = ""
    economy: str = ""
    in_percent: bool | None = None

    @property
    def name(self) -> str:
        return self.track.label.name

    @cached_property
    def code_words(self) -> str:
        return code_meaning(self.name)

    @cached_property
    def said(self) -> str:
        """All that its heading says."""
        return f"{self.name} {self.track.label.about} {self.track.label.unit} {self.code_words}"

    @property
    def title(self) -> str:
        return " ".join(dict.fromkeys(self.track.contexts))

    @property
    def values(self) -> FloatArray:
        return floats(list(self.found.values.values()))

    @property
    def shows_percent(self) -> bool:
        signs = len(self.found.signed) * 2 > len(self.found.values)
        return signs or says_percent(f"{self.name} {self.track.label.unit}")


def economy_role(heading: str) -> tuple[Role, str]:
    """A role that is no sector's, and the country that the heading puts before or after it."""
    economy, rest = split_economy(heading)
    role = role_of(rest if economy else heading)[0]
    return (Role.NONE, "") if role in (Role.NONE, *SECTOR_ROLES) else (role, economy)


def _role(track: Track) -> tuple[Role, str, str]:
    """The role, the sector and the country."""
    label, contexts = track.label, track.contexts
    role, economy = economy_role(label.name)
    if role is not Role.NONE:
        return role, "", economy
    # Beside an indicator such as inflation, "High income" names a place, and no sector's income.
    role, economy = economy_role(label.about)
    if role is not Role.NONE and not names_a_sector(label.name):
        return role, "", economy
    tries = [(label.name, each) for each in ("", *contexts, " ".join(contexts))]
    tries += [(label.about, ""), (code_meaning(label.name), "")]
    found = (role_of(*each) for each in tries)
    return next(((*each, "") for each in found if each[0] is not Role.NONE), (Role.NONE, "", ""))


def full_name(track: Track) -> str:
    """Under a title about shops, "Prices" are "Retail prices"."""
    name = track.label.name
    if is_measure(name) and (sector := _role(track)[1]):
        return f"{sector} {name if name.isupper() and len(name) < 4 else name.lower()}"
    return name


def candidate_of(track: Track, found: Observations, credit: tuple[str, ...]) -> Candidate:
    """`found` has at least one value."""
    each = Candidate(track, found, credit, KindReading(SeriesKind.PRICE), *_role(track))
    values = each.values
    each.reading = kind_of(
        each.role, each.name, each.said, each.title, values, found.frequency, each.shows_percent
    )
    if each.code_words:
        found.say(f'The code was taken to mean "{each.code_words}".')
        # As published, a rate of 0.05 is in percent too. Fractions would have more decimals.
        if is_quoted(values) and np.ptp(values) > 0:
            each.in_percent = True
    return each
