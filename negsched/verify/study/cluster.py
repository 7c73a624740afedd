"""Runs tasks on a Dask cluster. Books and heuristics travel with each task, so no folder is shared."""

import logging
import pickle
import tempfile
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import asdict, replace
from itertools import islice
from pathlib import Path
from typing import Any

from negsched.errors import InputError, NegschedError, option
from negsched.runtime.machine import default_memory
from negsched.runtime.memory import LEAST_MEMORY
from negsched.verify.study.local import Finished
from negsched.verify.study.sandbox import attempt, sandboxes
from negsched.verify.study.task import Key, Record, RunTask
from negsched.version import VERSION

_SECONDS_TO_CONNECT = 10
_SECONDS_WITHOUT_WORKERS = 60
_SECONDS_KEPT_WARM = 30


@contextmanager
def connected(address: str) -> Iterator[Any]:
    """Yield a client of the scheduler at `address`."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            f'{option("scheduler")} needs Dask: run pip install ".[cluster]" in a clone'
        ) from None
    with ExitStack() as stack:
        # The client's faults reach us as exceptions, and need no traceback in the log as well.
        for log in map(logging.getLogger, ("distributed", "distributed.client")):
            stack.callback(log.setLevel, log.level)
            log.setLevel(logging.CRITICAL)
        try:
            client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
        except OSError:
            raise NegschedError(f"no Dask scheduler answers at {address}") from None
        except (ValueError, TypeError):
            raise InputError(f"{address!r} is not a scheduler's address, such as tcp://HOST:8786") from None
        stack.callback(client.close)
        yield client


def run_on_cluster(tasks: Sequence[RunTask], finished: Finished, client: Any) -> None:
    """Call `finished` as each task ends. Dask gives the task of a lost worker to another one."""
    from distributed import KilledWorker, wait

    # A nested function travels as code, so the scheduler needs no negsched, and a worker can say it has none.
    def run(pickled_task: bytes, version: str) -> Any:
        from negsched.version import VERSION as THEIRS

        if version != THEIRS:
            raise ImportError(f"one has {THEIRS}")
        from negsched.verify.study.cluster import run_on_worker

        return run_on_worker(pickled_task)

    waiting = iter(tasks)
    running: dict[Any, Key] = {}
    try:
        while True:
            room = 2 * _threads_of(client) - len(running)
            for task in islice(waiting, max(room, 0)):
                future = client.submit(run, pickle.dumps(task), VERSION, pure=False)
                running[future] = task.key
            if not running:
                return
            with suppress(TimeoutError), client.as_current():
                wait(list(running), timeout=2, return_when="FIRST_COMPLETED")
            # A result that was lost with its worker is pending again; fetching it would wait for its rerun.
            for future in [each for each in running if each.done()]:
                try:
                    record = Record(**future.result(timeout=5))
                except TimeoutError:
                    continue
                except KilledWorker:
                    record = Record.failure("every Dask worker that took this run died")
                except ImportError as error:
                    raise NegschedError(f"every Dask worker needs negsched {VERSION}: {error}") from None
                finished(running.pop(future), record)
                future.release()
    except (CancelledError, ConnectionError) as error:
        raise _lost(error) from None


def _lost(error: BaseException) -> NegschedError:
    return NegschedError(
        f"lost the Dask scheduler ({type(error).__name__}); the same command resumes the study"
    )


def _threads_of(client: Any) -> int:
    """Count the cluster's threads, waiting a while if it has none."""
    try:
        if not (threads := sum(client.nthreads().values())):
            client.wait_for_workers(1, timeout=_SECONDS_WITHOUT_WORKERS)
    except TimeoutError:
        raise NegschedError(
            f"the Dask scheduler has had no worker for {_SECONDS_WITHOUT_WORKERS} s; start one, and the "
            "same command resumes the study"
        ) from None
    except Exception as error:  # a client without its scheduler fails in many ways
        raise _lost(error) from None
    return max(int(threads), 1)


_sandboxes = sandboxes(kept_for=_SECONDS_KEPT_WARM)
_unpacking = threading.Lock()
_folders: dict[str, str] = {}


def run_on_worker(pickled_task: bytes) -> dict[str, Any]:
    from distributed import get_worker

    task, worker = pickle.loads(pickled_task), get_worker()
    if (code := task.method.code) is not None:
        with _unpacking:
            if code.text_digest not in _folders:
                _folders[code.text_digest] = tempfile.mkdtemp(dir=worker.local_directory)
                code.unpack(Path(_folders[code.text_digest]))
        task = replace(
            task, method=replace(task.method, code=replace(code, folder=_folders[code.text_digest]))
        )
    memory = max((task.memory or default_memory()) // worker.state.nthreads, LEAST_MEMORY)
    return asdict(attempt(_sandboxes, replace(task, memory=memory)))
