"""Every benchmark still runs, and agrees with its peer, at a tiny size. No time is judged."""

import importlib
import sys

import pytest

from tests.benchmarks import bench_scale
from tests.benchmarks.rows import PeerAbsentError, Row, table

TINY = {
    "loans": {"count": 50},
    "cash_flows": {"leases": 60},
    "scenarios": {"paths": 500, "years": 5},
    "strategies": {"leases": 30, "paths": 30, "years": 12},
    "scale": {"small": 50, "large": 100},
}


@pytest.mark.parametrize("name", TINY)
def test_a_benchmark_gives_its_peers_answer(name, monkeypatch):
    if name in ("scale", "strategies") and sys.platform != "linux":
        pytest.skip("memory is read from Linux's /proc")
    monkeypatch.setattr(bench_scale, "in_new_process", lambda work, *given: work(*given))
    monkeypatch.setattr("gc.collect", lambda *_: 0)
    try:
        rows = list(
            importlib.import_module(f"tests.benchmarks.bench_{name}").run(**TINY[name], rounds=1)
        )
    except PeerAbsentError as absent:
        pytest.skip(str(absent))
    assert any(row.met is not None for row in rows)


@pytest.mark.parametrize(
    ("row", "shown"),
    [
        (Row("", 0.01, "P", 2.5, faster=200), "10 ms|2.5 s, P|250× faster|200× faster|met"),
        (Row("", 0.02, "P", 2.5, faster=200), "20 ms|2.5 s, P|125× faster|200× faster|missed"),
        (Row("", 130, "P", 10, within=12, unit="MB"), "130 MB|10 MB, P|13×|at most 12×|missed"),
        (Row("", 5e-5, under=0.25), "50 µs|||under 250 ms|met"),
    ],
)
def test_the_table_judges_each_kind_of_target(row, shown):
    cells = table([row]).splitlines()[-1].split("|")[2:-1]
    assert "|".join(map(str.strip, cells)) == shown
