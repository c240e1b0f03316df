"""The country that a series of the economy is about, and which country stands for the whole."""

import re
from collections.abc import Sequence

from propdesk.importing.series.found import Found
from propdesk.importing.series.roles import words_of
from propdesk.portfolio.formats import listed
from propdesk.portfolio.series import SECTOR_ROLES, Role, Series, role_key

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
