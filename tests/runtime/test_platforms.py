"""The install asks for nothing that has no wheel on the system at hand."""

import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

PROJECT = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))["project"]


@pytest.mark.parametrize(
    ("system", "machine", "python", "ortools", "latest_numba"),
    [
        ("linux", "x86_64", "3.14", True, True),
        ("linux", "aarch64", "3.15", False, True),
        ("win32", "AMD64", "3.11", True, True),
        ("win32", "ARM64", "3.13", False, True),
        ("darwin", "arm64", "3.13", True, True),
        ("darwin", "x86_64", "3.13", True, False),
    ],
)
def test_each_system_gets_what_it_has_wheels_for(system, machine, python, ortools, latest_numba):
    here = {"sys_platform": system, "platform_machine": machine, "python_version": python}
    needed = [
        each
        for each in map(Requirement, PROJECT["dependencies"])
        if not each.marker or each.marker.evaluate(here)
    ]
    numba = [each.specifier for each in needed if each.name == "numba"]
    assert any(each.name == "ortools" for each in needed) == ortools
    assert all("0.62.1" in each for each in numba)
    assert all("0.63" in each for each in numba) == latest_numba
