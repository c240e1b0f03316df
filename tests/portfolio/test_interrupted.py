import os
import subprocess
import sys

import pytest

from propdesk.portfolio import save_portfolio
from tests.builders import ROOT, three_properties


@pytest.mark.skipif(not hasattr(os, "fork"), reason="it forks the saving process")
def test_after_200_kills_during_saves_the_old_file_or_the_new_opens_whole(tmp_path):
    command = [sys.executable, "-m", "tests.portfolio.kill_saves", tmp_path / "a.propdesk"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (0, "")
    found = [line.split()[0] for line in done.stdout.splitlines()]
    assert (len(found), set(found)) == (200, {"0", "1"})
    assert list(tmp_path.glob(".propdesk-*")), "no kill fell within a save"


def test_a_later_save_clears_away_old_drafts_and_nothing_else(tmp_path):
    names = [".propdesk-0123456789ab.tmp", ".propdesk-ba9876543210.tmp", ".propdesk-notes.tmp"]
    for name in names:
        (tmp_path / name).touch()
    for name in names[::2]:
        os.utime(tmp_path / name, (0, 0))
    save_portfolio(three_properties(), tmp_path / "a.propdesk")
    assert sorted(each.name for each in tmp_path.iterdir()) == [*names[1:], "a.propdesk"]
