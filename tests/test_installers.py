"""What goes into the installers. installers/check tries the real ones."""

import pkgutil
import plistlib
import sysconfig
from importlib import metadata
from pathlib import Path

import numpy
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtGui import QImageReader

from installers import check_program, contents, icons, macos, notices
from tests.builders import ROOT

# Where each platform's wheel keeps a module, a library and a plugin.
LAYOUTS = {
    "linux": (
        "PySide6/Qt{}.abi3.so",
        "PySide6/Qt/lib/libQt6{}.so.6",
        "PySide6/Qt/plugins/{}/lib{}.so",
    ),
    "windows": (r"PySide6\Qt{}.pyd", r"PySide6\Qt6{}.dll", r"PySide6\plugins\{}\{}.dll"),
    "macos": (
        "PySide6/Qt{}.abi3.so",
        "PySide6/Qt/lib/Qt{0}.framework/Versions/A/Qt{0}",
        "PySide6/Qt/plugins/{}/lib{}.dylib",
    ),
}
LINKED_AS = {"linux": "libQt6{}.so.6", "windows": "Qt6{}.dll", "macos": "@rpath/Qt{}"}


def kept(entries, links=None):
    pruned = contents.prune(entries, lambda source: (links or {}).get(source, ()))
    return {place for place, _, _ in pruned}


@pytest.mark.parametrize("platform", LAYOUTS)
def test_a_qt_library_goes_with_the_last_plugin_that_needs_it(platform):
    module, library, plugin = (each.format for each in LAYOUTS[platform])
    wanted = {
        module("Widgets"): ["Widgets"],
        plugin("imageformats", "qsvg"): ["Svg"],
        library("Widgets"): ["Core"],
        library("Svg"): ["Core"],
        library("Core"): [],
    }
    unwanted = {
        plugin("platforms", "qvnc"): ["Network"],
        plugin("tls", "qopensslbackend"): ["Network"],
        library("Network"): ["Core"],
    }
    links = {
        place: [LINKED_AS[platform].format(name) for name in names]
        for place, names in (wanted | unwanted).items()
    }
    entries = [(place, place, "BINARY") for place in links]
    entries += [(name, library(name), "SYMLINK") for name in ("Core", "Network")]
    assert kept(entries, links) == {*wanted, "Core"}


def test_the_desktop_keeps_its_own_libraries():
    names = ("libstdc++.so.6", "libfontconfig.so.1", "libxcb.so.1", "libxcb-cursor.so.0")
    entries = [(name, f"/lib/x86_64-linux-gnu/{name}", "BINARY") for name in names]
    assert kept(entries) == {"libxcb-cursor.so.0"}


@given(st.from_regex(r"[a-z]{1,8}(/[a-zQ]{1,8}){0,2}\.(md|png)", fullmatch=True))
def test_no_file_of_the_manual_is_left_out(name):
    place = f"propdesk/docs/{name}"
    assert kept([(place, name, "DATA")]) == {place}


def test_the_source_imports_nothing_that_is_left_out():
    imported = check_program.imported_modules()
    assert "scipy.optimize" in imported  # only ever inside a function
    left_out = tuple(f"{name}." for name in contents.UNUSED_MODULES)
    assert [name for name in imported if f"{name}.".startswith(left_out)] == []


def test_notices_cover_what_is_bundled_and_nothing_else(tmp_path):
    import PySide6

    sources = (numpy.__file__, PySide6.__file__, Path(sysconfig.get_path("stdlib"), "csv.py"))
    own = ROOT / "propdesk"
    entries = [("", str(each), "PYMODULE") for each in (*sources, own / "system.py")]
    text = notices.gather(entries, [own])
    titles = text[: text.index("=====")]
    assert f"numpy {metadata.version('numpy')}" in titles
    assert "scipy" not in titles
    for words in ("OpenBLAS", "GNU LESSER GENERAL PUBLIC LICENSE", "PYTHON SOFTWARE FOUNDATION"):
        assert words in text
    stranger = tmp_path / "lib" / "libstranger.so"
    with pytest.raises(SystemExit, match=r"libstranger\.so is bundled, but its licence is unknown"):
        notices.gather([("libstranger.so", str(stranger), "BINARY")], [own])


@pytest.mark.parametrize(
    ("write", "name", "sizes"),
    [
        (icons.write_ico, "icon.ico", [16, 24, 32, 48, 64, 256]),
        (icons.write_icns, "icon.icns", [32, 64, 128, 256, 512, 1024]),
    ],
)
def test_qt_reads_every_size_of_the_icons_back(qapp, tmp_path, write, name, sizes):
    reader, pictures = QImageReader(str(write(tmp_path / name))), []
    for number in range(reader.imageCount()):
        reader.jumpToImage(number)
        pictures.append(reader.read())
    assert sorted(each.width() for each in pictures) == sizes
    edges = {each.pixelColor(each.width() // 16, each.height() // 2).name() for each in pictures}
    assert edges == {"#0b4f7c"}


def test_the_mac_bundle_opens_the_file_type_that_it_declares():
    info = plistlib.loads(plistlib.dumps(macos.INFO))
    [declared], [opened] = info["UTExportedTypeDeclarations"], info["CFBundleDocumentTypes"]
    assert declared["UTTypeTagSpecification"] == {"public.filename-extension": ["propdesk"]}
    assert opened["LSItemContentTypes"] == [declared["UTTypeIdentifier"]]


def test_one_failed_check_fails_the_run_and_is_named(capsys):
    checks = {"sound": lambda: None, "broken": lambda: check_program.expect(False, "no font")}
    assert check_program.run_checks(checks) == 1
    assert "FAILED broken: CheckError: no font" in capsys.readouterr().out


def test_every_module_of_the_program_is_frozen():
    walked = {each.name for each in pkgutil.walk_packages([str(ROOT / "propdesk")], "propdesk.")}
    assert {"propdesk", *walked} == set(contents.own_modules(ROOT))
