"""Every letter of a name is printed, or a note names it, whichever fonts are installed."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.builders import SAMPLES
from tests.pdfs import pdf_text

DEJAVU = Path("/usr/share/fonts/truetype/dejavu")
REPORT = "report names.propdesk -o names.pdf --section value"


@pytest.fixture(autouse=True)
def names(cli):
    cli.ok(f"import '{SAMPLES / 'files' / 'names.csv'}' --date 2025-12-31 -o names.propdesk")


def test_chinese_is_printed_or_named(cli):
    told = " ".join(cli.json(REPORT)["notes"])
    for letter in "北京大厦":
        assert (letter in pdf_text("names.pdf")) != (letter in told)
    assert "ب" not in told


@pytest.mark.skipif(not DEJAVU.is_dir(), reason="needs Debian's DejaVu")
def test_without_a_chinese_font_the_letters_are_named(tmp_path):
    fonts = tmp_path / "fonts.conf"
    fonts.write_text(f"<fontconfig><dir>{DEJAVU}</dir><cachedir>{tmp_path}</cachedir></fontconfig>")
    settings = {"FONTCONFIG_FILE": str(fonts), "PYTHONPATH": str(SAMPLES.parents[1])}
    told = subprocess.check_output(
        [sys.executable, "-m", "propdesk", *REPORT.split()],
        env=os.environ | settings | {"PYTHONUTF8": "1"},
        encoding="utf-8",
    )
    assert (
        "No installed font has 🏢 (U+1F3E2), 北 (U+5317), 京 (U+4EAC), 大 (U+5927) and 厦" in told
    )


def test_a_workbook_leaves_fonts_to_excel(cli):
    assert "font" not in cli.ok(REPORT.replace(".pdf", ".xlsx"))
