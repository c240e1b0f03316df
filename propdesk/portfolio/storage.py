"""Reading and replacing files so that a failure loses nothing and says why."""

import errno
import hashlib
import os
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from itertools import takewhile
from pathlib import Path

from propdesk.errors import InputError

MAX_FILE_BYTES = 500 * 2**20
# Of a portfolio's file. A lease is a record and a list, with about fifteen values.
MAX_RECORDS_AND_LISTS, MAX_VALUES = 2_500_000, 25_000_000
BACKUPS = 5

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
    draft = _temporary(target, ".tmp")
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
        keep = (
            backup
            and target.exists()
            and not (backup_path(target).exists() and _same(target, draft))
        )
        with _backed_up(target) if keep else nullcontext():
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
        _remove(draft)


@contextmanager
def _backed_up(target: Path) -> Iterator[None]:
    """Make `target` the newest backup and move the others down. On failure, move all back."""
    newest, *older = backup_paths(target)
    copy, copy_of_newest, dropped = (_temporary(target, ".old") for _ in range(3))
    with ExitStack() as litter, ExitStack() as undo:
        for each in (copy, copy_of_newest, dropped):
            litter.callback(_remove, each)
        shutil.copy(target, copy)
        if newest.is_file():
            # It is copied and not moved, so that a save that is killed still leaves a newest one.
            shutil.copy(newest, copy_of_newest)
            taken = list(takewhile(Path.is_file, older))
            for source, place in reversed(list(zip(taken, [*older[1:], dropped], strict=False))):
                source.replace(place)
                undo.callback(place.replace, source)
            copy_of_newest.replace(older[0])
            undo.callback(older[0].replace, newest)
            _copy_times(newest, older[0])
        else:
            undo.callback(_remove, newest)
        copy.replace(newest)
        _copy_times(target, newest)
        yield
        undo.pop_all()


def _temporary(beside: Path, suffix: str) -> Path:
    return beside.parent / f".propdesk-{secrets.token_hex(6)}{suffix}"


def _copy_times(file: Path, place: Path) -> None:
    """A backup shows when its contents were saved, not when they were copied."""
    with suppress(OSError):  # some network drives keep none
        shutil.copystat(file, place)


def _remove(file: Path) -> None:
    with suppress(OSError):
        file.unlink()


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


def backup_paths(path: Path) -> list[Path]:
    """The newest first: NAME.bak, then NAME.2.bak and so on."""
    older = (path.with_name(f"{path.name}.{age}.bak") for age in range(2, BACKUPS + 1))
    return [backup_path(path), *older]
