"""Compiling on several cores."""

import subprocess
import sys

import pytest

import negsched
from negsched.runtime.budget import Budget
from negsched.solving import precompile

SOLVE = """
import sys
from numba.core import event
import negsched
from negsched.solving.precompile import _parts_for, rehearse
book = negsched.generate(sys.argv[1], 20, 1)
rehearse(book.problem.classic, _parts_for(book.problem))
with event.install_recorder("numba:compiler_lock") as recorder:
    result = negsched.solve(book, workers=1, time_limit=None)
print(result.status, len(recorder.buffer))
"""


@pytest.mark.parametrize("family", ["printed", "fleet"])
def test_the_rehearsal_covers_every_kernel_that_an_easy_book_needs(family):
    """Numba takes its lock to compile a kernel, and also to load one."""
    ran = subprocess.run([sys.executable, "-c", SOLVE, family], capture_output=True, text=True)
    assert (ran.stdout.split(), ran.stderr) == (["optimal", "0"], "")


def test_other_processes_rehearse_each_part_once(tmp_path, monkeypatch):
    monkeypatch.setattr(precompile, "cache_root", lambda: tmp_path)
    monkeypatch.setattr(precompile, "available_cores", lambda: 2)
    problem = negsched.generate("printed", 5, 1).problem
    precompile.precompile(problem, Budget(workers=2))
    assert sorted(each.stem.rpartition("-")[2] for each in tmp_path.glob("*.done")) == ["forward", "search"]
    monkeypatch.setattr(precompile, "Child", None)
    precompile.precompile(problem, Budget(workers=2))
