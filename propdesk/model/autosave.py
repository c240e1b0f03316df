"""A copy of unsaved work, kept until it is saved or discarded, and found again after a crash."""

import json
import secrets
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QStandardPaths, QTimer, Signal

from propdesk.model.document import Document, Origin
from propdesk.portfolio import InputError, Portfolio, save_portfolio
from propdesk.portfolio.files import SUFFIX
from propdesk.portfolio.storage import backup_paths, replacing

DELAY_MS = 10_000


def recovery_folder() -> Path:
    location = QStandardPaths.StandardLocation.AppLocalDataLocation
    return Path(QStandardPaths.writableLocation(location)) / "recovery"


def _lock(copy: Path) -> QLockFile | None:
    """None while the window that the copy belongs to is running."""
    lock = QLockFile(str(copy.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale only when its process is gone, however old it is
    return lock if lock.tryLock(0) else None


def _remove(copy: Path) -> None:
    for each in (copy, *backup_paths(copy), copy.with_suffix(".origin")):
        with suppress(OSError):
            each.unlink()


@dataclass(frozen=True, slots=True)
class Leftover:
    """The unsaved work of a window that did not close. It is locked while it is held here."""

    copy: Path
    name: str
    time: datetime
    origin: Origin | None
    lock: QLockFile

    def discard(self) -> None:
        _remove(self.copy)
        self.lock.unlock()


def leftovers(folder: Path) -> list[Leftover]:
    """The newest first."""
    found = []
    for copy in folder.glob(f"*{SUFFIX}"):
        if (lock := _lock(copy)) is None:
            continue
        name, origin = "a portfolio", None
        with suppress(OSError, ValueError, KeyError, TypeError):
            about = json.loads(copy.with_suffix(".origin").read_bytes())
            name = f'"{about["name"]}"'
            origin = Origin(Path(about["path"]), about["fingerprint"]) if about["path"] else None
        with suppress(OSError):
            time = datetime.fromtimestamp(copy.stat().st_mtime)
            found.append(Leftover(copy, name, time, origin, lock))
    return sorted(found, key=lambda each: each.time, reverse=True)


class Autosave(QObject):
    """One thread writes and removes the copy, in order, so that a late write cannot revive it."""

    failed = Signal(str)

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._document, self.folder = document, recovery_folder()
        self.copy = self.folder / f"{secrets.token_hex(8)}{SUFFIX}"
        self._lock: QLockFile | None = None
        self._writer, self._closed = ThreadPoolExecutor(1), False
        self.timer = QTimer(self, singleShot=True, interval=DELAY_MS)
        self.timer.timeout.connect(self.write)
        for signal in (document.changed, document.saved, document.history.cleanChanged):
            signal.connect(self._follow)

    def _follow(self) -> None:
        if self._closed:
            return
        if not self._document.modified:
            self.timer.stop()
            self._writer.submit(_remove, self.copy)
        elif not self.timer.isActive():
            self.timer.start()

    def write(self) -> Future[bool]:
        """Whether the unsaved work, if there is any, is now on disk."""
        document = self._document
        if self._closed or not document.modified:
            done: Future[bool] = Future()
            done.set_result(True)
            return done
        return self._writer.submit(self._write, document.portfolio, document.origin)

    def _write(self, portfolio: Portfolio, origin: Origin | None) -> bool:
        about = {
            "name": portfolio.name,
            "path": origin and str(origin.path),
            "fingerprint": origin and origin.fingerprint,
        }
        try:
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._lock = self._lock or _lock(self.copy)
            save_portfolio(portfolio, self.copy)
            with replacing(self.copy.with_suffix(".origin")) as draft:
                draft.write_text(json.dumps(about))
        except (InputError, OSError):
            self.failed.emit(
                f"No recovery copy could be written to {self.folder}. Save your work often."
            )
            return False
        return True

    def close(self) -> None:
        """The user has saved or discarded the work."""
        if not self._closed:
            self._closed = True
            self.timer.stop()
            self._writer.shutdown(cancel_futures=True)
            _remove(self.copy)
            if self._lock:
                self._lock.unlock()
