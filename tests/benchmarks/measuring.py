"""Time, memory and pauses, measured so that other work on the machine matters little."""

import ctypes
import gc
import importlib
import multiprocessing
import os
import re
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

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


def longest_hold(work):
    """The most processor time for which a worker thread kept this one from running.

    The interpreter is set as the window sets it: quick switches, and no automatic collection.
    """
    interval, longest = sys.getswitchinterval(), 0.0
    sys.setswitchinterval(0.0005)
    gc.disable()
    try:
        with ThreadPoolExecutor(1) as pool:
            beat, job = time.process_time(), pool.submit(work)
            while True:
                finished, last, beat = job.done(), beat, time.process_time()
                longest = max(longest, beat - last)
                if finished:
                    job.result()
                    return longest
                time.sleep(0.001)
    finally:
        gc.enable()
        sys.setswitchinterval(interval)


def time_and_memory(work):
    """Its processor time with the most megabytes that it adds, and then its result. Linux only."""
    gc.collect()
    # Freed memory goes back to the system first, or the work would use it unseen.
    ctypes.CDLL(None).malloc_trim(0)
    Path("/proc/self/clear_refs").write_text("5")
    before, start = resident_megabytes("VmRSS"), time.process_time()
    answer = work()
    gc.collect(0)  # work that put off its collection still pays for it
    return (time.process_time() - start, resident_megabytes() - before), answer


def resident_megabytes(which="VmHWM"):
    """By default, the most that this process has held."""
    status = Path("/proc/self/status").read_text()
    return int(re.search(rf"{which}:\s+(\d+) kB", status)[1]) * 1024 / 1e6
