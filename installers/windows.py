"""An NSIS installer."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from installers import icons, notices
from propdesk import __version__

COMMANDS, WINDOW = "propdesk", "propdesk-window"
_NUMBERS = (*map(int, __version__.split(".")[:3]), 0)


def version_resource(name: str) -> Any:
    """Explorer and Task Manager show its description in place of the file's name."""
    from PyInstaller.utils.win32 import versioninfo as info

    texts = {
        "FileDescription": "propdesk" if name == WINDOW else "propdesk commands",
        "FileVersion": __version__,
        "OriginalFilename": f"{name}.exe",
        "ProductName": "propdesk",
        "ProductVersion": __version__,
    }
    table = info.StringTable("040904B0", [info.StringStruct(*each) for each in texts.items()])
    language = info.VarFileInfo([info.VarStruct("Translation", [0x409, 0x4B0])])
    return info.VSVersionInfo(
        info.FixedFileInfo(_NUMBERS, _NUMBERS), [info.StringFileInfo([table]), language]
    )


def _makensis() -> str:
    usual = Path(os.environ.get("PROGRAMFILES(X86)", "."), "NSIS")
    found = shutil.which("makensis") or shutil.which("makensis", path=usual)
    if not found:
        raise SystemExit("NSIS is missing. Install it, then run this again.")
    return found


def compile_installer(program: Path, installer: Path) -> None:
    """This works on Linux too. A warning is an error."""
    with tempfile.TemporaryDirectory() as scratch:
        names = {
            "VERSION": __version__,
            "NUMBERS": ".".join(map(str, _NUMBERS)),
            "PROGRAM": program,
            "COMMANDS": f"{COMMANDS}.exe",
            "WINDOW": f"{WINDOW}.exe",
            "NOTICES": notices.NAME,
            "ICON": icons.write_ico(Path(scratch, "propdesk.ico")),
            "INSTALLER": installer,
        }
        defined = [f"-D{name}={value}" for name, value in names.items()]
        script = Path(__file__).with_name("propdesk.nsi")
        subprocess.run([_makensis(), "-V2", "-WX", *defined, script], check=True)


def pack(frozen: Path, dist: Path) -> list[Path]:
    program, installer = frozen / "propdesk", dist / f"propdesk-{__version__}-windows-setup.exe"
    shutil.copy(program / "_internal/propdesk/resources" / notices.NAME, program)
    compile_installer(program, installer)
    return [installer]
