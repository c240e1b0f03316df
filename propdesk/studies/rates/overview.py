"""Where the value and the rate risk sit, and how secure the income is."""

from collections.abc import Sequence

import numpy as np

from propdesk.analytics.arrays import BoolArray, FloatArray, ratio
from propdesk.errors import Remedy
from propdesk.notes import Note, NoteKind
from propdesk.portfolio.fields import field
from propdesk.studies.results import Axis, BarChart, Bars, Chart, Column, Figure, StudyResult, Table
from propdesk.studies.shared import columns, letting, narrative, working
from propdesk.studies.shared.papers import BROWN, HANDFORTH
from propdesk.studies.shared.tables import by_columns, by_rows
from propdesk.studies.study import Context, Group, Settings, Study
from propdesk.text.kinds import Kind
from propdesk.valuation import Position, Valuation


class OverviewSettings(Settings):
    largest: int = field(
        "Largest shown",
        Kind.INTEGER,
        "How many properties the charts show, and how many tenants the table lists.",
        default=10,
        ge=3,
        le=15,
    )


def compute(context: Context, settings: OverviewSettings) -> StudyResult:
    lacking = narrative.lacks_properties(context)
    if lacking:
        return lacking
    valuation = context.valuation
    sums, sectors = letting.lease_sums(valuation), valuation.sectors()
    everything = np.ones(len(sums), dtype=bool)
    whole = {**_yields(valuation, everything), **letting.measures(sums.sum(axis=0))}
    headline = [columns.INITIAL_YIELD, columns.REVERSIONARY_YIELD, columns.YIELD, letting.RENT]
    headline += [letting.VACANCY, letting.TO_EXPIRY, letting.TO_BREAK]
    tenants = letting.largest_tenants(valuation, settings.largest)
    unnamed = (
        []
        if tenants.rows
        else [
            Note(
                NoteKind.UNDEFINED,
                "No lease names its tenant, so tenants are not ranked.",
                remedy=Remedy("leases", "tenant"),
            )
        ]
    )
    return StudyResult(
        narrative.rate_rise_finding(context),
        narrative.caveat(valuation),
        figures=[Figure(column, float(whole[column])) for column in headline],
        charts=_charts(context, sectors, settings.largest),
        tables=[
            *_sector_tables(valuation, sectors, sums),
            _property_table(valuation, sums),
            *([tenants] if tenants.rows else []),
        ],
        working=[
            *working.equity_steps(context, valuation.position()),
            *working.conventions(context),
        ],
        notes=[*narrative.valuation_notes(context), *letting.notes(context), *unnamed],
    )


def _yields(valuation: Valuation, chosen: BoolArray) -> dict[Column, FloatArray]:
    book = valuation.properties
    # An externally valued property with no leases has no income to set against its value.
    rows = chosen & book.valued & np.isfinite(book.figure("income"))
    gross = book.figure("gross")[rows]
    return {
        columns.INITIAL_YIELD: ratio(book.figure("income")[rows].sum(), gross.sum()),
        columns.REVERSIONARY_YIELD: ratio(book.figure("market_income")[rows].sum(), gross.sum()),
        columns.YIELD: ratio(np.nansum(book.figure("yield")[rows] * gross), gross.sum()),
    }


