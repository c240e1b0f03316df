"""The role, sector and country that a series' heading, or else its table's title, gives it."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from propdesk.importing.series.found import Found
from propdesk.portfolio.series import MARKET, SECTOR_ROLES, Role, Series, role_key
from propdesk.text.words import listed

_GROWTH = r"(growth|inflation|change)( rate)?"
_TERM = r"\d+ ?(years?|yrs?|y)"
_BONDS = r"((us|uk) )?(government|govt|treasury|gilt|bund|bond)( bond)?"
_OF_THE_ECONOMY = {
    Role.PRICE_INFLATION: r"inflation( rate)?( consumer prices| cpi)?"
    rf"|((consumer )?prices?|cpi|hicp|rpi) {_GROWTH}",
    Role.WAGE_INFLATION: rf"wages? {_GROWTH}",
    Role.SHORT_RATE: r"short( term)?( interest)? rate|(policy|bank|base|fed(eral)? funds) rate"
    r"|(3 ?(months?|m) )?(t|treasury) ?bill( rate| yield)?"
    rf"|3 ?(months?|m)( interest| {_BONDS})? (rate|yield)",
    Role.LONG_RATE: rf"long( term)?( interest| bond)? (rate|yield)( \w+\d+)?"
    rf"|(10|20|30|ten) ?(years?|yrs?|y)( {_BONDS})? (yield|rate)|{_BONDS}( {_TERM})? yield"
    rf"|{_BONDS} yields? 10( ?(years?|yrs?|y))?",
    Role.GDP_GROWTH: rf"(real )?gdp {_GROWTH}|economic growth",
    Role.HOUSE_PRICE_GROWTH: rf"(house|home) prices? {_GROWTH}",
    Role.OFFICE_SUPPLY_GROWTH: r"office (supply|stock) growth",
    Role.RETAIL_SUPPLY_GROWTH: r"retail (supply|stock) growth",
    Role.SHARE_PRICE: r"(share|stock|equity) (prices?( index)?|index)|s p ?(500|comp\w*)"
    r"|ftse ?(100|all share)|(dow jones )?(total )?stock market index",
    Role.DIVIDEND: r"dividends?( per share)?",
    Role.CORPORATE_YIELD: r"(\w+ s )?(baa|aaa|bbb|corporate)( corporate)?( bond)? (yield|rate)",
}
# The levels whose growth has one of those roles.
_OF_A_LEVEL = {
    Role.PRICE_INFLATION: r"(cpi|cpih|hicp|consumer prices?)( index)?",
    Role.WAGE_INFLATION: r"wages? index|average (weekly |hourly )?earnings",
    Role.GDP_GROWTH: r"real (gdp|gross domestic product)( index)?",
    Role.HOUSE_PRICE_GROWTH: r"(house|home|residential (property|real estate)) prices?( index)?"
    r"|hpi",
}
# In order: a rental value index is not a price, nor an income return an income.
_OF_A_SECTOR = {
    Role.RENTAL_VALUE: r"((estimated |market )?rental values?|erv|(market )?rents?|rental)"
    r"( index| indices| growth)?",
    Role.YIELD: r"((net |gross )?(initial|equivalent|prime|rental) )?yields?"
    r"|cap(itali[sz]ation)? rates?",
    Role.RETURN: r"(total )?returns?",
    Role.PRICE: r"(prices?|capital values?)( index| indices)?"
    r"|(capital|price) returns?|capital growth",
    Role.INCOME: r"(net (operating )?)?income( index)?|noi|passing rent",
}
_SECTORS = {
    "Office": r"offices?",
    "Retail": r"retail|shops?|shopping cent(re|er)s?",
    "Industrial": r"industrials?|factor(y|ies)|warehouses?|logistics",
    "Residential": r"residential|(?<!non )domestic|dwellings?|apartments?",
    "Hotel": r"hotels?",
}
# Words before "yield" or "price" that name no kind of property.
_NO_SECTOR = re.compile(
    rf"\b(real(?! estate)|nominal|log|excess|total$|net|gross|dividend|earnings|income|bonds?|gilt"
    rf"|treasury|consumer|producer|share|stock|oil|gas|gold|close|closing|daily|weekly|monthly"
    r"|household|disposable|(high|low|middle|upper|lower)$"
    rf"|quarterly|annual\w*|average|{_TERM}|\d+ ?months?)\b"
)
# Words that make a series something other than its table's title says.
_OTHER_MEASURE = re.compile(
    r"\b(changes?|growth|stock|supply|vacancy|volumes?|number|count|sales|spread|yoy|rate)\b"
)
_CONSUMER_PRICES = re.compile(r"retail prices index|\brpi\b|retail sales|gross domestic")
_BRACKETS = re.compile(r"[(\[][^)\]]*[)\]]+")

# With this many different roles, a table is about an economy.
ROLES_OF_AN_ECONOMY = 3

# Each name, with the other ways in which a heading may start or end with it.
_NAMES = {
    "UK": "u k|united kingdom|british|sterling",
    "US": "u s|usa|united states",
    "Euro area": "euro ?zone|ecb",
    "Australia": "australian",
    "Austria": "austrian",
    "Belgium": "belgian",
    "Brazil": "brazilian",
    "Canada": "canadian",
    "China": "chinese",
    "Denmark": "danish",
    "Finland": "finnish",
    "France": "french",
    "Germany": "german",
    "Hong Kong": "hk",
    "India": "indian",
    "Ireland": "irish",
    "Italy": "italian",
    "Japan": "japanese",
    "Korea": "south korea|korean",
    "Netherlands": "the netherlands|dutch",
    "New Zealand": "nz",
    "Norway": "norwegian",
    "Poland": "polish",
    "Portugal": "portuguese",
    "Singapore": "singaporean",
    "Spain": "spanish",
    "Sweden": "swedish",
    "Switzerland": "swiss",
}
_ANY = "|".join(f"{name.casefold()}|{others}" for name, others in _NAMES.items())
_NAMED = re.compile(rf"^({_ANY}) | ({_ANY})$")


def spaced(text: str) -> str:
    """A heading's words, however they were joined."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKC", text[:300]))
    return " ".join(re.findall(r"[^\W_]+", text))


