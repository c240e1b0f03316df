"""Checks the installed .deb, the portable archive and the NSIS script, for installers/check."""

import configparser
import os
import shutil
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from installers import notices, windows
from installers.check_program import Program, expect, program_checks, run_checks
from propdesk.bundled import EXAMPLE, resource

_MENU_ENTRY = Path("/usr/share/applications/propdesk.desktop")
_FILE_TYPE = "application/x-propdesk"


def _output(*command: str | Path) -> str:
    return subprocess.check_output(command, text=True).strip()


def _entry() -> configparser.SectionProxy:
    parser = configparser.ConfigParser(interpolation=None)
    parser.read(_MENU_ENTRY)
    return parser["Desktop Entry"]


def _desktop() -> None:
    faults = _output("desktop-file-validate", _MENU_ENTRY)
    expect(not faults, faults)
    for icon in ("48x48/apps/{}.png", "scalable/apps/{}.svg"):
        file = Path("/usr/share/icons/hicolor", icon.format(_entry()["Icon"]))
        expect(file.is_file(), f"{file} is missing")
    kind = _output("gio", "info", "--attributes=standard::content-type", resource(EXAMPLE))
    expect(kind.endswith(_FILE_TYPE), f"a portfolio is taken for {kind}")
    opener = _output("gio", "mime", _FILE_TYPE).splitlines()[0]
    expect(opener.endswith(_MENU_ENTRY.name), opener)
    expect(Path("/usr/share/doc/propdesk/copyright").is_file(), "the notices are not installed")


def _window(program: Program, name: str) -> None:
    """Opens a portfolio, as a double click does."""
    file = shutil.copy(resource(EXAMPLE), program.folder / f"{name} é.propdesk")
    display = {each: os.environ[each] for each in ("DISPLAY", "XAUTHORITY")}
    search = ["xdotool", "search", "--onlyvisible", "--name", name]
    log, deadline = program.folder / f"{name}.log", time.monotonic() + 180
    with log.open("w") as errors:
        window = subprocess.Popen(
            [program.path, file], env=program.environment | display, stderr=errors
        )
    try:
        while subprocess.run(search, capture_output=True).returncode:
            waiting = window.poll() is None and time.monotonic() < deadline
            expect(waiting, f"no window shows the file\n{log.read_text()}")
            time.sleep(0.3)
        time.sleep(2)  # for the first tab to be drawn
        expect(window.poll() is None and "Traceback" not in log.read_text(), log.read_text())
    finally:
        window.kill()
        window.wait()


def _portable(archive: Path, folder: Path) -> None:
    place = folder / "any folder é"
    place.mkdir()
    _output("tar", "-xzf", archive, "-C", place)
    expect((place / "propdesk" / notices.NAME).is_file(), "the notices are missing")
    program = Program(place / "propdesk/propdesk", place)
    expect(program.ask("value", resource(EXAMPLE))["complete"], "the example is not valued")
    _window(program, "portable")


def _nsis(folder: Path) -> None:
    """Only Windows can freeze the Windows program, so empty files stand in for it."""
    program, installer = folder / "windows", folder / "propdesk-setup.exe"
    (program / "_internal/propdesk").mkdir(parents=True)
    for name in (f"{windows.COMMANDS}.exe", f"{windows.WINDOW}.exe", notices.NAME):
        (program / name).touch()
    windows.compile_installer(program, installer)
    expect(installer.read_bytes().startswith(b"MZ"), "it is no Windows program")


def main(archive: Path) -> int:
    command = shutil.which(_entry()["Exec"].split()[0], path="/usr/bin")
    expect(command, "the menu entry's command is not installed")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        program = Program(Path(str(command)), folder)
        return run_checks(
            {
                **program_checks(program),
                "window": partial(_window, program, "double-clicked"),
                "portable archive": partial(_portable, archive, folder),
                "menu entry, icon and file association": _desktop,
                "NSIS script": partial(_nsis, folder),
            }
        )


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
