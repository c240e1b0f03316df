"""The commands that write the report and export the rent roll and loans."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from propdesk.cli.flags import File, Json, Output, refuse_overwrite
from propdesk.cli.output import done, require_suffix
from propdesk.exporting import record_export
from propdesk.importing.records.schema import LOANS, RENT_ROLL
from propdesk.portfolio import InputError, Portfolio, edits, load_portfolio, save_portfolio
from propdesk.portfolio.limits import same_name
from propdesk.report import report_options as choices
from propdesk.report.dossier import Dossier, compile_dossier
from propdesk.report.excel.workbook import write_workbook
from propdesk.report.report_options import Paper, ReportOptions, saved_options
from propdesk.studies.registry import STUDIES
from propdesk.studies.study import MADE_UP, Context
from propdesk.system import require_font, start_qt
from propdesk.text.formats import Formats
from propdesk.text.words import counted, listed
from propdesk.valuation import value_portfolio

Texts = list[str] | None


def _option(flag: str, about: str, metavar: str | None = None, **more: Any) -> Any:
    return typer.Option(flag, help=about, metavar=metavar, show_default=False, **more)


def _keys(flag: str, texts: Sequence[str]) -> set[str]:
    known = {same_name(name): s.key for s in STUDIES for name in (s.title, s.key)}
    for text in texts:
        if same_name(text) not in known:
            every = listed([study.key for study in STUDIES], 99)
            raise InputError(f'{flag} "{text}" is not an analysis. Choose from {every}.')
    return {known[same_name(text)] for text in texts}


def _ids(portfolio: Portfolio, names: Sequence[str]) -> list[str]:
    known = {same_name(each.name): each.id for each in portfolio.properties}
    for name in names:
        if same_name(name) not in known:
            some = listed([f'"{each.name}"' for each in portfolio.properties], 4)
            remedy = f"Choose from {some}." if some else "It has none."
            raise InputError(f'--property "{name}" is not in this portfolio. {remedy}')
    return [known[same_name(name)] for name in names]


def _left_out(saved: ReportOptions, every: bool, only: Texts, without: Texts) -> list[str]:
    keys = [study.key for study in STUDIES]
    gone = set() if every else set(saved.left_out)
    if only:
        gone = set(keys) - _keys("--section", only)
    gone |= _keys("--leave-out", without or ())
    return [key for key in keys if key in gone]


def _refuse_both(given: dict[str, object]) -> None:
    if all(given.values()):
        raise InputError(f"{' and '.join(given)} contradict each other. Give one of them.")


def report(
    file: File,
    out: Output,
    title: Annotated[str | None, _option("--title", "The title on the cover.", "TEXT")] = None,
    logo: Annotated[Path | None, _option("--logo", "A picture for the cover.", "FILE")] = None,
    no_logo: Annotated[bool, _option("--no-logo", "Leave out the saved logo.")] = False,
    paper: Annotated[Paper | None, _option("--paper", "The paper.", case_sensitive=False)] = None,
    sections: Annotated[Texts, _option("--section", "Only these analyses.", "COMMAND")] = None,
    leave_out: Annotated[Texts, _option("--leave-out", "Not these analyses.", "COMMAND")] = None,
    all_sections: Annotated[bool, _option("--all-sections", "Every analysis.")] = False,
    properties: Annotated[
        Texts, _option("--property", "Only these, with the loans secured on them.", "NAME")
    ] = None,
    all_properties: Annotated[bool, _option("--all-properties", "The whole portfolio.")] = False,
    sheets: Annotated[bool | None, _option("--sheets/--no-sheets", "A page a property.")] = None,
    working: Annotated[
        bool | None, _option("--working/--no-working", "The formulas, in the appendix.")
    ] = None,
    long_tables: Annotated[
        bool | None, _option("--long-tables/--no-long-tables", "Every row of long tables.")
    ] = None,
    save: Annotated[bool, _option("--save", "Keep these options in the portfolio.")] = False,
    json: Json = False,
) -> None:
    """Write the report as a PDF or an Excel workbook. Flags override the saved options."""
    as_pdf = (
        require_suffix("-o", out, "the report is a PDF or a workbook", ".pdf", ".xlsx") == ".pdf"
    )
    refuse_overwrite(out, file, logo)
    _refuse_both({"--logo": logo, "--no-logo": no_logo})
    _refuse_both({"--section": sections, "--all-sections": all_sections})
    _refuse_both({"--property": properties, "--all-properties": all_properties})
    portfolio = load_portfolio(file)
    saved, notes = saved_options(portfolio)
    given = {
        "title": title,
        "logo": "" if no_logo else None,
        "paper": paper,
        "left_out": _left_out(saved, all_sections, sections, leave_out),
        "properties": _ids(portfolio, properties or ()) if properties or all_properties else None,
        "sheets": sheets,
        "working": working,
        "long_tables": long_tables,
    }
    options = saved.replace(**{name: each for name, each in given.items() if each is not None})
    if as_pdf or logo:
        start_qt(on_screen=False)
    if as_pdf:
        require_font()  # before the studies take their time
    if logo:
        from propdesk.report.pdf.logo import read_logo

        options = options.with_logo(read_logo(logo))
    if options != saved:
        portfolio = edits.with_settings(portfolio, choices.KEY, options.to_save())
    dossier = compile_dossier(Context(value_portfolio(portfolio), Formats()))
    if as_pdf:
        size, warnings = _write_pdf(dossier, out)
        notes += warnings
    else:
        size = counted(write_workbook(dossier, out), "sheet")
    if save:
        save_portfolio(portfolio, file)
        notes.append(f"The options are saved in {file.name}.")
    notes = list(dict.fromkeys([*dossier.notes, *notes]))
    done(out, f"Saved {size} as {out}.", notes, json)


def _write_pdf(dossier: Dossier, path: Path) -> tuple[str, list[str]]:
    from propdesk.report.pdf.pagination import lay_out
    from propdesk.report.pdf.printing import write_pdf

    layout = lay_out(dossier)
    return counted(write_pdf(layout, path), "page"), list(filter(None, [layout.font_warning]))


def export(
    file: File,
    out: Output,
    loans: Annotated[
        Path | None, _option("--loans", "With a CSV rent roll: the CSV file of loans.", "FILE")
    ] = None,
    json: Json = False,
) -> None:
    """Write the rent roll and loans as Excel or CSV, in a form that imports again."""
    as_csv = require_suffix("-o", out, "the export is a workbook or CSV", ".xlsx", ".csv") == ".csv"
    if loans and not (as_csv and require_suffix("--loans", loans, "the loans are CSV too", ".csv")):
        raise InputError("--loans is for CSV: a workbook holds the loans on a sheet of their own.")
    if loans and loans.resolve() == out.resolve():
        raise InputError(f"{out} cannot hold both tables. Give --loans another name.")
    refuse_overwrite(out, file)
    portfolio = load_portfolio(file)
    notes = [*[MADE_UP] * portfolio.made_up, record_export.NOT_EXPORTED]
    sentence = f"Saved the rent roll and loans as {out}" + (f" and {loans}." if loans else ".")
    if as_csv:
        record_export.export_csv(
            portfolio, {RENT_ROLL.id: out, **({LOANS.id: loans} if loans else {})}
        )
    else:
        record_export.export_workbook(portfolio, out)
    if as_csv and not loans:
        sentence = f"Saved the rent roll as {out}."
        notes += ["The loans were not written. Add --loans LOANS.csv."] * bool(portfolio.loans)
    done(out, sentence, notes, json)