def words_of(text: str) -> str:
    return spaced(text).casefold()


@lru_cache(maxsize=1024)
def role_of(heading: str, title: str = "") -> tuple[Role, str]:
    """The role and sector; Role.NONE if the words do not settle both."""
    bare = re.sub(
        r"(?i)[ _,]+(in )?(%|pct|per ?cent)( p\.?a\.?)?$", "", _BRACKETS.sub(" ", heading)
    )
    words = words_of(bare)
    for role, pattern in _OF_THE_ECONOMY.items():
        if re.fullmatch(pattern.replace(" ", " ?").replace("??", "?"), words):
            return role, ""
    if _CONSUMER_PRICES.search(words_of(f"{title} {heading}")):
        return Role.NONE, ""
    return _stated(bare) or _implied(words_of(heading), words_of(title))


def role_of_level(words: str) -> Role:
    found = (role for role, pattern in _OF_A_LEVEL.items() if re.fullmatch(pattern, words))
    return next(found, Role.NONE)


def names_a_sector(heading: str) -> bool:
    return bool(_sectors_in(words_of(heading)))


def is_measure(heading: str) -> bool:
    """Whether it says what is measured and not of what, as "Prices" does."""
    words = words_of(_BRACKETS.sub(" ", heading))
    return any(re.fullmatch(pattern, words) for pattern in _OF_A_SECTOR.values())


