"""Compiling on several cores."""

import os
import subprocess
import sys

import pytest

from negsched.runtime.budget import available_cores

SOLVE = """
from numba.core import event
import negsched
with event.install_recorder("numba:compile") as recorder:
    result = negsched.solve(negsched.generate("printed", 20, 1), workers=2, time_limit=None)
compiled = {each.data["dispatcher"].py_func.__name__ for _, each in recorder.buffer}
print(result.status, *sorted(compiled))
"""


@pytest.mark.skipif(available_cores() < 2, reason="one core compiles in the solving process")
def test_other_processes_compile_every_kernel_that_an_easy_book_needs(tmp_path):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    ran = subprocess.run([sys.executable, "-c", SOLVE], env=environment, capture_output=True, text=True)
    assert (ran.stdout.split(), ran.stderr) == (["optimal"], "")
    assert list(tmp_path.glob("negsched/*.done"))
