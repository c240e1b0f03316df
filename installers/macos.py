"""An app bundle in a disk image."""

import platform
import shutil
import subprocess
from pathlib import Path

from installers import notices
from propdesk import __version__
from propdesk.portfolio.files import SUFFIX

IDENTIFIER, ICON = "propdesk", "propdesk.icns"
_FILE_TYPE = f"{IDENTIFIER}.portfolio"
INFO = {
    "CFBundleVersion": __version__,
    "LSApplicationCategoryType": "public.app-category.finance",
    "NSHighResolutionCapable": True,
    "NSPrincipalClass": "NSApplication",
    "CFBundleDocumentTypes": [
        {
            "CFBundleTypeName": "propdesk portfolio",
            "CFBundleTypeIconFile": ICON,
            "CFBundleTypeRole": "Editor",
            "LSHandlerRank": "Owner",
            "LSItemContentTypes": [_FILE_TYPE],
        }
    ],
    "UTExportedTypeDeclarations": [
        {
            "UTTypeIdentifier": _FILE_TYPE,
            "UTTypeDescription": "propdesk portfolio",
            "UTTypeConformsTo": ["public.json"],
            "UTTypeTagSpecification": {"public.filename-extension": [SUFFIX.lstrip(".")]},
        }
    ],
}


def pack(frozen: Path, dist: Path) -> list[Path]:
    app, volume = frozen / "propdesk.app", frozen / "volume"
    shutil.rmtree(volume, ignore_errors=True)
    # ditto keeps the links and attributes that the bundle's signature covers.
    subprocess.run(["ditto", app, volume / app.name], check=True)
    shutil.copy(app / "Contents/Resources/propdesk/resources" / notices.NAME, volume)
    (volume / "Applications").symlink_to("/Applications")
    image = dist / f"propdesk-{__version__}-macos-{platform.machine()}.dmg"
    options = ["-volname", "propdesk", "-fs", "HFS+", "-format", "ULFO", "-ov"]
    subprocess.run(["hdiutil", "create", *options, "-srcfolder", volume, image], check=True)
    return [image]
