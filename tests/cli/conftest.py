import json
import shlex

import pytest

from propdesk.cli.app import run_command


class Terminal:
    def __init__(self, capsys):
        self._capsys = capsys

    def ok(self, line):
        status = run_command(shlex.split(line))
        printed = self._capsys.readouterr()
        assert (status, printed.err) == (0, "")
        return printed.out

    def json(self, line):
        return json.loads(self.ok(line + " --json"), parse_constant=pytest.fail)

    def refused(self, line):
        status = run_command(shlex.split(line))
        printed = self._capsys.readouterr()
        assert (status, printed.out) == (2, "")
        return printed.err


@pytest.fixture
def cli(qapp, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Terminal(capsys)
