"""The inside of a sandbox."""

import os
import platform
import tempfile
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache
from importlib import metadata
from pathlib import Path

from negsched.errors import NegschedError
from negsched.heuristic.pricing import price
from negsched.runtime import clock
from negsched.solving.supervisor import method_is_running
from negsched.verify.study.heuristic_call import InvalidPlanError, run_heuristic, wanted_keywords
from negsched.verify.study.task import Record, RunTask
from negsched.version import VERSION

_LIBRARIES = {"cpsat": ("ortools",), "mip": ("pyomo", "highspy")}


def run(task: RunTask, only_load: bool, report: Callable[[str], None]) -> tuple[Record, bool]:
    """Return how the run ended, and whether it has left a method running."""
    clock.on_compile[:] = [lambda: report("compiling")]
    record = _attempt(task, only_load, lambda: report("started"))
    return replace(record, versions=_versions(task.method.name)), method_is_running()


def _attempt(task: RunTask, only_load: bool, announce_start: Callable[[], None]) -> Record:
    started = clock.now()
    try:
        task = _with_its_plan(task)
        if task.method.code is None:
            from negsched.verify.study.own_methods import run_own  # a heuristic needs none of the solvers

            announce_start()
            return run_own(task)
        function = task.method.code.load()
        wanted_keywords(function, task.method.settings)
        if only_load:
            return Record("ok", 0)
        # Kernels load now, so that neither the timeout nor the heuristic's own clock counts it.
        price(task.instance, range(len(task.instance)))
        task.instance.problem.deliveries(task.instance.problem.shortest_first())
        announce_start()
        return run_heuristic(function, task.instance, task.seed, task.method.stop, task.method.settings)
    except InvalidPlanError as error:
        cause = f"invalid plan: {error}"
    except NegschedError as error:
        cause = str(error)
    except BaseException as error:
        cause = f"{type(error).__name__}: {error}{_place(error)}"
    return Record.failure(cause, clock.now() - started)


def _with_its_plan(task: RunTask) -> RunTask:
    """Point a stated baseline at a copy of its plan in this process's own folder."""
    if not task.baseline_plan:
        return task
    shop = task.instance.shop
    (copy := Path(tempfile.gettempdir(), f"baseline{Path(shop.baseline).suffix}")).write_bytes(
        task.baseline_plan
    )
    return replace(task, instance=task.instance._replaced(shop=replace(shop, baseline=str(copy))))


def _place(error: BaseException) -> str:
    """Name the last line outside this package that the error passed through."""
    ours = (str(Path(__file__).parent), "<frozen", str(Path(os.__file__).parent / "importlib"))
    frames = [
        each for each in traceback.extract_tb(error.__traceback__) if not each.filename.startswith(ours)
    ]
    return f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})" if frames else ""


@cache
def _versions(method: str) -> dict[str, str]:
    versions = {"negsched": VERSION, "python": platform.python_version()}
    for library in ("numpy", "numba", *_LIBRARIES.get(method, ())):
        with suppress(metadata.PackageNotFoundError):
            versions[library] = metadata.version(library)
    return versions
