"""Reading and replacing files so that a failure loses nothing and says why."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from propdesk.portfolio.errors import InputError

MAX_FILE_BYTES = 500 * 2**20


def read_bytes(path: Path) -> bytes:
    try:
        if path.stat().st_size > MAX_FILE_BYTES:
            raise InputError(f"{path.name} is larger than the limit of 500 MB. Split it.")
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(
            f"{path} cannot be read: {error.strerror}. Choose a file that you may read."
        ) from None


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
            raise OSError(errno.EACCES, "it is read-only or not an ordinary file")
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
    except OSError as error:
        cause = "its folder does not exist" if error.errno == errno.ENOENT else error.strerror
        raise InputError(
            f"{path} cannot be written: {cause}. Nothing was changed. Choose another place."
        ) from None
    finally:
        for leftover in (draft, copy):
            with suppress(OSError):
                leftover.unlink()


def _same(one: Path, other: Path) -> bool:
    return one.stat().st_size == other.stat().st_size and one.read_bytes() == other.read_bytes()


def backup_path(path: Path) -> Path:
    return path.with_name(path.name + ".bak")