def _stated(heading: str) -> tuple[Role, str] | None:
    """As in "Office yield", "OFFICE_YIELD", "officeyield" or "Yield: Office"."""
    if is_measure(heading):
        return None
    heading = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|_", " ", heading).strip()
    glued = "|".join((*_SECTORS.values(), MARKET))
    found = [
        (role, match["sector"])
        for role, measure in _OF_A_SECTOR.items()
        for pattern in (
            r"(?P<sector>.+?)\W+(?:{})",
            rf"(?P<sector>{glued})(?:{{}})",
            r"(?:{})\W+(?P<sector>.+)",
        )
        if (match := re.fullmatch(pattern.format(measure.replace(" ", r"\W*")), heading, re.I))
        and (pattern.startswith("(?P") or _sectors_in(words_of(match["sector"])))
    ]
    if not found:
        return None
    role, sector = min(found, key=lambda each: len(each[1]))
    words = words_of(sector)
    if not words or _NO_SECTOR.search(words) or _OTHER_MEASURE.search(words):
        return Role.NONE, ""
    if re.fullmatch(r"all( propert(y|ies)| sectors)?", words):
        return role, MARKET
    sector = " ".join(sector.split())
    plain = sector.islower() or (sector.isupper() and len(sector) > 3)
    return role, sector.capitalize() if plain else sector


def _sectors_in(words: str) -> list[str]:
    return [name for name, pattern in _SECTORS.items() if re.search(rf"\b({pattern})\b", words)]


def _measures_in(words: str) -> list[Role]:
    words = re.sub(r"rental yield", "yield", words)
    return [role for role, each in _OF_A_SECTOR.items() if re.search(rf"\b({each})\b", words)]


def _implied(heading: str, title: str) -> tuple[Role, str]:
    """The heading names the sector or the measure, or neither, and the title names the rest."""
    measures = _measures_in(heading) or _measures_in(title)
    sectors = _sectors_in(heading) or _sectors_in(title)
    if not sectors and re.fullmatch(r"all( propert(y|ies)| sectors)?", heading):
        sectors = [MARKET]
    unclear = _OTHER_MEASURE.search(heading if _measures_in(heading) else f"{title} {heading}")
    if len(measures) != 1 or len(sectors) != 1 or unclear:
        return Role.NONE, ""
    return measures[0], sectors[0]


def split_economy(heading: str) -> tuple[str, str]:
    """The country that a heading starts or ends with, if any, and its other words."""
    words = words_of(re.sub(r"[(\[][^)\]]*[)\]]", " ", heading))
    found = _NAMED.search(words)
    if not found:
        return "", words
    spelt = found[0].strip()
    name = next(n for n, other in _NAMES.items() if re.fullmatch(f"(?i){n}|{other}", spelt))
    return name, words[: found.start()] + words[found.end() :]


def first_economy(every: Sequence[Found]) -> list[Found]:
    """The series with the economy's roles, of the first country named, if they are several."""
    with_roles = [each for each in every if each.series.role not in (Role.NONE, *SECTOR_ROLES)]
    home = next((each.economy for each in with_roles if each.economy), "")
    by_role: dict[Role, Found] = {}
    for each in with_roles:
        if each.economy in ("", home):
            by_role.setdefault(each.series.role, each)
    return list(by_role.values()) if len(by_role) >= ROLES_OF_AN_ECONOMY else []


def placed(
    kept: Sequence[Series], offered: Sequence[Series], economies: Sequence[str]
) -> tuple[list[Series], list[str]]:
    """The offered series, each limited to its country in `economies`, if it has one there.

    Analyses need roles that hold everywhere, so the first country fills those that are open.
    """
    countries = [
        "" if each.role in (Role.NONE, *SECTOR_ROLES) else economy
        for each, economy in zip(offered, economies, strict=True)
    ]
    home = next(filter(None, countries), "")
    general = [each for each, country in zip(offered, countries, strict=True) if not country]
    taken = {role_key(each) for each in (*kept, *general) if not each.simulated}
    every, at_home, limited = [], [], []
    for each, country in zip(offered, countries, strict=True):
        if country and (country != home or role_key(each) in taken):
            every.append(each.replace(country=country))
            limited.append(country)
        else:
            every.append(each)
            at_home += [f'"{each.name}"'] * bool(country)
    if not limited:
        return every, []
    text = f"The roles of series about {listed(list(dict.fromkeys(limited)))} hold only there."
    if at_home:
        text += f" Those of {listed(at_home, 3)} hold everywhere else, as {home} comes first."
    return every, [text]
