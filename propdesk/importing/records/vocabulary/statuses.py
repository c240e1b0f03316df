"""Whether a unit is let, in a status column, in place of a tenant or over a section."""

import re
from collections.abc import Iterable
from enum import Enum
from functools import lru_cache

from propdesk.text.words import having_words, plain_words


class Status(Enum):
    CURRENT = "current"
    VACANT = "vacant"
    FUTURE = "future"
    FORMER = "former"


_EMPTY = (
    r"vacant|vacante?s|vacante|vacancy|vacancies|void|empty|unlet|unleased|unoccupied|available|"
    r"not (let|leased|rented|occupied)|to (be )?let|to be leased|under offer|"
    r"leer|leerstand|leerstehend|leerstande|"
    r"unvermietet|nicht vermietet|leeg|leegstand|leegstaand|onverhuurd|niet verhuurd|libre|vide|"
    r"vacance|inoccupe|non loue|disponible"
)
# Shown to visitors, used by staff or out of repair: a unit with no rent, as a vacant one is.
_OFF_MARKET = (
    r"model|down|admin|offline|off line|non ?rev(enue)?|musterwohnung|eigennutzung|sanierung|"
    r"modelwoning|renovatie|eigen gebruik|temoin|(en )?travaux"
)
_WORDS = {
    # In this order: "Vacant-Leased" is empty today, and "Notice-Unrented" is still let.
    Status.CURRENT: r"current|notice|ntv|occupied|evict\w*|gekundigt|opgezegd|preavis|conge|"
    r"holdover|holding over|mtm|month to month",
    Status.VACANT: rf"{_EMPTY}|{_OFF_MARKET}|vac|frei|vrij|unrented",
    Status.FUTURE: r"future|applicants?|pending|pre ?leased|new leases?|upcoming|approved|"
    r"agreement for lease|afl|wait ?list\w*|prospect\w*|(zu)?kunftige?r?|vorvermietet|bewerber|"
    r"interessent\w*|toekomstige?|kandidaat|aanstaande?|future?s?|candidats?|a venir",
    Status.FORMER: r"former|past|expired|terminated|surrendered|ended|"
    r"moved out|cancell?ed|denied|ehemalige?r?|ausgezogen|beendet|"
    r"voormalige?|beeindigd|anciens?|sorti",
}
_LET = (
    r"let|leased|rented|active|in place|renewal|renewed|"
    r"occ|employee|vermietet|aktiv|belegt|verhuurd|lopend|actief|loue|occupe|en cours"
)
_AROUND = (
    r"spec|units?|suites?|spaces?|area|shop|office|retail|flat|apartment|residents?|tenants?|leases?|"
    r"ready|not|rented|unrented|leased|possession|and|mieter|flachen?|einheiten|wohnung(en)?|"
    r"huurders?|locataires?|lots?|local|locaux|logement|appartement|details?|\d+\w?"
)
_LETTERS = {"c": Status.CURRENT, "o": Status.CURRENT, "v": Status.VACANT, "f": Status.FUTURE}
_IN_STATUS = [
    (status, re.compile(rf"\b({words})\b"))
    for status, words in (*_WORDS.items(), (Status.CURRENT, _LET))
]
# "Model Railway Ltd" and "Void Records" are tenants, so here no other word may stand.
_NO_TENANT = re.compile(
    rf"(({_AROUND}) )*({_EMPTY}|{_OFF_MARKET})( ({_EMPTY}|{_OFF_MARKET}|{_AROUND}))*|"
    r"(vacant|unoccupied|unlet|leerstand|leegstand) .*|no tenant"
)
_NO_TENANT_STEMS = re.compile(
    rf"{_EMPTY}|{_OFF_MARKET}|\b(no[nt]?|nicht|niet|let|leased|offer|off|eigen)\b"
)
_ANY = "|".join((*_WORDS.values(), _LET, _AROUND))
_SECTION = re.compile(rf"({_ANY})( ({_ANY}))*")


@lru_cache(maxsize=1024)
def stated_status(text: str) -> Status | None:
    """What a cell of a status column says."""
    words = plain_words(text)
    if re.search(r"\b(pending|future) renewal|\brenewal pending", words):
        return Status.FUTURE
    if words in _LETTERS:
        return _LETTERS[words]
    if re.search(r"\bnot occupied\b", words):
        return Status.VACANT
    return next((status for status, pattern in _IN_STATUS if pattern.search(words)), None)


def means_no_tenant(name: str) -> bool:
    return len(name) < 80 and bool(_NO_TENANT.fullmatch(plain_words(name)))


def without_tenant(names: Iterable[object]) -> set[str]:
    return set(filter(means_no_tenant, having_words(names, _NO_TENANT_STEMS)))


def section_status(text: str) -> Status | None:
    """What a heading such as "Future Residents/Applicants" says of the rows below it."""
    words = plain_words(text)
    is_section = 2 < len(words) < 60 and _SECTION.fullmatch(words)
    return stated_status(text) if is_section else None
