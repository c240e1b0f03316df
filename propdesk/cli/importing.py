"""The import command."""

from collections.abc import Sequence
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from propdesk.cli import import_messages, output
from propdesk.cli.flags import Json, Output, refuse_overwrite, replacing_note
from propdesk.cli.series import add_series
from propdesk.importing.files.sources import open_file
from propdesk.importing.findings import Question, Severity
from propdesk.importing.records.importer import plan_import
from propdesk.importing.records.options import Fate, Options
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
from propdesk.portfolio.fields import specs
from propdesk.portfolio.formats import Formats, listed
from propdesk.studies.narrative import fault_notes
from propdesk.studies.valuation import value_portfolio


class Blanks(StrEnum):
    KEEP = "keep"
    CLEAR = "clear"


def _option(flag: str, metavar: str, about: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=about)


Texts = list[str] | None
Rows = list[int] | None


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
    encoding: Annotated[str | None, _option("--encoding", "NAME", "Such as cp1250.")] = None,
    sheet: Annotated[str | None, _option("--sheet", "NAME", "The sheet to read.")] = None,
    heading_row: Annotated[int | None, _option("--heading-row", "N", "The headings' row.")] = None,
    skip_rows: Annotated[Rows, _option("--skip-row", "N", "Leave a row out.")] = None,
    keep_rows: Annotated[
        Rows, _option("--keep-row", "N", "Keep a row that looks like a total.")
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
        Rows, _option("--loan-skip-row", "N", "--skip-row for the loans.")
    ] = None,
    loan_keep_rows: Annotated[
        Rows, _option("--loan-keep-row", "N", "--keep-row for the loans.")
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

    def options(
        schema: Schema, own_maps: Texts, own_sets: Texts, skip: Rows, keep: Rows
    ) -> Options:
        return Options(
            sheet if schema is RENT_ROLL else loan_sheet,
            heading_row if schema is RENT_ROLL else loan_heading_row,
            _pairs("--map", maps, schema) | _pairs("--loan-map", own_maps, schema, [schema]),
            _pairs("--set", sets, schema) | _pairs("--loan-set", own_sets, schema, [schema]),
            skip_rows=frozenset(skip or ()),
            keep_rows=frozenset(keep or ()),
            decimal=_answers("--decimal", decimal, Question.DECIMAL, schema),
            date_order=_answers("--date-order", date_order, Question.DATE_ORDER, schema),
            rates=_answers("--rates", rates, Question.RATES, schema),
            amounts=_answers("--amounts", amounts, Question.AMOUNTS, schema),
            blanks_clear=blanks is Blanks.CLEAR,
            fate=vanished or Fate.KEEP,
        )

    tables = [(RENT_ROLL, roll, options(RENT_ROLL, None, None, skip_rows, keep_rows))]
    if loans:
        of_loans = options(LOANS, loan_maps, loan_sets, loan_skip_rows, loan_keep_rows)
        tables.append((LOANS, loans, of_loans))
    for schema, table in ((SECTORS, sectors), (LIABILITIES, liabilities), (ASSETS, assets)):
        if table:
            usual = options(schema, None, None, None, None)
            tables.append((schema, table, replace(usual, sheet=None, heading_row=None)))
    notes, summaries, changes, stops = [], [], [], []
    for schema, path, chosen in tables:
        plan = plan_import(open_file(path, encoding), schema, chosen, portfolio)
        stops += import_messages.stoppers(plan, path.name, allow_incomplete, vanished is not None)
        if plan.portfolio is None:
            break
        portfolio = plan.portfolio
        told = plan.having(Severity.INCOMPLETE) + plan.having(Severity.NOTE)
        notes += [import_messages.with_flags(each, path.name, schema) for each in told]
        summaries.append(plan.summary)
        changes += import_messages.changes(plan) if into else []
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
    }
    for path in series or ():
        portfolio, told_of_series = add_series(portfolio, path, of_series, importing=True)
        notes += told_of_series
        summaries.append(f"the series of {path.name}")
    notes += fault_notes(value_portfolio(portfolio))
    if not portfolio.currency:
        notes.append("The table names no currency, so amounts show without one. Use --currency.")
    if into is None:
        notes += [f"{each} To update a portfolio, use --into." for each in replacing_note(out)]
    save_portfolio(portfolio, out)
    if json:
        counts = {
            "property_count": len(portfolio.properties),
            "lease_count": sum(len(each.leases) for each in portfolio.properties),
            "loan_count": len(portfolio.loans),
            "series_count": len(portfolio.series),
        }
        print(output.as_json({"file": str(out), **counts, "changes": changes, "notes": notes}))
        return
    print(f"Imported {'; '.join(summaries)}. Saved as {out}.")
    for title, sentences in (("Changes", changes), ("Notes", notes)):
        if sentences:
            print(f"\n{title}\n{output.bullets(sentences)}")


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
        if (exact or owners)[0] is schema and (field := schema.field(name)):
            found[field.title] = value.strip()
    return found


def _answers(flag: str, texts: Texts, question: Question, schema: Schema) -> dict[str, str]:
    allowed = [answer for answer, _ in question.value]
    found = _pairs(flag, [text for text in texts or () if "=" in text], schema)
    for text in texts or ():
        if "=" not in text:
            found[""] = text
    for answer in found.values():
        if answer.lower() not in allowed:
            raise InputError(f'{flag} "{answer}": choose from {listed(allowed)}.')
    return {title: answer.lower() for title, answer in found.items()}
