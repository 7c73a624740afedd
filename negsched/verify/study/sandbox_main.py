"""The inside of a sandbox: takes tasks from standard input, and answers with lines of JSON."""

import json
import os
import pickle
import platform
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, replace
from functools import cache
from importlib import metadata
from pathlib import Path

import negsched
from negsched.errors import NegschedError
from negsched.runtime import clock
from negsched.solving.supervisor import method_is_running
from negsched.verify.study.heuristic_call import InvalidPlanError, run_heuristic, wanted_keywords
from negsched.verify.study.own_methods import run_own
from negsched.verify.study.task import Record, Task

_LIBRARIES = {"cpsat": ("ortools",), "mip": ("pyomo", "highspy")}


def serve() -> None:
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "w")
    # What a heuristic prints goes to standard error, and it has nothing to read.
    os.dup2(2, 1)
    with Path(os.devnull).open() as nothing:
        os.dup2(nothing.fileno(), 0)
    sending = threading.Lock()

    def send(kind: str, value: object = None) -> None:
        with sending:
            print(json.dumps([kind, value]), file=answers, flush=True)

    clock.on_compile.append(lambda: send("compiling"))
    with suppress(EOFError, BrokenPipeError, pickle.UnpicklingError):
        while True:
            action, task = pickle.load(requests)
            record = _attempt(action, task, lambda: send("started"))
            with suppress(OSError, ValueError):
                sys.stdout.flush()
            # A method that was left behind would take a core from the next run.
            spoiled = method_is_running()
            versions = _versions(task.method.name)
            send("last record" if spoiled else "record", asdict(replace(record, versions=versions)))
    os._exit(0)


def _attempt(action: str, task: Task, announce_start: Callable[[], None]) -> Record:
    started = clock.now()
    try:
        if task.method.code is None:
            announce_start()
            return run_own(task)
        function = task.method.code.load()
        wanted_keywords(function)
        if action == "load":
            return Record("ok", 0)
        announce_start()
        return run_heuristic(function, task.instance, task.seed, task.method.stop)
    except InvalidPlanError as error:
        cause = f"invalid plan: {error}"
    except NegschedError as error:
        cause = str(error)
    except BaseException as error:
        cause = f"{type(error).__name__}: {error}{_place(error)}"
    return Record.failure(cause, clock.now() - started)


def _place(error: BaseException) -> str:
    """Name the last line outside this package that the error passed through."""
    ours = (str(Path(__file__).parent), "<frozen", str(Path(os.__file__).parent / "importlib"))
    frames = [
        each for each in traceback.extract_tb(error.__traceback__) if not each.filename.startswith(ours)
    ]
    return f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})" if frames else ""


@cache
def _versions(method: str) -> dict[str, str]:
    versions = {"negsched": negsched.__version__, "python": platform.python_version()}
    for library in ("numpy", "numba", *_LIBRARIES.get(method, ())):
        with suppress(metadata.PackageNotFoundError):
            versions[library] = metadata.version(library)
    return versions
