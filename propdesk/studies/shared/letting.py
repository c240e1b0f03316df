"""Who pays the rent and for how long: vacancy, lease terms, tenants and expiries."""

from datetime import timedelta

import numpy as np

from propdesk.analytics import years_between
from propdesk.analytics.arrays import BoolArray, FloatArray, IntArray, ratio, sum_by
from propdesk.cache import Cache, Inputs
from propdesk.errors import Remedy
from propdesk.notes import Note, NoteKind
from propdesk.studies.results import Axis, BarChart, Bars, Column, Table
from propdesk.studies.study import Context
from propdesk.text.kinds import Kind
from propdesk.text.words import counted
from propdesk.valuation import Valuation

RENT = Column("rent", "Rent", Kind.MONEY, "Your share of the passing rent, a year.")
VACANCY = Column(
    "vacancy", "Vacancy", Kind.PERCENT, "Market rent of vacant units over all market rent."
)
VACANT_AREA = Column("vacant_area", "Vacant area", Kind.PERCENT, "Vacant area over all area given.")
TO_EXPIRY = Column(
    "years_to_expiry",
    "Years to expiry",
    Kind.FIGURE,
    "Weighted lease term to expiry: the years left on the leases, weighted by rent.",
)
TO_BREAK = Column(
    "years_to_break",
    "Years to break",
    Kind.FIGURE,
    "Weighted lease term to the next break or expiry, whichever comes first.",
)
PROFILE_YEARS = 10


def _weights(valuation: Valuation) -> FloatArray:
    book = valuation.properties
    return book.figure("share")[book.leases.owner]


def lease_sums(valuation: Valuation) -> FloatArray:
    """What `measures` needs, a row per property, in a form that adds up."""
    book, share = valuation.properties, _weights(valuation)
    leases = book.leases
    rent, area = leases.passing * share, np.nan_to_num(leases.unit_area) * share
    end, next_break = (
        years_between(book.today, each) for each in (leases.end_date, leases.break_date)
    )
    dated, to_expiry = np.where(np.isnan(end), 0.0, rent), np.fmax(end, 0.0)
    parts = (
        rent,
        leases.unit_market_rent * share,
        leases.unit_market_rent * share * leases.unlet,
        area,
        area * leases.unlet,
        dated,
        dated * to_expiry,
        dated * np.fmin(to_expiry, next_break),
    )
    sums = [np.bincount(leases.owner, part, len(book.rows)) for part in parts]
    return np.column_stack(sums).astype(np.float64)


def measures(sums: FloatArray) -> dict[Column, FloatArray]:
    rent, market, vacant, area, vacant_area, dated, to_expiry, to_break = sums.T
    return {
        RENT: rent,
        VACANCY: ratio(vacant, market),
        VACANT_AREA: ratio(vacant_area, area),
        TO_EXPIRY: ratio(to_expiry, dated),
        TO_BREAK: ratio(to_break, dated),
    }


_TENANT_NUMBERS = Cache[Inputs, IntArray](most=2)


def _tenant_numbers(names: tuple[str, ...]) -> IntArray:
    """Each lease's number is that of the first with its tenant's name, in whatever case."""
    first: dict[str, int] = {}
    return np.array([first.setdefault(n.casefold(), at) for at, n in enumerate(names)], dtype=int)


def largest_tenants(valuation: Valuation, most: int) -> Table:
    book = valuation.properties
    rents = book.leases.passing * _weights(valuation)
    names = tuple([lease.tenant for each in book.properties for lease in each.leases])
    numbers = _TENANT_NUMBERS.get(Inputs(names), lambda: _tenant_numbers(names))
    paid, counts = (sum_by(numbers, each, len(names)) for each in (rents, rents != 0))
    largest = np.argsort(-paid, kind="stable")[: most + 1].tolist()
    ranked = [at for at in largest if names[at] and paid[at]][:most]
    heads = (
        Column("tenant", "Tenant"),
        Column("leases", "Leases", Kind.INTEGER),
        RENT,
        Column("share_of_rent", "Share of rent", Kind.PERCENT),
    )
    rows = [
        (names[at], int(counts[at]), float(paid[at]), float(paid[at] / rents.sum()))
        for at in ranked
    ]
    return Table("tenants", "Largest tenants", heads, rows)


def first_profile_year(context: Context) -> int:
    """A valuation on 31 December has none of its own year left."""
    return (context.portfolio.valuation_date + timedelta(days=1)).year


def by_year(first_year: int, days: np.ndarray, amounts: FloatArray) -> list[float]:
    """Amounts by calendar year. Past dates count in the first year, and far ones in the last."""
    known: BoolArray = ~np.isnat(days)
    years = days[known].astype("datetime64[Y]").astype(np.int64) + 1970
    slots = np.clip(years - first_year, 0, PROFILE_YEARS)
    return [float(each) for each in np.bincount(slots, amounts[known], PROFILE_YEARS + 1)]


def year_labels(first_year: int) -> list[str]:
    last = first_year + PROFILE_YEARS
    return [*map(str, range(first_year, last)), f"{last}+"]


def expiry_profile(context: Context, first_year: int) -> BarChart | None:
    leases = context.valuation.properties.leases
    rent = leases.passing * _weights(context.valuation)
    if np.isnat(leases.end_date).all():
        return None
    earliest = np.fmin(leases.end_date, leases.break_date)
    return BarChart(
        "Lease expiry profile",
        "Year (the first includes leases already expired)" if leases.expired.any() else "Year",
        year_labels(first_year),
        Axis(context.in_currency("Rent a year"), Kind.MONEY),
        [
            Bars("At expiry", by_year(first_year, leases.end_date, rent)),
            Bars("At first break or expiry", by_year(first_year, earliest, rent)),
        ],
    )


def notes(context: Context) -> list[Note]:
    leases = context.valuation.properties.leases
    undated = (leases.passing > 0) & np.isnat(leases.end_date)
    if not undated.any():
        return []
    rent = leases.passing * _weights(context.valuation)
    return [
        Note(
            NoteKind.LEFT_OUT,
            f"Lease terms and the expiry profile leave out {counted(int(undated.sum()), 'lease')} "
            "with no end date, paying "
            f"{context.formats.percent(rent[undated].sum() / rent.sum(), 1)} of the rent.",
            remedy=Remedy("leases", "end"),
        )
    ]
