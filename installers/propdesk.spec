# The frozen program, on every platform. installers/build runs this and then packs the result.
import sys
from pathlib import Path

from PyInstaller.depend.bindepend import get_imports

from installers import contents, icons, macos, notices, windows
from propdesk import __version__

root, work = Path(SPECPATH).parent, Path(workpath)

found = Analysis(
    [str(root / "installers" / "start.py")],
    pathex=[str(root)],
    # Only a font of qtawesome's is used, but it is found through the package.
    hiddenimports=[*contents.own_modules(root), *contents.DATA_MODULES, "qtawesome"],
    excludes=contents.UNUSED_MODULES,
    datas=[*contents.own_files(root), *contents.data_sets()],
)
files = contents.prune(
    found.binaries + found.datas, lambda binary: [name for name, _ in get_imports(binary)]
)
own = [work, *(root / name for name in ("docs", "installers", "propdesk", "resources"))]
notice = work / notices.NAME
notice.write_text(notices.gather([*found.pure, *files], own), "utf-8")
files.append((f"propdesk/resources/{notices.NAME}", str(notice), "DATA"))
modules = PYZ(found.pure)


def program(name, **options):
    return EXE(modules, found.scripts, exclude_binaries=True, name=name, upx=False, **options)


if sys.platform == "win32":
    # A Windows program either always has a console or never has one, so there are two.
    icon = str(icons.write_ico(work / "propdesk.ico"))
    programs = [
        program(name, console=console, icon=icon, version=windows.version_resource(name))
        for name, console in ((windows.COMMANDS, True), (windows.WINDOW, False))
    ]
else:
    programs = [program("propdesk", console=sys.platform != "darwin")]

folder = COLLECT(*programs, files, name="propdesk", upx=False)

if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="propdesk.app",
        icon=str(icons.write_icns(work / macos.ICON)),
        bundle_identifier=macos.IDENTIFIER,
        version=__version__,
        info_plist=macos.INFO,
    )
