"""Assumptions, data, settings and methods: what it takes to reproduce every figure."""

from collections.abc import Sequence
from hashlib import sha256
from typing import Any

from propdesk import __version__
from propdesk.notes import Note, NoteKind
from propdesk.portfolio import Portfolio, edits, json_records
from propdesk.portfolio.fields import Record, specs
from propdesk.report.record_tables import property_names, record_table
from propdesk.report.section import Section
from propdesk.studies.market.data import catalogue
from propdesk.studies.registry import STUDIES
from propdesk.studies.results import Cell, Column, Step, StudyResult, Table
from propdesk.studies.shared import columns
from propdesk.studies.study import Context, Study
from propdesk.text.formats import Formats
from propdesk.text.kinds import FieldSpec, Kind
from propdesk.text.words import counted, listed

GROUP = "Appendix"

Results = Sequence[tuple[Study[Any], StudyResult]]

_PAIR = (Column("name", "Setting"), Column("value", "Value"))
_SERIES = Column("series", "Series")


def appendix(context: Context, whole: Portfolio, results: Results, working: bool) -> list[Section]:
    """`whole` is the portfolio as it is saved, of which the report may cover a part."""
    portfolio, formats = context.portfolio, context.formats
    studies = [study for study, _ in results]
    return [
        Section("Assumptions", _assumptions(portfolio, formats), GROUP, exact=True),
        Section("Data and sources", _data(portfolio, whole, formats), GROUP, exact=True),
        Section(
            "Settings and seeds", settings_and_seeds(portfolio, studies, formats), GROUP, exact=True
        ),
        Section("Methods", _methods(results, working), GROUP),
    ]


def _filled(*tables: Table) -> list[Table]:
    return [table for table in tables if table.rows and table.columns]


def _stated(record: Record, formats: Formats) -> list[Sequence[Cell]]:
    fields = specs(type(record)).values()
    return [(spec.title, formats.entry(getattr(record, spec.name), spec.kind)) for spec in fields]


def _assumptions(portfolio: Portfolio, formats: Formats) -> StudyResult:
    sectors, uses = portfolio.assumptions.sectors, portfolio.economy.uses
    named = {each.id: each.name for each in portfolio.series if each.id in uses}
    stated = _stated(portfolio.assumptions, formats) + _stated(portfolio.planning, formats)
    tables = _filled(
        Table("assumptions", "Of the portfolio", (Column("name", "Assumption"), _PAIR[1]), stated),
        record_table("Sectors", [*sectors.values()], formats, owners=(columns.SECTOR, [*sectors])),
        record_table("Stress tests", portfolio.stress_tests, formats),
        record_table(
            "Series in the scenario model",
            [uses[each] for each in named],
            formats,
            owners=(_SERIES, [*named.values()]),
        ),
        record_table("Derived series", portfolio.derived_series, formats),
        _correlations(portfolio),
        record_table("Strategies", portfolio.strategies, formats),
        record_table("Investment plans", portfolio.investment_plans, formats),
    )
    finding = "These hold wherever a property or a lease does not state its own."
    return StudyResult(finding, tables=tables)


def _correlations(portfolio: Portfolio) -> Table:
    every: list[edits.Named] = [*portfolio.series, *portfolio.derived_series]
    names = {each.id: each.name for each in every}
    rows = [
        (derived.name, names.get(other, other), value)
        for derived in portfolio.derived_series
        for other, value in derived.correlations.items()
    ]
    heads = (_SERIES, Column("with", "With"), Column("correlation", "Correlation", Kind.NUMBER))
    return Table("correlations", "Stated correlations", heads, rows)


def fingerprint(portfolio: Portfolio) -> str:
    """Of the data alone, since the settings are listed in full."""
    digest = sha256()
    # In pieces, so that the window's thread gets its turn in between.
    for piece in json_records.written(portfolio.replace(settings={})):
        digest.update(piece)
    return digest.hexdigest()[:16]


