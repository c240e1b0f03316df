"""The commands. Bad input exits with status 2 and a message on standard error."""

import io
import os
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from propdesk import __version__
from propdesk.bundled import EXAMPLE, resource
from propdesk.cli.flags import File, Json, Output, replacing_note
from propdesk.cli.importing import import_command
from propdesk.cli.reports import export, report
from propdesk.cli.series import series_command
from propdesk.cli.studies import study_command
from propdesk.cli.written import done, require_suffix
from propdesk.importing.templates import write_template
from propdesk.model import faults
from propdesk.portfolio import InputError, load_portfolio, save_portfolio
from propdesk.portfolio.formats import Formats
from propdesk.studies import rolling
from propdesk.studies.registry import STUDIES
from propdesk.studies.study import MADE_UP
from propdesk.studies.valuation import value_portfolio
from propdesk.system import SetupError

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


def example(out: Output, json: Json = False) -> None:
    """Write the made-up example portfolio."""
    notes = [MADE_UP, *replacing_note(out)]
    save_portfolio(load_portfolio(resource(EXAMPLE)), out)
    done(out, f"Saved the example as {out}.", notes, json)


def template(out: Output, json: Json = False) -> None:
    """Write a blank Excel workbook for a rent roll and loans."""
    require_suffix("-o", out, "the template is an Excel workbook", ".xlsx")
    write_template(out)
    done(out, f"Saved the template as {out}.", [], json)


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
    done(out, f"Saved the portfolio at {day} as {out}.", notes, json)


app.command("import")(import_command)
app.command()(example)
app.command()(template)
app.command("series")(series_command)
for _study in STUDIES:
    app.command(_study.key, help=_study.about)(study_command(_study))
app.command()(roll_forward)
app.command()(report)
app.command()(export)


def _spread(arguments: Sequence[str]) -> list[str]:
    """After the table, `--column A B` stands for `--column A --column B`."""
    if len(arguments) < 2 or arguments[0] != "tails" or arguments[1].startswith("-"):
        return list(arguments)
    spread, flag = list(arguments[:2]), ""
    for each in arguments[2:]:
        if each.startswith("--"):
            flag = each
        elif flag == "--column" and spread[-1] != flag:
            spread.append(flag)
        spread.append(each)
    return spread


def _run(arguments: Sequence[str]) -> None:
    try:
        try:
            app(_spread(arguments), prog_name="propdesk")
        finally:
            if sys.stdout:
                sys.stdout.flush()
    except BrokenPipeError:
        # The reader, such as head, has had enough. Python would complain as it flushes on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def run_command(arguments: Sequence[str]) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a narrow console must not lose a result
    try:
        _run(arguments)
    except (InputError, SetupError) as error:
        print(error, file=sys.stderr)
        return 2
    except SystemExit as ended:
        return int(ended.code or 0)
    except Exception as error:
        details, log = faults.log_fault(" ".join(arguments), error)
        print(details, faults.apology(log), sep="\n", file=sys.stderr)
        return 1
    return 0
