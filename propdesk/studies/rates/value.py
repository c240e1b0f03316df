"""The value and rate risk of every property and loan, and of the equity."""

from dataclasses import replace

import numpy as np

from propdesk.analytics.arrays import ratio
from propdesk.portfolio import Method
from propdesk.studies.results import Column, StudyResult, Table
from propdesk.studies.shared import columns, narrative, totals, working
from propdesk.studies.shared.papers import BROWN, HANDFORTH
from propdesk.studies.shared.tables import by_columns, loans_table, risk_records
from propdesk.studies.study import Context, Group, Settings, Study
from propdesk.text.formats import choice_label
from propdesk.text.kinds import Kind
from propdesk.text.words import counted
from propdesk.valuation import Exposure, Valuation


class ValueSettings(Settings):
    pass


def compute(context: Context, settings: ValueSettings) -> StudyResult:
    valuation, number = context.valuation, context.formats.number
    lacking = narrative.lacks_properties(context)
    if lacking:
        return replace(lacking, data=_data(valuation))
    assets = valuation.position().assets.leading(valuation.lead)
    count = counted(int(valuation.properties.valued.sum()), "property", "properties")
    name = columns.leading(valuation.lead)[0].title.lower()
    amount = f"{context.portfolio.currency} {number(float(assets.value))}".strip()
    tables = [
        totals.totals_table(valuation),
        _risk_table(valuation),
        _reconciliation_table(valuation),
        loans_table(valuation),
    ]
    return StudyResult(
        f"The value of {count} is {amount}, with {name} {number(float(assets.duration), 4)}.",
        narrative.caveat(valuation),
        figures=totals.face_figures(valuation),
        tables=[table for table in tables if table.rows],
        working=[*working.risk_steps(context, assets), *working.conventions(context)],
        notes=narrative.valuation_notes(context),
        data=_data(valuation),
    )


def _risk_table(valuation: Valuation) -> Table:
    book, lead = valuation.properties, valuation.lead
    each, whole = book.exposure, valuation.position().assets
    duration, convexity, dv01 = columns.leading(lead)
    inflation = Column(
        "inflation_duration",
        "Inflation duration",
        Kind.FIGURE,
        "Effective less plain duration: the part that comes from cash flows responding.",
    )

    def figures(side: Exposure) -> dict[Column, np.ndarray]:
        first = side.leading(lead)
        return {
            columns.VALUE: first.value,
            duration: first.duration,
            convexity: first.convexity,
            dv01: first.dv01,
            columns.trailing(lead): side.trailing(lead).duration,
            inflation: side.effective.duration - side.plain.duration,
        }

    return by_columns(
        "property_risk",
        "Value and rate risk by property",
        {
            columns.PROPERTY: [subject.name for subject in book.properties],
            Column("method", "Method"): [choice_label(each.method) for each in book.properties],
            **figures(each),
            columns.MACAULAY: book.macaulay,
        },
        total={columns.PROPERTY: "Portfolio", **figures(whole)},
    )


def _reconciliation_table(valuation: Valuation) -> Table:
    book = valuation.properties
    rows = [
        row
        for row, each in enumerate(book.properties)
        if each.value is not None and each.method is not Method.EXTERNAL
    ]
    theirs = np.array([book.properties[row].value for row in rows], dtype=float)
    ours = (book.exposure.value / book.figure("share"))[rows]
    return by_columns(
        "reconciliation",
        "Reconciliation with the valuer's figures (whole properties)",
        {
            columns.PROPERTY: [book.properties[row].name for row in rows],
            Column("basis", "Valued from"): [
                "The rate" if book.properties[row].held_value is None else "The valuer's figure"
                for row in rows
            ],
            Column("rate", "Rate used", Kind.PERCENT): book.figure("rate")[rows],
            Column("valuers_value", "Valuer's figure", Kind.MONEY): theirs,
            columns.VALUE: ours,
            Column("gap", "Gap", Kind.MONEY): ours - theirs,
        },
    )


def _data(valuation: Valuation) -> dict[str, object]:
    book, loans, portfolio = valuation.properties, valuation.loans, valuation.portfolio
    each, whole = valuation.by_property(), valuation.position()
    properties = risk_records(
        book.exposure,
        macaulay_duration=book.macaulay,
        **{"yield": book.figure("yield")},
        initial_yield=ratio(book.figure("income"), book.figure("gross")),
        reversionary_yield=ratio(book.figure("market_income"), book.figure("gross")),
        net_asset_value=each.net_asset_value,
        ltv=each.ltv,
        equity=risk_records(each.equity),
    )
    by_sector = {
        name: valuation.position(valuation.part(chosen))
        for name, chosen in valuation.sectors().items()
    }
    loan_records = risk_records(
        loans.exposure, payment=loans.payment, macaulay_duration=loans.macaulay
    )
    return {
        "name": portfolio.name,
        "currency": portfolio.currency or None,
        "valuation_date": portfolio.valuation_date,
        "complete": valuation.complete,
        "assets": risk_records(whole.assets)[0],
        "debt": risk_records(whole.debt)[0],
        "equity": risk_records(whole.equity)[0],
        "face_debt": float(whole.face_debt),
        "net_asset_value": float(whole.net_asset_value),
        "ltv": float(whole.ltv),
        "sectors": [
            {"name": name, **risk_records(part.assets, equity=risk_records(part.equity))[0]}
            for name, part in by_sector.items()
        ],
        "properties": [
            {"name": subject.name, "sector": subject.sector_name, "method": subject.method} | record
            for subject, record in zip(book.properties, properties, strict=True)
        ],
        "loans": [
            {"name": loan.name, "type": loan.type} | record
            for loan, record in zip(loans.loans, loan_records, strict=True)
        ],
    }


STUDY = Study(
    key="value",
    title="Valuation",
    about="Value, duration, convexity and DV01 of every property and loan, and of the equity.",
    group=Group.RATES,
    help="methods.md#valuation",
    settings=ValueSettings,
    compute=compute,
    papers=(HANDFORTH, BROWN),
)
