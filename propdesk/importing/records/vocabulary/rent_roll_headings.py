"""The headings of rent rolls, in English, German, Dutch and French."""

from propdesk.importing.records.vocabulary import Names

_NUMBER = r"(id|no|nr|num|number|nummer|code|ref|reference)"
_BUILDING = (
    r"(property|prop|building|bldg|asset|objekt|immobilie|liegenschaft|gebaude|complex|pand|"
    r"object|immeuble|actif)"
)
_RENT = r"(\brent(al)?s?\b|miet(e|en|zins|ertrag|einnahmen?)\b|huur(prijs|som)?\b|\bloyers?\b)"
_MARKET = r"\b(market|mkt|markt\w*|marche|erv|vlm|asking|pro ?forma|ziel\w*|potential)\b"
_FUTURE = (
    r"\b(future|next|new|proposed|projected|renewal|steps?|bumps?|increases?|escalations?|incr?|"
    r"staffel\w*|\w*erhohung|neue?|nieuwe)\b"
)
_NO_RENT = (
    r"\b(free|deposits?|arrears?|owed|past|late|balance|paid|received|collected|reviews?|date|day|"
    r"start|end|type|frequency|basis|growth|loss|variance|diff\w*|change|prior|previous|last|"
    r"original|initial|ground|head|turnover|percent\w*|overage|concessions?|abate\w*|pet|parking|"
    r"garage\w*|storage|other|cover|guarantee|top ?up|share|ratio|of total|prepaid|vat|tax|"
    r"stellpl\w*|\w*frei\w*|kaution|minderung|anteil|letzte\w*|vrij\w*|btw|franchise|depot|"
    r"(19|20)\d\d|(year|yr) ?([2-9]|\d\d))\b"
)
_CHARGED = r"(charge|rent (period|step|schedule)|rental rates?)"
_OTHER_DATE = (
    r"\b(options?|breaks?|notice|reviews?|free|insurance|guarantee|loc|epc|charges?|steps?|"
    r"increases?|prior|previous|last|abate\w*|concession|head|ground|leasehold|loan|\w*frei\w*|"
    r"\w*option\w*|optie\w*|kundig\w*|opzeg\w*|index\w*)\b"
)

PROPERTY = Names(
    "property name, asset name, objektname, objektbezeichnung, immobilie bezeichnung, "
    "bezeichnung we, community name, complexnaam, nom immeuble"
    "| building name, asset, objekt, immobilie, liegenschaft, immeuble, pand, actif | building",
    (rf"^{_BUILDING}\w? ?(name|naam|bezeichnung|description|title)$", r"^nom (de l |du )?immeuble"),
    "community, complex, estate, scheme, centre, center, shopping center, site name, "
    "property address, site, location, property id, property code, property ref, asset id, "
    "building id, bldg id, objekt nr, objektnummer, wirtschaftseinheit, gebäude, address, "
    "objektadresse, adresse, anschrift, adres, project, object, facility, name",
)

AS_AT = Names(
    loose="as of, as of date, as at date, report date, reporting date, reporting period, reporting "
    "period date, distribution date, snapshot date, rent roll date, period, month, quarter, "
    "stichtag, peildatum"
)

