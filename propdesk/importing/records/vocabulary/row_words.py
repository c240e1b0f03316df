"""The words that tell a row's kind: titles, totals, sections, and whether a unit is let."""

import re
from collections.abc import Iterable
from enum import Enum
from functools import lru_cache

from propdesk.text.words import having_words, plain_words

_TOTAL = (
    r"(?:(?:grand|sub|portfolio|property|overall) ?)?(?:totals?|totaal|totale|totaux)|sum|"
    r"sous total|gesamt(?:summe|ergebnis)?|(?:zwischen|end)?summen?|insgesamt|ergebnis|итого|合计|"
    r"合計"
)
_OF_ALL = (
    r"portfolio|general|rents?|loans|debt|all|properties|units?|charges?|averages?|avg|wtd|"
    r"weighted|wa|and|or|report|page|lease|resident|tenant|sf|sqft|area|pool|\d+"
)
TOTAL = re.compile(rf"(?:^|\b)(?:{_TOTAL})(?:\b|$)")
TOTAL_AT_EDGE = re.compile(
    rf"^\W*(?:sub-|sous-)?(?:{_TOTAL})\b|\b(?:sub-)?(?:{_TOTAL})\W*$", re.IGNORECASE
)
BARE_TOTAL = re.compile(rf"(?:(?:{_OF_ALL}) )*(?:{_TOTAL})(?: (?:{_OF_ALL}|{_TOTAL}))*")
# "Total Fitness" fits too, so the row's other cells must decide.
NAMED_TOTAL = re.compile(rf"(?:{_TOTAL})\b.*|.*\b(?:{_TOTAL})(?: for\b.*)?")
COLLECTIVE = re.compile(r"(all|overall|whole|combined|alle)\b.*|(the )?(portfolio|fund)")
COUNT = re.compile(
    r"(?:^|\b)(\d+) (?:(units?|einheiten|eenheden|lots|loans?)|leases?|tenants?|properties|mieter)$"
)
# Figures about the rows that are no sums of them.
STATISTIC = re.compile(
    r"(weighted |wtd |wa )?(averages?|avg|mean|median|min(imum)?|max(imum)?|wault|walt|wale|"
    r"durchschnitt\w*|mittelwert|gemiddeld\w*|moyenne|(physical |economic )?occupancy( rate)?|"
    r"vacancy rate|leerstandsquote|gross rent|psf|per (unit|sf|sq ft)|percent)"
    r"( (rent|per|unit|sf|sq|ft|sqft|size|area|to|break|expiry|market|incl|addl|gla|by))*|"
    r"((occupied|leased|unoccupied|vacant) )+(area|sq ?ft|sf|gla)|(davon|of which|waarvan) .*|"
    r"less (head|ground) rents?|(less )?unamorti[sz]ed .*|net (operating )?income|total .* net|"
    r"vacancy (allowance|loss)|(effective gross|gross potential|potential gross) (income|rent)"
)
SUMMARY = re.compile(
    r"\b(summary|summaries|recap\w*|unit mix|breakdown|statistics|analysis|zusammenfassung|"
    r"samenvatting|synthese)\b|^(foot)?notes?$|^totals? by\b"
)
OPTION = re.compile(r"(\d\w\w |renewal |extension )?option( period| term| years?)?( \d+)*")
STEPS = re.compile(r"rent (steps|schedule|escalations)|future rent( increases)?")
GROUND_RENT = re.compile(r"\b(head|ground) rent|erbbauzins", re.IGNORECASE)
FOOTNOTE = re.compile(
    r"[*#©(†]|\d\) |(notes?|source|page|seite|pagina|printed|generated|exported|prepared|run|"
    r"end of|confidential|disclaimer|erstellt|quelle|hinweis|\d+ rows)\b"
)