def _data(portfolio: Portfolio, whole: Portfolio, formats: Formats) -> StudyResult:
    leases = [(each.name, lease) for each in portfolio.properties for lease in each.leases]
    owners = (columns.PROPERTY, [name for name, _ in leases])
    counts = [
        counted(len(portfolio.properties), "property", "properties"),
        counted(len(leases), "lease"),
        counted(len(portfolio.loans), "loan"),
    ]
    answers = [
        f"Made with propdesk {__version__} from data with the fingerprint {fingerprint(whole)}. "
        "A report with another fingerprint rests on other data."
    ]
    if portfolio.earlier:
        day = formats.day(portfolio.earlier.valuation_date)
        answers.append(f"Changes are measured from the portfolio at {day}, kept in the same file.")
    if imported := portfolio.economy.set_in_use:
        answers.append(f'The scenarios are the imported set "{imported.name}".')
    market = catalogue.section(portfolio) if portfolio.series else StudyResult("")
    return StudyResult(
        f"The figures rest on {listed(counts)}, as entered in {portfolio.name}.",
        answers=[*answers, *filter(None, [market.finding])],
        tables=_filled(
            *market.tables,
            record_table("Properties as entered", portfolio.properties, formats),
            record_table("Leases as entered", [e for _, e in leases], formats, owners=owners),
            record_table(
                "Loans as entered", portfolio.loans, formats, names=property_names(portfolio)
            ),
            record_table("Liabilities", portfolio.liabilities, formats),
            record_table("Other assets", portfolio.other_assets, formats),
        ),
        notes=[
            Note(NoteKind.METHOD, "A column in which every row has its default is not shown."),
            *market.notes,
        ],
    )


def _setting(
    study: Study[Any], portfolio: Portfolio, spec: FieldSpec, value: Any, formats: Formats
) -> str:
    if spec.kind in (Kind.PICK, Kind.PICKS):
        labels = {each.key: each.label for each in study.options(portfolio, spec.name)}
        keys = value if spec.kind is Kind.PICKS else [value]
        return "; ".join(labels.get(key, key) for key in keys) or "Not set"
    return formats.entry(value, spec.kind) or "Not set"


def settings_and_seeds(
    portfolio: Portfolio, shown: Sequence[Study[Any]], formats: Formats
) -> StudyResult:
    # A study that is left out still counts if one that is shown reads its settings.
    keys = {key for study in shown for key in (study.key, *study.follows)}
    tables, seeds = [], []
    for study in (each for each in STUDIES if each.key in keys):
        saved, rows = study.saved_settings(portfolio)[0], []
        for spec in specs(study.settings).values():
            text = _setting(study, portfolio, spec, getattr(saved, spec.name), formats)
            rows.append((f"{spec.section}: {spec.title}" if spec.section else spec.title, text))
            if spec.kind is Kind.SEED:
                seeds.append((study.title, text))
        tables.append(Table(study.key, f"{study.title} (propdesk {study.key})", _PAIR, rows))
    heads = (Column("analysis", "Analysis"), Column("seed", "Seed"))
    return StudyResult(
        "The same data, settings and seeds give the same figures.",
        "Each heading names the command that runs the analysis on the whole portfolio's file.",
        tables=_filled(Table("seeds", "Seeds of the random draws", heads, seeds), *tables),
    )


def _methods(results: Results, working: bool) -> StudyResult:
    steps = []
    first_given: dict[Step, str] = {}
    for study, result in results:
        papers = [f"After {paper}" for paper in study.papers]
        lines = _working(study.title, result.working, first_given) if working else []
        steps.append(Step(study.title, "\n".join([study.about, *papers, *lines])))
    finding = "What each analysis does and whose method it follows"
    return StudyResult(finding + ", with its working" * working + ".", working=steps)


def _working(title: str, steps: Sequence[Step], first_given: dict[Step, str]) -> list[str]:
    """What an earlier analysis has said in the same words is referred to, not said again."""
    lines, repeated = [], dict[str, list[str]]()
    for step in steps:
        if first_given.setdefault(step, title) == title:
            lines.append(f"{step.title}: {step.text}")
        else:
            repeated.setdefault(first_given[step], []).append(step.title)
    return lines + [f"As under {where}: {'; '.join(same)}." for where, same in repeated.items()]
