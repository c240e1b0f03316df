"""The columns that each kind of table can have, and the other names that they go by."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from propdesk.portfolio import Asset, Lease, Letting, Liability, Loan, Property
from propdesk.portfolio.fields import FieldSpec, Record, specs
from propdesk.text.words import fold


@dataclass(frozen=True, slots=True)
class ImportField:
    """`loose` names often mean something else, so any better heading goes before them."""

    record: type[Record]
    spec: FieldSpec
    synonyms: tuple[str, ...]
    loose: tuple[str, ...]

    @property
    def title(self) -> str:
        return self.spec.title

    @property
    def name(self) -> str:
        return self.spec.name


@dataclass(frozen=True)
class Schema:
    """`key` is the title of the field that names each row's subject."""

    id: str
    title: str
    key: str
    amount: str
    fields: Mapping[str, ImportField]

    @cached_property
    def names(self) -> dict[str, tuple[int, str]]:
        """Every folded name, with its rank (0 is best) and its field's title."""
        found: dict[str, tuple[int, str]] = {}
        for each in self.fields.values():
            found |= {fold(name): (2, each.title) for name in each.loose}
        for each in self.fields.values():
            found |= {fold(name): (1, each.title) for name in each.synonyms}
        for title in self.fields:
            found |= dict.fromkeys((fold(title), fold(title.partition("(")[0])), (0, title))
        return found

    def field(self, name: str) -> ImportField | None:
        """The field that a user means by `name`."""
        found = self.names.get(fold(name)) or self.names.get(fold(name.partition("(")[0]))
        return self.fields[found[1]] if found else None


def _fields(record: type[Record], names: Mapping[str, str]) -> dict[str, ImportField]:
    """In `names`, loose synonyms follow a bar."""
    found = {}
    for spec in specs(record).values():
        close, _, loose = names.get(spec.name, "").partition("|")
        lists = (tuple(filter(None, map(str.strip, part.split(",")))) for part in (close, loose))
        found[spec.title] = ImportField(record, spec, *lists)
    return found


_PROPERTY_NAMES = (
    "property name, building, building name, asset, asset name, objekt, immobilie, immeuble, pand"
    "| property id, property code, property ref, asset id, building id, location, site, address, "
    "property address, project, object"
)

_OF_PROPERTY = {
    "name": _PROPERTY_NAMES + ", name",
    "sector": "asset class, segment, sektor, secteur | property type, asset type, use, type",
    "country": "land, pays",
    "method": "valuation method, methode",
    "yield_": "cap rate, capitalisation rate, capitalization rate, equivalent yield, all risks "
    "yield, ary, net equivalent yield, rendite, rendement",
    "value": "market value, capital value, valuation, fair value, appraised value, property value, "
    "verkehrswert, marktwert, marktwaarde",
    "operating_costs": "opex, operating expenses, operating cost, non-recoverable costs, "
    "irrecoverable costs, outgoings | costs, expenses",
    "share": "ownership, ownership share, stake, owned",
    "discount_rate": "required return, target return",
    "growth": "rental growth, rent growth, growth rate, erv growth, market rent growth",
    "value_down": "value rates down",
    "value_up": "value rates up",
    "shift": "rate shift, yield shift",
    "timing": "timing, yield basis",
    "purchasers_costs": "purchase costs, purchaser costs, acquisition costs, buyer's costs",
    "inflation": "inflation rate",
    "exit_yield": "exit cap rate, exit cap, terminal yield, terminal cap rate",
    "holding_period": "hold period",
    "units": "number of units, no of units, unit count",
    "sell": "for sale",
    "other_income": "sundry income, ancillary income",
    "ground_rent": "head rent",
    "recoverable_costs": "recoverable expenses, service charge",
    "capital_spending": "capex, capital expenditure",
    "sale_costs": "selling costs, disposal costs",
}

