"""The headings of loan tapes, liabilities and other assets, and the words for kinds of loan."""

from propdesk.importing.records.vocabulary import Names, rent_roll_headings

_BALANCE = r"\b(balance|bal|upb|principal amount|outstanding|saldo|restschuld|encours|schuldrest)\b"
_NO_BALANCE = (
    r"\b(maturity|balloon|ard|reserves?|escrows?|advances?|per|percent|pct|of (initial |total )?"
    r"pool|ltv|date of|interest|undrawn|whole|companion|pari|subordinate|mezz\w*|total debt|"
    r"senior|junior|non trust|prior|previous|fees?|loss|defeased|rate|yield|ratio)\b"
)
_ORIGINAL = r"\b(orig\w*|initial|acquisition|at (issuance|securiti\w+|closing)|ursprung\w*)\b"
_LEFT = r"\b(remaining|rem|remain|left|rest\w*)\b"
_AMORTISATION = r"\bamort\w*|\bam (term|period)\b"
_INTEREST_ONLY = r"\b(interest ?only|i ?o)\b|tilgungsfrei|aflossingsvrij"
_YEARLY_PART = r"amorti\w+ (p a|per annum|per year)|annual amorti"
_NO_TERM = r"\b(type|date|amount|payment amount|flag|indicator|negative|debt service|dscr|end)\b"

