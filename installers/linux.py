"""A .deb and a portable archive."""

import platform
import shutil
import subprocess
import tempfile
from pathlib import Path

from installers import icons, notices
from propdesk import __version__
from propdesk.bundled import resource

_ICON_SIZES = (16, 24, 32, 48, 64, 128, 256)
_CONTROL = """\
Package: propdesk
Version: {version}
Architecture: {architecture}
Maintainer: propdesk
Installed-Size: {kilobytes}
Depends: {libraries}, fonts-dejavu-core, hicolor-icon-theme, shared-mime-info, desktop-file-utils
Section: misc
Priority: optional
Description: value and interest-rate risk of a property portfolio
 Values properties, debt and equity from a rent roll, measures their risk,
 compares strategies under economic scenarios, and writes the report.
 It has a window and commands, and needs no Python.
"""


def _output(*command: str | Path, folder: Path | None = None) -> str:
    return subprocess.check_output(command, cwd=folder, text=True).strip()


def _strip(program: Path) -> None:
    """A locally compiled Python is mostly debugging symbols. Stripping can break wheels' files."""
    inside = program / "_internal"
    files = [*inside.glob("libpython3*"), *inside.glob("python3*/lib-dynload/*.so")]
    if files:
        _output("strip", "--strip-unneeded", *files)


def _libraries(program: Path) -> str:
    """The packages, with their least versions, of the system's libraries that the program uses."""
    libraries = [each for each in program.rglob("*.so*") if not each.is_symlink()]
    # Qt loads this one only on a desktop that has GTK already.
    binaries = [program / "propdesk", *(each for each in libraries if each.name != "libqgtk3.so")]
    folders = sorted({f"-l{each.parent}" for each in libraries if each.name.startswith("lib")})
    with tempfile.TemporaryDirectory() as scratch:
        # dpkg-shlibdeps runs only in what looks like a source package.
        Path(scratch, "debian").mkdir()
        Path(scratch, "debian", "control").touch()
        options = ("-O", "--ignore-missing-info", "--warnings=0", *folders)
        found = _output("dpkg-shlibdeps", *options, *binaries, folder=Path(scratch))
    return found.removeprefix("shlibs:Depends=")


def _desktop_files() -> dict[str, bytes]:
    """By their places under /usr/share."""
    copied = {
        "applications/propdesk.desktop": "propdesk.desktop",
        "mime/packages/propdesk.xml": "propdesk-mime.xml",
        "icons/hicolor/scalable/apps/propdesk.svg": "icon.svg",
    }
    drawn = {f"icons/hicolor/{n}x{n}/apps/propdesk.png": icons.png(n) for n in _ICON_SIZES}
    return {place: resource(name).read_bytes() for place, name in copied.items()} | drawn


def _write_deb(program: Path, tree: Path, dist: Path) -> Path:
    """The triggers of the packages that it depends on refresh the menu and the file types."""
    shutil.rmtree(tree, ignore_errors=True)
    installed = shutil.copytree(program, tree / "opt/propdesk", symlinks=True)
    shared = _desktop_files() | {"doc/propdesk/copyright": (program / notices.NAME).read_bytes()}
    for place, content in shared.items():
        (tree / "usr/share" / place).parent.mkdir(parents=True, exist_ok=True)
        (tree / "usr/share" / place).write_bytes(content)
    (tree / "usr/bin").mkdir()
    (tree / "usr/bin/propdesk").symlink_to("/opt/propdesk/propdesk")
    architecture = _output("dpkg", "--print-architecture")
    (tree / "DEBIAN").mkdir()
    control = _CONTROL.format(
        version=__version__,
        architecture=architecture,
        kilobytes=_output("du", "-sk", tree).split()[0],
        libraries=_libraries(installed),
    )
    (tree / "DEBIAN/control").write_text(control)
    deb = dist / f"propdesk_{__version__}_{architecture}.deb"
    _output("dpkg-deb", "--root-owner-group", "-Zzstd", "-z9", "--build", tree, deb)
    shutil.rmtree(tree)
    return deb


def pack(frozen: Path, dist: Path) -> list[Path]:
    program = frozen / "propdesk"
    _strip(program)
    shutil.copy(program / "_internal/propdesk/resources" / notices.NAME, program)
    _output("chmod", "-R", "u=rwX,go=rX", program)
    archive = dist / f"propdesk-{__version__}-linux-{platform.machine()}.tar.gz"
    with subprocess.Popen(
        ["tar", "--owner=0", "--group=0", "-czf", archive, "-C", frozen, "propdesk"]
    ) as tar:
        deb = _write_deb(program, frozen / "deb", dist)
    if tar.returncode:
        raise SystemExit(f"{archive} could not be written.")
    return [deb, archive]
