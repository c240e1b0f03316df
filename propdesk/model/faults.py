"""The log of the program's own faults, which a user can send with a report."""

import faulthandler
import os
import platform
import sys
import traceback
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import TextIO

from propdesk import __version__

_LARGEST_LOG = 1_000_000


def log_path() -> Path:
    home = Path.home()
    folders = {
        "win32": os.environ.get("LOCALAPPDATA") or home,
        "darwin": home / "Library" / "Logs",
    }
    usual = os.environ.get("XDG_STATE_HOME") or home / ".local" / "state"
    return Path(folders.get(sys.platform, usual)) / "propdesk" / "faults.log"


def _open_log() -> TextIO:
    path = log_path()
    path.parent.mkdir(parents=True, exist_ok=True)
    with suppress(OSError):
        if path.stat().st_size > _LARGEST_LOG:
            path.replace(path.with_suffix(".old"))
    return path.open("a", encoding="utf-8", errors="backslashreplace")


def log_fault(doing: str, error: BaseException) -> tuple[str, Path | None]:
    """The details, and the file that now holds them, if one could be written."""
    machine = f"propdesk {__version__}, Python {platform.python_version()}, {platform.platform()}"
    details = f"{doing}\n{machine}\n{''.join(traceback.format_exception(error))}"
    try:
        with _open_log() as log:
            print(f"{datetime.now():%Y-%m-%d %H:%M:%S} {details}", file=log)
    except (OSError, RuntimeError):  # the second if there is no home folder
        return details, None
    return details, log_path()


def log_crashes() -> None:
    """A crash inside a library leaves the Python stack in the log."""
    with suppress(OSError, RuntimeError):
        faulthandler.enable(_open_log())


def apology(log: Path | None) -> str:
    kept = f" They are also in {log}." if log else ""
    return (
        "propdesk met a fault of its own. Your portfolio is unharmed. "
        f"Please send the details with a report of what you were doing.{kept}"
    )
