"""What a charge code is for. Each landlord makes up its own, so they are known by their stems."""

import re
from enum import StrEnum
from functools import lru_cache

from propdesk.text.words import plain_words


class Charge(StrEnum):
    RENT = "rent"
    OTHER = "other"
    RECOVERY = "recovery"
    CONCESSION = "concession"
    IGNORE = "ignore"


# In this order, since "pet rent" and "rent concession" are no rent.
_STEMS = {
    Charge.CONCESSION: r"conc|\bcon(rent|emp|r|s)?\b|abate|abt\b|\bfree?\b|free ?rent|disc(ount)?|"
    r"credit|incentive|\bempl|special|allowance|minderung|nachlass|korting|franchise|remise",
    Charge.IGNORE: r"deposit|\b(sec)?dep\b|loss|gain|\blto[lr]|\b[lg]tl\b|\bvac\b|vacancy|"
    r"\bmodel\b|sales ?ta?x|rent(al)? ?tax|\bvat\b|\bgst\b|\bust\b|mwst|umsatzsteuer|\bbtw\b|"
    r"\btva\b|kaution|prepaid|\bnsf\b|\blate",
    Charge.RECOVERY: r"\bcam|\bnnn\b|recov|reimb|rubs|\bopex|\bope\b|operating exp|\bret\b|"
    r"tax(es)?\b|\bptx\b|\bretx|\bins\b|(prop\w* |bldg )insurance|^insurance$|\butil|water|"
    r"sewer|\belec|\bgas\b|"
    r"service ?charge|outgoings|nebenkosten|betriebskosten|heizkosten|\b[nbh]k\b|akonto|"
    r"servicekosten|stookkosten|provisions?\b|charges locatives",
    Charge.OTHER: r"park|\bpr?kg?\b|garage|\bgar\b|carport|\bpets?\b|pet ?(rent|fee)|animal|"
    r"\bstor|\bstg\b|trash|refuse|garbage|waste|valet|pest|amen|cable|internet|wifi|\btech|"
    r"laundry|wash|\bw ?d\b|\bmto?m|month to month|short term|\bsign|antenna|\bmisc|other|fees?\b|"
    r"admin|package|locker|furn|liab|renters? ins|insur|stellpl|tiefgarage|sonstige|overige",
    Charge.RENT: r"rent|\br?rnt|\bbase|\bbrn?t?\b|\bmin\b|\bhap\b|subsid|sec(tion)? ?8|\bs8\b|"
    r"voucher|vchr|\bhud|housing|miete|mietzins|huur|loyer",
}
_PATTERNS = {charge: re.compile(stems) for charge, stems in _STEMS.items()}
# A column of this name holds money. Under "Parking" alone there may be a count of spaces.
CHARGE_HEADING = (
    r"(fees?|rent|income|charges?|miete|kosten|huur|recovery|recoveries|reimbursements?|"
    r"concessions?|subsidy|vorauszahlung\w*|akonto)\b|\b(cam|nnn|rubs|hap|[nbh]k)\b"
)
NO_CHARGE_HEADING = (
    r"\b(total|recurring|late|date|type|code|free|market|loss|share|percent|cap|stop|year|"
    r"letting|legal|management|gesamt\w*)\b"
)


@lru_cache(maxsize=1024)
def charge_named(code: str) -> Charge | None:
    words = plain_words(code)
    return next((charge for charge, stems in _PATTERNS.items() if stems.search(words)), None)