OF_PROPERTY = {
    "name": PROPERTY,
    "sector": Names(
        "asset class, segment, sektor, secteur",
        loose="property type, asset type, use, use type, nutzungsart, nutzung, objektart, usage, "
        "gebruik, type",
        unlike=r"\b(unit|lease|room|charge|rent|tenant)\b",
    ),
    "country": Names("land, pays"),
    "method": Names("valuation method, methode"),
    "yield_": Names(
        "cap rate, capitalisation rate, capitalization rate, equivalent yield, all risks yield, "
        "ary, net equivalent yield, rendite, rendement",
        hint=r"\byield\b|\bcap rate\b|\bniy\b",
        unlike=r"\b(exit|terminal|debt|beta|shift)\b",
    ),
    "value": Names(
        "market value, capital value, valuation, fair value, appraised value, property value, "
        "verkehrswert, marktwert, marktwaarde, valeur vénale"
    ),
    "operating_costs": Names(
        "opex, operating expenses, operating cost, non-recoverable costs, irrecoverable costs, "
        "outgoings | non-recoverables, irrecoverables, exploitatiekosten, bewirtschaftungskosten",
        (
            r"\b(non ?|ir|un)recoverable|nicht ?umlage|non recuperables?",
            r"\b(opex|operating (costs?|expenses?))\b",
            r"\b(expense|costs?) ratio\b|\b(costs?|expenses) (as )?(share |percent )?of rent\b",
        ),
        "costs, expenses",
        unlike=r"\b(recover(y|ies|ed)|reimburse\w*|stop|base year|estimate)\b",
    ),
    "share": Names("ownership, ownership share, stake, owned"),
    "discount_rate": Names("required return, target return"),
    "growth": Names("rental growth, rent growth, growth rate, erv growth, market rent growth"),
    "value_down": Names("value rates down"),
    "value_up": Names("value rates up"),
    "shift": Names("rate shift, yield shift"),
    "timing": Names("timing, yield basis"),
    "purchasers_costs": Names("purchase costs, purchaser costs, acquisition costs, buyer's costs"),
    "inflation": Names("inflation rate"),
    "exit_yield": Names("exit cap rate, exit cap, terminal yield, terminal cap rate"),
    "holding_period": Names("hold period"),
    "units": Names(
        "number of units, no of units, unit count, no units, total units",
        loose="count, anzahl, aantal",
    ),
    "sell": Names("for sale"),
    "other_income": Names(
        "sundry income, ancillary income",
        loose="other charges, other charges/credits, misc income, miscellaneous income, "
        "sonstige erträge, sonstige einnahmen, overige inkomsten",
    ),
    "ground_rent": Names("head rent, erbbauzins, erfpacht"),
    "recoverable_costs": Names(
        "recoverable expenses, service charge",
        loose="cost recovery, recoveries, expense recoveries, reimbursements",
    ),
    "capital_spending": Names("capex, capital expenditure"),
    "income_loss": Names(
        "vacancy and credit loss, vacancy and collection loss, vacancy allowance, general vacancy, "
        "bad debt allowance, mietausfallwagnis"
    ),
    "leasehold_end": Names(
        "leasehold expiry, head lease expiry, head lease end, ground lease expiry, ground lease "
        "expiration, ground lease end, erbbaurecht bis, einde erfpacht"
    ),
    "exit_basis": Names("exit method, terminal value basis"),
    "costs_shared_by": Names("cost apportionment, apportionment basis"),
    "sale_costs": Names("selling costs, disposal costs"),
}

