"""Licence notices for the files that are bundled. A file of unknown origin stops the build."""

import json
import os
import re
import subprocess
import sys
import sysconfig
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

from installers.contents import Entry, is_system_library

NAME = "third-party-notices.txt"
_LICENCES = Path(__file__).with_name("licences")
_LICENCE_FILE = re.compile(r"(?i)licen[cs]e|copying|notice")
_QT_WHEELS = ("pyside6_essentials", "shiboken6")
_MICROSOFT = re.compile(r"(?i)(api-ms-win-|msvcp|ucrtbase|vcruntime).*\.dll")


@dataclass(frozen=True, slots=True, order=True)
class Notice:
    title: str
    text: str


def _read(path: Path) -> str:
    return path.read_text("utf-8", errors="replace").strip()


def _joined(files: Iterable[Path]) -> str:
    return "\n\n".join(f"--- {each.name} ---\n\n{_read(each)}" for each in files)


def _files(wheel: metadata.Distribution) -> list[Path]:
    return [Path(str(wheel.locate_file(each))) for each in wheel.files or ()]


def _crates(files: Iterable[Path]) -> Iterator[str]:
    """What a module written in Rust was compiled from."""
    for file in files:
        if file.name.endswith(".cyclonedx.json"):
            for part in json.loads(_read(file)).get("components", ()):
                terms = ", ".join(each.get("expression", "") for each in part.get("licenses", ()))
                author = f", by {part['author']}" if part.get("author") else ""
                yield f"  {part['name']} {part['version']}{author}: {terms}"


def _wheel_notices(wheel: metadata.Distribution) -> Iterator[Notice]:
    if wheel.name.lower() in _QT_WHEELS:
        yield from _qt_notices(wheel.version)
        return
    files = _files(wheel)
    texts = [
        each
        for each in files
        if each.suffix not in (".py", ".pyc", ".pyi")
        and (_LICENCE_FILE.search(each.name) or each.parent.name == "licenses")
    ]
    if not texts:
        raise SystemExit(f"{wheel.name} carries no licence text. Add its notice to {__file__}.")
    crates = "\n".join(_crates(files))
    text = _joined(texts) + (f"\n\nIt is compiled from these crates:\n{crates}" if crates else "")
    yield Notice(f"{wheel.name} {wheel.version}", text)
    if wheel.name.lower() == "qtawesome":
        terms = _joined([_LICENCES / "Apache-2.0.txt"])
        yield Notice("Material Design Icons", f"The icon font is by Pictogrammers.\n\n{terms}")


def _qt_notices(version: str) -> Iterator[Notice]:
    """Qt's wheels carry no licence texts."""
    terms = _joined(_LICENCES / name for name in ("LGPL-3.0.txt", "GPL-3.0.txt"))
    preface = _read(_LICENCES / "Qt.txt").format(version=version)
    yield Notice(f"Qt, PySide6 and Shiboken6 {version}", f"{preface}\n\n{terms}")
    for file in (_LICENCES / "in-qt").iterdir():
        yield Notice(f"Qt's copy of {file.stem}", _read(file))


def _python_notice() -> Notice:
    folders = (Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix))
    texts = [each / "LICENSE.txt" for each in folders if (each / "LICENSE.txt").exists()]
    return Notice(f"Python {sys.version.split()[0]}", _joined(texts[:1]))


def _debian_notice(library: Path) -> Notice:
    asked = ["dpkg-query", "--search", f"*/{library.parent.name}/{library.name}"]
    package = subprocess.check_output(asked, text=True).partition(":")[0]
    text = _read(Path("/usr/share/doc", package, "copyright"))
    cited = sorted(set(re.findall(r"/usr/share/common-licenses/[\w.-]*\w", text)))
    return Notice(package, f"{text}\n\n{_joined(filter(Path.exists, map(Path, cited)))}")


def _other_notice(entry: Entry) -> Notice | None:
    """For a file that no wheel owns. Python's own have their notice already."""
    source = Path(entry[1]).resolve()
    if is_system_library(entry):
        return _debian_notice(source)
    if _MICROSOFT.fullmatch(source.name):
        text = "Copyright Microsoft Corporation. Distributable Code of Microsoft Visual Studio."
        return Notice("Microsoft C and C++ runtime", text)
    if source.is_relative_to(Path(sys.base_prefix).resolve()):
        return None
    # Homebrew keeps a library's terms one folder above it.
    if texts := [each for each in source.parents[1].iterdir() if _LICENCE_FILE.match(each.name)]:
        return Notice(source.name, _joined(sorted(filter(Path.is_file, texts))))
    raise SystemExit(f"{source} is bundled, but its licence is unknown. Add it to {__file__}.")


def _key(path: str | Path) -> str:
    return os.path.normcase(os.path.realpath(path))


def gather(entries: Iterable[Entry], own: Sequence[Path]) -> str:
    """`own` are the folders of files that need no notice."""
    owners = {_key(file): wheel for wheel in metadata.distributions() for file in _files(wheel)}
    # The executable itself is PyInstaller's loader.
    wheels = {each.name: each for each in metadata.distributions(name="pyinstaller")}
    notices = {_python_notice()}
    for entry in entries:
        source = entry[1]
        if entry[2] == "SYMLINK" or source in ("-", None):  # a link, or a package with no file
            continue
        if wheel := owners.get(_key(source)):
            wheels[wheel.name] = wheel
        elif not any(map(Path(source).is_relative_to, own)) and (notice := _other_notice(entry)):
            notices.add(notice)
    notices.update(each for wheel in wheels.values() for each in _wheel_notices(wheel))
    return _document(sorted(notices, key=lambda each: each.title.lower()))


def _document(notices: Sequence[Notice]) -> str:
    rule = "=" * 79
    titles = "\n".join(f"  {each.title}" for each in notices)
    texts = "\n\n".join(f"{rule}\n{each.title}\n{rule}\n\n{each.text}" for each in notices)
    return (
        "Third-party notices\n\n"
        "propdesk is distributed with the software listed here. The terms that follow apply to\n"
        f"that software, and not to propdesk itself.\n\n{titles}\n\n{texts}\n"
    )
