"""Calls shared with workers give what the same calls give here."""

import os

import pytest
from batch_samples import square

from mafsal.batch.sharing import SharedCalls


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
