"""The help is quick because it loads nothing heavy."""

import subprocess
import sys


def test_the_help_loads_no_large_library():
    command = [sys.executable, "-X", "importtime", "-m", "negsched", "--help"]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in imports.splitlines()}
    assert "negsched.cli" in loaded
    assert not loaded & {"numpy", "numba", "babel", "openpyxl", "rich", "jinja2", "fastapi"}
