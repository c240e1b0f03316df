"""Reading and replacing files so that a failure loses nothing and says why."""

import errno
import hashlib
import os
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from propdesk.portfolio.errors import InputError

MAX_FILE_BYTES = 500 * 2**20
# Of a portfolio's file. A lease is a record and a list, with about fifteen values.
MAX_RECORDS_AND_LISTS, MAX_VALUES = 2_500_000, 25_000_000

_GONE = "Connect its drive again, or choose another place"
_TROUBLES: dict[int | None, tuple[str, str]] = {
    errno.ENOENT: ("its folder does not exist", _GONE),
    errno.EIO: ("its drive does not answer", _GONE),
    errno.ENOSPC: ("there is no space left on its disk", "Free some, or choose another place"),
    errno.EROFS: ("its drive is read-only", "Choose another place"),
    errno.EACCES: (
        "it or its folder is read-only, or another program has it open",
        "Close it there, or choose another place",
    ),
}
_DAY_S = 86_400


def read_bytes(path: Path) -> bytes:
    try:
        _check_length(path.stat().st_size, path.name)
        with path.open("rb") as file:
            # A pipe does not say how long it is.
            data = file.read(-1 if path.is_file() else MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(
            f"{path} cannot be read: {error.strerror}. Choose a file that you may read."
        ) from None
    _check_length(len(data), path.name)
    return data


def _check_length(length: int, name: str) -> None:
    if length > MAX_FILE_BYTES:
        raise InputError(f"{name} is larger than the limit of {MAX_FILE_BYTES >> 20} MB. Split it.")


def check_portfolio_size(data: bytes, name: str) -> None:
    """Before JSON is parsed, which takes many times its length, and before it is saved."""
    _check_length(len(data), name)
    for signs, most, what in (
        (b"{[", MAX_RECORDS_AND_LISTS, "records and lists"),
        (b",", MAX_VALUES, "values"),
    ):
        if len(data) > most and sum(map(data.count, signs)) > most:
            raise InputError(f"{name} is too large: it has more than {most:,} {what}. Split it.")


@contextmanager
def replacing(path: Path, *, backup: bool = False) -> Iterator[Path]:
    """Give a temporary file to write; on success it takes the place of `path` in one step."""
    target = Path(os.path.realpath(path))
    draft = target.parent / f".propdesk-{secrets.token_hex(6)}.tmp"
    copy = draft.with_suffix(".old")
    try:
        if target.is_dir():
            raise OSError(errno.EISDIR, "it is a folder")
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise OSError(errno.EPERM, "it is read-only or not an ordinary file")
        draft.touch()
        yield draft
        with draft.open("rb+") as written:
            os.fsync(written.fileno())
        if target.exists():
            with suppress(OSError):  # some network drives keep no modes
                shutil.copymode(target, draft)
            # Saving the same twice must not push the last different version out of the backup.
            if backup and not (backup_path(target).exists() and _same(target, draft)):
                shutil.copy(target, copy)
                copy.replace(backup_path(target))
        draft.replace(target)
        _settle(target.parent)
    except OSError as error:
        cause, remedy = _TROUBLES.get(
            error.errno, (error.strerror or error, "Choose another place")
        )
        raise InputError(
            f"{path} cannot be written: {cause}. Nothing was changed. {remedy}."
        ) from None
    finally:
        for leftover in (draft, copy):
            with suppress(OSError):
                leftover.unlink()


def _settle(folder: Path) -> None:
    """Make the new name outlast a power cut, and clear away drafts of saves that were killed."""
    with suppress(OSError):  # Windows cannot open a folder
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)
    with suppress(OSError):
        for each in folder.glob(".propdesk-????????????.*"):
            if each.suffix in (".tmp", ".old") and time.time() - each.stat().st_mtime > _DAY_S:
                each.unlink()


def fingerprint(path: Path) -> str:
    """It changes when the contents do. Empty if they cannot be read."""
    try:
        if not path.is_file() or path.stat().st_size > MAX_FILE_BYTES:
            return ""
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return ""


def _same(one: Path, other: Path) -> bool:
    return one.stat().st_size == other.stat().st_size and one.read_bytes() == other.read_bytes()


def backup_path(path: Path) -> Path:
    return path.with_name(path.name + ".bak")
