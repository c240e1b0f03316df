"""The commands. Bad input exits with status 2 and a message on standard error."""

import io
import os
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from propdesk import __version__
from propdesk.cli.import_command import import_command
from propdesk.model import faults
from propdesk.portfolio import InputError
from propdesk.system import SetupError


def _print_version(asked: bool) -> None:
    if asked:
        print(f"propdesk {__version__}")
        raise typer.Exit


def _main(
    version: Annotated[
        bool, typer.Option("--version", help="Print the version.", callback=_print_version)
    ] = False,
) -> None:
    """Value and rate risk of a property portfolio.

    With no command, or with a file alone, propdesk opens its window.
    """


def commands(wanted: str = "") -> typer.Typer:
    """All of them, or just `import` if that is wanted: it needs none of the studies."""
    app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
    app.callback(context_settings={"help_option_names": ["-h", "--help"]})(_main)
    app.command("import")(import_command)
    if wanted == "import":
        return app
    from propdesk.cli import portfolio_commands, report_commands, series_command, study_commands
    from propdesk.studies.registry import STUDIES

    app.command()(portfolio_commands.example)
    app.command()(portfolio_commands.template)
    app.command("series")(series_command.series_command)
    for study in STUDIES:
        app.command(study.key, help=study.about)(study_commands.study_command(study))
    app.command()(portfolio_commands.roll_forward)
    app.command()(report_commands.report)
    app.command()(report_commands.export)
    return app


def _spread(arguments: Sequence[str]) -> Sequence[str]:
    if not arguments or arguments[0] == "import":
        return arguments
    from propdesk.cli.study_commands import spread
    from propdesk.studies.registry import STUDIES

    study = next((each for each in STUDIES if each.key == arguments[0]), None)
    return spread(study, arguments) if study else arguments


def _run(arguments: Sequence[str]) -> None:
    try:
        try:
            commands(arguments[0] if arguments else "")(
                list(_spread(arguments)), prog_name="propdesk"
            )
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