OF_LEASE = {
    "unit": Names(
        "unit name, unit number, unit no, unit id, unit ref, suite, demise, einheit"
        "| suite id, suit id, suite no, suite number, bldg/unit, apt, apt no, apartment, "
        "mieteinheit, "
        "mietobjekt, wohnung, whg, eenheid, verhuureenheid, vhe, lot",
        (
            rf"^(unit|suite|ste|apt|apartment|space|flat|shop|\w*einheit\w*|wohnungs?|whg|we|me|ve|"
            rf"eenheids?|vhe|lot) ?{_NUMBER}$",
            rf"^({_NUMBER}|n) (de |du )?(lot|local)$",
            r"^(unit|suite|demise|floor) (unit|suite|floor|address|description|demise)$",
        ),
        "space, premises, accommodation, flat, shop, ste, top, we, me, local, units, lease, "
        "lease id, lease number, lease no, lease ref, lage, sub unit, ve, objekt",
    ),
    "tenant": Names(
        "tenant name, lessee, occupier, occupant, mieter, locataire, huurder"
        "| occupant name, resident name, resident, residents, tenants, leaseholder, "
        "mietername, preneur",
        (
            r"^(current |main |primary )?(tenant|resident|lessee|occupant|occupier|customer|lease)"
            r"s? (legal |full |trading |company )?(name|names|dba)\b",
            r"^(name|naam|nom) (of |des |du |van )?(tenant|lessee|mieter|huurder|locataire)s?\b",
            r"^(mieter|huurders?|tenant) ?(name|naam|in|innen|trading as|dba)$",
        ),
        "name, customer, company, firmenname, firma, vertragspartner, nutzer, trading name, "
        "dba, enseigne, naam, nom, "
        "lease, last name, nachname",
    ),
    "area": Names(
        "floor area, lettable area, rentable area, net area, nla, gla, nia, size, rentable, rsf, "
        "square feet, square metres, fläche, mietfläche, surface, oppervlakte"
        "| square footage, square meters, nra, wohnfläche, wfl, gesamtfläche, vvo | gia, "
        "nutzfläche, nfl",
        (
            r"\b(total|gesamt|totaa?le?)\b.*(area|flache|surface|sq ?(ft|m)|\bsf|\bm2)\b",
            r"\b(sq ?(ft|feet|m)|[nr]?sf|m2|qm|nla|gla|nia|nra|vvo|square f\w+)\b",
            r"\barea\b|flache\b|\bsurface\b|\boppervlak",
        ),
        "sq ft, sq m, sf, m2, größe",
        unlike=rf"{_RENT}|{_MARKET}|\b(per|pro|psf|psm|rate|price|costs?|share|percent|of|land|"
        r"site|lot|grund\w*|common|label|type|code|anteil|vacant|leer\w*|eur|usd|gbp|chf|rec|misc|"
        r"cam|charges?|amt|annual|monthly|(building|bldg|property|project) (total|size))\b",
    ),
    "rent": Names(
        "passing rent, rent passing, current rent, contract rent, contracted rent, base rent, "
        "in-place rent, rental income, miete, jahresmiete, loyer, huur, jaarhuur, actual rent, "
        "lease rent, nettomiete, kaltmiete, nettokaltmiete, grundmiete, istmiete, kale huur, "
        "contracthuur, hmz, hauptmietzins, "
        "loyer ht hc, loyer hc | net rent, rent amount, scheduled rent, minimum "
        "rent, mietzins, huurprijs, netto huur",
        (
            rf"\b(base|basic|minimum|passing|contract\w*|actual|current|in ?place|ist|hc|kale)\b.*"
            rf"{_RENT}|{_RENT}.*\b(passing|base|ist|hc|hors charges|kalt|netto|actuel)\b"
            r"|(netto|kalt|grund|ist|vertrags) ?miet(e|zins)\b",
            _RENT,
            r"^(base |lease |annual |monthly )?rate (per )?(p?s[fm]|sq)",
        ),
        "gross rent, total rent, sollmiete, bruttomiete, gesamtmiete, warmmiete, lease rate, "
        "base rate, current rate, rental rate, in place, ist, netto",
        hint=r"^(annual|monthly|yearly)( (amount|amt|income|revenue|rate|total))?$|^amount$|"
        r"\b(income|revenue|lease amount|(actual|scheduled|lease) charges)\b|"
        r"^(total |amount )?(p ?a|pcm|per (annum|year|month))$",
        unlike=rf"{_NO_RENT}|{_MARKET}|{_FUTURE}|\b(gross|total(?! (p ?a|pcm|per \w+)$)|"
        r"brutto\w*|warm\w*|gesamt\w+|cc|"
        r"ttc|effective|budget\w*|target|theoreti\w+|value)\b",
    ),
    "market_rent": Names(
        "erv, estimated rental value, rental value, market rental value, rent market, open market "
        "rent, marktmiete, markthuur | mkt rent, market + addl, valeur locative, vlm, huurwaarde, "
        "markthuurwaarde",
        (
            rf"\b(market|mkt|markt\w*|marche)\b.*{_RENT}|{_RENT}.*\b(market|marche)\b|\berv\b|"
            r"markt\w*miet|markthuur|valeur locative|rental value",
            rf"{_MARKET}.*{_RENT}|zielmiete|^\w+ market$|\b(headline|budgeted) rent\b",
            r"^market (net|gross|face|rate|psf|psm)\b|^soll markt\b",
        ),
        "market, mkt, market rate, asking, pro forma, sollmiete, street rate, standard rate",
        unlike=r"\b(growth|variance|diff\w*|loss|date|ratio|vs|to market|review|percent|over|"
        r"under|prior|previous|change)\b",
    ),
    "start": Names(
        "start, start date, lease start date, commencement, commencement date, lease "
        "commencement, lease from, mietbeginn | vertragsbeginn, ingangsdatum, date d'effet",
        (
            r"\b(lease|term|tenancy|contract)\b.*\b(start\w*|begin\w*|commence\w*|from|comm)\b",
            r"\b(start\w*|begin\w*|commence\w*|lcd|debut|effet)\b|beginn\b|\bingang|startdatum",
        ),
        "from, von, seit, van, lease date, effective date",
        unlike=_OTHER_DATE,
    ),
    "end": Names(
        "expiry, expiry date, lease expiry, lease expiry date, expiration, expiration date, lease "
        "expiration, lease end date, end, end date, expires, lease to, mietende"
        "| vertragsende, einddatum, expiratiedatum, fin de bail",
        (
            r"\b(lease|term|tenancy|contract)\b.*\b(end\w*|exp\w*|to|until|thru|through)\b",
            r"\b(expir\w*|exp|ends?|led|lxd|fin|echeance|einde?|eind\w+|afloop\w*|ablauf\w*)\b|"
            r"ende\b(?<!stehende)|\b(befristet|laufzeit) bis\b",
        ),
        "to, until, bis, tot, termination date",
        hint=r"\b(terminat\w+|maturity|vacat\w+)\b|laufzeit|\blease\b.*\b(date|over|finish\w*)\b",
        unlike=rf"{_OTHER_DATE}|\b(early|prochaine|sign\w*|execut\w*|start\w*)\b",
    ),
    "break_date": Names(
        "break date, next break, break option, lease break, tenant break, first break, early "
        "termination, early termination date",
        (
            r"\b(tenant|next|earliest|first)\b.*\bbreak",
            r"\bbreaks?\b|\btermination (option|right)|sonderkundigung|triennale|"
            r"prochaine echeance|breakoptie",
        ),
        unlike=r"\b(notice|penalty|landlord|ll|type|term|wault|years?|point|even)\b",
    ),
    "next_review": Names(
        "review, review date, rent review, next rent review, next review date, rent review date",
        (r"\bnext\b.*\b(review|rr)\b", r"\breviews?\b|huurherziening"),
        unlike=r"\b(last|previous|prior|type|basis|cycle|frequency|pattern|outstanding)\b",
    ),
    "review_cycle": Names(
        "review period, review frequency, review pattern, review interval",
        (r"\breview (period|frequency|pattern|interval|cycle)\b",),
    ),
    "upward_only": Names("upwards only, upward only review, upward only reviews"),
    "indexation": Names(
        "indexation type, escalation",
        (r"^(annual |rent )*(escalat\w+|increases?|bumps?|uplift)( rate| percent)?$",),
        "index, indexed, indexierung, indexatie, wertsicherung, review, rent review",
    ),
    "void_months": Names("void period, downtime"),
    "rent_free_months": Names("rent free period, free rent"),
    "index_cap": Names("cpi cap, indexation cap"),
    "index_floor": Names("index floor, cpi collar, cpi floor, indexation collar, collar"),
    "steps": Names("steps, stepped rent, stepped rents"),
    "renewal_probability": Names("renewal chance, retention rate"),
    "letting_fee": Names("letting fees, letting costs, leasing commission"),
    "improvements": Names("tenant improvements, ti"),
    "new_lease_years": Names("new lease term, new lease length"),
    "recovery": Names(
        "recovery type, recovery method, recovery basis, reimbursement type, reimbursement method"
        "| lease type, lease structure, expense structure, expense basis, rent basis"
    ),
    "expense_stop": Names("base year stop, base stop, stop amount, opex stop"),
    "turnover": Names("tenant sales, annual sales, gross sales, tenant turnover, mieterumsatz"),
    "turnover_share": Names(
        "turnover percentage, turnover rent percentage, percentage rent rate, overage rate"
    ),
    "turnover_threshold": Names("breakpoint, sales breakpoint, turnover breakpoint"),
    "assume_break": Names("assume breaks, break assumed"),
}