# What a title calls the report, as against the property.
REPORT = re.compile(
    r"\b(?:(?:commercial|residential|monthly|detailed|current|certified|standard) )*"
    r"(?:rent ?roll|tenancy schedule|tenant (?:list|roster|schedule)|lease (?:schedule|list)|"
    r"schedule of (?:tenancies|leases)|mieterliste|mieterspiegel|mietaufstellung|mietübersicht|"
    r"zinsliste|huurlijst|huuroverzicht|[ée]tat locatif)"
    r"(?: (?:with lease charges|details?|report|summary|ii?|analysis|itemized|export))*\b",
    re.IGNORECASE,
)
PROPERTY_LABEL = re.compile(
    r"(?:propert(?:y|ies)|building|bldg|asset|community|site|objekt|immobilie|liegenschaft|"
    r"complex|pand|object|immeuble)(?: (?:name|naam|id))?\s*[:=]\s*",
    re.IGNORECASE,
)
OTHER_LABEL = re.compile(
    r"(?:(?:unit |lease |space )?type|floor ?plan|floor|use|category|sector|nutzung(?:sart)?)"
    r"\s*[:=]\s*",
    re.IGNORECASE,
)
AS_AT = re.compile(
    r"\b(?:as[ -](?:at|of)|(?:valuation|report) date|cut-?off date|stand|stichtag|peildatum|per|"
    r"at|au|zum)\b",
    re.IGNORECASE,
)
NO_NAME = re.compile(
    r"(sheet|table|tabelle|blad|feuil|page|seite|report|data|export|list|all|alle|various|"
    r"property|locataires|mieter|huurders|portfolio|active|(unit |lease )?details?|input|"
    r"leases|tenants|units|rents?|rr|title|draft|q\d|fy|current)"
    r" ?\d*( properties)?|(amounts?|all (amounts|figures|values)|figures|in|values|parameters?|"
    r"sorted|filters?|onesite|yardi|database|month|period|user|for selected|including|"
    r"excluding)\b.*"
)
# Parts of one property, which head its rows as the names of properties would.
PART_OF_PROPERTY = re.compile(
    r"((offices?|retail|residential|commercial|industrial|warehouse|storage|parking|garages?|"
    r"apartments?|flats?|shops?|anchors?|majors?|specialt(y|ies)|in ?line|pads?|kiosks?|other|"
    r"tenants?|units?|spaces?|leases|and|ground|lower|upper|first|second|third|fourth|fifth|"
    r"basement|mezzanine|floors?|level|studios?|one|two|three|bed(room)?s?|br|bath|ba|\d+(st|nd|"
    r"rd|th|br|x\d)?|wohnen|wohnungen|gewerbe|buro|lager|einzelhandel|stellplatze|garagen|"
    r"erdgeschoss|obergeschoss|eg|og|ug|dg|winkels?|kantoor|kantoren|woningen|parkeren|begane "
    r"grond|verdieping|bureaux|commerces?|logements?|etage|rdc)\b ?)+"
)
ADDED_SPACE = re.compile(r"((add|addl|add l|additional|expansion) space|zusatzflache)\b.*")
OF_AREA = re.compile(r"\b(psf|psm|sf|sq ?ft|per)\b")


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
_LET = (
    r"let|leased|rented|active|in place|renewal|renewed|"
    r"occ|employee|vermietet|aktiv|belegt|verhuurd|lopend|actief|loue|occupe|en cours"
)
_AROUND = (
    r"spec|units?|suites?|spaces?|area|shop|office|retail|flat|apartment|residents?|tenants?|leases?|"
    r"ready|not|rented|unrented|leased|possession|and|mieter|flachen?|einheiten|wohnung(en)?|"
    r"huurders?|locataires?|lots?|local|locaux|logement|appartement|details?|\d+\w?"
)
# "Model Railway Ltd" and "Void Records" are tenants, so here no other word may stand.
_NO_TENANT = re.compile(
    rf"(({_AROUND}) )*({_EMPTY}|{_OFF_MARKET})( ({_EMPTY}|{_OFF_MARKET}|{_AROUND}))*|"
    r"(vacant|unoccupied|unlet|leerstand|leegstand) .*|no tenant"
)
_NO_TENANT_STEMS = re.compile(
    rf"{_EMPTY}|{_OFF_MARKET}|\b(no[nt]?|nicht|niet|let|leased|offer|off|eigen)\b"
)


class Status(Enum):
    CURRENT = "current"
    VACANT = "vacant"
    FUTURE = "future"
    FORMER = "former"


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
_LETTERS = {"c": Status.CURRENT, "o": Status.CURRENT, "v": Status.VACANT, "f": Status.FUTURE}
_IN_STATUS = [
    (status, re.compile(rf"\b({words})\b"))
    for status, words in (*_WORDS.items(), (Status.CURRENT, _LET))
]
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
