"""Time, memory and pauses, measured so that other work on the machine matters little."""

import gc
import importlib
import multiprocessing
import os
import time
from concurrent.futures import ProcessPoolExecutor

_ONE_THREAD = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS")


def in_new_process(function, *arguments):
    """The function's result, from a fresh interpreter whose BLAS has one thread."""
    os.environ.update(dict.fromkeys(_ONE_THREAD, "1"))
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def rows_of(name):
    return list(importlib.import_module(f"tests.benchmarks.bench_{name}").run())


def race(*works, rounds=5, clock=time.process_time):
    """The best time of each function, run in turns, and then what each returned."""
    best, answers = [float("inf")] * len(works), [None] * len(works)
    for _ in range(rounds):
        for at, work in enumerate(works):
            answers[at] = None
            gc.collect()
            start = clock()
            answers[at] = work()
            best[at] = min(best[at], clock() - start)
    return best, answers