OF_LOAN = {
    "name": Names(
        "loan name, facility, facility name, mortgage, darlehen",
        loose="loan id, loan id number, "
        "loan number, loan no, loan ref, mortgage loan number, facility id, "
        "darlehensnummer, darlehen nr, darlehens nr, kontonummer, leningnummer, lening, prêt, "
        "asset number, servicer loan number, prospectus loan id, control number, note number, "
        "lnno, kredit, kreditnummer, name, lender, darlehensgeber, bank, id",
    ),
    "secured_on": Names(
        "secured on, security, collateral, properties, " + rent_roll_headings.PROPERTY.close,
        (
            *rent_roll_headings.PROPERTY.like,
            r"\bproperty name$",
            r"^(secured (by|against)|beleihungsobj)",
        ),
        "property id, property code, property ref, asset id, building id, location, site, address, "
        "property address, project, object",
    ),
    "balance": Names(
        "current balance, outstanding, outstanding balance, principal outstanding, notional, "
        "restschuld, closing balance, ending balance, current upb | loan balance, upb, drawn, "
        "amount drawn, drawn amount, capital restant dû",
        (
            rf"\b(end|ending|closing)\b.*{_BALANCE}|{_BALANCE}.*\b(end|ending|closing)\b",
            rf"^(?!.*\b(beg\w*|opening|start)\b).*\b(current|unpaid|outstanding)\b.*{_BALANCE}",
            r"\bcut ?off\b.*\b(balance|bal|loan amount|upb|principal)\b",
            rf"^(?!.*\b(beg\w*|opening|start)\b).*({_BALANCE}|\bdrawn\b|\bvaluta\b)",
            rf"{_BALANCE}|^stand\b",
        ),
        "principal, amount, loan amount, debt",
        unlike=rf"{_NO_BALANCE}|{_ORIGINAL}",
    ),
    "rate": Names(
        "interest rate, loan rate, fixed rate, coupon, contract rate, zinssatz"
        "| note rate, mortgage rate, current note rate, current rate, all-in rate, sollzins, "
        "sollzinssatz, nominalzins, rente, rentepercentage, taux",
        (
            r"\b(current|report period)\b.*\b(note|interest|mortgage) rate\b",
            r"^(?!.*\borig).*\b(note|interest|mortgage|gross|all ?in|stated|coupon) rate\b",
            r"\b(note|interest|mortgage) rate\b|\bcoupon\b|zins(satz)?\b|\btaux\b",
        ),
        "interest, gross rate, int rate, rate int, effective rate",
        hint=r"\brate\b",
        unlike=r"\b(net|next|fees?|strip|admin\w*|servic\w+|pass ?through|type|cap|floor|max\w*|"
        r"min\w*|modified|index|default|date|market|swap|mezz\w*|subordinate|whole|revised|method|"
        r"spread|margin|occupancy|effektiv\w*)\b",
    ),
    "maturity": Names(
        "maturity date, matures, due date, fälligkeit, zinsbindung bis, zinsbindungsende"
        "| endfälligkeit, laufzeitende, laufzeit bis, einddatum, "
        "échéance, repayment date",
        (
            r"^(current |scheduled |stated |loan )+maturity( date)?$|"
            r"^maturity (date )?(or )?(ard|antic)",
            r"^(?!.*\b(orig\w*|extended|ext)\b).*\bmatur\w+",
            r"\bmatur\w+|\bmty\b|\b(loan|facility) (end|expir\w+)|\btermination date\b",
            r"zinsbindung|zinsfest",
        ),
        "due, end date, expiry, expiry date",
        unlike=r"\b(balance|ltv|term|amount|months|years|yield|swap|hedge|cap|lease|tenant)\b",
    ),
    "amortisation_years": Names(
        "remaining amortisation, remaining amortization, amortisation left, amortization left"
        "| amortization, amortisation period, amortization period, amort",
        (rf"{_LEFT}.*({_AMORTISATION})|({_AMORTISATION}).*{_LEFT}", _AMORTISATION),
        "repayment, repayment type, repayment profile",
        unlike=_NO_TERM,
    ),
    "payments_per_year": Names(
        "payment frequency, frequency, payments a year, interest frequency, zahlweise"
    ),
    "market_rate": Names("market interest rate, current market rate"),
    "share": Names("share"),
    "type": Names(
        "rate type, interest type, fixed or floating | loan type",
        (r"\b(rate|interest|coupon) (type|basis)\b|\bfixed (or )?(float|variable)|zinsart",),
        unlike=r"\b(prop\w*|asset|accrual|amort\w*|payment|prepay\w*|lockbox|ownership)\b",
    ),
    "interest_only_years": Names(
        "interest only period, io period",
        (rf"{_LEFT}.*({_INTEREST_ONLY})|({_INTEREST_ONLY}).*{_LEFT}", _INTEREST_ONLY),
        unlike=rf"{_NO_TERM}|\b(payment|y n|bis|until)\b",
    ),
    "base_rate": Names("reference rate, index rate", (r"^current index rate$",)),
    "margin": Names("spread", (r"^(gross |loan |arm |credit |interest )?(margin|marge)\b",)),
    "rate_cap": Names("cap"),
    "rate_floor": Names("floor"),
    "prepayment_penalty": Names("prepayment fee, penalty"),
    "day_count": Names(
        "day count basis, day count convention, zinsmethode | accrual type, accrual basis, accrual "
        "method, interest accrual method, interest accrual basis, interest calculation, interest "
        "basis",
        (r"\bday ?count\b|\baccrual (type|basis|method)\b|\binterest calc",),
    ),
    "compounding": Names("compounding frequency, compounding per year, compounded"),
    "yield_maintenance": Names("reinvestment rate, ym rate, yield maintenance rate"),
    "penalty_by_year": Names("penalty schedule, prepayment schedule, step down, step-down penalty"),
    "min_debt_yield": Names("debt yield covenant, min debt yield"),
    "max_ltv": Names("ltv covenant, max ltv"),
    "min_interest_cover": Names("icr covenant, min icr, minimum icr, minimum interest cover"),
    "min_debt_cover": Names("dscr covenant, min dscr, minimum dscr"),
}

