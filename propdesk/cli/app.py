"""The commands. Bad input exits with status 2 and a message on standard error."""

import io
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from propdesk import __version__
from propdesk.bundled import EXAMPLE, resource
from propdesk.cli import output
from propdesk.cli.flags import File, Json, Output, refuse_overwrite, replacing_note
from propdesk.cli.importing import import_command
from propdesk.cli.series import series_command
from propdesk.cli.studies import study_command
from propdesk.importing.templates import write_template
from propdesk.portfolio import InputError, load_portfolio, save_portfolio
from propdesk.portfolio.formats import Formats, counted
from propdesk.studies import rolling
from propdesk.studies.dossier import compile_dossier
from propdesk.studies.registry import STUDIES
from propdesk.studies.study import MADE_UP, Context
from propdesk.studies.valuation import value_portfolio
from propdesk.system import SetupError, start_qt

app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"propdesk {__version__}")
        raise typer.Exit


@app.callback(context_settings={"help_option_names": ["-h", "--help"]})
def _main(
    version: Annotated[
        bool, typer.Option("--version", help="Print the version.", callback=_print_version)
    ] = False,
) -> None:
    """Value and rate risk of a property portfolio.

    With no command, or with a file alone, propdesk opens its window.
    """


def _done(file: Path, sentence: str, notes: Sequence[str], json: bool) -> None:
    if json:
        print(output.as_json({"file": str(file), "notes": list(notes)}))
    else:
        print("\n".join(filter(None, (sentence, output.bullets(notes)))))


def _require_suffix(file: Path, suffix: str, what: str) -> None:
    if file.suffix.lower() != suffix:
        raise InputError(f"-o {file}: {what}. End the name with {suffix}.")


def example(out: Output, json: Json = False) -> None:
    """Write the made-up example portfolio."""
    notes = [MADE_UP, *replacing_note(out)]
    save_portfolio(load_portfolio(resource(EXAMPLE)), out)
    _done(out, f"Saved the example as {out}.", notes, json)


def template(out: Output, json: Json = False) -> None:
    """Write a blank Excel workbook for a rent roll and loans."""
    _require_suffix(out, ".xlsx", "the template is an Excel workbook")
    write_template(out)
    _done(out, f"Saved the template as {out}.", [], json)


def roll_forward(
    file: File,
    date: Annotated[
        str, typer.Option("--date", metavar="YYYY-MM-DD", help="The new valuation date.")
    ],
    out: Output,
    json: Json = False,
) -> None:
    """Move the valuation date on, with the uplifts and repayments that fall due."""
    day = Formats().parse_day(date)
    rolled = rolling.roll_forward(value_portfolio(load_portfolio(file)), day)
    notes = [rolling.NOT_TRACKED, *replacing_note(out)]
    save_portfolio(rolled, out)
    _done(out, f"Saved the portfolio at {day} as {out}.", notes, json)


def report(file: File, out: Output, json: Json = False) -> None:
    """Write the report as a PDF."""
    _require_suffix(out, ".pdf", "the report is a PDF")
    refuse_overwrite(out, file)
    dossier = compile_dossier(Context(value_portfolio(load_portfolio(file)), Formats()))
    start_qt(on_screen=False)
    from propdesk.report.printing import write_pdf

    pages = write_pdf(dossier, out)
    _done(out, f"Saved {counted(pages, 'page')} as {out}.", dossier.notes, json)


app.command("import")(import_command)
app.command()(example)
app.command()(template)
app.command("series")(series_command)
for _study in STUDIES:
    app.command(_study.key, help=_study.about)(study_command(_study))
app.command()(roll_forward)
app.command()(report)


def run_command(arguments: Sequence[str]) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a narrow console must not lose a result
    try:
        app(list(arguments), prog_name="propdesk")
    except (InputError, SetupError) as error:
        print(error, file=sys.stderr)
        return 2
    except SystemExit as done:
        return int(done.code or 0)
    return 0
