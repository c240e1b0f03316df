"""The import command."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from enum import StrEnum
from math import fsum
from pathlib import Path
from typing import Annotated, Any

import typer

from propdesk.cli import import_messages, output
from propdesk.cli.flags import Json, Output, refuse_overwrite, replacing_note
from propdesk.importing.files.sources import open_file
from propdesk.importing.findings import Question, Severity
from propdesk.importing.records.importer import plan_import
from propdesk.importing.records.options import Fate, Options, RowKind
from propdesk.importing.records.plan import Plan
from propdesk.importing.records.schema import (
    ASSETS,
    LIABILITIES,
    LOANS,
    RENT_ROLL,
    SCHEMAS,
    SECTORS,
    Schema,
)
from propdesk.portfolio import InputError, Portfolio, load_portfolio, save_portfolio
from propdesk.portfolio.checks import may_have_no_value
from propdesk.portfolio.fields import specs
from propdesk.portfolio.many_records import collector_paused
from propdesk.text.formats import Formats
from propdesk.text.words import listed


class Blanks(StrEnum):
    KEEP = "keep"
    CLEAR = "clear"


def _option(flag: str, metavar: str, about: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=about)


Texts = list[str] | None
_CHOSEN_KINDS = ("record", "continuation", "charge", "group", "subtotal", "summary", "footnote")
_KINDS = listed(list(_CHOSEN_KINDS), 9).replace(" and ", " or ")


@collector_paused()
def import_command(
    roll: Annotated[Path, typer.Argument(metavar="ROLL", help="CSV, TSV, xlsx, xls or ods.")],
    out: Output,
    date: Annotated[str | None, _option("--date", "YYYY-MM-DD", "The valuation date.")] = None,
    loans: Annotated[Path | None, _option("--loans", "TABLE", "A loan schedule.")] = None,
    sectors: Annotated[
        Path | None, _option("--sectors", "TABLE", "Letting assumptions by sector.")
    ] = None,
    liabilities: Annotated[
        Path | None, _option("--liabilities", "TABLE", "Dated liabilities.")
    ] = None,
    assets: Annotated[Path | None, _option("--assets", "TABLE", "Bonds, shares and cash.")] = None,
    series: Annotated[
        list[Path] | None, _option("--series", "TABLE", "Market or economic series.")
    ] = None,
    name: Annotated[str | None, _option("--name", "TEXT", "The portfolio's name.")] = None,
    currency: Annotated[str | None, _option("--currency", "CODE", "Such as EUR.")] = None,
    maps: Annotated[
        Texts, _option("--map", "FIELD=HEADING", "Say which column holds a field.")
    ] = None,
    sets: Annotated[
        Texts, _option("--set", "FIELD=VALUE", "Fill a column where absent or blank.")
    ] = None,
    decimal: Annotated[
        Texts, _option("--decimal", "[FIELD=]point|comma", "The decimal mark.")
    ] = None,
    date_order: Annotated[
        Texts, _option("--date-order", "[FIELD=]dmy|mdy", "Day or month first.")
    ] = None,
    rates: Annotated[
        Texts,
        _option(
            "--rates", "[FIELD=]percent|fraction|bp", "How rates without a % sign are written."
        ),
    ] = None,
    amounts: Annotated[
        Texts, _option("--amounts", "[FIELD=]units|thousands|millions", "The scale of amounts.")
    ] = None,
    rent_period: Annotated[
        Texts,
        _option(
            "--rent-period",
            "[FIELD=]month|quarter|year",
            "The period of the rents. Also week, area-year, area-month and row.",
        ),
    ] = None,
    term_unit: Annotated[
        Texts, _option("--term-unit", "[FIELD=]months|years", "The unit of the loans' terms.")
    ] = None,
    term_from: Annotated[
        Texts, _option("--term-from", "[FIELD=]start|today", "From when the loans' terms run.")
    ] = None,
    charges: Annotated[
        Texts,
        _option("--charge", "CODE=rent|other|recovery|ignore", "What a charge or its column is."),
    ] = None,
    per_unit: Annotated[
        Texts, _option("--per-unit", "[FIELD=]yes|no", "Whether each row has its own amount.")
    ] = None,
    repeats: Annotated[
        Texts, _option("--repeats", "first|all", "Which rows count where a unit is repeated.")
    ] = None,
    short_dates: Annotated[
        Texts, _option("--short-dates", "month-year", "Read Jun-29 as June 2029.")
    ] = None,
    floating: Annotated[
        Texts, _option("--floating", "yes|no", "Whether loans that mention an index float.")
    ] = None,
    unknown_security: Annotated[
        Texts,
        _option("--unknown-security", "own", "Loans on other properties are the portfolio's own."),
    ] = None,
    accept_totals: Annotated[
        bool, typer.Option("--accept-totals", help="Import though a stated total differs.")
    ] = False,
    sector_yields: Annotated[
        Texts, _option("--sector-yield", "SECTOR=RATE", "For properties with no yield or value.")
    ] = None,
    encoding: Annotated[str | None, _option("--encoding", "NAME", "Such as cp1250.")] = None,
    sheet: Annotated[str | None, _option("--sheet", "NAME", "The sheet to read.")] = None,
    heading_row: Annotated[int | None, _option("--heading-row", "N", "The headings' row.")] = None,
    skip_rows: Annotated[Texts, _option("--skip-row", "N[,N…]", "Leave rows out.")] = None,
    keep_rows: Annotated[
        Texts, _option("--keep-row", "N[,N…]", "Take rows as leases, whatever they look like.")
    ] = None,
    row_kinds: Annotated[
        Texts, _option("--row-kind", "N[,N…]=KIND", f"Take rows as {_KINDS}.")
    ] = None,
    loan_maps: Annotated[
        Texts, _option("--loan-map", "FIELD=HEADING", "--map for the loans.")
    ] = None,
    loan_sets: Annotated[
        Texts, _option("--loan-set", "FIELD=VALUE", "--set for the loans.")
    ] = None,
    loan_sheet: Annotated[
        str | None, _option("--loan-sheet", "NAME", "--sheet for the loans.")
    ] = None,
    loan_heading_row: Annotated[
        int | None, _option("--loan-heading-row", "N", "--heading-row for the loans.")
    ] = None,
    loan_skip_rows: Annotated[
        Texts, _option("--loan-skip-row", "N", "--skip-row for the loans.")
    ] = None,
    loan_keep_rows: Annotated[
        Texts, _option("--loan-keep-row", "N", "--keep-row for the loans.")
    ] = None,
    loan_row_kinds: Annotated[
        Texts, _option("--loan-row-kind", "N=KIND", "--row-kind for the loans.")
    ] = None,
    series_sheet: Annotated[
        str | None, _option("--series-sheet", "NAME", "--sheet for the series.")
    ] = None,
    series_heading_row: Annotated[
        int | None, _option("--series-heading-row", "N", "--heading-row for the series.")
    ] = None,
    series_date_column: Annotated[
        str | None, _option("--series-date-column", "COLUMN", "The column of the series' dates.")
    ] = None,
    series_kinds: Annotated[
        Texts, _option("--series-kind", "[SERIES=]KIND", "price, return, yield or rate.")
    ] = None,
    series_rates: Annotated[
        Texts, _option("--series-rates", "[SERIES=]percent|fraction", "--rates for the series.")
    ] = None,
    series_roles: Annotated[
        Texts, _option("--series-role", "SERIES=ROLE", "Such as long rate, or Office yield.")
    ] = None,
    keep_projections: Annotated[
        bool, typer.Option("--keep-projections", help="Also read a series' projected rows.")
    ] = False,
    into: Annotated[
        Path | None, _option("--into", "FILE", "Update this portfolio; -o may name it too.")
    ] = None,
    vanished: Annotated[
        Fate | None,
        typer.Option(
            "--vanished", help="With --into: what becomes of leases and loans that the tables lack."
        ),
    ] = None,
    blanks: Annotated[
        Blanks,
        typer.Option("--blanks", help="With --into: what a blank cell does to an earlier value."),
    ] = Blanks.KEEP,
    allow_incomplete: Annotated[
        bool,
        typer.Option(
            "--allow-incomplete", help="Also import properties that cannot be valued yet."
        ),
    ] = False,
    json: Json = False,
) -> None:
    """Make or update a portfolio from a rent roll and a loan schedule."""
    refuse_overwrite(out, roll, loans, sectors, liabilities, assets)
    refuse_overwrite(out, *(each for each in series or () if each != into))
    portfolio = _starting_point(into, date, name or (None if into else roll.stem), currency)

    answers = {
        Question.DECIMAL: decimal,
        Question.DATE_ORDER: date_order,
        Question.SHORT_DATES: short_dates,
        Question.RATES: rates,
        Question.AMOUNTS: amounts,
        Question.RENT_PERIOD: rent_period,
        Question.TERM_UNIT: term_unit,
        Question.TERM_FROM: term_from,
        Question.PER_UNIT: per_unit,
        Question.REPEATS: repeats,
        Question.FLOATING: floating,
        Question.UNKNOWN_SECURITY: unknown_security,
        Question.TOTALS: ["accept"] * accept_totals,
    }

    def options(schema: Schema, own_maps: Texts = None, own_sets: Texts = None) -> Options:
        chosen = Options(
            columns=_pairs("--map", maps, schema)
            | _pairs("--loan-map", own_maps, schema, [schema]),
            fills=_pairs("--set", sets, schema) | _pairs("--loan-set", own_sets, schema, [schema]),
            blanks_clear=blanks is Blanks.CLEAR,
            fate=vanished or Fate.KEEP,
        )
        for question, texts in answers.items():
            for subject, answer in _answers(texts, question, schema).items():
                chosen = chosen.with_answer(question, subject, answer)
        return chosen

    of_roll = replace(
        options(RENT_ROLL),
        sheet=sheet,
        heading_row=heading_row,
        kinds=_row_kinds("--", skip_rows, keep_rows, row_kinds),
        charges=_charges(charges),
        sector_yields=_named("--sector-yield", sector_yields, "SECTOR=RATE"),
    )
    tables = [(RENT_ROLL, roll, of_roll)]
    if loans:
        of_loans = replace(
            options(LOANS, loan_maps, loan_sets),
            sheet=loan_sheet,
            heading_row=loan_heading_row,
            kinds=_row_kinds("--loan-", loan_skip_rows, loan_keep_rows, loan_row_kinds),
        )
        tables.append((LOANS, loans, of_loans))
    for schema, table in ((SECTORS, sectors), (LIABILITIES, liabilities), (ASSETS, assets)):
        if table:
            tables.append((schema, table, options(schema)))
    notes, summaries, changes, stops = [], [], [], []
    plans: list[tuple[Plan, str]] = []
    for schema, path, chosen in tables:
        plan = plan_import(open_file(path, encoding), schema, chosen, portfolio)
        stops += import_messages.stoppers(plan, path.name, allow_incomplete, vanished is not None)
        if plan.portfolio is None:
            break
        portfolio = plan.portfolio
        told = plan.having(Severity.INCOMPLETE) + plan.having(Severity.NOTE)
        notes += [import_messages.with_flags(each, path.name, plan.reading.table) for each in told]
        summaries.append(plan.summary)
        changes += import_messages.changes(plan) if into else []
        plans.append((plan, path.name))
    if stops:
        raise InputError("\n".join(["Nothing was imported.", *stops]))
    of_series = {
        "sheet": series_sheet,
        "heading_row": series_heading_row,
        "date_column": series_date_column,
        "decimal": next((each for each in decimal or () if "=" not in each), None),
        "date_order": next((each for each in date_order or () if "=" not in each), None),
        "encoding": encoding,
        "series_kinds": series_kinds,
        "series_rates": series_rates,
        "series_roles": series_roles,
        "keep_projections": keep_projections,
    }
    for path in series or ():
        from propdesk.cli.series_command import add_series

        portfolio, told_of_series = add_series(portfolio, path, of_series, importing=True)
        notes += told_of_series
        summaries.append(f"the series of {path.name}")
    notes += _fault_notes(portfolio)
    if not portfolio.currency:
        notes.append("The table names no currency, so amounts show without one. Use --currency.")
    if into is None:
        notes += [f"{each} To update a portfolio, use --into." for each in replacing_note(out)]
    save_portfolio(portfolio, out)
    if json:
        print(
            output.as_json(
                {"file": str(out), **_result(portfolio, plans), "changes": changes, "notes": notes}
            )
        )
        return
    print(f"Imported {'; '.join(summaries)}. Saved as {out}.")
    for plan, source in plans:
        print(f"\n{import_messages.reconciliation(plan, source)}")
    for title, sentences in (("Changes", changes), ("Notes", notes)):
        if sentences:
            print(f"\n{title}\n{output.bullets(sentences)}")


def _fault_notes(portfolio: Portfolio) -> list[str]:
    """Valuing every property would take as long as the import."""
    doubtful = tuple(
        p for p in portfolio.properties if may_have_no_value(p, portfolio.valuation_date)
    )
    if not doubtful:
        return []
    from propdesk.studies.shared.narrative import fault_notes
    from propdesk.valuation import value_portfolio

    valuation = value_portfolio(portfolio.replace(properties=doubtful, loans=()))
    return [note.text for note in fault_notes(valuation)]


def _result(portfolio: Portfolio, plans: Sequence[tuple[Plan, str]]) -> dict[str, object]:
    today = portfolio.valuation_date
    leases = [lease for each in portfolio.properties for lease in each.leases]
    started = (lease.rent for lease in leases if lease.has_started(today))
    return {
        "property_count": len(portfolio.properties),
        "lease_count": len(leases),
        "loan_count": len(portfolio.loans),
        "series_count": len(portfolio.series),
        "rent_in_place": fsum(started),
        "loan_balance": fsum(loan.balance for loan in portfolio.loans if not loan.type.is_swap),
        "totals": [
            {
                "name": f"{source}: {each.name}",
                "stated": each.stated,
                "read": each.read,
                "agrees": each.agrees,
            }
            for plan, source in plans
            for each in plan.proof.totals
        ],
        "reconciliation": [import_messages.reconciliation_json(*each) for each in plans],
    }


def _starting_point(
    into: Path | None, date: str | None, name: str | None, currency: str | None
) -> Portfolio:
    values: dict[str, object] = dict(load_portfolio(into).__dict__) if into else {}
    if date is None and into is None:
        raise InputError("The valuation date is missing. Give it as --date 2026-12-31.")
    if date is not None:
        try:
            values["valuation_date"] = Formats().parse(date, specs(Portfolio)["valuation_date"])
        except InputError as error:
            raise InputError(f"--date: {error}") from None
    given = {key: text for key, text in (("name", name), ("currency", currency)) if text}
    return Portfolio.build(values | given)


def _pairs(
    flag: str, texts: Texts, schema: Schema, among: Sequence[Schema] = SCHEMAS
) -> dict[str, str]:
    """The FIELD=TEXT pairs that are for `schema`: a field goes to the first table that has it."""
    found = {}
    for text in texts or ():
        name, equals, value = text.partition("=")
        owners = [each for each in among if each.field(name)]
        exact = [
            each for each in owners if name.strip().casefold() in map(str.casefold, each.fields)
        ]
        if not equals or not owners:
            titles = listed(list(dict.fromkeys(t for each in among for t in each.fields)), 99)
            cause = f'"{name}" is not a field' if equals else 'write it as "FIELD=..."'
            raise InputError(f'{flag} "{text}": {cause}. The fields are {titles}.')
        # A field of any table goes before a clue.
        kept = [each for each in owners if (found_in := each.field(name)) and found_in.record]
        if (exact or kept or owners)[0] is schema and (field := schema.field(name)):
            found[field.title] = value.strip()
    return found


def _named(flag: str, texts: Texts, form: str) -> dict[str, str]:
    pairs = [text.rpartition("=") for text in texts or ()]
    for name, equals, value in pairs:
        if not name.strip():
            raise InputError(f'{flag} "{name}{equals}{value}": write it as "{form}".')
    return {name.strip(): value.strip() for name, _, value in pairs}


def _charges(texts: Texts) -> dict[str, str]:
    found = _named("--charge", texts, "CODE=rent|other|recovery|ignore")
    return _allowed("--charge", found, [answer for answer, _ in Question.CHARGES.value])


def _row_kinds(prefix: str, skip: Texts, keep: Texts, kinds: Texts) -> dict[int, RowKind]:
    flag = f"{prefix}row-kind"
    named = _allowed(flag, _named(flag, kinds, "N=KIND"), _CHOSEN_KINDS)
    given = [
        *((f"{prefix}keep-row", rows, RowKind.RECORD) for rows in keep or ()),
        *((f"{prefix}skip-row", rows, RowKind.SKIPPED) for rows in skip or ()),
        *((flag, rows, RowKind(kind)) for rows, kind in named.items()),
    ]
    found: dict[int, RowKind] = {}
    for flag, rows, kind in given:
        try:
            found |= dict.fromkeys(map(int, rows.split(",")), kind)
        except ValueError:
            raise InputError(
                f'{flag} "{rows}": give the numbers of rows, such as 7 or 7,12.'
            ) from None
    return found


def _answers(texts: Texts, question: Question, schema: Schema) -> dict[str, str]:
    flag = import_messages.flag_of(question)
    found = _pairs(flag, [text for text in texts or () if "=" in text], schema)
    for text in texts or ():
        if "=" not in text:
            found[""] = text
    return _allowed(flag, found, [answer for answer, _ in question.value])


def _allowed(flag: str, found: Mapping[str, str], allowed: Sequence[str]) -> dict[str, str]:
    for answer in found.values():
        if answer.lower() not in allowed:
            raise InputError(f'{flag} "{answer}": choose from {listed(list(allowed), 9)}.')
    return {title: answer.lower() for title, answer in found.items()}
