"""How the benchmarks time their work: CPU seconds, in rounds, reported as medians."""

import os
import time

import numpy as np


def clock():
    """CPU seconds of this process and of its finished children."""
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


def timed(function, *args, **kwargs):
    """Return what a call gives, and the CPU seconds that it took."""
    start = clock()
    result = function(*args, **kwargs)
    return result, clock() - start


def medians(*jobs, rounds=5):
    """Return each job's median time. They take turns, so that a busy spell slows them alike."""
    return np.median([[timed(job)[1] for job in jobs] for _ in range(rounds)], axis=0)
