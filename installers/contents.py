"""What the frozen program holds, of all that PyInstaller finds."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from fnmatch import fnmatchcase
from importlib import metadata
from pathlib import Path, PurePosixPath

from propdesk.importing.series.shipped import DATA_SETS
from propdesk.ui.widgets import theme

# Where it goes, where it comes from (or a link's target), and PyInstaller's kind of file.
Entry = tuple[str, str, str]

# Loaded by name, so PyInstaller cannot see them.
DATA_MODULES = sorted({each.module for each in DATA_SETS})

# Libraries import these only if they can, or in functions that the program never calls.
UNUSED_MODULES = [
    *(f"PySide6.{name}" for name in ("QtDBus", "QtNetwork", "QtTest", "QtUiTools")),
    *("_hashlib", "_ssl", "_uuid", "curses", "readline", "sqlite3", "ssl", "tkinter"),
    *("_distutils_hack", "distutils", "pkg_resources", "pydoc_data", "setuptools"),
    *("jinja2", "markdown_it", "pygments", "rich"),
    *(f"pyqtgraph.{name}" for name in ("canvas", "console", "examples", "flowchart", "opengl")),
]

_UNUSED_FILES = (
    "*.pyi",
    "*/tests/*",
    "*.dist-info/sboms/*",
    "PySide6/*translations/*",
    "PySide6/opengl32sw.dll",
    "pandas/io/formats/templates/*",
    "pyqtgraph/icons/peegee/*",
)

# By folder. Qt picks among those kept by the desktop that it finds itself on.
_QT_PLUGINS = {
    "iconengines": ("qsvgicon",),
    "imageformats": ("qgif", "qico", "qjpeg", "qsvg"),
    "platforminputcontexts": ("compose*", "ibus*"),
    "platforms": ("qcocoa", "qoffscreen", "qwayland", "qwindows", "qxcb"),
    "platformthemes": ("*",),
    "printsupport": ("*",),
    "styles": ("*",),
    "wayland-decoration-client": ("*",),
    "wayland-shell-integration": ("xdg-shell",),
}

# Linux desktops often lack these, or know them by another name. Every other library of the system
# stays the system's, to match its graphics drivers and fonts and to get its security updates.
_CARRIED_LIBRARIES = re.compile(
    r"lib(python3.*|bz2|ffi|lzma|mpdec|xcb-(cursor|icccm|image|keysyms|render-util|util))\.so"
)


def _place(entry: Entry) -> PurePosixPath:
    """A link stands or falls with its target."""
    path = PurePosixPath(entry[0].replace("\\", "/"))
    return path.parent / entry[1] if entry[2] == "SYMLINK" else path


def is_system_library(entry: Entry) -> bool:
    source = entry[1]
    in_system = re.match(r"(/usr)?/lib(64)?/(?!python)", source)
    return entry[2] == "BINARY" and bool(in_system)


def _wanted(entry: Entry) -> bool:
    path = _place(entry)
    if is_system_library(entry):
        return bool(_CARRIED_LIBRARIES.match(path.name))
    if path.parts[0] == "PySide6" and "plugins" in path.parts:
        name = path.stem.removeprefix("lib")
        return any(fnmatchcase(name, each) for each in _QT_PLUGINS.get(path.parent.name, ()))
    if path.match("qtawesome/fonts/*"):
        return fnmatchcase(path.name, theme.ICON_FILES)
    return path.parts[0] == "propdesk" or not any(
        fnmatchcase(str(path), pattern) for pattern in _UNUSED_FILES
    )


def _qt_library(path: str) -> str | None:
    """Gui, for libQt6Gui.so.6, Qt6Gui.dll, @rpath/QtGui or anything in QtGui.framework."""
    found = re.search(r"(?:^|[/\\])(?:lib)?Qt6?(\w+)(?:\.so\.6|\.dll|\.framework|$)", path)
    return found[1] if found else None


def _needed_qt(entries: Sequence[Entry], links: Callable[[str], Iterable[str]]) -> set[str]:
    """Qt's libraries that its remaining plugins and Python modules link to, however indirectly."""
    binaries = [each for each in entries if each[2] in ("BINARY", "EXTENSION")]
    libraries = {name: source for place, source, _ in binaries if (name := _qt_library(place))}
    waiting = [
        source
        for place, source, _ in binaries
        if place.startswith("PySide6") and not _qt_library(place)
    ]
    needed: set[str] = set()
    while waiting:
        for name in map(_qt_library, links(waiting.pop())):
            if name in libraries and name not in needed:
                needed.add(name)
                waiting.append(libraries[name])
    return needed


def prune(entries: Iterable[Entry], links: Callable[[str], Iterable[str]]) -> list[Entry]:
    """`links` gives the names of the libraries that a binary file links to."""
    kept = [each for each in entries if _wanted(each)]
    needed = _needed_qt(kept, links)
    return [each for each in kept if _qt_library(str(_place(each))) in (*needed, None)]


def data_sets() -> Iterator[tuple[str, str]]:
    """The files of the public series, each with its folder."""
    for module in DATA_MODULES:
        folder = module.replace(".", "/")
        source = metadata.distribution(module.partition(".")[0]).locate_file(folder)
        yield from ((str(each), folder) for each in Path(str(source)).glob("*.csv*"))


def own_files(root: Path) -> list[tuple[str, str]]:
    """The resources and the manual, where propdesk.bundled looks for them."""
    return [(str(root / name), f"propdesk/{name}") for name in ("resources", "docs")]


def own_modules(root: Path) -> list[str]:
    """All of them, however they come to be loaded."""
    files = (each.relative_to(root).with_suffix("") for each in (root / "propdesk").rglob("*.py"))
    return sorted(".".join(each.parts).removesuffix(".__init__") for each in files)
