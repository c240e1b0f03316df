"""The words of the rows that are not data: titles, totals, sections, summaries and footnotes."""

import re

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
