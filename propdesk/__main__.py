"""`propdesk` and `propdesk FILE` open the window; anything else is a command."""

import gc
import sys
from importlib import import_module
from pathlib import Path

from propdesk.system import SetupError, require_font, start_qt


def _names_a_file(argument: str) -> bool:
    # No command has a dot or a folder in its name.
    return not argument.startswith("-") and Path(argument).stem != argument


def main() -> None:
    arguments = sys.argv[1:]
    try:
        if arguments and not (len(arguments) == 1 and _names_a_file(arguments[0])):
            gc.disable()  # loading makes little garbage
            from propdesk.cli.app import run_command

            gc.freeze()
            gc.enable()
            sys.exit(run_command(arguments))
        # Loading makes little garbage, and the window then collects on its own thread.
        gc.disable()
        # Once PySide is loaded it reads the source of every later import, so the core goes first.
        import_module("propdesk.studies.shared.totals")
        application = start_qt(on_screen=True)
        require_font()
        from propdesk.ui.shell.launch import run_window

        sys.exit(run_window(application, Path(arguments[0]) if arguments else None))
    except SetupError as error:
        print(error, file=sys.stderr)
        sys.exit(2)


if __name__ == "__main__":
    main()
