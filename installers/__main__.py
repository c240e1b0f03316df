"""Freezes the program and packs it for this platform. installers/build prepares for this."""

import shutil
import subprocess
import sys
from pathlib import Path

from installers import linux, macos, windows

_ROOT = Path(__file__).resolve().parents[1]
_PACKERS = {"linux": linux.pack, "win32": windows.pack, "darwin": macos.pack}


def main() -> None:
    work, frozen, dist = _ROOT / "build/work", _ROOT / "build/frozen", _ROOT / "dist"
    for folder in (work, frozen):
        shutil.rmtree(folder, ignore_errors=True)
    dist.mkdir(exist_ok=True)
    options = [f"--workpath={work}", f"--distpath={frozen}", "--log-level=WARN"]
    spec = _ROOT / "installers/propdesk.spec"
    if subprocess.call([sys.executable, "-m", "PyInstaller", *options, spec], cwd=_ROOT):
        raise SystemExit("The program could not be frozen, for the reason above.")
    for file in _PACKERS[sys.platform](frozen, dist):
        print(f"Built {file.relative_to(_ROOT)} ({file.stat().st_size / 1e6:.0f} MB)")


if __name__ == "__main__":
    main()
