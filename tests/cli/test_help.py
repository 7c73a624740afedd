"""The help fits a screen, and is quick because it loads nothing heavy."""

import re
import subprocess
import sys

import pytest

from negsched.cli import main


def test_the_help_loads_no_large_library():
    command = [sys.executable, "-X", "importtime", "-m", "negsched", "--help"]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in imports.splitlines()}
    assert "negsched.cli" in loaded
    assert not loaded & {"numpy", "numba", "babel", "openpyxl", "rich", "jinja2", "fastapi"}


def screen(capsys, monkeypatch, *words):
    monkeypatch.setenv("COLUMNS", "80")
    with pytest.raises(SystemExit):
        main([*words, "--help"])
    return capsys.readouterr().out.splitlines()


def test_the_commands_fit_one_screen(capsys, monkeypatch):
    assert len(screen(capsys, monkeypatch)) <= 24


def test_the_first_screen_of_solve_has_a_planners_flags(capsys, monkeypatch):
    lines = screen(capsys, monkeypatch, "solve")
    first, rest = ("\n".join(part) for part in (lines[:23], lines[23:]))
    assert first.rstrip().endswith("Every option follows.")
    assert max(map(len, lines)) < 80
    shown, real = (set(re.findall(r"^  (--[\w-]+)", part, re.MULTILINE)) for part in (first, rest))
    assert {"--start", "--shop", "--manufacturer-hours", "--manufacturer-rate", "--column"} <= shown <= real
