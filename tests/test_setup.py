"""The program away from the checkout, and on a machine that lacks something."""

import ctypes
import os
import re
import subprocess
import sys
import zipfile

import pytest
from hatchling.builders.wheel import WheelBuilder

from propdesk import system
from tests.builders import ROOT
from tests.pdfs import pdf_text

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="Linux libraries and fontconfig")


def propdesk(folder, *arguments, **variables):
    environment = {k: v for k, v in os.environ.items() if not re.search("DISPLAY|QT_QPA", k)}
    command = [sys.executable, "-m", "propdesk", *arguments]
    return subprocess.run(
        command, cwd=folder, env=environment | variables, capture_output=True, text=True
    )


def test_the_wheel_does_the_main_job_with_its_own_resources(tmp_path):
    [wheel] = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path)
    for folder in ("resources", "docs"):
        shipped = {each.name for each in (tmp_path / "propdesk" / folder).iterdir()}
        assert shipped == {each.name for each in (ROOT / folder).iterdir()}
    # Python looks in the working folder first, so these run the wheel's copy.
    assert propdesk(tmp_path, "example", "-o", "e.propdesk").returncode == 0
    done = propdesk(tmp_path, "report", "e.propdesk", "-o", "e.pdf")
    assert (done.returncode, done.stderr) == (0, "")
    assert "Example Property Fund" in pdf_text(tmp_path / "e.pdf")


@linux_only
def test_with_no_font_no_report_is_written(tmp_path):
    (tmp_path / "fonts.conf").write_text(
        f"<fontconfig><cachedir>{tmp_path}</cachedir></fontconfig>"
    )
    example = str(ROOT / "resources" / "example.propdesk")
    done = propdesk(
        tmp_path, "report", example, "-o", "e.pdf", FONTCONFIG_FILE=str(tmp_path / "fonts.conf")
    )
    assert done.returncode == 2
    assert "apt-get install fonts-dejavu-core" in done.stderr
    assert not (tmp_path / "e.pdf").exists()


@linux_only
def test_missing_libraries_and_a_missing_display_are_named(monkeypatch):
    def load(name):
        if name in absent:
            raise OSError

    monkeypatch.setattr(ctypes, "CDLL", load)
    for name in ("QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    absent = ["libEGL.so.1", "libxcb-cursor.so.0"]
    with pytest.raises(system.SetupError, match=r"apt-get install libegl1 libxcb-cursor0$"):
        system._check_linux()
    absent = []
    with pytest.raises(system.SetupError, match="no display"):
        system._check_linux()


@pytest.mark.parametrize("original", [None, "/home/me/lib"])
def test_what_the_installed_program_opens_gets_the_users_own_libraries(qapp, monkeypatch, original):
    variables = {"LD_LIBRARY_PATH": "/opt/propdesk", "QT_PLUGIN_PATH": "/opt/propdesk", "LANG": "C"}
    if original:
        variables["LD_LIBRARY_PATH_ORIG"] = original
    monkeypatch.setattr(os, "environ", variables)
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    system.start_qt(on_screen=True)
    assert variables.get("LD_LIBRARY_PATH") == original
    assert ("QT_PLUGIN_PATH" in variables, variables["LANG"]) == (False, "C")


def test_slow_libraries_stay_off_the_start_up_path():
    code = "import sys, propdesk.ui.shell.launch; print({'scipy', 'xlsxwriter'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
