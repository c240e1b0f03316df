"""Runs code in a child process, so that a limit that fails cannot take the machine's memory."""

import json
import os
import subprocess
import sys

import pytest

from tests.builders import ROOT

_START = """
import json, resource, sys
resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
resource.setrlimit(resource.RLIMIT_CPU, (120, 120))
def peak_mb():
    with open("/proc/self/status") as status:
        return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) // 1024
"""


def confined(code, *arguments, megabytes=2000):
    """The lines of JSON that the code prints. It may call `peak_mb()`."""
    if sys.platform != "linux":
        pytest.skip("only Linux enforces a limit on memory")
    child = subprocess.run(
        [
            sys.executable,
            "-c",
            _START.replace("MOST_BYTES", str(megabytes << 20)) + code,
            *map(str, arguments),
        ],
        cwd=ROOT,
        env={**os.environ, "OMP_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
        check=False,
        timeout=900,
    )
    assert child.returncode == 0, child.stdout[-500:] + child.stderr[-2000:]
    return [json.loads(line) for line in child.stdout.splitlines()]
