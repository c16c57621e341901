"""Calls shared with workers give what the same calls give here."""

import os
import time

import numpy as np
import pytest

from mafsal.batch.sharing import SharedCalls
from mafsal.store.entry import Entry


def square(number, parent, folder):
    """The parent waits for a worker's first call, so that both take part however slowly the worker starts."""
    if os.getpid() != parent:
        (folder / "begun").touch()
    while not (folder / "begun").exists():
        time.sleep(0.01)
    if number < 0:
        raise ValueError("a negative number")
    return Entry({"status": "ok", "process": os.getpid()}, {"square": np.array([number**2])})


def shared(numbers, folder):
    with SharedCalls(square, helpers=1) as calls:
        for number in numbers:
            calls.add(number, os.getpid(), folder)
        return calls.results()


def test_the_results_come_in_order_from_both_processes(tmp_path):
    results = shared(range(6), tmp_path)
    assert [entry.arrays["square"][0] for entry in results] == [0, 1, 4, 9, 16, 25]
    assert {entry.attrs["process"] for entry in results} > {os.getpid()}


def test_an_error_is_raised_here_whichever_process_met_it(tmp_path):
    with pytest.raises(ValueError, match="negative"):
        shared([-1, 2, 3], tmp_path)