# Columns that no record keeps, but that say how to read the others.
CLUES = {
    "property_code": Names(
        like=(rf"^{_BUILDING}\w? ?{_NUMBER}$",), loose="wirtschaftseinheit, wie, building, bldg"
    ),
    "as_at": AS_AT,
    "room": Names(loose="room, bed, room no, bed space"),
    "status": Names(
        like=(
            r"status\b|^(occupancy|occupied|vacant|let|leased|leerstand|vermietet|statut|etat)"
            r"( [yj] n)?$",
        ),
        unlike=r"\b(payment|legal|insurance|option|credit|vat)\b",
    ),
    "move_in": Names(like=(r"\bmoved? ?in\b|\beinzug|\bentree\b|\boccupancy date\b",)),
    "move_out": Names(like=(r"^(moved? ?out|auszug\w*|(date de )?sortie)( date| am)?$",)),
    "lease_term": Names(
        like=(r"^(lease |original )?(term|duration|laufzeit|looptijd|duree)\b|^lease length",),
        unlike=r"\b(remaining|unexpired|left|rest\w*|to|start|end|type)\b",
    ),
    "rent_frequency": Names(
        like=(
            r"\b(frequency|freq|cycle|periodicite|zahlweise|turnus)\b|^(rent )?(period|per|basis)$",
            r"frequentie|\brent (units?|basis)$",
        ),
        unlike=r"\b(review|index\w*|escalat\w+|increase)\b",
    ),
    "charge_code": Names(
        like=(
            r"\b(charge|chg|trans|transaction|bill\w*|income) ?(code|type|cat\w*|desc\w*|name)",
            "konditionsart",
        ),
        loose="charge, charges, code, cat, category, description, item, konditionsart, kostenart, "
        "component",
        unlike=_FUTURE,
    ),
    "charge_amount": Names(
        like=(r"\b(charge|chg) (amount|amt)\b|\b(scheduled|lease|recurring) charges\b",),
        loose="amount, amt, charges, actual charges, betrag, bedrag, montant",
        unlike=rf"{_FUTURE}|\btotal\b",
    ),
    "charge_start": Names(like=(rf"\b{_CHARGED} (start|from|begin)|^gultig ab$",)),
    "charge_end": Names(like=(rf"\b{_CHARGED} (end|to|stop)\b|^gultig bis$",)),
    "total_charges": Names(
        like=(
            r"^total (monthly |annual |scheduled |lease )?(charges?|billing|billed|due|rent)\b|"
            r"^(gesamt|warm|brutto)miete\b|^(monthly )?total$|"
            r"^total (monthly|annual)$|^gross income\b|^(gesamt|brutto)( \w{1,3})*$",
        )
    ),
    "step_date": Names(
        like=(
            rf"{_FUTURE}.*\b(date|datum|ab|from|effective)\b|\bdate\b.*{_FUTURE}",
            r"^next (bump|increase|escalation|step)$|^scheduled (rent|rate) date$",
        ),
        unlike=r"\b(review|break|last|prior|previous|renewal|lease|letzte\w*|payment|bill\w*)\b",
    ),
    "step_rent": Names(
        like=(
            rf"{_FUTURE}.*({_RENT}|\b(amount|amt|monthly|annual|psf|betrag)\b)",
            r"^staffelmiete|^scheduled rate$",
        ),
        unlike=rf"{_MARKET}|\b(date|last|prior|previous|percent|renewal|review|type|free)\b",
    ),
    "step_code": Names(like=(rf"{_FUTURE}.*\b(code|cat|category)\b",)),
}

# Words by which one rent or area is split over several columns.
USES = (
    r"\b(offices?|retail|shops?|warehouse|industrial|residential|commercial|lot|home|buro|handel|"
    r"einzelhandel|lager|wohnen|gewerbe|gastro\w*|kantoor|winkel|bedrijfsruimte|bureaux|commerces?)\b"
)
RISE = r"\b(bumps?|increases?|incr?|escalations?|uplift)\b|erhohung|verhoging"
# What only lists of homes have. Their rents are nearly always quoted by the month.
OF_HOMES = (
    r"\b(residents?|floor ?plan|bd|br|bed\w*|bath\w*|ba|apt|apartments?|moved? ?in|pets?|studio|"
    r"ntv|\d ?(br|bd|bed\w*)|\dx\d|zimmer|wohn\w+|whg|woning\w*|kamers|pieces|appartement)\b|"
    r"(kalt|warm|grund)miete|kale huur|\b(hap|subsidy)\b"
)
DEPOSIT = r"\b(deposits?|dep|kaution|waarborg\w*|borg|depot)\b"