# Columns that no record keeps, but that say how to read the others.
CLUES = {
    "original_balance": Names(
        like=(
            rf"{_ORIGINAL}.*\b(balance|bal|upb|amount|principal)\b|"
            rf"\b(balance|upb|amount)\b.*{_ORIGINAL}",
            r"(darlehens|ursprungs)(betrag|summe)|nominal(betrag)?\b|hoofdsom",
        ),
        unlike=_NO_BALANCE,
    ),
    "seasoning": Names(like=(r"\bseasoning\b|\bloan age\b|^age\b",)),
    "first_payment": Names(
        like=(r"\b(first|1st) (loan |p i )?(payment|pay|pmt|due)\b|^erste rate",)
    ),
    "loan_start": Names(
        like=(
            r"\b(origination|note|funding|drawdown|closing|start|issue|orig) date\b|^originat\w+$",
            r"auszahlung|valutierung|ingangsdatum|^start$",
        ),
        unlike=r"\b(amort\w*|foreclos\w+|financial|extension|lease|swap|io)\b",
    ),
    "original_term": Names(
        like=(rf"{_ORIGINAL}.*\bterm\b|\bterm\b.*{_ORIGINAL}", r"^(loan )?(term|laufzeit|tenor)\b"),
        unlike=rf"{_AMORTISATION}|{_INTEREST_ONLY}|{_LEFT}|\b(lock\w*|prepay\w*|lease)\b",
    ),
    "remaining_term": Names(
        like=(rf"{_LEFT}.*\bterm\b|\bterm\b.*{_LEFT}|restlaufzeit|\b(months|years) to maturity",),
        unlike=rf"{_AMORTISATION}|{_INTEREST_ONLY}|\b(lock\w*|prepay\w*|lease)\b",
    ),
    "interest_only_end": Names(like=(rf"({_INTEREST_ONLY}).*\b(end|expir\w+|until|bis)\b",)),
    "instalment": Names(
        like=(
            r"\bp (and )?i\b|\bprincipal (and )?interest\b|annuitat|annuiteit|"
            r"^rate (mtl|monatl)|monatsrate",
            r"\b(debt service|payment|instal+ment)\b",
        ),
        unlike=rf"{_INTEREST_ONLY}|\b(date|first|next|last|advances?|modified|status|frequency|"
        r"type|day|cover\w*|dscr|ratio|reserve|balloon|future|preceding|recent|whole|total debt|"
        r"mezz\w*|subordinate|companion|per year|interest payment|principal payment)\b",
    ),
    "principal_paid": Names(
        like=(
            r"\bscheduled principal( amount| payment)?$|^principal (payment|repayment)\b",
            _YEARLY_PART,
        )
    ),
    "repayment_rate": Names(
        like=(
            r"tilgung(ssatz)?\b|\b(repayment|amorti\w+) rate\b",
            _YEARLY_PART,
            r"^amorti\w+( percent)?$",
        )
    ),
    "as_at": rent_roll_headings.AS_AT,
    "loan_status": Names(like=(r"\bstatus\b",), unlike=r"\b(lockbox|defeas\w+|payment)\b"),
    "other_maturity": Names(),
    "row_type": Names(like=(r"\bloan (or )?prop\w*( flag)?$|\bproperty flag\b|\brecord type\b",)),
    "sequence": Names(loose="sequence, seq, no, id, control no, annex id, loan no"),
}

ORIGINAL, LEFT = _ORIGINAL, _LEFT
FLOATING = (
    r"\b(float(ing)?|variab(le|el)|adjustable|arm|sofr|sonia|saron|euribor|libor|bbsw|stibor)\b"
)
FIXED = r"\b(fixed|fix|fest\w*|vaste?|fixe)\b"
# A rate that is written as "SONIA + 2.25%".
OVER_INDEX = r"(?i)[\w -]*(?:[a-z]|bor|sofr) ?\+ ?([\d.,]+ ?(?:%|bps?)?)"
REPAID = r"paid ?(off|in full)|repaid|prepaid|liquidated|redeemed|getilgt|abgelost|afgelost"
ROLL_UP = r"\b(roll ?up|various)\b"
NO_PROPERTY = ("portfolio", "none", "unsecured", "corporate", "n/a", "-")

OF_LIABILITY = {
    "date": Names("payment date, due date, due, datum"),
    "amount": Names("payment, benefits, cash flow, liability, betrag"),
    "indexed": Names("index linked, inflation linked, cpi"),
    "name": Names("name"),
}
OF_ASSET = {
    "name": Names("name, holding, security"),
    "type": Names("asset type, class, asset class"),
    "amount": Names("face, nominal, face value", loose="value, market value"),
    "maturity": Names("maturity date"),
    "market_rate": Names("ytm, yield to maturity, market rate"),
}
