"""Kills a saving process at random moments, and prints what the file then holds.

It runs by itself, since a process that has loaded Qt cannot safely fork.
"""

import os
import random
import signal
import sys
import time
from itertools import cycle
from pathlib import Path

from propdesk.portfolio import Lease, load_portfolio, save_portfolio
from propdesk.portfolio.storage import backup_path
from tests.builders import building, holding

file, draw = Path(sys.argv[1]), random.Random(1)
versions = [
    holding(building(*[Lease(rent=rent)] * count, yield_=0.05))
    for rent, count in ((1, 300), (2, 500))
]
started = time.perf_counter()
for each in versions:
    save_portfolio(each, file)
both_take = time.perf_counter() - started

held = 1
for _ in range(200):
    ready, go = os.pipe()
    if not (child := os.fork()):
        os.write(go, b"!")
        for each in cycle([versions[1 - held], versions[held]]):
            save_portfolio(each, file)
    os.read(ready, 1)
    time.sleep(draw.uniform(0, min(2 * both_take, 0.3)))
    os.kill(child, signal.SIGKILL)
    os.waitpid(child, 0)
    os.close(ready)
    os.close(go)
    held, kept = (versions.index(load_portfolio(each)) for each in (file, backup_path(file)))
    print(held, kept)