_OF_LEASE = {
    "unit": "unit name, unit number, unit no, unit id, unit ref, suite, demise, einheit"
    "| lease, lease id, lease number, lease no, lease ref, space",
    "tenant": "tenant name, lessee, occupier, occupant, mieter, locataire, huurder",
    "area": "floor area, lettable area, rentable area, net area, nla, gla, nia, size, rentable, "
    "rsf, square feet, square metres, fläche, mietfläche, surface, oppervlakte"
    "| sq ft, sq m, sf, m2",
    "rent": "passing rent, rent passing, current rent, contract rent, contracted rent, base rent, "
    "in-place rent, rental income, miete, jahresmiete, loyer, huur, jaarhuur"
    "| gross rent, net rent",
    "market_rent": "erv, estimated rental value, rental value, market rental value, rent market, "
    "open market rent, marktmiete, markthuur",
    "start": "start, start date, lease start date, commencement, commencement date, lease "
    "commencement, lease from, mietbeginn",
    "end": "expiry, expiry date, lease expiry, lease expiry date, expiration, expiration date, "
    "lease expiration, lease end date, end, end date, expires, lease to, mietende",
    "break_date": "break date, next break, break option, lease break, tenant break, first break, "
    "early termination, early termination date",
    "next_review": "review, review date, rent review, next rent review, next review date, rent "
    "review date",
    "review_cycle": "review period, review frequency, review pattern, review interval",
    "upward_only": "upwards only, upward only review, upward only reviews",
    "indexation": "indexation type, escalation | index, indexed",
    "void_months": "void period, downtime",
    "rent_free_months": "rent free period, free rent",
    "index_cap": "cpi cap, indexation cap",
    "index_floor": "index floor, cpi collar, cpi floor, indexation collar, collar",
    "steps": "steps, stepped rent, stepped rents",
    "renewal_probability": "renewal chance, retention rate",
    "letting_fee": "letting fees, letting costs, leasing commission",
    "improvements": "tenant improvements, ti",
    "new_lease_years": "new lease term, new lease length",
    "assume_break": "assume breaks, break assumed",
}

_OF_LOAN = {
    "name": "loan name, facility, facility name, mortgage, darlehen"
    "| loan id, loan number, loan no, loan ref, name, lender",
    "secured_on": "secured on, security, collateral, properties, " + _PROPERTY_NAMES,
    "balance": "outstanding, outstanding balance, current balance, loan balance, principal "
    "outstanding, notional, restschuld | principal, amount, loan amount, debt",
    "rate": "interest rate, loan rate, fixed rate, coupon, contract rate, zinssatz | interest",
    "maturity": "maturity date, matures, due date, fälligkeit | due, end date, expiry",
    "amortisation_years": "amortization, amortisation period, amortization period, amort, "
    "remaining amortisation, remaining amortization, amortisation left, amortization left",
    "payments_per_year": "payment frequency, frequency, payments a year",
    "market_rate": "market interest rate, current market rate",
    "share": "share",
    "type": "rate type, interest type, fixed or floating, loan type",
    "interest_only_years": "interest only period, io period",
    "base_rate": "reference rate, index rate",
    "margin": "spread",
    "rate_cap": "cap",
    "rate_floor": "floor",
    "prepayment_penalty": "prepayment fee, penalty",
    "max_ltv": "ltv covenant, max ltv",
    "min_interest_cover": "icr covenant, min icr, minimum icr, minimum interest cover",
    "min_debt_cover": "dscr covenant, min dscr, minimum dscr",
}


def _rent_roll_fields() -> dict[str, ImportField]:
    own = _fields(Property, _OF_PROPERTY)
    return {"Property": own["Property"], **_fields(Lease, _OF_LEASE), **own}


RENT_ROLL = Schema("rent-roll", "Rent roll", "Property", "Rent", _rent_roll_fields())
LOANS = Schema("loans", "Loans", "Loan", "Balance", _fields(Loan, _OF_LOAN))
SECTORS = Schema(
    "sectors",
    "Sectors",
    "Sector",
    "",
    {"Sector": RENT_ROLL.fields["Sector"], **_fields(Letting, _OF_LEASE)},
)
_OF_LIABILITY = {
    "date": "payment date, due date, due, datum",
    "amount": "payment, benefits, cash flow, liability, betrag",
    "indexed": "index linked, inflation linked, cpi",
    "name": "name",
}
_OF_ASSET = {
    "name": "name, holding, security",
    "type": "asset type, class, asset class",
    "amount": "face, nominal, face value | value, market value",
    "maturity": "maturity date",
    "market_rate": "ytm, yield to maturity, market rate",
}
LIABILITIES = Schema(
    "liabilities", "Liabilities", "Date", "Amount", _fields(Liability, _OF_LIABILITY)
)
ASSETS = Schema("assets", "Other assets", "Asset", "Amount", _fields(Asset, _OF_ASSET))
SCHEMAS = (RENT_ROLL, LOANS, SECTORS, LIABILITIES, ASSETS)