def _sector_tables(
    valuation: Valuation, sectors: dict[str, BoolArray], sums: FloatArray
) -> list[Table]:
    duration, _, dv01 = columns.leading(valuation.lead)
    whole, valued = valuation.position(), valuation.properties.valued

    def risk(name: str, chosen: BoolArray, part: Position) -> dict[Column, str | FloatArray]:
        unknown = 1.0 if (chosen & valued).any() else np.nan
        assets = part.assets.leading(valuation.lead).scaled(unknown)
        return {
            columns.SECTOR: name,
            Column("properties", "Properties", Kind.INTEGER): np.asarray(chosen.sum() * 1.0),
            columns.VALUE: assets.value,
            Column("weight", "Weight", Kind.PERCENT): ratio(assets.value, whole.assets.value),
            duration: assets.duration,
            dv01: assets.dv01,
            columns.LTV: part.ltv,
        }

    def income(name: str, chosen: BoolArray) -> dict[Column, str | FloatArray]:
        measures = letting.measures(sums[chosen].sum(axis=0))
        return {columns.SECTOR: name, **_yields(valuation, chosen), **measures}

    everything = np.ones(len(sums), dtype=bool)
    return [
        by_rows(
            "sectors",
            "Value and rate risk by sector",
            [
                risk(n, rows, valuation.position(valuation.part(rows)))
                for n, rows in sectors.items()
            ],
            risk("Portfolio", everything, whole),
        ),
        by_rows(
            "sector_income",
            "Income by sector",
            [income(name, rows) for name, rows in sectors.items()],
            income("Portfolio", everything),
        ),
    ]


def _property_table(valuation: Valuation, sums: FloatArray) -> Table:
    book, position = valuation.properties, valuation.by_property()
    assets, measures = position.assets.leading(valuation.lead), letting.measures(sums)
    return by_columns(
        "properties",
        "Properties",
        {
            columns.PROPERTY: [each.name for each in book.properties],
            columns.SECTOR: [each.sector_name for each in book.properties],
            columns.VALUE: assets.value,
            columns.leading(valuation.lead)[2]: assets.dv01,
            columns.INITIAL_YIELD: ratio(book.figure("income"), book.figure("gross")),
            columns.REVERSIONARY_YIELD: ratio(book.figure("market_income"), book.figure("gross")),
            columns.YIELD: book.figure("yield"),
            columns.LTV: position.ltv,
            letting.VACANCY: measures[letting.VACANCY],
            letting.TO_EXPIRY: measures[letting.TO_EXPIRY],
            letting.TO_BREAK: measures[letting.TO_BREAK],
        },
    )


def _charts(context: Context, sectors: dict[str, BoolArray], largest: int) -> list[Chart]:
    valuation = context.valuation
    book = valuation.properties
    risk = book.exposure.leading(valuation.lead)
    measures = {"Value": risk.value, columns.leading(valuation.lead)[2].title: risk.dv01}
    names = [each.name for each in book.properties]
    charts: list[Chart | None] = []
    if len(sectors) > 1:
        for title, amounts in measures.items():
            sums = np.array([np.nansum(amounts[chosen]) for chosen in sectors.values()])
            charts.append(_ranking(context, title, "sector", list(sectors), sums, largest))
    for title, amounts in measures.items():
        charts.append(_ranking(context, title, "property", names, amounts, largest))
    first_year = letting.first_profile_year(context)
    charts.append(letting.expiry_profile(context, first_year))
    if context.portfolio.loans:
        loans = valuation.loans
        charts.append(
            BarChart(
                "Debt maturity profile",
                "Year of maturity",
                letting.year_labels(first_year),
                Axis(context.in_currency("Balance today"), Kind.MONEY),
                [Bars("Balance", letting.by_year(first_year, loans.terms.maturity, loans.face))],
            )
        )
    return [chart for chart in charts if chart]


def _ranking(
    context: Context, measure: str, by: str, names: Sequence[str], amounts: FloatArray, most: int
) -> BarChart:
    known = np.flatnonzero(np.isfinite(amounts))
    order = known[np.argsort(-amounts[known], kind="stable")][:most]
    cut = f", largest {most} of {len(known)}" if len(known) > most else ""
    return BarChart(
        f"{measure} by {by}{cut}",
        "",
        [names[row] for row in order],
        Axis(context.in_currency(measure), Kind.MONEY),
        [Bars(measure, amounts[order].tolist())],
        horizontal=True,
    )


STUDY = Study(
    key="overview",
    title="Overview",
    about=(
        "Value and DV01 by sector and property, yields, vacancy, tenants, lease and debt profiles."
    ),
    group=Group.RATES,
    help="window.md#tabs",
    settings=OverviewSettings,
    compute=compute,
    papers=(HANDFORTH, BROWN),
)
